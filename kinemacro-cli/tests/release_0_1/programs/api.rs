use kinemacro::{BatchError, Error};

kinemacro::mechanism! {
    mod four_bar {
        ground { A: (0, 0), D: (100 mm, 0) }
        link crank   { A, B: 50 mm }
        link coupler { B, C: 66 mm }
        link rocker  { D, C: 56 mm }
        input theta = angle(crank);
        assemble { theta: 60 deg, C: (90 mm, 55 mm) }
    }
}

fn main() -> Result<(), Error> {
    let s = four_bar::velocity(60_f64.to_radians(), -10.5)?;
    assert!((s.B.velocity().norm() - 0.525).abs() < 1e-12);
    println!("C is at {}; the rocker turns at {} rad/s", s.C.position(), s.rocker.angular_velocity());

    // This crank cannot turn right round.
    assert!(matches!(four_bar::position(3.0_f32), Err(Error::Unreachable { joint: "C", .. })));

    let (angles, mut heights) = ([0.5_f64, 1.0, 3.0], [0.0; 3]);
    let outcome = four_bar::batch::position(&angles, &mut heights, |s| s.C.position().y);
    assert!(matches!(outcome, Err(BatchError::Failed { count: 1, first: 2, .. })));
    assert!(heights[1] > 0.0 && heights[2].is_nan());
    Ok(())
}
