//! An excavator whose tip follows a straight line. The controller and the plant are in
//! `src/excavator.rs`.

use kinemacro_examples::excavator::{self, END, START};

fn main() -> Result<(), kinemacro::Error> {
    let (unfed, fed) = (excavator::run(false)?, excavator::run(true)?);
    println!("Tracking error of the tip over a cut of {:.2} m, at worst", (END - START).norm());
    for (name, cut) in [("position loops alone", unfed), ("with feed-forward", fed)] {
        let (across, behind) = (1e3 * cut.off_line.worst, 1e3 * cut.off_plan.worst);
        println!(
            "  {name:21} {across:5.2} mm off the line, {behind:5.1} mm from the planned point"
        );
    }
    let [boom, stick, bucket] = (fed.cylinder_forces / 1e3).into();
    println!(
        "Greatest cylinder forces: boom {boom:.0} kN, stick {stick:.0} kN, bucket {bucket:.0} kN"
    );
    println!("Greatest force on the boom's pin: {:.0} kN", fed.pin_force / 1e3);
    Ok(())
}
