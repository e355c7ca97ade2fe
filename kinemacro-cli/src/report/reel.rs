//! The markup of every pose, packed for the page's script.
//!
//! It is lines of text, compressed and then in base 64: a line for each frame of each panel, one
//! for the plots of each sweep, and last an index in JSON. One pose is much like the next, so a
//! panel's lines stand together.

use std::io::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::json;

use crate::drawing::{Artist, Diagram, Study};

pub(super) struct Reel<'s, 'm> {
    study: &'s Study<'m>,
    panels: Vec<&'static str>,
    lines: ZlibEncoder<Vec<u8>>,
}

const IN_MEMORY: &str = "a vector takes all that is written to it";

impl<'s, 'm> Reel<'s, 'm> {
    pub fn new(study: &'s Study<'m>) -> Self {
        Self {
            study,
            panels: Vec::new(),
            lines: ZlibEncoder::new(Vec::new(), Compression::default()),
        }
    }

    fn add_line(&mut self, line: &str) {
        writeln!(self.lines, "{line}").expect(IN_MEMORY);
    }

    /// The content of the element `id` in each frame.
    pub fn add_panel(&mut self, id: &'static str, frames: impl Iterator<Item = String>) {
        self.panels.push(id);
        frames.for_each(|markup| self.add_line(&markup));
    }

    pub fn packed(mut self, artist: &Artist<'_, 'm>) -> String {
        let study = self.study;
        let mut cursors = vec![Vec::new(); study.axes.len()];
        for (index, sweep) in study.sweeps.iter().enumerate() {
            let mut frames = study.frames.iter();
            let frame = frames.find(|frame| frame.sweeps[sweep.input] == index);
            let plots = artist.plots(frame.expect("a sweep is made for a frame"), sweep.input);
            cursors[sweep.input].clone_from(&plots.cursor_offsets);
            self.add_line(&plots.with_cursor_at(0).element(Diagram::Plots.title()));
        }
        let inputs = study.axes.iter().zip(cursors).zip(&study.speeds);
        let inputs = inputs.map(|((axis, cursors), &speed)| {
            let readings = axis.values.iter().map(|&value| axis.unit.brief(value));
            json!({
                "readings": readings.collect::<Vec<_>>(),
                "cursors": cursors,
                "home": axis.home,
                "isPeriodic": axis.is_periodic,
                "seconds": axis.seconds,
                "sense": if speed < 0.0 { -1 } else { 1 },
            })
        });
        let frames = study.frames.iter();
        let frames = frames.map(|frame| json!({ "stops": frame.stops, "sweeps": frame.sweeps }));
        let index = json!({
            "panels": self.panels,
            "inputs": inputs.collect::<Vec<_>>(),
            "frames": frames.collect::<Vec<_>>(),
            "startsPlaying": study.request.at.iter().all(Option::is_none),
        });
        self.add_line(&index.to_string());
        BASE64_STANDARD.encode(self.lines.finish().expect(IN_MEMORY))
    }
}
