//! Taylor forms: a value over a box of inputs, as a polynomial in them and a bound on the rest.
//!
//! A plain interval forgets that two values move together, and so widens with every link of a
//! chain. The polynomial remembers it. Each of its variables runs from −1 to 1 across the box.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::interval::{Interval, greater};

/// The most terms of a polynomial, and one more than its highest degree.
const TERMS: usize = 36;
const EPSILON: f64 = f64::EPSILON;
/// Makes up for the rounding in the sum of an error bound's own parts.
const SAFETY: f64 = 1.0 + 1024.0 * EPSILON;
/// The relative error allowed to the standard library's `sin`, `cos` and `atan2`.
const LIBRARY: f64 = 4.0 * EPSILON;
/// The angles that `atan2` gives. `PI` is a little less than π.
pub(super) const ANGLES: Interval = Interval::new(-PI.next_up(), PI.next_up());

/// Everywhere in the box, the value is in `range`, and within `error` of the polynomial.
#[derive(Clone, Copy, Debug)]
pub(super) struct Form {
    pub range: Interval,
    terms: [f64; TERMS],
    error: f64,
}

impl Form {
    /// A value of which only the range is known.
    pub fn flat(range: Interval) -> Self {
        let mut form = Self::constant(range.middle());
        form.range = range;
        if !range.is_bounded() {
            form.range = Interval::ANYTHING;
        } else if range.low != range.high {
            form.error = range.reach_from(form.terms[0]);
        }
        form
    }

    pub fn constant(value: f64) -> Self {
        let mut terms = [0.0; TERMS];
        terms[0] = value;
        Self { range: Interval::point(value), terms, error: 0.0 }
    }
}

/// The polynomials of one degree in some variables, and the arithmetic of their forms.
///
/// Operands must be bounded. Loops count with an index, which is far faster unoptimised.
#[derive(Debug)]
pub(crate) struct Basis {
    variables: usize,
    degree: usize,
    len: usize,
    /// By term, its products with the first terms, as far as their degree allows.
    products: Vec<Vec<usize>>,
}

impl Basis {
    pub fn linear(variables: usize) -> Self {
        Self::new(variables.min(TERMS - 1), 1)
    }

    /// The highest degree that there is room for and that repays its cost.
    pub fn curved(variables: usize) -> Self {
        match variables {
            1 => Self::new(1, 7),
            2 => Self::new(2, 6),
            3 | 4 => Self::new(variables, 3),
            5..=7 => Self::new(variables, 2),
            _ => Self::linear(variables),
        }
    }

    fn new(variables: usize, degree: usize) -> Self {
        // A term is the sorted list of its factors. The constant is first, then each variable.
        let (mut terms, mut at) = (vec![Vec::new()], 0);
        while at < terms.len() && terms[at].len() < degree {
            for factor in terms[at].last().copied().unwrap_or(0)..variables {
                terms.push([&terms[at][..], &[factor]].concat());
            }
            at += 1;
        }
        let places: HashMap<_, _> = terms.iter().zip(0..).collect();
        let row = |a: &Vec<usize>| {
            let place = |b: &Vec<usize>| {
                let mut factors = [&a[..], b].concat();
                factors.sort_unstable();
                places.get(&factors).copied()
            };
            terms.iter().map_while(place).collect()
        };
        let products = terms.iter().map(row).collect();
        Self { variables, degree, len: terms.len(), products }
    }

    /// The time that an average operation takes, in arbitrary units.
    pub fn cost(&self) -> usize {
        12 + 2 * self.len
    }

    /// The variable at `index`, which runs through `range`.
    pub(super) fn variable(&self, index: usize, range: Interval) -> Form {
        let mut form = Form::flat(range);
        if index < self.variables {
            form.terms[1 + index] = std::mem::take(&mut form.error);
        }
        form
    }

    pub(super) fn neg(&self, a: &Form) -> Form {
        let (mut form, mut at) = (*a, 0);
        while at < self.len {
            form.terms[at] = -a.terms[at];
            at += 1;
        }
        form.range = -a.range;
        form
    }

    pub(super) fn add(&self, a: &Form, b: &Form) -> Form {
        self.settle(self.sum(a, 1.0, b), a.range + b.range)
    }

    pub(super) fn sub(&self, a: &Form, b: &Form) -> Form {
        self.settle(self.sum(a, -1.0, b), a.range + -b.range)
    }

    pub(super) fn mul(&self, a: &Form, b: &Form) -> Form {
        self.settle(self.product(a, b), a.range * b.range)
    }

    pub(super) fn squared(&self, a: &Form) -> Form {
        self.settle(self.product(a, a), a.range.squared())
    }

    /// A value in `range` that is `a` in some places and `b` in the others.
    pub(super) fn either(&self, a: &Form, b: &Form, range: Interval) -> Form {
        let mut mean = self.product(&Form::constant(0.5), &self.sum(a, 1.0, b));
        mean.error = (mean.error + 0.5 * self.sub(a, b).range.reach_from(0.0)) * SAFETY;
        self.settle(mean, range)
    }

    /// 1 / c(1 + u) = (1 − u + u² − …) / c, where the rest is uⁿ⁺¹ over the operand.
    pub(super) fn recip(&self, a: &Form) -> Form {
        let (range, centre) = (a.range.recip(), a.range.nearest(a.terms[0]));
        let (u, reach) = self.relative(a, centre);
        let rest = reach.powi(self.degree as i32 + 1) * range.reach_from(0.0);
        let series = self.series(&u, reach, rest, [1.0 / centre, 0.0], |_, last| -last[0]);
        self.settle(series, range)
    }

    /// The binomial series of √(c(1 + u)), whose coefficients after the second are at most 1/8.
    pub(super) fn sqrt(&self, a: &Form) -> Form {
        let (range, centre) = (a.range.sqrt(), a.range.nearest(a.terms[0]));
        if a.range.low <= 0.0 {
            return Form::flat(range);
        }
        let (u, reach) = self.relative(a, centre);
        let rest = (reach * centre / a.range.low).powi(self.degree as i32 + 1) * range.low / 8.0;
        let next = |k: f64, last: [f64; 2]| last[0] * (1.5 - k) / k;
        let series = self.series(&u, reach, rest, [centre.sqrt(), 0.0], next);
        self.settle(series, range)
    }

    pub(super) fn sin(&self, a: &Form) -> Form {
        self.wave(a, |centre| [centre.sin(), -centre.cos()])
    }

    pub(super) fn cos(&self, a: &Form) -> Form {
        self.wave(a, |centre| [centre.cos(), centre.sin()])
    }

    /// The angle of (`x`, `y`), continued past ±π, if the vector stays within a quarter turn of
    /// its middle: the middle's angle, plus the arctangent of the slope u from there.
    pub(super) fn angle(&self, y: &Form, x: &Form) -> Option<Form> {
        let (x0, y0) = (x.range.middle(), y.range.middle() + 0.0);
        let times = |factor: f64, form: &Form| self.mul(&Form::constant(factor), form);
        let along = self.add(&times(x0, x), &times(y0, y));
        let across = self.sub(&times(x0, y), &times(y0, x));
        if along.range.low <= 0.0 || !along.range.recip().is_bounded() {
            return None;
        }
        let u = self.mul(&across, &self.recip(&along));
        let reach = u.range.reach_from(0.0);
        let rest = reach.powi(self.degree as i32 + 1) / (self.degree + 1) as f64;
        let next = |k: f64, last: [f64; 2]| {
            if k == 1.0 { 1.0 } else { -last[1] * (k - 2.0) / k }
        };
        let turn = self.series(&u, reach, rest, [0.0, 0.0], next);
        let turn = self.settle(turn, u.range.hull(Interval::point(0.0)));
        let middle = y0.atan2(x0);
        let doubt = LIBRARY * middle.abs();
        let middle = Form::flat(Interval::outward(middle - doubt, middle + doubt));
        Some(self.add(&middle, &turn)).filter(|angle| angle.range.is_bounded())
    }

    /// Narrows `range` by the polynomial, or drops a polynomial that says less than `range`.
    pub(super) fn settle(&self, mut form: Form, range: Interval) -> Form {
        let radius = (self.size(&form, 1) + form.error) * SAFETY + f64::MIN_POSITIVE;
        let own = Interval::outward(form.terms[0] - radius, form.terms[0] + radius);
        if !range.is_bounded() || !own.is_bounded() {
            return Form::flat(range);
        }
        form.range = range.within(own);
        if form.error > form.range.high - form.range.low {
            return Form::flat(form.range);
        }
        form
    }

    /// A function that is minus its second derivative. `start` gives it and minus its first.
    fn wave(&self, a: &Form, start: fn(f64) -> [f64; 2]) -> Form {
        let centre = a.range.nearest(a.terms[0]);
        let (u, reach) = (self.offset(a, centre), a.range.reach_from(centre));
        let rest = (1..=self.degree + 1).fold(1.0, |rest, k| rest * reach / k as f64);
        let next = |k: f64, last: [f64; 2]| -last[1] / greater(k * (k - 1.0), 1.0);
        let series = self.series(&u, reach, rest, start(centre), next);
        self.settle(series, Interval::new(-1.0, 1.0))
    }

    /// A power series in `u`, which is at most `reach` in size, whose later terms come to at most
    /// `rest`. `next` gives a coefficient from its power and the two before it, the nearer first.
    fn series(
        &self,
        u: &Form,
        reach: f64,
        rest: f64,
        mut last: [f64; 2],
        next: fn(f64, [f64; 2]) -> f64,
    ) -> Form {
        let (mut coefficients, mut at) = ([last[0]; TERMS], 0);
        let (mut doubt, mut power) = (LIBRARY * last[0].abs(), 1.0);
        while at < self.degree {
            at += 1;
            last = [next(at as f64, last), last[0]];
            coefficients[at] = last[0];
            power *= reach;
            doubt += (LIBRARY + 2.0 * at as f64 * EPSILON) * last[0].abs() * power;
        }
        let mut sum = Form::constant(coefficients[at]);
        while at > 0 {
            at -= 1;
            sum = self.offset(&self.product(&sum, u), -coefficients[at]);
        }
        sum.error = (sum.error + doubt + rest) * SAFETY;
        sum
    }

    /// The u for which `a` is `centre` · (1 + u), and a bound on its size.
    fn relative(&self, a: &Form, centre: f64) -> (Form, f64) {
        let mut u = self.product(&Form::constant(1.0 / centre), &self.offset(a, centre));
        let reach = a.range.reach_from(centre) / centre.abs() * (1.0 + 2.0 * EPSILON);
        u.error = (u.error + EPSILON * reach) * SAFETY;
        (u, reach)
    }

    // The operations below leave the range meaningless until the form is settled.

    fn offset(&self, a: &Form, centre: f64) -> Form {
        let mut form = *a;
        form.terms[0] -= centre;
        form.error = (a.error + 0.5 * EPSILON * form.terms[0].abs()) * SAFETY;
        form
    }

    fn sum(&self, a: &Form, sign: f64, b: &Form) -> Form {
        let (mut form, mut size, mut at) = (*a, 0.0, 0);
        while at < self.len {
            let term = a.terms[at] + sign * b.terms[at];
            form.terms[at] = term;
            size += if term < 0.0 { -term } else { term };
            at += 1;
        }
        form.error = (a.error + b.error + 0.5 * EPSILON * size) * SAFETY;
        form
    }

    fn product(&self, a: &Form, b: &Form) -> Form {
        // Rows grow shorter, so the part of `b` that a row leaves out only grows.
        let (mut form, rows) = (Form::constant(0.0), self.products.as_slice());
        let (mut a_size, mut left_out, mut dropped) = (0.0, 0.0, 0.0);
        let (mut i, mut kept) = (0, self.len);
        while i < self.len {
            let factor = a.terms[i];
            if factor != 0.0 {
                let (row, mut j) = (rows[i].as_slice(), 0);
                let end = row.len();
                while j < end {
                    form.terms[row[j]] += factor * b.terms[j];
                    j += 1;
                }
                while kept > end {
                    kept -= 1;
                    left_out += greater(b.terms[kept], -b.terms[kept]);
                }
                let size = greater(factor, -factor);
                a_size += size;
                dropped += size * left_out;
            }
            i += 1;
        }
        let b_size = self.size(b, 0);
        // The constant term is rounded once, and no other more often than there are terms.
        let (whole, constant) = (a_size * b_size, (form.terms[0]).abs());
        let rounding = EPSILON * (0.6 * constant + self.len as f64 * (whole - constant).abs());
        let carried = a.error * (b_size + b.error) + b.error * a_size;
        form.error = (carried + dropped + rounding) * SAFETY + f64::MIN_POSITIVE;
        form
    }

    /// The sum of the sizes of the terms, from the one at `at`.
    fn size(&self, form: &Form, mut at: usize) -> f64 {
        let mut size = 0.0;
        while at < self.len {
            let term = form.terms[at];
            size += if term < 0.0 { -term } else { term };
            at += 1;
        }
        size
    }
}
