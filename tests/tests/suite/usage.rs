//! The places where the macro may stand, under the strictest lints.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unused_qualifications, unused_results, clippy::pedantic)]

use crate::assert_close;
use kinemacro::mechanism;

mechanism! {
    /// A crank alone.
    pub mod short {
        ground { O: (0, 0) }
        link crank { O, P: 2 in }
        input theta = angle(crank);
        assemble { theta: 0 deg }
    }
}

mechanism! {
    pub(crate) mod long {
        assemble { theta: 0 rad }
        input theta = angle(crank);
        link crank { O, P: reach }
        const reach = sqrt(4) * tan(pi / 4 * 1 rad) * cos(60 deg) * (1ft + 10cm);
        ground { O: (0, 0) }
    }
}

#[test]
fn several_in_one_module() {
    let reach =
        [short::position(0.0).unwrap().P.position().x, long::position(0.0).unwrap().P.position().x];
    assert_close(&reach, &[0.0508, 0.4048], 1e-15);
}

#[test]
fn inside_a_function() {
    mechanism! {
        mod lift {
            ground { O: (0, 0), G: (1 m, 0) }
            link car { C }
            slide shaft: car on ground along G at 90 deg;
            input height = travel(shaft);
            assemble { height: 0 }
        }
    }
    mechanism!(mod yoke = "cases/dyads/trammel.mech");
    assert_close(lift::position(3.0).unwrap().C.position().coords.as_slice(), &[1.0, 3.0], 1e-15);
    assert_close(&[yoke::position(0.0).unwrap().sx.travel()], &[-0.1], 1e-15);
}

/// Cargo rebuilds a crate when a file changes that rustc has listed in its `.d` file.
#[test]
fn a_definition_file_is_a_dependency_of_the_build() {
    let listing = std::env::current_exe().unwrap().with_extension("d");
    assert!(std::fs::read_to_string(listing).unwrap().contains("trammel.mech"));
}

#[test]
fn from_macro_rules() {
    macro_rules! arm {
        ($name:ident, $tip:ident, $length:expr, $start:literal, $($place:tt)*) => {
            mechanism! {
                mod $name {
                    ground { O: $($place)* }
                    link arm { O, $tip: 2 * $length }
                    input theta = angle(arm);
                    assemble { theta: $start deg }
                }
            }
        };
    }
    // The expression is one value: it is doubled as a whole.
    arm!(first, T, 1 + 2, 30, (0, 0));
    arm!(second, H, 5, -45, polar(1, 180 deg));
    let reach = [
        first::position(0.0).unwrap().T.position().x,
        second::position(0.0).unwrap().H.position().x,
    ];
    assert_close(&reach, &[6.0, 9.0], 1e-15);
}

#[test]
fn generic_over_the_float() {
    fn tip_speed<T: kinemacro::Real>(omega: T) -> T {
        short::velocity(T::zero(), omega).unwrap().P.velocity().y
    }
    assert_close(&[tip_speed(10.0_f64), tip_speed(10.0_f32).into()], &[0.508; 2], 1e-7);
}

#[no_implicit_prelude]
mod bare {
    ::kinemacro::mechanism!(pub mod leg = "cases/control/five_bar_leg.mech");
    ::kinemacro::mechanism!(pub mod triad = "cases/hard/stephenson_triad.mech");
}

#[test]
fn without_the_prelude() {
    assert_eq!(bare::leg::position([-2.5, -0.6]).err(), None);
    assert_eq!(bare::triad::position(0.0).err(), None);
}

#[test]
fn a_question_mark_takes_a_batch_error() {
    fn tips(angles: &[f64], out: &mut [f64]) -> Result<(), kinemacro::Error> {
        Ok(short::batch::position(angles, out, |s| s.P.position().x)?)
    }
    assert_eq!(tips(&[0.0], &mut [0.0]), Ok(()));
    assert_eq!(tips(&[0.0], &mut []).unwrap_err().joint(), "out");
    assert_eq!(tips(&[f64::NAN], &mut [0.0]).err(), short::position(f64::NAN).err());
}

#[test]
fn without_masses_or_loads_every_force_is_zero() {
    let (state, loads) = (short::acceleration(1.0, 2.0, 3.0).unwrap(), short::Loads::default());
    assert_eq!(state.efforts(&loads), Ok(0.0));
    assert_eq!(state.reactions(&loads).unwrap().O.on_crank, kinemacro::nalgebra::Vector2::zeros());
}
