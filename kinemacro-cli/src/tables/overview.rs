//! What `check` says of a mechanism as a whole.

use kinemacro::analysis::{InputRange, LimitPosition};
use kinemacro_core::diagnostic::listed;
use kinemacro_core::model::{Coordinate, CoordinateId, Dimension, Model, Rider};
use kinemacro_core::{Compiled, Fault, Solution};

use super::layout::{Cell, Table, cell};
use super::measure::Measure;
use crate::flags::driver_names;
use crate::limits;
use crate::machine::{Machine, Summary, Swept};
use crate::units::{Unit, Units};

const SHOWN_CHANGE_POINTS: usize = 12;

pub fn overview(name: &str, compiled: &Compiled<'_>, machine: &mut Machine<'_>) -> String {
    let (model, solution) = (machine.model(), machine.solution());
    let steps = solution.order.iter().zip(1..);
    let mut text = format!("{name}: no errors\n");
    text += &section("Mobility", mobility(solution));
    text += &parameters(machine).to_string();
    text += &section("Solving order", steps.map(|(step, number)| format!("{number}. {step}")));
    let is_small = model.links.len().max(solution.rows.len()) <= limits::ANALYSED_LINKS;
    if is_small {
        text += &section("Class", classes(machine));
    }
    text += &section("Range", range(machine));
    text += &section("Limits", stops(machine));
    text += &section("Modes", modes(compiled));
    if !is_small {
        let limit = limits::ANALYSED_LINKS;
        text += &format!(
            "\nClasses, swings and strokes are given for up to {limit} links and outputs.\n"
        );
    } else if let Some(summary) = machine.summary() {
        text += &cycle(solution, &summary);
    }
    let proved =
        if is_default(machine) { "Proved" } else { "Proved, but only for the default parameters" };
    text += &section(proved, compiled.proofs.iter().map(|proof| proof.claim.clone()));
    let inverses = model.inverses.iter().map(|inverse| {
        let drivers = inverse.drivers.iter().map(|&id| &model.coordinates[id].name);
        let role = if inverse.as_drivers {
            "They are what really drives it"
        } else {
            "It answers only with inputs that give the pose back"
        };
        format!("`{}` is driven by {}. {role}.", inverse.name, listed(drivers))
    });
    text + &section("Inverses", inverses)
}

fn stops(machine: &Machine<'_>) -> Vec<String> {
    let (model, units) = (machine.model(), Units::readable(machine.solution()));
    let line = |coordinate: &Coordinate| {
        let unit = units.of(coordinate.reading.dimension, 0);
        let [low, high] = coordinate.limit?.map(|bound| unit.quantity(machine.value(bound), 0.0));
        Some(format!("`{}` is kept from {low} to {high}.", coordinate.name))
    };
    model.coordinates.iter().filter_map(line).collect()
}

/// Each mode with its folds, and with those that each inverse has in it.
fn modes(compiled: &Compiled<'_>) -> Vec<String> {
    let mut lines = Vec::new();
    for (at, assembly) in
        compiled.assemblies.iter().enumerate().filter(|_| compiled.assemblies.len() > 1)
    {
        lines.push(format!(
            "`{}`{}",
            assembly.name,
            if at == 0 { ", which this page is about:" } else { ":" }
        ));
        for solution in [&compiled.forward].into_iter().chain(&compiled.inverses) {
            if !solution.folds[at].is_empty() {
                lines.push(format!(
                    "  Driven by {}: {}.",
                    listed(driver_names(solution)),
                    solution.folds[at].join("; ")
                ));
            }
        }
    }
    lines
}

fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    let lines: String = lines.into_iter().map(|line| format!("  {line}\n")).collect();
    if lines.is_empty() { lines } else { format!("\n{title}\n{lines}") }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn mobility(solution: &Solution<'_>) -> Vec<String> {
    let model = solution.model;
    let is_slot = |slide: &&kinemacro_core::model::Slide| matches!(slide.rider, Rider::Point(_));
    let slots = model.slides.iter().filter(is_slot).count();
    let pins: usize = model.points.iter().map(|point| point.links.len() - 1).sum();
    let (links, freedoms) = (model.links.len(), solution.drivers.len());
    let (full, half) = (pins + model.slides.len() - slots, slots + model.gears.len());
    let count = 3 * (links as isize - 1) - (2 * full + half) as isize;
    let mut lines = vec![
        format!(
            "{} of freedom, driven by {}.",
            counted(freedoms, "degree"),
            listed(driver_names(solution))
        ),
        format!("{links} links, {} with one freedom and {half} with two.", counted(full, "joint")),
        format!("Gruebler's count is 3 × ({links} − 1) − 2 × {full} − {half} = {count}."),
    ];
    if let Ok(redundant @ 1..) = usize::try_from(freedoms as isize - count) {
        lines.push(format!(
            "It is too low because of {}.",
            counted(redundant, "redundant constraint")
        ));
    }
    lines
}

fn default_of(model: &Model, index: usize) -> f64 {
    model.graph.expr(model.params[index].value).nominal()
}

fn is_default(machine: &Machine<'_>) -> bool {
    let mut params = machine.params().iter().enumerate();
    params.all(|(index, &value)| value == default_of(machine.model(), index))
}

fn parameters(machine: &Machine<'_>) -> Table {
    let (model, units) = (machine.model(), Units::readable(machine.solution()));
    let rows =
        model.params.iter().zip(machine.params()).enumerate().map(|(index, (param, &value))| {
            let measure = Measure::new(units.of(param.dimension, 0), []);
            let default = Some(default_of(model, index)).filter(|&default| default != value);
            vec![
                cell("name", &param.name),
                measure.cell_with_unit("value", value),
                measure.cell_with_unit("default", default.unwrap_or(f64::NAN)),
            ]
        });
    Table::new("Parameters", rows)
}

fn classes(machine: &Machine<'_>) -> Vec<String> {
    let each = machine.four_bars().into_iter().map(|four_bar| {
        let links = four_bar.links.map(|link| &machine.model().links[link].name);
        format!("{} form a {}.", listed(links), four_bar.grashof)
    });
    each.collect()
}

/// How the values of the driver at `index` are shown.
fn driver_measure(solution: &Solution<'_>, index: usize) -> Measure {
    let dimension = solution.model.coordinates[solution.drivers[index]].reading.dimension;
    // Where a quantity is extreme, or the mechanism locks, the input has about half its digits.
    Measure::new(Units::readable(solution).of(dimension, 0), [1e4 * solution.natural_step(index)])
}

fn range(machine: &mut Machine<'_>) -> Vec<String> {
    let solution = machine.solution();
    let written = |index, value| {
        let Measure { unit, scale } = driver_measure(solution, index);
        unit.quantity(value, scale)
    };
    let names = driver_names(solution);
    let assembled = names.iter().zip(&solution.assembled.inputs).enumerate();
    let mut lines: Vec<_> = assembled
        .map(|(index, (name, &value))| {
            format!("`{name}` is assembled at {}.", written(index, value))
        })
        .collect();
    let [name] = names[..] else { return lines };
    let Some(InputRange { min, max, period, .. }) = machine.input_range() else {
        lines.push("With these parameters it cannot be assembled there.".to_owned());
        return lines;
    };
    // The compiler's survey names joints and change points, but knows only the defaults.
    let survey = solution.range.as_ref().filter(|_| is_default(machine));
    let limit = |end: usize, value| match survey.and_then(|it| it.limits[end].as_ref()) {
        Some((at, joint)) if *at == value => {
            format!("{} (the limit of `{joint}`)", written(0, value))
        }
        _ => written(0, value),
    };
    lines.push(match (min, max, period) {
        (Some(min), Some(max), _) => {
            format!("`{name}` runs from {} to {}.", limit(0, min), limit(1, max))
        }
        (Some(min), None, _) => format!("`{name}` runs from {} upwards.", limit(0, min)),
        (None, Some(max), _) => format!("`{name}` runs from {} downwards.", limit(1, max)),
        (None, None, Some(period)) => {
            format!("`{name}` turns fully, and the motion repeats every {}.", written(0, period))
        }
        (None, None, None) => format!("No limit or period of `{name}` was found."),
    });
    if let Some(survey) = survey.filter(|survey| !survey.change_points.is_empty()) {
        let points = survey.change_points_from(-1e-7 * survey.period.unwrap_or(0.0));
        // In a group that iterates, a change point is found to only some seven digits.
        let denoised = |at: f64| if at.abs() < 1e-6 * solution.natural_step(0) { 0.0 } else { at };
        let shown = points.iter().take(SHOWN_CHANGE_POINTS).map(|&at| written(0, denoised(at)));
        let more = (points.len() > SHOWN_CHANGE_POINTS).then(|| "…".to_owned());
        let points: Vec<_> = shown.chain(more).collect();
        let again = survey.period.map(|period| format!(", and again every {}", written(0, period)));
        lines.push(format!(
            "It passes change points at {}{}.",
            points.join(", "),
            again.unwrap_or_default()
        ));
    }
    lines
}

fn cycle(solution: &Solution<'_>, summary: &Summary) -> String {
    let (model, units) = (solution.model, Units::readable(solution));
    let (input, at) = (driver_measure(solution, 0), format!("at {}", driver_names(solution)[0]));
    let angle = Measure::new(units.angle(0), [1e4]);
    let length = Measure::new(units.length(0), [1e4 * solution.size]);
    let extremes = |name: String, measure: &Measure, swept: &Result<Swept, Fault>| {
        extremes(name, measure, swept, |value| input.cell(&at, value))
    };
    let output = |id: CoordinateId| {
        let reading = model.coordinates[id].reading;
        let natural = if reading.dimension == Dimension::LENGTH { &length } else { &angle };
        let scale = natural.scale * model.graph.expr(reading.scale).nominal();
        Measure::new(units.of(reading.dimension, 0), [scale])
    };
    let links = (summary.links.iter())
        .map(|(id, swept)| extremes(format!("angle({})", model.links[*id].name), &angle, swept));
    let slides = (summary.slides.iter())
        .map(|(id, swept)| extremes(format!("travel({})", model.slides[*id].name), &length, swept));
    let outputs = (summary.outputs.iter())
        .map(|(id, swept)| extremes(model.coordinates[*id].name.to_string(), &output(*id), swept));
    let transmissions = summary.transmissions.iter().map(|(pin, swept)| {
        let mut cells =
            extremes(format!("transmission({})", model.points[pin.pin].name), &angle, swept);
        cells.drain(5..7);
        cells
    });
    let swings = Table::new("Swings and strokes", links.chain(slides).chain(outputs));
    format!("{swings}{}", Table::new("Transmission angles", transmissions))
}

/// The name, each extreme with its input, the swing, the time ratio and a remark.
fn extremes(
    name: String,
    measure: &Measure,
    swept: &Result<Swept, Fault>,
    input: impl Fn(f64) -> Cell,
) -> Vec<Cell> {
    let found = swept.as_ref().map(|swept| swept.extremes);
    let remark = match found {
        Err(fault) => format!("not found: `{}` cannot be solved all the way", fault.joint),
        Ok(found) => match found.advance {
            Some(advance) => format!("advances {} a cycle", measure.unit.quantity(advance, 0.0)),
            None if found.swing() == 0.0 => {
                format!("stays at {}", measure.unit.quantity(found.min.value, measure.scale))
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
        measure.cell_with_unit("least", least),
        input(least_at),
        measure.cell_with_unit("greatest", most),
        input(most_at),
        measure.cell_with_unit("swing or stroke", most - least),
        Measure::new(Unit::si(""), []).cell("time ratio", ratio),
        cell("", remark),
    ]
}
