//! Links and joints, drawn in world coordinates.

use super::Random;
use crate::definition::GROUND;
use crate::{Xy, wrap};

/// The units in which lengths are written, with how many make one unit of the drawing.
const UNITS: [(&str, f64); 6] =
    [("", 40.0), (" m", 1.0), ("mm", 200.0), (" cm", 30.0), (" in", 8.0), (" ft", 3.0)];

pub struct Body {
    pub origin: Xy,
    pub angle: f64,
    pub points: Vec<usize>,
    /// Whether a joint depends on where its frame is.
    pub is_settled: bool,
    pub is_rider: bool,
}

/// A measure in the language's words, and its value in the drawing.
pub struct Measured {
    pub text: String,
    pub value: f64,
    pub is_angle: bool,
}

pub struct Drawing {
    pub random: Random,
    unit: (&'static str, f64),
    pub decimals: usize,
    /// Whether the angles of the links must be hinted, to say which turn a geared link is on.
    pub hints_angles: bool,
    /// Whether most slots are circles.
    pub has_curves: bool,
    /// Whether it is written as a sketch, which leaves no choice of the links' frames.
    pub is_sketch: bool,
    pub links: Vec<Body>,
    /// How many links there were before the group that is being drawn.
    pub finished: usize,
    pub points: Vec<Xy>,
    /// The statements of slides, rolls, gears and belts.
    pub joints: Vec<String>,
    pub travels: Vec<(String, f64)>,
    /// Each pin as (point, one link, another).
    pub pins: Vec<(usize, usize, usize)>,
    pub inputs: Vec<Measured>,
    pub outputs: Vec<Measured>,
}

pub fn link_name(link: usize) -> String {
    match link {
        GROUND => "ground".into(),
        _ => format!("bar{link}"),
    }
}

impl Drawing {
    pub fn new(mut random: Random) -> Drawing {
        let ground = Body {
            origin: Xy::default(),
            angle: 0.0,
            points: Vec::new(),
            is_settled: true,
            is_rider: true,
        };
        Drawing {
            unit: random.pick(&UNITS),
            random,
            links: vec![ground],
            finished: 1,
            decimals: 6,
            hints_angles: false,
            has_curves: false,
            is_sketch: false,
            points: Vec::new(),
            joints: Vec::new(),
            travels: Vec::new(),
            pins: Vec::new(),
            inputs: Vec::new(),
            outputs: Vec::new(),
        }
    }

    pub fn length(&self, length: f64) -> String {
        format!("{:.*}{}", self.decimals, length * self.unit.1, self.unit.0)
    }

    pub fn degrees(&self, angle: f64) -> String {
        format!("{:.*} deg", self.decimals, angle.to_degrees())
    }

    pub fn link(&mut self) -> usize {
        self.links.push(Body {
            origin: self.random.place(),
            angle: self.random.between(-3.1, 3.1),
            points: Vec::new(),
            is_settled: false,
            is_rider: false,
        });
        self.links.len() - 1
    }

    pub fn point_at(&mut self, link: usize, place: Xy) -> usize {
        self.links[link].points.push(self.points.len());
        self.points.push(place);
        self.points.len() - 1
    }

    /// A new point of `link`, clear of the others if there is room.
    pub fn point(&mut self, link: usize) -> usize {
        let mut place = self.random.place();
        for _ in 0..20 {
            if self.points.iter().any(|&other| (other - place).length() < 0.3) {
                place = self.random.place();
            }
        }
        self.point_at(link, place)
    }

    /// A point of `link` that `other` does not hold: often an old one, which may be a pin already.
    pub fn point_apart(&mut self, link: usize, other: usize) -> usize {
        let mut free = self.links[link].points.clone();
        // Two joints of one group in the same spot would leave a link free to spin.
        let taken: Vec<_> =
            self.links[self.finished..].iter().chain([&self.links[other]]).collect();
        free.retain(|point| taken.iter().all(|link| !link.points.contains(point)));
        match !free.is_empty() && self.random.chance(0.35) {
            true => self.random.pick(&free),
            false => self.point(link),
        }
    }

    /// Makes a point of `base` a pin that holds `link`.
    pub fn pin_at(&mut self, point: usize, base: usize, link: usize) {
        self.links[link].points.push(point);
        self.pins.push((point, base, link));
        for link in [base, link] {
            if !self.links[link].is_settled && self.random.chance(0.5) {
                self.links[link].origin = self.points[point];
                self.links[link].is_settled = true;
            }
        }
    }

    pub fn pin(&mut self, base: usize, link: usize) -> usize {
        let point = self.point_apart(base, link);
        self.pin_at(point, base, link);
        point
    }

    /// Lets either link slide on the other, or pins them if both are riders already.
    pub fn slide(&mut self, a: usize, b: usize) {
        let mut free = vec![a, b];
        free.retain(|&link| !self.links[link].is_rider && !self.is_sketch);
        if free.is_empty() {
            self.pin(a, b);
            return;
        }
        let rider = self.random.pick(&free);
        let body = &mut self.links[rider];
        (body.is_rider, body.is_settled) = (true, true);
        let (origin, angle) = (body.origin, body.angle);
        self.guide("slide", &link_name(rider), a + b - rider, origin, angle);
    }

    /// Puts a point of `holder` in a slot of `guide`.
    pub fn slot(&mut self, holder: usize, guide: usize) {
        let point = self.point_apart(holder, guide);
        let angle = self.random.between(-3.1, 3.1);
        self.guide("slide", &format!("P{point}"), guide, self.points[point], angle);
    }

    /// Rolls `wheel`, whose frame is still free, on `guide`. Gives its centre.
    pub fn roll(&mut self, wheel: usize, guide: usize) -> usize {
        let centre = self.point(wheel);
        let (radius, angle) = (self.random.between(0.3, 0.8), self.random.between(-1.0, 1.0));
        let angle = angle + self.links[guide].angle;
        let contact = self.points[centre] - Xy::unit(angle).perp() * radius;
        let rider = format!("{}(P{centre}, {})", link_name(wheel), self.length(radius));
        let travel = self.guide("roll", &rider, guide, contact, angle);
        self.links[wheel].angle = angle - travel / radius;
        centre
    }

    /// Gives `guide` a line through a place, for `rider`. Gives the travel.
    pub fn guide(
        &mut self,
        keyword: &str,
        rider: &str,
        guide: usize,
        through: Xy,
        angle: f64,
    ) -> f64 {
        let is_curved = self.has_curves && self.random.chance(0.7);
        let (line, travel) = if is_curved {
            self.circle(guide, through, angle)
        } else {
            self.line(guide, through, angle)
        };
        let name = format!("joint{}", self.joints.len());
        let guide = link_name(guide);
        self.joints.push(format!("{keyword} {name}: {rider} on {guide} along {line};"));
        self.travels.push((name, travel));
        travel
    }

    /// A straight line of `guide`, and the travel along it to the place `through`.
    fn line(&mut self, guide: usize, through: Xy, angle: f64) -> (String, f64) {
        let along = Xy::unit(angle);
        let travel = self.random.between(0.2, 0.9) * self.random.pick(&[-1.0, 1.0]);
        let start = self.point_at(guide, through - along * travel);
        if self.random.chance(0.5) && !self.is_sketch {
            return (
                format!("P{start} at {}", self.degrees(angle - self.links[guide].angle)),
                travel,
            );
        }
        let end = self.point_at(guide, self.points[start] + along * 1.1);
        (format!("P{start} -> P{end}"), travel)
    }

    /// The same for a circle that has this direction there.
    fn circle(&mut self, guide: usize, through: Xy, angle: f64) -> (String, f64) {
        let (radius, inwards) = (self.random.between(0.4, 1.5), Xy::unit(angle).perp());
        let centre = self.point_at(guide, through + inwards * radius);
        let arc = wrap((inwards * -1.0).angle() - self.links[guide].angle);
        (format!("circle(P{centre}, {})", self.length(radius)), radius * arc)
    }

    /// Adds a wheel that meshes with one of two links that are pinned together; the other carries it.
    /// The pins before `first_pin` are passed over.
    pub fn gear(&mut self, first_pin: usize) {
        let (axle, a, b) = self.random.pick(&self.pins[first_pin..]);
        let (first, carrier) = self.random.pick(&[(a, b), (b, a)]);
        let second = self.link();
        let centre = self.point(carrier);
        self.pin_at(centre, carrier, second);
        let kinds = [("gear", "with", -1.0), ("gear", "inside", 1.0), ("belt", "with", 1.0)];
        let (keyword, word, sign) = self.random.pick(&kinds);
        let mut teeth = [self.random.pick(&[12, 20, 21]), self.random.pick(&[24, 30, 40])];
        if word == "with" {
            self.random.shuffle(&mut teeth);
        }
        let turned = |link: usize| self.links[link].angle - self.links[carrier].angle;
        let phase =
            turned(second) - sign * f64::from(teeth[0]) / f64::from(teeth[1]) * turned(first);
        self.joints.push(format!(
            "{keyword} joint{}: {}(P{axle}, {}) {word} {}(P{centre}, {}) phase {};",
            self.joints.len(),
            link_name(first),
            teeth[0],
            link_name(second),
            teeth[1],
            self.degrees(phase),
        ));
    }
}
