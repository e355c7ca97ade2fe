//! The tokens that the parser reads, wherever they came from.

use crate::syntax::diagnostic::Span;
use crate::syntax::limits;

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The doc comments just before it.
    pub docs: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    /// A keyword, a name or a unit.
    Word(String),
    /// The value, and how it was written.
    Number(f64, String),
    /// One of [`SIGNS`].
    Sign(&'static str),
    /// A mistake, which the parser reports on meeting it, so that a statement gives one error.
    Invalid { message: String, help: String },
}

/// Longer signs come before their prefixes.
pub(super) const SIGNS: [&str; 18] =
    ["..=", "..", "->", "{", "}", "(", ")", ",", ";", ":", "=", "+", "-", "*", "/", "°", "[", "]"];

impl Kind {
    pub fn invalid(message: impl Into<String>, help: impl Into<String>) -> Kind {
        Kind::Invalid { message: message.into(), help: help.into() }
    }

    pub fn word(text: &str) -> Kind {
        if text.chars().count() > limits::NAME_LENGTH {
            let limit = limits::NAME_LENGTH;
            let message = format!("this name is longer than the limit of {limit} characters");
            return Kind::invalid(message, "shorten it");
        }
        Kind::Word(text.to_owned())
    }

    /// A character that has no place in the language.
    pub fn stray(found: char) -> Kind {
        let help = match found {
            '#' | '%' => "start a comment with `//`",
            '^' | '²' | '³' => {
                "write a power as a product, such as `a * a`; gravity and inertia take no unit"
            }
            '\'' | '′' | '’' | '"' | '″' | '”' | '“' => {
                "names take no quotes or primes; for feet and inches write `ft` and `in`"
            }
            '<' | '>' | '≤' | '≥' => "bounds are written `within low..high`",
            '.' => "a number has one decimal point, and a range is written `low..high`",
            '\0' | char::REPLACEMENT_CHARACTER => "save the file as plain text in UTF-8",
            _ => "remove it, or move it into a `//` comment",
        };
        let message = if found.is_ascii_graphic() {
            format!("`{found}` has no meaning here")
        } else {
            let (shown, code) = (found.escape_debug(), u32::from(found));
            format!("`{shown}` (U+{code:04X}) has no meaning here")
        };
        Kind::invalid(message, help)
    }
}

/// A definition's tokens and its own doc comments.
#[derive(Debug, Default)]
pub(super) struct Tokens {
    pub list: Vec<Token>,
    pub docs: Vec<String>,
    pending_docs: Vec<String>,
}

impl Tokens {
    pub fn push(&mut self, kind: Kind, start: usize, end: usize) {
        self.list.push(Token {
            kind,
            span: Span { start: start as u32, end: end as u32 },
            docs: std::mem::take(&mut self.pending_docs),
        });
    }

    /// Whether more tokens would only be refused.
    pub fn is_full(&self) -> bool {
        self.list.len() > limits::TOKENS
    }

    /// Adds a doc comment: an inner one to the definition, another to the next token.
    pub fn document(&mut self, text: &str, is_inner: bool) {
        // rustc refuses text that changes the direction of writing.
        let is_harmless = |c: &char| {
            !matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
                && (*c == '\t' || !c.is_control())
        };
        let lines = text.split('\n').map(|line| {
            let line = line.strip_prefix(' ').unwrap_or(line).trim_end();
            line.chars().filter(is_harmless).collect()
        });
        if is_inner {
            self.docs.extend(lines);
        } else {
            self.pending_docs.extend(lines);
        }
    }
}
