//! Which parameters vary, within what bounds, and from where.

use std::f64::consts::TAU;

use kinemacro_core::compile_unproved;
use kinemacro_core::model::{Dimension, Model};

use super::problem::Unknown;
use super::rewrite::Document;
use super::search::{Search, draw};
use crate::failure::Failure;
use crate::synth::given::within_reason;
use crate::synth::writing::EXACT;
use crate::synth::{IMPLAUSIBLE, Vector, wrapped};
use crate::values::{assignments, find};

/// How many nearby dimensions are tried if the definition's own cannot be assembled as hinted.
const ATTEMPTS: u32 = 100;
/// In radians or sizes of the mechanism, a miss that a rough hint may have.
const ROUGHNESS: f64 = 0.25;

/// The flags that say what may change.
#[derive(clap::Args, Debug)]
pub struct Freedom {
    /// Vary only these parameters (default: all)
    #[arg(long, value_name = "PARAM,…", value_delimiter = ',', conflicts_with = "fix")]
    vary: Vec<String>,
    /// Keep these parameters as they are
    #[arg(long, value_name = "PARAM,…", value_delimiter = ',')]
    fix: Vec<String>,
    /// Keep a parameter in a range, as in crank=20mm..50mm. Either end may be left out
    #[arg(long, value_name = "PARAM=LOW..HIGH", allow_hyphen_values = true)]
    bound: Vec<String>,
}

/// By parameter of the model, its bounds if it may vary.
pub struct Offered(Vec<Option<[f64; 2]>>);

impl Freedom {
    pub fn offered(&self, model: &Model) -> Result<Offered, Failure> {
        let names: Vec<_> = model.params.iter().map(|it| it.name.text.as_str()).collect();
        let open = [f64::NEG_INFINITY, f64::INFINITY];
        let mut bounds = vec![self.vary.is_empty().then_some(open); names.len()];
        for (listed, state) in [(&self.vary, Some(open)), (&self.fix, None)] {
            for name in listed {
                bounds[find("parameter", name, &names)?] = state;
            }
        }
        for given in assignments("--bound", &self.bound, "parameter", &names)? {
            let dimension = model.params[given.index].dimension;
            let plausible = plausible(model, given.index);
            let end = |text| within_reason(given.part(text), model, dimension, plausible);
            let ends = match given.value.split_once("..") {
                Some(("", high)) => [open[0], end(high)?],
                Some((low, "")) => [end(low)?, open[1]],
                ends => {
                    let range = given.range(model, dimension)?;
                    if let Some((low, high)) = ends {
                        end(low)?;
                        end(high.trim_start_matches('='))?;
                    }
                    range
                }
            };
            if ends[0] >= ends[1] {
                return Err(
                    given.refusal("the range is empty", "put the lower end first, or use `--fix`")
                );
            }
            if bounds[given.index].replace(ends).is_none() {
                return Err(given.refusal(
                    "this parameter does not vary",
                    "let it vary, or leave out its bound",
                ));
            }
        }
        Ok(Offered(bounds))
    }
}

/// The largest bound of a parameter that can be meant in SI. The definition may not assemble as it
/// is, so its size is taken from what it says.
fn plausible(model: &Model, param: usize) -> f64 {
    let size = |id| model.graph.expr(id).nominal().abs();
    let own = size(model.params[param].value);
    if model.params[param].dimension == Dimension::ANGLE {
        return TAU + own;
    }
    let places = model.links.iter().flat_map(|link| &link.places).flat_map(|it| it.at.map(size));
    let hints = model.assembly.points.iter().flat_map(|hint| hint.1.map(f64::abs));
    IMPLAUSIBLE * places.chain(hints).fold(own, f64::max)
}

impl Offered {
    pub fn indices(&self) -> Vec<usize> {
        (0..self.0.len()).filter(|&at| self.0[at].is_some()).collect()
    }

    /// A parameter that may vary, of a mechanism whose links are up to `size` long.
    pub fn unknown(&self, model: &Model, at: usize, size: f64) -> Unknown {
        let default = model.graph.expr(model.params[at].value).nominal();
        let unit = match model.params[at].dimension {
            Dimension::ANGLE => 1.0,
            Dimension::LENGTH => default.abs().max(0.25 * size),
            // Lengths without a unit cannot be told from plain numbers.
            _ if !model.has_length_units && default == 0.0 => 0.25 * size,
            _ if default == 0.0 => 1.0,
            _ => default.abs(),
        };
        Unknown { default, unit, bounds: self.0[at].unwrap_or([default; 2]) }
    }
}

/// How a definition is put together.
struct Fitness {
    /// The worst miss of a hint.
    miss: f64,
    has_change_points: bool,
}

impl Fitness {
    fn of(model: &Model) -> Option<Self> {
        let solution = compile_unproved(model).ok()?.forward;
        let (hints, pose) = (&model.assembly, &solution.assembled);
        let points = hints.points.iter().map(|&(point, hint)| {
            (Vector::from(hint) - Vector::from(pose.points[point])).norm() / solution.size
        });
        let angles =
            hints.angles.iter().map(|&(link, hint)| wrapped(hint - pose.angles[link], TAU).abs());
        Some(Self {
            miss: points.chain(angles).fold(0.0, f64::max),
            has_change_points: solution.range.is_some_and(|it| !it.change_points.is_empty()),
        })
    }
}

/// The definition with nearby defaults, if its formulas suit a search better. They do if the hinted
/// assembly does not close at the user's own, or if round numbers happen to give a change point.
pub fn stand_in(document: &Document<'_>, offered: &Offered, search: &Search) -> Option<Model> {
    let mut random = search.random(0);
    let mut nearby = |spread: f64| {
        let edits = offered.indices().into_iter().map(|at| {
            let unknown = offered.unknown(document.model, at, 0.0);
            let (bytes, notation) = document.default(at, unknown.unit);
            (bytes, notation.write(draw(&unknown, spread, &mut random), EXACT))
        });
        let model = Model::from_text(&document.edited(edits.collect())).ok()?;
        Some((Fitness::of(&model)?, model))
    };
    let (own, widest) = match Fitness::of(document.model) {
        Some(own) if own.miss > ROUGHNESS => (own.miss, 0.2),
        Some(own) if own.has_change_points => {
            return nearby(1e-3).filter(|it| !it.0.has_change_points).map(|it| it.1);
        }
        Some(_) => return None,
        None => (f64::INFINITY, 0.5),
    };
    let mut best = (0.5 * own, None);
    for attempt in 1..=ATTEMPTS {
        match nearby(widest * (f64::from(attempt) / f64::from(ATTEMPTS)).sqrt()) {
            Some((found, model)) if found.miss < best.0 => best = (found.miss, Some(model)),
            _ => {}
        }
        if best.1.is_some() && best.0 < ROUGHNESS {
            break;
        }
    }
    best.1
}
