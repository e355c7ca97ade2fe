//! The checks that the inputs which an inverse finds give its pose back.
//!
//! A dyad's fold is the sign of its determinant, which any pose shows in a few operations. What
//! only following can tell, the pose of a group and the turns under a gear, is solved for again.

use super::Course;
use super::drive::Drive;
use super::memory::Key;
use super::readout::Reader;
use crate::graph::{Cond, Expr, Order, Rewriter, Vec2};
use crate::kinematics::{Check, Fault, FaultKind, Passage, Pose, adjugate};
use crate::model::{CoordinateId, LinkId, SlideId};
use crate::plan::{Axis, Contour, Leg, Single, Step, StepId, UnknownId};

/// The mechanism as its inputs drive it.
pub(crate) struct Forward<'a, 'g> {
    pub drive: Drive<'a, 'g>,
    pub course: &'a Course<'g>,
    pub pose: &'a Pose<'a, 'g>,
    /// By coordinate.
    pub values: &'a [Expr<'g>],
}

impl<'g> Forward<'_, 'g> {
    /// Whether `id` is an input that gives another pose when its measure is a turn further on.
    pub(super) fn turns_matter(&self, id: CoordinateId) -> bool {
        let at = self.drive.skeleton.drivers.iter().position(|&driver| driver == id);
        at.is_some_and(|at| !self.course.rules.repeats[at])
    }

    /// The value of a coordinate in the plain call at `inputs`, and whether the loops close there.
    pub(super) fn result_at(
        &self,
        id: CoordinateId,
        inputs: impl Iterator<Item = Expr<'g>>,
    ) -> (Expr<'g>, Cond<'g>) {
        let graph = self.drive.graph();
        let mut there = Rewriter::new(graph, self.drive.inputs().into_iter().zip(inputs))
            .assuming(graph.is_near(), false);
        (there.apply(self.values[id.index()]), there.apply_to(self.closes()))
    }

    fn closes(&self) -> Cond<'g> {
        let checks = self.pose.outcomes.iter().flat_map(|outcome| &outcome.checks);
        Check::all(self.drive.graph(), checks.chain(&self.course.checks), Order::Position)
    }

    /// The checks on the pose of `reader`, whose coordinates have `values`. A call that goes on from
    /// an earlier state need only keep that state's folds, unless a survey gives them.
    pub(super) fn round_trip(
        &self,
        reader: &mut Reader<'_, '_, 'g>,
        values: &[Expr<'g>],
        remembered: &mut Vec<(Key, Expr<'g>)>,
    ) -> Vec<Check<'g>> {
        let (drive, graph, course) = (&self.drive, self.drive.graph(), self.course);
        let is_carried = reader.is_near & graph.truth(course.rules.carries_folds);
        let inputs = drive
            .inputs()
            .into_iter()
            .zip(drive.skeleton.drivers.iter().map(|id| values[id.index()]));
        let forgotten =
            course.memory.all_previous().into_iter().map(|it| (it, graph.constant(0.0)));
        let mode = Some((course.rules.mode, reader.rules.mode)).filter(|_| drive.homes.len() > 1);
        let mut there = Rewriter::new(graph, inputs.chain(forgotten).chain(mode));
        let check = |holds, fault: &Fault| {
            Check::new(holds, Order::Position, fault.with_kind(FaultKind::OtherAssembly))
        };

        let mut checks = Vec::new();
        for step in StepId::all(drive.plan.steps.len()) {
            let (Some((fold, scale)), Some(label)) =
                (self.fold(step, reader), drive.plan.steps[step].label())
            else {
                continue;
            };
            let mut sign = there.apply(course.guide.signs[step]);
            if course.rules.carries_folds {
                let mut carried = reader.memory.previous(Key::ForwardSign(step));
                if let Some(surveyed) = &course.surveyed_signs {
                    carried = course.is_changed.select(carried, there.apply(surveyed[step]));
                }
                sign = is_carried.select(carried, sign);
                remembered.push((Key::ForwardSign(step), sign));
            }
            // At a change point rounding decides the sign, and both give the same pose.
            let is_passed = !matches!(course.guide.passages[step], Passage::None);
            let play = graph.by_precision(1e-7, 1e-3) * if is_passed { scale } else { 0.0 };
            checks.push(check(
                (fold * sign).at_least(-play),
                &Fault::at(FaultKind::OtherAssembly, label),
            ));
        }
        checks.extend(
            course
                .checks
                .iter()
                .map(|way| check(is_carried | there.apply_to(way.holds), &way.fault)),
        );
        if let Some(label) = self.followed_step().and_then(|step| drive.plan.steps[step].label()) {
            let holds = reader.is_near | self.is_same_pose(reader, &mut there);
            checks.push(check(holds, &Fault::at(FaultKind::OtherAssembly, label)));
        }
        checks.retain(|check| check.holds != graph.truth(true));
        checks
    }

    /// The first step that its fold does not tell all of.
    fn followed_step(&self) -> Option<StepId> {
        let unknowns = [self.drive.plan.iterated(), self.drive.wound()].concat();
        unknowns.iter().map(|&at| self.drive.plan.unknowns[at].step).min()
    }

    fn is_same_pose(&self, reader: &Reader<'_, '_, 'g>, there: &mut Rewriter<'g>) -> Cond<'g> {
        let (own, other, graph) = (&self.drive, reader.drive, self.drive.graph());
        let (model, wound, iterates) =
            (own.skeleton.model, own.wound(), !own.plan.iterated().is_empty());
        let is_in_doubt =
            |axis: Axis| iterates || wound.iter().any(|&at| own.plan.forms[axis].holds(at));
        let mut miss = graph.constant(0.0);
        for axis in LinkId::all(model.links.len()).map(Axis::of).filter(|&axis| is_in_doubt(axis)) {
            let [found, wanted] = [
                self.pose.direction(&own.plan.forms[axis]),
                reader.pose.direction(&other.plan.forms[axis]),
            ];
            miss = miss
                + (there.apply(found.x) - wanted.x).abs()
                + (there.apply(found.y) - wanted.y).abs();
        }
        for axis in SlideId::all(model.slides.len())
            .map(|it| own.skeleton.travel(it))
            .filter(|&axis| is_in_doubt(axis))
        {
            let [found, wanted] = [
                self.pose.value(&own.plan.forms[axis]),
                reader.pose.value(&other.plan.forms[axis]),
            ];
            miss = miss + (there.apply(found) - wanted).abs() / wanted.abs().max(own.skeleton.size);
        }
        // Next to a dead centre a pose has only half its digits.
        miss.below(graph.by_precision(1e-5, 2e-2))
            & (graph.truth(!iterates) | there.apply_to(self.closes()))
    }

    /// A number with the sign that a step has in the pose of `reader`, and its usual size.
    fn fold(&self, step: StepId, reader: &Reader<'_, '_, 'g>) -> Option<(Expr<'g>, f64)> {
        let column = |contour: &Contour<'g>, unknown| {
            contour.column(
                self.drive.graph(),
                unknown,
                |leg| reader.pose.between(leg.from, leg.to),
                |leg, along| self.frame(leg, reader).turn(along),
            )
        };
        let (determinant, loops, unknowns): (_, Vec<&Contour<'g>>, Vec<UnknownId>) =
            match &self.drive.plan.steps[step] {
                Step::Dyad(dyad) => {
                    let [first, second] = dyad.kind.with_two_roots()?;
                    (
                        -column(&dyad.contour, first).cross(column(&dyad.contour, second)),
                        vec![&dyad.contour],
                        vec![first, second],
                    )
                }
                Step::Group(group) if group.is_square() => {
                    let rows = group.loops.iter().flat_map(|(contour, own)| {
                        let columns =
                            || group.iterated.iter().map(|&unknown| column(contour, unknown));
                        match *own {
                            None => vec![
                                columns().map(|it| it.x).collect(),
                                columns().map(|it| it.y).collect(),
                            ],
                            Some(Single::Slide(own)) => {
                                vec![columns().map(|it| column(contour, own).cross(it)).collect()]
                            }
                            Some(Single::Turn(own)) => {
                                vec![columns().map(|it| it.cross(column(contour, own))).collect()]
                            }
                        }
                    });
                    let determinant = adjugate(&rows.collect::<Vec<Vec<_>>>()).0;
                    (
                        determinant,
                        group.loops.iter().map(|it| &it.0).collect(),
                        self.drive.plan.unknowns_of(step).collect(),
                    )
                }
                _ => return None,
            };
        let lever = |&unknown: &UnknownId| {
            let legs = loops
                .iter()
                .flat_map(|contour| &contour.legs)
                .filter(|leg| leg.angle.holds(unknown));
            let longest = legs.map(|leg| leg.fixed.norm().nominal()).fold(0.0, f64::max);
            if longest > 0.0 { longest } else { self.drive.skeleton.size }
        };
        Some((
            determinant,
            unknowns.iter().filter(|&&at| self.drive.is_angle(at)).map(lever).product(),
        ))
    }

    /// The x-axis of the frame of a leg. A cylinder is no link, but lies along its two ends.
    fn frame(&self, leg: &Leg<'g>, reader: &Reader<'_, '_, 'g>) -> Vec2<'g> {
        let part = &self.drive.skeleton.parts[leg.part];
        if part.frame.index() < self.drive.skeleton.model.links.len() {
            return reader.pose.direction(&reader.drive.plan.forms[part.frame]);
        }
        let along = reader.pose.between(part.members[0].0, part.members[1].0);
        along * along.norm_squared().recip_sqrt()
    }
}
