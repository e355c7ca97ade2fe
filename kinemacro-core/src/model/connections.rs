//! Resolves the statements of joints, and checks that they hold every link.

use std::collections::HashSet;
use std::f64::consts::FRAC_PI_2;

use super::names::Entity;
use super::resolver::Resolver;
use super::{
    Anchor, Centre, Contact, Dimension, Friction, Gear, GearKind, LinkId, Load, Measure, PointId,
    RubbingJoint, Slide, SlideId, Target, Wheel,
};
use crate::expr::Expr;
use crate::syntax::diagnostic::listed;
use crate::syntax::{self, Body, Heading, Line, Word};

impl<'a> Resolver<'a> {
    pub fn resolve_slides(&mut self) {
        for statement in &self.tree.statements {
            if let Body::Slide { name, rider, guide, line } = &statement.body {
                let slide = self.slide(name, rider, guide, line);
                self.slides.push(slide);
            }
        }
    }

    fn slide(
        &mut self,
        name: &Word,
        rider: &'a syntax::Rider,
        guide_name: &'a Word,
        line: &'a Line,
    ) -> Option<Slide> {
        let id = SlideId::new(self.slides.len());
        let (contact, rider_name) = match rider {
            syntax::Rider::Named(word) => (self.rider(id, word), word),
            syntax::Rider::Wheel(wheel) => (self.rolling_wheel(id, wheel), &wheel.link),
        };
        let guide = self.link(guide_name);
        let is_fixed_to_guide = contact.zip(guide).is_some_and(|(it, guide)| match it.anchor {
            Anchor::Origin(link) => link == guide,
            Anchor::Point(point) => self.holds(guide, point),
        });
        if is_fixed_to_guide {
            return self.refuse(
                guide_name.span,
                format!("`{rider_name}` is held by `{guide_name}`, so it cannot move along it"),
                "name what moves before `on`, and another link, which holds the line, after it",
            );
        }
        let start = self.point_on(guide, &line.start);
        let (mut radius, mut towards) = (None, None);
        let angle = match &line.heading {
            Heading::Around(size) if matches!(rider, syntax::Rider::Wheel(_)) => {
                let help = "make the circle a wheel, and join the two with a `gear`";
                return self.refuse(size.span, "a wheel rolls only along a straight line", help);
            }
            Heading::Around(size) => {
                let length = self.length(size)?;
                radius =
                    Some(self.positive(size, length, &format!("the radius of `{name}`"))?.id());
                self.graph.constant(FRAC_PI_2)
            }
            Heading::At(angle) => self.quantity(angle, Dimension::ANGLE)?,
            Heading::Towards(word) => {
                let end = self.point_on(guide, word)?;
                let help = "a line needs two points that are apart, or an angle: `P at 0 deg`";
                let [from, to] = self.apart(guide?, [start?, end], word.span, help)?;
                towards = Some(end);
                (to - from).angle()
            }
        };
        let (mut contact, guide, start) = (contact?, guide?, start?);
        if radius.is_some() {
            contact.centre = contact.centre.map(|_| Centre::At(start));
        }
        Some(Slide {
            name: name.into(),
            contact,
            guide,
            start,
            end: towards,
            angle: angle.id(),
            radius,
            phase: self.graph.constant(0.0).id(),
        })
    }

    fn rider(&mut self, id: SlideId, word: &'a Word) -> Option<Contact> {
        let contact = self.look_up(word, "a link or a point", |entity| match entity {
            Entity::Link(link) => Some(Contact::block(id, link)),
            Entity::Point(point) => Some(Contact::pin_in_slot(point)),
            _ => None,
        })?;
        if let Anchor::Point(point) = contact.anchor {
            self.used_points.insert(point);
        }
        Some(contact)
    }

    fn rolling_wheel(&mut self, id: SlideId, wheel: &'a syntax::Wheel) -> Option<Contact> {
        let link = self.link(&wheel.link);
        let centre = self.point_on(link, &wheel.centre);
        let radius = self.length(&wheel.size)?;
        let what = format!("the radius of `{}`", wheel.link);
        let radius = self.positive(&wheel.size, radius, &what)?.id();
        Some(Contact::wheel(id, link?, centre?, radius))
    }

    pub fn gears(&mut self) -> Vec<Gear> {
        let mut gears = Vec::new();
        for statement in &self.tree.statements {
            if let Body::Gear { name, wheels, is_inside, phase } = &statement.body {
                let kind = match (statement.keyword.text.as_str(), is_inside) {
                    ("belt", _) => GearKind::Belt,
                    (_, true) => GearKind::Internal,
                    (_, false) => GearKind::External,
                };
                gears.extend(self.gear(name, kind, wheels, phase.as_ref()));
            }
        }
        gears
    }

    fn gear(
        &mut self,
        name: &Word,
        kind: GearKind,
        written: &'a [syntax::Wheel; 2],
        phase: Option<&'a syntax::Expr>,
    ) -> Option<Gear> {
        let links = written.each_ref().map(|wheel| self.link(&wheel.link));
        let centres = [0, 1].map(|at| self.point_on(links[at], &written[at].centre));
        let sizes = self.gear_sizes(kind, written);
        let has_own_phase = phase.is_some();
        let phase = match phase {
            Some(phase) => self.quantity(phase, Dimension::ANGLE),
            None => Some(self.graph.constant(0.0)),
        };
        let (links, centres) = ([links[0]?, links[1]?], [centres[0]?, centres[1]?]);
        let carrier = self.carrier(written, links, centres)?;
        let sizes = sizes?;
        let wheel =
            |at: usize| Wheel { link: links[at], centre: centres[at], size: sizes[at].id() };
        Some(Gear {
            name: name.into(),
            kind,
            wheels: [0, 1].map(wheel),
            carrier,
            phase: phase?.id(),
            has_own_phase,
        })
    }

    fn gear_sizes(
        &mut self,
        kind: GearKind,
        wheels: &'a [syntax::Wheel; 2],
    ) -> Option<[Expr<'a>; 2]> {
        let sizes = wheels.each_ref().map(|wheel| {
            let size = self.fixed(&wheel.size)?;
            let wanted = match size.dimension {
                Dimension::NONE => Dimension::NONE,
                _ => Dimension::LENGTH,
            };
            let number = self.checked(&wheel.size, size, wanted)?;
            let what = format!("the size of `{}`", wheel.link);
            Some((self.positive(&wheel.size, number, &what)?, wanted))
        });
        let ((a, first), (b, second)) = (sizes[0]?, sizes[1]?);
        let [inner, outer] = wheels;
        if first != second {
            let message = "one size is a radius and the other a number of teeth";
            let help = "give two radii, or two numbers of teeth";
            return self.refuse(outer.size.span, message, help);
        }
        if kind == GearKind::Internal {
            let demand = format!("`{}` must be smaller than `{}`", inner.link, outer.link);
            if a.nominal() >= b.nominal() {
                let message = format!("{demand} to run inside it");
                return self.refuse(inner.size.span, message, "name the smaller wheel first");
            }
            self.rules.add(a.below(b), || demand);
        }
        Some([a, b])
    }

    fn carrier(
        &mut self,
        [a, b]: &[syntax::Wheel; 2],
        links: [LinkId; 2],
        centres: [PointId; 2],
    ) -> Option<LinkId> {
        if links[0] == links[1] {
            let message = format!("`{}` cannot drive itself", b.link);
            return self.refuse(b.link.span, message, "name two different links");
        }
        let mut carriers = self.holders(centres[0], centres[1]);
        carriers.retain(|link| !links.contains(link));
        let span = b.centre.span;
        let centre_names = format!("`{}` and `{}`", a.centre, b.centre);
        match carriers[..] {
            [] => self.refuse(
                span,
                format!("no third link holds both centres, {centre_names}"),
                "put both on the link that carries the wheels, which may be the ground",
            ),
            [_, _, ..] if centres[0] != centres[1] => {
                let names = listed(carriers.iter().map(|&link| &self.links[link].name));
                let message =
                    format!("{names} each hold {centre_names}, so the carrier is unclear");
                self.refuse(span, message, "merge them into one link: they move as one")
            }
            [carrier, ..] => {
                let help = "give each wheel its own centre; for a coaxial gearbox, scale the input";
                self.apart(carrier, centres, span, help).map(|_| carrier)
            }
        }
    }

    pub fn resolve_pin_radii(&mut self) -> Vec<PointId> {
        let mut pins = Vec::new();
        for statement in &self.tree.statements {
            if let Body::Pin { point, radius } = &statement.body {
                pins.extend(self.pin_radius(point, radius));
            }
        }
        pins
    }

    fn pin_radius(&mut self, word: &'a Word, expr: &'a syntax::Expr) -> Option<PointId> {
        let (point, radius) = (self.point(word), self.length(expr));
        let radius = self.positive(expr, radius?, &format!("the radius of `{word}`"))?;
        let point = point?;
        let rides = |slide: &Option<Slide>| {
            let contact = slide.as_ref().map(|slide| slide.contact);
            contact.is_none_or(|it| it.link.is_none() && it.anchor == Anchor::Point(point))
        };
        if !self.is_pin(point) && !self.slides.iter().any(rides) {
            return self.not_a_pin(word);
        }
        if self.points[point].radius.replace(radius.id()).is_some() {
            let message = format!("`{word}` already has a radius");
            return self.refuse(word.span, message, "remove one of the two statements");
        }
        Some(point)
    }

    pub fn not_a_pin<T>(&mut self, word: &Word) -> Option<T> {
        let message = format!("`{word}` is on one link only, so it is not a pin");
        self.refuse(word.span, message, "name a point that two links share")
    }

    /// Marks each link of one moving point that no joint, input, torque or friction turns.
    pub fn find_particles(&mut self, gears: &[Gear], loads: &[Load], frictions: &[Friction]) {
        let slides = self.slides.iter().flatten();
        let mut turned: HashSet<_> =
            slides.flat_map(|it| [Some(it.guide), it.contact.link]).flatten().collect();
        turned.extend(gears.iter().flat_map(|gear| gear.wheels.map(|wheel| wheel.link)));
        for measure in self.driven_measures() {
            if let Measure::Angle(link, base) = measure {
                turned.extend([link, base]);
            }
        }
        for load in loads {
            if let Target::Torque(link) = load.target {
                turned.insert(link);
            }
        }
        for friction in frictions {
            if let RubbingJoint::Pin(pin, _) = friction.joint {
                turned.extend(&self.points[pin].links);
            }
        }
        for (id, link) in LinkId::all(self.links.len()).zip(&mut self.links) {
            let is_point = matches!(link.places[..], [it] if !self.points[it.point].is_fixed());
            link.is_particle = is_point && !turned.contains(&id);
        }
    }

    /// Reports each group of links that nothing ties to the ground.
    pub fn check_all_joined(&mut self) {
        let is_complete = self.names.are_sound()
            && self.slides.iter().all(Option::is_some)
            && self.coordinates.iter().all(Option::is_some);
        if !is_complete {
            return;
        }
        let mut group: Vec<LinkId> = LinkId::all(self.links.len()).collect();
        let leader = |group: &mut Vec<LinkId>, mut link: LinkId| {
            while group[link] != link {
                group[link] = group[group[link]];
                link = group[link];
            }
            link
        };
        for (a, b) in self.ties() {
            let (a, b) = (leader(&mut group, a), leader(&mut group, b));
            group[a.max(b)] = a.min(b);
        }
        let mut members = vec![Vec::new(); group.len()];
        for link in LinkId::all(group.len()) {
            members[leader(&mut group, link)].push(self.links[link].name.clone());
        }
        // A link without points has been reported, and if it is the ground all else is loose.
        for (link, names) in LinkId::all(group.len()).zip(members).skip(1) {
            let is_reported = [link, LinkId::GROUND].map(|it| self.links[it].places.is_empty());
            if !names.is_empty() && is_reported == [false; 2] {
                let verb = if names.len() == 1 { "is" } else { "are" };
                self.report(
                    names[0].span,
                    format!("{} {verb} not joined to the ground", listed(&names)),
                    "share a point's name with a joined link to make a pin, or add a `slide`",
                );
            }
        }
    }

    /// The pairs of links that a joint, or an input that fixes a point, holds together.
    fn ties(&self) -> Vec<(LinkId, LinkId)> {
        let holder = |point: PointId| self.points[point].links[0];
        let pins = (self.points.iter())
            .flat_map(|point| point.links.iter().map(|&link| (point.links[0], link)));
        let slides = self.slides.iter().flatten().map(|slide| match slide.contact.anchor {
            Anchor::Origin(link) => (slide.guide, link),
            Anchor::Point(point) => (slide.guide, slide.contact.link.unwrap_or(holder(point))),
        });
        let inputs = self.driven_measures().into_iter().filter_map(|measure| match measure {
            Measure::Distance(p, q) | Measure::Direction(p, q) => Some((holder(p), holder(q))),
            Measure::X(point) | Measure::Y(point) => Some((LinkId::GROUND, holder(point))),
            _ => None,
        });
        pins.chain(slides).chain(inputs).collect()
    }
}
