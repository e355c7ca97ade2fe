//! Every kind of generated function, for every way of solving, on arguments that could be anything.

#![no_std]
#![no_main]

use core::hint::black_box;
use kinemacro::mechanism;
use link_check::{any, keep};

// Closed form, with parameters, masses and an inverse.
mechanism!(mod leg = "../../tests/cases/control/five_bar_leg.mech");
// Slides, and loads.
mechanism!(mod shaper = "../../tests/cases/textbook/shaper.mech");
mechanism!(mod watt = "../../tests/cases/control/watt_loaded.mech");
mechanism!(mod hoist = "../../tests/tests/suite/c/hoist.mech");
// Change points, and redundant links.
mechanism!(mod kite = "../../tests/mechanisms/change_points/galloway_kite.mech");
mechanism!(mod coupled = "../../tests/cases/hard/coupling_rod.mech");
// Iteration from a table, and in a loop that follows the motion.
mechanism!(mod triad = "../../tests/cases/hard/stephenson_triad.mech");
mechanism!(mod platform = "../../tests/cases/hard/three_rpr.mech");
// Gears and rolling.
mechanism!(mod geared = "../../tests/cases/hard/geared_five_bar.mech");
mechanism!(mod wheel = "../../tests/cases/hard/rolling_wheel.mech");
// Modes, limits and a checked inverse; and whole turns that are followed at run time.
mechanism!(mod scara = "../../tests/tests/poses/mechanisms/scara.mech");
mechanism!(mod twin = "../../tests/tests/poses/mechanisms/twin_cranks.mech");
mechanism!(mod belted = "../../tests/poses/gear_turns_two_inputs.mech");
// Springs and dampers, and dry friction.
mechanism!(mod sprung = "../../tests/cases/dynamics/sprung_leg.mech");
mechanism!(mod rubbing = "../../tests/cases/dynamics/rubbing_engine.mech");

/// A slice whose length and contents are unknown.
macro_rules! slice {
    () => {
        black_box(&mut [any(); 2][..])
    };
}

/// The three orders and the queries of a module, given its type of float.
macro_rules! single {
    ($real:ty, $($module:ident)::+) => {
        keep($($module)::+::position::<$real>(any()).map(|state| (state, state.jacobian())));
        keep($($module)::+::velocity::<$real>(any(), any()));
        if let Ok(state) = black_box($($module)::+::acceleration::<$real>(any(), any(), any())) {
            keep((state.jacobian(), state.bias(), state.ground.angle(), state.ground.pose()));
        }
    };
}

/// The functions that start from a state.
macro_rules! near {
    ($real:ty, $($module:ident)::+) => {
        if let Ok(state) = black_box($($module)::+::position::<$real>(any())) {
            keep($($module)::+::position_near(any(), &state));
            keep($($module)::+::velocity_near(any(), any(), &state));
            keep($($module)::+::acceleration_near(any(), any(), any(), &state));
            keep($($module)::+::position_toward(any(), &state));
        }
    };
}

/// The highest order over slices, which holds the others.
macro_rules! batch {
    ($real:ty, $($module:ident)::+) => {
        keep($($module)::+::batch::acceleration::<$real, _>(
            slice!(), slice!(), slice!(), slice!(), |state| keep(*state),
        ));
    };
}

/// `build`, and the methods of what it returns.
macro_rules! model {
    ($real:ty, $module:ident) => {
        keep(any::<$module::Params<$real>>().build());
        let model = any::<$module::Model<$real>>();
        keep(model.velocity(any(), any()));
        keep(model.acceleration(any(), any(), any()));
        if let Ok(state) = black_box(model.position(any())) {
            keep(model.position_near(any(), &state));
            keep(model.position_toward(any(), &state));
        }
        let batch = model.batch();
        keep(batch.position(slice!(), slice!(), |state| keep(*state)));
        keep(batch.velocity(slice!(), slice!(), slice!(), |state| keep(*state)));
    };
}

/// The two ways to choose a mode.
macro_rules! modes {
    ($real:ty, $module:ident) => {
        keep($module::Model::<$real>::in_mode(any()));
        keep(any::<$module::Params<$real>>().build_in_mode(any()));
    };
}

/// An inverse with a model's parameters.
macro_rules! model_inverse {
    ($real:ty, $module:ident) => {
        let model = any::<$module::Model<$real>>();
        keep(model.ik().acceleration(any(), any(), any()));
    };
}

/// The forces of a mechanism that has masses or loads.
macro_rules! forces {
    ($real:ty, $($module:ident)::+) => {
        if let Ok(state) = black_box($($module)::+::acceleration::<$real>(any(), any(), any())) {
            keep((state.efforts(&any()), state.static_efforts(&any())));
            keep((state.reactions(&any()), state.mass_matrix()));
            keep((state.shaking_force(), state.shaking_moment()));
            keep((state.kinetic_energy(), state.potential_energy()));
        }
    };
}

/// The dynamics of a mechanism that has masses, by the functions of a module or a model.
macro_rules! dynamics {
    ($real:ty, $module:ident) => {
        dynamics!($real, $module, [$module::]);
    };
    ($real:ty, $module:ident, [$($owner:tt)+]) => {
        let loads = any::<$module::Loads<$real>>();
        keep($($owner)+forward_dynamics(any(), any(), any(), &loads));
        keep($($owner)+linearize(any(), any(), any(), &loads));
        keep($($owner)+step(any(), any(), any(), &loads, any()));
        if let Ok(state) = black_box($($owner)+velocity(any(), any())) {
            keep((state.input_accelerations(any(), &loads), state.linear_model(any(), &loads)));
            keep($($owner)+forward_dynamics_near(any(), any(), any(), &loads, &state));
            keep($($owner)+linearize_near(any(), any(), any(), &loads, &state));
            keep($($owner)+step_near(any(), any(), any(), &loads, any(), &state));
        }
    };
}

macro_rules! model_dynamics {
    ($real:ty, $module:ident) => {
        let model = any::<$module::Model<$real>>();
        dynamics!($real, $module, [model.]);
    };
}

macro_rules! batch_dynamics {
    ($real:ty, $module:ident) => {
        keep($module::batch::forward_dynamics::<$real, _>(
            slice!(),
            slice!(),
            slice!(),
            &any(),
            slice!(),
            |state| keep(*state),
        ));
    };
}

/// The classical analysis that a state offers.
macro_rules! analysis {
    ($real:ty, $module:ident) => {
        if let Ok(state) = black_box($module::velocity::<$real>(any(), any())) {
            keep((state.centres(), state.rubbing()));
        }
    };
}

/// Every centre, including those that are worked out only on request.
macro_rules! centres {
    ($real:ty, $module:ident) => {
        let centres = $module::position::<$real>(any()).and_then(|state| state.centres());
        centres.iter().flat_map(|all| all.iter()).for_each(keep);
        keep(($module::input_range::<$real>(), $module::cycle::<$real>()));
    };
}

/// Keeps each group in a function of its own, which optimises much faster than one long one.
macro_rules! check {
    ($($kind:ident: $($($module:ident)::+),+;)*) => {
        $($(
            keep::<fn()>(|| { $kind!(f32, $($module)::+); });
            keep::<fn()>(|| { $kind!(f64, $($module)::+); });
        )+)*
    };
}

link_check::entry!(main);

fn main() {
    check! {
        single: leg, leg::ik, shaper, watt, kite, coupled, triad, platform, geared, wheel;
        near: leg, scara::ik, kite, triad, platform, belted;
        batch: leg::ik, kite, triad, platform, geared;
        forces: leg, leg::ik, watt, hoist, rubbing;
        dynamics: sprung, rubbing;
        model_dynamics: sprung;
        batch_dynamics: sprung, rubbing;
        model: leg, twin;
        modes: scara, twin;
        model_inverse: leg;
        analysis: leg, wheel;
        centres: shaper, geared;
    }
}
