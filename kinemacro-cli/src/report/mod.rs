//! The report: one HTML file that holds every pose, already drawn.
//!
//! Its script only swaps one pose's markup for another's, so it knows nothing of kinematics.

mod reel;
mod tables;

use kinemacro_core::model::Target;

use crate::drawing::{
    Artist, Axis, Diagram, Escaped, Frame, MOST_INPUTS_FOR_A_GRID, STYLE, Study, figures,
};
use crate::source::Definition;
use reel::Reel;

/// A part of the page that changes with the pose.
#[derive(Clone, Copy)]
enum Panel {
    Drawing(Diagram),
    Values,
    CentreTable,
}

impl Panel {
    fn markup<'m>(self, artist: &mut Artist<'_, 'm>, frame: &Frame<'m>) -> String {
        match self {
            Self::Drawing(diagram) => artist.draw(diagram, frame).element(diagram.title()),
            Self::Values => tables::values(artist.study, &frame.sample),
            Self::CentreTable => tables::centres(artist, &frame.sample),
        }
    }
}

fn section(id: &str, title: &str, content: &str, note: &str) -> String {
    let note = match note {
        "" => String::new(),
        note => format!("<p class=\"note\">{note}</p>"),
    };
    format!(
        "<section class=\"{id}\"><h2>{title}</h2><div id=\"{id}\">{content}</div>{note}</section>\n"
    )
}

/// The whole file.
pub fn page(definition: &Definition, study: &Study<'_>) -> String {
    let (mut artist, mut reel) = (Artist::new(study), Reel::new(study));
    let home = &study.frames[study.home];
    let circle = study.has_all_centres().then(|| {
        let drawing = artist.draw(Diagram::Circle, home);
        drawing.element(Diagram::Circle.title())
    });
    let plots = artist.plots(home, 0).with_cursor_at(home.stops[0]);
    let plots = plots.element(Diagram::Plots.title());

    let mut moving = |id, panel: Panel, note: &str| {
        let title = match panel {
            Panel::Drawing(diagram) => diagram.title(),
            Panel::Values => "Values",
            Panel::CentreTable => "Table of centres",
        };
        let first = panel.markup(&mut artist, home);
        let frames = study.frames.iter();
        reel.add_panel(id, frames.map(|frame| panel.markup(&mut artist, frame)));
        section(id, title, &first, note)
    };
    let images = "Each image is named for its point. A prime marks the point of a guide \
                  that is under its rider.";
    let mut sections = [
        moving("mechanism", Panel::Drawing(Diagram::Mechanism), ""),
        moving("values", Panel::Values, ""),
        moving("velocity", Panel::Drawing(Diagram::Velocity), images),
        moving("acceleration", Panel::Drawing(Diagram::Acceleration), ""),
        moving("centres", Panel::Drawing(Diagram::Centres), centres_note(study)),
        moving("centre-table", Panel::CentreTable, ""),
    ]
    .concat();
    if study.centrodes.is_some() {
        let note = "The moving centrode rolls on the fixed one without slipping.";
        sections += &moving("centrodes", Panel::Drawing(Diagram::Centrodes), note);
    }
    if let Some(circle) = circle {
        sections += &section("circle", Diagram::Circle.title(), &circle, "");
    }
    sections += &section("plots", Diagram::Plots.title(), &plots, "");

    let docs = definition.model.docs.join("\n");
    let paragraph = |text: &str| format!("<p>{}</p>", Escaped(text.trim()));
    let docs = docs.split("\n\n").filter(|text| !text.trim().is_empty());
    format!(
        include_str!("page.html"),
        version = env!("CARGO_PKG_VERSION"),
        name = Escaped(&definition.name),
        style = [STYLE, include_str!("report.css")].concat(),
        docs = docs.map(paragraph).collect::<String>(),
        conditions = Escaped(&conditions(study)),
        sliders = sliders(study),
        sections = sections,
        reel = reel.packed(&artist),
        script = include_str!("report.js"),
    )
}

fn centres_note(study: &Study<'_>) -> &'static str {
    match (study.has_all_centres(), study.axes.len()) {
        (false, _) => "With so many links, only the centres with the ground are shown.",
        (true, 1) => {
            "An arrow at the edge points to a centre beyond it. \
             Point at a row of the table to see how its centre is found."
        }
        (true, _) => "With several inputs, the centres depend on the ratio of their speeds.",
    }
}

fn sliders(study: &Study<'_>) -> String {
    let slider = |(input, axis): (usize, &Axis)| {
        format!(
            "<label><span>{}</span><input type=\"range\" id=\"input-{input}\" min=\"0\" \
             max=\"{}\" value=\"{}\" autocomplete=\"off\"><output>{}</output></label>",
            Escaped(&axis.name),
            axis.values.len() - 1,
            axis.home,
            Escaped(&axis.unit.brief(axis.values[axis.home])),
        )
    };
    study.axes.iter().enumerate().map(slider).collect()
}

/// All that the numbers depend on, but for the pose.
fn conditions(study: &Study<'_>) -> String {
    let (model, units) = (study.model(), &study.units);
    let mut text = format!("Every pose has {}.", study.rates(2));
    if study.request.speeds.is_none() {
        text += " No speed was given; --speed sets one.";
    }
    let params = model.params.iter().zip(study.machine.params());
    let params = params.map(|(param, &value)| {
        let value = units.of(param.dimension, 0).brief(value);
        format!("{} = {value}", param.name)
    });
    let loads = model.loads.iter().zip(&study.request.loads);
    let loads = loads.map(|(load, components)| {
        let components: Vec<_> = components.iter().map(|&it| figures(it)).collect();
        match load.target {
            Target::Force(_) => format!("{} = ({}) N", load.name, components.join(", ")),
            Target::Torque(_) => format!("{} = {} N·m", load.name, components.concat()),
        }
    });
    let given: Vec<_> = params.chain(loads).collect();
    if !given.is_empty() {
        text += &format!(" With {}.", given.join(", "));
    }
    if study.axes.len() > MOST_INPUTS_FOR_A_GRID {
        text += " With so many inputs, they move one at a time.";
    }
    text + " Counter-clockwise is positive."
}
