//! Which parameters vary, within what bounds, and from where.

use std::cmp::Ordering;
use std::f64::consts::TAU;

use kinemacro_core::model::{Dimension, Model, Param};
use kinemacro_core::{Program, Settings};

use super::Fit;
use super::rewrite::Document;
use super::search::{draw, random};
use crate::synth::writing::EXACT;
use crate::synth::{Vector, wrapped};
use crate::{Error, Mechanism, Result, find};

/// How many nearby dimensions are tried if the definition's own cannot be assembled as hinted.
const ATTEMPTS: u32 = 100;
/// In radians or sizes of the mechanism, a miss that a rough hint may have.
const ROUGHNESS: f64 = 0.25;

/// A parameter that may vary. The optimiser sees `1 + (value − default) / unit`.
#[derive(Clone, Debug)]
pub struct Unknown {
    /// Its position in the definition.
    pub param: usize,
    pub name: String,
    pub default: f64,
    pub unit: f64,
    pub bounds: [f64; 2],
}

impl Unknown {
    pub fn scaled(&self, value: f64) -> f64 {
        1.0 + (value - self.default) / self.unit
    }

    pub fn value(&self, scaled: f64) -> f64 {
        self.clamp(self.default + (scaled - 1.0) * self.unit)
    }

    pub fn clamp(&self, value: f64) -> f64 {
        value.clamp(self.bounds[0], self.bounds[1])
    }
}

impl Fit {
    /// The parameters that may vary, of a mechanism whose links are up to `size` long.
    pub(super) fn unknowns(&self, model: &Model, size: f64) -> Result<Vec<Unknown>> {
        let index = |name| find("parameter", name, model.params.iter().map(|it| &it.name.text[..]));
        let open = [f64::NEG_INFINITY, f64::INFINITY];
        // By parameter, its bounds if it may vary.
        let mut bounds = vec![self.vary.is_empty().then_some(open); model.params.len()];
        for (listed, state) in [(&self.vary, Some(open)), (&self.fix, None)] {
            for name in listed {
                bounds[index(name)?] = state;
            }
        }
        for (entry, (name, ends)) in self.bounds.iter().enumerate() {
            let refuse = |cause, help| Err(Error::setting("bounds", Some(entry), cause, help));
            if ends[0].partial_cmp(&ends[1]) != Some(Ordering::Less) {
                return refuse("the range is empty", "put the lower end first, or use `<fix>`");
            }
            if bounds[index(name)?].replace(*ends).is_none() {
                let help = "let it vary, or leave out its bound";
                return refuse("this parameter does not vary", help);
            }
        }
        let unknown = |(at, param): (usize, &Param)| {
            let default = model.graph.expr(param.value).nominal();
            let unit = match param.dimension {
                Dimension::ANGLE => 1.0,
                Dimension::LENGTH => default.abs().max(0.25 * size),
                // Lengths without a unit cannot be told from plain numbers.
                _ if !model.has_length_units && default == 0.0 => 0.25 * size,
                _ if default == 0.0 => 1.0,
                _ => default.abs(),
            };
            let name = param.name.text.clone();
            Some(Unknown { param: at, name, default, unit, bounds: bounds[at]? })
        };
        Ok(model.params.iter().enumerate().filter_map(unknown).collect())
    }
}

/// The mechanism whose formulas are searched. It has nearby defaults in place of the user's own if
/// the hinted assembly does not close at those, or if round numbers happen to give a change point.
pub fn start(document: &Document, offered: &[Unknown], seed: u64) -> Result<Mechanism> {
    let (own, mut random) = (unproved(&document.text), random(seed, 0));
    let mut nearby = |spread: f64| {
        let edits = offered.iter().map(|unknown| {
            let (bytes, notation) = document.default(unknown);
            (bytes, notation.write(draw(unknown, spread, &mut random), EXACT))
        });
        unproved(&document.edited(edits.collect())).ok()
    };
    let (mut to_beat, widest) = match &own {
        Ok(own) if hint_miss(own) > ROUGHNESS => (0.5 * hint_miss(own), 0.2),
        Ok(it) if it.formulas().has_change_points() => {
            return nearby(1e-3).filter(|it| !it.formulas().has_change_points()).map_or(own, Ok);
        }
        Ok(_) => return own,
        Err(_) => (f64::INFINITY, 0.5),
    };
    let mut best = own;
    for attempt in 1..=ATTEMPTS {
        let found = nearby(widest * (f64::from(attempt) / f64::from(ATTEMPTS)).sqrt());
        if let Some(found) = found.filter(|it| hint_miss(it) < to_beat) {
            (to_beat, best) = (hint_miss(&found), Ok(found));
            if to_beat < ROUGHNESS {
                break;
            }
        }
    }
    best
}

/// A start may break the claims of its definition.
fn unproved(text: &str) -> Result<Mechanism> {
    let settings = Settings { skips_proofs: true, ..Settings::default() };
    Ok(Program::new(Model::from_text(text)?, settings)?.into())
}

/// How far the assembled pose is from the worst of its hints.
fn hint_miss(mechanism: &Mechanism) -> f64 {
    let (hints, pose) = (&mechanism.definition().assembly, &mechanism.formulas().assembled);
    let points = hints.points.iter().map(|&(point, hint)| {
        (Vector::from(hint) - Vector::from(pose.points[point])).norm() / mechanism.formulas().size
    });
    let angles = hints.angles.iter().map(|&(link, hint)| wrapped(hint - pose.angles[link], TAU));
    points.chain(angles.map(f64::abs)).fold(0.0, f64::max)
}
