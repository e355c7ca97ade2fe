//! The language reserves no words, so a word that it gains later must stay free as a name.
//!
//! Each file in `names/` gives the same words one role, and `mixed.mech` uses them together.

use std::f64::consts::FRAC_PI_2;

use kinemacro::Error;
use serde_json::Value;

use crate::{Scratch, assert_near, c, success};

kinemacro::mechanism! {
    mod consts = "tests/release_0_1/names/consts.mech";
    mod inputs = "tests/release_0_1/names/inputs.mech";
    mod inverse_limits = "tests/release_0_1/names/inverse_limits.mech";
    mod inverse_mode = "tests/release_0_1/names/inverse_mode.mech";
    mod inverse_mode_type = "tests/release_0_1/names/inverse_mode_type.mech";
    mod inverses = "tests/release_0_1/names/inverses.mech";
    mod links = "tests/release_0_1/names/links.mech";
    mod mixed = "tests/release_0_1/names/mixed.mech";
    mod outputs = "tests/release_0_1/names/outputs.mech";
    mod params = "tests/release_0_1/names/params.mech";
    mod points = "tests/release_0_1/names/points.mech";
}

/// Calls a macro with the words, in the order of the files.
macro_rules! with_words {
    ($then:ident) => {
        $then!(limit limits Limits LIMITS near mode Mode mode_ modes r#as drivers within spring
            damper N Nm toward position_toward OVER ranges)
    };
}

#[test]
fn through_the_macro() -> Result<(), Error> {
    macro_rules! inverse {
        ($module:ident, $word:ident) => {
            assert_near($module::$word::position(0.4)?.theta.value(), FRAC_PI_2);
            let model = $module::Params::<f64>::default().build()?;
            assert_near(model.$word().position(0.4)?.theta.value(), FRAC_PI_2);
        };
    }
    macro_rules! roles {
        ($($word:ident)*) => {
            let q = std::array::from_fn(|index| (index + 1) as f64 * 1e-3);
            let (inputs, links) = (inputs::position(q)?, links::velocity(0.0, 1e-3)?);
            let (outputs, points) = (outputs::position(0.0)?, points::position(0.0_f64)?);
            let params = params::Params::<f64>::default();
            let mut expected = q.into_iter();
            $(
                let expected_here = expected.next().unwrap();
                assert_near(inputs.$word.value(), expected_here);
                assert_near(links.$word.angular_velocity(), expected_here);
                assert_near(outputs.$word.value(), expected_here);
                assert_near(points.$word.position().x, expected_here);
                assert_near(params.$word, expected_here);
                inverse!(inverses, $word);
            )*
        };
    }
    with_words!(roles);
    inverse!(inverse_limits, limits);
    inverse!(inverse_mode, mode);
    inverse!(inverse_mode_type, Mode);
    assert_near(consts::position(0.0_f64)?.P20.position().x, 0.02);
    assert_near(params::position(0.0_f64)?.P20.position().x, 0.02);
    assert_near(mixed::position(FRAC_PI_2)?.limits.value(), 0.4);
    assert_near(mixed::OVER::position(0.4)?.mode.value(), FRAC_PI_2);
    Ok(())
}

#[test]
fn through_the_command() {
    macro_rules! texts {
        ($($word:ident)*) => { [$(stringify!($word).trim_start_matches("r#")),*] };
    }
    let words = with_words!(texts);
    let scratch = Scratch::new("names");
    let solve = |file: &str, flags: &str| -> Value {
        let output = scratch.kinemacro(&format!("solve names/{file}.mech --json {flags}"));
        serde_json::from_str(&success(output)).unwrap()
    };
    let each = |flag: &str, value: &str| words.map(|it| format!("{flag} {it}={value} ")).concat();
    let (consts, params) = (solve("consts", ""), solve("params", &each("--set", "7mm")));
    let (inputs, links) = (solve("inputs", &each("--speed", "7")), solve("links", "--speed 1"));
    let (outputs, points) = (solve("outputs", ""), solve("points", ""));
    let check = |value: &Value, expected| assert_near(value.as_f64().unwrap(), expected);
    let inverse = |file: &str, word: &str| {
        let pose = solve(file, &format!("--inverse {word} --at reach=400mm"));
        check(&pose["inputs"]["theta"]["value"], FRAC_PI_2);
    };
    for (k, word) in (1..).zip(words) {
        let (point, k) = (format!("P{k}"), f64::from(k));
        check(&consts["points"][&point]["position"][0], k * 1e-3);
        check(&params["points"][&point]["position"][0], 7e-3);
        check(&inputs["inputs"][word]["value"], k * 1e-3);
        check(&inputs["inputs"][word]["velocity"], 7.0);
        check(&links["links"][word]["angular_velocity"], k);
        check(&outputs["outputs"][word]["value"], k * 1e-3);
        check(&points["points"][word]["position"][0], k * 1e-3);
    }
    // Each run compiles every inverse of the file, so a few runs do for all.
    for word in ["as", "near", "toward"] {
        inverse("inverses", word);
    }
    inverse("inverse_limits", "limits");
    inverse("inverse_mode", "mode");
    inverse("inverse_mode_type", "Mode");
    let mixed = solve("mixed", "--at mode=90deg --load Nm=2 --load kN=0,0");
    check(&mixed["outputs"]["limits"]["value"], 0.4);
    check(&mixed["efforts"]["mode"], -2.0);
}

#[test]
fn through_c() {
    let files = "consts inputs inverse_limits inverse_mode inverse_mode_type inverses links mixed \
        outputs params points";
    c::run("names", files.split(' ').map(|it| format!("names/{it}.mech -o {it}.h")));
}
