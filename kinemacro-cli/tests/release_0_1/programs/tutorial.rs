kinemacro::mechanism!(mod engine = "tests/release_0_1/files/engine_midpoint.mech");

fn main() -> Result<(), kinemacro::Error> {
    let speed = 300.0 * std::f64::consts::TAU / 60.0;
    let s = engine::acceleration(45_f64.to_radians(), speed, 0.0)?;
    println!("D: {:.2} m/s, {:.0} m/s²", s.D.velocity().norm(), s.D.acceleration().norm());
    assert_eq!(s.D.acceleration().norm().round(), 117.0);
    Ok(())
}
