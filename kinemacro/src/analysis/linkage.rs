//! The analysis of a linkage that is described at run time, by lists of its links and joints.
//!
//! A generated module does this for you. Links go by their index, and the ground is link 0.

use nalgebra::Vector2;

use super::{Centre, CentreKind, InputRange, Location, Rubbing, length, noise, quarter_turn};
use crate::error::faults::{singular, unreachable};
use crate::math::{abs, max};
use crate::order::{Acceleration, HasVelocity, Order};
use crate::{Error, ErrorKind, Link, Point, Real, Slide};

/// A joint that shows the centre of any two of its links.
#[derive(Clone, Copy, Debug)]
pub struct Joint<'s, 'a, T: Real> {
    name: &'a str,
    links: &'s [usize],
    is_lower_pair: bool,
    location: Location<T>,
}

/// A pin at `point`, which joins `links`.
#[inline]
pub fn pin<'s, 'a, T: Real, O: Order>(
    name: &'a str,
    links: &'s [usize],
    point: &Point<T, O>,
) -> Joint<'s, 'a, T> {
    Joint { name, links, is_lower_pair: true, location: Location::Point(point.position()) }
}

/// A block on a guide. Their centre is at infinity, square to the line.
#[inline]
pub fn sliding<'s, 'a, T: Real, O: Order>(
    name: &'a str,
    links: &'s [usize],
    slide: &Slide<T, O>,
) -> Joint<'s, 'a, T> {
    Joint {
        name,
        links,
        is_lower_pair: true,
        location: Location::Infinity(quarter_turn(slide.axis())),
    }
}

/// A rolling wheel. It is on the left of the line, so it touches to the right of its centre.
#[inline]
pub fn rolling<'s, 'a, T: Real, O: Order>(
    name: &'a str,
    links: &'s [usize],
    slide: &Slide<T, O>,
    centre: &Point<T, O>,
    radius: T,
) -> Joint<'s, 'a, T> {
    Joint {
        name,
        links,
        is_lower_pair: false,
        location: Location::Point(centre.position() - quarter_turn(slide.axis()) * radius),
    }
}

/// Gears or pulleys at A and B. Seen from the carrier ω_a (P − A) = ω_b (P − B) at the pitch point,
/// which for equal pulleys is at infinity.
#[inline]
pub fn mesh<'s, 'a, T: Real, O: Order>(
    name: &'a str,
    links: &'s [usize],
    [a, b]: [&Point<T, O>; 2],
    [size_a, size_b]: [T; 2],
    is_external: bool,
) -> Joint<'s, 'a, T> {
    let line = b.position() - a.position();
    let divisor = size_a + if is_external { size_b } else { -size_b };
    Joint {
        name,
        links,
        is_lower_pair: false,
        location: if abs(divisor) > noise::<T>() * size_a {
            Location::Point(a.position() + line * (size_a / divisor))
        } else {
            towards(line)
        },
    }
}

fn towards<T: Real>(line: Vector2<T>) -> Location<T> {
    // Dividing by the larger component first keeps the squares from overflowing.
    let largest = max(abs(line.x), abs(line.y));
    if largest > T::zero() {
        Location::Infinity(line / largest / length(line / largest))
    } else {
        Location::Undetermined
    }
}

/// A link with its name, for [`Linkage::new`].
#[inline]
pub fn member<'a, T: Real, O: HasVelocity>(
    name: &'a str,
    link: &Link<T, O>,
) -> (&'a str, Link<T, Acceleration>) {
    (name, link.padded())
}

/// How fast two links rub at a pin of this `radius`.
#[inline(always)]
pub fn rubbing<'a, T: Real, O: HasVelocity>(
    pin: &'a str,
    radius: T,
    links: [&'a str; 2],
    [first, second]: [&Link<T, O>; 2],
) -> Rubbing<'a, T> {
    Rubbing {
        pin,
        links,
        velocity: radius * abs(second.angular_velocity() - first.angular_velocity()),
    }
}

/// The range of an input, from the fields of that type.
#[inline]
pub fn input_range<T: Real>(
    assembled: T,
    [min, max]: [Option<T>; 2],
    period: Option<T>,
) -> InputRange<T> {
    InputRange { assembled, min, max, period }
}

/// The error with which the closure of a [`Cycle`](super::Cycle) refuses a pose. A cycle steps over
/// one that is `Singular`, and any other kind ends it as `Unreachable`.
pub fn refusal(kind: ErrorKind) -> Error {
    if kind == ErrorKind::Singular { singular("", "") } else { unreachable("", "") }
}

/// A velocity field, or its rate of change, in units of length.
#[derive(Clone, Copy)]
struct Twist<T> {
    /// The angular part, times the size of the mechanism.
    turning: T,
    /// The linear part, at some point.
    moving: Vector2<T>,
}

impl<T: Real> Twist<T> {
    /// The velocity and acceleration of a link at one of its points.
    fn of(link: &Link<T, Acceleration>, at: &Point<T, Acceleration>, size: T) -> [Self; 2] {
        let [omega, alpha] = link.turning();
        [(omega, at.velocity()), (alpha, at.acceleration())]
            .map(|(turning, moving)| Self { turning: turning * size, moving })
    }

    fn less(self, other: Self) -> Self {
        Self { turning: self.turning - other.turning, moving: self.moving - other.moving }
    }

    fn amount(self) -> T {
        abs(self.turning) + abs(self.moving.x) + abs(self.moving.y)
    }
}

/// Links in motion, and their joints.
#[derive(Clone, Copy, Debug)]
pub struct Linkage<'s, 'a, T: Real> {
    links: &'s [(&'a str, Link<T, Acceleration>)],
    joints: &'s [Joint<'s, 'a, T>],
    /// The length of the longest link.
    size: T,
    /// The greatest velocity and acceleration of any link, against which small ones are judged.
    most: [T; 2],
}

impl<'s, 'a, T: Real> Linkage<'s, 'a, T> {
    /// `size` is the length of the longest link.
    pub fn new(
        links: &'s [(&'a str, Link<T, Acceleration>)],
        joints: &'s [Joint<'s, 'a, T>],
        size: T,
    ) -> Self {
        let most = links.iter().fold([T::zero(); 2], |[v, a], (_, link)| {
            let [velocity, acceleration] = Twist::of(link, link.origin(), size);
            [max(v, velocity.amount()), max(a, acceleration.amount())]
        });
        Self { links, joints, size, most }
    }

    /// The instant centre of two links, or `None` if there is no such link.
    pub fn centre(&self, [i, j]: [usize; 2]) -> Option<Centre<'a, T>> {
        let ((first_name, first), (second_name, second)) = (self.links.get(i)?, self.links.get(j)?);
        let joins =
            |joint: &&Joint<'s, 'a, T>| joint.links.contains(&i) && joint.links.contains(&j);
        let joint = self.joints.iter().find(joins).filter(|_| i != j);
        Some(Centre {
            links: [first_name, second_name],
            kind: match joint.filter(|joint| joint.is_lower_pair) {
                Some(joint) if joint.links.contains(&0) => CentreKind::Fixed,
                Some(_) => CentreKind::Permanent,
                None => CentreKind::Neither,
            },
            joint: joint.map(|joint| joint.name),
            location: match joint {
                Some(joint) => joint.location,
                // The ground's origin may be far away, so the later link's is the one to work from.
                None if i < j => self.locate(first, second),
                None => self.locate(second, first),
            },
            frames: [first.pose(), second.pose()],
        })
    }

    /// With relative velocities ω and v at a point, the centre is (k × v)/ω from it. At relative
    /// rest that is 0/0, and its limit is the same quotient of the accelerations.
    fn locate(&self, base: &Link<T, Acceleration>, link: &Link<T, Acceleration>) -> Location<T> {
        let (at, size, [fastest, hardest]) = (link.origin(), self.size, self.most);
        let [v0, a0] = Twist::of(base, &base.coincident_point(at), size);
        let [v1, a1] = Twist::of(link, at, size);
        let (velocity, acceleration) = (v1.less(v0), a1.less(a0));

        // A time t from rest, the first quotient is out by ε/t and the second by t. They are
        // equally good at √ε of the time in which the fastest link covers the mechanism's size.
        let pace = fastest / size;
        let is_moving = velocity.amount() > noise::<T>() * fastest;
        let is_starting = acceleration.amount() > noise::<T>() * (hardest + fastest * pace);
        let is_near_rest =
            velocity.amount() * pace <= T::by_precision(1e-8, 3e-4) * acceleration.amount();
        let (twist, scale) = if is_starting && (is_near_rest || !is_moving) {
            let centripetal = max(v0.amount(), v1.amount()) * pace;
            (acceleration, max(a0.amount(), a1.amount()) + centripetal)
        } else if is_moving {
            (velocity, max(v0.amount(), v1.amount()))
        } else {
            return Location::Undetermined;
        };
        let across = quarter_turn(twist.moving);
        if abs(twist.turning) > noise::<T>() * scale {
            Location::Point(at.position() + across * (size / twist.turning))
        } else {
            towards(across)
        }
    }
}
