//! A robot balances on its wheel under a linear-quadratic regulator.
//!
//! The gains come from `linearize` at the upright pose, and the plant is `step`, with all that is
//! not linear. The robot has two inputs and one motor, so the effort of `pitch` is always zero.

use std::f64::consts::FRAC_PI_2;

use kinemacro::Error;
use kinemacro::nalgebra::{Matrix4, RowVector4, Vector4};

kinemacro::mechanism! {
    /// A body on a wheel, with a motor between them.
    pub mod robot {
        ground { O: (0, 0) }
        link wheel { C }
        link body  { C, G: 200 mm }
        roll tyre: wheel(C, 60 mm) on ground along O at 0 deg;
        mass wheel: 600 g at C, inertia 0.001;
        mass body:  5 kg at G, inertia 0.05;
        gravity (0, -9.81);
        input pitch = angle(body) - 90 deg;
        input motor = angle(wheel, body);
        output advance = x(C);
        assemble { pitch: 0 deg, motor: -90 deg }
    }
}

/// Seconds between two runs of the controller.
const TICK: f64 = 5e-3;
/// The inputs at which the robot stands over the origin.
const UPRIGHT: [f64; 2] = [0.0, -FRAC_PI_2];
/// What the square of each part of (q, qd) costs, where that of the torque costs 1.
const COSTS: Vector4<f64> = Vector4::new(10.0, 0.05, 0.1, 0.005);

/// The torque is −gains · (q − upright, qd).
pub type Gains = RowVector4<f64>;

/// The gains of least cost, for a torque that is held over each tick.
///
/// # Errors
///
/// If the robot has no linear model when upright.
pub fn lqr_gains() -> Result<Gains, Error> {
    let (a, b) = robot::linearize(UPRIGHT, [0.0; 2], [0.0; 2], &robot::Loads::default())?;
    // One tick takes x to F x + G torque. `held` is ∫ exp(A t) dt over it, to second order.
    let held = (Matrix4::identity() + a * (TICK / 2.0)) * TICK;
    let (f, g) = (Matrix4::identity() + held * a, held * b.column(1));

    // Riccati's recursion, from a horizon so far off that the gains have settled.
    let (mut to_go, mut gains) = (Matrix4::zeros(), Gains::zeros());
    for _ in 0..2000 {
        gains = g.transpose() * to_go * f / (1.0 + g.dot(&(to_go * g)));
        to_go = Matrix4::from_diagonal(&COSTS) + f.transpose() * to_go * (f - g * gains);
    }
    Ok(gains)
}

/// The robot at one tick.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    /// Seconds since its release.
    pub time: f64,
    /// Radians from upright.
    pub pitch: f64,
    /// Metres from the origin.
    pub advance: f64,
    /// The motor's, in N·m.
    pub torque: f64,
}

impl Moment {
    /// Whether the body is level, or lower.
    pub fn has_fallen(&self) -> bool {
        self.pitch.abs() >= FRAC_PI_2
    }
}

/// Lets go of the robot at a `tilt`, and follows it for four seconds or until it has fallen.
///
/// # Errors
///
/// If the gains make the motion overflow.
pub fn run(gains: &Gains, tilt: f64) -> Result<Vec<Moment>, Error> {
    // The motor takes up the tilt, so that the wheel starts at the origin.
    let (mut q, mut qd) = ([tilt, UPRIGHT[1] - tilt], [0.0; 2]);
    let mut moments = Vec::new();
    for tick in 0..=800 {
        let error = Vector4::new(q[0] - UPRIGHT[0], q[1] - UPRIGHT[1], qd[0], qd[1]);
        let (torque, advance) = (-(gains * error).x, robot::position(q)?.advance.value());
        let now = Moment { time: f64::from(tick) * TICK, pitch: q[0], advance, torque };
        moments.push(now);
        if now.has_fallen() {
            break;
        }
        (q, qd) = robot::step(q, qd, [0.0, torque], &robot::Loads::default(), TICK)?;
    }
    Ok(moments)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn end(gains: &Gains, degrees: f64) -> Moment {
        run(gains, degrees.to_radians()).unwrap().pop().unwrap()
    }

    #[test]
    fn it_recovers_from_a_tilt_and_returns_to_the_origin() {
        let gains = lqr_gains().unwrap();
        for end in [10.0, -25.0].map(|degrees| end(&gains, degrees)) {
            assert!(end.pitch.abs() < 1e-3 && end.advance.abs() < 2e-3, "{end:?}");
        }
    }

    #[test]
    fn without_the_gains_it_falls() {
        let end = end(&Gains::zeros(), 1.0);
        assert!(end.has_fallen() && end.time < 1.0, "{end:?}");
    }
}
