//! Joints along a guide: a sliding block, a pin in a slot, and a rolling wheel.

use super::Centre;
use crate::expr::ExprId;
use crate::model::{LinkId, Name, PointId, SlideId};

/// Something that moves along a line of a guide.
#[derive(Clone, Debug)]
pub struct Slide {
    /// Its name.
    pub name: Name,
    /// What moves, and how.
    pub contact: Contact,
    /// The link that holds the line.
    pub guide: LinkId,
    /// The point of the guide from which travel is measured, or the centre of a curved line.
    pub start: PointId,
    /// The point that a straight line is drawn towards, if it is given by two.
    pub end: Option<PointId>,
    /// The direction of the line in the guide's frame, where the travel is zero.
    pub angle: ExprId,
    /// The radius of a line that is a circle. Travel runs counter-clockwise from the guide's x-axis.
    pub radius: Option<ExprId>,
    /// What a sketch adds to the angle of a wheel. Otherwise zero.
    pub phase: ExprId,
}

/// How a guide holds what moves along it.
///
/// The `anchor` stays `radius` to the left of the line, and the guide pushes on it square to the
/// line. The angle of a `link` obeys link − guide + travel / radius = the line's angle there, where
/// the last term is absent without a radius. Its `grip` is the reaction that enforces that.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the constraint above defines the fields")]
pub struct Contact {
    pub anchor: Anchor,
    pub radius: Option<ExprId>,
    pub link: Option<LinkId>,
    pub grip: Option<Grip>,
    /// The instant centre of `link` and the guide.
    pub centre: Option<Centre>,
    /// The symbol that it is drawn with.
    pub shape: Shape,
}

/// The point that follows a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// A named point.
    Point(PointId),
    /// The origin of a link's frame.
    Origin(LinkId),
}

/// A reaction beside the normal force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grip {
    /// A couple.
    Moment,
    /// A force along the line.
    Traction,
}

/// What a [`Contact`] looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are the symbols")]
pub enum Shape {
    Block,
    PinInSlot,
    Wheel,
}

impl Contact {
    /// A link whose origin is on the line and whose x-axis points along it. A couple keeps it so.
    pub(in crate::model) fn block(slide: SlideId, link: LinkId) -> Self {
        Self {
            anchor: Anchor::Origin(link),
            radius: None,
            link: Some(link),
            grip: Some(Grip::Moment),
            centre: Some(Centre::Across(slide)),
            shape: Shape::Block,
        }
    }

    /// A point on the line. Its links are free to turn, so the joint fixes no centre.
    pub(in crate::model) fn pin_in_slot(pin: PointId) -> Self {
        let (anchor, shape) = (Anchor::Point(pin), Shape::PinInSlot);
        Self { anchor, radius: None, link: None, grip: None, centre: None, shape }
    }

    /// A wheel on the left of the line. Traction keeps it from slipping where it touches.
    pub(in crate::model) fn wheel(
        slide: SlideId,
        link: LinkId,
        centre: PointId,
        radius: ExprId,
    ) -> Self {
        Self {
            anchor: Anchor::Point(centre),
            radius: Some(radius),
            link: Some(link),
            grip: Some(Grip::Traction),
            centre: Some(Centre::Touch { slide, centre, radius }),
            shape: Shape::Wheel,
        }
    }

    /// Its link, if that does not turn on the guide.
    pub fn as_block(self) -> Option<LinkId> {
        self.link.filter(|_| self.radius.is_none())
    }
}
