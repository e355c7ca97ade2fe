//! The definition language, from bytes or tokens to a model.

mod files;
mod limits;
mod meaning;
mod messages;

use kinemacro_core::model::{LinkId, Model, PointId};

const FOUR_BAR: &str = "\
ground { A: (0, 0), D: (100 mm, 0) }
link crank { A, B: 40 mm }
link coupler { B, C: 120 mm }
link rocker { D, C: 80 mm }
input theta = angle(crank);
assemble { theta: 40 deg, C: (140 mm, 70 mm) }
";

fn model(text: &str) -> Model {
    Model::from_text(text).unwrap_or_else(|errors| panic!("{errors:#?}"))
}

/// The four-bar with `old` replaced by `new`, or with `new` at its end if `old` is empty.
fn edited(old: &str, new: &str) -> String {
    assert!(FOUR_BAR.contains(old), "no `{old}`");
    match old {
        "" => format!("{FOUR_BAR}{new}"),
        _ => FOUR_BAR.replacen(old, new, 1),
    }
}

/// Each error as "[underlined text] message | help".
fn errors(text: &str) -> Vec<String> {
    let errors = Model::from_text(text).err().unwrap_or_default();
    let shown = errors.iter().map(|error| {
        let underlined = &text[error.span.start as usize..error.span.end as usize];
        format!("[{underlined}] {} | {}", error.message, error.help)
    });
    shown.collect()
}

fn place(model: &Model, link: &str, point: &str) -> [f64; 2] {
    let link = model.links.iter().position(|it| it.name.text == link);
    let point = model.points.iter().position(|it| it.name.text == point);
    let place = model.place(LinkId::new(link.unwrap()), PointId::new(point.unwrap()));
    place.unwrap().nominal()
}
