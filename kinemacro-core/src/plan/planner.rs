//! Builds the plan: places what is known, then solves the next loop, until nothing is left.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::contour::{Contour, Leg, Trial};
use super::elimination::{Elimination, Imposed};
use super::form::{Form, Symbol};
use super::search::Chain;
use super::{
    Axis, Label, Obstacle, PartId, Plan, Relation, Skeleton, Step, StepId, Unknown, UnknownId,
    Vertex, list_of,
};
use crate::expr::Expr;
use crate::expr::numeric::{scatter, wrap_angle};
use crate::model::Name;

/// Redundant joints agree on an angle if they do so to this many radians.
const ANGLE_PLAY: f64 = 1e-9;

/// Plans `skeleton`, given further relations that hold in the chosen assembly.
pub(crate) fn plan<'g>(
    skeleton: &Skeleton<'g>,
    extra: &[Relation<'g>],
) -> Result<Plan<'g>, Obstacle<'g>> {
    let mut planner = Planner::new(skeleton);
    let misfits = planner.impose_joints(extra)?;
    for input in &skeleton.inputs {
        if let Imposed::Redundant(_) = planner.elimination.impose(&input.form) {
            return Err(Obstacle::DependentInput(input.name));
        }
    }
    planner.place();
    while planner.unplaced_count > 0 {
        if !planner.solve_a_dyad() {
            planner.solve_a_group()?;
        }
        planner.place();
    }
    let Planner { steps, unknowns, elimination, .. } = planner;
    Ok(Plan { steps, unknowns, forms: elimination.forms, misfits })
}

pub(super) struct Planner<'a, 'g> {
    pub skeleton: &'a Skeleton<'g>,
    pub elimination: Elimination<'g>,
    pub steps: Vec<Step<'g>>,
    pub unknowns: Vec<Unknown>,
    /// By vertex.
    pub is_placed: Vec<bool>,
    /// By part.
    pub is_done: Vec<bool>,
    /// Parts near which something has changed since they were last searched from.
    pub changed_parts: BTreeSet<PartId>,
    /// Loops that steps have closed, and whose parts are not all placed yet.
    pub closed: Vec<Chain>,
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
            elimination: Elimination::new(skeleton),
            steps: Vec::new(),
            unknowns: Vec::new(),
            is_placed: vec![false; vertices],
            is_done: vec![false; parts],
            changed_parts: PartId::all(parts).skip(1).collect(),
            closed: Vec::new(),
            cuts: BTreeSet::new(),
            depths: vec![0; vertices],
            parts_on: vec![Vec::new(); skeleton.is_angle.len()],
            unplaced_count: parts - 1,
        };
        planner.is_done[PartId::GROUND] = true;
        for &(vertex, _) in &skeleton.parts[PartId::GROUND].members {
            planner.is_placed[vertex] = true;
        }
        for id in PartId::all(parts) {
            skeleton.parts[id].axes().for_each(|axis| planner.parts_on[axis].push(id));
        }
        planner
    }

    /// With the joints and the inputs imposed, unless the joints disagree.
    pub fn driven(skeleton: &'a Skeleton<'g>) -> Option<Self> {
        let mut planner = Self::new(skeleton);
        planner.impose_joints(&[]).ok()?;
        skeleton.inputs.iter().for_each(|input| _ = planner.elimination.impose(&input.form));
        Some(planner)
    }

    /// Imposes the joints' relations and `extra`. Returns the misfits that depend on parameters.
    pub fn impose_joints(
        &mut self,
        extra: &[Relation<'g>],
    ) -> Result<Vec<(&'g Name, Expr<'g>)>, Obstacle<'g>> {
        let mut misfits = Vec::new();
        for joint in self.skeleton.joints.iter().chain(extra) {
            let Imposed::Redundant(Form { constant, .. }) = self.elimination.impose(&joint.form)
            else {
                continue;
            };
            let miss = wrap_angle(constant.nominal());
            if miss.abs() > ANGLE_PLAY {
                return Err(Obstacle::AngleConflict(joint.name, miss.abs()));
            }
            if wrap_angle(constant.generic()).abs() > ANGLE_PLAY {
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
        let (step, is_angle) = (StepId::new(self.steps.len()), self.skeleton.is_angle[axis]);
        self.unknowns.push(Unknown { axis, base, step, is_angle });
        UnknownId::new(self.unknowns.len() - 1)
    }

    /// An unknown for the next step, which fixes `axis` relative to `base`.
    pub fn solve_for(&mut self, axis: Axis, base: Axis) -> UnknownId {
        let unknown = self.new_unknown(axis, base);
        let graph = &self.skeleton.model.graph;
        let solved = Form::symbol(Symbol::Solved(unknown), graph.constant(1.0));
        let relation = self.skeleton.difference(axis, base, graph.constant(0.0)).minus(&solved);
        if let Imposed::Eliminated(changed) = self.elimination.impose(&relation) {
            self.changed_parts.extend(changed.iter().flat_map(|&axis| &self.parts_on[axis]));
        }
        unknown
    }

    /// Numbers in general position, to find out what holds in every pose.
    pub fn trial(&self) -> Trial<impl Fn(Symbol) -> f64> {
        Trial { symbol: |symbol| self.arbitrary(symbol), fixed: |value| value.generic() }
    }

    /// A value of no special kind for `symbol`.
    fn arbitrary(&self, symbol: Symbol) -> f64 {
        let model = self.skeleton.model;
        let (seed, axis) = match symbol {
            Symbol::Input(index) => {
                let reading = model.coordinates[self.skeleton.drivers[index]].reading;
                let measure = reading.measure.unit(self.skeleton.size) * (0.5 + scatter(3 * index))
                    + self.skeleton.at_datum(reading.measure).generic();
                return model.graph.expr(reading.scale).generic() * measure
                    + model.graph.expr(reading.offset).generic();
            }
            Symbol::Solved(unknown) => (3 * unknown.index() + 1, self.unknowns[unknown].axis),
            Symbol::Free(axis) => (3 * axis.index() + 2, axis),
        };
        let unit = if self.skeleton.is_angle[axis] { 5.0 } else { self.skeleton.size };
        unit * (0.2 + scatter(seed))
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
            let merit = touching + 2 * usize::from(point.is_pin());
            (merit >= 2).then_some((Reverse(merit), &point.name))
        };
        let vertices = || moving.iter().flat_map(|leg| [leg.from, leg.to]);
        let pin = vertices().filter_map(merit).min_by_key(|found| found.0).map(|found| found.1);
        let slide =
            moving.iter().find(|leg| unknowns.iter().any(|&unknown| leg.slides_by(unknown)));
        let slide = slide.map(|leg| skeleton.parts[leg.part].name);
        // A redundant link hangs between two pins that are placed already.
        let ends = vertices().filter_map(|vertex| Some(&model.points[skeleton.point(vertex)?]));
        let end = ends.max_by_key(|it| (it.is_pin(), !it.is_fixed()));
        let fallback = end.map_or(skeleton.parts[PartId::GROUND].name, |point| &point.name);
        let guide = |leg: &Leg<'g>| {
            let link = model.links.get(skeleton.parts[leg.part].frame.index())?;
            unknowns.iter().any(|&unknown| leg.angle.holds(unknown)).then_some(&link.name)
        };
        let joint = if prefer_slide { slide.or(pin) } else { pin.or(slide) }.unwrap_or(fallback);
        let names = |leg: &&Leg<'g>| guide(leg).into_iter().chain([skeleton.parts[leg.part].name]);
        Label { joint, members: list_of(moving.iter().flat_map(names)) }
    }

    /// Places each part whose axes are known and that touches a placed vertex. Those nearest to
    /// the ground go first, since their formulas are the shortest.
    fn place(&mut self) {
        let mut queue: BinaryHeap<_> =
            self.changed_parts.iter().filter_map(|&part| self.anchoring(part)).collect();
        let mut closures = Vec::new();
        while let Some(Reverse((depth, _, part, anchor))) = queue.pop() {
            if std::mem::replace(&mut self.is_done[part], true) {
                continue;
            }
            self.unplaced_count -= 1;
            let members = &self.skeleton.parts[part].members;
            for &(vertex, _) in members.iter().filter(|member| member.0 != anchor) {
                let leg = self.elimination.leg(self.skeleton, part, [anchor, vertex], Axis::GROUND);
                if std::mem::replace(&mut self.is_placed[vertex], true) {
                    closures.push(leg);
                    continue;
                }
                self.depths[vertex] = depth + 1;
                self.steps.push(Step::Place(leg));
                let meeting = &self.skeleton.meeting[vertex];
                self.changed_parts.extend(meeting);
                queue.extend(meeting.iter().filter_map(|&next| self.anchoring(next)));
            }
        }
        let (is_done, before) = (&self.is_done, self.closed.len());
        self.closed.retain(|chain| !chain.parts.iter().all(|&part| is_done[part]));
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
        let part = &self.skeleton.parts[id];
        if self.is_done[id] || !part.axes().all(|axis| self.elimination.is_known(axis)) {
            return None;
        }
        let placed =
            part.members.iter().map(|member| member.0).filter(|&vertex| self.is_placed[vertex]);
        let anchor = placed.min_by_key(|&vertex| self.depths[vertex])?;
        let turns = !self.elimination.forms[part.frame].terms.is_empty();
        Some(Reverse((self.depths[anchor], turns, id, anchor)))
    }
}
