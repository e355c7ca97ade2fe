//! What a controller asks of the leg. Each call has a symbol, by which its size is found.

use core::ffi::{CStr, c_char};

kinemacro::mechanism!(mod leg = "../../tests/cases/control/five_bar_leg.mech");

/// A sample of the case. The arrays of three go by order.
#[repr(C)]
pub struct Sample {
    pub q: [[f32; 2]; 3],
    /// The leg's length and angle.
    pub outputs: [[f32; 2]; 3],
    /// By rows.
    pub jacobian: [f32; 4],
    pub efforts: [f32; 2],
}

/// The same quantities as computed. A call leaves alone those that it does not give.
pub type Results = Sample;

pub type Call = extern "C" fn(&Sample, &mut Results);

/// What each build of calls.c puts in the section `.calls`.
#[repr(C)]
struct Entry {
    name: *const c_char,
    call: Call,
    count: usize,
}

/// The calls in C that the program was linked with, in the form of [`ALL`].
pub fn in_c() -> impl Iterator<Item = (&'static str, Call, usize)> {
    unsafe extern "C" {
        static c_calls_start: [Entry; 0];
        static c_calls_end: [Entry; 0];
    }
    let (start, end) = (&raw const c_calls_start, &raw const c_calls_end);
    let addresses = (start.expose_provenance()..end.addr()).step_by(size_of::<Entry>());
    addresses.map(|address| {
        // SAFETY: memory.ld puts only entries between those symbols, and their names are literals.
        let (entry, name) = unsafe {
            let entry = &*core::ptr::with_exposed_provenance::<Entry>(address);
            (entry, CStr::from_ptr(entry.name))
        };
        (name.to_str().unwrap_or_default(), entry.call, entry.count)
    })
}

macro_rules! outputs {
    ($state:ident.$order:ident) => {
        [$state.leg_length.$order(), $state.leg_angle.$order()]
    };
}

macro_rules! calls {
    ($(fn $name:ident($sample:ident, $results:ident) gives $count:literal $body:block)*) => {
        /// The name of each call, the call, and how many numbers it gives.
        pub const ALL: &[(&str, Call, usize)] = &[$((stringify!($name), $name, $count)),*];

        $(
            // SAFETY: nothing else in the program has this name.
            #[unsafe(no_mangle)]
            extern "C" fn $name($sample: &Sample, $results: &mut Results) $body
        )*
    };
}

calls! {
    fn position(sample, results) gives 2 {
        let Ok(state) = leg::position(sample.q[0]) else { return };
        results.outputs[0] = outputs!(state.value);
    }

    fn velocity_and_jacobian(sample, results) gives 8 {
        let Ok(state) = leg::velocity(sample.q[0], sample.q[1]) else { return };
        let Ok(jacobian) = state.jacobian() else { return };
        results.outputs[0] = outputs!(state.value);
        results.outputs[1] = outputs!(state.velocity);
        results.jacobian = [jacobian.m11, jacobian.m12, jacobian.m21, jacobian.m22];
    }

    fn acceleration(sample, results) gives 6 {
        let [q, qd, qdd] = sample.q;
        let Ok(state) = leg::acceleration(q, qd, qdd) else { return };
        results.outputs = [
            outputs!(state.value),
            outputs!(state.velocity),
            outputs!(state.acceleration),
        ];
    }

    fn efforts(sample, results) gives 2 {
        let [q, qd, qdd] = sample.q;
        let Ok(state) = leg::acceleration(q, qd, qdd) else { return };
        let Ok(efforts) = state.efforts(&leg::Loads {}) else { return };
        results.efforts = efforts;
    }

    fn inverse_position(sample, results) gives 2 {
        let Ok(state) = leg::ik::position(sample.outputs[0]) else { return };
        results.q[0] = [state.rear.value(), state.front.value()];
    }
}
