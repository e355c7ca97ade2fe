//! A mechanism solved for one choice of drivers: all that the emitters and evaluators read.

use crate::assembly::{Assembled, Assembly};
use crate::course::{Course, InputRange, MAX_PASSES, Memory};
use crate::dyad_pins::{DyadPin, dyad_pins};
use crate::graph::{Expr, Names, Needs, Order, Rewriter, Var};
use crate::kinematics::{Check, FaultKind, Motion, Newton, Passage, Pose, Rates, argument_checks};
use crate::model::{CoordinateId, Model};
use crate::plan::{DyadKind, Skeleton, Step, StepId};
use crate::proof::Terms;

/// The motion of a mechanism as expressions in [`Var::Input`].
#[derive(Debug)]
pub struct Solution<'m> {
    /// The mechanism.
    pub model: &'m Model,
    /// The coordinates that are given, in the order of the arguments.
    pub drivers: Vec<CoordinateId>,
    /// The coordinates that are the rows of the Jacobian.
    pub rows: Vec<CoordinateId>,
    /// The results.
    pub motion: Motion<Expr<'m>>,
    /// What must hold for them to be right, in the order in which failures are reported.
    pub checks: Vec<Check<'m>>,
    /// Present if a call can start from a previous state.
    pub memory: Option<Memory<'m>>,
    /// The assembled pose.
    pub assembled: Assembled,
    /// With one input that drives a loop, the values that it can take.
    pub range: Option<InputRange>,
    /// The solving order, a sentence for each step.
    pub order: Vec<String>,
    /// The pins that have a transmission angle, in solving order.
    pub dyad_pins: Vec<DyadPin>,
    /// For each step that can lock, a number of order 1 that falls to zero where it does.
    pub clearances: Vec<Expr<'m>>,
    /// Whether some group is solved by Newton's method.
    pub iterates: bool,
    /// Whether that takes a loop, which follows the motion from a known pose.
    pub is_tracked: bool,
    /// Names for the variables of generated code.
    pub names: Names,
    /// The length of the longest link.
    pub size: f64,
    /// What the definition's claims are about.
    pub(crate) terms: Terms<'m>,
}

impl<'m> Solution<'m> {
    /// `measures` holds, by coordinate, the value of its measure in the assembled pose.
    pub(crate) fn new(
        skeleton: &Skeleton<'m>,
        assembly: &Assembly<'m>,
        measures: &[f64],
        rows: Vec<CoordinateId>,
    ) -> Self {
        let (model, graph, plan) = (skeleton.model, &skeleton.model.graph, &assembly.plan);
        graph.take_names();
        let course = Course::new(skeleton, plan, &assembly.pose);
        let pose = Pose::new(skeleton, plan, &course.guide);
        let given = |at: usize| Order::ALL.map(|order| graph.var(Var::Input(order, at as u32)));
        let rates = Rates::new(
            &pose,
            (0..skeleton.drivers.len()).map(|at| [given(at)[1], given(at)[2]]).collect(),
        );
        let mut motion = rates.motion();

        let [mut checks, bounds] = argument_checks(skeleton, plan);
        let mut geometric = pose.premises.clone();
        // An iteration has nothing to say about an input out of range, so the fences go before it.
        let mut approach = Some([course.fences.clone(), course.arrivals.clone()].concat());
        for (step, outcome) in plan.steps.iter().zip(&pose.outcomes) {
            geometric
                .extend(approach.take_if(|_| matches!(step, Step::Group(_))).into_iter().flatten());
            geometric.extend(outcome.checks.iter().cloned());
        }
        geometric.extend(approach.into_iter().flatten().chain(bounds));
        for id in CoordinateId::all(model.coordinates.len()) {
            let (name, reading) = (&model.coordinates[id].name, model.coordinates[id].reading);
            motion.coordinates.push(
                skeleton.drivers.iter().position(|&driver| driver == id).map_or_else(
                    || {
                        let measure = rates.measure(
                            reading.measure,
                            name,
                            measures[id.index()],
                            &assembly.pose.angles,
                            &mut geometric,
                        );
                        let [value, velocity, acceleration] =
                            measure.map(|part| part * graph.expr(reading.scale));
                        let orders = [value + graph.expr(reading.offset), velocity, acceleration];
                        [0, 1, 2].map(|at| {
                            orders[at].named(|| {
                                format!("{name}_{}", ["value", "velocity", "acceleration"][at])
                            })
                        })
                    },
                    given,
                ),
            );
        }
        geometric.sort_by_key(|check| check.order);
        checks.extend(geometric);
        checks.retain(|check| check.holds != graph.truth(true));
        let mut solution = Self {
            model,
            drivers: skeleton.drivers.clone(),
            rows,
            motion,
            checks,
            assembled: assembly.pose.clone(),
            order: describe(skeleton, assembly, &course),
            dyad_pins: dyad_pins(skeleton, plan),
            clearances: clearances(&plan.steps, &pose, &course.guide.passages),
            iterates: !plan.iterated().is_empty(),
            is_tracked: course.is_tracked,
            names: graph.take_names(),
            size: skeleton.size,
            memory: course.memory.clone(),
            range: course.range.clone(),
            terms: Terms::default(),
        };
        // Last, so that claims leave the nodes and names of the motion as they are.
        solution.terms = Terms::new(&solution, (skeleton, plan), &course, &pose, &rates);
        solution
    }

    /// The variable of a driver, by its position.
    pub fn input(&self, order: Order, index: usize) -> Expr<'m> {
        self.model.graph.var(Var::Input(order, index as u32))
    }

    /// By requirement of the model, the value that it bounds.
    pub fn subjects(&self) -> impl Iterator<Item = Expr<'m>> {
        self.terms.subjects.iter().map(|subject| subject.0)
    }

    /// Turns a velocity into its derivative by one driver, and an acceleration into its second.
    pub fn at_unit_speed(&self, driver: usize) -> Rewriter<'m> {
        let speed = |at: usize| {
            (self.input(Order::Velocity, at), self.model.graph.constant(f64::from(at == driver)))
        };
        Rewriter::new(
            &self.model.graph,
            (0..self.drivers.len()).map(speed).chain(self.zeroed(Order::Acceleration)),
        )
    }

    /// Pairs for a [`Rewriter`] that set the drivers' rates of one order to zero.
    pub fn zeroed(&self, order: Order) -> impl Iterator<Item = (Expr<'m>, Expr<'m>)> {
        (0..self.drivers.len())
            .map(move |at| (self.input(order, at), self.model.graph.constant(0.0)))
    }

    /// By driver, the derivatives of the rows by it.
    pub fn jacobian_columns(&self) -> Vec<Vec<Expr<'m>>> {
        let column = |driver| {
            let mut unit = self.at_unit_speed(driver);
            self.rows
                .iter()
                .map(|&row| unit.apply(self.motion.coordinates[row][Order::Velocity as usize]))
                .collect()
        };
        (0..self.drivers.len()).map(column).collect()
    }

    /// The acceleration of the rows while the drivers keep their speeds: J̇·q̇.
    pub fn bias(&self) -> Vec<Expr<'m>> {
        let mut steady = Rewriter::new(&self.model.graph, self.zeroed(Order::Acceleration));
        self.rows
            .iter()
            .map(|&row| steady.apply(self.motion.coordinates[row][Order::Acceleration as usize]))
            .collect()
    }

    /// The checks by which a pose that exists has rates, whatever the speeds are.
    pub fn regularity(&self) -> Vec<Check<'m>> {
        let is_geometric =
            |check: &&Check<'m>| !self.model.graph.needs(check.holds.id()).any(Needs::VELOCITY);
        let checks = self.checks.iter().filter(|check| {
            check.order == Order::Velocity && check.fault.kind == FaultKind::Singular
        });
        checks
            .filter(is_geometric)
            .map(|check| Check { order: Order::Position, ..check.clone() })
            .collect()
    }
}

/// A step that passes its change points has none, and neither has a redundant one.
fn clearances<'m>(
    steps: &[Step<'m>],
    pose: &Pose<'_, 'm>,
    passages: &[Passage<'m>],
) -> Vec<Expr<'m>> {
    let steps = steps.iter().zip(&pose.outcomes).zip(passages);
    let found = steps.filter_map(|((step, outcome), passage)| match (step, passage) {
        (Step::Dyad(dyad), Passage::None) if !matches!(dyad.kind, DyadKind::Single(_)) => {
            Some(outcome.health?.slack)
        }
        (Step::Group(_), Passage::None) => Some(outcome.health?.margin),
        _ => None,
    });
    found.collect()
}

fn describe(skeleton: &Skeleton<'_>, assembly: &Assembly<'_>, course: &Course<'_>) -> Vec<String> {
    let parallel = assembly
        .parallelograms
        .iter()
        .map(|open| format!("{} form a parallelogram.", open.members(skeleton.model)));
    let steps = StepId::all(assembly.plan.steps.len()).filter_map(|id| {
        let (label, method) = match &assembly.plan.steps[id] {
            Step::Place(_) | Step::Close(..) => return None,
            Step::Dyad(dyad) => {
                let kind = match dyad.kind {
                    DyadKind::TwoTurns(..) => "RRR",
                    DyadKind::TurnAndSlide(..) => "RRP",
                    DyadKind::TurningSlide(..) => "RPR",
                    DyadKind::TwoSlides(..) => "two slides",
                    DyadKind::Single(_) => "a redundant loop",
                };
                (&dyad.label, format!("in closed form ({kind})"))
            }
            Step::Group(group) => {
                let work = match course.guide.newton {
                    Newton::Fine(count) if !course.is_tracked => {
                        format!("{count} from a start fitted at compile time")
                    }
                    _ => format!("at most {} from a known pose", MAX_PASSES + 1),
                };
                (
                    &group.label,
                    format!(
                        "by iteration on {} unknowns (Newton steps: {work})",
                        group.iterated.len()
                    ),
                )
            }
        };
        let passing = if matches!(course.guide.passages[id], Passage::None) {
            ""
        } else {
            ", passing through change points"
        };
        Some(format!("`{}`: {}, {method}{passing}.", label.joint, label.members))
    });
    let drivers = crate::plan::list_of(
        skeleton.drivers.iter().map(|&driver| &skeleton.model.coordinates[driver].name),
    );
    [format!("What follows directly from {drivers}.")]
        .into_iter()
        .chain(parallel)
        .chain(steps)
        .collect()
}
