//! Runs a design through the compiler and the analysis, and names its defects.

use std::f64::consts::{PI, TAU};

use kinemacro::analysis::Cycle;
use kinemacro_core::DyadPartner;
use kinemacro_core::model::PointId;

use super::writing::Notation;
use super::{Vector, change_point, hull};
use crate::analysis::Runner;
use crate::{Error, Mechanism};

/// Why a design is of no use, as a clause about "it".
pub type Defect = String;

/// Compiles `text` as the macro would.
pub fn compiled(text: &str) -> Result<Mechanism, Defect> {
    text.parse().map_err(|error: Error| error.cause())
}

/// The least and the greatest value of the only input, where it has them.
pub fn limits(mechanism: &Mechanism) -> [Option<f64>; 2] {
    mechanism.input_range().map_or([None; 2], |range| [range.min, range.max])
}

/// A pose that a linkage of one dyad and one crank is meant to take.
#[derive(Clone, Debug)]
pub struct PrecisionPoint {
    /// Such as "pose 2".
    pub name: String,
    /// The angle of the crank.
    pub input: f64,
    /// Where the middle pin of the dyad is then.
    pub pin: Vector,
}

/// Makes sure that the linkage gets to each point, at the very input that it has, without locking or
/// being taken apart.
pub fn visit(mechanism: &Mechanism, points: &[PrecisionPoint]) -> Result<(), Defect> {
    let (limits, degrees) = (limits(mechanism), Notation::degrees());
    let is_grashof = mechanism.four_bars().first().is_none_or(|it| it.grashof.is_grashof());
    let reach = |point: &PrecisionPoint| {
        let (name, input) = (&point.name, point.input);
        let apart =
            || format!("it must be taken apart and reassembled to reach {name} (a circuit defect)");
        if let [Some(low), Some(high)] = limits
            && !(low..=high).contains(&input)
        {
            let limit = degrees.brief(if input < low { low } else { high });
            let is_elsewhere = in_reach(mechanism, input).is_none();
            // A Grashof linkage with limits has a second range, which the point must lie in.
            return Err(if is_grashof && is_elsewhere {
                apart()
            } else {
                format!("it locks at theta = {limit}, before {name}")
            });
        }
        let state = mechanism.position(&[input]).map_err(|_| format!("it locks at {name}"))?;
        let Some(dyad) = mechanism.formulas().dyad_pins.first() else { return Ok(()) };
        let at = |point: PointId| state.points[point].position().coords;
        let side = |pin: Vector| match dyad.partner {
            DyadPartner::End(end) => (pin - at(dyad.end)).perp(&(pin - at(end))),
            DyadPartner::Slide(slide) => (pin - at(dyad.end)).dot(&state.slides[slide].axis()),
        };
        match limits {
            _ if side(point.pin) * side(at(dyad.pin)) >= 0.0 => Ok(()),
            [None, None] => Err(apart()),
            _ => Err(format!(
                "it reaches {name} only through a dead centre, or by being reassembled (a branch defect)"
            )),
        }
    };
    points.iter().try_for_each(reach)
}

/// The input between the limits at which the crank points the same way as at `angle`.
pub fn in_reach(mechanism: &Mechanism, angle: f64) -> Option<f64> {
    match limits(mechanism) {
        [Some(low), Some(high)] if !(low..=high).contains(&angle) => {
            Some(low + (angle - low).rem_euclid(TAU)).filter(|&input| input <= high)
        }
        _ => Some(angle),
    }
}

/// A finding on the transmission angle of the first dyad between two inputs, and how near that
/// angle comes to 0° or 180°.
pub fn transmission(mechanism: &Mechanism, [low, high]: [f64; 2]) -> Option<(String, f64)> {
    let (&pin, cycle) = (mechanism.formulas().dyad_pins.first()?, Cycle::between(low, high));
    let swept = Runner::new(mechanism).sweep(&cycle, |state| state.transmission_angle(pin));
    let extremes = swept.ok()?.extremes;
    let (least, most) = (extremes.min.value, extremes.max.value);
    let [from, to] = [least, most].map(|angle| Notation::degrees().brief(angle));
    Some((format!("transmission angle from {from} to {to}"), least.min(PI - most)))
}

/// How well the linkage runs between `inputs`, for the comment on it.
pub fn running(mechanism: &Mechanism, inputs: &[f64]) -> Vec<String> {
    let (degrees, range) = (Notation::degrees(), hull(inputs.iter().copied()));
    let angles = transmission(mechanism, range).map(|found| found.0);
    let crank = match limits(mechanism).map(|end| end.map(|it| degrees.brief(it))) {
        [Some(low), Some(high)] => {
            format!("the crank cannot turn fully: it locks at theta = {low} and {high}")
        }
        _ => "the crank turns fully".to_owned(),
    };
    angles.into_iter().chain([crank]).chain(change_point::passed(mechanism, range)).collect()
}
