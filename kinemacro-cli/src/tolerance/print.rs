//! A study as tables, JSON or CSV. A key or a heading, once released, keeps its name and meaning.

use kinemacro_core::model::Dimension;

use super::{Cause, Quantity, Sample, Spread, Study, widest};
use crate::flags::{Drive, driver_names};
use crate::json::Json::{self, List, Number, Object, Text};
use crate::sweep::status;
use crate::tables::layout::{Table, cell, row};
use crate::units::{Unit, Units};

/// The key of a band, its title, and how it is read.
type Band = (&'static str, &'static str, fn(&Spread) -> f64);

const BANDS: [Band; 2] =
    [("worst_case", "worst case", |it| it.worst_case), ("rss", "RSS", |it| it.rss)];

/// The inputs in words, as "theta = 30 deg".
pub fn pose(study: &Study<'_>, at: &[f64]) -> String {
    let drive = Drive { at: at.to_vec(), speed: Vec::new(), accel: Vec::new(), loads: Vec::new() };
    drive.pose(study.solution())
}

/// For people: the sensitivities in one pose, and the widest bands of the cycle.
pub fn tables(study: &Study<'_>, (at, spreads): (&[f64], &[Spread]), cycle: &[Sample]) -> String {
    let (units, size) = (Units::readable(study.solution()), study.solution().size);
    let unit = |quantity: &Quantity| units.of(quantity.dimension, 0);
    let scale = |quantity: &Quantity| size.powi(quantity.dimension.length.into());
    let band = |output: &Quantity, width: f64| unit(output).quantity(width, 1e-3 * scale(output));
    let has_tolerances = study.causes.iter().any(|cause| cause.tolerance.is_some());
    let mut text = format!("at {}\n", pose(study, at));

    let each = study.outputs.iter().zip(spreads);
    let terms = each.clone().flat_map(|(output, spread)| {
        study.shown().map(move |(at, Cause { quantity, tolerance })| {
            let (slope, per) = (spread.sensitivities[at], ratio(unit(output), unit(quantity)));
            let sensitivity = match slope.is_finite() {
                true => per.quantity(slope, scale(output) / scale(quantity)),
                false => "no bound".to_owned(),
            };
            let given = |text: &dyn Fn(f64) -> String| tolerance.map_or(String::new(), text);
            vec![
                cell("output", &output.name),
                cell("by", &quantity.name),
                cell("sensitivity", sensitivity),
                cell("tolerance ±", given(&|it| unit(quantity).quantity(it, 0.0))),
                cell("effect ±", given(&|it| band(output, (it * slope).abs()))),
            ]
        })
    });
    text += &Table::new("Sensitivities", terms).to_string();
    if !has_tolerances {
        return text;
    }
    let here = each.map(|(output, spread)| {
        let value = unit(output).quantity(spread.value, scale(output));
        let bands =
            BANDS.map(|(_, title, read)| cell(format!("{title} ±"), band(output, read(spread))));
        row([vec![cell("output", &output.name), cell("value", value)], bands.into()])
    });
    text += &Table::new("Bands in this pose", here).to_string();
    let widest = study.outputs.iter().enumerate().filter_map(|(index, output)| {
        let mut cells = vec![cell("output", &output.name)];
        for (_, title, read) in BANDS {
            let (at, spread) = widest(cycle, index, read)?;
            cells.extend([
                cell(format!("{title} ±"), band(output, read(spread))),
                cell("at", pose(study, at)),
            ]);
        }
        Some(cells)
    });
    text + &Table::new(&format!("Widest bands in {} poses", cycle.len()), widest).to_string()
}

/// Such as "deg/mm".
fn ratio(above: Unit, below: Unit) -> Unit {
    let symbol = match (above.symbol.as_str(), below.symbol.as_str()) {
        (above, "") => above.to_owned(),
        ("", below) => format!("1/{below}"),
        (above, below) => format!("{above}/{below}"),
    };
    Unit { symbol, factor: above.factor / below.factor }
}

/// In SI, at full precision.
pub fn json<'s>(
    study: &'s Study<'_>,
    (at, spreads): (&[f64], &[Spread]),
    cycle: &[Sample],
) -> Json<'s> {
    let inputs = |at: &[f64]| {
        Object(
            driver_names(study.solution())
                .into_iter()
                .zip(at.iter().copied().map(Number))
                .collect(),
        )
    };
    let outputs = study.outputs.iter().enumerate();
    let here = outputs.clone().map(|(index, output)| {
        let spread = &spreads[index];
        let causes = study.causes.iter().zip(&spread.sensitivities);
        let slopes = causes.map(|(cause, &slope)| (cause.quantity.name.as_str(), Number(slope)));
        let mut fields =
            vec![("value", Number(spread.value)), ("sensitivities", Object(slopes.collect()))];
        fields.extend(BANDS.map(|(key, _, read)| (key, Number(read(spread)))));
        (output.name.as_str(), Object(fields))
    });
    let widest = outputs.map(|(index, output)| {
        let bands = BANDS.into_iter().filter_map(|(key, _, read)| {
            let (at, spread) = widest(cycle, index, read)?;
            Some((key, Object(vec![("band", Number(read(spread))), ("at", inputs(at))])))
        });
        (output.name.as_str(), Object(bands.collect()))
    });
    let skipped = cycle.iter().filter_map(|sample| {
        let fault = sample.spreads.as_ref().err()?;
        Some(Object(vec![("at", inputs(&sample.at)), ("status", Text(status(fault.kind)))]))
    });
    let tolerances = study
        .causes
        .iter()
        .filter_map(|it| Some((it.quantity.name.as_str(), Number(it.tolerance?))));
    let whole = vec![
        ("poses", Number(cycle.len() as f64)),
        ("outputs", Object(widest.collect())),
        ("skipped", List(skipped.collect())),
    ];
    Object(vec![
        ("tolerances", Object(tolerances.collect())),
        ("at", inputs(at)),
        ("outputs", Object(here.collect())),
        ("cycle", if cycle.is_empty() { Number(f64::NAN) } else { Object(whole) }),
    ])
}

/// A row for each pose. Names are identifiers, so no cell needs quotes.
pub fn csv(study: &Study<'_>, cycle: &[Sample], degrees: bool) -> String {
    let units = Units::si(study.solution()).with_degrees(degrees);
    let unit = |dimension: Dimension| units.of(dimension, 0);
    let inputs = &study.causes[study.solution().model.params.len()..];
    let mut columns: Vec<(String, Unit)> =
        inputs.iter().map(|it| (it.quantity.name.clone(), unit(it.quantity.dimension))).collect();
    for Quantity { name, dimension } in &study.outputs {
        columns.push((name.clone(), unit(*dimension)));
        columns.extend(BANDS.map(|(key, ..)| (format!("{name}.{key}"), unit(*dimension))));
        columns.extend(study.shown().map(|(_, Cause { quantity, .. })| {
            (
                format!("{name}.by.{}", quantity.name),
                ratio(unit(*dimension), unit(quantity.dimension)),
            )
        }));
    }
    let line = |mut cells: Vec<String>, status: &str| {
        cells.resize(columns.len(), String::new());
        cells.insert(inputs.len(), status.to_owned());
        cells.join(",") + "\n"
    };
    let mut text = line(columns.iter().map(|(name, unit)| unit.heading(name)).collect(), "status");
    for sample in cycle {
        let mut values = sample.at.clone();
        for spread in sample.spreads.iter().flatten() {
            values.extend([spread.value, spread.worst_case, spread.rss]);
            values.extend(study.shown().map(|(at, _)| spread.sensitivities[at]));
        }
        let cells = values.iter().zip(&columns).enumerate().map(|(at, (value, (_, unit)))| {
            match value * unit.factor + 0.0 {
                // Whole degrees should look whole, although they have been radians.
                value if at < inputs.len() && unit.factor != 1.0 => {
                    ((value * 1e10).round() / 1e10).to_string()
                }
                value if value.is_finite() => format!("{value:?}"),
                _ => String::new(),
            }
        });
        text += &line(
            cells.collect(),
            sample.spreads.as_ref().map_or_else(|fault| status(fault.kind), |_| "ok"),
        );
    }
    text
}
