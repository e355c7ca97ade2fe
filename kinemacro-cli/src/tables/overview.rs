//! What `check` says of a mechanism as a whole.

use kinemacro::analysis::InputRange;
use kinemacro_core::model::Coordinate;
use kinemacro_core::syntax::diagnostic::listed;
use kinemacro_engine::Mechanism;
use kinemacro_engine::analysis::MOST_LINKS;
use kinemacro_engine::units::{Unit, Units};

use super::cells::Cells;
use super::layout::{Table, cell};
use super::swings::swings;

const SHOWN_CHANGE_POINTS: usize = 12;

/// What `kinemacro check` prints of a mechanism that has this `name`.
pub fn overview(name: &str, mechanism: &Mechanism) -> String {
    let model = mechanism.definition();
    let steps = mechanism.formulas().order.iter().zip(1..);
    let mut text = format!("{name}: no errors\n");
    text += &section("Mobility", mobility(mechanism));
    text += &parameters(mechanism).to_string();
    text += &section("Solving order", steps.map(|(step, number)| format!("{number}. {step}")));
    let is_small = model.links.len().max(mechanism.formulas().rows.len()) <= MOST_LINKS;
    if is_small {
        text += &section("Class", classes(mechanism));
    }
    text += &section("Range", range(mechanism));
    text += &section("Limits", stops(mechanism));
    text += &section("Modes", modes(mechanism));
    if !is_small {
        text += &format!(
            "\nClasses, swings and strokes are given for up to {MOST_LINKS} links and outputs.\n"
        );
    } else if let Some(summary) = mechanism.summary() {
        text += &swings(mechanism, &summary);
    }
    let proved = if mechanism.instance().has_defaults() {
        "Proved"
    } else {
        "Proved, but only for the default parameters"
    };
    text += &section(proved, mechanism.program().proofs.iter().map(|proof| proof.claim.clone()));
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

fn stops(mechanism: &Mechanism) -> Vec<String> {
    let (model, units) = (mechanism.definition(), Units::readable(mechanism));
    let line = |coordinate: &Coordinate| {
        let unit = units.of(coordinate.reading.dimension, 0);
        let [low, high] = coordinate.limit?.map(|bound| unit.quantity(mechanism.value(bound)));
        Some(format!("`{}` is kept from {low} to {high}.", coordinate.name))
    };
    model.coordinates.iter().filter_map(line).collect()
}

/// Each mode with its folds, and with those that each inverse has in it.
fn modes(mechanism: &Mechanism) -> Vec<String> {
    let (program, model, mut lines) = (mechanism.program(), mechanism.definition(), Vec::new());
    let mut solvers: Vec<_> = program.solvers.iter().map(|solver| &solver.motion).collect();
    let present = solvers.iter().position(|&it| std::ptr::eq(it, mechanism.formulas()));
    solvers.swap(0, present.unwrap_or(0));
    let assemblies = program.modes.iter().filter_map(|&at| model.assemblies().nth(at));
    for (at, assembly) in assemblies.enumerate().filter(|_| !model.modes.is_empty()) {
        let remark = if at == 0 { ", which this page is about" } else { "" };
        lines.push(format!("`{}`{remark}:", assembly.name));
        for solver in solvers.iter().filter(|solver| !solver.folds[at].is_empty()) {
            let drivers = listed(solver.drivers.iter().map(|&id| &model.coordinates[id].name));
            lines.push(format!("  Driven by {drivers}: {}.", solver.folds[at].join("; ")));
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

fn mobility(mechanism: &Mechanism) -> Vec<String> {
    let model = mechanism.definition();
    let (links, freedoms) = (model.links.len(), mechanism.drivers().len());
    let (count, [full, half]) = model.gruebler_count();
    let drivers = listed(mechanism.drivers());
    let particles: Vec<_> = model.particles().map(|link| &model.links[link].name).collect();
    let less =
        if particles.is_empty() { String::new() } else { format!(" − {}", particles.len()) };
    let mut lines = vec![
        format!("{} of freedom, driven by {drivers}.", counted(freedoms, "degree")),
        format!("{links} links, {} with one freedom and {half} with two.", counted(full, "joint")),
        format!("Gruebler's count is 3 × ({links} − 1) − 2 × {full} − {half}{less} = {count}."),
    ];
    if !particles.is_empty() {
        lines.push(format!("Nothing turns {}: a particle has two freedoms.", listed(particles)));
    }
    if let Ok(redundant @ 1..) = usize::try_from(freedoms as isize - count) {
        let redundant = counted(redundant, "redundant constraint");
        lines.push(format!("It is too low because of {redundant}."));
    }
    lines
}

fn parameters(mechanism: &Mechanism) -> Table {
    let (model, units) = (mechanism.definition(), Units::readable(mechanism));
    let rows = model.params.iter().zip(mechanism.params()).map(|(param, (_, value))| {
        let unit = units.of(param.dimension, 0);
        let default = Some(mechanism.program().graph.nominal(param.value))
            .filter(|&default| default != value);
        vec![
            cell("name", &param.name),
            unit.cell_with_unit("value", value),
            unit.cell_with_unit("default", default.unwrap_or(f64::NAN)),
        ]
    });
    Table::new("Parameters", rows)
}

fn classes(mechanism: &Mechanism) -> Vec<String> {
    let each = mechanism.four_bars().into_iter();
    each.map(|it| format!("{} form a {}.", listed(it.links), it.grashof)).collect()
}

/// How the values of the driver at `index` are shown.
pub(super) fn driver_unit(mechanism: &Mechanism, index: usize) -> Unit {
    let dimension = mechanism.driver(index).reading.dimension;
    // Where a quantity is extreme, or the mechanism locks, the input has about half its digits.
    let scale = 1e4 * mechanism.formulas().natural_step(index);
    Units::readable(mechanism).of(dimension, 0).with_scale(scale)
}

fn range(mechanism: &Mechanism) -> Vec<String> {
    let written = |index, value| driver_unit(mechanism, index).quantity(value);
    let names = mechanism.drivers();
    let assembled = names.iter().zip(mechanism.assembled()).enumerate();
    let mut lines: Vec<_> = assembled
        .map(|(index, (name, &value))| {
            format!("`{name}` is assembled at {}.", written(index, value))
        })
        .collect();
    let [name] = names[..] else { return lines };
    let Some(InputRange { min, max, period, .. }) = mechanism.input_range() else {
        lines.push("With these parameters it cannot be assembled there.".to_owned());
        return lines;
    };
    // The compiler's range names joints and change points, but holds only for the defaults.
    let compiled =
        mechanism.formulas().range.as_ref().filter(|_| mechanism.instance().has_defaults());
    let cause = |end: usize, value| match compiled.and_then(|it| it.limits[end].as_ref()) {
        Some((at, joint)) if *at == value => format!(" (the limit of `{joint}`)"),
        _ => String::new(),
    };
    let limit = |end, value| written(0, value) + &cause(end, value);
    let over = mechanism.driver(0).over.filter(|over| {
        min.is_none_or(|min| min <= over.low) && max.is_none_or(|max| over.high <= max)
    });
    lines.push(match (min, max, period) {
        _ if over.is_some() && min.or(max).is_some() => {
            let [low, high] = over.map_or([0.0; 2], |over| [over.low, over.high]);
            let spare = |end, limit: Option<f64>, from: f64, side| match limit {
                Some(limit) => {
                    format!("{} {side} it{}", written(0, (limit - from).abs()), cause(end, limit))
                }
                None => format!("any way {side} it"),
            };
            format!(
                "`{name}` works over {}..{}, and can go {} and {}.",
                written(0, low),
                written(0, high),
                spare(0, min, low, "below"),
                spare(1, max, high, "above")
            )
        }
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
    if let Some(compiled) = compiled.filter(|compiled| !compiled.change_points.is_empty()) {
        let points = compiled.change_points_from(-1e-7 * compiled.period.unwrap_or(0.0));
        // In a group that iterates, a change point is found to only some seven digits.
        let denoised =
            |at: f64| if at.abs() < 1e-6 * mechanism.formulas().natural_step(0) { 0.0 } else { at };
        let shown = points.iter().take(SHOWN_CHANGE_POINTS).map(|&at| written(0, denoised(at)));
        let more = (points.len() > SHOWN_CHANGE_POINTS).then(|| "…".to_owned());
        let points: Vec<_> = shown.chain(more).collect();
        let again =
            compiled.period.map(|period| format!(", and again every {}", written(0, period)));
        let (points, again) = (points.join(", "), again.unwrap_or_default());
        lines.push(format!("It passes change points at {points}{again}."));
    }
    lines
}
