//! The instants at which a step must end: a `limit` is reached, or a joint with friction stops or starts.

/// A number with its rate of change.
pub(super) type Signal = [f64; 2];

/// The range that a signal is to stay in. A step may end up to `play` beyond it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Watch {
    pub low: f64,
    pub high: f64,
    pub play: f64,
}

impl Watch {
    /// How far `value` is beyond the range. It is negative within it.
    pub fn excess(self, value: f64) -> f64 {
        (self.low - value).max(value - self.high)
    }

    /// The part of a step of this `length` at which it should end, if the signal goes too far in it.
    /// Between the ends, the signal is taken to be a cubic.
    pub fn cut(
        self,
        [from, start_rate]: Signal,
        [to, end_rate]: Signal,
        length: f64,
    ) -> Option<f64> {
        const SAMPLES: u8 = 16;
        let excess = |part: f64| {
            let bends = [start_rate * length - (to - from), (to - from) - end_rate * length];
            self.excess(
                from + part * (to - from)
                    + part * (1.0 - part) * ((1.0 - part) * bends[0] + part * bends[1]),
            )
        };
        let mut parts = (1..=SAMPLES).map(|at| f64::from(at) / f64::from(SAMPLES));
        let (mut inside, mut beyond) = (0.0, parts.find(|&part| excess(part) > self.play)?);
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = 0.5 * (inside + beyond);
            *if excess(middle) > 0.5 * self.play { &mut beyond } else { &mut inside } = middle;
        }
        Some(beyond.min(0.999))
    }
}
