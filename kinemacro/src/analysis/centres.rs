//! Instant centres, as users see them.

use nalgebra::{Isometry2, Point2, Vector2};

use super::linkage::{Joint, Linkage};
use crate::order::Acceleration;
use crate::{Error, Link, Real};

/// Where an instant centre is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Location<T: Real> {
    /// At this point.
    Point(Point2<T>),
    /// At infinity along this unit vector, whose sign means nothing. The links translate relative
    /// to each other, at right angles to it.
    Infinity(Vector2<T>),
    /// No joint gives the centre, and the links neither move nor start to move relative to each
    /// other, so any point would do.
    Undetermined,
}

impl<T: Real> Location<T> {
    /// The point, if the centre is at one.
    #[must_use]
    pub fn position(&self) -> Option<Point2<T>> {
        match *self {
            Self::Point(point) => Some(point),
            _ => None,
        }
    }

    /// The direction, if the centre is at infinity.
    #[must_use]
    pub fn direction(&self) -> Option<Vector2<T>> {
        match *self {
            Self::Infinity(direction) => Some(direction),
            _ => None,
        }
    }

    /// The same place, in the frame that has this pose.
    pub(super) fn seen_from(&self, frame: &Isometry2<T>) -> Self {
        match self {
            Self::Point(point) => Self::Point(frame.inverse_transform_point(point)),
            Self::Infinity(along) => Self::Infinity(frame.inverse_transform_vector(along)),
            Self::Undetermined => Self::Undetermined,
        }
    }
}

/// The three classes of instant centre.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CentreKind {
    /// That of a pin or a sliding pair on the ground. It never moves.
    Fixed,
    /// That of any other pin or sliding pair. It moves, but keeps its place on both links.
    Permanent,
    /// Neither fixed nor permanent: all others, contact and pitch points among them.
    Neither,
}

impl core::fmt::Display for CentreKind {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.pad(match self {
            Self::Fixed => "fixed",
            Self::Permanent => "permanent",
            Self::Neither => "neither",
        })
    }
}

/// The point at which two links have the same velocity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Centre<'a, T: Real> {
    /// The two links.
    pub links: [&'a str; 2],
    /// Its class.
    pub kind: CentreKind,
    /// The pin, slide, roll, gear or belt that shows it by inspection, if one does.
    pub joint: Option<&'a str>,
    /// Where it is, in the world frame.
    pub location: Location<T>,
    /// The poses of the two links.
    pub(super) frames: [Isometry2<T>; 2],
}

impl<T: Real> Centre<'_, T> {
    /// Where it is in the world frame, unless it is at infinity or undetermined.
    #[must_use]
    pub fn position(&self) -> Option<Point2<T>> {
        self.location.position()
    }

    /// The direction in which it lies, if it is at infinity.
    #[must_use]
    pub fn direction(&self) -> Option<Vector2<T>> {
        self.location.direction()
    }

    /// Where it is in the frame of each of its two links: a point of each centrode.
    #[must_use]
    pub fn on_links(&self) -> [Location<T>; 2] {
        let [first, second] = &self.frames;
        [self.location.seen_from(first), self.location.seen_from(second)]
    }
}

/// The instant centres of a pose, from `centres()` of a state. Each is found when it is asked for.
#[derive(Clone, Copy, Debug)]
pub struct Centres<T: Real, const LINKS: usize, const JOINTS: usize> {
    pub(super) links: [(&'static str, Link<T, Acceleration>); LINKS],
    pub(super) joints: [Joint<'static, 'static, T>; JOINTS],
    pub(super) size: T,
}

impl<T: Real, const LINKS: usize, const JOINTS: usize> Centres<T, LINKS, JOINTS> {
    fn linkage(&self) -> Linkage<'_, 'static, T> {
        Linkage::new(&self.links, &self.joints, self.size)
    }

    /// All n(n − 1)/2 centres: those of the ground with each later link, then those of the first
    /// link declared, and so on.
    pub fn iter(&self) -> impl Iterator<Item = Centre<'static, T>> + '_ {
        let linkage = self.linkage();
        pairs(LINKS).filter_map(move |pair| linkage.centre(pair))
    }

    /// The centre of two links, by their names. The fixed link is `"ground"`.
    ///
    /// # Errors
    ///
    /// `UnknownLink` for a name that is not that of a link.
    pub fn between(
        &self,
        first: &'static str,
        second: &'static str,
    ) -> Result<Centre<'static, T>, Error> {
        let index = |link| {
            let found = self.links.iter().position(|(name, _)| *name == link);
            found.ok_or(Error::UnknownLink { link })
        };
        let centre = self.linkage().centre([index(first)?, index(second)?]);
        centre.ok_or(Error::UnknownLink { link: first })
    }
}

/// How generated code makes [`Centres`].
#[inline]
pub fn centres<T: Real, const LINKS: usize, const JOINTS: usize>(
    links: [(&'static str, Link<T, Acceleration>); LINKS],
    joints: [Joint<'static, 'static, T>; JOINTS],
    size: T,
) -> Centres<T, LINKS, JOINTS> {
    Centres { links, joints, size }
}

/// Each two of `count` things, in order.
fn pairs(count: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..count).flat_map(move |first| (first + 1..count).map(move |second| [first, second]))
}
