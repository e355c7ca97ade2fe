//! The analysis of one pose.

use kinemacro::analysis::linkage::{self, Linkage};
use kinemacro::analysis::{Centre, Rubbing};
use kinemacro::order::{Acceleration, HasVelocity};
use kinemacro::{Coordinate, Link, Point};
use kinemacro_core::model::{self, Joint, LinkId};
use kinemacro_core::{DyadPartner, DyadPin};

use crate::{Fault, Mechanism, Parts, State};

impl Mechanism {
    /// The instant centre of each pair of links. With one driver, `qd` and `qdd` do not matter.
    pub fn centres(
        &self,
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<Vec<Centre<'_, f64>>, Fault> {
        self.centres_of(&self.link_pairs().collect::<Vec<_>>(), q, qd, qdd)
    }

    /// The pairs of links, in the order of [`Self::centres`].
    pub fn link_pairs(&self) -> impl Iterator<Item = [LinkId; 2]> + use<> {
        let links = LinkId::all(self.definition().links.len());
        links.clone().flat_map(move |a| links.clone().skip(a.index() + 1).map(move |b| [a, b]))
    }

    /// The centres of some pairs only.
    pub fn centres_of(
        &self,
        pairs: &[[LinkId; 2]],
        q: &[f64],
        qd: &[f64],
        qdd: &[f64],
    ) -> Result<Vec<Centre<'_, f64>>, Fault> {
        let state = match self.formulas().drivers[..] {
            [_] => self.acceleration(q, &[self.formulas().natural_step(0)], &[])?,
            _ => self.acceleration(q, qd, qdd)?,
        };
        Ok(self.centres_in(&state, pairs))
    }

    /// For front ends: by the middle pin of each dyad that has one, its transmission angle in one of its states.
    #[doc(hidden)]
    pub fn transmission_angles_in(
        &self,
        state: &State<Acceleration>,
    ) -> impl Iterator<Item = (&str, f64)> {
        self.formulas().dyad_pins.iter().map(|&dyad| {
            let pin = self.definition().points[dyad.pin].name.text.as_str();
            (pin, state.transmission_angle(dyad).value())
        })
    }

    /// For front ends: the centres that the rates of one of its states give.
    #[doc(hidden)]
    pub fn centres_in(
        &self,
        state: &State<Acceleration>,
        pairs: &[[LinkId; 2]],
    ) -> Vec<Centre<'_, f64>> {
        let (definition, formulas) = (self.definition(), self.formulas());
        let Parts { points, links, slides, .. } = &**state;
        let table = definition.joints();
        let joined: Vec<Vec<_>> =
            table.iter().map(|it| it.links.iter().map(|link| link.index()).collect()).collect();
        let joints =
            table.iter().zip(&joined).map(|(&Joint { name, centre, .. }, links)| match centre {
                model::Centre::At(point) => linkage::pin(&name.text, links, &points[point]),
                model::Centre::Across(slide) => linkage::sliding(&name.text, links, &slides[slide]),
                model::Centre::Touch { slide, centre, radius } => {
                    let radius = self.value(radius);
                    linkage::rolling(&name.text, links, &slides[slide], &points[centre], radius)
                }
                model::Centre::Pitch { centres, sizes, is_external } => {
                    let (centres, sizes) =
                        (centres.map(|it| &points[it]), sizes.map(|it| self.value(it)));
                    linkage::mesh(&name.text, links, centres, sizes, is_external)
                }
            });
        let members = definition.links.iter().zip(links);
        let members = members.map(|(it, link)| linkage::member(&it.name.text, link));
        let (members, joints): (Vec<_>, Vec<_>) = (members.collect(), joints.collect());
        let linkage = Linkage::new(&members, &joints, formulas.size);
        pairs.iter().filter_map(|pair| linkage.centre(pair.map(LinkId::index))).collect()
    }
}

impl<O: HasVelocity> State<O> {
    /// The rubbing velocity of each pair of links at each pin that has a radius.
    pub fn rubbing(&self) -> Vec<Rubbing<'_, f64>> {
        let each = self.definition().rubbing_pairs().into_iter().map(|(pin, radius, links)| {
            let names = links.map(|link| self.definition().links[link].name.text.as_str());
            let radius = self.origin.mechanism.value(radius);
            linkage::rubbing(&pin.text, radius, names, links.map(|link| &self.links[link]))
        });
        each.collect()
    }

    /// The transmission angle at the middle pin of a dyad. At a slide it is measured from the line's
    /// left normal, so that π/2 is the best there too.
    pub(crate) fn transmission_angle(
        &self,
        DyadPin { pin, end, partner }: DyadPin,
    ) -> Coordinate<f64, O>
    where
        Point<f64, O>: Copy,
    {
        let (pin, end) = (self.points[pin], self.points[end]);
        let other_end = match partner {
            DyadPartner::End(end) => self.points[end],
            DyadPartner::Slide(slide) => {
                let omega = self.links[self.definition().slides[slide].guide].angular_velocity();
                let line = Link::new(pin, self.slides[slide].axis().into(), [omega, 0.0]);
                line.point_at([0.0, pin.relative_to(&end).distance()])
            }
        };
        pin.transmission_angle(&end, &other_end)
    }
}
