//! The two mechanisms, in the terms that the rivals share.

use kinemacro::Error;
use kinemacro::nalgebra::{Point2, SMatrix};

use crate::motion::Reading;

kinemacro::mechanism!(mod falling_four_bar = "../../tests/cases/dynamics/falling_four_bar.mech");
kinemacro::mechanism!(mod sprung_leg = "../../tests/cases/dynamics/sprung_leg.mech");

/// `q` and `qd`.
pub type State<const N: usize> = [[f64; N]; 2];

/// A mechanism with `N` inputs, whose MJCF model has `J` joints.
pub trait Case<const N: usize, const J: usize>: 'static {
    const NAME: &str;
    const START: State<N>;
    const EFFORTS: [f64; N];
    /// The joint that each input is.
    const JOINTS: [usize; N];
    type Loads: Default;
    type Acceleration;
    type LinearModel;

    fn forward_dynamics(
        at: State<N>,
        efforts: [f64; N],
        loads: &Self::Loads,
    ) -> Result<Self::Acceleration, Error>;
    fn linearize(
        at: State<N>,
        efforts: [f64; N],
        loads: &Self::Loads,
    ) -> Result<Self::LinearModel, Error>;
    fn step(
        at: State<N>,
        efforts: [f64; N],
        loads: &Self::Loads,
        dt: f64,
    ) -> Result<State<N>, Error>;

    /// The angles, speeds and accelerations of the joints.
    fn joints(state: &Self::Acceleration) -> [[f64; J]; 3];
    fn read(state: &Self::Acceleration) -> Reading;
}

/// The three functions of a module, on arrays even if it has one input.
macro_rules! functions {
    ($module:ident, $count:literal, |$q:pat_param, $qd:pat_param, $efforts:pat_param| ($($given:ident),*) -> $wrap:expr) => {
        const NAME: &str = stringify!($module);
        type Loads = $module::Loads;
        type Acceleration = $module::Acceleration;
        type LinearModel = (SMatrix<f64, { 2 * $count }, { 2 * $count }>, SMatrix<f64, { 2 * $count }, $count>);

        #[inline(always)]
        fn forward_dynamics([$q, $qd]: State<$count>, $efforts: [f64; $count], loads: &Self::Loads) -> Result<Self::Acceleration, Error> {
            $module::forward_dynamics($($given,)* loads)
        }

        #[inline(always)]
        fn linearize([$q, $qd]: State<$count>, $efforts: [f64; $count], loads: &Self::Loads) -> Result<Self::LinearModel, Error> {
            $module::linearize($($given,)* loads)
        }

        #[inline(always)]
        fn step([$q, $qd]: State<$count>, $efforts: [f64; $count], loads: &Self::Loads, dt: f64) -> Result<State<$count>, Error> {
            $module::step($($given,)* loads, dt).map($wrap)
        }
    };
}

/// The three orders of each link's angle, less that of its parent in the model.
macro_rules! joints {
    ($state:ident: $($link:ident $(- $parent:ident)?),*) => {
        [
            [$($state.$link.angle() $(- $state.$parent.angle())?),*],
            [$($state.$link.angular_velocity() $(- $state.$parent.angular_velocity())?),*],
            [$($state.$link.angular_acceleration() $(- $state.$parent.angular_acceleration())?),*],
        ]
    };
}

/// It falls from rest, as in the case's motion.
pub struct FourBar;

impl Case<1, 3> for FourBar {
    const START: State<1> = [[60_f64.to_radians()], [0.0]];
    const EFFORTS: [f64; 1] = [0.0];
    const JOINTS: [usize; 1] = [0];
    functions!(falling_four_bar, 1, |[q], [qd], [effort]| (q, qd, effort) -> |(q, qd)| [[q], [qd]]);

    #[inline(always)]
    fn joints(state: &Self::Acceleration) -> [[f64; 3]; 3] {
        joints!(state: crank, coupler - crank, rocker)
    }

    fn read(state: &Self::Acceleration) -> Reading {
        let one = state.coupler.pose() * Point2::new(0.45, 0.0);
        let other = state.rocker.pose() * Point2::new(0.3, 0.0);
        let energy = state.kinetic_energy() + state.potential_energy();
        Reading { energy, loss: 0.0, gap: (one - other).norm() }
    }
}

/// It starts as in the case's motion, but has no load on its foot.
pub struct Leg;

impl Case<2, 4> for Leg {
    const START: State<2> = [[-150_f64.to_radians(), -30_f64.to_radians()], [2.0, -1.0]];
    const EFFORTS: [f64; 2] = [0.1, -0.05];
    const JOINTS: [usize; 2] = [0, 2];
    functions!(sprung_leg, 2, |q, qd, efforts| (q, qd, efforts) -> |(q, qd)| [q, qd]);

    #[inline(always)]
    fn joints(state: &Self::Acceleration) -> [[f64; 4]; 3] {
        joints!(state: rear_thigh, rear_shin - rear_thigh, front_thigh, front_shin - front_thigh)
    }

    fn read(state: &Self::Acceleration) -> Reading {
        let [one, other] = [state.rear_shin.pose(), state.front_shin.pose()]
            .map(|shin| shin * Point2::new(0.27, 0.0));
        let energy = state.kinetic_energy() + state.potential_energy();
        let loss = 6.0 * state.leg_length.velocity().powi(2) + 0.02 * state.rear.velocity().powi(2);
        Reading { energy, loss, gap: (one - other).norm() }
    }
}
