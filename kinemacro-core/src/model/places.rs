//! Where the points of each link are, in its own frame.

use std::collections::{HashMap, HashSet};

use super::constants::dependency_order;
use super::resolver::Resolver;
use super::{Dimension, LinkId, Place, PointId};
use crate::expr::{Expr, Vec2};
use crate::syntax::diagnostic::Span;
use crate::syntax::{self, Body, PlaceForm, Word, limits};

/// Lengths that differ by less than this, relative to the coordinates, differ only by rounding.
const ROUNDING: f64 = 32.0 * f64::EPSILON;
const ROUNDING_IN_F32: f64 = 8.0 * f32::EPSILON as f64;

pub(super) type Entry = (Word, Option<syntax::Place>);

impl<'a> Resolver<'a> {
    pub fn place_points(&mut self) {
        let centres = self.tree.statements.iter().filter_map(|statement| match &statement.body {
            Body::Mass { centre, .. } => Some(centre.text.as_str()),
            _ => None,
        });
        let centres: HashSet<&str> = centres.collect();
        for (link, statement) in self.names.link_statements.clone() {
            if let Body::Link { name, points } = &statement.body {
                self.place_on(link, name, points, &centres);
            }
        }
    }

    fn place_on(
        &mut self,
        link: LinkId,
        name: &Word,
        entries: &'a [Entry],
        centres: &HashSet<&str>,
    ) {
        if entries.is_empty() {
            let help = "name at least its origin, as in `{ A }`";
            return self.report(name.span, format!("`{name}` has no points"), help);
        }
        let ids: Vec<_> = entries.iter().map(|it| self.names.get(&it.0.text)?.as_point()).collect();
        let sketched = self.shape_from_sketch(link, entries, &ids);
        for at in self.placing_order(entries) {
            let ((word, place), Some(point)) = (&entries[at], ids[at]) else { continue };
            let position = match (place, sketched[at]) {
                (Some(place), _) => self.position(link, word, place),
                (None, Some(place)) => Some((place, None)),
                (None, None) if at == 0 => Some((Vec2::zero(self.graph), None)),
                (None, None) => self.has_no_place(word, name, entries),
            };
            let Some((position, length)) = position else { continue };
            self.places.insert((link, point), position);
            let what = format!("the length to `{word}` on `{name}`");
            match length {
                Some(length) if centres.contains(word.text.as_str()) && !self.is_pin(point) => {
                    self.rules.centres.push((point, length, what));
                }
                Some(length) => self.rules.keep_sign(length, &what),
                None => {}
            }
        }
        self.compare_with_sketch(link, entries);
        let mut pins = Vec::new();
        for ((word, _), point) in entries.iter().zip(ids) {
            let Some(point) = point else { continue };
            let Some(at) = self.places.get(&(link, point)) else { continue };
            self.links[link].places.push(Place { point, at: at.ids() });
            pins.extend(self.is_pin(point).then_some((word, point)));
        }
        // Coaxial shafts in the frame are common, and the ground's angle needs no two points.
        if link != LinkId::GROUND && !self.rules.are_too_many() {
            self.check_pins_apart(link, name, &pins);
        }
    }

    /// The entries, with each `left` or `right` after the points that it is measured from.
    fn placing_order(&mut self, entries: &[Entry]) -> Vec<usize> {
        let names = entries.iter().map(|(word, _)| word.text.as_str());
        let index: HashMap<&str, usize> = names.zip(0..).collect();
        let uses = entries.iter().map(|(_, place)| match place {
            Some(syntax::Place { form: PlaceForm::Apex { base, .. }, .. }) => {
                (base.iter()).filter_map(|word| index.get(word.text.as_str()).copied()).collect()
            }
            _ => Vec::new(),
        });
        let (order, circles) = dependency_order(uses.collect());
        for circle in circles {
            let names: Vec<&Word> = circle.iter().map(|&at| &entries[at].0).collect();
            self.report_circle(&names, "measure from points that have a place of their own");
        }
        order
    }

    /// The position of a point, and its signed distance from the origin if it is written with one.
    fn position(
        &mut self,
        link: LinkId,
        name: &Word,
        place: &'a syntax::Place,
    ) -> Option<(Vec2<'a>, Option<Expr<'a>>)> {
        let PlaceForm::Apex { is_left, base, sides } = &place.form else {
            return self.coordinates_of(&place.form);
        };
        let ends = base.each_ref().map(|word| self.point_on(Some(link), word));
        let sides = [0, 1].map(|at| {
            let what = format!("the distance from `{}` to `{name}`", base[at]);
            let length = self.length(&sides[at])?;
            self.positive(&sides[at], length, &what)
        });
        let help = "measure from two points that are apart";
        let ends = self.apart(link, [ends[0]?, ends[1]?], base[1].span, help)?;
        let (corners, sides) = ([&base[0], &base[1], name], [sides[0]?, sides[1]?]);
        let triangle = Triangle { corners, span: place.span, base: ends, sides };
        Some((self.apex(&triangle, *is_left)?, None))
    }

    /// As [`Self::position`], for the forms that refer to no other point.
    pub fn coordinates_of(&mut self, form: &'a PlaceForm) -> Option<(Vec2<'a>, Option<Expr<'a>>)> {
        match form {
            PlaceForm::Single(x) => {
                let x = self.length(x)?;
                Some((Vec2::new(x, self.graph.constant(0.0)), Some(x)))
            }
            PlaceForm::Pair(pair) => {
                let [x, y] = pair.each_ref().map(|expr| self.length(expr));
                Some((Vec2::new(x?, y?), None))
            }
            PlaceForm::Polar { radius, angle } => {
                let (radius, angle) = (self.length(radius), self.quantity(angle, Dimension::ANGLE));
                Some((Vec2::unit(angle?) * radius?, radius))
            }
            PlaceForm::Apex { .. } => None,
        }
    }

    /// The corner at a from P and b from Q. With d = |Q − P|, it is (d² + a² − b²) / 2d along the
    /// base, and its height follows from Heron's formula. It fails if a side exceeds the other two.
    fn apex(&mut self, triangle: &Triangle<'_, 'a>, is_left: bool) -> Option<Vec2<'a>> {
        let ([p, q], [a, b]) = (triangle.base, triangle.sides);
        let d = (q - p).norm();
        let slacks = [a + b - d, d + b - a, d + a - b];
        let size = a + b + p.norm() + q.norm();
        let rounding = size * self.graph.by_precision(ROUNDING, ROUNDING_IN_F32);
        let tightest =
            (0..3).min_by(|&i, &j| slacks[i].nominal().total_cmp(&slacks[j].nominal()))?;
        let slack = slacks[tightest];
        if slack.nominal() < -rounding.nominal() {
            return self.open_triangle(triangle, tightest, [d, a, b], -slack.nominal());
        }
        let [first, second, name] = triangle.corners;
        let demand = || format!("the triangle of `{first}`, `{second}` and `{name}` must close");
        let least = slacks[0].min(slacks[1]).min(slacks[2]);
        let is_flat = slack.nominal() <= rounding.nominal();
        let unit = Vec2::new((q - p).x / d, (q - p).y / d);
        if is_flat && slack.generic().abs() <= rounding.generic() {
            self.rules.add(slack.abs().at_most(rounding), demand);
            return Some(p + unit * if tightest == 2 { -a } else { a });
        }
        self.rules.add(least.at_least(-rounding), demand);
        let heron = (a + b + d) * slacks[0] * slacks[1] * slacks[2];
        let heron = if is_flat { least.above(rounding).select(heron, 0.0) } else { heron.max(0.0) };
        let height = heron.sqrt() / (2.0 * d);
        let along = (d + (a - b) * (a + b) / d) / 2.0;
        Some(p + unit.turn(Vec2::new(along, if is_left { height } else { -height })))
    }

    fn open_triangle<T>(
        &mut self,
        triangle: &Triangle<'_, 'a>,
        longest: usize,
        sides: [Expr<'a>; 3],
        gap: f64,
    ) -> Option<T> {
        let [p, q, name] = triangle.corners;
        let (from, to) = [(p, q), (p, name), (q, name)][longest];
        let length = self.written_length(sides[longest].nominal());
        let gap = self.written_length(gap);
        self.refuse(
            triangle.span,
            format!(
                "the triangle of `{p}`, `{q}` and `{name}` cannot close: the side from `{from}` \
                 to `{to}`, {length}, is {gap} longer than the other two together"
            ),
            format!("shorten that side, or lengthen another, by at least {gap}"),
        )
    }

    fn check_pins_apart(&mut self, link: LinkId, name: &Word, pins: &[(&Word, PointId)]) {
        if pins.len() > limits::PINS_PER_LINK {
            let limit = limits::PINS_PER_LINK;
            let message = format!("`{name}` has more pins than the limit of {limit}");
            return self.report(name.span, message, "leave out the links that are not needed");
        }
        for (at, &(word, second)) in pins.iter().enumerate() {
            let help = "move one, or use one name for both: a pin can join any number of links";
            for &(_, first) in &pins[..at] {
                if self.apart(link, [first, second], word.span, help).is_none() {
                    break;
                }
            }
        }
    }

    /// The places of two points of `link`, which must differ for all parameters.
    pub fn apart(
        &mut self,
        link: LinkId,
        points: [PointId; 2],
        span: Span,
        help: &str,
    ) -> Option<[Vec2<'a>; 2]> {
        let [p, q] = points.map(|point| self.places.get(&(link, point)).copied());
        let (p, q) = (p?, q?);
        let [first, second] = points.map(|point| &self.points[point].name);
        let ([a, b], holder) = (points, &self.links[link].name);
        let ([px, py], [qx, qy]) = (p.nominal(), q.nominal());
        let least = (ROUNDING * px.hypot(py)).max(limits::MAGNITUDE.recip());
        if (qx - px).hypot(qy - py) < least {
            let message = if a == b {
                format!("`{first}` is named twice")
            } else if self.coincident.insert((link, a.min(b), a.max(b))) {
                format!("`{first}` and `{second}` are in the same spot on `{holder}`")
            } else {
                return None;
            };
            return self.refuse(span, message, help);
        }
        let step = q - p;
        let gap = if step.y.is_zero() { step.x.abs() } else { step.norm_squared() };
        let demand = || format!("`{first}` and `{second}` must be apart on `{holder}`");
        self.rules.add(gap.above(0.0), demand);
        Some([p, q])
    }
}

/// A `left` or `right` place.
struct Triangle<'w, 'a> {
    /// The ends of the base, then the point to be placed.
    corners: [&'w Word; 3],
    span: Span,
    base: [Vec2<'a>; 2],
    sides: [Expr<'a>; 2],
}
