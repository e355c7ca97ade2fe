//! `kinemacro._native`: the engine, for the Python package in the folder beside this one.
//!
//! It takes contiguous arrays and returns arrays and tuples. The package gives those their names,
//! and `kinemacro/_native.pyi` has their types.
#![cfg(feature = "extension")]

mod calls;
mod compiled;
mod errors;
mod exports;
mod motions;
mod parts;
mod samples;
mod single;
mod studies;
mod synth;
mod waiting;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::calls::solve;
    #[pymodule_export]
    use crate::compiled::{Compiled, compile, load};
    #[pymodule_export]
    use crate::exports::{Formulas, closed_form, figure, to_c, to_mjcf, to_rust};
    #[pymodule_export]
    use crate::motions::{default_sweep, simulate, sweep};
    #[pymodule_export]
    use crate::parts::{point_of_link, relative_motion};
    #[pymodule_export]
    use crate::samples::Samples;
    #[pymodule_export]
    use crate::single::{Part, Pose};
    #[pymodule_export]
    use crate::studies::{
        four_bars, input_range, overview, rest, summary, tolerance, turning_moment,
    };
    #[pymodule_export]
    use crate::synth::{Table, fit, function, motion, quick_return};
    #[pymodule_export]
    use crate::waiting::set_threads;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `kinemacro` command, and returns its exit status.
    #[pyfunction]
    fn command(arguments: Vec<OsString>) -> u8 {
        kinemacro_cli::commands::run(&arguments)
    }

    #[pyfunction]
    fn gallery() -> Vec<(&'static str, &'static str)> {
        kinemacro_cli::commands::GALLERY.to_vec()
    }
}
