use kinemacro::{Error, nalgebra::Vector2};

kinemacro::mechanism! {
    mod press {
        ground { O: (0, 0) }
        link crank { O, A: 300 mm }
        link rod   { A, B: 500 mm }
        link ram   { B }
        slide stroke: ram on ground along O at 0 deg;
        mass ram: 20 kg at B;
        gravity (0, -9.81);
        load work = force(B);
        input theta = angle(crank);
        assemble { theta: 90 deg, B: (400 mm, 0) }
    }
}

fn main() -> Result<(), Error> {
    let loads = press::Loads { work: Vector2::new(400.0, 0.0) };
    let state = press::acceleration(90_f64.to_radians(), 0.0, 0.0)?;
    assert!((state.efforts(&loads)? - 400.0 * 0.3).abs() < 1e-9);

    let reactions = state.reactions(&loads)?;
    assert!((reactions.B.on_ram - Vector2::new(-400.0, 300.0)).norm() < 1e-9);
    assert!((reactions.stroke.normal - (20.0 * 9.81 - 300.0)).abs() < 1e-9);
    Ok(())
}
