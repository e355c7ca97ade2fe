//! Words, and a cursor that reads quantities from them.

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

/// The word that stands for the measure in the expression of an input or output.
pub const MEASURE: &str = "?";

/// The words of each `const` and `param`.
pub type Constants<'a> = HashMap<&'a str, &'a [&'a str]>;

/// A place in a statement.
pub struct Cursor<'a> {
    rest: &'a [&'a str],
    constants: &'a Constants<'a>,
    /// The value of [`MEASURE`].
    pub measure: f64,
}

impl<'a> Cursor<'a> {
    pub fn new(rest: &'a [&'a str], constants: &'a Constants<'a>) -> Self {
        Cursor { rest, constants, measure: f64::NAN }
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

    /// Reads an expression, in SI.
    pub fn quantity(&mut self) -> f64 {
        let mut sum = self.product();
        loop {
            if self.eat("+") {
                sum += self.product();
            } else if self.eat("-") {
                sum -= self.product();
            } else {
                return sum;
            }
        }
    }

    fn product(&mut self) -> f64 {
        let mut product = self.factor();
        loop {
            if self.eat("*") {
                product *= self.factor();
            } else if self.eat("/") {
                product /= self.factor();
            } else {
                return product;
            }
        }
    }

    fn factor(&mut self) -> f64 {
        match self.word() {
            "-" => -self.factor(),
            "(" => {
                let inner = self.quantity();
                self.skip(")");
                inner
            }
            MEASURE => self.measure,
            "pi" => PI,
            "sqrt" => self.factor().sqrt(),
            "sin" => self.factor().sin(),
            "cos" => self.factor().cos(),
            "tan" => self.factor().tan(),
            word => match self.constants.get(word) {
                Some(words) => Cursor::new(words, self.constants).quantity(),
                None => word.parse::<f64>().expect("a number") * self.unit(),
            },
        }
    }

    fn unit(&mut self) -> f64 {
        const UNITS: [(&str, f64); 7] = [
            ("m", 1.0),
            ("cm", 0.01),
            ("mm", 0.001),
            ("in", 0.0254),
            ("ft", 0.3048),
            ("rad", 1.0),
            ("deg", PI / 180.0),
        ];
        let unit = UNITS.iter().find(|(name, _)| self.eat(name));
        unit.map_or(1.0, |&(_, factor)| factor)
    }
}
