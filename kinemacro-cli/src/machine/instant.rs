//! The analysis of one pose.

use kinemacro::__private as rt;
use kinemacro::analysis::{Centre, Rubbing};
use kinemacro::order::{Acceleration, HasVelocity, Order, Velocity};
use kinemacro::{Coordinate, Point};
use kinemacro_core::model::{GearKind, LinkId, Model, Rider, SlideId};
use kinemacro_core::{DyadPartner, DyadPin, Fault};
use rt::linkage::{self, Linkage};

use super::{Machine, State};

/// The two points that meet at a slide. Their velocities differ by the slide's sliding velocity,
/// and their accelerations by its sliding and Coriolis components.
pub struct SlideParts<'s, O: Order> {
    /// The origin of a block, the pin in a slot, or the centre of a wheel.
    pub rider: &'s Point<f64, O>,
    /// The point of the guide that is there for the instant.
    pub coincident: Point<f64, O>,
}

impl<O: Order> State<O> {
    /// The rider of a slide, and the coincident point of its guide.
    pub fn slide_parts(&self, model: &Model, slide: SlideId) -> SlideParts<'_, O> {
        let slide = &model.slides[slide];
        let rider = match slide.rider {
            Rider::Link(link) => self.links[link].origin(),
            Rider::Point(point) | Rider::Wheel { centre: point, .. } => &self.points[point],
        };
        let coincident = self.links[slide.guide].coincident_point(rider);
        SlideParts { rider, coincident }
    }
}

/// The transmission angle at one of a solution's `dyad_pins`. At a slide it is measured from the
/// line's left normal, so that π/2 is the best there too.
pub fn transmission_angle(
    model: &Model,
    state: &State<Velocity>,
    DyadPin { pin, end, partner }: DyadPin,
) -> Coordinate<f64, Velocity> {
    let pin = state.points[pin];
    let other_end = match partner {
        DyadPartner::End(end) => state.points[end],
        DyadPartner::Slide(slide) => {
            let omega = state.links[model.slides[slide].guide].angular_velocity();
            let reach = pin.relative_to(&state.points[end]).distance();
            rt::link1(pin, state.slides[slide].axis().into(), omega).point_at([0.0, reach])
        }
    };
    pin.transmission_angle(&state.points[end], &other_end)
}

impl<'m> Machine<'m> {
    /// The pairs of links, in the order of [`Self::centres`].
    pub fn link_pairs(&self) -> impl Iterator<Item = [LinkId; 2]> + use<> {
        linkage::pairs(self.model().links.len()).map(|pair| pair.map(LinkId::new))
    }

    /// The instant centre of each pair of links. With one input, `qd` and `qdd` do not matter.
    pub fn centres(
        &mut self,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<Vec<Centre<'m, f64>>, Fault> {
        self.centres_of(&self.link_pairs().collect::<Vec<_>>(), q, qd, qdd)
    }

    /// The same for some pairs only.
    pub fn centres_of(
        &mut self,
        pairs: &[[LinkId; 2]],
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<Vec<Centre<'m, f64>>, Fault> {
        let solution = self.solution();
        let state = match solution.drivers[..] {
            [_] => self.acceleration(q, &[solution.natural_step(0)], &[])?,
            _ => self.acceleration(q, qd, qdd)?,
        };
        Ok(self.centres_of_motion(pairs, &state))
    }

    fn centres_of_motion(
        &self,
        pairs: &[[LinkId; 2]],
        state: &State<Acceleration>,
    ) -> Vec<Centre<'m, f64>> {
        let model = self.model();
        let indices = |links: &[LinkId]| links.iter().map(|link| link.index()).collect::<Vec<_>>();
        let at_points: Vec<_> = model.points.iter().map(|point| indices(&point.links)).collect();
        let at_slides: Vec<_> = (model.slides.iter())
            .map(|slide| match slide.rider {
                Rider::Link(link) | Rider::Wheel { link, .. } => indices(&[slide.guide, link]),
                Rider::Point(_) => Vec::new(),
            })
            .collect();
        let at_gears: Vec<_> = (model.gears.iter())
            .map(|gear| indices(&gear.wheels.map(|wheel| wheel.link)))
            .collect();

        let mut joints = Vec::new();
        for ((item, links), point) in model.points.iter().zip(&at_points).zip(&state.points) {
            joints.push(linkage::pin(&item.name.text, links, point));
        }
        for ((item, links), slide) in model.slides.iter().zip(&at_slides).zip(&state.slides) {
            joints.push(match item.rider {
                Rider::Wheel { centre, radius, .. } => linkage::rolling(
                    &item.name.text,
                    links,
                    slide,
                    &state.points[centre],
                    self.value(radius),
                ),
                _ => linkage::sliding(&item.name.text, links, slide),
            });
        }
        for (gear, links) in model.gears.iter().zip(&at_gears) {
            let centres = gear.wheels.map(|wheel| &state.points[wheel.centre]);
            let sizes = gear.wheels.map(|wheel| self.value(wheel.size));
            let is_external = gear.kind == GearKind::External;
            joints.push(linkage::mesh(&gear.name.text, links, centres, sizes, is_external));
        }
        let links: Vec<_> = (model.links.iter().zip(&state.links))
            .map(|(item, link)| linkage::member(&item.name.text, link))
            .collect();
        let linkage = Linkage::new(&links, &joints, self.solution().size);
        (pairs.iter()).filter_map(|pair| linkage.centre(pair.map(LinkId::index))).collect()
    }

    /// The rubbing velocity of each pair of links at each pin that has a radius.
    pub fn rubbing<O: HasVelocity>(&self, state: &State<O>) -> Vec<Rubbing<'m, f64>> {
        let (model, mut found) = (self.model(), Vec::new());
        for pin in model.sized_pins.iter().map(|&id| &model.points[id]) {
            let Some(radius) = pin.radius else { continue };
            found.extend(linkage::pairs(pin.links.len()).map(|pair| {
                let links = pair.map(|at| pin.links[at]);
                linkage::rubbing(
                    &pin.name.text,
                    self.value(radius),
                    links.map(|link| model.links[link].name.text.as_str()),
                    links.map(|link| &state.links[link]),
                )
            }));
        }
        found
    }
}
