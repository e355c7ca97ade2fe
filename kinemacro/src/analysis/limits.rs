//! Where a quantity turns back, and how far it goes in between.

use super::{Cycle, Quantity, noise};
use crate::math::{abs, max, min, round};
use crate::{Error, Real};

/// A pose in which a quantity stops and turns back.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitPosition<T> {
    /// The value of the input.
    pub input: T,
    /// The value of the quantity. An angle is unwrapped from the start of the cycle.
    pub value: T,
    /// Whether the quantity is less on either side, rather than greater.
    pub is_maximum: bool,
}

/// How far a quantity goes in a cycle, from [`Cycle::extremes`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremes<T> {
    /// Where it is least.
    pub min: LimitPosition<T>,
    /// Where it is greatest.
    pub max: LimitPosition<T>,
    /// What it gains in each period, if it does not come back: ±2π for a link that turns fully.
    /// `min` and `max` are then those of this one period.
    pub advance: Option<T>,
    /// The time of the slower stroke over that of the quicker, at a steady input speed. `None`
    /// unless the cycle is periodic and the quantity goes to and fro between `min` and `max`.
    pub time_ratio: Option<T>,
}

impl<T: Real> Extremes<T> {
    /// The angle from one extreme to the other. It may be more than π.
    #[must_use]
    pub fn swing(&self) -> T {
        self.max.value - self.min.value
    }

    /// The distance from one extreme to the other: [`swing`](Self::swing), as said of a slider.
    #[must_use]
    pub fn stroke(&self) -> T {
        self.swing()
    }
}

impl<T: Real> Cycle<T> {
    /// Every local minimum and maximum of a link's angle, a slide's travel or a coordinate, in
    /// order of rising input. The ends of a cycle that is not periodic are among them.
    ///
    /// `quantity` must solve at an input speed of 1. Each change of sign in the velocity is
    /// narrowed down to rounding, so the steps matter only where two limits fall within one. The
    /// iterator ends after an error.
    pub fn limit_positions<Q: Quantity<T>, F>(
        &self,
        quantity: F,
    ) -> impl Iterator<Item = Result<LimitPosition<T>, Error>> + use<T, Q, F>
    where
        F: FnMut(T) -> Result<Q, Error>,
    {
        let mut scan = Scan::new(self, quantity);
        core::iter::from_fn(move || {
            let found = scan.next_limit();
            scan.is_done |= found.is_err();
            found.transpose()
        })
    }

    /// The least and greatest of the [limit positions](Self::limit_positions), with the swing or
    /// stroke and the time ratio. `quantity` must solve at an input speed of 1.
    ///
    /// # Errors
    ///
    /// That of `quantity`, if it fails within the cycle or grows without bound towards an end.
    pub fn extremes<Q: Quantity<T>>(
        &self,
        mut quantity: impl FnMut(T) -> Result<Q, Error>,
    ) -> Result<Extremes<T>, Error> {
        let (mut extremes, gain) = Scan::new(self, &mut quantity).extremes()?;
        if !self.is_periodic {
            return Ok(extremes);
        }
        let floor = if Q::WRAPS { T::one() } else { T::zero() };
        let largest = max(abs(extremes.min.value), abs(extremes.max.value));
        let slack =
            T::by_precision(1e-9, 1e-4) * extremes.swing() + noise::<T>() * max(largest, floor);
        if abs(gain) > slack {
            let once = Self { is_periodic: false, ..*self };
            extremes = Scan::new(&once, &mut quantity).extremes()?.0;
            extremes.advance = Some(gain);
        } else if extremes.swing() > slack + slack {
            extremes.time_ratio = self.time_ratio(&extremes, slack, quantity)?;
        }
        Ok(extremes)
    }

    /// A period may hold several strokes each way, so the times of the rising ones are summed.
    fn time_ratio<Q: Quantity<T>>(
        &self,
        extremes: &Extremes<T>,
        slack: T,
        quantity: impl FnMut(T) -> Result<Q, Error>,
    ) -> Result<Option<T>, Error> {
        let period = abs(self.end - self.start);
        let (mut rising, mut ends) = (T::zero(), None::<[bool; 2]>);
        for limit in self.limit_positions(quantity) {
            let limit = limit?;
            let (extreme, input) = if limit.is_maximum {
                (extremes.max, limit.input)
            } else {
                (extremes.min, -limit.input)
            };
            if abs(limit.value - extreme.value) <= slack {
                if ends.is_some_and(|[_, last]| last == limit.is_maximum) {
                    return Ok(None);
                }
                rising += input;
                let first = ends.map_or(limit.is_maximum, |[first, _]| first);
                ends = Some([first, limit.is_maximum]);
            }
        }
        match ends {
            Some([true, false]) => rising += period,
            Some([false, true]) => {}
            _ => return Ok(None),
        }
        let falling = period - rising;
        Ok(Some(max(rising, falling) / min(rising, falling)))
    }
}

/// A quantity at one value of the input.
#[derive(Clone, Copy)]
struct Sample<T> {
    input: T,
    value: T,
    slope: T,
    /// The whole turns that have been added to the value.
    turns: T,
}

impl<T: Real> Sample<T> {
    fn of<Q: Quantity<T>>(input: T, quantity: &Q) -> Self {
        Self { input, value: quantity.amount(), slope: quantity.rate(), turns: T::zero() }
    }

    /// Takes out the whole turns by which the value jumped since `before`. A coordinate may or may
    /// not be an angle, so it has jumped only if its slopes cannot account for the change. At a dead
    /// centre one slope could account for any, and the other must fit the change less its turns.
    fn following(mut self, before: &Self, wraps: bool) -> Self {
        let step = self.input - before.input;
        let change = self.value + T::two_pi() * before.turns - before.value;
        let (gentle, steep) = if abs(self.slope) < abs(before.slope) {
            (self.slope, before.slope)
        } else {
            (before.slope, self.slope)
        };
        let jump = round((change - gentle * step) / T::two_pi());
        let explains = |slope: T, change: T| abs(change) <= T::of(8.0) * abs(slope * step);
        let needs_jump = !explains(gentle, change) && explains(gentle, change - T::two_pi() * jump);
        let has_jumped = wraps || !explains(steep, change) || needs_jump;
        self.turns = if has_jumped { before.turns - jump } else { before.turns };
        self.value += T::two_pi() * self.turns;
        self
    }

    fn limit(&self, is_maximum: bool) -> LimitPosition<T> {
        LimitPosition { input: self.input, value: self.value, is_maximum }
    }
}

/// A walk through the steps of a cycle.
struct Scan<T, F> {
    cycle: Cycle<T>,
    quantity: F,
    step: u32,
    is_done: bool,
    /// The first sample and the latest.
    ends: Option<[Sample<T>; 2]>,
    /// The latest sample whose slope has a clear sign.
    sloping: Option<Sample<T>>,
    steepest: T,
}

impl<T: Real, Q: Quantity<T>, F: FnMut(T) -> Result<Q, Error>> Scan<T, F> {
    fn new(cycle: &Cycle<T>, mut quantity: F) -> Self {
        let mut cycle = *cycle;
        if cycle.end < cycle.start {
            (cycle.start, cycle.end) = (cycle.end, cycle.start);
        }
        if cycle.is_periodic {
            // Limits and change points favour round inputs, and the seam must be clear of both.
            let (step, span) = (cycle.step(), cycle.end - cycle.start);
            let shifts = [step * T::of(0.0382), span * T::of(0.0382), span * T::of(0.0618)];
            let clear = shifts.into_iter().find(|&shift| quantity(cycle.start - shift).is_ok());
            let shift = clear.unwrap_or(shifts[0]);
            (cycle.start, cycle.end) = (cycle.start - shift, cycle.end - shift);
        }
        Self {
            cycle,
            quantity,
            step: 0,
            is_done: false,
            ends: None,
            sloping: None,
            steepest: T::zero(),
        }
    }

    /// The extremes without their advance or time ratio, and the change from end to end.
    fn extremes(mut self) -> Result<(Extremes<T>, T), Error> {
        let mut found: Option<[LimitPosition<T>; 2]> = None;
        while let Some(limit) = self.next_limit()? {
            let [least, most] = found.get_or_insert([limit; 2]);
            if limit.value < least.value || least.is_maximum {
                *least = limit;
            }
            if limit.value > most.value || !most.is_maximum {
                *most = limit;
            }
        }
        let [first, last] = match self.ends {
            Some(ends) => ends,
            None => [self.read(0)?; 2],
        };
        let [min, max] = found.unwrap_or([first.limit(false), first.limit(true)]);
        let extremes = Extremes { min, max, advance: None, time_ratio: None };
        Ok((extremes, last.value - first.value))
    }

    fn next_limit(&mut self) -> Result<Option<LimitPosition<T>>, Error> {
        let has_ends = !self.cycle.is_periodic;
        while !self.is_done {
            if let Some([_, last]) = self.ends.filter(|_| self.step == self.cycle.steps) {
                self.is_done = true;
                let sloping = self.sloping.filter(|_| has_ends);
                return Ok(sloping.map(|before| last.limit(before.slope > T::zero())));
            }
            self.step += u32::from(self.ends.is_some());
            let sample = match self.read(self.step) {
                Err(Error::Singular { .. }) if self.step > 0 && self.step < self.cycle.steps => {
                    continue;
                }
                sample => sample?,
            };
            let [first, latest] = self.ends.unwrap_or([sample; 2]);
            let sample = sample.following(&latest, Q::WRAPS);
            self.ends = Some([first, sample]);
            if abs(sample.slope) <= noise::<T>() * self.steepest {
                continue;
            }
            // The slope at a dead centre is no measure of the others.
            if self.step > 0 {
                self.steepest = max(self.steepest, abs(sample.slope));
            }
            let rises = sample.slope > T::zero();
            match self.sloping.replace(sample) {
                None if has_ends => return Ok(Some(first.limit(!rises))),
                Some(before) if (before.slope > T::zero()) != rises => {
                    return Ok(Some(self.bisect(before, sample)?.limit(!rises)));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn read(&mut self, step: u32) -> Result<Sample<T>, Error> {
        let (input, found) = self.cycle.sample(step, &mut self.quantity)?;
        let (sample, end) = (Sample::of(input, &found), self.cycle.input(step));
        let Some(inwards) = self.cycle.inwards(step) else {
            return Ok(sample);
        };
        if !Q::WRAPS && self.is_near_a_pole(&sample, inwards / T::of(16.0))? {
            // If the motion ends here, the value says only how near the pole it was cut off.
            self.at(end - inwards * T::by_precision(1e-9, 1e-6))?;
        }
        if input == end { Ok(sample) } else { self.carry_to(end, sample) }
    }

    fn at(&mut self, input: T) -> Result<Sample<T>, Error> {
        Ok(Sample::of(input, &(self.quantity)(input)?))
    }

    /// At a distance d from a dead centre a quantity is f₀ + c√d, so f₀ = f − 2d f′. The fall of f′
    /// further in gives d more exactly than `end` does.
    fn carry_to(&mut self, end: T, near: Sample<T>) -> Result<Sample<T>, Error> {
        let gap = near.input - end;
        let far = self.at(end + gap * T::of(4.0))?;
        let fall = near.slope / far.slope;
        let reach = if fall > T::of(1.1) {
            T::of(2.0) * (far.input - near.input) / (fall * fall - T::one())
        } else {
            gap
        };
        Ok(Sample { input: end, value: near.value - reach * near.slope, ..near })
    }

    /// The tangent at an end makes the change over a whole `stretch` in a short run. Along that run
    /// a quantity near a pole makes half of the change and flattens; near a dead centre, far less.
    /// A change against the tangent is no pole, but an angle that jumps by a turn.
    fn is_near_a_pole(&mut self, end: &Sample<T>, stretch: T) -> Result<bool, Error> {
        let change = self.at(end.input + stretch)?.value - end.value;
        let is_steep = end.slope * stretch / change > T::of(64.0);
        if !is_steep || abs(change) < T::of(0.5) * abs(end.value) {
            return Ok(false);
        }
        let run = self.at(end.input + T::with_sign_of(change / end.slope, stretch))?;
        Ok(abs(run.value - end.value) > T::of(0.25) * abs(change)
            && abs(run.slope) < T::of(0.5) * abs(end.slope))
    }

    /// Bisection needs only signs, so it also finds the corner of a transmission angle at 0 or π.
    fn bisect(&mut self, mut low: Sample<T>, mut high: Sample<T>) -> Result<Sample<T>, Error> {
        let (rises, steepest) = (low.slope > T::zero(), max(abs(low.slope), abs(high.slope)));
        // Inputs that have no rates, and why.
        let mut gap: Option<([T; 2], Error)> = None;
        for _ in 0..2 * T::FRACTION_BITS {
            let [from, to] = match gap {
                Some(([first, last], _)) if first - low.input > high.input - last => {
                    [low.input, first]
                }
                Some(([_, last], _)) => [last, high.input],
                None => [low.input, high.input],
            };
            let input = (from + to) * T::of(0.5);
            if input <= from || input >= to {
                break;
            }
            let middle = match self.at(input) {
                Ok(sample) => sample.following(&low, Q::WRAPS),
                // The slope at an end was rounding error, and the limit is that end.
                Err(_) if !self.cycle.is_periodic && low.input == self.cycle.start => {
                    return Ok(low);
                }
                Err(_) if !self.cycle.is_periodic && high.input == self.cycle.end => {
                    return Ok(high);
                }
                Err(error @ Error::Singular { .. }) => {
                    let [first, last] = gap.map_or([input; 2], |gap| gap.0);
                    gap = Some(([min(first, input), max(last, input)], error));
                    continue;
                }
                Err(error) => return Err(error),
            };
            *if (middle.slope > T::zero()) == rises { &mut low } else { &mut high } = middle;
            gap = gap.filter(|([first, last], _)| low.input < *first && *last < high.input);
        }
        match gap {
            None => Ok(low),
            // A slope that grows towards the gap is that of a pole.
            Some((_, error)) if abs(low.slope) > steepest + steepest => Err(error),
            Some(_) => self.bridge(low, high),
        }
    }

    /// The limit between the two edges of a gap: the corner of their tangents if the slope keeps
    /// its size up to the gap, and otherwise the top of a parabola.
    fn bridge(&mut self, low: Sample<T>, high: Sample<T>) -> Result<Sample<T>, Error> {
        let (width, fall) = (high.input - low.input, low.slope - high.slope);
        let further = self.at(low.input - width)?;
        let (run, mean_slope) = if abs(further.slope) < T::of(1.5) * abs(low.slope) {
            ((high.value - low.value - high.slope * width) / fall, low.slope)
        } else {
            (low.slope * width / fall, T::of(0.5) * low.slope)
        };
        let run = min(max(run, T::zero()), width);
        let (input, value) = (low.input + run, low.value + run * mean_slope);
        Ok(Sample { input, value, slope: T::zero(), ..low })
    }
}
