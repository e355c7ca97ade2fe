//! The numbers of one pose, as HTML tables.

use kinemacro::analysis::Location;
use kinemacro::order::Acceleration;
use kinemacro_core::model::{CoordinateId, LinkId, PointId, SlideId};

use crate::drawing::{Artist, Escaped, Origin, Pose, Sample, Study, Unit, centre_symbol};
use crate::machine::State;

/// A longer table would make a report of many poses too large. `solve` has no such limit.
const MOST_ROWS: usize = 60;
const MISSING: &str = "–";

/// A row's name, and its cells as markup.
type Row<'a> = (&'a str, Vec<String>);

fn table<'a>(kind: &str, headings: &[String], rows: impl Iterator<Item = Row<'a>>) -> String {
    let (mut rows, mut body) = (rows.fuse(), String::new());
    for (name, cells) in rows.by_ref().take(MOST_ROWS) {
        let name = Escaped(name);
        body += &format!("<tr data-name=\"{name}\"><th>{name}</th><td>");
        body += &(cells.join("</td><td>") + "</td></tr>");
    }
    if body.is_empty() {
        return body;
    }
    if let more @ 1.. = rows.count() {
        body += &format!("<tr><th colspan=\"3\">and {more} more</th></tr>");
    }
    let headings = headings.join("</th><th>");
    format!("<table class=\"{kind}\"><tr><th>{kind}</th><th>{headings}</th></tr>{body}</table>")
}

fn heading(name: &str, unit: &Unit) -> String {
    format!("{name}<small>{}</small>", Escaped(&unit.symbol))
}

fn cell(unit: &Unit, value: Option<f64>) -> String {
    value.map_or_else(|| MISSING.to_owned(), |value| unit.figures(value))
}

/// A pose, which may be out of reach or have no rates.
struct Numbers<'a, 'm> {
    study: &'a Study<'m>,
    pose: Option<&'a Pose>,
    motion: Option<&'a State<Acceleration>>,
}

impl Numbers<'_, '_> {
    fn coordinates(&self, efforts: &[f64]) -> String {
        let (study, model) = (self.study, self.study.model());
        let drivers = &study.machine.solution().drivers;
        let headings = ["value", "velocity", "acceleration", "effort"].map(String::from);
        let columns = 3 + usize::from(model.has_forces());
        let with_unit = |unit: Unit, value: Option<f64>| {
            format!("{} <i>{}</i>", cell(&unit, value), Escaped(&unit.symbol))
        };
        let rows = CoordinateId::all(model.coordinates.len()).map(|id| {
            let dimension = model.coordinates[id].reading.dimension;
            let rates = self.motion.map(|state| state.coordinates[id]);
            let values = [
                self.pose.map(|pose| pose.coordinates[id]),
                rates.map(|it| it.velocity()),
                rates.map(|it| it.acceleration()),
            ];
            let mut cells: Vec<_> = (0..3)
                .map(|order| with_unit(study.units.of(dimension, order), values[order]))
                .collect();
            let input = drivers.iter().position(|&driver| driver == id);
            let effort = |at| with_unit(study.units.effort(dimension), efforts.get(at).copied());
            cells.push(input.map(effort).unwrap_or_default());
            cells.truncate(columns);
            (model.coordinates[id].name.text.as_str(), cells)
        });
        table("coordinate", &headings[..columns], rows)
    }

    fn points(&self) -> String {
        let (model, units) = (self.study.model(), self.study.units);
        let units = [0, 0, 1, 1, 1, 2, 2, 2].map(|order| units.length(order));
        let names = [
            "x",
            "y",
            "v<sub>x</sub>",
            "v<sub>y</sub>",
            "|v|",
            "a<sub>x</sub>",
            "a<sub>y</sub>",
            "|a|",
        ];
        let moving = PointId::all(model.points.len());
        let moving = moving.filter(|&id| !model.points[id].links.contains(&LinkId::GROUND));
        let rows = moving.map(|id| {
            let at = self.pose.map(|pose| pose.points[id]);
            let mut values = vec![at.map(|at| at.x), at.map(|at| at.y)];
            let point = self.motion.map(|state| &state.points[id]);
            for rate in [point.map(|it| it.velocity()), point.map(|it| it.acceleration())] {
                let parts = rate.map(|it| [it.x, it.y, it.x.hypot(it.y)]);
                values.extend([0, 1, 2].map(|at| parts.map(|parts| parts[at])));
            }
            (model.points[id].name.text.as_str(), values)
        });
        columns("point", &names, &units, rows)
    }

    fn links(&self) -> String {
        let model = self.study.model();
        let units = [0, 1, 2].map(|order| self.study.units.angle(order));
        let rows = LinkId::all(model.links.len()).skip(1).map(|id| {
            let link = self.motion.map(|state| &state.links[id]);
            let values = vec![
                self.pose.map(|pose| pose.angles[id]),
                link.map(|it| it.angular_velocity()),
                link.map(|it| it.angular_acceleration()),
            ];
            (model.links[id].name.text.as_str(), values)
        });
        columns("link", &["angle", "ω", "α"], &units, rows)
    }

    fn slides(&self) -> String {
        let model = self.study.model();
        let units = [0, 1, 2, 2].map(|order| self.study.units.length(order));
        let rows = SlideId::all(model.slides.len()).map(|id| {
            let slide = self.motion.map(|state| &state.slides[id]);
            let values = vec![
                self.pose.map(|pose| pose.travels[id]),
                slide.map(|it| it.velocity()),
                slide.map(|it| it.acceleration()),
                slide.map(|it| it.coriolis().norm()),
            ];
            (model.slides[id].name.text.as_str(), values)
        });
        let names = ["travel", "velocity", "acceleration", "Coriolis"];
        columns("slide", &names, &units, rows)
    }

    fn rubbing(&self) -> String {
        let found = self.motion.map(|state| self.study.machine.rubbing(state));
        let unit = self.study.units.length(1);
        let rows = found.iter().flatten().map(|rubbing| {
            let links = Escaped(&rubbing.links.join(", ")).to_string();
            (rubbing.pin, vec![links, unit.figures(rubbing.velocity)])
        });
        let headings = ["links".to_owned(), heading("rubbing", &unit)];
        table("pin", &headings, rows)
    }
}

/// A table with one unit for each column.
fn columns<'a>(
    kind: &str,
    names: &[&str],
    units: &[Unit],
    rows: impl Iterator<Item = (&'a str, Vec<Option<f64>>)>,
) -> String {
    let headings = names.iter().zip(units);
    let headings: Vec<_> = headings.map(|(name, unit)| heading(name, unit)).collect();
    let rows = rows.map(|(name, values)| {
        let cells = units.iter().zip(values);
        (name, cells.map(|(unit, value)| cell(unit, value)).collect())
    });
    table(kind, &headings, rows)
}

/// The inputs and outputs, points, links, slides and pins.
pub(super) fn values(study: &Study<'_>, sample: &Sample<'_>) -> String {
    let numbers =
        Numbers { study, pose: sample.pose.as_ref().ok(), motion: sample.motion.as_ref().ok() };
    let trouble = sample.trouble();
    let trouble = trouble.map(|it| format!("<p class=\"trouble\">{}</p>", Escaped(&it)));
    [
        numbers.coordinates(&sample.efforts),
        numbers.points(),
        numbers.links(),
        numbers.slides(),
        numbers.rubbing(),
        trouble.unwrap_or_default(),
    ]
    .concat()
}

/// Each instant centre: its class, where it is, and how it is found.
pub(super) fn centres(artist: &Artist<'_, '_>, sample: &Sample<'_>) -> String {
    let (study, model) = (artist.study, artist.study.model());
    let (length, angle) = (study.units.length(0), study.units.angle(0));
    let named = |one: LinkId, other: LinkId| {
        let symbol = centre_symbol([one.min(other), one.max(other)]);
        format!("I<sub>{symbol}</sub>")
    };
    let mut body = String::new();
    let pairs = study.pairs.iter().zip(&artist.origins).enumerate();
    for (at, (&[one, other], origin)) in pairs.take(MOST_ROWS) {
        let centre = sample.centres.get(at);
        let wide = |text: &str| format!("<td colspan=\"2\">{text}</td>");
        let place = match centre.map(|centre| centre.location) {
            Some(Location::Point(at)) => {
                let [x, y] = [at.x, at.y].map(|it| length.figures(it));
                format!("<td>{x}</td><td>{y}</td>")
            }
            Some(Location::Infinity(way)) => {
                let direction = way.y.atan2(way.x).rem_euclid(std::f64::consts::PI);
                wide(&format!("∞ at {}", angle.brief(direction)))
            }
            Some(Location::Undetermined) => wide("anywhere"),
            None => wide(MISSING),
        };
        let found = match origin {
            Origin::Joint { kind, name } => format!("{kind} {}", Escaped(name)),
            Origin::Kennedy { step, thirds } => {
                let [first, second] = thirds.map(|third| named(one, third) + &named(other, third));
                format!("{step}. {first} × {second}")
            }
            Origin::Velocities => "velocities".to_owned(),
        };
        let [first, second] = [one, other].map(|link| Escaped(&model.links[link].name.text));
        body += &format!(
            "<tr data-name=\"{}\"><th>{}</th><td>{first}, {second}</td><td>{}</td>{place}\
             <td>{found}</td></tr>",
            centre_symbol([one, other]),
            named(one, other),
            centre.map_or(MISSING.to_owned(), |centre| centre.kind.to_string()),
        );
    }
    if let more @ 1.. = study.pairs.len().saturating_sub(MOST_ROWS) {
        body += &format!("<tr><th colspan=\"3\">and {more} more</th></tr>");
    }
    let [x, y] = ["x", "y"].map(|name| heading(name, &length));
    format!(
        "<table class=\"centre\"><tr><th>centre</th><th>links</th><th>class</th>\
         <th>{x}</th><th>{y}</th><th>found from</th></tr>{body}</table>"
    )
}
