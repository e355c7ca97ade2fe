//! All solvers on one mechanism: checked against each other, and ready to be timed.

use kinemacro_harness::Outcome;
use kinemacro_harness::agreement::difference;
use kinemacro_harness::timing::Pass;

use crate::cases::Case;
use crate::motion::{Motion, STEPS};
use crate::ours;
use crate::rival::{Program, Rival};

/// The states in a pass, which are the first of the motion.
const SAMPLES: usize = 256;
/// The motion that all are compared with takes each step in this many parts.
const FINE_PARTS: u32 = 16;

pub struct Timer {
    pub pass: Pass,
    /// The best time for a call.
    pub nanoseconds: f64,
}

impl From<Pass> for Timer {
    fn from(pass: Pass) -> Self {
        Self { pass, nanoseconds: f64::NAN }
    }
}

/// A solver's part in the contest.
pub struct Side {
    pub name: &'static str,
    pub version: String,
    /// Gives the accelerations of all joints.
    pub forward: Timer,
    pub step: Timer,
    /// How far a rival's accelerations are from ours, as a fraction of the largest.
    pub disagreement: Option<f64>,
    pub motion: Motion,
}

pub struct Contest {
    pub case: &'static str,
    pub ours: Side,
    pub rivals: Vec<Side>,
    /// Our `forward_dynamics` if the least is read from it, and if all is.
    pub inputs_only: Timer,
    pub whole_state: Timer,
    pub linearize: Timer,
    pub fine_motion: Motion,
}

impl Contest {
    pub fn new<C: Case<N, J>, const N: usize, const J: usize>(
        programs: &[Program],
    ) -> Outcome<Self> {
        let samples = ours::states::<C, N, J>(SAMPLES - 1, 1)?;
        let solved = samples.iter().map(|&it| ours::solved::<C, N, J>(it).map(|it| C::joints(&it)));
        let joints = solved.collect::<Result<Vec<_>, _>>()?;
        let rivals = programs.iter().map(|program| rival::<C, N, J>(program, &joints));

        let forward = ours::calls::<C, N, J, _>(
            &samples,
            #[inline(always)]
            |at, efforts, loads| Ok(C::joints(&C::forward_dynamics(at, efforts, loads)?)[2]),
        );
        let inputs_only = ours::calls::<C, N, J, _>(
            &samples,
            #[inline(always)]
            |at, efforts, loads| {
                let [.., accelerations] = C::joints(&C::forward_dynamics(at, efforts, loads)?);
                Ok(C::JOINTS.map(|joint| accelerations[joint]))
            },
        );
        Ok(Self {
            case: C::NAME,
            ours: Side {
                name: "kinemacro",
                version: String::new(),
                forward: forward.into(),
                step: ours::steps::<C, N, J>(SAMPLES).into(),
                disagreement: None,
                motion: ours::motion::<C, N, J>(STEPS, 1)?,
            },
            rivals: rivals.collect::<Outcome<_>>()?,
            inputs_only: inputs_only.into(),
            whole_state: ours::calls::<C, N, J, _>(
                &samples,
                #[inline(always)]
                |at, efforts, loads| C::forward_dynamics(at, efforts, loads),
            )
            .into(),
            linearize: ours::calls::<C, N, J, _>(
                &samples,
                #[inline(always)]
                |at, efforts, loads| C::linearize(at, efforts, loads),
            )
            .into(),
            fine_motion: ours::motion::<C, N, J>(STEPS, FINE_PARTS)?,
        })
    }

    pub fn timers(&mut self) -> impl Iterator<Item = &mut Timer> {
        let sides = [&mut self.ours].into_iter().chain(&mut self.rivals);
        let others = [&mut self.inputs_only, &mut self.whole_state, &mut self.linearize];
        sides.flat_map(|side| [&mut side.forward, &mut side.step]).chain(others)
    }
}

/// Starts a rival, and checks it against our `joints` in three orders.
fn rival<C: Case<N, J>, const N: usize, const J: usize>(
    program: &Program,
    joints: &[[[f64; J]; 3]],
) -> Outcome<Side> {
    let (rival, mut efforts) = (Rival::<J>::start(program, C::NAME)?, [0.0; J]);
    C::JOINTS.into_iter().zip(C::EFFORTS).for_each(|(joint, effort)| efforts[joint] = effort);
    let (samples, expected): (Vec<_>, Vec<_>) =
        joints.iter().map(|&[q, qd, qdd]| ([q, qd], qdd)).unzip();
    let miss = difference(&expected, &rival.accelerations(efforts, &samples)?);
    if miss > program.agreement {
        return Err(format!("{} is off by {miss:e} on {}", program.name, C::NAME).into());
    }
    Ok(Side {
        name: program.name,
        version: rival.version()?,
        forward: rival.pass("forward", samples.len()).into(),
        step: rival.pass("step", samples.len()).into(),
        disagreement: Some(miss),
        motion: rival.motion(&C::EFFORTS, &C::JOINTS)?,
    })
}
