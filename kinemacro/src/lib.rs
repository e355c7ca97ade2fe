//! Planar mechanisms, solved at compile time.
//!
//! This crate holds the types that a generated module hands out: a state is made of [`Point`]s,
//! [`Link`]s, [`Slide`]s and [`Coordinate`]s, in any [`Real`] type and up to some [`order`], and a
//! pose that cannot be solved is an [`Error`].
//!
//! # Features
//!
//! `std`, on by default, lets the batch functions choose vector instructions at run time. Without
//! it the crate needs neither `std` nor `alloc`.
//!
//! `rayon` adds `par_position`, `par_velocity` and their kin beside the batch functions.

#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

pub mod analysis;
#[doc(hidden)]
mod batch;
#[doc(hidden)]
mod call;
#[doc(hidden)]
mod dispatch;
mod error;
#[doc(hidden)]
mod math;
#[doc(hidden)]
mod mode;
pub mod order;
#[cfg(feature = "rayon")]
#[doc(hidden)]
mod parallel;
mod parts;
mod reaction;
#[doc(hidden)]
mod step;
#[doc(hidden)]
mod table;
pub mod trig;

pub use error::{BatchError, Error, ErrorKind};
pub use nalgebra;
pub use parts::{Coordinate, Link, Point, Slide};
pub use reaction::{GearReaction, SlideReaction};

/// Compiles the definition of a mechanism to a module.
///
/// ```
/// kinemacro::mechanism! {
///     /// A crank that rocks a lever.
///     pub mod four_bar {
///         ground { A: (0, 0), D: (100 mm, 0) }
///         link crank   { A, B: 40 mm }
///         link coupler { B, C: 120 mm }
///         link rocker  { D, C: 80 mm }
///         input theta = angle(crank);
///         assemble { theta: 40 deg, C: (140 mm, 70 mm) }
///     }
/// }
/// ```
///
/// `mechanism!(pub mod leg = "mechanisms/leg.mech")` takes the statements from a file, whose path
/// starts at the folder that holds `Cargo.toml`. One call may declare several modules.
#[macro_export]
macro_rules! mechanism {
    ($($definition:tt)*) => {
        $crate::__private::expand! { $crate; $($definition)* }
    };
}

/// The numbers that a mechanism is solved in: `f32` and `f64`. The trait is sealed.
///
/// ```
/// fn speed<T: kinemacro::Real>(vx: T, vy: T) -> T {
///     (vx * vx + vy * vy).sqrt().abs().max(T::zero())
/// }
/// assert_eq!(speed(3.0_f32, 4.0), 5.0);
/// ```
pub trait Real: __private::Float + nalgebra::RealField + Copy + Default {}

impl Real for f32 {}
impl Real for f64 {}

/// What generated code calls. Any release may change it.
#[doc(hidden)]
pub mod __private {
    pub use crate::analysis;
    pub use crate::batch::{Kernel, batch};
    pub use crate::call::Call;
    pub use crate::dispatch::on_each_copy;
    pub use crate::error::faults::*;
    pub use crate::math::{
        Float, abs, angles_of, atan2, max, min, normalised, round, select, sqrt,
    };
    pub use crate::mode::{Lanes, Mode, Scalar};
    #[cfg(feature = "rayon")]
    pub use crate::parallel::par_batch;
    pub use crate::parts::constructors::*;
    pub use crate::reaction::numbers::*;
    pub use crate::step::runge_kutta;
    pub use crate::table::{Table, narrowed};
    pub use crate::{BatchError, Coordinate, Error, Link, Point, Real, Slide, order};
    pub use crate::{GearReaction, SlideReaction};
    pub use core::result::Result;
    pub use nalgebra::{SMatrix, Vector2};

    pub mod linkage {
        pub use crate::analysis::centres::centres;
        pub use crate::analysis::linkage::*;
    }

    /// For crates with `no_implicit_prelude`.
    pub mod variants {
        pub use core::option::Option::{None, Some};
        pub use core::result::Result::{Err, Ok};
    }

    /// The state after the first pass that says it is the last, or after `limit` passes.
    #[inline(always)]
    pub fn repeat<State>(
        mut state: State,
        limit: u32,
        pass: impl Fn(&State) -> (State, bool),
    ) -> State {
        for _ in 0..limit {
            let is_last;
            (state, is_last) = pass(&state);
            if is_last {
                break;
            }
        }
        state
    }

    /// Calls `solve` from two places. In one the term `flag` is a constant 0, so what it guards is dropped.
    #[inline(always)]
    pub fn specialised<T: Float, const N: usize, R>(
        terms: &[T; N],
        flag: usize,
        solve: impl Fn(&[T; N]) -> R,
    ) -> R {
        let mut cleared = *terms;
        cleared[flag] = T::of(0.0);
        if T::of(0.5) < terms[flag] { solve(terms) } else { solve(&cleared) }
    }

    /// A matrix from its columns, one after another. `N` is at least `ROWS * COLUMNS`.
    #[inline(always)]
    pub fn matrix<T: Float, const N: usize, const ROWS: usize, const COLUMNS: usize>(
        entries: [T; N],
    ) -> SMatrix<T, ROWS, COLUMNS> {
        let column = |column| core::array::from_fn(|row| entries[column * ROWS + row]);
        SMatrix::from_array_storage(nalgebra::ArrayStorage(core::array::from_fn(column)))
    }

    /// A square matrix and then one with as many rows, from their columns.
    #[inline(always)]
    pub fn matrices<T: Float, const N: usize, const ROWS: usize, const COLUMNS: usize>(
        entries: [T; N],
    ) -> (SMatrix<T, ROWS, ROWS>, SMatrix<T, ROWS, COLUMNS>) {
        let column = |column| core::array::from_fn(|row| entries[(ROWS + column) * ROWS + row]);
        let second = nalgebra::ArrayStorage(core::array::from_fn(column));
        (matrix(entries), SMatrix::from_array_storage(second))
    }

    #[cfg(not(feature = "rayon"))]
    pub use kinemacro_macros::discard as with_rayon;
    pub use kinemacro_macros::expand;
    #[cfg(feature = "rayon")]
    pub use kinemacro_macros::keep as with_rayon;
}
