//! A six-bar with no closed form, so that only solvers which iterate can enter. The result is the pin D.

use std::hint::black_box;
use std::sync::LazyLock;

use kinemacro_harness::agreement::difference;
use kinemacro_harness::timing::timed;
use kinemacro_reference::{Definition, Drive, Newton, Order, Quantity};

use crate::plane::{Number, Point, apex, motion, n, position, xy};
use crate::rivals::crank;
use crate::rivals::newton::{Loops, canceller, close, columns, stack};
use crate::suite::{Samples, Solver, Suite, Work};

kinemacro::mechanism!(mod stephenson_triad = "../tests/cases/hard/stephenson_triad.mech");

const CRANK: f64 = 0.015;
const AB: f64 = 0.112;
const BC: f64 = 0.098;
const GC: f64 = 0.106;
const HD: f64 = 0.108;

pub fn enter<T: Number>(suite: &mut Suite) {
    enter! {
        suite, stephenson_triad, Samples::<T>::turn(),
        read: |state| position(&state.D), motion(&state.D);
        newton: newton from [0.56, -0.42, 0.72, -1.19];
    }
}

/// Enters the tests' own solver. It is slow, so a pass is a few steps forwards and back.
pub fn enter_reference(suite: &mut Suite) {
    static DEFINITION: LazyLock<Definition> = LazyLock::new(|| {
        Definition::read(include_str!("../../../tests/cases/hard/stephenson_triad.mech"))
    });
    let mut newton = Newton::assemble(&DEFINITION).expect("the case assembles");
    let Samples { q, qd, qdd } = Samples::<f64>::turn();
    let drives = [1, 2, 3, 4, 3, 2, 1, 0].map(|at| Drive::single(q[at], qd[at], qdd[at]));
    for drive in &drives {
        let readings = newton.motion(drive).expect("the crank turns").readings;
        let found = Order::ALL.map(|order| {
            let mut of_pin = readings.iter().filter(|reading| &*reading.name == "D");
            of_pin
                .find(|reading| reading.quantity == Quantity::Point(order))
                .expect("D is a point")
                .value
        });
        let state = stephenson_triad::acceleration(drive.at[0], drive.speed[0], drive.accel[0]);
        let expected = motion(&state.expect("the crank turns").D);
        let found = std::array::from_fn(|at| found[at / 2][at % 2]);
        assert!(difference(&[expected], &[found]) <= f64::AGREEMENT, "the general solver differs");
    }
    suite.add(Work::on("stephenson_triad"), Solver::Reference, move || {
        timed(drives.len(), || {
            drives.iter().for_each(|drive| drop(black_box(newton.motion(drive))))
        })
    });
}

/// The unknowns are the angles of AB, BC, GC and HD.
#[inline(always)]
fn newton<T: Number, const RATES: bool>(unknowns: &mut [T; 4], input: [T; 3]) -> Option<Point<T>> {
    let (a, g, h) = (crank(xy(-0.0, -0.0), CRANK, input), xy(0.12, -0.05), xy(0.15, 0.22));
    let (to_d, none) = (apex(BC, 0.1, 0.1), xy(0.0, 0.0));
    let Loops { jacobian, legs, .. } = close(unknowns, 2.0 * AB, |angles| {
        let legs = std::array::from_fn(|at| angles[at].direction() * n([AB, BC, GC, HD][at]));
        let [ab, bc, gc, hd] = legs;
        let (b, bd) = (a.p + ab, bc.turn(to_d));
        Loops {
            gap: stack(&[b + bc - gc - g, b + bd - hd - h]),
            jacobian: columns([
                [ab.perp(), ab.perp()],
                [bc.perp(), bd.perp()],
                [-gc.perp(), none],
                [none, -hd.perp()],
            ]),
            legs,
        }
    })?;
    if !RATES {
        return Some(Point::fixed(h + legs[3]));
    }
    let cancel = canceller(jacobian)?;
    let omega = cancel(stack(&[a.v, a.v]));
    let [ab, bc, gc, hd] = std::array::from_fn(|at| -legs[at] * (omega[at] * omega[at]));
    let [.., alpha] = cancel(stack(&[a.a + ab + bc - gc, a.a + ab + bc.turn(to_d) - hd]));
    Some(Point::fixed(h).arm(legs[3], omega[3], alpha))
}
