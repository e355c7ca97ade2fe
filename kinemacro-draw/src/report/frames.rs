//! The markup of every frame, packed for the page's script.
//!
//! It is lines of text, compressed and then in base 64: a line for each frame of each panel, one
//! for the plots of each sweep, and last an index in JSON. One pose is much like the next, so a
//! panel's lines stand together.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::{Value, json};

use super::Panel;
use crate::diagrams::{Diagram, Drafter, WIDENING, cursor_offsets};
use crate::units::brief;

const IN_MEMORY: &str = "a vector takes all that is written to it";

/// By panel, its markup in the home pose; and the packed text.
pub(super) fn pack(drafter: &mut Drafter<'_>, panels: &[(&str, Panel)]) -> (Vec<String>, String) {
    let (poses, mut at_home) = (drafter.poses, Vec::new());
    let mut lines = ZlibEncoder::new(Vec::new(), Compression::default());
    let mut add = |line: String| writeln!(lines, "{line}").expect(IN_MEMORY);
    for (_, panel) in panels {
        // Labels stay where they were in the pose before, so they start from the home pose.
        at_home.push(panel.markup(drafter, poses.home()));
        poses.frames.iter().for_each(|frame| add(panel.markup(drafter, frame)));
    }
    for sweep in &poses.sweeps {
        let plots = drafter.plots(&poses.frames[sweep.frame], sweep.input, Some(0));
        add(plots.element(Diagram::Plots.title()));
    }
    add(index(drafter, panels).to_string());
    (at_home, BASE64_STANDARD.encode(lines.finish().expect(IN_MEMORY)))
}

/// What the script needs to find the lines of a pose, and to play them. The keys are in
/// alphabetical order, so that the text does not depend on the features of `serde_json`.
fn index(Drafter { study, poses, .. }: &Drafter<'_>, panels: &[(&str, Panel)]) -> Value {
    let inputs = study.axes.iter().zip(&study.speeds).map(|(axis, &speed)| {
        json!({
            "cursors": cursor_offsets(axis),
            "home": axis.home,
            "isPeriodic": axis.is_periodic,
            "readings": Value::from_iter(axis.values.iter().map(|&it| brief(&axis.unit, it))),
            "seconds": axis.seconds,
            "sense": if speed < 0.0 && study.simulated.is_none() { -1 } else { 1 },
        })
    });
    let frames = poses.frames.iter().map(|it| json!({ "stops": it.stops, "sweeps": it.sweeps }));
    json!({
        "frames": Value::from_iter(frames),
        "inputs": Value::from_iter(inputs),
        "isSimulation": study.simulated.is_some(),
        "panels": Value::from_iter(panels.iter().map(|panel| panel.0)),
        "startsPlaying": study.request.at.iter().all(Option::is_none),
        "widening": WIDENING,
    })
}
