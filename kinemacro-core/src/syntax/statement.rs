//! The grammar of statements, and recovery from a faulty one.

use super::cursor::{Cursor, Parsed};
use super::token::Kind;
use super::{Body, Heading, Line, Place, Rider, Statement, Target, Wheel, Word};
use crate::syntax::diagnostic::{Diagnostic, nearest};
use crate::syntax::limits;

/// Each keyword, the token after the name that it declares, and an example.
#[rustfmt::skip]
const STATEMENTS: [(&str, &str, &str); 22] = [
    ("const", "=", "`const name = 150 mm;`"),
    ("param", "=", "`param name = 150 mm;`"),
    ("sketch", "{", "`sketch { A: (0, 0), B: (15 mm, 30 mm) }`"),
    ("ground", "{", "`ground { A: (0, 0), D: (100 mm, 0) }`"),
    ("link", "{", "`link name { A, B: 40 mm }`"),
    ("pin", "radius", "`pin B radius 10 mm;`"),
    ("slide", ":", "`slide name: block on guide along P -> Q;`, or `… along P at 0 deg;`, or `… along circle(P, 70 mm);`"),
    ("roll", ":", "`roll name: wheel(C, 50 mm) on guide along P -> Q;`, or `… along P at 0 deg;`"),
    ("gear", ":", "`gear name: a(A, 20) with b(B, 40);`, with any `phase 30 deg` before the `;`"),
    ("belt", ":", "`belt name: a(A, 20) with b(B, 40);`, with any `phase 30 deg` before the `;`"),
    ("input", "=", "`input name = angle(crank);`, with any `over 0 deg..90 deg` before the `;`"),
    ("output", "=", "`output name = x(P);`"),
    ("inverse", "(", "`inverse name(first, second);`, with any `as drivers` or `near { theta: 30 deg }` before the `;`"),
    ("assemble", "{", "`assemble { theta: 30 deg, C: (140 mm, 70 mm) }`"),
    ("require", "(", "`require transmission(C) within 40 deg..140 deg;`"),
    ("limit", "within", "`limit psi within -150 deg..150 deg;`, with the name of an input or output"),
    ("mass", ":", "`mass rod: 600 g at G;`, with any `, inertia 0.002` before the `;`"),
    ("gravity", "(", "`gravity (0, -9.81);`, in m/s² but without the unit"),
    ("load", "=", "`load name = force(P);`, `… = torque(link);` or `… = effort(travel(slide));`"),
    ("spring", ":", "`spring name: distance(P, Q), stiffness 20 N/mm, free 120 mm;`"),
    ("damper", ":", "`damper name: distance(P, Q), damping 800 Ns/m;`"),
    ("friction", ":", "`friction B: 0.08;`, with the name of a pin or a slide"),
];

impl Cursor<'_> {
    pub fn statements(&mut self) -> Result<Vec<Statement>, Vec<Diagnostic>> {
        let (mut statements, mut errors) = (Vec::new(), Vec::new());
        while !self.is_at_end() && errors.len() < limits::DIAGNOSTICS {
            if self.eat(";") {
                continue;
            }
            let start = self.at;
            match self.statement() {
                Ok(statement) => statements.push(statement),
                Err(error) => {
                    errors.push(error);
                    self.skip_statement(start);
                }
            }
        }
        if errors.is_empty() { Ok(statements) } else { Err(errors) }
    }

    /// Whether the next tokens can only be the start of a statement. A keyword alone may be a name.
    pub fn starts_statement(&self) -> bool {
        match STATEMENTS.iter().find(|(word, ..)| self.sees(0, word)) {
            Some(("ground" | "sketch" | "assemble" | "gravity", mark, _)) if self.sees(1, mark) => {
                true
            }
            Some(("ground" | "sketch" | "gravity", ..)) => false,
            Some(("require", ..)) if self.sees(2, "within") => true,
            Some((_, mark, _)) => {
                let name = self.peek_word(1);
                name.is_some_and(|name| !matches!(name, "at" | "over" | "within"))
                    && self.sees(2, mark)
            }
            None => false,
        }
    }

    /// Moves past the faulty statement that begins at `start`.
    fn skip_statement(&mut self, start: usize) {
        let fault = self.at;
        (self.at, self.depth) = (start, 0);
        let mut braces = 0;
        while !self.is_at_end() {
            braces += i32::from(self.sees(0, "{")) - i32::from(self.sees(0, "}"));
            let has_ended = braces <= 0 && (self.sees(0, ";") || self.sees(0, "}"));
            self.at += 1;
            let could_start = matches!(self.peek(0), Some(Kind::Word(_) | Kind::Invalid { .. }));
            let is_next = has_ended && self.at > fault && could_start;
            if is_next && !self.sees(1, ":") || self.starts_statement() {
                break;
            }
        }
    }

    fn statement(&mut self) -> Parsed<Statement> {
        self.pattern = "statements such as `ground { A: (0, 0) }` and `link crank { A, B: 40 mm }`";
        let keyword = self.word("a statement")?;
        let known = STATEMENTS.iter().find(|(word, ..)| *word == keyword.text);
        self.pattern = known.ok_or_else(|| unknown_statement(&keyword))?.2;
        let body = match keyword.text.as_str() {
            "const" | "param" => {
                Body::Value { name: self.declared(&keyword, "=")?, value: self.expression()? }
            }
            "ground" | "link" => self.link(&keyword)?,
            "sketch" => Body::Sketch(self.entries()?),
            "pin" => Body::Pin {
                point: self.word_before("a point", "radius")?,
                radius: self.expression()?,
            },
            "slide" | "roll" => self.slide(&keyword)?,
            "gear" | "belt" => self.gear(&keyword)?,
            "input" | "output" => Body::Coordinate {
                name: self.declared(&keyword, "=")?,
                measure: self.expression()?,
                over: self.eat("over").then(|| self.range()).transpose()?,
            },
            "inverse" => self.inverse(&keyword)?,
            "assemble" => Body::Assemble {
                name: self.peek_word(0).is_some().then(|| self.documented(&keyword)).transpose()?,
                entries: self.entries()?,
            },
            "limit" => Body::Limit {
                subject: self.word_before("an input or output", "within")?,
                within: self.range()?,
            },
            "require" => {
                let subject = self.expression()?;
                self.expect("within")?;
                Body::Require { subject, within: self.range()? }
            }
            "mass" => self.mass()?,
            "gravity" => Body::Gravity(self.pair()?),
            "spring" | "damper" => self.element(&keyword)?,
            "friction" => Body::Friction {
                joint: self.word_before("a pin or a slide", ":")?,
                coefficient: self.expression()?,
            },
            _ => self.load(&keyword)?,
        };
        // A statement that ends in a brace needs no more.
        match body {
            Body::Link { .. }
            | Body::Sketch(_)
            | Body::Assemble { .. }
            | Body::Inverse { near: Some(_), .. } => {}
            _ => self.semicolon()?,
        }
        Ok(Statement { keyword, body })
    }

    fn semicolon(&mut self) -> Parsed<()> {
        if self.is_at_end() || self.starts_statement() {
            let message = "this statement has no `;` at its end";
            return Err(Diagnostic::new(self.last_span(), message, "add a `;`"));
        }
        self.expect(";")
    }

    /// The name that a statement declares, with the statement's doc comments.
    fn documented(&mut self, keyword: &Word) -> Parsed<Word> {
        Ok(Word { docs: keyword.docs.clone(), ..self.word("a name")? })
    }

    fn declared(&mut self, keyword: &Word, mark: &str) -> Parsed<Word> {
        let name = self.documented(keyword)?;
        self.expect(mark)?;
        Ok(name)
    }

    pub fn word_before(&mut self, expected: &str, mark: &str) -> Parsed<Word> {
        let word = self.word(expected)?;
        self.expect(mark)?;
        Ok(word)
    }

    fn link(&mut self, keyword: &Word) -> Parsed<Body> {
        let name =
            if keyword.text == "ground" { keyword.clone() } else { self.documented(keyword)? };
        let points = self.list(["{", "}"], |this| {
            let point = this.word("a point")?;
            Ok((point, this.eat(":").then(|| this.place()).transpose()?))
        })?;
        Ok(Body::Link { name, points })
    }

    fn entries(&mut self) -> Parsed<Vec<(Word, Place)>> {
        self.list(["{", "}"], |this| Ok((this.word_before("a name", ":")?, this.place()?)))
    }

    fn inverse(&mut self, keyword: &Word) -> Parsed<Body> {
        let name = self.documented(keyword)?;
        let drivers = self.list(["(", ")"], |this| this.word("an input or output"))?;
        let (mut as_drivers, mut near) = (false, None);
        loop {
            if !as_drivers && self.eat("as") {
                self.expect("drivers")?;
                as_drivers = true;
            } else if near.is_none() && self.eat("near") {
                near = Some(self.entries()?);
            } else {
                return Ok(Body::Inverse { name, drivers, as_drivers, near });
            }
        }
    }

    fn slide(&mut self, keyword: &Word) -> Parsed<Body> {
        let name = self.declared(keyword, ":")?;
        let rider = if keyword.text == "roll" {
            Rider::Wheel(self.wheel()?)
        } else {
            Rider::Named(self.word("a link or a point")?)
        };
        self.expect("on")?;
        let guide = self.word_before("a link", "along")?;
        Ok(Body::Slide { name, rider, guide, line: self.line()? })
    }

    fn line(&mut self) -> Parsed<Line> {
        if self.sees(0, "circle") && self.sees(1, "(") {
            self.at += 2;
            let (start, radius) = (self.word_before("a point", ",")?, self.expression()?);
            self.close()?;
            return Ok(Line { start, heading: Heading::Around(radius) });
        }
        let start = self.word("a point")?;
        let heading = if self.either("->", "at")? {
            Heading::Towards(self.word("a point")?)
        } else {
            Heading::At(self.expression()?)
        };
        Ok(Line { start, heading })
    }

    fn gear(&mut self, keyword: &Word) -> Parsed<Body> {
        let name = self.declared(keyword, ":")?;
        let first = self.wheel()?;
        let is_inside = if keyword.text == "belt" {
            self.expect("with")?;
            false
        } else {
            !self.either("with", "inside")?
        };
        let wheels = [first, self.wheel()?];
        let phase = self.eat("phase").then(|| self.expression()).transpose()?;
        Ok(Body::Gear { name, wheels, is_inside, phase })
    }

    fn wheel(&mut self) -> Parsed<Wheel> {
        let link = self.word_before("a link", "(")?;
        let centre = self.word_before("a point", ",")?;
        let size = self.expression()?;
        self.close()?;
        Ok(Wheel { link, centre, size })
    }

    fn mass(&mut self) -> Parsed<Body> {
        let link = self.word_before("a link", ":")?;
        let mass = self.expression()?;
        self.expect("at")?;
        let centre = self.word("a point")?;
        let inertia = if self.eat(",") && !self.sees(0, ";") {
            self.expect("inertia")?;
            Some(self.expression()?)
        } else {
            None
        };
        Ok(Body::Mass { link, mass, centre, inertia })
    }

    fn load(&mut self, keyword: &Word) -> Parsed<Body> {
        let name = self.declared(keyword, "=")?;
        let target = if self.eat("effort") {
            self.expect("(")?;
            Target::Effort(self.expression()?)
        } else if self.either("force", "torque")? {
            self.expect("(")?;
            Target::Force(self.word("a point")?)
        } else {
            self.expect("(")?;
            Target::Torque(self.word("a link")?)
        };
        self.close()?;
        Ok(Body::Load { name, target })
    }

    fn element(&mut self, keyword: &Word) -> Parsed<Body> {
        let (name, measure) = (self.declared(keyword, ":")?, self.expression()?);
        let mut clause = |word| {
            self.expect(",")?;
            self.expect(word)?;
            self.expression()
        };
        let (coefficient, free) = match keyword.text.as_str() {
            "spring" => (clause("stiffness")?, Some(clause("free")?)),
            _ => (clause("damping")?, None),
        };
        Ok(Body::Element { name, measure, coefficient, free })
    }
}

fn unknown_statement(word: &Word) -> Diagnostic {
    let keywords = STATEMENTS.map(|(keyword, ..)| keyword);
    let help = match (word.text.as_str(), nearest(&word.text, keywords)) {
        ("mechanism" | "mod" | "pub" | "use", _) => {
            "a definition holds only statements: leave out the Rust around them".to_owned()
        }
        (_, Some(keyword)) => format!("did you mean `{keyword}`?"),
        _ => format!("start with one of: {}", keywords.join(", ")),
    };
    Diagnostic::new(word.span, format!("`{word}` is not a statement"), help)
}
