//! Prints one turn of a shaper's quick-return drive, with the Coriolis term of its block.

kinemacro::mechanism!(mod shaper = "gallery/shaper.mech");

fn main() -> Result<(), kinemacro::Error> {
    let omega = -120.0 * std::f64::consts::TAU / 60.0;
    println!("Crank at 120 rpm, clockwise");
    println!("crank    ram x     ram v     ram a  lever ω   lever α  sliding  Coriolis");
    println!("  deg       mm       m/s      m/s²    rad/s    rad/s²      m/s      m/s²");
    for degrees in (0..360).step_by(30) {
        let s = shaper::acceleration(f64::from(degrees).to_radians(), omega, 0.0)?;
        println!(
            "{degrees:5} {:8.1} {:9.3} {:9.2} {:8.3} {:9.2} {:8.3} {:9.3}",
            1000.0 * s.S.position().x,
            s.S.velocity().x,
            s.S.acceleration().x,
            s.lever.angular_velocity(),
            s.lever.angular_acceleration(),
            s.slot.velocity(),
            s.slot.coriolis().norm(),
        );
    }
    Ok(())
}
