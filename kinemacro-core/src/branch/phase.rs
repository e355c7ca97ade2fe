//! Where the only input stands within the stretch of motion that was traced.

use super::trace::{Extent, Trace};
use crate::expr::{Expr, Graph, Order};

/// The input, reduced to the traced window by whole periods.
pub(super) struct Phase<'g> {
    /// The input, less whole periods.
    pub value: Expr<'g>,
    /// The periods taken off.
    pub periods: Expr<'g>,
    pub period: Option<f64>,
    /// The stretch that `value` lies in when the pose can be reached.
    pub window: [f64; 2],
    /// Whether the mechanism locks at the ends of the window.
    pub is_bounded: bool,
}

impl<'g> Phase<'g> {
    /// Between two ends, values of the input that are a `turn` apart mean the same.
    pub fn new(graph: &'g Graph, trace: &Trace, turn: Option<f64>) -> Self {
        let (window, period, is_bounded) = match trace.extent {
            Extent::Periodic(period) => {
                let start = furthest_from_change_points(trace, period);
                ([start, start + period], Some(period), false)
            }
            Extent::Between(low, high) => {
                ([low.at, high.at], turn, low.lock.is_some() && high.lock.is_some())
            }
        };
        let value = graph.input(Order::Position, 0);
        let (value, periods) = period.map_or((value, graph.constant(0.0)), |period| {
            reduce(value, 0.5 * (window[0] + window[1]), period)
        });
        Self { value: value.named(|| "phase".to_owned()), periods, period, window, is_bounded }
    }

    pub fn middle(&self) -> f64 {
        0.5 * (self.window[0] + self.window[1])
    }

    /// The value in the window that stands for `at`.
    pub fn equivalent(&self, at: f64) -> f64 {
        self.period.map_or(at, |period| at - period * ((at - self.middle()) / period).round())
    }
}

/// `value` less the whole periods that bring it nearest to `middle`, and their number.
fn reduce<'g>(value: Expr<'g>, middle: f64, period: f64) -> (Expr<'g>, Expr<'g>) {
    let periods = ((value - middle) / period).round();
    // The period's first 12 bits, whose multiples are exact even in f32.
    let head = f64::from_bits(period.to_bits() & !((1 << 41) - 1));
    (value - periods * head - periods * (period - head), periods)
}

/// A value within a period of the assembled one that is as far as can be from any change point.
fn furthest_from_change_points(trace: &Trace, period: f64) -> f64 {
    let Some(first) = trace.change_points.first() else {
        return trace.origin();
    };
    let values: Vec<f64> =
        trace.change_points.iter().map(|point| point.at).chain([first.at + period]).collect();
    let widest = values.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.map_or(first.at, |pair| 0.5 * (pair[0] + pair[1])) - period
}
