//! One step of Dormand and Prince's Runge–Kutta pair, of orders 5 and 4.
//!
//! A simulation must refuse a stage that has no pose, cut a step at an event, and change its coordinates
//! between steps. So it keeps the control of the steps, which is most of what a crate would bring.

/// By stage after the first: its time as a part of the step, and the weights of the slopes before it.
const STAGES: [(f64, &[f64]); 6] = [
    (0.2, &[0.2]),
    (0.3, &[3.0 / 40.0, 9.0 / 40.0]),
    (0.8, &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0]),
    (8.0 / 9.0, &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0]),
    (1.0, &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0]),
    (1.0, &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0]),
];
/// The weights of the fifth order less those of the fourth.
const ERROR: [f64; 7] = [
    71.0 / 57600.0,
    0.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];

/// The state after `length`, and an estimate of its error. `slope` is given the time since the start
/// and a state. Its last call is for the new state.
pub(super) fn step<E>(
    start: &[f64],
    first_slope: &[f64],
    length: f64,
    mut slope: impl FnMut(f64, &[f64]) -> Result<Vec<f64>, E>,
) -> Result<[Vec<f64>; 2], E> {
    let (mut slopes, mut state) = (vec![first_slope.to_vec()], Vec::new());
    let change = |slopes: &[Vec<f64>], weights: &[f64], at: usize| {
        length * slopes.iter().zip(weights).map(|(slope, weight)| slope[at] * weight).sum::<f64>()
    };
    for (part, weights) in STAGES {
        state = (0..start.len()).map(|at| start[at] + change(&slopes, weights, at)).collect();
        slopes.push(slope(part * length, &state)?);
    }
    Ok([state, (0..start.len()).map(|at| change(&slopes, &ERROR, at)).collect()])
}

/// The factor on the length of a step whose error was this many times the allowed one.
pub(super) fn growth(excess: f64) -> f64 {
    (0.9 * excess.powf(-0.2)).clamp(0.2, 5.0)
}
