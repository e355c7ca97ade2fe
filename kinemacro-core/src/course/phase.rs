//! Where the only input stands within the stretch of motion that was surveyed.

use super::survey::{Extent, Survey};
use crate::assembly::Probe;
use crate::graph::{Expr, Order, Var};
use crate::plan::Symbol;

#[derive(Clone)]
pub(super) struct Phase<'g> {
    /// The input, less whole periods, as it would read at the default scale and offset.
    pub value: Expr<'g>,
    /// The periods taken off.
    pub periods: Expr<'g>,
    pub period: Option<f64>,
    /// The stretch that `value` lies in when the pose can be reached.
    pub window: [f64; 2],
    /// Whether the mechanism locks at the ends of the window.
    pub is_bounded: bool,
    /// The input is `gain · reading + shift`, where `reading` is at the default scale and offset.
    gain: Expr<'g>,
    shift: Expr<'g>,
}

impl<'g> Phase<'g> {
    pub fn new(probe: &Probe<'_, 'g>, survey: &Survey) -> Self {
        let skeleton = probe.skeleton;
        let (graph, reading) =
            (&skeleton.model.graph, skeleton.model.coordinates[skeleton.drivers[0]].reading);
        let (scale, offset) = (graph.expr(reading.scale), graph.expr(reading.offset));
        let gain = gain_of_angles(probe, survey).unwrap_or_else(|| scale / scale.nominal());
        let shift = offset - gain * offset.nominal();
        let (window, period, is_bounded) = match survey.extent {
            Extent::Periodic(period) => {
                let start = quietest(survey, period);
                ([start, start + period], Some(period), false)
            }
            Extent::Between(low, high) => {
                let period = survey.turn.filter(|&turn| high.at - low.at < turn);
                ([low.at, high.at], period, low.lock.is_some() && high.lock.is_some())
            }
        };
        let value = (graph.var(Var::Input(Order::Position, 0)) - shift) / gain;
        let (value, periods) = period.map_or((value, graph.constant(0.0)), |period| {
            reduce(value, 0.5 * (window[0] + window[1]), period)
        });
        Self {
            value: value.named(|| "phase".to_owned()),
            periods,
            period,
            window,
            is_bounded,
            gain,
            shift,
        }
    }

    /// The value in the window that stands for `at`.
    pub fn equivalent(&self, at: f64) -> f64 {
        let middle = 0.5 * (self.window[0] + self.window[1]);
        self.period.map_or(at, |period| at - period * ((at - middle) / period).round())
    }

    /// The input that has the phase `value`.
    pub fn input_at(&self, value: Expr<'g>) -> Expr<'g> {
        value * self.gain + self.shift
    }

    /// The phase of `input`, which lies in the window.
    pub fn of_input(&self, input: Expr<'g>) -> Expr<'g> {
        (input - self.shift) / self.gain
    }

    /// The nearest phase that is clear of the dead centres at the window's ends.
    pub fn well_inside(&self) -> Self {
        let [low, high] = self.window;
        let clearance = if self.is_bounded { 0.05 * (high - low) } else { 0.0 };
        Self { value: self.value.max(low + clearance).min(high - clearance), ..self.clone() }
    }

    /// The phase with its periods put back.
    pub fn unreduced(&self) -> Expr<'g> {
        self.value + self.periods * self.period.unwrap_or(0.0)
    }
}

/// By what factor parameters, such as a gear's ratio or a wheel's radius, multiply the change of
/// input that turns the loops' links, if it is the same for all.
fn gain_of_angles<'g>(probe: &Probe<'_, 'g>, survey: &Survey) -> Option<Expr<'g>> {
    let angles = survey.axes.iter().filter(|&&axis| probe.skeleton.is_angle[axis]);
    let factors = angles.filter_map(|&axis| probe.plan.forms[axis].factor(Symbol::Input(0)));
    let mut gains = factors.map(|factor| factor.nominal() / factor);
    let first = gains.next().filter(|gain| gain.as_constant().is_none())?;
    gains.all(|gain| (gain.generic() - first.generic()).abs() < 1e-12).then_some(first)
}

/// `value` less the whole periods that bring it nearest to `middle`, and their number.
pub(super) fn reduce<'g>(value: Expr<'g>, middle: f64, period: f64) -> (Expr<'g>, Expr<'g>) {
    let periods = ((value - middle) / period).round();
    // The period's first 12 bits, whose multiples are exact even in f32.
    let head = f64::from_bits(period.to_bits() & !((1 << 41) - 1));
    (value - periods * head - periods * (period - head), periods)
}

/// A value within a period of the assembled one that is as far as can be from any change point.
fn quietest(survey: &Survey, period: f64) -> f64 {
    let Some(first) = survey.crossings.first() else {
        return survey.origin();
    };
    let values: Vec<f64> =
        survey.crossings.iter().map(|crossing| crossing.at).chain([first.at + period]).collect();
    let widest = values.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.map_or(first.at, |pair| 0.5 * (pair[0] + pair[1])) - period
}
