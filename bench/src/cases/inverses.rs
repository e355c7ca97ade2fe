//! Inverses that check their inputs, against the same `as drivers`, which do not. The result is the
//! value of each input.

use crate::plane::{Number, n};
use crate::suite::{Orders, Samples, Solver, Suite};

kinemacro::mechanism! {
    mod five_bar_leg {
        ground { A: (-75 mm, 0), E: (75 mm, 0), O: (0, 0) }
        link rear_thigh  { A, B: 150 mm }
        link rear_shin   { B, C: 270 mm }
        link front_shin  { D, C: 270 mm }
        link front_thigh { E, D: 150 mm }
        input rear  = angle(rear_thigh);
        input front = angle(front_thigh);
        output across = x(C);
        output up = y(C);
        inverse checked(across, up);
        inverse unchecked(across, up) as drivers;
        assemble { rear: -150 deg, front: -30 deg, C: (0, -250 mm) }
    }

    mod excavator {
        ground { O: (0, 0), C1: (0.6 m, -0.5 m) }
        link boom   { O, J1: 5.7 m, R1: (2.3 m, 0.9 m), C2: (3 m, 1.4 m) }
        link stick  { J1, J2: 2.9 m, R2: (-0.8 m, 0.3 m), C3: (0.3 m, 0.65 m), N: 2.5 m }
        link idler  { N, R3: 0.62 m }
        link strut  { R3, K: 0.6 m }
        link bucket { J2, T: 1.45 m, K: (-0.08 m, 0.45 m) }
        input boom_ram   = distance(C1, R1);
        input stick_ram  = distance(C2, R2);
        input bucket_ram = distance(C3, R3);
        output tip_x = x(T);
        output tip_y = y(T);
        output pitch = angle(bucket);
        inverse checked(tip_x, tip_y, pitch);
        inverse unchecked(tip_x, tip_y, pitch) as drivers;
        assemble {
            boom_ram: 2.6 m, stick_ram: 3.2 m, bucket_ram: 2.2 m,
            boom: 30 deg, stick: -70 deg, idler: 20 deg, bucket: -100 deg,
        }
    }

    mod three_rpr {
        ground { A1: (0, 0), A2: (1 m, 0), A3: (0.5 m, 0.9 m) }
        link platform { B1, B2: 0.3 m, B3: (0.15 m, 0.26 m), T: (0.15 m, 0.09 m) }
        input l1 = distance(A1, B1);
        input l2 = distance(A2, B2);
        input l3 = distance(A3, B3);
        output px = x(T);
        output py = y(T);
        output phi = angle(platform);
        inverse checked(px, py, phi);
        inverse unchecked(px, py, phi) as drivers;
        assemble { l1: 0.46 m, l2: 0.48 m, l3: 0.47 m, B1: (0.44 m, 0.14 m), platform: 40 deg }
    }
}

macro_rules! enter {
    ($suite:ident, $module:ident, $target:expr, [$($input:ident),*]) => {{
        let samples = Samples::along(|[turn, ..]| [$target(turn.cos(), turn.sin()).map(n::<T>); 3]);
        let mut task = $suite.task(concat!(stringify!($module), ", inverse"), Orders::Position, samples);
        task.each(Solver::AsDrivers, #[inline(always)] |q, _, _| {
            $module::unchecked::position::<T>(q).ok().map(|state| [$(state.$input.value()),*])
        });
        task.each(Solver::Inverse, #[inline(always)] |q, _, _| {
            $module::checked::position::<T>(q).ok().map(|state| [$(state.$input.value()),*])
        });
        task.chain(|q, _, _| $module::checked::position::<T>(q).ok().map(|state| *state.as_ref()), #[inline(always)] |q, _, _, last| {
            $module::checked::position_near(q, last).ok().map(|state| (*state.as_ref(), [$(state.$input.value()),*]))
        });
    }};
}

pub fn enter<T: Number>(suite: &mut Suite) {
    let stride = |cos: f64, sin: f64| [0.1 * cos, -0.26 + 0.04 * sin];
    enter!(suite, five_bar_leg, stride, [rear, front]);
    let dig = |cos: f64, sin: f64| [6.0 + 0.6 * cos, -1.5 + 0.6 * sin, -1.7 + 0.2 * sin];
    enter!(suite, excavator, dig, [boom_ram, stick_ram, bucket_ram]);
    let wander = |cos: f64, sin: f64| [0.5 + 0.05 * cos, 0.3 + 0.05 * sin, 0.7 + 0.1 * sin];
    enter!(suite, three_rpr, wander, [l1, l2, l3]);
}
