//! Linear functions of the tree's joints.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

/// Terms that cancel to within this fraction of their size cancel exactly.
const ROUNDING: f64 = 1e-14;

/// Σ coefficient · joint, by the joints' positions. No coefficient is zero.
#[derive(Clone, Debug, Default)]
pub struct Linear(BTreeMap<usize, f64>);

impl Linear {
    pub fn joint(joint: usize) -> Self {
        Self([(joint, 1.0)].into())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.0.iter().map(|(&joint, &coefficient)| (joint, coefficient))
    }
}

impl Add for Linear {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        for (joint, coefficient) in other.0 {
            let sum = self.0.remove(&joint).unwrap_or(0.0) + coefficient;
            if sum.abs() > ROUNDING * coefficient.abs() {
                self.0.insert(joint, sum);
            }
        }
        self
    }
}

impl Sub for Linear {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Linear {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(
            self.terms().map(|(joint, it)| (joint, it * factor)).filter(|it| it.1 != 0.0).collect(),
        )
    }
}
