//! One choice of drivers, and what follows from its plan alone about whole turns and parameters.

use std::f64::consts::TAU;

use super::round_trip::Forward;
use crate::expr::{Cond, Expr, Graph, Needs, Order, Var, distinct};
use crate::kinematics::{Assembled, Pose, PoseChoice, is_geared, is_solved};
use crate::model::{CoordinateId, Measure, Reading, Term};
use crate::plan::{Axis, Form, Plan, Skeleton, StepId, Symbol, UnknownId, whole};

/// One assembly mode: its assembled pose, and the inputs and outputs there.
#[derive(Clone, Debug)]
pub(crate) struct AssemblyMode {
    pub pose: Assembled,
    /// By coordinate, the hidden ones included, the value of its measure.
    pub measures: Vec<f64>,
}

/// A mechanism with one choice of drivers.
#[derive(Clone, Copy)]
pub(crate) struct Drive<'a, 'g> {
    pub skeleton: &'a Skeleton<'g>,
    pub plan: &'a Plan<'g>,
    /// By mode.
    pub modes: &'a [AssemblyMode],
    /// Of an inverse, the mechanism as its inputs drive it.
    pub forward: Option<&'a Forward<'a, 'g>>,
    /// Whether those inputs must give the pose back.
    pub needs_round_trip: bool,
    /// Whether a state counts the turns of every link, and not only of inputs and outputs.
    pub counts_links: bool,
}

/// How the loops depend on the parameters.
pub(super) struct Adjustable<'g> {
    pub steps: Vec<StepId>,
    /// The parameters that they depend on.
    pub params: Vec<Expr<'g>>,
    /// Whether any of those differs from its default.
    pub is_changed: Cond<'g>,
}

impl<'g> Drive<'_, 'g> {
    pub(super) fn graph(&self) -> &'g Graph {
        &self.skeleton.model.graph
    }

    /// The variables of the drivers' values.
    pub(super) fn inputs(&self) -> Vec<Expr<'g>> {
        (0..self.skeleton.drivers.len()).map(|at| self.graph().input(Order::Position, at)).collect()
    }

    /// A number of the assembled pose, in the mode that the model has.
    pub(super) fn assembled(&self, read: impl Fn(&AssemblyMode) -> f64) -> Expr<'g> {
        self.graph().var(Var::Mode).pick(self.modes.iter().map(read))
    }

    pub(super) fn is_angle(&self, unknown: UnknownId) -> bool {
        self.plan.unknowns[unknown].is_angle
    }

    pub(super) fn unknowns(&self) -> impl DoubleEndedIterator<Item = UnknownId> + Clone + use<> {
        UnknownId::all(self.plan.unknowns.len())
    }

    /// The coordinates that are results, the hidden ones included.
    pub(super) fn results(&self) -> impl Iterator<Item = CoordinateId> {
        let all = self.skeleton.model.all_coordinates();
        all.filter(|id| !self.skeleton.drivers.contains(id))
    }

    /// The angles whose whole turns a gear or a wheel follows.
    pub(super) fn geared(&self) -> Vec<UnknownId> {
        let angles = self.unknowns().filter(|&at| self.is_angle(at));
        angles.filter(|&at| is_geared(self.skeleton, self.plan, at)).collect()
    }

    /// The form of the result `id`, if that is an angle whose whole turns are counted, or a sum with angles.
    pub(super) fn counted_form(&self, id: CoordinateId) -> Option<Form<'g>> {
        let (model, measure) =
            (self.skeleton.model, self.skeleton.model.coordinate(id).reading.measure);
        let has_angles = model.parts(measure).into_iter().any(Measure::is_angle);
        let form = self.plan.form_of(self.skeleton, measure).filter(|_| has_angles)?;
        let is_sum = matches!(measure, Measure::Sum { .. });
        (is_sum || self.turns_matter(id) || !is_solved(self.skeleton, self.plan, &form))
            .then_some(form)
    }

    /// Whether this is a sum that a whole turn of one of its links changes by other than whole turns.
    fn has_part_turns(&self, id: CoordinateId) -> bool {
        let (graph, model) = (self.graph(), self.skeleton.model);
        let Reading { measure, scale, .. } = model.coordinate(id).reading;
        let is_whole = |term: &Term| {
            measure.is_angle() && whole(graph.expr(term.factor) * graph.expr(scale)).is_some()
        };
        !model.terms(measure).iter().all(is_whole)
    }

    /// Whether a turn more would wind up a spring, or as an input that an inverse finds give another pose.
    fn turns_matter(&self, id: CoordinateId) -> bool {
        self.skeleton.model.is_sprung(id)
            || self.forward.is_some_and(|forward| forward.turns_matter(id))
    }

    /// The angles, other than iterated ones, whose whole turns must be right.
    pub(super) fn counted(&self) -> Vec<UnknownId> {
        let inputs = self.results().filter(|&id| self.turns_matter(id) || self.has_part_turns(id));
        self.angles_in(inputs.filter_map(|id| self.counted_form(id)), self.geared())
    }

    /// The angles, other than iterated ones, whose whole turns some result shows.
    pub(super) fn shown(&self) -> Vec<UnknownId> {
        let links = self.unknowns().filter(|_| self.counts_links);
        let forms = self.results().filter_map(|id| self.counted_form(id));
        self.angles_in(forms, links.chain(self.geared()).collect())
    }

    fn angles_in(
        &self,
        forms: impl Iterator<Item = Form<'g>>,
        mut found: Vec<UnknownId>,
    ) -> Vec<UnknownId> {
        let iterated = self.plan.iterated();
        forms.for_each(|form| found.extend(form.unknowns().map(|it| it.0)));
        found.retain(|&at| self.is_angle(at) && !iterated.contains(&at));
        distinct(found)
    }

    /// The factor of a driver in each axis that has it.
    pub(super) fn factors(&self, driver: usize) -> impl Iterator<Item = (Axis, Expr<'g>)> {
        let factor =
            move |axis: Axis| Some((axis, self.plan.forms[axis].factor(Symbol::Input(driver))?));
        self.plan.axes().filter_map(factor)
    }

    /// Whether a driver moves travels only, and turns no link directly.
    pub(super) fn only_slides(&self, driver: usize) -> bool {
        self.factors(driver).all(|(axis, _)| !self.skeleton.is_angle[axis])
    }

    /// Whether a change of a driver by `turn` leaves every equation as it is, for all parameters.
    pub(super) fn has_same_equations(&self, driver: usize, turn: Expr<'g>) -> bool {
        self.factors(driver).all(|(axis, factor)| {
            let turns = factor * turn / TAU;
            let is_whole = |value: f64| (value - turns.nominal().round()).abs() < 1e-9;
            self.skeleton.is_angle[axis] && is_whole(turns.nominal()) && is_whole(turns.generic())
        })
    }

    pub(super) fn adjustable(&self) -> Adjustable<'g> {
        let (model, graph) = (self.skeleton.model, self.graph());
        let (mut steps, mut params) = (Vec::new(), Vec::new());
        if !model.params.is_empty() {
            let open = PoseChoice::open(graph, self.plan);
            let pose = Pose::new(self.skeleton, self.plan, &open);
            let moved = self.unknowns().filter(|&at| pose.unknown(at).needs().any(Needs::PARAMS));
            steps = moved.map(|at| self.plan.unknowns[at].step).collect();
            let nodes = graph.schedule(self.unknowns().map(|at| pose.unknown(at).id()), |_| false);
            let used =
                model.params.iter().filter(|param| nodes.binary_search(&param.value).is_ok());
            params = used.map(|param| graph.expr(param.value)).collect();
        }
        let differs =
            |&value: &Expr<'g>| value.below(value.nominal()) | value.above(value.nominal());
        Adjustable { is_changed: graph.any(params.iter().map(differs)).stored(), steps, params }
    }

    /// By driver, its assembled value at the present parameters. An input keeps its measure, so a
    /// new zero of an encoder does not move the pose. An inverse starts where the inputs put it.
    pub(super) fn assembled_inputs(&self, is_changed: Cond<'g>) -> Vec<Expr<'g>> {
        let (model, graph) = (self.skeleton.model, self.graph());
        let input = |(at, &id): (usize, &CoordinateId)| {
            let (reading, default) =
                (model.coordinates[id].reading, self.assembled(|mode| mode.pose.inputs[at]));
            if is_changed == graph.truth(false) {
                return default;
            }
            let kept = |id: CoordinateId| {
                let reading = model.coordinates[id].reading;
                graph.expr(reading.scale) * self.assembled(|mode| mode.measures[id.index()])
                    + graph.expr(reading.offset)
            };
            let moved = self.forward.map_or(kept(id), |forward| {
                let (value, exists) = forward.result_at(id, model.inputs().into_iter().map(kept));
                // An angle may have come out a turn away.
                let turn = graph.expr(reading.scale) * TAU;
                let turns =
                    ((kept(id) - value) / turn).round() * f64::from(reading.measure.is_angle());
                exists.select(value + turns * turn, kept(id))
            });
            is_changed.select(moved, default)
        };
        self.skeleton.drivers.iter().enumerate().map(input).collect()
    }
}
