//! Runs a design through the compiler and the analysis, and names its defects.

use std::f64::consts::TAU;

use kinemacro_core::diagnostic::Diagnostic;
use kinemacro_core::model::{Model, PointId};
use kinemacro_core::{DyadPartner, Solution, compile};

use super::writing::Notation;
use super::{Vector, change_point, hull};
use crate::machine::{Machine, transmission_angle};
use kinemacro::analysis::Cycle;

/// Why a design is of no use, as a clause about "it".
pub type Defect = String;

/// Compiles `text` as the macro would, and studies the result.
pub fn with_machine<R>(
    text: &str,
    study: impl FnOnce(&mut Machine<'_>) -> Result<R, Defect>,
) -> Result<R, Defect> {
    let first = |errors: Vec<Diagnostic>| {
        errors.into_iter().next().map(|error| error.message).unwrap_or_default()
    };
    let model = Model::from_text(text).map_err(first)?;
    let compiled = compile(&model).map_err(first)?;
    study(&mut Machine::new(&compiled))
}

/// A pose that a linkage of one dyad and one crank is meant to take.
#[derive(Clone, Debug)]
pub struct Stop {
    /// Such as "pose 2".
    pub name: String,
    /// The angle of the crank.
    pub input: f64,
    /// Where the middle pin of the dyad is then.
    pub pin: Vector,
}

/// Makes sure that the linkage gets to each stop, at the very input that it has, without locking or
/// being taken apart.
pub fn visit(machine: &mut Machine<'_>, stops: &[Stop]) -> Result<(), Defect> {
    let (solution, degrees) = (machine.solution(), Notation::degrees());
    let limits = solution.limits();
    let is_grashof = machine.four_bars().first().is_none_or(|it| it.grashof.is_grashof());
    let reach = |stop: &Stop| {
        let (name, input) = (&stop.name, stop.input);
        let apart =
            || format!("it must be taken apart and reassembled to reach {name} (a circuit defect)");
        if let [Some(low), Some(high)] = limits
            && !(low..=high).contains(&input)
        {
            let limit = degrees.brief(if input < low { low } else { high });
            let is_elsewhere = in_reach(solution, input).is_none();
            // A Grashof linkage with limits has a second range, which the stop must lie in.
            return Err(if is_grashof && is_elsewhere {
                apart()
            } else {
                format!("it locks at theta = {limit}, before {name}")
            });
        }
        let state = machine.position(&[input]).map_err(|_| format!("it locks at {name}"))?;
        let Some(dyad) = solution.dyad_pins.first() else {
            return Ok(());
        };
        let at = |point: PointId| state.points[point].position().coords;
        let side = |pin: Vector| match dyad.partner {
            DyadPartner::End(end) => (pin - at(dyad.end)).perp(&(pin - at(end))),
            DyadPartner::Slide(slide) => (pin - at(dyad.end)).dot(&state.slides[slide].axis()),
        };
        match limits {
            _ if side(stop.pin) * side(at(dyad.pin)) >= 0.0 => Ok(()),
            [None, None] => Err(apart()),
            _ => Err(format!(
                "it reaches {name} only through a dead centre, or by being reassembled (a branch defect)"
            )),
        }
    };
    stops.iter().try_for_each(reach)
}

/// The input between the limits at which the crank points the same way as at `angle`.
pub fn in_reach(solution: &Solution<'_>, angle: f64) -> Option<f64> {
    match solution.limits() {
        [Some(low), Some(high)] if !(low..=high).contains(&angle) => {
            Some(low + (angle - low).rem_euclid(TAU)).filter(|&input| input <= high)
        }
        _ => Some(angle),
    }
}

/// The least and the greatest transmission angle of the first dyad, while the input is in `range`.
pub fn transmission(machine: &mut Machine<'_>, [low, high]: [f64; 2]) -> Option<[f64; 2]> {
    let (model, &pin) = (machine.model(), machine.solution().dyad_pins.first()?);
    let swept =
        machine.sweep(&Cycle::between(low, high), |state| transmission_angle(model, state, pin));
    let extremes = swept.ok()?.extremes;
    Some([extremes.min.value, extremes.max.value])
}

/// How well the linkage runs between `inputs`, for the comment on it.
pub fn running(machine: &mut Machine<'_>, inputs: &[f64]) -> Vec<String> {
    let degrees = Notation::degrees();
    let range = hull(inputs.iter().copied());
    let angles = transmission(machine, range).map(|ends| {
        let [low, high] = ends.map(|angle| degrees.brief(angle));
        format!("transmission angle from {low} to {high}")
    });
    let crank = match machine.solution().limits().map(|end| end.map(|it| degrees.brief(it))) {
        [Some(low), Some(high)] => {
            format!("the crank cannot turn fully: it locks at theta = {low} and {high}")
        }
        _ => "the crank turns fully".to_owned(),
    };
    angles
        .into_iter()
        .chain([crank])
        .chain(change_point::passed(machine.solution(), range))
        .collect()
}
