//! A study as tables, JSON or CSV. A key or a heading, once released, keeps its name and meaning.

use kinemacro_core::model::Dimension;
use kinemacro_engine::Mechanism;
use kinemacro_engine::tolerance::{Cause, Output, Sample, Spread, Study, widest};
use kinemacro_engine::units::{Unit, Units};
use serde_json::{Value, json};

use crate::csv::whole_degrees;
use crate::json::tidied;
use crate::tables::layout::{Table, cell, row};

/// The key of a band, its title, and how it is read.
type Band = (&'static str, &'static str, fn(&Spread) -> f64);

const BANDS: [Band; 2] =
    [("worst_case", "worst case ±", |it| it.worst_case), ("rss", "RSS ±", |it| it.rss)];

/// A study with the samples of its cycle.
pub struct Report<'a> {
    pub mechanism: &'a Mechanism,
    pub study: &'a Study,
    pub cycle: &'a [Sample],
}

impl Report<'_> {
    /// For people: the sensitivities in one pose, and the widest bands of the cycle.
    pub fn tables(&self, q: &[f64], spreads: &[Spread]) -> String {
        let Self { mechanism, study, cycle } = *self;
        let unit = |dimension| Units::readable(mechanism).of(dimension, 0);
        let scale = |dimension: Dimension| mechanism.formulas().size.powi(dimension.length.into());
        let band = |of: &Output, width| {
            unit(of.dimension).with_scale(1e-3 * scale(of.dimension)).quantity(width)
        };
        let mut text = format!("at {}\n", mechanism.describe(q));

        let each = study.outputs().iter().zip(spreads);
        let terms = each.clone().flat_map(|(output, spread)| {
            self.shown().map(move |(at, cause)| {
                let (slope, of, by) = (spread.sensitivities[at], output.dimension, cause.dimension);
                let per = ratio(unit(of), unit(by)).with_scale(scale(of) / scale(by));
                let sensitivity = match slope.is_finite() {
                    true => per.quantity(slope),
                    false => "no bound".to_owned(),
                };
                let given =
                    |text: &dyn Fn(f64) -> String| cause.tolerance.map_or(String::new(), text);
                vec![
                    cell("output", &output.name),
                    cell("by", &cause.name),
                    cell("sensitivity", sensitivity),
                    cell("tolerance ±", given(&|it| unit(by).quantity(it))),
                    cell("effect ±", given(&|it| band(output, (it * slope).abs()))),
                ]
            })
        });
        text += &Table::new("Sensitivities", terms).to_string();
        if study.causes().iter().all(|cause| cause.tolerance.is_none()) {
            return text;
        }
        let here = each.map(|(output, spread)| {
            let value =
                unit(output.dimension).with_scale(scale(output.dimension)).quantity(spread.value);
            let bands = BANDS.map(|(_, title, read)| cell(title, band(output, read(spread))));
            row([vec![cell("output", &output.name), cell("value", value)], bands.into()])
        });
        text += &Table::new("Bands in this pose", here).to_string();
        let widest = study.outputs().iter().enumerate().filter_map(|(index, output)| {
            let mut cells = vec![cell("output", &output.name)];
            for (_, title, read) in BANDS {
                let (q, spread) = widest(cycle, index, read)?;
                cells.push(cell(title, band(output, read(spread))));
                cells.push(cell("at", mechanism.describe(q)));
            }
            Some(cells)
        });
        text + &Table::new(&format!("Widest bands in {} poses", cycle.len()), widest).to_string()
    }

    /// In SI, at full precision.
    pub fn json(&self, q: &[f64], spreads: &[Spread]) -> Value {
        let Self { mechanism, study, cycle } = *self;
        let inputs = |q: &[f64]| Value::from_iter(mechanism.drivers().into_iter().zip(q.to_vec()));
        let (outputs, causes) = (study.outputs().iter().map(|it| &it.name), study.causes().iter());
        let here = spreads.iter().map(|it| {
            let slopes = causes.clone().map(|cause| &cause.name).zip(it.sensitivities.clone());
            let slopes = Value::from_iter(slopes);
            json!({ "value": it.value, "sensitivities": slopes, "worst_case": it.worst_case, "rss": it.rss })
        });
        let widest = (0..spreads.len()).map(|index| {
            Value::from_iter(BANDS.into_iter().filter_map(|(key, _, read)| {
                let (q, spread) = widest(cycle, index, read)?;
                Some((key, json!({ "band": read(spread), "at": inputs(q) })))
            }))
        });
        let skipped = cycle.iter().filter_map(|it| {
            Some(json!({ "at": inputs(&it.q), "status": it.spreads.as_ref().err()?.status() }))
        });
        let tolerances = causes.clone().filter_map(|it| Some((&it.name, it.tolerance?)));
        tidied(json!({
            "tolerances": Value::from_iter(tolerances),
            "at": inputs(q),
            "outputs": Value::from_iter(outputs.clone().zip(here)),
            "cycle": (!cycle.is_empty()).then(|| json!({
                "poses": cycle.len() as f64,
                "outputs": Value::from_iter(outputs.zip(widest)),
                "skipped": Value::from_iter(skipped),
            })),
        }))
    }

    /// A row for each of `samples`. Names are identifiers, so no cell needs quotes.
    pub fn csv(&self, samples: &[Sample], degrees: bool) -> String {
        let unit = |dimension| Units::si(self.mechanism).with_degrees(degrees).of(dimension, 0);
        let inputs = &self.study.causes()[self.mechanism.params().count()..];
        let mut columns: Vec<_> =
            inputs.iter().map(|it| (it.name.clone(), unit(it.dimension))).collect();
        for Output { name, dimension, .. } in self.study.outputs() {
            columns.push((name.clone(), unit(*dimension)));
            columns.extend(BANDS.map(|(key, ..)| (format!("{name}.{key}"), unit(*dimension))));
            columns.extend(self.shown().map(|(_, by)| {
                (format!("{name}.by.{}", by.name), ratio(unit(*dimension), unit(by.dimension)))
            }));
        }
        let line = |mut cells: Vec<String>, status: &str| {
            cells.resize(columns.len(), String::new());
            cells.insert(inputs.len(), status.to_owned());
            cells.join(",") + "\n"
        };
        let mut text = line(columns.iter().map(|it| it.1.heading(&it.0)).collect(), "status");
        for sample in samples {
            let mut values = sample.q.clone();
            for spread in sample.spreads.iter().flatten() {
                values.extend([spread.value, spread.worst_case, spread.rss]);
                values.extend(self.shown().map(|(at, _)| spread.sensitivities[at]));
            }
            let cells = values.iter().zip(&columns).enumerate().map(|(at, (value, (_, unit)))| {
                match (whole_degrees(*value, unit), value * unit.factor + 0.0) {
                    (Some(degrees), _) if at < inputs.len() => degrees.to_string(),
                    (_, value) if value.is_finite() => format!("{value:?}"),
                    _ => String::new(),
                }
            });
            let status = sample.spreads.as_ref().map_or_else(|fault| fault.status(), |_| "ok");
            text += &line(cells.collect(), status);
        }
        text
    }

    /// The causes that are shown: every parameter, and the inputs that have a tolerance.
    fn shown(&self) -> impl Iterator<Item = (usize, &Cause)> {
        let (causes, params) = (self.study.causes().iter(), self.mechanism.params().count());
        causes.enumerate().filter(move |(at, cause)| *at < params || cause.tolerance.is_some())
    }
}

/// Such as "deg/mm".
fn ratio(above: Unit, below: Unit) -> Unit {
    let symbol = match (above.symbol.as_str(), below.symbol.as_str()) {
        (above, "") => above.to_owned(),
        ("", below) => format!("1/{below}"),
        (above, below) => format!("{above}/{below}"),
    };
    Unit::new(&symbol, above.factor / below.factor)
}
