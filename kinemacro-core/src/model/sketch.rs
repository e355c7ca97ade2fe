//! The `sketch`: the shapes that links take from it, and the pose that it shows.

use super::places::Entry;
use super::resolver::Resolver;
use super::{Anchor, Assembly, Gear, Link, LinkId, Measure, PointId, Slide};
use crate::expr::numeric::distance;
use crate::expr::{Expr, Vec2};
use crate::syntax::diagnostic::{Span, listed};
use crate::syntax::{Body, PlaceForm, Word};

#[derive(Default)]
pub(super) struct Sketch<'a> {
    /// Its keyword, if there is one.
    pub span: Option<Span>,
    /// Whether it has a mistake that has been reported.
    pub is_faulty: bool,
    /// By point, its place and where that is written.
    pub points: Vec<Option<(Vec2<'a>, Span)>>,
    /// By link, its angle, if the sketch shows that.
    angles: Vec<Option<Expr<'a>>>,
}

impl<'a> Resolver<'a> {
    pub fn resolve_sketch(&mut self) {
        self.sketch.points = vec![None; self.points.len()];
        let errors_before = self.errors.len();
        let Some(statement) = self.sole("sketch") else { return };
        let Body::Sketch(entries) = &statement.body else { return };
        self.sketch.span = Some(statement.keyword.span);
        for (word, place) in entries {
            let point = self.look_up(word, "a point", |entity| entity.as_point());
            let at = match place.form {
                PlaceForm::Pair(_) | PlaceForm::Polar { .. } => self.coordinates_of(&place.form),
                _ => self.refuse(
                    place.span,
                    "a sketch gives each point's place in the world",
                    format!("write it like `{word}: (x, y)` or `{word}: polar(r, angle)`"),
                ),
            };
            let Some((point, (at, _))) = point.zip(at) else {
                self.sketch.is_faulty = true;
                continue;
            };
            if self.sketch.points[point].replace((at, word.span.to(place.span))).is_some() {
                self.report(word.span, format!("`{word}` is given twice"), "remove one of the two");
            }
        }
        self.sketch.is_faulty |= self.errors.len() > errors_before;
    }

    /// By entry, its sketched place in the frame of `link`. A moving link has its origin at its first
    /// point and its x-axis towards the second, so both must be sketched and given no other place.
    pub fn shape_from_sketch(
        &mut self,
        link: LinkId,
        entries: &[Entry],
        points: &[Option<PointId>],
    ) -> Vec<Option<Vec2<'a>>> {
        let in_world = |(entry, point): (&Entry, &Option<PointId>)| {
            Some(self.sketch.points[point.filter(|_| entry.1.is_none())?]?.0)
        };
        let places: Vec<_> = entries.iter().zip(points).map(in_world).collect();
        if link == LinkId::GROUND {
            return places;
        }
        let [Some(origin), Some(second), ..] = places[..] else { return vec![None; places.len()] };
        let (length, [first, name]) = ((second - origin).norm(), [0, 1].map(|at| &entries[at].0));
        let holder = self.links[link].name.clone();
        if length.nominal() <= 1e-14 * origin.norm().nominal() {
            let message = format!("`{first}` and `{name}` are in the same spot in the sketch");
            let help =
                format!("move one, or list second a point that shows the x-axis of `{holder}`");
            self.report(name.span, message, help);
            self.sketch.is_faulty = true;
            return vec![None; places.len()];
        }
        self.links[link].is_sketched = true;
        self.rules.add(length.above(0.0), || {
            format!("`{first}` and `{name}` must be apart on `{holder}`")
        });
        let back = ((second - origin) * length.recip()).conjugate();
        let mut places: Vec<_> = places.iter().map(|&at| Some((at? - origin).turn(back))).collect();
        places[1] = Some(Vec2::unit_x(self.graph) * length);
        places
    }

    pub fn has_no_place<T>(&mut self, word: &Word, link: &Word, entries: &[Entry]) -> Option<T> {
        if self.sketch.is_faulty {
            return None;
        }
        let is_sketched = |word: &&Word| {
            let point = self.names.get(&word.text).and_then(|it| it.as_point());
            point.is_some_and(|point| self.sketch.points[point].is_some())
        };
        let needed = entries.iter().take(2).map(|entry| &entry.0).chain([word]);
        let mut missing: Vec<_> = needed.filter(|it| !is_sketched(it)).collect();
        missing.dedup_by_key(|it| &it.text);
        let own = format!("write `{word}: (x, y)`");
        let help = if self.sketch.span.is_none() {
            format!("only the first point is at the origin: {own}")
        } else if link.text == "ground" {
            format!("add `{word}` to the `sketch`, or {own}")
        } else if missing.is_empty() {
            format!(
                "to take the shape from the `sketch`, give the first two points no place; or {own}"
            )
        } else {
            format!("add {} to the `sketch`, or {own}", listed(missing))
        };
        self.refuse(word.span, format!("`{word}` has no place on `{link}`"), help)
    }

    /// Refuses a point of the ground that has one place there and another in the sketch.
    pub fn compare_with_sketch(&mut self, link: LinkId, entries: &[Entry]) {
        for (word, _) in entries.iter().filter(|it| link == LinkId::GROUND && it.1.is_some()) {
            let Some(point) = self.names.get(&word.text).and_then(|it| it.as_point()) else {
                continue;
            };
            let places = self.places.get(&(link, point)).zip(self.sketch.points[point]);
            let Some((own, (sketched, _))) = places else { continue };
            if distance(own.nominal(), sketched.nominal()) > 1e-12 * own.norm().nominal() {
                let message = format!("`{word}` is somewhere else in the sketch");
                self.report(
                    word.span,
                    message,
                    format!("write only `{word}` here, or make the two agree"),
                );
            }
        }
    }

    /// Finds the angles that the sketch shows. A rolling wheel, and a gear without a `phase`, get
    /// the phase that it shows.
    pub fn turn_links_as_sketched(&mut self, gears: &mut [Gear]) {
        if self.sketch.span.is_none() {
            return;
        }
        self.sketch.angles =
            LinkId::all(self.links.len()).map(|link| self.drawn_angle(link)).collect();
        let mut slides: Vec<_> = (0..self.slides.len()).collect();
        let mut gears: Vec<_> = gears.iter_mut().collect();
        loop {
            let before = slides.len() + gears.len();
            slides.retain(|&slide| self.turn_rider(slide).is_none());
            gears.retain_mut(|gear| self.turn_wheels(gear).is_none());
            if slides.len() + gears.len() == before {
                return;
            }
        }
    }

    /// The angle of a link that has two points in the sketch.
    fn drawn_angle(&self, link: LinkId) -> Option<Expr<'a>> {
        if link == LinkId::GROUND {
            return Some(self.graph.constant(0.0));
        }
        let mut known = self.links[link].places.iter().filter_map(|place| {
            Some((self.graph.vector(place.at), self.sketched_or_fixed(place.point)?))
        });
        let first = known.next()?;
        let second = known.find(|it| it.0.nominal() != first.0.nominal())?;
        Some((second.1 - first.1).turn((second.0 - first.0).conjugate()).angle())
    }

    fn sketched_or_fixed(&self, point: PointId) -> Option<Vec2<'a>> {
        let fixed = self.places.get(&(LinkId::GROUND, point)).copied();
        self.sketch.points[point].map(|it| it.0).or(fixed)
    }

    /// Gives a block or a wheel the angle that its guide calls for, or a wheel that has its own a phase.
    fn turn_rider(&mut self, at: usize) -> Option<()> {
        let slide = self.slides[at].as_ref()?;
        let link = slide.contact.link?;
        let mut angle = self.sketch.angles[slide.guide]? + self.graph.expr(slide.angle);
        for (radius, sense) in [(slide.radius, 1.0), (slide.contact.radius, -1.0)] {
            let Some(radius) = radius else { continue };
            angle = angle + sense * self.sketched_travel(slide)? / self.graph.expr(radius);
        }
        match self.sketch.angles[link] {
            None => self.sketch.angles[link] = Some(angle),
            Some(own) if slide.contact.radius.is_some() => {
                self.slides[at].as_mut()?.phase = (own - angle).id();
            }
            Some(_) => {}
        }
        Some(())
    }

    /// Gives one wheel the angle that the other calls for, or the gear its phase.
    fn turn_wheels(&mut self, gear: &mut Gear) -> Option<()> {
        let (angles, ratio) = (&mut self.sketch.angles, gear.ratio(self.graph));
        let ([a, b], phase) = (gear.wheels.map(|it| it.link), self.graph.expr(gear.phase));
        let carrier = angles[gear.carrier]?;
        match [a, b].map(|link| Some(angles[link]? - carrier)) {
            [None, None] => return None,
            [Some(turn), None] => angles[b] = Some(carrier + ratio * turn + phase),
            [None, Some(turn)] => angles[a] = Some(carrier + (turn - phase) / ratio),
            [Some(_), Some(_)] if gear.has_own_phase => {}
            [Some(a), Some(b)] => gear.phase = (b - ratio * a).id(),
        }
        Some(())
    }

    /// Where a place of the frame of `link` is in the sketch.
    fn in_sketch(&self, link: LinkId, local: Vec2<'a>) -> Option<Vec2<'a>> {
        self.links[link].places.iter().find_map(|place| {
            let (arm, at) =
                (local - self.graph.vector(place.at), self.sketched_or_fixed(place.point)?);
            let turned = || Some(at + Vec2::unit(self.sketch.angles[link]?).turn(arm));
            if arm.as_constant() == Some([0.0; 2]) { Some(at) } else { turned() }
        })
    }

    fn sketched_point(&self, point: PointId) -> Option<Vec2<'a>> {
        let on_link = |&link: &LinkId| self.in_sketch(link, *self.places.get(&(link, point))?);
        self.sketched_or_fixed(point).or_else(|| self.points[point].links.iter().find_map(on_link))
    }

    fn sketched_travel(&self, slide: &Slide) -> Option<Expr<'a>> {
        let rider = match slide.contact.anchor {
            Anchor::Point(point) => self.sketched_point(point)?,
            Anchor::Origin(link) => self.in_sketch(link, Vec2::zero(self.graph))?,
        };
        let (way, guide) =
            (rider - self.sketched_point(slide.start)?, self.sketch.angles[slide.guide]?);
        Some(match slide.radius {
            Some(radius) => way.turn(Vec2::unit(-guide)).angle() * self.graph.expr(radius),
            None => way.dot(Vec2::unit(guide + self.graph.expr(slide.angle))),
        })
    }

    /// The value of `measure` in the sketch, if that shows it.
    pub fn sketched_measure(&self, measure: Measure) -> Option<f64> {
        self.sketch.span?;
        let between = |from, to| Some(self.sketched_point(to)? - self.sketched_point(from)?);
        let value = match measure {
            Measure::Angle(link, base) => self.sketch.angles[link]? - self.sketch.angles[base]?,
            Measure::Travel(slide) => self.sketched_travel(self.slides[slide].as_ref()?)?,
            Measure::Distance(from, to) => between(from, to)?.norm(),
            Measure::Direction(from, to) => between(from, to)?.angle(),
            Measure::X(point) => self.sketched_point(point)?.x,
            Measure::Y(point) => self.sketched_point(point)?.y,
            Measure::Sum { id, .. } => {
                let terms = self.readings.sums[id].iter().map(|term| {
                    Some(
                        self.graph.expr(term.factor).nominal()
                            * self.sketched_measure(term.measure)?,
                    )
                });
                return terms.sum();
            }
            Measure::Formula { .. } => return None,
        };
        Some(value.nominal())
    }

    /// The sketch as hints, without the inputs.
    pub fn sketched_pose(&self) -> Option<Assembly> {
        let span = self.sketch.span?;
        let is_shaped = |link: &Link| link.is_sketched || link.places.len() < 2;
        let is_exact = self.links[1..].iter().all(is_shaped);
        let mut pose = Assembly { span, is_exact, ..Assembly::default() };
        pose.name.text = Assembly::UNNAMED.to_owned();
        for (point, entry) in PointId::all(self.points.len()).zip(&self.sketch.points) {
            pose.points.extend(entry.map(|(at, _)| (point, at.nominal())));
            pose.point_spans.extend(entry.map(|it| it.1));
        }
        let angles = LinkId::all(self.links.len()).zip(&self.sketch.angles).skip(1);
        pose.angles = angles.filter_map(|(link, &angle)| Some((link, angle?.nominal()))).collect();
        Some(pose)
    }
}
