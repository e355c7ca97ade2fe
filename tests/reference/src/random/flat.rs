//! Loops that are dimensioned to lie exactly flat in some pose, without locking.

use super::drawing::Drawing;
use crate::Xy;

impl Drawing {
    /// Closes a loop over one of the pins drawn so far, between a point B of one of its links and
    /// a point D of the other. The loop is flat whenever B, D and the pin are in line.
    pub fn loop_that_lies_flat(&mut self) {
        if self.pins.is_empty() {
            return;
        }
        self.finished = self.links.len();
        let (pivot, base, crank) = self.random.pick(&self.pins);
        let tip = self.point(crank);
        let (a, b) = (self.points[pivot], self.points[tip]);
        let heading = self.random.between(-3.1, 3.1);
        let (along, throw) = (Xy::unit(heading), (b - a).length());
        let coupler = self.link();
        self.pin_at(tip, crank, coupler);

        let kind = self.random.below(7);
        if kind == 0 {
            // A rod as long as the crank, to a slot through the pivot.
            let end = self.point_at(coupler, a + along * (2.0 * (b - a).dot(along)));
            self.guide("slide", &format!("P{end}"), base, self.points[end], heading);
            return;
        }
        let span = if kind <= 2 { throw } else { throw * self.random.between(0.4, 2.5) };
        let d = a + along * span;
        let anchor = self.point_at(base, d);
        if kind == 1 {
            // A slot that the crank's circle carries over its pin.
            self.guide("slide", &format!("P{anchor}"), coupler, d, (d - b).angle());
            return;
        }
        let follower = self.link();
        self.pin_at(anchor, base, follower);
        let diagonal = (d - b).length();
        let lengths = match kind {
            2 => [throw * self.random.between(1.2, 2.0); 2],
            3 | 4 => [span, throw],
            5 => {
                let more = throw.min(span) * self.random.between(0.1, 0.8);
                let more = if span > throw { -more } else { more };
                [span + more, throw - more]
            }
            _ => {
                let more = self.random.between(0.1, 0.6);
                [span + more, throw + more]
            }
        };
        let foot = (lengths[0].powi(2) - lengths[1].powi(2) + diagonal.powi(2)) / (2.0 * diagonal);
        let height =
            (lengths[0].powi(2) - foot.powi(2)).abs().sqrt() * self.random.pick(&[-1.0, 1.0]);
        let joint = self.point_at(coupler, b + Xy(foot, height).turned((d - b) * diagonal.recip()));
        self.pin_at(joint, coupler, follower);
    }
}
