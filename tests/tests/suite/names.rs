//! Users' names cannot clash with Rust's or with those of the generated code.

use crate::assert_close;
use kinemacro_tests::{Case, Order, Quantity};

/// Defines the shaper of the cases under other names, and checks its first sample.
macro_rules! shaper {
    (
        $test:ident: $module:ident,
        points [$o:tt $q:tt $g:tt $p:tt $r:tt $s:tt]
        links [$crank:tt $block:tt $lever:tt $rod:tt $ram:tt]
        slides [$slot:tt $stroke:tt] input $theta:tt output $cut:tt
        constants [$param:tt $constant:tt]
        fields [$point:tt $link:tt $slide:tt $output:tt]
    ) => {
        #[test]
        fn $test() {
            kinemacro::mechanism! {
                mod $module {
                    param $param = 150 mm;
                    const $constant = 600 mm;
                    ground { $o: (0, 300 mm), $q: (0, 0), $g: (0, $constant) }
                    link $crank { $o, $p: $param }
                    link $block { $p }
                    link $lever { $q, $r: $constant }
                    link $rod { $r, $s: 200 mm }
                    link $ram { $s }
                    slide $slot: $block on $lever along $q -> $r;
                    slide $stroke: $ram on ground along $g at 0 deg;
                    input $theta = angle($crank);
                    output $cut = travel($stroke);
                    assemble { $theta: 30 deg, $r: (200 mm, 570 mm), $s: (390 mm, 600 mm) }
                }
            }
            $crate::names::check(|q, qd, qdd| {
                let state = $module::acceleration(q, qd, qdd).unwrap();
                let mut output = [0.0];
                $module::batch::velocity(&[q], &[qd], &mut output, |state| {
                    state.$output.velocity()
                })
                .unwrap();
                [
                    state.$point.acceleration().x,
                    state.$link.angular_acceleration(),
                    state.$slide.coriolis().x,
                    output[0],
                    state.jacobian().unwrap()[0] * qd,
                ]
            });
        }
    };
}

/// `solve` reads the ram's pin, the lever, the slot and the output, the last in two ways.
fn check(solve: impl Fn(f64, f64, f64) -> [f64; 5]) {
    let sample = &Case::named("shaper").samples[0];
    let expected = [
        ("S", Quantity::Point(Order::Acceleration)),
        ("lever", Quantity::Angle(Order::Acceleration)),
        ("slot", Quantity::Coriolis),
        ("cut", Quantity::Coordinate(Order::Velocity)),
        ("cut", Quantity::Coordinate(Order::Velocity)),
    ];
    let expected = expected.map(|(name, quantity)| sample.motion.get(name, quantity)[0]);
    assert_close(
        &solve(sample.drive.at[0], sample.drive.speed[0], sample.drive.accel[0]),
        &expected,
        1e-10,
    );
}

shaper!(rust_keywords: r#mod,
    points [fn let if in as type] links [loop box match move ref] slides [while for]
    input use output yield constants [static mut] fields [r#type r#match r#while r#yield]);

shaper!(unusual_keywords: module,
    points [self_ union macro_rules Crate abstract S] links [true false lever gen async] slides [slot try]
    input dyn output cut constants [r#await r#struct] fields [S lever slot cut]);

shaper!(keywords_of_the_language: mechanism,
    points [x y at on along left] links [link gear angle slide input] slides [travel with]
    input output output assemble constants [mass polar] fields [left angle travel assemble]);

shaper!(generic_parameters_and_types: batch,
    points [T M O Error Result Ok] links [State Model Params Self_ Real] slides [Err Some]
    input None output Kernel constants [Default f64] fields [Ok Params Err Kernel]);

shaper!(arguments_and_functions: position,
    points [q qd qdd rt core out] links [position velocity acceleration jacobian batch] slides [kinemacro nalgebra]
    input state output clone constants [build ok] fields [out acceleration kinemacro clone]);

shaper!(temporaries: t0,
    points [t0 t1 t2 C_x C C_y] links [crank crank_cos crank_sin C_vx C_ax] slides [t10 t11]
    input crank_omega output t3 constants [t4 t5] fields [C_y crank_sin t10 t3]);

shaper!(names_that_differ_only_in_case_or_underscores: cases,
    points [a A _a a_ __a Aa] links [aA AA aa a_a a__a] slides [A_ _A]
    input b output B constants [c C] fields [Aa aa A_ B]);

shaper!(other_alphabets: kurbel,
    points [Ω Ü Ж 点 É Ø] links [曲柄 Klötzchen кулиса biela mäntä] slides [ζ ξ]
    input θ2 output δ constants [λ ψ] fields [Ø кулиса ζ δ]);

shaper!(keywords_that_cannot_be_raw: paths,
    points [O Q G P super Self] links [crank block self rod ram] slides [crate stroke]
    input theta output cut constants [throw height] fields [Self_ self_ crate_ cut]);

/// A caller who has taken the names of the prelude.
#[allow(dead_code, unused_macros, non_camel_case_types)]
mod shadowed {
    pub struct Result;
    pub struct Option;
    pub struct Ok;
    pub struct Err;
    pub struct Default;
    pub struct Copy;
    pub struct f64;
    pub struct bool;
    pub struct T;
    pub const Q: u8 = 0;
    pub mod core {}
    pub mod std {}
    macro_rules! matches {
        () => {};
    }
    macro_rules! include_str {
        () => {};
    }
    macro_rules! include_bytes {
        () => {};
    }

    kinemacro::mechanism!(mod from_a_file = "cases/hard/stephenson_triad.mech");

    shaper!(a_callers_own_prelude: shaper,
        points [O Q G P R S] links [crank block lever rod ram] slides [slot stroke]
        input theta output cut constants [throw height] fields [S lever slot cut]);
}
