//! The report: one HTML file that holds every pose, already drawn.
//!
//! Its script only swaps one pose's markup for another's, so it knows nothing of kinematics.

mod conditions;
mod frames;
mod tables;

use conditions::conditions;

use crate::diagrams::{Diagram, Drafter};
use crate::page::{Escaped, STYLE};
use crate::study::{Axis, Frame, Poses, Study};
use crate::units::brief;

/// The parts of the page that change with the pose, each with the id of its element.
const PANELS: [(&str, Panel); 7] = [
    ("mechanism", Panel::Drawing(Diagram::Mechanism)),
    ("values", Panel::Values),
    ("velocity", Panel::Drawing(Diagram::Velocity)),
    ("acceleration", Panel::Drawing(Diagram::Acceleration)),
    ("centres", Panel::Drawing(Diagram::Centres)),
    ("centre-table", Panel::CentreTable),
    ("centrodes", Panel::Drawing(Diagram::Centrodes)),
];

/// What a section of the page holds.
#[derive(Clone, Copy, PartialEq)]
enum Panel {
    Drawing(Diagram),
    Values,
    CentreTable,
}

impl Panel {
    fn is_shown(self, study: &Study<'_>) -> bool {
        match self {
            Self::Drawing(Diagram::Centrodes) => study.centrodes.is_some(),
            Self::Drawing(Diagram::Centres) | Self::CentreTable => study.simulated.is_none(),
            _ => true,
        }
    }

    fn markup(self, drafter: &mut Drafter<'_>, frame: &Frame<'_>) -> String {
        match self {
            Self::Drawing(diagram) => drafter.draw(diagram, frame).element(diagram.title()),
            Self::Values => tables::values(drafter.study, &frame.sample),
            Self::CentreTable => tables::centres(drafter, &frame.sample),
        }
    }

    /// The markup between its heading and its note.
    fn section(self, study: &Study<'_>, id: &str, markup: &str) -> String {
        let (title, note) = match self {
            Self::Drawing(diagram) => (diagram.title(), note(study, diagram)),
            Self::Values => ("Values", None),
            Self::CentreTable => ("Table of centres", None),
        };
        let note = note.map(|note| format!("<p class=\"note\">{note}</p>")).unwrap_or_default();
        let content = format!("<h2>{title}</h2><div id=\"{id}\">{markup}</div>{note}");
        format!("<section class=\"{id}\">{content}</section>\n")
    }
}

/// The whole file.
pub fn page(name: &str, study: &Study<'_>) -> String {
    let poses = Poses::moving(study);
    let (mut drafter, home, mut panels) =
        (Drafter::new(study, &poses), poses.home(), PANELS.to_vec());
    panels.retain(|it| it.1.is_shown(study));
    let (mut markups, frames) = frames::pack(&mut drafter, &panels);
    if study.has_all_centres() && study.simulated.is_none() {
        panels.push(("circle", Panel::Drawing(Diagram::Circle)));
        markups.push(drafter.draw(Diagram::Circle, home).element(Diagram::Circle.title()));
    }
    panels.push(("plots", Panel::Drawing(Diagram::Plots)));
    markups.push(drafter.plots(home, 0, Some(home.stops[0])).element(Diagram::Plots.title()));
    let sections = panels.iter().zip(&markups).map(|((id, it), text)| it.section(study, id, text));

    let docs = study.definition.docs.join("\n");
    let docs = docs.split("\n\n").map(str::trim).filter(|text| !text.is_empty());
    format!(
        include_str!("page.html"),
        version = env!("CARGO_PKG_VERSION"),
        name = Escaped(name),
        style = [STYLE, include_str!("report.css")].concat(),
        docs = docs.map(|text| format!("<p>{}</p>", Escaped(text))).collect::<String>(),
        conditions = Escaped(&conditions(study)),
        trouble = trouble(study).unwrap_or_default(),
        sliders = sliders(study),
        sections = sections.collect::<String>(),
        frames = frames,
        script = include_str!("report.js"),
    )
}

/// Why a simulation ends before its time and what to do about it, as a paragraph.
fn trouble(study: &Study<'_>) -> Option<String> {
    let help = study.simulated.as_ref()?.stop.as_ref()?.cause.help().replace('`', "");
    let text = format!("{} Help: {help}.", study.stop()?);
    Some(format!("<p class=\"trouble\">{}</p>", Escaped(&text)))
}

/// What the page says under a diagram.
fn note(study: &Study<'_>, diagram: Diagram) -> Option<&'static str> {
    Some(match diagram {
        Diagram::Velocity => {
            "Each image is named for its point. A prime marks the point of a guide \
             that is under its rider."
        }
        Diagram::Centres if !study.has_all_centres() => {
            "With so many links, only the centres with the ground are shown."
        }
        Diagram::Centres if study.axes.len() == 1 => {
            "An arrow at the edge points to a centre beyond it. \
             Point at a row of the table to see how its centre is found."
        }
        Diagram::Centres => "With several inputs, the centres depend on the ratio of their speeds.",
        Diagram::Centrodes => "The moving centrode rolls on the fixed one without slipping.",
        _ => return None,
    })
}

fn sliders(study: &Study<'_>) -> String {
    let slider = |(input, axis): (usize, &Axis)| {
        format!(
            "<label><span>{}</span><input type=\"range\" id=\"input-{input}\" min=\"0\" \
             max=\"{}\" value=\"{}\" autocomplete=\"off\"><output>{}</output></label>",
            Escaped(&axis.name),
            axis.values.len() - 1,
            axis.home,
            Escaped(&brief(&axis.unit, axis.values[axis.home])),
        )
    };
    study.axes.iter().enumerate().map(slider).collect()
}
