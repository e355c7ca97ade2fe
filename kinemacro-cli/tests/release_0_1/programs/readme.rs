kinemacro::mechanism! {
    /// Crank and slotted lever: the quick-return drive of a shaper.
    pub mod shaper {
        ground { O: (0, 300 mm), Q: (0, 0), G: (0, 600 mm) }
        link crank { O, P: 150 mm }
        link block { P }
        link lever { Q, R: 600 mm }
        link rod   { R, S: 200 mm }
        link ram   { S }
        slide slot:   block on lever  along Q -> R;
        slide stroke: ram   on ground along G at 0 deg;
        input theta = angle(crank);
        assemble { theta: 30 deg, R: (200 mm, 570 mm), S: (390 mm, 600 mm) }
    }
}

fn main() -> Result<(), kinemacro::Error> {
    let s = shaper::acceleration(30_f64.to_radians(), -12.6, 0.0)?;
    println!("ram {:.3} m/s, Coriolis {:.3} m/s²", s.S.velocity().x, s.slot.coriolis().norm());
    Ok(())
}
