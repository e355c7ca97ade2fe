//! The numbers of one pose, as HTML tables.

use kinemacro::analysis::Location;
use kinemacro_core::model::{CoordinateId, LinkId, Name, PointId, SlideId};
use kinemacro_engine::units::Unit;

use crate::diagrams::{Construction, Drafter, centre_symbol};
use crate::page::Escaped;
use crate::study::{Quantity, Sample, Study};
use crate::units::{brief, number};

/// A longer table would make a report of many poses too large. `solve` has no such limit.
const MOST_ROWS: usize = 60;
const MISSING: &str = "–";

/// The headings and the rows are markup. Without rows there is no table.
fn table(kind: &str, headings: &[String], mut rows: impl Iterator<Item = String>) -> String {
    let mut body: String = rows.by_ref().take(MOST_ROWS).collect();
    if body.is_empty() {
        return body;
    }
    if let more @ 1.. = rows.count() {
        body += &format!("<tr><th colspan=\"3\">and {more} more</th></tr>");
    }
    let headings = headings.join("</th><th>");
    format!("<table class=\"{kind}\"><tr><th>{kind}</th><th>{headings}</th></tr>{body}</table>")
}

fn row(name: &str, cells: impl IntoIterator<Item = String>) -> String {
    let (name, cells) = (Escaped(name), Vec::from_iter(cells).join("</td><td>"));
    format!("<tr data-name=\"{name}\"><th>{name}</th><td>{cells}</td></tr>")
}

fn heading(name: &str, unit: &Unit) -> String {
    format!("{name}<small>{}</small>", Escaped(&unit.symbol))
}

/// A value is NaN in a pose that is out of reach, and a rate at a dead centre too.
fn cell(unit: &Unit, value: f64) -> String {
    if value.is_nan() { MISSING.to_owned() } else { number(unit, value) }
}

/// A cell of a column whose rows differ in their units.
fn with_unit(unit: Unit, value: f64) -> String {
    format!("{} <i>{}</i>", cell(&unit, value), Escaped(&unit.symbol))
}

/// A table with one unit for each column.
fn columns<'a, const N: usize>(
    kind: &str,
    names: [&str; N],
    units: [Unit; N],
    rows: impl Iterator<Item = (&'a Name, [f64; N])>,
) -> String {
    let headings: Vec<_> = names.iter().zip(&units).map(|(it, unit)| heading(it, unit)).collect();
    let cells = |values: [f64; N]| units.iter().zip(values).map(|(unit, it)| cell(unit, it));
    table(kind, &headings, rows.map(|(name, values)| row(&name.text, cells(values))))
}

/// The inputs and outputs, points, links, slides, pins, springs and dampers, and the energy.
pub(super) fn values(study: &Study<'_>, sample: &Sample<'_>) -> String {
    let lock = sample.is_locked.then(|| "Friction locks the mechanism here.".to_owned());
    let notice =
        sample.notice().or(lock).map(|it| format!("<p class=\"trouble\">{}</p>", Escaped(&it)));
    let tables = [coordinates, points, links, slides, rubbing, elements, energy]
        .map(|table| table(study, sample));
    tables.into_iter().chain(notice).collect()
}

fn coordinates(study: &Study<'_>, sample: &Sample<'_>) -> String {
    let (definition, drivers) = (study.definition, &study.mechanism.formulas().drivers);
    let headings = ["value", "velocity", "acceleration", "effort"].map(String::from);
    let columns = 3 + usize::from(definition.has_forces());
    let rows = CoordinateId::all(definition.coordinates.len()).map(|id| {
        let (item, values) = (&definition.coordinates[id], Quantity::Coordinate(id).read(sample));
        let dimension = item.reading.dimension;
        let cells = (0..3).map(|order| with_unit(study.units.of(dimension, order), values[order]));
        let input = drivers.iter().position(|&driver| driver == id);
        let effort = input.map(|at| with_unit(study.units.effort(dimension), sample.effort(at)));
        row(&item.name.text, cells.chain([effort.unwrap_or_default()]).take(columns))
    });
    table("coordinate", &headings[..columns], rows)
}

fn points(Study { definition, units, .. }: &Study<'_>, sample: &Sample<'_>) -> String {
    let moving =
        PointId::all(definition.points.len()).filter(|&id| !definition.points[id].is_fixed());
    let rows = moving.map(|id| {
        let [[x, vx, ax], [y, vy, ay]] = [0, 1].map(|axis| Quantity::Point(id, axis).read(sample));
        (&definition.points[id].name, [x, y, vx, vy, vx.hypot(vy), ax, ay, ax.hypot(ay)])
    });
    let [vx, vy, ax, ay] = ["v<sub>x</sub>", "v<sub>y</sub>", "a<sub>x</sub>", "a<sub>y</sub>"];
    let units = [0, 0, 1, 1, 1, 2, 2, 2].map(|order| units.length(order));
    columns("point", ["x", "y", vx, vy, "|v|", ax, ay, "|a|"], units, rows)
}

fn links(study: &Study<'_>, sample: &Sample<'_>) -> String {
    let row = |id: LinkId| (&study.definition.links[id].name, Quantity::Angle(id).read(sample));
    let units = [0, 1, 2].map(|order| study.units.angle(order));
    columns("link", ["angle", "ω", "α"], units, study.definition.moving_links().map(row))
}

fn slides(Study { definition, units, .. }: &Study<'_>, sample: &Sample<'_>) -> String {
    let rows = SlideId::all(definition.slides.len()).map(|id| {
        let [travel, velocity, acceleration] = Quantity::Travel(id).read(sample);
        let coriolis =
            sample.motion.as_ref().map_or(f64::NAN, |it| it.slides[id].coriolis().norm());
        (&definition.slides[id].name, [travel, velocity, acceleration, coriolis])
    });
    let units = [0, 1, 2, 2].map(|order| units.length(order));
    columns("slide", ["travel", "velocity", "acceleration", "Coriolis"], units, rows)
}

fn rubbing(study: &Study<'_>, sample: &Sample<'_>) -> String {
    let found = sample.motion.iter().flat_map(|state| state.rubbing());
    let unit = study.units.length(1);
    let rows = found.map(|it| {
        row(it.pin, [Escaped(&it.links.join(", ")).to_string(), number(&unit, it.velocity)])
    });
    table("pin", &["links".to_owned(), heading("rubbing", &unit)], rows)
}

/// What each spring and damper exerts, and the power that it takes from the links.
fn elements(Study { definition, units, .. }: &Study<'_>, sample: &Sample<'_>) -> String {
    let rows = definition.elements.iter().enumerate().map(|(at, element)| {
        let work = sample.forces.as_ref().map(|forces| forces.elements[at]);
        let [effort, power] = work.map_or([f64::NAN; 2], |it| [it.effort, it.power]);
        let unit = units.effort(definition.coordinate(element.gauge).reading.dimension);
        row(&element.name.text, [with_unit(unit, effort), with_unit(units.power(), power)])
    });
    table("element", &["effort", "power taken"].map(String::from), rows)
}

fn energy(study: &Study<'_>, sample: &Sample<'_>) -> String {
    let unit = study.units.energy();
    let rows = sample.forces.iter().filter(|_| study.simulated.is_some()).map(|forces| {
        let (kinetic, potential) = (forces.kinetic_energy, forces.potential_energy);
        row("mechanism", [kinetic, potential, kinetic + potential].map(|it| cell(&unit, it)))
    });
    table("energy", &["kinetic", "potential", "total"].map(|it| heading(it, &unit)), rows)
}

/// Each instant centre: its class, where it is, and how it is found.
pub(super) fn centres(drafter: &Drafter<'_>, sample: &Sample<'_>) -> String {
    let Study { definition, units, pairs, .. } = drafter.study;
    let (length, angle) = (units.length(0), units.angle(0));
    let named = |one: LinkId, other| format!("I<sub>{}</sub>", centre_symbol([one, other]));
    let rows = pairs.iter().enumerate().map(|(at, &[one, other])| {
        let centre = sample.centres.get(at);
        let wide = |text: &str| format!("<td colspan=\"2\">{text}</td>");
        let place = match centre.map(|centre| centre.location) {
            Some(Location::Point(at)) => {
                format!("<td>{}</td><td>{}</td>", number(&length, at.x), number(&length, at.y))
            }
            Some(Location::Infinity(way)) => {
                let direction = way.y.atan2(way.x).rem_euclid(std::f64::consts::PI);
                wide(&format!("∞ at {}", brief(&angle, direction)))
            }
            Some(Location::Undetermined) => wide("anywhere"),
            None => wide(MISSING),
        };
        let found = match drafter.constructions[at] {
            Construction::Joint { kind, name } => format!("{kind} {}", Escaped(name)),
            Construction::Kennedy { step, thirds } => {
                let [first, second] = thirds.map(|third| named(one, third) + &named(other, third));
                format!("{step}. {first} × {second}")
            }
            Construction::Velocities => "velocities".to_owned(),
        };
        let [first, second] = [one, other].map(|link| Escaped(&definition.links[link].name.text));
        format!(
            "<tr data-name=\"{}\"><th>{}</th><td>{first}, {second}</td><td>{}</td>{place}\
             <td>{found}</td></tr>",
            centre_symbol([one, other]),
            named(one, other),
            centre.map_or(MISSING.to_owned(), |centre| centre.kind.to_string()),
        )
    });
    let [x, y] = ["x", "y"].map(|name| heading(name, &length));
    table("centre", &["links".into(), "class".into(), x, y, "found from".into()], rows)
}
