//! A five-bar leg under virtual-model control at 1 kHz. The controller and the plant are in
//! `src/leg.rs`.

use kinemacro_examples::leg::{self, FeedForward};

fn main() -> Result<(), kinemacro::Error> {
    println!("Tracking error of the foot over three strides");
    for (name, feed_forward) in [
        ("springs alone", FeedForward::None),
        ("with gravity compensation", FeedForward::Gravity),
        ("with inverse dynamics", FeedForward::Dynamics),
    ] {
        let error = leg::run(feed_forward)?;
        let (rms, worst) = (1e3 * error.rms(), 1e3 * error.worst);
        println!("  {name:26} {rms:5.2} mm rms, {worst:5.2} mm at worst");
    }
    Ok(())
}
