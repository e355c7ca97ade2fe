//! A compiled mechanism with values for its parameters and loads.

use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use kinemacro::analysis::{InputRange, linkage};
use kinemacro::order::{Acceleration, Order, Position, Velocity};
use kinemacro_core::expr::{self, ExprId};
use kinemacro_core::model::{Coordinate, Definition};
use kinemacro_core::solution::{Evaluator, Formulas, Instance};
use kinemacro_core::{Program, Solver};

use crate::dynamics::Schedule;
use crate::state::Origin;
use crate::units::{Preference, Units};
use crate::{Diagnostic, Error, ErrorKind, Fault, Result, Source, State, find};

/// A mechanism that can be solved. Clones are cheap, and share what was compiled.
///
/// Its *drivers* are its inputs, or those of the [inverse](Self::inverse) that it stands for. The
/// arguments `q`, `qd` and `qdd` have a number for each. Rates may be left empty, and are then zero.
#[derive(Clone, Debug)]
pub struct Mechanism {
    program: Arc<Program>,
    /// Which of the program's solvers.
    solver: usize,
    params: Arc<[f64]>,
    /// By load, its components.
    loads: Arc<[Vec<f64>]>,
    /// What is added to them as it moves.
    pub(crate) schedule: Option<Arc<Schedule>>,
    /// Whether a formula that has no value is NaN, and not an error.
    has_gaps: bool,
    pub(crate) units: Preference,
    pub(crate) prepared: Arc<Prepared>,
}

/// `q`, `qd` and `qdd`.
pub(crate) type Arguments<'a> = [&'a [f64]; 3];

/// What is made for one set of values, when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct Prepared {
    evaluator: OnceLock<Evaluator>,
    range: OnceLock<Option<InputRange<f64>>>,
    pub forces: OnceLock<Evaluator>,
    pub dynamics: OnceLock<Evaluator>,
    with_gaps: OnceLock<Mechanism>,
}

impl FromStr for Mechanism {
    type Err = Error;

    /// Compiles the text of a `.mech` file, in its default mode.
    fn from_str(text: &str) -> Result<Self> {
        text.parse::<Source>()?.compile(None)
    }
}

impl From<Program> for Mechanism {
    fn from(program: Program) -> Self {
        let Definition { params, loads, .. } = &program.definition;
        Self {
            params: params.iter().map(|param| program.graph.nominal(param.value)).collect(),
            loads: loads.iter().map(|load| vec![0.0; load.target.components()]).collect(),
            program: Arc::new(program),
            solver: 0,
            schedule: None,
            has_gaps: false,
            units: Preference::default(),
            prepared: Arc::default(),
        }
    }
}

/// Variants.
impl Mechanism {
    /// The same mechanism, driven by the coordinates of the `inverse` that has this name. It has no table.
    pub fn inverse(&self, name: &str) -> Result<Self> {
        let names = self.definition().inverses.iter().map(|it| it.name.text.as_str());
        Ok(Self { solver: 1 + find("inverse", name, names)?, schedule: None, ..self.unprepared() })
    }

    /// The same with other values for some parameters.
    pub fn with_params(&self, changes: &[(&str, f64)]) -> Result<Self> {
        let (names, mut changed) = (self.params().map(|it| it.0), self.unprepared());
        for &(name, value) in changes {
            Arc::make_mut(&mut changed.params)[find("parameter", name, names.clone())?] = value;
        }
        match self.program.param_rules.iter().find(|rule| changed.value(rule.0.holds) == 0.0) {
            Some((rule, params)) => {
                Err(Error::InvalidParam { params: params.clone(), demand: rule.demand.clone() })
            }
            None => Ok(changed),
        }
    }

    /// The same under a load: x and y of a force, or one torque or effort. Loads are zero until they are given.
    pub fn with_load(&self, name: &str, components: &[f64]) -> Result<Self> {
        let names = self.definition().loads.iter().map(|it| it.name.text.as_str());
        let (at, mut changed) = (find("load", name, names)?, self.unprepared());
        if components.len() != self.loads[at].len() || !components.iter().all(|it| it.is_finite()) {
            let cause = format!("{components:?} is no value for the load `{name}`");
            return Err(Error::request(cause, "give a finite x and y of a force, or one torque"));
        }
        Arc::make_mut(&mut changed.loads)[at] = components.to_vec();
        Ok(changed)
    }

    /// The same, whose drawings and [readable units](Units::readable) are those of `units`. Its
    /// arguments and results stay in SI.
    pub fn with_units(&self, units: Preference) -> Result<Self> {
        if units.has_lengths() && !self.definition().has_length_units {
            let help = "give its lengths units, or ask for `rpm` alone";
            return Err(Error::request(
                "the lengths of this definition have no unit to convert",
                help,
            ));
        }
        Ok(Self { units, ..self.unprepared() })
    }

    /// The same, in whose states a formula that has no value is NaN, and not an error.
    pub fn with_gaps(&self) -> &Self {
        if self.has_gaps || self.definition().formulas.is_empty() {
            return self;
        }
        self.prepared.with_gaps.get_or_init(|| Self { has_gaps: true, ..self.unprepared() })
    }

    pub(crate) fn unprepared(&self) -> Self {
        Self { prepared: Arc::default(), ..self.clone() }
    }
}

/// Single poses. They are those of the generated functions that have the same names.
impl Mechanism {
    /// The pose.
    pub fn position(&self, q: &[f64]) -> Result<State<Position>, Fault> {
        self.solve([q, &[], &[]], None)
    }

    /// The pose with its velocities.
    pub fn velocity(&self, q: &[f64], qd: &[f64]) -> Result<State<Velocity>, Fault> {
        self.solve([q, qd, &[]], None)
    }

    /// The pose with its velocities and accelerations.
    pub fn acceleration(
        &self,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<State<Acceleration>, Fault> {
        self.solve([q, qd, qdd], None)
    }

    /// The pose that is reached by moving from `last`, whose parameters and loads may be other ones.
    pub fn position_near(
        &self,
        q: &[f64],
        last: &State<impl Order>,
    ) -> Result<State<Position>, Fault> {
        self.solve([q, &[], &[]], Some(&last.origin))
    }

    /// The same with its velocities.
    pub fn velocity_near(
        &self,
        q: &[f64],
        qd: &[f64],
        last: &State<impl Order>,
    ) -> Result<State<Velocity>, Fault> {
        self.solve([q, qd, &[]], Some(&last.origin))
    }

    /// The same with its velocities and accelerations.
    pub fn acceleration_near(
        &self,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
        last: &State<impl Order>,
    ) -> Result<State<Acceleration>, Fault> {
        self.solve([q, qd, qdd], Some(&last.origin))
    }

    /// [`Self::position_near`] and the fraction 1. If the way is blocked: the last pose before the
    /// block that has rates and is within limits, and the fraction of the way that it covers.
    pub fn position_toward(
        &self,
        q: &[f64],
        last: &State<impl Order>,
    ) -> Result<(State<Position>, f64), Fault> {
        let mut evaluator = self.evaluator_from([q, &[], &[]], Some(&last.origin))?;
        let (motion, fraction) = evaluator.toward(q)?;
        Ok((State::new(self, &motion, &evaluator), fraction))
    }

    fn solve<O: Order>(
        &self,
        arguments: Arguments,
        last: Option<&Origin>,
    ) -> Result<State<O>, Fault> {
        let (mut evaluator, [q, qd, qdd]) = (self.evaluator_from(arguments, last)?, arguments);
        let motion = evaluator.solve(expr::Order::ALL[O::DERIVATIVES], q, qd, qdd)?;
        Ok(State::new(self, &motion, &evaluator))
    }

    fn evaluator_from(
        &self,
        arguments: Arguments,
        last: Option<&Origin>,
    ) -> Result<Evaluator, Fault> {
        check_lengths(arguments, self.formulas().drivers.len())?;
        if last.is_some_and(|last| !self.has_formulas_of(&last.mechanism)) {
            return Err(Fault::new(ErrorKind::LengthMismatch, "last"));
        }
        let mut evaluator = self.evaluator();
        evaluator.start_from(last.map(|last| last.seed.clone()));
        Ok(evaluator)
    }

    pub(crate) fn evaluator(&self) -> Evaluator {
        let new = || {
            let extras = [&self.formulas().link_angles[..], &[self.formulas().is_cut_off]].concat();
            let evaluator = Evaluator::new(self.instance(), [&extras, &[], &[]]);
            if self.has_gaps { evaluator.with_gaps() } else { evaluator }
        };
        self.prepared.evaluator.get_or_init(new).clone()
    }
}

/// What it is made of.
impl Mechanism {
    /// The names of the drivers, in the order of the arguments.
    pub fn drivers(&self) -> Vec<&str> {
        (0..self.formulas().drivers.len()).map(|at| self.driver(at).name.text.as_str()).collect()
    }

    /// The values of the drivers in the assembled pose, at the default parameters.
    pub fn assembled(&self) -> &[f64] {
        &self.formulas().assembled.inputs
    }

    /// Each parameter with its value, in order of declaration.
    pub fn params(&self) -> impl Iterator<Item = (&str, f64)> + Clone {
        let names = self.definition().params.iter().map(|param| param.name.text.as_str());
        names.zip(self.params.iter().copied())
    }

    /// Each load with its [components](Self::with_load), in order of declaration.
    pub fn loads(&self) -> impl Iterator<Item = (&str, &[f64])> + Clone {
        let names = self.definition().loads.iter().map(|load| load.name.text.as_str());
        names.zip(self.loads.iter().map(Vec::as_slice))
    }

    /// The values that the only driver can take. `None` if there are several, or if the parameters
    /// have put the assembled value out of reach.
    pub fn input_range(&self) -> Option<InputRange<f64>> {
        *self.prepared.range.get_or_init(|| {
            let found = self.instance().driver_range()?;
            Some(linkage::input_range(found.assembled, found.limits, found.period))
        })
    }

    /// The ranges to study unless others are given, each with the position of its driver: those of
    /// `over`, or else the whole motion of the only driver if that ends both ways or repeats.
    pub(crate) fn default_ranges(&self) -> Vec<(usize, [f64; 2])> {
        let claim = |at| self.driver(at).over.map(|over| (at, [over.low, over.high]));
        let claims: Vec<_> = (0..self.formulas().drivers.len()).filter_map(claim).collect();
        if !claims.is_empty() {
            return claims;
        }
        let cycle = self.input_range().and_then(|range| range.cycle());
        Vec::from_iter(cycle.map(|cycle| (0, [cycle.start(), cycle.end()])))
    }

    /// What is doubtful in the definition, though it compiles.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.program.warnings
    }

    /// Values of the drivers in words, as "theta = 30 deg".
    pub fn describe(&self, q: &[f64]) -> String {
        let each = (0..self.formulas().drivers.len()).zip(q).map(|(at, &value)| {
            let (driver, has_units) = (self.driver(at), self.definition().has_length_units);
            let dimension = driver.reading.dimension;
            let value = match self.units.has_lengths() {
                true => Units::readable(self).of(dimension, 0).quantity(value),
                false => dimension.written(value, has_units),
            };
            format!("{} = {value}", driver.name)
        });
        each.collect::<Vec<_>>().join(", ")
    }
}

/// The compiler's tables, for kinemacro's own front ends. They are not a stable interface.
impl Mechanism {
    /// All that was compiled.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The links, joints and coordinates.
    pub fn definition(&self) -> &Definition {
        &self.program.definition
    }

    /// The motion for the present drivers, and what the compiler found out about it.
    pub fn formulas(&self) -> &Formulas {
        &self.solver().motion
    }

    /// A driver, by its position.
    pub fn driver(&self, at: usize) -> &Coordinate {
        &self.definition().coordinates[self.formulas().drivers[at]]
    }

    /// One of the definition's values, such as a radius, at the present parameters.
    pub fn value(&self, fixed: ExprId) -> f64 {
        self.instance().value(fixed)
    }

    /// The formulas with the present parameters.
    pub fn instance(&self) -> Instance<'_> {
        let (Program { graph, definition, .. }, Self { params, loads, .. }) =
            (&*self.program, self);
        let loads = if self.schedule.is_some() { &[][..] } else { loads };
        Instance { graph, definition, formulas: self.formulas(), params, loads, mode: 0 }
    }

    /// The mechanism of another `program` that has the same parameters.
    pub(crate) fn recompiled(&self, program: Program) -> Self {
        Self { params: self.params.clone(), units: self.units, ..program.into() }
    }

    /// The same, compiled with the present parameters as its defaults, if that assembles as it does.
    pub(crate) fn with_own_defaults(&self) -> Option<Self> {
        let program = self.program.with_defaults(&self.params).ok()?;
        let again = Self { solver: self.solver, ..self.recompiled(program) };
        let [own, other] = [self, &again].map(|it| it.with_gaps().position(again.assembled()).ok());
        let (own, other, size) = (own?, other?, self.formulas().size);
        let mut pairs = own.points.iter().zip(&other.points);
        pairs.all(|(a, b)| (a.position() - b.position()).norm() < 1e-6 * size).then_some(again)
    }

    /// Whether both come from one compilation, and have the same drivers.
    pub(crate) fn has_formulas_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&other.program, &self.program) && other.solver == self.solver
    }

    pub(crate) fn solver(&self) -> &Solver {
        &self.program.solvers[self.solver]
    }
}

/// That `q` has `count` numbers, and each of its rates as many or none.
pub(crate) fn check_lengths([q, qd, qdd]: Arguments, count: usize) -> Result<(), Fault> {
    let misfit = [(q, "q"), (qd, "qd"), (qdd, "qdd")]
        .into_iter()
        .find(|&(given, name)| given.len() != count && (name == "q" || !given.is_empty()));
    misfit.map_or(Ok(()), |(_, name)| Err(Fault::new(ErrorKind::LengthMismatch, name)))
}
