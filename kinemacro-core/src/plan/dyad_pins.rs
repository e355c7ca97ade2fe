//! The pins at which one link of a dyad drives the other.

use crate::model::{Anchor, PointId, SlideId};
use crate::plan::{Dyad, DyadKind, Leg, Plan, Skeleton, Step};

/// The middle pin of an RRR or RRP dyad, where it has a transmission angle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DyadPin {
    /// The pin.
    pub pin: PointId,
    /// The far end of a link that turns.
    pub end: PointId,
    /// What else guides the pin.
    pub partner: DyadPartner,
}

/// The second member of a dyad.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DyadPartner {
    /// A link that turns, by its far end.
    End(PointId),
    /// A slide.
    Slide(SlideId),
}

/// The middle pins of the dyads, in solving order.
pub(crate) fn dyad_pins(skeleton: &Skeleton<'_>, plan: &Plan<'_>) -> Vec<DyadPin> {
    let pins = plan.steps.iter().filter_map(|step| match step {
        Step::Dyad(dyad) => middle_pin(skeleton, dyad),
        _ => None,
    });
    pins.collect()
}

fn middle_pin(skeleton: &Skeleton<'_>, dyad: &Dyad<'_>) -> Option<DyadPin> {
    let (model, legs) = (skeleton.model, &dyad.contour.legs);
    // The ends of the only leg that an unknown turns, both ways round.
    let ends = |unknown| {
        let turned: Vec<&Leg<'_>> = legs.iter().filter(|leg| leg.angle.holds(unknown)).collect();
        let [leg] = turned[..] else { return None };
        let (from, to) = (skeleton.point(leg.from)?, skeleton.point(leg.to)?);
        Some([(from, to), (to, from)])
    };
    let ((pin, end), partner) = match dyad.kind {
        DyadKind::TwoTurns(first, second) => {
            let others = ends(second)?;
            ends(first)?.into_iter().find_map(|(pin, end)| {
                let other = others.iter().find(|other| other.0 == pin)?;
                Some(((pin, end), DyadPartner::End(other.1)))
            })?
        }
        DyadKind::TurnAndSlide(turn, travel) => {
            let track = legs.iter().find(|leg| leg.slides_by(travel))?.part;
            let id = SlideId::new(skeleton.slides.iter().position(|&part| part == track)?);
            let (slide, ends) = (&model.slides[id], ends(turn)?);
            let holds = |link, pin: PointId| model.points[pin].links.contains(&link);
            let rides = |&&(pin, _): &&(PointId, PointId)| match slide.contact.anchor {
                Anchor::Origin(link) => holds(link, pin),
                Anchor::Point(point) => point == pin,
            };
            let on_guide = || ends.iter().find(|end| holds(slide.guide, end.0));
            (*ends.iter().find(rides).or_else(on_guide)?, DyadPartner::Slide(id))
        }
        _ => return None,
    };
    Some(DyadPin { pin, end, partner })
}
