//! The checks that the inputs which an inverse finds give its pose back.
//!
//! A dyad's fold is the sign of its determinant, which any pose shows in a few operations. What
//! only following can tell, the pose of a group and the turns under a gear, is solved for again.

use super::Branch;
use super::drive::Drive;
use super::results::Reader;
use super::seed::Key;
use crate::expr::{Cond, Expr, Order, Rewriter, Vec2};
use crate::kinematics::{Check, Crossing, Fault, FaultKind, Pose, adjugate};
use crate::model::{CoordinateId, LinkId, SlideId};
use crate::plan::{Axis, Contour, Dyad, Leg, Single, Step, StepId, UnknownId};

/// Two poses are the same if they agree to this, in radians or lengths of the mechanism.
const SAME_POSE: [f64; 2] = [1e-5, 2e-2];

/// The mechanism as its inputs drive it, against which an inverse is checked.
pub(crate) struct Forward<'a, 'g> {
    pub drive: Drive<'a, 'g>,
    pub branch: &'a Branch<'g>,
    pub pose: &'a Pose<'a, 'g>,
    /// By coordinate.
    pub values: &'a [Expr<'g>],
}

impl<'g> Forward<'_, 'g> {
    /// Whether `id` is an input that gives another pose when its measure is a turn further on.
    pub(super) fn turns_matter(&self, id: CoordinateId) -> bool {
        let at = self.drive.skeleton.drivers.iter().position(|&driver| driver == id);
        at.is_some_and(|at| !self.branch.rules.repeats[at])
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
        Check::all(self.drive.graph(), checks.chain(&self.branch.checks), Order::Position)
    }

    /// The checks on the pose of `reader`, which has read its coordinates. A call that goes on from
    /// an earlier state need only keep that state's folds, unless a trace gives them.
    pub(super) fn round_trip(&self, reader: &mut Reader<'_, '_, 'g>) -> Vec<Check<'g>> {
        let (drive, graph, branch) = (&self.drive, self.drive.graph(), self.branch);
        let is_carried = reader.is_near & graph.truth(branch.rules.carries_folds);
        let found = drive.skeleton.drivers.iter().map(|id| reader.out.values[id.index()]);
        let inputs = drive.inputs().into_iter().zip(found);
        let forgotten =
            branch.layout.all_previous().into_iter().map(|it| (it, graph.constant(0.0)));
        let mode = Some((branch.rules.mode, reader.rules.mode)).filter(|_| drive.modes.len() > 1);
        let mut there = Rewriter::new(graph, inputs.chain(forgotten).chain(mode));
        let check = |holds, fault: &Fault| {
            Check::position(holds, fault.with_kind(FaultKind::OtherAssembly))
        };

        let mut checks = Vec::new();
        for step in StepId::all(drive.plan.steps.len()) {
            let Some(label) = drive.plan.steps[step].label() else { continue };
            let Some((fold, scale)) = self.fold(step, reader) else { continue };
            let mut sign = there.apply(branch.choice.signs[step]);
            if branch.rules.carries_folds {
                let mut carried = reader.layout.previous(Key::ForwardSign(step));
                if let Some(traced) = &branch.traced_signs {
                    carried = branch.is_changed.select(carried, there.apply(traced[step]));
                }
                sign = is_carried.select(carried, sign);
                reader.out.remembered.push((Key::ForwardSign(step), sign));
            }
            // At a change point rounding decides the sign, and both give the same pose.
            let is_passed = !matches!(branch.choice.crossings[step], Crossing::None);
            let play = graph.by_precision(1e-7, 1e-3) * if is_passed { scale } else { 0.0 };
            let fault = Fault::at(FaultKind::OtherAssembly, label);
            checks.push(check((fold * sign).at_least(-play), &fault));
        }
        for way in &branch.checks {
            checks.push(check(is_carried | there.apply_to(way.holds), &way.fault));
        }
        if let Some(label) = self.followed_step().and_then(|step| drive.plan.steps[step].label()) {
            let holds = reader.is_near | self.is_same_pose(reader, &mut there);
            checks.push(check(holds, &Fault::at(FaultKind::OtherAssembly, label)));
        }
        checks.retain(|check| !check.holds.is_always());
        checks
    }

    /// The first step whose fold alone does not fix its pose: an Assur group, or a dyad under a gear.
    fn followed_step(&self) -> Option<StepId> {
        let unknowns = [self.drive.plan.iterated(), self.drive.geared()].concat();
        unknowns.iter().map(|&at| self.drive.plan.unknowns[at].step).min()
    }

    fn is_same_pose(&self, reader: &Reader<'_, '_, 'g>, there: &mut Rewriter<'g>) -> Cond<'g> {
        let (own, other, graph) = (&self.drive, reader.drive, self.drive.graph());
        let (model, geared, iterates) = (own.skeleton.model, own.geared(), own.plan.iterates());
        let is_in_doubt =
            |axis: Axis| iterates || geared.iter().any(|&at| own.plan.forms[axis].holds(at));
        let mut miss = graph.constant(0.0);
        for axis in LinkId::all(model.links.len()).map(Axis::of).filter(|&axis| is_in_doubt(axis)) {
            let found = self.pose.direction(&own.plan.forms[axis]);
            let wanted = reader.pose.direction(&other.plan.forms[axis]);
            miss = miss
                + (there.apply(found.x) - wanted.x).abs()
                + (there.apply(found.y) - wanted.y).abs();
        }
        let travels = SlideId::all(model.slides.len()).map(|it| own.skeleton.travel(it));
        for axis in travels.filter(|&axis| is_in_doubt(axis)) {
            let found = self.pose.value(&own.plan.forms[axis]);
            let wanted = reader.pose.value(&other.plan.forms[axis]);
            miss = miss + (there.apply(found) - wanted).abs() / wanted.abs().max(own.skeleton.size);
        }
        // Next to a dead centre a pose has only half its digits.
        miss.below(graph.tolerance(SAME_POSE))
            & (graph.truth(!iterates) | there.apply_to(self.closes()))
    }

    /// The determinant of a step in the pose of `reader`, whose sign is its fold, and its usual size.
    fn fold(&self, step: StepId, reader: &Reader<'_, '_, 'g>) -> Option<(Expr<'g>, f64)> {
        let span = |leg: &Leg<'g>| reader.pose.between(leg.from, leg.to);
        let turned = |leg: &Leg<'g>, along| self.frame(leg, reader).turn(along);
        let column = |contour: &Contour<'g>, unknown| {
            contour.column(self.drive.graph(), unknown, span, turned)
        };
        let (determinant, legs): (_, Vec<_>) = match &self.drive.plan.steps[step] {
            Step::Dyad(Dyad { contour, kind, .. }) => {
                let [first, second] = kind.with_two_roots()?.map(|it| column(contour, it));
                (-first.cross(second), contour.legs.iter().collect())
            }
            Step::Group(group) if group.is_square() => {
                let mut rows: Vec<Vec<_>> = Vec::new();
                for (contour, own) in &group.loops {
                    let row = |entry: &dyn Fn(Vec2<'g>) -> Expr<'g>| {
                        group.iterated.iter().map(|&it| entry(column(contour, it))).collect()
                    };
                    match *own {
                        None => rows.extend([row(&|it| it.x), row(&|it| it.y)]),
                        Some(Single::Slide(own)) => {
                            rows.push(row(&|it| column(contour, own).cross(it)))
                        }
                        Some(Single::Turn(own)) => {
                            rows.push(row(&|it| it.cross(column(contour, own))))
                        }
                    }
                }
                (adjugate(&rows).0, group.legs().collect())
            }
            _ => return None,
        };
        let lever = |unknown: UnknownId| {
            let turning = legs.iter().filter(|leg| leg.angle.holds(unknown));
            let longest = turning.map(|leg| leg.fixed.norm().nominal()).fold(0.0, f64::max);
            if longest > 0.0 { longest } else { self.drive.skeleton.size }
        };
        let angles = self.drive.plan.unknowns_of(step).filter(|&at| self.drive.is_angle(at));
        Some((determinant, angles.map(lever).product()))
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
