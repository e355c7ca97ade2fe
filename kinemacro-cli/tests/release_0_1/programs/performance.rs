kinemacro::mechanism! {
    mod arm {
        ground { O }
        link upper { O, E: 300 mm }
        link fore  { E, W: 400 mm }
        input shoulder = angle(upper);
        input elbow = angle(fore, upper);
        assemble { shoulder: 0 deg, elbow: 0 deg }
    }
}

fn main() -> Result<(), kinemacro::Error> {
    let s = arm::position_from_cos_sin([(0.6_f64, 0.8), (0.0, -1.0)])?;
    assert!((s.W.position().x - 0.5).abs() < 1e-12);
    Ok(())
}
