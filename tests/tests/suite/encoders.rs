//! An input that counts the turns of a geared motor.

kinemacro::mechanism!(mod gearmotor {
    ground { O }
    link crank { O, P: 1 }
    input motor = 19.2 * angle(crank);
    assemble { motor: 0 deg }
});

/// The crank's angle must be that of an argument within two roundings of the given one.
macro_rules! check {
    ($float:ty, $bound:expr) => {
        let motors: Vec<$float> =
            (0..200).map(|at| 19.19 * $bound * <$float>::powi(-0.93, at)).collect();
        let mut batch = vec![[0.0; 2]; motors.len()];
        let read =
            |state: &gearmotor::Position<$float>| [state.P.position().x, state.P.position().y];
        gearmotor::batch::position(&motors, &mut batch, |state| read(&state)).unwrap();
        for (&motor, from_batch) in motors.iter().zip(batch) {
            // In two terms, since the quotient itself is rounded: 19.2 is 96 / 5.
            let motor_f64 = f64::from(motor);
            let whole = (motor_f64 / 96.0).round();
            let [(s, c), (ds, dc)] =
                [5.0 * whole, (motor_f64 - 96.0 * whole) / 19.2].map(f64::sin_cos);
            let allowed = f64::from(<$float>::EPSILON) * (motor_f64.abs() / 19.2 + 4.0);
            for [x, y] in [read(&gearmotor::position(motor).unwrap()), from_batch] {
                let miss =
                    f64::hypot(f64::from(x) - (c * dc - s * ds), f64::from(y) - (s * dc + c * ds));
                assert!(miss < allowed, "{motor}: {miss}");
            }
        }
        assert!(gearmotor::position::<$float>(19.21 * $bound).is_err());
    };
}

#[test]
fn a_geared_angle_is_right_up_to_its_bound() {
    check!(f32, 1e6);
    check!(f64, 1e12);
}
