//! Builds the plan: places what is known, then solves the next loop, until nothing is left.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::contour::{Contour, Leg};
use super::form::{Form, Symbol};
use super::ledger::Ledger;
use super::search::Route;
use super::{
    Axis, Label, Obstacle, PartId, Plan, Relation, Skeleton, Step, StepId, Unknown, UnknownId,
    Vertex, list_of,
};
use crate::graph::Expr;
use crate::model::{LinkId, Name};
use crate::numeric::wrap_angle;

/// Plans `skeleton`, given further relations that hold in the chosen assembly.
pub(crate) fn plan<'g>(
    skeleton: &Skeleton<'g>,
    extra: &[Relation<'g>],
) -> Result<Plan<'g>, Obstacle<'g>> {
    let mut planner = Planner::new(skeleton);
    let misfits = planner.impose_joints(skeleton.joints.iter().chain(extra))?;
    for input in &skeleton.inputs {
        planner.ledger.impose(&input.form).map_err(|_| Obstacle::DependentInput(input.name))?;
    }
    planner.place();
    while planner.unplaced_count > 0 {
        if !planner.solve_a_dyad() {
            planner.solve_a_group()?;
        }
        planner.place();
    }
    Ok(Plan {
        steps: planner.steps,
        unknowns: planner.unknowns,
        forms: planner.ledger.forms,
        misfits,
    })
}

pub(super) struct Planner<'a, 'g> {
    pub skeleton: &'a Skeleton<'g>,
    pub ledger: Ledger<'g>,
    pub steps: Vec<Step<'g>>,
    pub unknowns: Vec<Unknown>,
    /// By vertex.
    pub is_placed: Vec<bool>,
    /// By part.
    pub is_done: Vec<bool>,
    /// Parts near which something has changed since they were last searched from.
    pub stirred: BTreeSet<PartId>,
    /// Loops that steps have closed, and whose parts are not all placed yet.
    pub closed: Vec<Route>,
    /// Where each floating loop that is solved has been opened, so that it is not counted again.
    pub cuts: BTreeSet<(PartId, Vertex)>,
    /// By vertex, the number of legs between it and the ground.
    depths: Vec<usize>,
    /// By axis, the parts that use it.
    parts_on: Vec<Vec<PartId>>,
    unplaced_count: usize,
}

impl<'a, 'g> Planner<'a, 'g> {
    pub fn new(skeleton: &'a Skeleton<'g>) -> Self {
        let (parts, vertices) = (skeleton.parts.len(), skeleton.meeting.len());
        let mut planner = Self {
            skeleton,
            ledger: Ledger::new(skeleton),
            steps: Vec::new(),
            unknowns: Vec::new(),
            is_placed: vec![false; vertices],
            is_done: vec![false; parts],
            stirred: PartId::all(parts).skip(1).collect(),
            closed: Vec::new(),
            cuts: BTreeSet::new(),
            depths: vec![0; vertices],
            parts_on: vec![Vec::new(); skeleton.is_angle.len()],
            unplaced_count: parts - 1,
        };
        planner.is_done[PartId::GROUND] = true;
        skeleton.parts[PartId::GROUND]
            .members
            .iter()
            .for_each(|member| planner.is_placed[member.0] = true);
        for id in PartId::all(parts) {
            axes_of(skeleton, id).for_each(|axis| planner.parts_on[axis].push(id));
        }
        planner
    }

    /// Returns the misfits of redundant joints that depend on parameters.
    pub fn impose_joints<'r>(
        &mut self,
        joints: impl Iterator<Item = &'r Relation<'g>>,
    ) -> Result<Vec<(&'g Name, Expr<'g>)>, Obstacle<'g>>
    where
        'g: 'r,
    {
        let mut misfits = Vec::new();
        for joint in joints {
            let Err(Form { constant, .. }) = self.ledger.impose(&joint.form) else {
                continue;
            };
            let miss = wrap_angle(constant.nominal());
            if miss.abs() > 1e-9 {
                return Err(Obstacle::AngleConflict(joint.name, miss.abs()));
            }
            if wrap_angle(constant.generic()).abs() > 1e-9 {
                misfits.push((joint.name, constant - (constant.nominal() - miss)));
            }
        }
        Ok(misfits)
    }

    pub fn unplaced_parts(&self) -> Vec<PartId> {
        PartId::all(self.is_done.len()).filter(|&part| !self.is_done[part]).collect()
    }

    /// An unknown for the next step, which the rest of the plan does not see.
    pub fn new_unknown(&mut self, axis: Axis, base: Axis) -> UnknownId {
        self.unknowns.push(Unknown { axis, base, step: StepId::new(self.steps.len()) });
        UnknownId::new(self.unknowns.len() - 1)
    }

    /// An unknown for the next step, which fixes `axis` relative to `base`.
    pub fn solve_for(&mut self, axis: Axis, base: Axis) -> UnknownId {
        let unknown = self.new_unknown(axis, base);
        let graph = &self.skeleton.model.graph;
        let solved = Form::symbol(Symbol::Solved(unknown), graph.constant(1.0));
        let relation = self.skeleton.difference(axis, base, graph.constant(0.0)).minus(&solved);
        for changed in self.ledger.impose(&relation).unwrap_or_default() {
            self.stirred.extend(&self.parts_on[changed]);
        }
        unknown
    }

    /// A value of no special kind for `symbol`.
    pub fn arbitrary(&self, symbol: Symbol) -> f64 {
        let model = self.skeleton.model;
        let (seed, axis) = match symbol {
            Symbol::Input(index) => {
                let reading = model.coordinates[self.skeleton.drivers[index]].reading;
                let unit = if reading.measure.is_angle() { 1.0 } else { self.skeleton.size };
                let measure = unit * (0.5 + crate::numeric::scatter(3 * index))
                    + self.skeleton.at_datum(reading.measure).generic();
                return model.graph.expr(reading.scale).generic() * measure
                    + model.graph.expr(reading.offset).generic();
            }
            Symbol::Solved(unknown) => (3 * unknown.index() + 1, self.unknowns[unknown].axis),
            Symbol::Free(axis) => (3 * axis.index() + 2, axis),
        };
        let unit = if self.skeleton.is_angle[axis] { 5.0 } else { self.skeleton.size };
        unit * (0.2 + crate::numeric::scatter(seed))
    }

    /// Names a step after the joint between its unknown parts.
    pub fn label(
        &self,
        contours: &[&Contour<'g>],
        unknowns: &[UnknownId],
        prefer_slide: bool,
    ) -> Label<'g> {
        let (skeleton, model) = (self.skeleton, self.skeleton.model);
        let legs = || contours.iter().flat_map(|contour| &contour.legs);
        let moving: Vec<_> =
            legs().filter(|leg| unknowns.iter().any(|&unknown| leg.moves_with(unknown))).collect();
        let merit = |vertex: Vertex| {
            let point =
                &model.points[skeleton.point(vertex).filter(|_| !self.is_placed[vertex])?];
            let touching =
                moving.iter().filter(|leg| leg.from == vertex || leg.to == vertex).count();
            let merit = touching + 2 * usize::from(point.links.len() > 1);
            (merit >= 2).then_some((Reverse(merit), &point.name))
        };
        let pin = moving
            .iter()
            .flat_map(|leg| [leg.from, leg.to])
            .filter_map(merit)
            .min_by_key(|found| found.0);
        let slide =
            moving.iter().find(|leg| unknowns.iter().any(|&unknown| leg.slides_by(unknown)));
        let slide = slide.map(|leg| skeleton.parts[leg.part].name);
        let pin = pin.map(|found| found.1);
        // A redundant link hangs between two pins that are placed already.
        let ends = moving
            .iter()
            .flat_map(|leg| [leg.from, leg.to])
            .filter_map(|vertex| Some(&model.points[skeleton.point(vertex)?]));
        let end = ends
            .max_by_key(|point| (point.links.len() > 1, !point.links.contains(&LinkId::GROUND)));
        let fallback = end.map_or(skeleton.parts[PartId::GROUND].name, |point| &point.name);
        let guide = |leg: &Leg<'g>| {
            let link = model.links.get(skeleton.parts[leg.part].frame.index())?;
            unknowns.iter().any(|&unknown| leg.angle.holds(unknown)).then_some(&link.name)
        };
        Label {
            joint: if prefer_slide { slide.or(pin) } else { pin.or(slide) }.unwrap_or(fallback),
            members: list_of(
                moving
                    .iter()
                    .flat_map(|leg| guide(leg).into_iter().chain([skeleton.parts[leg.part].name])),
            ),
        }
    }

    /// Places each part whose axes are known and that touches a placed vertex. Those nearest to
    /// the ground go first, since their formulas are the shortest.
    fn place(&mut self) {
        let mut queue: BinaryHeap<_> =
            self.stirred.iter().filter_map(|&part| self.anchoring(part)).collect();
        let mut closures = Vec::new();
        while let Some(Reverse((depth, _, part, anchor))) = queue.pop() {
            if std::mem::replace(&mut self.is_done[part], true) {
                continue;
            }
            self.unplaced_count -= 1;
            for &(vertex, _) in
                self.skeleton.parts[part].members.iter().filter(|member| member.0 != anchor)
            {
                let leg = self.ledger.leg(self.skeleton, part, [anchor, vertex], Axis::GROUND);
                if std::mem::replace(&mut self.is_placed[vertex], true) {
                    closures.push(leg);
                    continue;
                }
                self.depths[vertex] = depth + 1;
                self.steps.push(Step::Place(leg));
                self.stirred.extend(&self.skeleton.meeting[vertex]);
                queue.extend(
                    self.skeleton.meeting[vertex].iter().filter_map(|&next| self.anchoring(next)),
                );
            }
        }
        let (is_done, before) = (&self.is_done, self.closed.len());
        self.closed.retain(|route| !route.parts.iter().all(|&part| is_done[part]));
        // More loops than the steps have closed: the others are redundant, and must be checked.
        if closures.len() > before - self.closed.len() {
            for leg in closures {
                let part = &self.skeleton.parts[leg.part];
                let pin = self.skeleton.point(leg.to).filter(|_| part.track.is_none());
                let joint = pin.map_or(part.name, |point| &self.skeleton.model.points[point].name);
                self.steps.push(Step::Close(leg, Label { joint, members: list_of([part.name]) }));
            }
        }
    }

    /// If `part` can be placed: its rank in the queue, and the vertex to place it from.
    fn anchoring(&self, id: PartId) -> Option<Reverse<(usize, bool, PartId, Vertex)>> {
        if self.is_done[id] || !axes_of(self.skeleton, id).all(|axis| self.ledger.is_known(axis)) {
            return None;
        }
        let part = &self.skeleton.parts[id];
        let placed =
            part.members.iter().map(|member| member.0).filter(|&vertex| self.is_placed[vertex]);
        let anchor = placed.min_by_key(|&vertex| self.depths[vertex])?;
        let turns = !self.ledger.forms[part.frame].terms.is_empty();
        Some(Reverse((self.depths[anchor], turns, id, anchor)))
    }
}

/// The frame of a part, and its travel if it has one.
pub(super) fn axes_of(skeleton: &Skeleton<'_>, part: PartId) -> impl Iterator<Item = Axis> + use<> {
    let part = &skeleton.parts[part];
    std::iter::once(part.frame).chain(part.track.map(|track| track.travel))
}
