//! A mechanism solved for one choice of drivers: all that the emitters and evaluators read.

use crate::assembly::Assembled;
use crate::course::{Course, Drive, Forward, InputRange, MAX_PASSES, Near};
use crate::dyad_pins::{DyadPin, dyad_pins};
use crate::graph::{Cond, Expr, Names, Needs, Order, Rewriter, Var};
use crate::kinematics::{Check, FaultKind, Motion, Newton, Passage, Pose, Rates, argument_checks};
use crate::model::{CoordinateId, Model};
use crate::plan::{DyadKind, Parallelogram, Step, StepId};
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
    /// How a call goes on from an earlier state.
    pub near: Near<'m>,
    /// By link, its angle with the turns that it has made, if the purpose was to count them.
    pub link_angles: Vec<Expr<'m>>,
    /// The assembled pose of the default mode.
    pub assembled: Assembled,
    /// With one input that drives a loop, the values that it can take.
    pub range: Option<InputRange>,
    /// By mode, how each loop is folded, as a phrase.
    pub folds: Vec<Vec<String>>,
    /// The solving order, a sentence for each step.
    pub order: Vec<String>,
    /// The pins that have a transmission angle, in solving order.
    pub dyad_pins: Vec<DyadPin>,
    /// For each step that can lock, a number of order 1 that falls to zero where it does.
    pub clearances: Vec<Expr<'m>>,
    /// Whether some group is solved by Newton's method.
    pub iterates: bool,
    /// Whether a plain call may follow the motion from the assembled pose, at the default parameters.
    pub is_followed: bool,
    /// Names for the variables of generated code.
    pub names: Names,
    /// The length of the longest link.
    pub size: f64,
    /// Whether a parameter of the loops differs from its default.
    is_changed: Cond<'m>,
    /// Where the only driver locks at the present parameters.
    pub(crate) ends: Option<[Expr<'m>; 2]>,
    /// By driver, its assembled value at the present parameters, and whether it can take that.
    pub(crate) home: (Vec<Expr<'m>>, Cond<'m>),
    /// Whether a plain call found the straight way from there blocked.
    pub(crate) is_cut_off: Cond<'m>,
    /// A condition on the parameters without which a plain call has no more to do than at the defaults.
    pub(crate) needs_guard: Option<Cond<'m>>,
    /// What the definition's claims are about.
    pub(crate) terms: Terms<'m>,
}

impl<'m> Solution<'m> {
    pub(crate) fn new(
        drive: &Drive<'_, 'm>,
        parallelograms: &[Parallelogram],
        rows: Vec<CoordinateId>,
    ) -> Self {
        Self::and_then(drive, parallelograms, rows, |_, _| ()).0
    }

    /// Also hands the solution, and what lies behind it, to `solve_inverses`.
    pub(crate) fn and_then<R>(
        drive: &Drive<'_, 'm>,
        parallelograms: &[Parallelogram],
        rows: Vec<CoordinateId>,
        solve_inverses: impl FnOnce(&Forward<'_, 'm>, &Self) -> R,
    ) -> (Self, R) {
        let (skeleton, plan) = (drive.skeleton, drive.plan);
        let (model, graph) = (skeleton.model, &skeleton.model.graph);
        graph.take_names();
        let mut course = Course::new(drive);
        let guide = course.guide.clone();
        let pose = Pose::new(skeleton, plan, &guide);
        let given = |at: usize| Order::ALL.map(|order| graph.var(Var::Input(order, at as u32)));
        let rates = Rates::new(
            &pose,
            (0..skeleton.drivers.len()).map(|at| [given(at)[1], given(at)[2]]).collect(),
        );
        let mut motion = rates.motion();

        let [mut checks, bounds] = argument_checks(skeleton, plan);
        let (readout, near) = course.read(drive, (&guide, &pose), [&checks[..], &bounds].concat());
        let mut geometric = [&readout.driver_checks[..], &pose.premises].concat();
        // An iteration has nothing to say about an input out of range, so the way is checked before it.
        let mut approach = Some(course.checks.clone());
        for (step, outcome) in plan.steps.iter().zip(&pose.outcomes) {
            geometric
                .extend(approach.take_if(|_| matches!(step, Step::Group(_))).into_iter().flatten());
            geometric.extend(outcome.checks.iter().cloned());
        }
        geometric.extend(approach.into_iter().flatten().chain(bounds).chain(readout.result_checks));
        geometric.sort_by_key(|check| check.order);
        checks.extend(geometric);
        checks.retain(|check| check.holds != graph.truth(true));
        for (id, &value) in CoordinateId::all(model.coordinates.len()).zip(&readout.values) {
            let (name, reading) = (&model.coordinates[id].name, model.coordinates[id].reading);
            let result = || {
                let [velocity, acceleration] =
                    rates.of_measure(reading.measure).map(|rate| rate * graph.expr(reading.scale));
                [(value, "value"), (velocity, "velocity"), (acceleration, "acceleration")]
                    .map(|(it, part)| it.named(|| format!("{name}_{part}")))
            };
            motion.coordinates.push(
                skeleton.drivers.iter().position(|&driver| driver == id).map_or_else(result, given),
            );
        }
        let mut solution = Self {
            model,
            drivers: skeleton.drivers.clone(),
            rows,
            motion,
            checks,
            near,
            link_angles: readout.link_angles,
            assembled: drive.homes[0].pose.clone(),
            folds: drive
                .homes
                .iter()
                .map(|home| crate::folds::describe(skeleton, plan, &home.pose))
                .collect(),
            order: Vec::new(),
            dyad_pins: dyad_pins(skeleton, plan),
            clearances: clearances(&plan.steps, &pose, |step| {
                skeleton.drivers.len() == 1 && !matches!(guide.passages[step], Passage::None)
            }),
            iterates: !plan.iterated().is_empty(),
            is_followed: false,
            names: graph.take_names(),
            size: skeleton.size,
            range: course.input_range.clone(),
            is_changed: course.is_changed,
            ends: course.ends(),
            home: course.home.clone(),
            is_cut_off: course.is_cut_off,
            needs_guard: course.needs_guard,
            terms: Terms::default(),
        };
        let mut usual = solution.at_defaults();
        let starts =
            graph.schedule(guide.starts.iter().map(|start| usual.rewrite(start.id())), |_| false);
        solution.is_followed = !graph.loops_among(&starts).is_empty();
        solution.order = describe(drive, parallelograms, &course, solution.is_followed);
        // Last, so that claims leave the nodes and names of the motion as they are.
        solution.terms = Terms::new(&solution, drive, &course, &pose);
        let forward =
            Forward { drive: *drive, course: &course, pose: &pose, values: &readout.values };
        let inverses = solve_inverses(&forward, &solution);
        (solution, inverses)
    }

    /// Takes its expressions to those of a plain call, in the default mode and with the default parameters.
    pub fn at_defaults(&self) -> Rewriter<'m> {
        let graph = &self.model.graph;
        let mode =
            (!self.model.modes.is_empty()).then(|| (graph.var(Var::Mode), graph.constant(0.0)));
        Rewriter::new(graph, mode).assuming(graph.is_near(), false).assuming(self.is_changed, false)
    }

    /// The variable of a driver, by its position.
    pub fn input(&self, order: Order, index: usize) -> Expr<'m> {
        self.model.graph.var(Var::Input(order, index as u32))
    }

    /// By requirement of the model, the value that it bounds.
    pub fn subjects(&self) -> impl Iterator<Item = Expr<'m>> {
        self.terms.subjects.iter().copied()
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

/// A step that a plain call takes through its change points has none, and neither has a redundant one.
fn clearances<'m>(
    steps: &[Step<'m>],
    pose: &Pose<'_, 'm>,
    is_passed: impl Fn(StepId) -> bool,
) -> Vec<Expr<'m>> {
    let clearance = |step: StepId| match &steps[step.index()] {
        Step::Dyad(dyad) if !matches!(dyad.kind, DyadKind::Single(_)) => {
            Some(pose.outcomes[step].health?.slack)
        }
        Step::Group(_) => Some(pose.outcomes[step].health?.margin),
        _ => None,
    };
    StepId::all(steps.len()).filter(|&step| !is_passed(step)).filter_map(clearance).collect()
}

fn describe(
    drive: &Drive<'_, '_>,
    parallelograms: &[Parallelogram],
    course: &Course<'_>,
    is_followed: bool,
) -> Vec<String> {
    let (skeleton, plan) = (drive.skeleton, drive.plan);
    let parallel = parallelograms
        .iter()
        .map(|open| format!("{} form a parallelogram.", open.members(skeleton.model)));
    let steps = StepId::all(plan.steps.len()).filter_map(|id| {
        let (label, method) = match &plan.steps[id] {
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
                    Newton::Fine(count) if !is_followed => {
                        format!("{count} from a start fitted at compile time")
                    }
                    Newton::Fine(count) if skeleton.drivers.len() == 1 => format!(
                        "{count} from a start fitted at compile time, or at most {MAX_PASSES} \
                         along the way from a known pose"
                    ),
                    _ => format!("at most {MAX_PASSES} along the way from a known pose"),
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
