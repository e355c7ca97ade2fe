//! How far each link, slide and output goes in a cycle.

use kinemacro::analysis::LimitPosition;
use kinemacro_core::model::CoordinateId;
use kinemacro_engine::analysis::{Excursion, Summary};
use kinemacro_engine::units::{Unit, Units};
use kinemacro_engine::{ErrorKind, Fault, Mechanism};

use super::cells::Cells;
use super::layout::{Cell, Table, cell};
use super::overview::driver_unit;

/// The most strokes that are listed for one quantity.
const MOST_STROKES: usize = 24;

pub fn swings(mechanism: &Mechanism, summary: &Summary) -> String {
    let (model, units, name) =
        (mechanism.definition(), Units::readable(mechanism), mechanism.drivers()[0]);
    let (input, at) = (driver_unit(mechanism, 0), format!("at {name}"));
    let at = |value| input.cell(&at, value);
    let angle = units.angle(0).with_scale(1e4);
    let length = units.length(0).with_scale(1e4 * mechanism.formulas().size);
    let output = |id: CoordinateId| {
        units
            .of(model.coordinates[id].reading.dimension, 0)
            .with_scale(1e4 * mechanism.formulas().units[id])
    };
    let links = summary.links.iter().map(|it| (format!("angle({})", it.0), angle.clone(), &it.1));
    let slides =
        summary.slides.iter().map(|it| (format!("travel({})", it.0), length.clone(), &it.1));
    let outputs = summary
        .outputs
        .iter()
        .zip(model.outputs())
        .map(|(it, id)| (it.0.clone(), output(id), &it.1));
    let quantities: Vec<_> = links.chain(slides).chain(outputs).collect();

    let swings = quantities
        .iter()
        .map(|(name, unit, excursion)| extremes(name.clone(), unit, excursion, at));
    let span = summary.cycle.end() - summary.cycle.start();
    let strokes = quantities.iter().flat_map(|(name, unit, excursion)| {
        let all = excursion.as_ref().map_or(&[][..], |it| &it.strokes);
        all.iter().take(MOST_STROKES).zip(1..).map(move |([from, to], number)| {
            vec![
                cell("quantity", name),
                cell("stroke", format!("{number} of {}", all.len())),
                unit.cell_with_unit("from", from.value),
                at(from.input),
                unit.cell_with_unit("to", to.value),
                at(to.input),
                unit.cell_with_unit("change", to.value - from.value),
                Unit::new("%", 100.0).cell("time", (to.input - from.input) / span),
            ]
        })
    });
    let transmissions = summary.transmissions.iter().map(|(pin, excursion)| {
        let mut cells = extremes(format!("transmission({pin})"), &angle, excursion, at);
        cells.drain(5..7);
        cells
    });
    let [from, to] = [summary.cycle.start(), summary.cycle.end()].map(|end| input.quantity(end));
    let is_whole = summary
        .range
        .cycle()
        .is_some_and(|it| (it.start(), it.end()) == (summary.cycle.start(), summary.cycle.end()));
    let over =
        if is_whole { String::new() } else { format!(", with `{name}` from {from} to {to}") };
    let tables = [
        Table::new(&format!("Swings and strokes{over}"), swings),
        Table::new("Strokes of what reverses more than twice", strokes),
        Table::new(&format!("Transmission angles{over}"), transmissions),
    ];
    tables.iter().map(Table::to_string).collect()
}

/// The name, each extreme with its input, the swing, the time ratio and a remark.
fn extremes(
    name: String,
    unit: &Unit,
    excursion: &Result<Excursion, Fault>,
    input: impl Fn(f64) -> Cell,
) -> Vec<Cell> {
    let found = excursion.as_ref().map(|excursion| excursion.extremes);
    let remark = match found {
        Err(fault) if fault.kind == ErrorKind::NoValue => {
            "not found: it jumps, or has no value or rate, in some pose".to_owned()
        }
        Err(fault) if fault.joint.is_empty() => "not found: it has no bound".to_owned(),
        Err(fault) => format!("not found: `{}` cannot be solved all the way", fault.joint),
        Ok(found) => match found.advance {
            Some(advance) => format!("advances {} a cycle", unit.quantity(advance)),
            None if found.swing() == 0.0 => {
                format!("stays at {}", unit.quantity(found.min.value))
            }
            None => String::new(),
        },
    };
    let found = found.ok().filter(|_| remark.is_empty());
    let parts =
        |limit: Option<LimitPosition<f64>>| limit.map_or([f64::NAN; 2], |it| [it.value, it.input]);
    let ([least, least_at], [most, most_at]) =
        (parts(found.map(|it| it.min)), parts(found.map(|it| it.max)));
    let ratio = found.and_then(|it| it.time_ratio).unwrap_or(f64::NAN);
    vec![
        cell("quantity", name),
        unit.cell_with_unit("least", least),
        input(least_at),
        unit.cell_with_unit("greatest", most),
        input(most_at),
        unit.cell_with_unit("swing or stroke", most - least),
        Unit::si("").cell("time ratio", ratio),
        cell("", remark),
    ]
}
