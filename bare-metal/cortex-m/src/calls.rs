//! What a controller asks of a mechanism. Each call has a symbol, by which its size is found.

use core::ffi::{CStr, c_char};

use crate::samples::{self, Results, Sample};

kinemacro::mechanism!(mod leg = "../../tests/cases/control/five_bar_leg.mech");
kinemacro::mechanism!(mod four_bar = "../../tests/cases/dynamics/falling_four_bar.mech");
kinemacro::mechanism!(mod sprung_leg = "../../tests/cases/dynamics/sprung_leg.mech");

/// Seconds in a step, as in build.rs.
const DT: f32 = 1e-3;

pub type Call = extern "C" fn(&Sample, &mut Results);

/// A call, and what it is tried on.
#[derive(Clone, Copy)]
pub struct Trial {
    pub name: &'static str,
    pub call: Call,
    /// How many numbers it gives.
    pub count: usize,
    pub samples: &'static [Sample],
}

/// What each build of calls.c puts in the section `.calls`.
#[repr(C)]
struct Entry {
    name: *const c_char,
    call: Call,
    /// The name of the same call in Rust.
    twin: *const c_char,
}

/// The calls in C that the program was linked with.
pub fn in_c() -> impl Iterator<Item = Trial> {
    unsafe extern "C" {
        static c_calls_start: [Entry; 0];
        static c_calls_end: [Entry; 0];
    }
    let (start, end) = (&raw const c_calls_start, &raw const c_calls_end);
    let addresses = (start.expose_provenance()..end.addr()).step_by(size_of::<Entry>());
    addresses.map(|address| {
        // SAFETY: memory.ld puts only entries between those symbols, and their names are literals.
        let (entry, name, twin) = unsafe {
            let entry = &*core::ptr::with_exposed_provenance::<Entry>(address);
            (entry, CStr::from_ptr(entry.name), CStr::from_ptr(entry.twin))
        };
        let twin = ALL.iter().find(|it| it.name.as_bytes() == twin.to_bytes());
        let twin = *twin.expect("each call in C is one in Rust too");
        Trial { name: name.to_str().unwrap_or_default(), call: entry.call, ..twin }
    })
}

macro_rules! outputs {
    ($state:ident.$order:ident) => {
        [$state.leg_length.$order(), $state.leg_angle.$order()]
    };
}

macro_rules! calls {
    ($(fn $name:ident($sample:ident, $results:ident) gives $count:literal of $case:ident $body:block)*) => {
        pub const ALL: &[Trial] = &[$(
            Trial { name: stringify!($name), call: $name, count: $count, samples: samples::$case }
        ),*];

        $(
            // SAFETY: nothing else in the program has this name.
            #[unsafe(no_mangle)]
            extern "C" fn $name($sample: &Sample, $results: &mut Results) $body
        )*
    };
}

calls! {
    fn position(sample, results) gives 2 of LEG {
        let Ok(state) = leg::position(sample.q[0]) else { return };
        results.outputs[0] = outputs!(state.value);
    }

    fn velocity_and_jacobian(sample, results) gives 8 of LEG {
        let Ok(state) = leg::velocity(sample.q[0], sample.q[1]) else { return };
        let Ok(jacobian) = state.jacobian() else { return };
        results.outputs[0] = outputs!(state.value);
        results.outputs[1] = outputs!(state.velocity);
        results.jacobian = [jacobian.m11, jacobian.m12, jacobian.m21, jacobian.m22];
    }

    fn acceleration(sample, results) gives 6 of LEG {
        let [q, qd, qdd] = sample.q;
        let Ok(state) = leg::acceleration(q, qd, qdd) else { return };
        results.outputs = [
            outputs!(state.value),
            outputs!(state.velocity),
            outputs!(state.acceleration),
        ];
    }

    fn efforts(sample, results) gives 2 of LEG {
        let [q, qd, qdd] = sample.q;
        let Ok(state) = leg::acceleration(q, qd, qdd) else { return };
        let Ok(efforts) = state.efforts(&leg::Loads {}) else { return };
        results.efforts = efforts;
    }

    fn inverse_position(sample, results) gives 2 of LEG {
        let Ok(state) = leg::ik::position(sample.outputs[0]) else { return };
        results.q[0] = [state.rear.value(), state.front.value()];
    }

    fn four_bar_forward_dynamics(sample, results) gives 1 of FOUR_BAR {
        let ([[q, _], [qd, _], _], [effort, _]) = (sample.q, sample.efforts);
        let Ok(state) = four_bar::forward_dynamics(q, qd, effort, &Default::default()) else { return };
        results.q[2][0] = state.theta.acceleration();
    }

    fn four_bar_linearize(sample, results) gives 6 of FOUR_BAR {
        let ([[q, _], [qd, _], _], [effort, _]) = (sample.q, sample.efforts);
        let Ok((a, b)) = four_bar::linearize(q, qd, effort, &Default::default()) else { return };
        results.a[..4].copy_from_slice(a.transpose().as_slice());
        results.b[..2].copy_from_slice(b.as_slice());
    }

    fn four_bar_step(sample, results) gives 2 of FOUR_BAR_MOTION {
        let ([[q, _], [qd, _], _], [effort, _]) = (sample.q, sample.efforts);
        let Ok(end) = four_bar::step(q, qd, effort, &Default::default(), DT) else { return };
        (results.end[0][0], results.end[1][0]) = end;
    }

    fn sprung_leg_forward_dynamics(sample, results) gives 2 of SPRUNG_LEG {
        let ([q, qd, _], loads) = (sample.q, sprung_leg::Loads { foot: sample.foot.into() });
        let Ok(state) = sprung_leg::forward_dynamics(q, qd, sample.efforts, &loads) else { return };
        results.q[2] = [state.rear.acceleration(), state.front.acceleration()];
    }

    fn sprung_leg_linearize(sample, results) gives 24 of SPRUNG_LEG {
        let ([q, qd, _], loads) = (sample.q, sprung_leg::Loads { foot: sample.foot.into() });
        let Ok((a, b)) = sprung_leg::linearize(q, qd, sample.efforts, &loads) else { return };
        results.a.copy_from_slice(a.transpose().as_slice());
        results.b.copy_from_slice(b.transpose().as_slice());
    }

    fn sprung_leg_step(sample, results) gives 4 of SPRUNG_LEG_MOTION {
        let ([q, qd, _], loads) = (sample.q, sprung_leg::Loads { foot: sample.foot.into() });
        let Ok(end) = sprung_leg::step(q, qd, sample.efforts, &loads, DT) else { return };
        results.end = end.into();
    }
}
