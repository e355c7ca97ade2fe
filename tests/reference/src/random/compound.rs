//! Sums, formulas and particles, added to a finished drawing.

use super::drawing::{Drawing, Measured};
use crate::definition::GROUND;

impl Drawing {
    pub fn compound(&mut self) {
        self.hints_angles = true;
        for at in 0..self.inputs.len() {
            let Some(other) = self.summand(at) else { continue };
            let (factor, input) = (self.random.pick(&[0.25, -0.3, 0.5]), &mut self.inputs[at]);
            input.text = format!("({} - {} * {})", input.text, -factor, other.text);
            input.value += factor * other.value;
        }
        let formula = self.formula();
        self.outputs.push(formula);
        if self.inputs.len() == 1 && self.random.chance(0.4) {
            self.particle();
        }
    }

    /// A measure that can be added to an input.
    fn summand(&mut self, input: usize) -> Option<Measured> {
        let ([link, _], kind) = (self.two_links(), self.inputs[input].text.clone());
        match kind.split('(').next()? {
            "angle" => Some(self.angle(link, GROUND)),
            "direction" => None,
            _ if !self.travels.is_empty() => Some(self.travel(self.travels.len() - 1)),
            _ => {
                let point = self.point(link);
                Some(self.coordinate(point, "y"))
            }
        }
    }

    /// A length that has a value in every pose.
    fn formula(&mut self) -> Measured {
        let [link, other] = self.two_links();
        let (p, q, l) = (self.point(link), self.point(other), self.length(1.3));
        let [a, b] = [link, other].map(|link| self.angle(link, GROUND).text);
        let terms = [
            format!("{l} * sin({a}) * cos({b} - 2 * {a})"),
            format!("sqrt(x(P{p}) * x(P{p}) + {l} * {l})"),
            format!("{l} * atan(y(P{q}) / {l}) / 1 rad"),
            format!("x(P{q}) / (2 + cos({a}))"),
            format!("{l} * (asin(0.8 * sin({a})) - acos(0.7 * cos({b}))) / 1 rad"),
            format!("{l} * atan2(y(P{p}), {l} + abs({l} * (3 + tan(cos({a}) * 1 rad)))) / 1 rad"),
        ];
        let text = format!("({} + {})", self.random.pick(&terms), self.random.pick(&terms));
        Measured { text, value: f64::NAN, is_angle: false }
    }

    /// A point that hangs on two cords.
    fn particle(&mut self) {
        let anchors = self.two_links().map(|link| self.point(link));
        let link = self.link();
        let point = self.point(link);
        (self.links[link].origin, self.links[link].angle) = (self.points[point], 0.0);
        for anchor in anchors {
            self.inputs.push(self.distance(anchor, point));
        }
    }
}
