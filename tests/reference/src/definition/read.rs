//! From text to a [`Definition`].

use super::tokens::{Cursor, split, statements};
use super::{
    Coordinate, Definition, GROUND, Gear, Inverse, Link, Measure, Name, Slide, SlideKind, Spot,
    Term,
};
use crate::{Xy, wrap};

const UNNAMED_MODE: &str = "assembled";

impl Definition {
    /// Reads the kinematic statements of a valid definition and passes over the others.
    ///
    /// # Panics
    /// On text that it does not understand: finding mistakes is the compiler's job.
    pub fn read(text: &str) -> Definition {
        Self::read_assembled(text, None)
    }

    /// The same, assembled as the mode of this name.
    pub fn read_in_mode(text: &str, mode: &str) -> Definition {
        Self::read_assembled(text, Some(mode))
    }

    fn read_assembled(text: &str, mode: Option<&str>) -> Definition {
        let tokens = split(text);
        let (statements, constants) = statements(&tokens);
        let starting = |keywords: &'static [&str]| {
            statements.iter().filter(move |words| keywords.contains(&words[0]))
        };

        // The default mode is the one without a name, or else the first.
        let modes: Vec<_> = starting(&["assemble"]).map(|words| mode_name(words[1])).collect();
        let default = modes.iter().find(|&&name| name == UNNAMED_MODE).or(modes.first());
        let mode = mode.or(default.copied());
        assert!(mode.is_none_or(|mode| modes.contains(&mode)), "there is no mode {mode:?}");

        // Each pass refers only to what the earlier ones declare.
        const PASSES: [&[&str]; 7] = [
            &["sketch"],
            &["param", "ground"],
            &["link"],
            &["slide", "roll", "gear", "belt"],
            &["input", "output"],
            &["assemble", "limit"],
            &["inverse"],
        ];
        let (mut definition, mut sketch) = (Definition::default(), Vec::new());
        for words in PASSES.into_iter().flat_map(starting) {
            let words = &mut Cursor::new(words, &constants);
            match words.word() {
                "param" => {
                    definition.params.push((words.word().into(), words.skip("=").quantity()))
                }
                "sketch" => sketch = link("", words, &[]).points,
                "ground" => definition.links.push(link("ground", words, &sketch)),
                "link" => definition.links.push(link(words.word(), words, &sketch)),
                "slide" | "roll" => definition.slides.push(definition.slide(words)),
                "gear" => definition.gears.push(definition.gear(words, -1.0)),
                "belt" => definition.gears.push(definition.gear(words, 1.0)),
                "input" => definition.inputs.push(definition.coordinate(words)),
                "output" => definition.outputs.push(definition.coordinate(words)),
                "limit" => definition.limit(words),
                "inverse" => {
                    definition.assemble_as_sketched(&sketch);
                    definition.inverses.push(definition.inverse(words));
                }
                _ if Some(mode_name(words.rest()[0])) == mode => definition.assemble(words),
                _ => {}
            }
        }
        definition.assemble_as_sketched(&sketch);
        definition
    }

    /// Takes the sketch for the assembled pose, unless there is one already.
    fn assemble_as_sketched(&mut self, sketch: &[(Name, Xy)]) {
        if sketch.is_empty() || !self.assembled.is_empty() {
            return;
        }
        let frame = |link: &Link| {
            let world = |at: usize| {
                let name = &link.points.get(at)?.0;
                Some(sketch.iter().find(|it| it.0 == *name)?.1)
            };
            let origin = world(0).unwrap_or_default();
            (origin, world(1).map_or(0.0, |second| (second - origin).angle()))
        };
        let mut frames: Vec<_> = self.links.iter().map(frame).collect();
        frames[GROUND] = (Xy::default(), 0.0);
        self.assembled =
            self.inputs.iter().map(|it| it.value(measure_in(&frames, &it.measure))).collect();
        self.point_hints = sketch.to_vec();
    }

    fn find_link(&self, name: &str) -> Option<usize> {
        self.links.iter().position(|link| &*link.name == name)
    }

    fn link(&self, name: &str) -> usize {
        self.find_link(name).expect("a link")
    }

    fn spot_on(&self, link: usize, point: &str) -> Spot {
        let local = self.links[link].place(point).expect("a point of the link");
        Spot { link, local }
    }

    fn slide(&self, words: &mut Cursor) -> Slide {
        let name = words.word().into();
        let (kind, rider) = if words.skip(":").rest()[1] == "(" {
            let (link, centre, radius) = self.wheel(words);
            (SlideKind::Wheel(radius), self.spot_on(link, centre))
        } else {
            let rider = words.word();
            match self.find_link(rider) {
                Some(link) => (SlideKind::Block, origin(link)),
                None => (SlideKind::Pin, self.spot(rider)),
            }
        };
        let guide = self.link(words.skip("on").word());
        if words.skip("along").rest().starts_with(&["circle", "("]) {
            let start = self.spot_on(guide, words.skip("circle").skip("(").word());
            return Slide {
                name,
                kind,
                rider,
                start,
                angle: 0.0,
                radius: Some(words.skip(",").quantity()),
            };
        }
        let start = self.spot_on(guide, words.word());
        let angle = match words.word() {
            "at" => words.quantity(),
            _ => (self.spot_on(guide, words.word()).local - start.local).angle(),
        };
        Slide { name, kind, rider, start, angle, radius: None }
    }

    /// Reads `link(centre, size)`.
    fn wheel<'a>(&self, words: &mut Cursor<'a>) -> (usize, &'a str, f64) {
        let wheel = (self.link(words.word()), words.skip("(").word(), words.skip(",").quantity());
        words.skip(")");
        wheel
    }

    fn gear(&self, words: &mut Cursor, sign_of_with: f64) -> Gear {
        words.word();
        let (a, centre_a, size_a) = self.wheel(words.skip(":"));
        let sign = if words.word() == "with" { sign_of_with } else { 1.0 };
        let (b, centre_b, size_b) = self.wheel(words);
        let carries =
            |&link: &usize| link != a && link != b && self.links[link].place(centre_b).is_some();
        let carrier = self.spots(centre_a).map(|spot| spot.link).find(carries);
        Gear {
            wheels: [a, b],
            carrier: carrier.expect("a carrier"),
            ratio: sign * size_a / size_b,
            phase: if words.eat("phase") { words.quantity() } else { 0.0 },
        }
    }

    /// It may read the inputs and outputs that come before it.
    pub(super) fn coordinate(&self, words: &mut Cursor) -> Coordinate {
        let [name, _sign] = [words.word(), words.word()];
        let term = words.term(&|word, words| {
            if let Some(other) =
                self.coordinates().find(|it| &*it.name == word).filter(|_| words.rest()[0] != "(")
            {
                let scaled = Term::apply(
                    "*",
                    [Term::Number(other.scale), Term::Measure(other.measure.clone())],
                );
                return Some(Term::apply("+", [scaled, Term::Number(other.offset)]));
            }
            let measure = self.measure(&[&[word], words.rest()].concat())?;
            while words.word() != ")" {}
            Some(Term::Measure(measure))
        });
        let (scale, measure, offset) = match term.as_sum() {
            Some((mut terms, offset)) if terms.len() == 1 => {
                (terms[0].0, terms.remove(0).1, offset)
            }
            Some((terms, offset)) => (1.0, Measure::Sum(terms), offset),
            None => (1.0, Measure::Formula(term.into()), 0.0),
        };
        Coordinate { name: name.into(), measure, scale, offset, limit: None }
    }

    fn measure(&self, words: &[&str]) -> Option<Measure> {
        Some(match *words {
            ["angle", "(", link, ")", ..] => Measure::Angle(self.link(link), GROUND),
            ["angle", "(", link, ",", base, ..] => Measure::Angle(self.link(link), self.link(base)),
            ["travel", "(", name, ..] => {
                self.slides.iter().find(|slide| &*slide.name == name)?.travel()
            }
            ["distance", "(", p, ",", q, ..] => Measure::Distance(self.spot(p), self.spot(q)),
            ["direction", "(", p, ",", q, ..] => Measure::Direction(self.spot(p), self.spot(q)),
            ["x", "(", p, ..] => Measure::Along(origin(GROUND), self.spot(p), Xy(1.0, 0.0)),
            ["y", "(", p, ..] => Measure::Along(origin(GROUND), self.spot(p), Xy(0.0, 1.0)),
            _ => return None,
        })
    }

    fn limit(&mut self, words: &mut Cursor) {
        let name = words.word();
        let bounds = [words.skip("within").quantity(), words.skip(".").skip(".").quantity()];
        let mut coordinates = self.inputs.iter_mut().chain(&mut self.outputs);
        coordinates.find(|it| &*it.name == name).expect("a coordinate").limit = Some(bounds);
    }

    fn inverse(&self, words: &mut Cursor) -> Inverse {
        let (name, mut drivers) = (words.word().into(), Vec::new());
        words.skip("(");
        while !words.eat(")") {
            drivers.push(words.word().into());
            words.eat(",");
        }
        let as_drivers = words.eat("as") && words.eat("drivers");
        let mut start = self.assembled.clone();
        if words.eat("near") {
            words.skip("{");
            while !words.eat("}") {
                let name = words.word();
                let input = self.inputs.iter().position(|input| &*input.name == name);
                start[input.expect("an input")] = words.skip(":").quantity();
                words.eat(",");
            }
        }
        Inverse { name, drivers, as_drivers, start }
    }

    fn assemble(&mut self, words: &mut Cursor) {
        self.assembled = vec![f64::NAN; self.inputs.len()];
        while words.word() != "{" {}
        while !words.eat("}") {
            let name = words.word();
            words.skip(":");
            if let Some(input) = self.inputs.iter().position(|input| &*input.name == name) {
                self.assembled[input] = words.quantity();
            } else if let Some(link) = self.find_link(name) {
                self.angle_hints.push((link, words.quantity()));
            } else {
                let (x, y) = words.pair();
                self.point_hints.push((name.into(), Xy(x, y)));
            }
            words.eat(",");
        }
    }
}

/// The value of `measure` where the links have these origins and angles.
fn measure_in(frames: &[(Xy, f64)], measure: &Measure) -> f64 {
    let world = |Spot { link, local }| frames[link].0 + local.turned(Xy::unit(frames[link].1));
    match *measure {
        Measure::Angle(link, base) => frames[link].1 - frames[base].1,
        Measure::Along(from, to, way) => {
            (world(to) - world(from)).dot(way.turned(Xy::unit(frames[from.link].1)))
        }
        Measure::Distance(from, to) => (world(to) - world(from)).length(),
        Measure::Direction(from, to) => (world(to) - world(from)).angle(),
        Measure::Arc(centre, to, radius) => {
            radius * wrap((world(to) - world(centre)).angle() - frames[centre.link].1)
        }
        Measure::Sum(ref terms) => terms.iter().map(|it| it.0 * measure_in(frames, &it.1)).sum(),
        Measure::Formula(_) => panic!("a formula cannot drive"),
    }
}

/// The mode of an `assemble` statement, from the word after the keyword.
fn mode_name(word: &str) -> &str {
    if word == "{" { UNNAMED_MODE } else { word }
}

fn origin(link: usize) -> Spot {
    Spot { link, local: Xy::default() }
}

fn link(name: &str, words: &mut Cursor, sketch: &[(Name, Xy)]) -> Link {
    let mut link = Link { name: name.into(), points: Vec::new() };
    words.skip("{");
    let has_places = words.rest().contains(&":");
    while !words.eat("}") {
        let point = words.word().into();
        let sketched = sketch.iter().find(|it| it.0 == point).filter(|_| !has_places);
        let local = if words.eat(":") {
            place(&link, words)
        } else {
            sketched.map_or(Xy::default(), |it| it.1)
        };
        link.points.push((point, local));
        words.eat(",");
    }
    if !has_places && name != "ground" {
        let origin = link.points[0].1;
        let back = Xy::unit(link.points.get(1).map_or(0.0, |second| -(second.1 - origin).angle()));
        link.points.iter_mut().for_each(|point| point.1 = (point.1 - origin).turned(back));
    }
    link
}

fn place(link: &Link, words: &mut Cursor) -> Xy {
    if words.eat("polar") {
        let (radius, angle) = words.pair();
        Xy::unit(angle) * radius
    } else if words.eat("left") {
        apex(link, words, 1.0)
    } else if words.eat("right") {
        apex(link, words, -1.0)
    } else if words.at_pair() {
        let (x, y) = words.pair();
        Xy(x, y)
    } else {
        Xy(words.quantity(), 0.0)
    }
}

/// Reads `(P, Q, a, b)`, and finds the angle at P by the law of cosines. The place is NaN if the
/// triangle does not close.
fn apex(link: &Link, words: &mut Cursor, side: f64) -> Xy {
    let [p, q] =
        ["(", ","].map(|sign| link.place(words.skip(sign).word()).expect("an earlier point"));
    let [a, b] = [",", ","].map(|sign| words.skip(sign).quantity());
    words.skip(")");
    let c = (q - p).length();
    let cosine = (a * a + c * c - b * b) / (2.0 * a * c);
    // The arccosine would blow the rounding of a flat triangle up to 1e-8.
    let is_flat = (1.0 - 1e-14..1.0 + 1e-9).contains(&cosine.abs());
    let cosine = if is_flat { cosine.signum() } else { cosine };
    p + Xy::unit((q - p).angle() + side * cosine.acos()) * a
}
