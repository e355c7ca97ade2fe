//! Closed intervals of real numbers, rounded outwards.

use std::ops::{Add, Mul, Neg};

/// The reals from `low` to `high`. An unbounded interval may also stand for no number at all.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ANYTHING: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// From bounds that may each be off by one rounding.
    pub fn outward(low: f64, high: f64) -> Self {
        Self::new(low - rounding(low), high + rounding(high))
    }

    pub fn is_bounded(self) -> bool {
        self.low >= f64::MIN && self.high <= f64::MAX
    }

    pub fn middle(self) -> f64 {
        0.5 * self.low + 0.5 * self.high
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// No member is further than this from `centre`.
    pub fn reach_from(self, centre: f64) -> f64 {
        let reach = greater(self.high - centre, centre - self.low);
        reach + rounding(reach)
    }

    /// The member nearest to `value`.
    pub fn nearest(self, value: f64) -> f64 {
        lesser(greater(value, self.low), self.high)
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(lesser(self.low, other.low), greater(self.high, other.high))
    }

    /// The common members. If there are none, an end of `self`.
    pub fn within(self, other: Self) -> Self {
        Self::new(self.nearest(other.low), self.nearest(other.high))
    }

    pub fn min(self, other: Self) -> Self {
        Self::new(lesser(self.low, other.low), lesser(self.high, other.high))
    }

    pub fn max(self, other: Self) -> Self {
        Self::new(greater(self.low, other.low), greater(self.high, other.high))
    }

    pub fn abs(self) -> Self {
        let least = greater(greater(self.low, -self.high), 0.0);
        Self::new(least, greater(-self.low, self.high))
    }

    pub fn squared(self) -> Self {
        let Self { low, high } = self.abs();
        Self::outward(low * low, high * high).max(Self::point(0.0))
    }

    pub fn sqrt(self) -> Self {
        if self.low < 0.0 {
            return Self::ANYTHING;
        }
        Self::outward(self.low.sqrt(), self.high.sqrt()).max(Self::point(0.0))
    }

    pub fn recip(self) -> Self {
        if self.low <= 0.0 && self.high >= 0.0 {
            return Self::ANYTHING;
        }
        Self::outward(1.0 / self.high, 1.0 / self.low)
    }
}

impl Add for Interval {
    type Output = Self;

    /// Exact sums stay exact, because whole numbers that are added up pick the rows of tables.
    fn add(self, other: Self) -> Self {
        let (low, high) = (self.low + other.low, self.high + other.high);
        if low - self.low == other.low
            && low - other.low == self.low
            && high - self.high == other.high
            && high - other.high == self.high
        {
            return Self::new(low, high);
        }
        // A sum that rounds to zero is zero, so sums of squares stay clear of the negative.
        let slip = |sum: f64| f64::EPSILON * sum.abs();
        Self::new(low - slip(low), high + slip(high))
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (a, b) = (self.low * other.low, self.low * other.high);
        let (c, d) = (self.high * other.low, self.high * other.high);
        Self::outward(lesser(lesser(a, b), lesser(c, d)), greater(greater(a, b), greater(c, d)))
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

/// At least the distance from `value` to the next float.
#[inline(always)]
fn rounding(value: f64) -> f64 {
    f64::EPSILON * greater(value, -value) + f64::MIN_POSITIVE
}

// Unlike `f64::min` and `f64::max`, these cost no call in an unoptimised build.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
