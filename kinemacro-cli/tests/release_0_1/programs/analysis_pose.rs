kinemacro::mechanism! {
    mod engine {
        ground { O: (0, 0) }
        link crank  { O, A: 480 mm }
        link rod    { A, B: 1.6 m }
        link piston { B }
        slide bore: piston on ground along O at 0 deg;
        pin O radius 40 mm;
        input theta = angle(crank);
        assemble { theta: 60 deg, B: (1.8 m, 0) }
    }
}

fn main() -> Result<(), kinemacro::Error> {
    let s = engine::acceleration(60_f64.to_radians(), 20.0, 0.0)?;

    let centripetal = s.A.relative_to(&s.O).radial_acceleration();
    assert!((centripetal.norm() - 192.0).abs() < 1e-9);

    let [journal] = s.rubbing();
    assert_eq!((journal.pin, journal.velocity), ("O", 0.8));

    for centre in s.centres()?.iter() {
        println!("{:?}: {}, {:?}", centre.links, centre.kind, centre.location);
    }
    Ok(())
}
