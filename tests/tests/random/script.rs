//! A list of calls, each with what the Newton solver expects of it.

use crate::seeds::crank;
use crate::walk;
use kinemacro_reference::Newton;
use kinemacro_reference::definition::Name;
use kinemacro_reference::random::Random;
use kinemacro_tests::{Definition, Drive, Expected, Motion, Order, Quantity, Track, random_drive};

/// How far the inputs go each way, in radians or sizes of the mechanism: more than two turns.
pub const REACH: f64 = 13.5;

/// The distance between plain calls, in the same units.
const STEP: f64 = 0.37;

/// Rounding in `f32` may decide on which side of a lock or a limit a value this near to it lies.
pub const BOUNDARY: f64 = 1e-3;

/// How many plain calls are made at random inputs.
const STRAY_CALLS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Plain,
    /// Goes on from the last state that any call gave.
    Near,
    /// The same, as far as the way is free.
    Toward,
}

pub struct Call {
    pub function: Function,
    pub order: Order,
    pub drive: Drive,
    pub expect: Expect,
}

pub enum Expect {
    Pose(Expected),
    Refusal,
    /// An error that names one of these limits.
    BeyondLimit(Vec<Name>),
    Stop(Stop),
    /// The solver cannot tell. If there is an answer, its loops must close.
    AnyPose,
}

/// Where a straight way is blocked.
#[derive(Debug)]
pub struct Stop {
    /// By input, its change over the whole way.
    pub change: Vec<f64>,
    /// The length of the way, in radians or sizes of the mechanism.
    pub length: f64,
    /// The length up to the block.
    pub free: f64,
    /// Whether a slider leaves for infinity there, which the solver cannot follow to the end.
    pub runs_away: bool,
}

/// What a call gave.
pub type Answer = Result<State, Refusal>;

pub struct State {
    pub motion: Motion,
    /// The fraction of the way that was covered.
    pub fraction: f64,
}

#[derive(Debug)]
pub struct Refusal {
    pub is_beyond_limit: bool,
    pub joint: String,
    /// The kind of error, for messages.
    pub kind: String,
}

impl Call {
    /// A call that must give `expected`. Each order has its own formulas, so all are tried.
    pub fn giving(function: Function, expected: Expected, random: &mut Random) -> Call {
        use Order::{Acceleration, Position, Velocity};
        let order = random.pick(&[Position, Position, Velocity, Acceleration, Acceleration]);
        Call { function, order, drive: expected.drive.clone(), expect: Expect::Pose(expected) }
    }

    /// A call for a position alone.
    pub fn at(function: Function, at: &[f64], expect: Expect) -> Call {
        let rest = vec![0.0; at.len()];
        let drive = Drive { at: at.to_vec(), speed: rest.clone(), accel: rest }.rounded_to_f32();
        Call { function, order: Order::Position, drive, expect }
    }
}

/// Plain calls along straight lines from `home`, beyond their ends and anywhere; then a chain.
pub fn write(home: &Newton, random: &mut Random) -> Vec<Call> {
    let (definition, headings) = (home.definition(), headings(home, random));
    let (units, track) = (definition.input_units(), explore(home, &headings));
    let mut calls = Vec::new();
    calls.extend(track.samples.iter().filter_map(|sample| plain(definition, sample, random)));
    if units.len() == 1 {
        let beyond = track.out_of_reach(definition).into_iter();
        calls.extend(beyond.map(|at| Call::at(Function::Plain, &[at], Expect::Refusal)));
    }
    for _ in 0..STRAY_CALLS {
        calls.push(Call::at(Function::Plain, &stray(home, random).at, Expect::AnyPose));
    }
    calls.extend(walk::chain(home, &track, &headings, random));
    calls
}

/// The samples along straight lines from `home`.
pub fn explore(home: &Newton, headings: &[Vec<f64>]) -> Track {
    match home.inputs().len() {
        1 => Track::explore(home, REACH, STEP),
        _ => Track::along(home, headings, REACH, STEP),
    }
}

/// Inputs anywhere round those of `home`, whether or not the mechanism can come there.
pub fn stray(home: &Newton, random: &mut Random) -> Drive {
    let (units, spread) = (home.definition().input_units(), random.pick(&[0.3, 1.0, 4.0]));
    let each = home.inputs().iter().zip(&units);
    let at = each.map(|(at, unit)| at + unit * random.between(-spread, spread)).collect();
    random_drive(at, &units, random)
}

/// Directions in the space of the inputs, in opposite pairs. With several inputs, one pair mostly
/// turns a crank if there is one, since others seldom go far.
pub fn headings(home: &Newton, random: &mut Random) -> Vec<Vec<f64>> {
    let units = home.definition().input_units();
    let mut heading = |leader: usize, others: f64| {
        let share = |index| if index == leader { 1.0 } else { random.between(-others, others) };
        (0..units.len()).map(share).zip(&units).map(|(share, unit)| share * unit).collect()
    };
    let mut headings: Vec<Vec<f64>> = (0..units.len()).map(|input| heading(input, 1.0)).collect();
    if units.len() > 1 {
        headings.extend(crank(home).map(|input| heading(input, 0.02)));
    }
    headings.into_iter().flat_map(|way| [way.iter().map(|it| -it).collect(), way]).collect()
}

/// A plain call gives the sample if that is within all limits, whatever lies on the way to it.
fn plain(definition: &Definition, sample: &Expected, random: &mut Random) -> Option<Call> {
    let mut passed = Vec::new();
    for coordinate in definition.coordinates().filter(|it| it.limit.is_some()) {
        let [value, _] = sample.motion.get(&coordinate.name, Quantity::Coordinate(Order::Position));
        match definition.room(coordinate, value) {
            room if room.abs() < BOUNDARY => return None,
            room if room < 0.0 => passed.push(coordinate.name.clone()),
            _ => {}
        }
    }
    Some(match passed.is_empty() {
        true => Call::giving(Function::Plain, sample.clone(), random),
        false => Call::at(Function::Plain, &sample.drive.at, Expect::BeyondLimit(passed)),
    })
}
