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
        let bends = [start_rate * length - (to - from), (to - from) - end_rate * length];
        let excess = |part: f64| {
            let bend = (1.0 - part) * bends[0] + part * bends[1];
            self.excess(from + part * (to - from + (1.0 - part) * bend))
        };
        // Its slope is a part² + 2 b part + c, and it goes furthest where that is zero.
        let (a, b, c) =
            (3.0 * (bends[0] - bends[1]), bends[1] - 2.0 * bends[0], start_rate * length);
        let sum = -b - (b * b - a * c).sqrt().copysign(b);
        let mut peaks =
            Vec::from_iter([sum / a, c / sum].into_iter().filter(|it| (0.0..1.0).contains(it)));
        peaks.sort_by(f64::total_cmp);
        let Some(mut beyond) =
            peaks.iter().copied().chain([1.0]).find(|&part| excess(part) > self.play)
        else {
            // The cubic is too rough to say that a near miss is one, so the step ends there and looks.
            let doubt = 0.05 * (bends[0].abs() + bends[1].abs());
            return peaks
                .into_iter()
                .find(|&part| (0.01..0.99).contains(&part) && excess(part) + doubt > self.play);
        };
        let mut inside = 0.0;
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = 0.5 * (inside + beyond);
            *if excess(middle) > 0.5 * self.play { &mut beyond } else { &mut inside } = middle;
        }
        Some(beyond.min(0.999))
    }
}
