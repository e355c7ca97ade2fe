//! Writes a scene as SVG.

use std::fmt::{self, Display, Formatter, Write};

use kurbo::Point;

use super::scene::{Mark, Scene, Shape, Writing};
use super::text::{Align, Level, SMALL};

/// The style sheet of every diagram.
pub const STYLE: &str = include_str!("drawing.css");

/// Text that stays text in the elements and quoted attributes of XML and HTML.
pub struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(f, "&#{};", u32::from(character)),
            '\t' | '\n' | '\r' => f.write_char(' '),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(character),
        })
    }
}

/// A length on the page, to a tenth of a pixel.
struct Pixels(f64);

impl Display for Pixels {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let tenths = (self.0 * 10.0).round().clamp(-1e8, 1e8) as i64;
        let sign = if tenths < 0 { "-" } else { "" };
        match (tenths.abs() / 10, tenths.abs() % 10) {
            (whole, 0) => write!(f, "{sign}{whole}"),
            (whole, tenth) => write!(f, "{sign}{whole}.{tenth}"),
        }
    }
}

fn write_run(f: &mut Formatter<'_>, run: &[Point], end: &str) -> fmt::Result {
    for (at, point) in run.iter().enumerate() {
        let lead = if at == 0 { 'M' } else { ' ' };
        write!(f, "{lead}{},{}", Pixels(point.x), Pixels(point.y))?;
    }
    f.write_str(end)
}

impl Display for Mark {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (element, head) = match self.shape {
            Shape::Circle(..) => ("circle", ""),
            Shape::ArrowHead(_) => ("path", "head "),
            _ => ("path", ""),
        };
        write!(f, "<{element} class=\"{head}{}\"", self.ink.class)?;
        if let Some(name) = &self.name {
            write!(f, " data-name=\"{}\"", Escaped(name))?;
        }
        if element == "path" {
            f.write_str(" d=\"")?;
        }
        match &self.shape {
            Shape::Lines(runs) => runs.iter().try_for_each(|run| write_run(f, run, "")),
            Shape::Outlines(runs) => runs.iter().try_for_each(|run| write_run(f, run, "Z")),
            Shape::ArrowHead(corners) => write_run(f, corners, "Z"),
            &Shape::Circle(centre, radius) => {
                let [x, y, radius] = [centre.x, centre.y, radius].map(Pixels);
                write!(f, " cx=\"{x}\" cy=\"{y}\" r=\"{radius}")
            }
        }?;
        f.write_str("\"/>")
    }
}

impl Display for Writing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (font, middle) = (self.text.font, self.bounds.center());
        let (x, anchor) = match self.align {
            Align::Start => (self.bounds.x0, "start"),
            Align::Middle => (middle.x, "middle"),
            Align::End => (self.bounds.x1, "end"),
        };
        let [x, y] = [x, middle.y + 0.33 * font.size].map(Pixels);
        write!(f, "<text class=\"{}\" x=\"{x}\" y=\"{y}\"", font.class)?;
        write!(f, " font-size=\"{}\" text-anchor=\"{anchor}\">", font.size)?;
        let mut drop = 0.0;
        for (level, run) in &self.text.runs {
            let (next, share) = match level {
                Level::Base => (0.0, 1.0),
                Level::Below => (0.24, SMALL),
                Level::Above => (-0.36, SMALL),
            };
            if (next, drop) == (0.0, 0.0) {
                write!(f, "{}", Escaped(run))?;
            } else {
                let [dy, size] = [next - drop, share].map(|ems| Pixels(ems * font.size));
                let run = Escaped(run);
                write!(f, "<tspan dy=\"{dy}\" font-size=\"{size}\">{run}</tspan>")?;
            }
            drop = next;
        }
        f.write_str("</text>")
    }
}

impl Scene {
    /// An SVG file.
    pub fn document(&self, title: &str) -> String {
        let ((size, attributes), title) = (self.attributes(), Escaped(title));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {attributes}>\n<title>{title}</title>\n\
             <style>\n{STYLE}</style>\n<rect class=\"paper\" {size}/>\n{}</svg>\n",
            self.content("\n")
        )
    }

    /// An element, on one line, for an HTML page that has the [`STYLE`] sheet.
    pub fn element(&self, title: &str) -> String {
        let (attributes, title) = (self.attributes().1, Escaped(title));
        format!("<svg {attributes} role=\"img\" aria-label=\"{title}\">{}</svg>", self.content(""))
    }

    /// The attributes that give the size, and all that every `svg` element has.
    fn attributes(&self) -> (String, String) {
        let [width, height] = [self.size.width, self.size.height].map(Pixels);
        let size = format!("width=\"{width}\" height=\"{height}\"");
        (size.clone(), format!("class=\"kinemacro\" {size} viewBox=\"0 0 {width} {height}\""))
    }

    fn content(&self, line_end: &str) -> String {
        let marks = self.marks.iter().map(|mark| format!("{mark}{line_end}"));
        marks.chain(self.writings.iter().map(|writing| format!("{writing}{line_end}"))).collect()
    }
}
