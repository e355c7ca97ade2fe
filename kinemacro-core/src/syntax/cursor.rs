//! The parser's place in the tokens, and what it says when the next one is wrong.

use super::Word;
use super::token::{Kind, Token};
use crate::syntax::diagnostic::{Diagnostic, Span};

pub(super) type Parsed<T> = Result<T, Diagnostic>;

pub(super) struct Cursor<'t> {
    tokens: &'t [Token],
    pub at: usize,
    /// How the statement being read is written, for the help of its errors.
    pub pattern: &'static str,
    /// How deep the expression being read is nested.
    pub depth: usize,
    pub lengths_with_units: Vec<Span>,
    /// Whether a value is called `rad` or `deg`, so that `1 mm / rad` means that value.
    pub hides_angles: bool,
}

impl<'t> Cursor<'t> {
    pub fn new(tokens: &'t [Token], pattern: &'static str) -> Self {
        let is = |token: &Token, words: [&str; 2]| matches!(&token.kind, Kind::Word(word) if words.contains(&word.as_str()));
        let declares =
            |two: &[Token]| is(&two[0], ["const", "param"]) && is(&two[1], ["rad", "deg"]);
        let hides_angles = tokens.windows(2).any(declares);
        Self { tokens, at: 0, pattern, depth: 0, lengths_with_units: Vec::new(), hides_angles }
    }

    pub fn is_at_end(&self) -> bool {
        self.at >= self.tokens.len()
    }

    pub fn peek(&self, ahead: usize) -> Option<&'t Kind> {
        Some(&self.tokens.get(self.at + ahead)?.kind)
    }

    pub fn peek_word(&self, ahead: usize) -> Option<&'t str> {
        match self.peek(ahead)? {
            Kind::Word(text) => Some(text),
            _ => None,
        }
    }

    /// Whether the token `ahead` of the next is the sign or keyword `text`.
    pub fn sees(&self, ahead: usize, text: &str) -> bool {
        match self.peek(ahead) {
            Some(Kind::Sign(sign)) => *sign == text,
            Some(Kind::Word(word)) => word == text,
            _ => false,
        }
    }

    /// The next token, or the last if there is none.
    pub fn span(&self) -> Span {
        let token = self.tokens.get(self.at).or(self.tokens.last());
        token.map_or_else(Span::default, |token| token.span)
    }

    /// The token just read.
    pub fn last_span(&self) -> Span {
        self.tokens[self.at - 1].span
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(0, text);
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// Reads one of two words, and says whether it was the first.
    pub fn either(&mut self, first: &str, second: &str) -> Parsed<bool> {
        let is_first = self.eat(first);
        if is_first || self.eat(second) {
            Ok(is_first)
        } else {
            Err(self.unexpected(&format!("`{first}` or `{second}`")))
        }
    }

    pub fn word(&mut self, expected: &str) -> Parsed<Word> {
        let text = self.peek_word(0).ok_or_else(|| self.unexpected(expected))?;
        let token = &self.tokens[self.at];
        self.at += 1;
        Ok(Word { text: text.to_owned(), span: token.span, docs: token.docs.clone() })
    }

    /// Items between `open` and `close`, with commas between them and perhaps after the last.
    pub fn list<T>(
        &mut self,
        [open, close]: [&str; 2],
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.expect(open)?;
        let opened = self.last_span();
        let mut items = Vec::new();
        while !self.eat(close) {
            if self.is_at_end() || self.starts_statement() {
                let message = format!("this `{open}` is never closed");
                return Err(Diagnostic::new(opened, message, format!("add a `{close}`")));
            }
            items.push(item(self)?);
            let is_over = self.sees(0, close) || self.is_at_end() || self.starts_statement();
            if !is_over && !self.eat(",") {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    /// The end of a fixed list in parentheses.
    pub fn close(&mut self) -> Parsed<()> {
        if self.sees(1, ")") {
            self.eat(",");
        }
        self.expect(")")
    }

    /// The error for a next token that is not what is `expected`.
    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let found = match self.peek(0) {
            Some(Kind::Invalid { message, help }) => {
                return Diagnostic::new(self.span(), message, help);
            }
            Some(Kind::Word(text) | Kind::Number(_, text)) => format!("`{text}`"),
            Some(Kind::Sign(sign)) => format!("`{sign}`"),
            None => "the end".to_owned(),
        };
        self.decimal_comma().unwrap_or_else(|| {
            let message = format!("expected {expected}, found {found}");
            Diagnostic::new(self.span(), message, format!("write {}", self.pattern))
        })
    }

    /// At a comma too many, or at the number after one, looks back in the same list for its cause.
    fn decimal_comma(&self) -> Option<Diagnostic> {
        let comma = Kind::Sign(",");
        let end = match self.peek(0)? {
            kind if *kind == comma => self.at + 2,
            Kind::Number(..) if self.tokens[..self.at].last()?.kind == comma => self.at + 1,
            _ => return None,
        };
        let before = self.tokens.get(..end)?;
        let opens = |token: &Token| matches!(token.kind, Kind::Sign("(" | ")" | ":" | "=" | ";"));
        let start = before.iter().rposition(opens);
        before[start.unwrap_or(0)..].windows(3).rev().find_map(|three| {
            let [Kind::Number(_, whole), Kind::Sign(","), Kind::Number(_, part)] =
                [0, 1, 2].map(|at| &three[at].kind)
            else {
                return None;
            };
            let (first, last) = (three[0].span, three[2].span);
            let message =
                format!("`{whole},{part}` has a decimal comma, but commas separate values");
            let help = if whole.contains('.') || part.len() == 3 {
                "write decimals with a point, and thousands without a mark".to_owned()
            } else {
                format!("write `{whole}.{part}`")
            };
            let is_one_number = first.end + 1 == last.start && !part.contains('.');
            is_one_number.then(|| Diagnostic::new(first.to(last), message, help))
        })
    }
}
