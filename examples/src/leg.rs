//! A five-bar leg swings its foot under virtual-model control.
//!
//! The controller runs at 1 kHz in `f32`, as it would on a microcontroller. It makes the two motors
//! act like a spring and damper along the leg and another about the hip. The plant is simulated in
//! `f64`, with a foot that is heavier than the controller believes and encoders that count in steps.

use std::f64::consts::TAU;

use kinemacro::Error;
use kinemacro::nalgebra::{Matrix2, Vector2};

use crate::Tracking;

kinemacro::mechanism! {
    /// Two motors at the hip, and a foot at `C`.
    pub mod five_bar {
        param foot = 400 g;
        const thigh = 150 mm;
        const shin = 270 mm;
        ground { A: (-75 mm, 0), E: (75 mm, 0), O: (0, 0) }
        link rear_thigh  { A, B: thigh, G1: thigh / 2 }
        link rear_shin   { B, C: shin,  G2: shin / 2 }
        link front_shin  { D, C: shin,  G3: shin / 2 }
        link front_thigh { E, D: thigh, G4: thigh / 2 }
        mass rear_thigh:  200 g at G1, inertia 4e-4;
        mass rear_shin:   300 g at G2, inertia 2e-3;
        mass front_shin:  300 g at G3, inertia 2e-3;
        mass front_thigh: 200 g at G4, inertia 4e-4;
        mass front_shin:  foot at C;
        gravity (0, -9.81);
        input rear  = angle(rear_thigh);
        input front = angle(front_thigh);
        output length = distance(O, C);
        output swing  = direction(O, C) + 90 deg;
        inverse ik(length, swing);
        assemble { rear: -150 deg, front: -30 deg, C: (0, -250 mm) }
    }
}

/// Seconds between two runs of the controller.
const TICK: f64 = 1e-3;
/// Radians to a count of a 14-bit encoder.
const COUNT: f64 = TAU / 16384.0;
/// Along the leg in N/m, and about the hip in N·m/rad.
const STIFFNESS: Vector2<f32> = Vector2::new(3000.0, 150.0);
/// Along the leg in N·s/m, and about the hip in N·m·s/rad.
const DAMPING: Vector2<f32> = Vector2::new(90.0, 5.0);

/// What the controller adds to the virtual springs.
#[derive(Clone, Copy, Debug)]
pub enum FeedForward {
    /// Nothing, so the leg sags.
    None,
    /// The torques that hold the present pose.
    Gravity,
    /// The torques that the planned motion needs.
    Dynamics,
}

/// The leg's length and swing that are wanted at `time`, and their two rates: 1.5 strides a second.
fn stride(time: f64) -> [[f64; 2]; 3] {
    let (rate, lift, reach) = (1.5 * TAU, 0.04, 0.3);
    let (sin, cos) = (rate * time).sin_cos();
    [
        [0.28 - lift * cos, reach * sin],
        [lift * sin, reach * cos].map(|part| part * rate),
        [lift * cos, -reach * sin].map(|part| part * rate * rate),
    ]
}

/// The motor torques for one tick.
fn control(
    [q, qd]: [[f32; 2]; 2],
    [goal, speed, acceleration]: [[f32; 2]; 3],
    feed_forward: FeedForward,
) -> Result<Vector2<f32>, Error> {
    let now = five_bar::velocity(q, qd)?;
    let stretch = Vector2::from(goal) - Vector2::new(now.length.value(), now.swing.value());
    let slip = Vector2::from(speed) - Vector2::new(now.length.velocity(), now.swing.velocity());
    let springs = STIFFNESS.component_mul(&stretch) + DAMPING.component_mul(&slip);

    let (to_motors, loads) = (now.jacobian()?.transpose(), five_bar::Loads::default());
    Ok(match feed_forward {
        FeedForward::None => to_motors * springs,
        FeedForward::Gravity => to_motors * springs + Vector2::from(now.static_efforts(&loads)?),
        FeedForward::Dynamics => {
            // The efforts of an inverse act on its own inputs, just where the springs do.
            let plan = five_bar::ik::acceleration(goal, speed, acceleration)?;
            to_motors * (springs + Vector2::from(plan.efforts(&loads)?))
        }
    })
}

/// The simulated leg.
struct Plant {
    model: five_bar::Model,
    /// The motors' angles in the first column, and their speeds in the second.
    state: Matrix2<f64>,
}

impl Plant {
    /// A leg that is on the stride at its start.
    fn new(foot: f64) -> Result<Self, Error> {
        let (model, [at, speed, _]) = (five_bar::Params { foot }.build()?, stride(0.0));
        let five_bar::ik::Velocity { rear, front, .. } = model.ik().velocity(at, speed)?;
        let state = Matrix2::new(rear.value(), rear.velocity(), front.value(), front.velocity());
        Ok(Self { model, state })
    }

    fn motion(&self) -> Result<five_bar::Velocity, Error> {
        (self.model).velocity(self.state.column(0).into(), self.state.column(1).into())
    }

    /// The speeds and accelerations, from M q̈ = τ − (the efforts for q̈ = 0).
    fn slope(&self, state: Matrix2<f64>, torques: Vector2<f64>) -> Result<Matrix2<f64>, Error> {
        let (q, qd) = (state.column(0), state.column(1));
        let coasting = self.model.acceleration(q.into(), qd.into(), [0.0; 2])?;
        let spare = torques - Vector2::from(coasting.efforts(&Default::default())?);
        let mobility = coasting.mass_matrix()?.try_inverse();
        let qdd = mobility.expect("both motors move some mass") * spare;
        Ok(Matrix2::from_columns(&[qd.into(), qdd]))
    }

    /// One tick at constant torques, by the classical Runge–Kutta method.
    fn advance(&mut self, torques: Vector2<f64>) -> Result<(), Error> {
        let first = self.slope(self.state, torques)?;
        let second = self.slope(self.state + first * (TICK / 2.0), torques)?;
        let third = self.slope(self.state + second * (TICK / 2.0), torques)?;
        let fourth = self.slope(self.state + third * TICK, torques)?;
        self.state += (first + (second + third) * 2.0 + fourth) * (TICK / 6.0);
        Ok(())
    }

    /// The angles and speeds as the motor drives report them.
    fn sensors(&self) -> [[f32; 2]; 2] {
        let angles = self.state.column(0).map(|it| (it / COUNT).round() * COUNT);
        [angles, self.state.column(1).into()].map(|column| column.cast::<f32>().into())
    }
}

/// Runs three strides, and gives the foot's distance from where it should be, in metres.
///
/// # Errors
///
/// If the leg is driven to a singular pose.
pub fn run(feed_forward: FeedForward) -> Result<Tracking, Error> {
    let (mut plant, mut tracking) = (Plant::new(0.44)?, Tracking::default());
    for tick in 0..2000 {
        let goal = stride(f64::from(tick) * TICK);
        let [length, swing] = goal[0];
        let wanted = Vector2::new(swing.sin(), -swing.cos()) * length;
        tracking.record((plant.motion()?.C.position().coords - wanted).norm());

        let goal = goal.map(|order| order.map(|value| value as f32));
        plant.advance(control(plant.sensors(), goal, feed_forward)?.cast())?;
    }
    Ok(tracking)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_feed_forward_tracks_better_than_the_last() {
        let [none, gravity, dynamics] =
            [FeedForward::None, FeedForward::Gravity, FeedForward::Dynamics]
                .map(|feed_forward| run(feed_forward).unwrap());
        assert!(dynamics.worst < 1e-3, "{dynamics:?}");
        assert!(dynamics.rms() < gravity.rms() && gravity.rms() < none.rms());
    }

    #[test]
    fn the_plant_gains_the_work_of_its_motors() {
        let (mut plant, torques) = (Plant::new(0.44).unwrap(), Vector2::new(-0.9, 0.6));
        let balance = |plant: &Plant| {
            let motion = plant.motion().unwrap();
            motion.kinetic_energy() + motion.potential_energy()
                - torques.dot(&plant.state.column(0))
        };
        let (before, start) = (balance(&plant), plant.state);
        (0..100).for_each(|_| plant.advance(torques).unwrap());
        assert!((plant.state - start).column(0).norm() > 0.1);
        assert!((balance(&plant) - before).abs() < 1e-8);
    }
}
