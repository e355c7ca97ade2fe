//! Hints that fit a pose select it, and hints that fit none draw a warning.

use std::f64::consts::TAU;

use crate::with_compiled;

/// The wheel, link 2, must be assembled at `angle`, whole turns included.
#[track_caller]
fn assert_wheel_at(text: &str, angle: f64) {
    with_compiled(text, |compiled| {
        let found = compiled.forward.assembled.angles[2];
        assert!((found - angle).abs() < 1e-8, "{text}\n{found}, not {angle}");
        assert_eq!(compiled.warnings, []);
    });
}

#[test]
fn a_rolling_wheel_gets_its_turns_from_its_centre() {
    for radius in [0.2, 0.03] {
        for angle in [-40.3, -8.1, -2.2, 0.9, 2.5, 7.7, 33.0_f64] {
            let (x, y) = (-radius * angle, radius);
            let (px, py) = (x + 0.3 * angle.cos(), y + 0.3 * angle.sin());
            let wrapped = angle - TAU * (angle / TAU).round();
            for hint in [format!("wheel: {wrapped:.2} rad"), format!("P: ({px:.3}, {py:.3})")] {
                let text = format!(
                    "ground {{ O: (0, 0), D: (0.3, -0.6) }}
                    link cart {{ G }} link wheel {{ C, P: 0.3 }} link rod {{ D, P: {} }}
                    slide s: cart on ground along O at 0 deg;
                    roll r: wheel(C, {radius}) on cart along G at 0 deg;
                    input q = travel(s);
                    assemble {{ q: 0, C: ({x:.3}, {y:.3}), {hint} }}",
                    f64::hypot(px - 0.3, py + 0.6)
                );
                assert_wheel_at(&text, angle);
            }
        }
    }
}

#[test]
fn gears_in_a_group_get_the_turns_that_close_it() {
    for ratio in [0.2, 0.4, 2.5] {
        for angle in [-8.1, -2.2, 0.9, 4.0, 7.7_f64] {
            let (bx, by) = (0.3 * angle.cos(), 0.3 * angle.sin());
            let other = ratio * angle;
            let (cx, cy) = (1.0 + 0.4 * other.cos(), 0.4 * other.sin());
            let text = format!(
                "ground {{ A: (0, 0), D: (1, 0) }}
                link pulley {{ D, C: 0.4 }} link wheel {{ A, B: 0.3 }}
                belt drive: wheel(A, {ratio}) with pulley(D, 1);
                input q = distance(B, C);
                assemble {{ q: {}, B: ({bx:.3}, {by:.3}), C: ({cx:.3}, {cy:.3}) }}",
                f64::hypot(cx - bx, cy - by)
            );
            with_compiled(&text, |compiled| {
                let found = &compiled.forward.assembled.angles;
                let miss =
                    (0.5 * (found[2] - angle)).sin().abs() + (0.5 * (found[1] - other)).sin().abs();
                assert!(miss < 1e-8, "{text}\n{found:?}");
            });
        }
    }
}

#[test]
fn a_block_under_a_belt_gets_the_turn_that_fits_the_points() {
    for turns in [-1.0, 0.0, 1.0] {
        let angle = 0.4 * (3.0 + TAU * turns);
        let text = format!(
            "ground {{ O }} link block {{ C }} link wheel {{ W, P: 1 }} link arm {{ C, W: 2 }}
            slide s: block on ground along O at 3 rad;
            belt drive: block(C, 2) with wheel(W, 5);
            input q = travel(s); input a = angle(arm);
            assemble {{ q: 0, a: 0, P: ({:.3}, {:.3}) }}",
            2.0 + angle.cos(),
            angle.sin()
        );
        assert_wheel_at(&text, angle);
    }
}

#[test]
fn a_warning_is_at_the_hint_that_is_far() {
    let warned = |hints: &str| {
        let text = format!(
            "ground {{ O }} link boom {{ O, A: 10 }} link flap {{ A, T: 1 }}
            input a = angle(boom); input b = angle(flap);
            assemble {{ a: 0, b: 0, {hints} }}"
        );
        with_compiled(&text, |compiled| {
            let spans =
                compiled.warnings.iter().map(|it| it.span.start as usize..it.span.end as usize);
            spans.map(|span| &text[span]).collect::<Vec<_>>().join("; ")
        })
    };
    assert_eq!(warned("flap: 30 deg, boom: 350 deg, A: (9, 2), T: (11, 0.3)"), "");
    assert_eq!(warned("flap: 78 deg, A: (9, 2), T: (10, 1)"), "flap: 78 deg; T: (10, 1)");
}
