//! An excavator grades a slope: the tip of its bucket follows a straight line at a steady pitch.
//!
//! The inverse turns the tip's motion into that of the three cylinders. Each has a valve that is
//! slow to respond and passes less oil than it is asked to, and a position loop at 100 Hz.

use kinemacro::Error;
use kinemacro::nalgebra::{Vector2, Vector3};

use crate::Tracking;

kinemacro::mechanism! {
    /// Boom, stick and bucket, with the tip at `T`.
    pub mod arm {
        ground { O: (0, 0), C1: (0.6 m, -0.5 m) }
        link boom   { O, J1: 5.7 m, R1: (2.3 m, 0.9 m), C2: (3 m, 1.4 m), G1: (2.8 m, 0.6 m) }
        link stick  { J1, J2: 2.9 m, R2: (-0.8 m, 0.3 m), C3: (0.3 m, 0.65 m), N: 2.5 m, G2: 0.9 m }
        link idler  { N, R3: 0.62 m }
        link strut  { R3, K: 0.6 m }
        link bucket { J2, T: 1.45 m, K: (-0.08 m, 0.45 m), G3: (0.6 m, 0.35 m) }
        mass boom:   1700 kg at G1, inertia 4800;
        mass stick:  900 kg  at G2, inertia 950;
        mass bucket: 750 kg  at G3, inertia 200;
        gravity (0, -9.81);
        load soil = force(T);
        input boom_ram   = distance(C1, R1);
        input stick_ram  = distance(C2, R2);
        input bucket_ram = distance(C3, R3);
        output tip_x = x(T);
        output tip_y = y(T);
        output pitch = angle(bucket);
        inverse ik(tip_x, tip_y, pitch);
        assemble {
            boom_ram: 2.6 m, stick_ram: 3.2 m, bucket_ram: 2.2 m,
            boom: 30 deg, stick: -70 deg, idler: 20 deg, bucket: -100 deg,
        }
    }
}

/// Where the cut starts, in metres from the foot of the boom.
pub const START: Vector2<f64> = Vector2::new(7.0, -1.6);
/// Where it ends.
pub const END: Vector2<f64> = Vector2::new(4.5, -1.1);
/// The angle of the bucket, in radians.
const PITCH: f64 = -1.75;
/// The force with which the soil resists, in newtons.
const DRAG: f64 = 20e3;
/// Seconds between two runs of the controller.
const TICK: f64 = 0.01;
/// The length of the cut in ticks.
const TICKS: u32 = 600;
/// The time constant of a valve, in seconds.
const LAG: f64 = 0.08;
/// The share of the speed asked for that each cylinder reaches. The controller does not know it.
const FLOW: Vector3<f64> = Vector3::new(0.93, 0.97, 0.95);
/// The speed asked for, per metre that a cylinder is off, in 1/s.
const GAIN: f64 = 15.0;

/// How a cut went.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cut {
    /// The tip's distance from the line, in metres.
    pub off_line: Tracking,
    /// Its distance from where it should be at each moment.
    pub off_plan: Tracking,
    /// The greatest force of the boom, stick and bucket cylinders, in newtons.
    pub cylinder_forces: Vector3<f64>,
    /// The greatest force on the pin at the foot of the boom.
    pub pin_force: f64,
}

/// The tip's position, velocity and acceleration at `time`. It starts and stops smoothly.
fn path(time: f64) -> [Vector2<f64>; 3] {
    let duration = f64::from(TICKS) * TICK;
    let (done, left, line) = (time / duration, 1.0 - time / duration, END - START);
    [
        START + line * done.powi(3) * (10.0 - 15.0 * done + 6.0 * done * done),
        line * 30.0 * (done * left).powi(2) / duration,
        line * 60.0 * done * left * (left - done) / duration.powi(2),
    ]
}

/// The cylinders' lengths, speeds and accelerations at `time`.
fn plan(time: f64) -> Result<[Vector3<f64>; 3], Error> {
    let [at, speed, acceleration] = path(time);
    let state = arm::ik::acceleration(
        [at.x, at.y, PITCH],
        [speed.x, speed.y, 0.0],
        [acceleration.x, acceleration.y, 0.0],
    )?;
    let rams = [state.boom_ram, state.stick_ram, state.bucket_ram];
    Ok([
        rams.map(|ram| ram.value()).into(),
        rams.map(|ram| ram.velocity()).into(),
        rams.map(|ram| ram.acceleration()).into(),
    ])
}

/// Makes the cut, with or without the planned rates fed forward to the valves.
///
/// # Errors
///
/// If the line is out of the arm's reach.
pub fn run(feeds_forward: bool) -> Result<Cut, Error> {
    let along = (END - START).normalize();
    let loads = arm::Loads { soil: -along * DRAG };
    let ([mut lengths, mut speeds, _], mut cut) = (plan(0.0)?, Cut::default());
    for tick in 0..=TICKS {
        let time = f64::from(tick) * TICK;
        let [goal, goal_speeds, goal_accelerations] = plan(time)?;
        let mut asked = (goal - lengths) * GAIN;
        if feeds_forward {
            asked += goal_speeds + goal_accelerations * LAG;
        }

        let settled = asked.component_mul(&FLOW);
        let accelerations = (settled - speeds) / LAG;
        let now = arm::acceleration(lengths.into(), speeds.into(), accelerations.into())?;
        let (tip, forces) = (now.T.position().coords, Vector3::from(now.efforts(&loads)?));
        cut.off_line.record(along.perp(&(tip - START)));
        cut.off_plan.record((tip - path(time)[0]).norm());
        cut.cylinder_forces = cut.cylinder_forces.sup(&forces.abs());
        cut.pin_force = cut.pin_force.max(now.reactions(&loads)?.O.on_boom.norm());

        // The exact response of a first-order lag over one tick.
        let change = (settled - speeds) * (1.0 - (-TICK / LAG).exp());
        lengths += settled * TICK - change * LAG;
        speeds += change;
    }
    Ok(cut)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tip_keeps_to_the_line() {
        let (fed, unfed) = (run(true).unwrap(), run(false).unwrap());
        assert!(fed.off_line.worst < 2e-3 && fed.off_plan.worst < 1e-2, "{fed:?}");
        assert!(unfed.off_plan.worst > 5.0 * fed.off_plan.worst, "{unfed:?}");
    }

    #[test]
    fn the_planned_lengths_put_the_tip_on_the_line() {
        for (time, wanted) in [(0.0, START), (3.0, (START + END) / 2.0), (6.0, END)] {
            let pose = arm::position(plan(time).unwrap()[0].into()).unwrap();
            assert!((pose.T.position().coords - wanted).norm() < 1e-12);
            assert!((pose.pitch.value() - PITCH).abs() < 1e-12);
        }
    }
}
