use kinemacro::Error;

kinemacro::mechanism! {
    mod arm {
        param reach = 300 mm;
        param zero = 0 deg;
        ground { O: (0, 0) }
        link boom { O, T: reach }
        input encoder = 50 * angle(boom) + zero;
        output height = y(T);
        inverse ik(height);
        assemble { encoder: 0 deg }
    }
}

fn main() -> Result<(), Error> {
    let model = arm::Params { reach: 0.302_f32, zero: 0.4 }.build()?;
    assert!((model.position(0.4)?.T.position().x - 0.302).abs() < 1e-6);
    assert!((model.ik().position(0.0)?.encoder.value() - 0.4).abs() < 1e-5);

    let refusal = arm::Params { reach: -0.3, ..Default::default() }.build();
    assert!(matches!(refusal, Err(Error::InvalidParam { param: "reach", .. })));
    Ok(())
}
