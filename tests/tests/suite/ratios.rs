//! `ratio` in random mechanisms. Its value and rates are the first three derivatives of a measure.

use crate::check_each;
use kinemacro_engine::Mechanism;
use kinemacro_reference::random::{self, Family};
use kinemacro_reference::{Definition, Newton};

fn check(text: &str) -> Result<(), String> {
    const STEP: f64 = 1e-5;
    let definition = Definition::read(text);
    let (input, points) = (&definition.inputs[0].name, definition.points());
    let ratios =
        points.iter().map(|it| format!("output of_{it} = ratio(x({it}) + 2 * y({it}), {input});"));
    let text = format!("{text}\n{}", String::from_iter(ratios));
    let mechanism: Mechanism = text.parse().map_err(|error| format!("{error}"))?;
    let (start, unit) = (mechanism.assembled()[0], mechanism.formulas().natural_step(0));
    // Other tests compare the points' own rates with the reference solver.
    let state =
        |steps: f64| mechanism.acceleration(&[start + steps * STEP * unit], &[unit], &[0.0]);
    for name in points {
        let rates = |steps| {
            let point = *state(steps).unwrap().point(&name).unwrap();
            [point.velocity(), point.acceleration()].map(|rate| rate.x + 2.0 * rate.y)
        };
        let difference = |steps: f64| (rates(steps)[1] - rates(-steps)[1]) / (2.0 * steps * STEP);
        let expected =
            [rates(0.0)[0], rates(0.0)[1], (4.0 * difference(1.0) - difference(2.0)) / 3.0];
        let ratio = *state(0.0).unwrap().coordinate(&format!("of_{name}")).unwrap();
        let found = [ratio.value(), ratio.velocity(), ratio.acceleration()].map(|it| it * unit);
        let size = expected.iter().fold(definition.size(), |most, it| it.abs().max(most));
        if (0..3).any(|at| (found[at] - expected[at]).abs() > 1e-7 * size) {
            return Err(format!("{name}: {found:?} is not {expected:?}\n{text}"));
        }
    }
    Ok(())
}

#[test]
fn a_ratio_and_its_rates_are_derivatives() {
    use Family::{AnyInput, Compound, CurvedSlots, Dyads, Triads, Wheels};
    let families = [Dyads, Triads, AnyInput, Wheels, CurvedSlots, Compound].into_iter();
    let texts = families.flat_map(|family| (0..6).map(move |seed| random::mechanism(family, seed)));
    let sound: Vec<_> = texts
        .filter(|text| {
            let definition = Definition::read(text);
            let is_sound = |newton: Newton<'_>| newton.condition() < 150.0;
            definition.inputs.len() == 1 && Newton::assemble(&definition).is_some_and(is_sound)
        })
        .collect();
    assert!(sound.len() >= 12);
    check_each(sound, |text| check(&text));
}
