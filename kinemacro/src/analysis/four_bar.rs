//! Grashof's criterion.

use core::fmt;

use crate::Real;
use crate::math::{max, min};

/// Which links of a four-bar turn fully, relative to the ground.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GrashofClass {
    /// The driver does, and the follower rocks.
    CrankRocker,
    /// The follower does, and the driver rocks.
    RockerCrank,
    /// The driver and the follower do: a drag link, or a parallelogram.
    DoubleCrank,
    /// Only the coupler does.
    DoubleRocker,
    /// None does: the chain is not Grashof.
    TripleRocker,
}

/// A link of a four-bar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FourBarLink {
    /// The fixed link.
    Ground,
    /// The side link that is driven.
    Driver,
    /// The link opposite the ground.
    Coupler,
    /// The other side link.
    Follower,
}

/// What the lengths of a four-bar say of its motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Grashof {
    /// Which links turn fully.
    pub class: GrashofClass,
    /// Whether s + l = p + q, so that all four links can fall in line. The class then says what the
    /// links can do. One that carries smoothly on through that pose may rock all the same.
    pub is_change_point: bool,
    /// The shortest link; of equal ones, the first.
    pub shortest: FourBarLink,
}

impl Grashof {
    /// Whether s + l ≤ p + q, so that the shortest link turns fully relative to the others.
    #[must_use]
    pub fn is_grashof(&self) -> bool {
        self.class != GrashofClass::TripleRocker
    }
}

/// Classes a four-bar by its lengths, of which s is the shortest, l the longest, and p and q the
/// others. Sums that differ only by rounding count as equal.
///
/// `None` unless the lengths are positive and close a loop that can move.
///
/// ```
/// use kinemacro::analysis::{GrashofClass, grashof};
/// assert_eq!(grashof(100.0, 40.0, 120.0, 80.0).unwrap().class, GrashofClass::CrankRocker);
/// ```
#[must_use]
pub fn grashof<T: Real>(ground: T, driver: T, coupler: T, follower: T) -> Option<Grashof> {
    let least = min(min(ground, driver), min(coupler, follower));
    let longest = max(max(ground, driver), max(coupler, follower));
    let total = ground + driver + coupler + follower;
    // In `f64`, about what the compiler takes for links that come exactly flat.
    let slack = total * T::by_precision(2e-12, 5e-7);
    let excess = (least + longest) - (total - least - longest);
    let closes = least > T::zero() && longest + slack < total - longest;
    let is_shortest = |length: T| length <= least + slack;
    let turns = |side: T| is_shortest(side) || is_shortest(ground);
    closes.then(|| Grashof {
        class: match (turns(driver), turns(follower)) {
            _ if excess > slack => GrashofClass::TripleRocker,
            (true, true) => GrashofClass::DoubleCrank,
            (true, false) => GrashofClass::CrankRocker,
            (false, true) => GrashofClass::RockerCrank,
            (false, false) => GrashofClass::DoubleRocker,
        },
        is_change_point: -slack <= excess && excess <= slack,
        shortest: match [ground, driver, coupler].map(is_shortest) {
            [true, ..] => FourBarLink::Ground,
            [_, true, _] => FourBarLink::Driver,
            [.., true] => FourBarLink::Coupler,
            _ => FourBarLink::Follower,
        },
    })
}

impl fmt::Display for GrashofClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::CrankRocker => "crank-rocker",
            Self::RockerCrank => "rocker-crank",
            Self::DoubleCrank => "double-crank",
            Self::DoubleRocker => "double-rocker",
            Self::TripleRocker => "triple-rocker",
        })
    }
}

/// Such as "Grashof crank-rocker".
impl fmt::Display for Grashof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let condition = match (self.is_change_point, self.is_grashof()) {
            (true, _) => "change-point",
            (false, true) => "Grashof",
            (false, false) => "non-Grashof",
        };
        write!(f, "{condition} {}", self.class)
    }
}
