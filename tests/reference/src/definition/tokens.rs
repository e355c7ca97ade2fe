//! Words, and a cursor that reads quantities from them.

use super::Term;
use std::collections::HashMap;
use std::f64::consts::PI;

/// Splits a definition into names, numbers and signs, leaving out comments.
pub fn split(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    for line in text.lines() {
        let mut rest = line.split("//").next().unwrap_or_default().trim();
        while let Some(first) = rest.chars().next() {
            let in_name = |c: char| c.is_alphanumeric() || c == '_';
            let length = if first.is_ascii_digit() {
                let is_number = |&end: &usize| {
                    rest.get(..end)
                        .is_some_and(|start| !start.ends_with('.') && start.parse::<f64>().is_ok())
                };
                (1..=rest.len().min(32)).rfind(is_number).unwrap_or(1)
            } else if in_name(first) {
                rest.find(|c| !in_name(c)).unwrap_or(rest.len())
            } else if rest.starts_with("->") {
                2
            } else {
                first.len_utf8()
            };
            tokens.push(&rest[..length]);
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// The words of each statement, and the constants among them.
pub fn statements<'a>(tokens: &'a [&'a str]) -> (Vec<&'a [&'a str]>, Constants<'a>) {
    let all = Vec::from_iter(tokens.split_inclusive(|&word| word == ";" || word == "}"));
    let named = all.iter().filter(|words| ["const", "param"].contains(&words[0]));
    let constants = named.map(|words| (words[1], &words[3..])).collect();
    (all, constants)
}

/// Reads a measure, an input or an output that starts with the word given, if it is one.
pub type Measures<'m> = &'m dyn Fn(&str, &mut Cursor) -> Option<Term>;

/// The words of each `const` and `param`.
pub type Constants<'a> = HashMap<&'a str, &'a [&'a str]>;

/// A place in a statement.
pub struct Cursor<'a> {
    rest: &'a [&'a str],
    constants: &'a Constants<'a>,
}

impl<'a> Cursor<'a> {
    pub fn new(rest: &'a [&'a str], constants: &'a Constants<'a>) -> Self {
        Cursor { rest, constants }
    }

    pub fn rest(&self) -> &'a [&'a str] {
        self.rest
    }

    pub fn word(&mut self) -> &'a str {
        self.rest.split_off_first().expect("the statement goes on")
    }

    /// Takes the next word if it is `word`.
    pub fn eat(&mut self, word: &str) -> bool {
        let found = self.rest.first() == Some(&word);
        if found {
            self.word();
        }
        found
    }

    /// Takes the next word, which must be `word`.
    pub fn skip(&mut self, word: &str) -> &mut Self {
        assert!(self.eat(word), "expected {word} before {:?}", self.rest);
        self
    }

    /// Whether a pair `(x, y)` comes next, and not a quantity in parentheses.
    pub fn at_pair(&self) -> bool {
        let mut depth = 0;
        for &word in self.rest {
            depth += i32::from(word == "(") - i32::from(word == ")");
            if depth == 0 || (depth == 1 && word == ",") {
                break;
            }
        }
        depth == 1
    }

    /// Reads `(a, b)`.
    pub fn pair(&mut self) -> (f64, f64) {
        let pair = (self.skip("(").quantity(), self.skip(",").quantity());
        self.skip(")");
        pair
    }

    /// Reads an expression that has no measure, in SI.
    pub fn quantity(&mut self) -> f64 {
        self.term(&|_, _| None).jet(&|_| [f64::NAN; 3])[0]
    }

    pub fn term(&mut self, measures: Measures) -> Term {
        self.chain(["+", "-"], |this| this.chain(["*", "/"], |this| this.factor(measures)))
    }

    fn chain(&mut self, signs: [&str; 2], operand: impl Fn(&mut Self) -> Term) -> Term {
        let mut term = operand(self);
        while let Some(sign) = signs.into_iter().find(|sign| self.eat(sign)) {
            term = Term::apply(sign, [term, operand(self)]);
        }
        term
    }

    fn factor(&mut self, measures: Measures) -> Term {
        let word = self.word();
        if let Some(measure) = measures(word, self) {
            return measure;
        }
        match word {
            "-" => Term::apply("*", [Term::Number(-1.0), self.factor(measures)]),
            "(" => {
                let inner = self.term(measures);
                self.skip(")");
                inner
            }
            "pi" => Term::Number(PI),
            function if self.eat("(") => {
                let mut operands = Vec::new();
                while !self.eat(")") {
                    operands.push(self.term(measures));
                    self.eat(",");
                }
                Term::apply(function, operands)
            }
            word => Term::Number(match self.constants.get(word) {
                Some(words) => Cursor::new(words, self.constants).quantity(),
                None => word.parse::<f64>().expect("a number") * self.unit(),
            }),
        }
    }

    fn unit(&mut self) -> f64 {
        const UNITS: [(&str, f64); 13] = [
            ("kg", 1.0),
            ("g", 0.001),
            ("N", 1.0),
            ("Nm", 1.0),
            ("Ns", 1.0),
            ("Nms", 1.0),
            ("m", 1.0),
            ("cm", 0.01),
            ("mm", 0.001),
            ("in", 0.0254),
            ("ft", 0.3048),
            ("rad", 1.0),
            ("deg", PI / 180.0),
        ];
        let Some(&(_, factor)) = UNITS.iter().find(|(name, _)| self.eat(name)) else {
            return 1.0;
        };
        let is_ratio = UNITS.iter().any(|&(name, _)| self.rest.starts_with(&["/", name]));
        if is_ratio { factor / self.skip("/").unit() } else { factor }
    }
}
