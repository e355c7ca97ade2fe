//! XML elements, and numbers as their attributes.

use std::fmt::Write;

use kinemacro_core::syntax::diagnostic::trimmed;

/// An element without text.
#[derive(Clone, Debug)]
pub struct Element {
    tag: &'static str,
    attributes: Vec<(&'static str, String)>,
    children: Vec<Element>,
}

impl Element {
    pub fn new(tag: &'static str) -> Self {
        Self { tag, attributes: Vec::new(), children: Vec::new() }
    }

    pub fn named(tag: &'static str, name: impl ToString) -> Self {
        Self::new(tag).with("name", name)
    }

    pub fn with(mut self, attribute: &'static str, value: impl ToString) -> Self {
        self.attributes.push((attribute, value.to_string()));
        self
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = Element>) -> Self {
        self.children.extend(children);
        self
    }

    /// The file whose root this is. It starts with `warnings`, so that they travel with it.
    pub fn document(&self, warnings: &[String]) -> String {
        let mut text =
            String::from("<!-- Written by kinemacro. The mechanism moves in the x-y plane. -->\n");
        text.extend(warnings.iter().map(|it| format!("<!-- Warning: {it}. -->\n")));
        self.write(&mut text, 0);
        text
    }

    fn write(&self, text: &mut String, depth: usize) {
        let (tag, indent) = (self.tag, "  ".repeat(depth));
        let _ = write!(text, "{indent}<{tag}");
        for (attribute, value) in &self.attributes {
            let _ = write!(text, " {attribute}=\"{}\"", escaped(value));
        }
        if self.children.is_empty() {
            return text.push_str("/>\n");
        }
        text.push_str(">\n");
        self.children.iter().for_each(|child| child.write(text, depth + 1));
        let _ = writeln!(text, "{indent}</{tag}>");
    }
}

fn escaped(value: &str) -> String {
    let is_allowed = |it: &char| !it.is_control() && !matches!(it, '\u{fffe}' | '\u{ffff}');
    let value = String::from_iter(value.chars().filter(is_allowed));
    value.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

/// A number to 15 figures, which hides the rounding of its last bit.
pub fn number(value: f64) -> String {
    let value: f64 = format!("{value:.14e}").parse().unwrap_or(value);
    if value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}

/// A length or an angle, in which what is left of a cancellation shows as 0.
pub fn coordinate(value: f64) -> String {
    trimmed(&format!("{value:.14}"))
}

/// A vector of the plane, in three dimensions.
pub fn vector(value: impl Into<[f64; 2]>) -> String {
    let [x, y] = value.into().map(coordinate);
    format!("{x} {y} 0")
}
