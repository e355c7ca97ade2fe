//! The values that one input runs through, and the curves traced on the way.

use nalgebra::Point2;

use super::{Centre, Location};
use crate::math::{abs, max, min};
use crate::order::Order;
use crate::{Error, Point, Real};

/// The values that the only input of a mechanism can take, from `input_range()` of its module.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct InputRange<T> {
    /// The value in the assembled pose.
    pub assembled: T,
    /// The least value, if the mechanism locks on the way down.
    pub min: Option<T>,
    /// The greatest value, if it locks on the way up.
    pub max: Option<T>,
    /// The change after which every link is back where it was, if there is one: 2π for most
    /// cranks, and more through gears or a change point.
    pub period: Option<T>,
}

impl<T: Real> InputRange<T> {
    /// The whole motion: from limit to limit, or one period from 0. `None` if it has no end and
    /// never repeats.
    #[must_use]
    pub fn cycle(&self) -> Option<Cycle<T>> {
        match (self.min, self.max, self.period) {
            (Some(min), Some(max), _) => Some(Cycle::between(min, max)),
            (None, None, Some(period)) => Some(Cycle::periodic(T::zero(), period)),
            _ => None,
        }
    }

    /// Finds the limits for parameters other than the defaults, by stepping up to `reach` either
    /// way from `assembled` until `solve` fails, and then bisecting. The period is left `None`.
    ///
    /// A gap narrower than `reach`/4096 may be stepped over.
    ///
    /// # Errors
    ///
    /// That of `solve` at `assembled`.
    pub fn search<S>(
        assembled: T,
        reach: T,
        mut solve: impl FnMut(T) -> Result<S, Error>,
    ) -> Result<Self, Error> {
        solve(assembled)?;
        let mut limit = |end: T| {
            let (mut inside, way) = (assembled, Cycle::between(assembled, end).with_steps(4096));
            let mut outside = way.inputs().find(|&input| {
                let fails = solve(input).is_err();
                inside = if fails { inside } else { input };
                fails
            })?;
            for _ in 0..T::FRACTION_BITS {
                let middle = (inside + outside) * T::of(0.5);
                *if solve(middle).is_ok() { &mut inside } else { &mut outside } = middle;
            }
            Some(inside)
        };
        Ok(Self {
            assembled,
            min: limit(assembled - abs(reach)),
            max: limit(assembled + abs(reach)),
            period: None,
        })
    }
}

/// A stretch of one input's values, over which a mechanism is studied.
///
/// A module with one input has its own as `cycle()`. The methods take a closure that solves the
/// mechanism at a value of the input and picks a part of the state, so they serve as well for a
/// `Model`, or for one input of several.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cycle<T> {
    pub(super) start: T,
    pub(super) end: T,
    pub(super) is_periodic: bool,
    pub(super) steps: u32,
}

/// A point of each centrode of two links, from [`Cycle::centrodes`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CentrodePoint<T: Real> {
    /// The value of the input.
    pub input: T,
    /// The instant centre in the frame of the first link, which is usually the ground.
    pub fixed: Location<T>,
    /// The same in the frame of the second link.
    pub moving: Location<T>,
}

impl<T: Real> Cycle<T> {
    /// One period of a motion that repeats.
    #[must_use]
    pub fn periodic(start: T, period: T) -> Self {
        Self { is_periodic: true, ..Self::between(start, start + period) }
    }

    /// From one value of the input to another. Either may be a dead centre.
    #[must_use]
    pub fn between(start: T, end: T) -> Self {
        Self { start, end, is_periodic: false, steps: 720 }
    }

    /// The same cycle in this many equal steps, at least one. The default is 720.
    #[must_use]
    pub fn with_steps(self, steps: u32) -> Self {
        Self { steps: steps.max(1), ..self }
    }

    /// The first value of the input.
    #[must_use]
    pub fn start(&self) -> T {
        self.start
    }

    /// The last value of the input.
    #[must_use]
    pub fn end(&self) -> T {
        self.end
    }

    /// Whether the motion repeats after the end.
    #[must_use]
    pub fn is_periodic(&self) -> bool {
        self.is_periodic
    }

    /// The input at the start and after each step.
    pub fn inputs(&self) -> impl Iterator<Item = T> + Clone + use<T> {
        let cycle = *self;
        (0..=cycle.steps).map(move |step| cycle.input(step))
    }

    pub(super) fn input(&self, step: u32) -> T {
        if step == self.steps {
            self.end
        } else {
            self.start + self.step() * T::of_integer(step.into())
        }
    }

    pub(super) fn step(&self) -> T {
        (self.end - self.start) / T::of_integer(self.steps.into())
    }

    /// If a step is an end of the cycle, the way from there to the other end.
    pub(super) fn inwards(&self, step: u32) -> Option<T> {
        let span = self.end - self.start;
        let is_end = !self.is_periodic && (step == 0 || step == self.steps);
        is_end.then_some(if step == 0 { span } else { -span })
    }

    /// The path of a point, such as a coupler curve: its position at each of the
    /// [`inputs`](Self::inputs).
    pub fn curve<O: Order, F>(
        &self,
        mut point: F,
    ) -> impl Iterator<Item = Result<Point2<T>, Error>> + use<T, O, F>
    where
        F: FnMut(T) -> Result<Point<T, O>, Error>,
    {
        let cycle = *self;
        (0..=cycle.steps).map(move |step| Ok(cycle.sample(step, &mut point)?.1.position()))
    }

    /// The fixed and moving centrodes: the paths of an instant centre in the frames of its links.
    pub fn centrodes<'a, F>(
        &self,
        mut centre: F,
    ) -> impl Iterator<Item = Result<CentrodePoint<T>, Error>> + use<'a, T, F>
    where
        F: FnMut(T) -> Result<Centre<'a, T>, Error>,
    {
        let cycle = *self;
        (0..=cycle.steps).map(move |step| {
            let (input, centre) = cycle.sample(step, &mut centre)?;
            let [fixed, moving] = centre.on_links();
            Ok(CentrodePoint { input, fixed, moving })
        })
    }

    /// The input of a step, and what `solve` gives there. A dead centre at an end has no rates,
    /// and rounding may put it out of reach, so there an input just inside stands in.
    pub(super) fn sample<S>(
        &self,
        step: u32,
        solve: &mut impl FnMut(T) -> Result<S, Error>,
    ) -> Result<(T, S), Error> {
        let input = self.input(step);
        let error = match solve(input) {
            Ok(found) => return Ok((input, found)),
            Err(error) => error,
        };
        if let Some(inwards) = self.inwards(step) {
            let rounding = abs(input / inwards) * T::by_precision(1e-15, 5e-7);
            let mut share = max(rounding, T::by_precision(1e-11, 1e-5));
            // Rates are refused much further from a change point than from a dead centre.
            let (attempts, while_singular) = if T::IS_DOUBLE { (8, 15) } else { (5, 7) };
            for attempt in 1..=while_singular {
                let inside = input + inwards * min(share, T::of(0.5));
                match solve(inside) {
                    Ok(found) => return Ok((inside, found)),
                    Err(Error::Singular { .. }) => {}
                    Err(_) if attempt < attempts => {}
                    Err(_) => break,
                }
                share *= T::of(4.0);
            }
        }
        Err(error)
    }
}
