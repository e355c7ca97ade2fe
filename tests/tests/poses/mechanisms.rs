//! The definitions that several tests use, each expanded once.

use kinemacro::mechanism;

mechanism!(pub mod flap = "tests/poses/mechanisms/flap.mech");
mechanism!(pub mod press = "tests/poses/mechanisms/press.mech");
mechanism!(pub mod scara = "tests/poses/mechanisms/scara.mech");
mechanism!(pub mod short_rod = "tests/poses/mechanisms/short_rod.mech");
mechanism!(pub mod straight_arm = "tests/poses/mechanisms/straight_arm.mech");
mechanism!(pub mod twin_cranks = "tests/poses/mechanisms/twin_cranks.mech");

mechanism!(pub mod coaxial_leg = "cases/control/coaxial_leg.mech");

mechanism!(pub mod belted_leg = "poses/gear_turns_two_inputs.mech");
mechanism!(pub mod belted_scara = "poses/inverse_extra_turn.mech");
mechanism!(pub mod geared_lever = "poses/gear_turns_param.mech");
mechanism!(pub mod plotter = "poses/inverse_other_assembly.mech");
mechanism!(pub mod tilting_group = "poses/group_drops_turn.mech");
mechanism!(pub mod two_ranges = "poses/param_second_range.mech");
mechanism!(pub mod uneven_cranks = "poses/param_change_point.mech");
