//! A line of text with its subscripts, and the room that it takes.

use kurbo::Size;

/// Longer names are cut short in a drawing.
const LONGEST_NAME: usize = 24;
/// The size of a subscript, as a share of the font's.
pub(super) const SMALL: f64 = 0.75;

/// A kind of text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Font {
    pub(super) class: &'static str,
    pub(super) size: f64,
}

impl Font {
    pub const POINT: Self = Self::new("point", 14.0);
    pub const LINK: Self = Self::new("link", 12.0);
    pub const ELEMENT: Self = Self::new("element", 12.0);
    pub const VECTOR: Self = Self::new("vector", 13.0);
    pub const ACCENT: Self = Self::new("accent", 13.0);
    pub const NOTE: Self = Self::new("note", 11.5);
    pub const TICK: Self = Self::new("note", 10.5);

    const fn new(class: &'static str, size: f64) -> Self {
        Self { class, size }
    }
}

/// Which part of a line is at its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    Base,
    Below,
    Above,
}

/// A line of text.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub(super) font: Font,
    pub(super) runs: Vec<(Level, String)>,
}

impl Text {
    pub fn new(font: Font, text: impl Into<String>) -> Self {
        let runs = vec![(Level::Base, text.into())];
        Self { font, runs }
    }

    /// A name from the definition, at a length that a drawing has room for.
    pub fn name(name: &str) -> String {
        if name.chars().count() <= LONGEST_NAME {
            return name.to_owned();
        }
        name.chars().take(LONGEST_NAME - 1).chain(['…']).collect()
    }

    pub fn then(self, text: impl Into<String>) -> Self {
        self.with(Level::Base, text)
    }

    pub fn below(self, text: impl Into<String>) -> Self {
        self.with(Level::Below, text)
    }

    pub fn above(self, text: impl Into<String>) -> Self {
        self.with(Level::Above, text)
    }

    fn with(mut self, level: Level, text: impl Into<String>) -> Self {
        self.runs.push((level, text.into()));
        self
    }

    /// The same, with its end cut off if it is wider than `width`.
    pub fn within(mut self, width: f64) -> Self {
        while self.size().width > width {
            let Some((_, last)) = self.runs.last_mut() else { break };
            last.pop();
            if last.pop().is_some() {
                last.push('…');
            } else {
                self.runs.pop();
            }
        }
        self
    }

    /// The reader's font is not known, so this is the room needed in the widest usual one.
    pub fn size(&self) -> Size {
        let width = |(level, run): &(Level, String)| {
            let ems: f64 = run.chars().map(advance).sum();
            ems * if *level == Level::Base { 1.0 } else { SMALL }
        };
        let boldness = if self.font == Font::POINT { 1.1 } else { 1.0 };
        let is_tall = self.runs.iter().any(|run| run.0 != Level::Base);
        Size::new(
            self.runs.iter().map(width).sum::<f64>() * boldness,
            if is_tall { 1.3 } else { 1.05 },
        ) * self.font.size
    }

    pub(super) fn plain(&self) -> String {
        self.runs.iter().map(|run| run.1.as_str()).collect()
    }
}

/// The width of a character, in ems.
fn advance(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | 'I' | 'J' | ' ' | '.' | ',' | ':' | '′' => 0.32,
        'f' | 'r' | 't' | '(' | ')' | '/' | '²' | '·' | '-' => 0.41,
        's' | 'c' | 'z' | '_' | '°' => 0.54,
        'm' | 'M' | 'W' | '…' | '⺀'.. => 1.0,
        'w' | '−' | '=' | '∞' => 0.84,
        _ if character.is_uppercase() => 0.75,
        _ => 0.64,
    }
}
