//! A robot balances on its wheel, with gains from its own linear model. The controller and the plant
//! are in `src/balancer.rs`.

use kinemacro_examples::balancer::{self, Gains};

fn main() -> Result<(), kinemacro::Error> {
    let gains = balancer::lqr_gains()?;
    println!("LQR gains on pitch, motor and their speeds: {:.3?}", gains.as_slice());
    for (name, gains) in [("With them", gains), ("Without them", Gains::zeros())] {
        println!("{name}\n  time, s  pitch, deg  advance, mm  torque, Nm");
        let run = balancer::run(&gains, 10_f64.to_radians())?;
        let quarters = run.iter().step_by(50).take(4).chain(run.iter().step_by(200).skip(1));
        let fall = run.last().filter(|it| it.has_fallen());
        for now in quarters.chain(fall) {
            let (pitch, advance) = (now.pitch.to_degrees(), 1e3 * now.advance);
            println!("  {:7.2}  {pitch:10.2}  {advance:11.1}  {:10.3}", now.time, now.torque);
        }
    }
    Ok(())
}
