use kinemacro::analysis::{GrashofClass, grashof};

kinemacro::mechanism! {
    mod four_bar {
        ground { A: (0, 0), D: (100 mm, 0) }
        link crank   { A, B: 40 mm }
        link coupler { B, C: 120 mm }
        link rocker  { D, C: 80 mm }
        input theta = angle(crank);
        assemble { theta: 40 deg, C: (140 mm, 70 mm) }
    }
}

fn main() -> Result<(), kinemacro::Error> {
    use four_bar::{cycle, position, velocity};
    let cycle = cycle::<f64>();

    let rocker = cycle.extremes(|q| Ok(velocity(q, 1.0)?.rocker))?;
    println!("swing {} rad, time ratio {:?}", rocker.swing(), rocker.time_ratio);

    let mu = cycle.extremes(|q| velocity(q, 1.0).map(|s| s.C.transmission_angle(&s.B, &s.D)))?;
    assert!((mu.min.value.to_degrees() - 26.384).abs() < 1e-3);

    for point in cycle.with_steps(36).curve(|q| Ok(position(q)?.coupler.point_at([0.06, 0.03]))) {
        println!("{}", point?);
    }
    for point in cycle.centrodes(|q| position(q)?.centres()?.between("ground", "coupler")) {
        println!("{:?}", point?.fixed);
    }

    let class = grashof(100.0, 40.0, 120.0, 80.0).map(|found| found.class);
    assert_eq!(class, Some(GrashofClass::CrankRocker));
    Ok(())
}
