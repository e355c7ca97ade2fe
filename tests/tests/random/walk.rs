//! A chain of calls that each go on from the last, along straight and bent ways.

use crate::script::{BOUNDARY, Call, Expect, Function, REACH, Stop};
use kinemacro_reference::definition::Coordinate;
use kinemacro_reference::random::Random;
use kinemacro_reference::{Newton, wrap};
use kinemacro_tests::{Drive, Expected, Order, Quantity, Track, random_drive};
use std::f64::consts::TAU;

/// The lengths of the legs, in radians or sizes of the mechanism: from a step of a control loop to
/// a leap that has to be followed.
const LEGS: [f64; 6] = [0.002, 0.03, 0.2, 0.7, 1.5, 2.9];

/// An angle that may go the short way round changes by no more than this in one call.
const UNDER_HALF_A_TURN: f64 = 3.0;

/// How many legs may be tried on the way to one goal.
const MOST_LEGS: usize = 60;

/// The solver sticks within this distance of where a slider leaves for infinity.
pub const RUNAWAY_BOUNDARY: f64 = 0.05;

struct Walk<'a> {
    newton: Newton<'a>,
    track: &'a Track,
    /// By input, whether it is passed as an encoder gives it, within half a turn of zero.
    is_wrapped: Vec<bool>,
    /// What the last call that arrived had to give.
    last: Expected,
    calls: Vec<Call>,
}

/// Starts at `home`, and makes for the far end of each of `headings` in turn until it is blocked.
pub fn chain(
    home: &Newton,
    track: &Track,
    headings: &[Vec<f64>],
    random: &mut Random,
) -> Vec<Call> {
    let (definition, mut newton) = (home.definition(), home.clone().stopping_at_limits());
    let wraps = |input| goes_the_short_way(home, track, input) && random.chance(0.6);
    let is_wrapped: Vec<_> = definition.inputs.iter().map(wraps).collect();
    let drive = random_drive(home.inputs().to_vec(), &definition.input_units(), random);
    let Ok(Some(last)) = track.sample(&mut newton, drive.clone()) else {
        return Vec::new();
    };
    let calls = vec![Call::giving(Function::Plain, last.clone(), random)];
    let mut walk = Walk { newton, track, is_wrapped, last, calls };
    walk.leg(walk.with_exact_arguments(drive), random);
    for heading in headings {
        let goal: Vec<_> =
            home.inputs().iter().zip(heading).map(|(at, by)| at + REACH * by).collect();
        let bend = if goal.len() == 1 { 0.0 } else { random.pick(&[0.0, 0.1, 1.0]) };
        for _ in 0..MOST_LEGS {
            let has_arrived = walk.distance_to(&goal) < 0.1;
            if has_arrived || walk.leg(walk.next_drive(&goal, bend, random), random) == Leg::Blocked
            {
                break;
            }
        }
    }
    walk.calls
}

#[derive(PartialEq)]
enum Leg {
    Free,
    Blocked,
    /// More than one answer would be right, so no call is made.
    Doubtful,
}

impl Walk<'_> {
    fn change_to(&self, target: &[f64]) -> Vec<f64> {
        target.iter().zip(self.newton.inputs()).map(|(to, from)| to - from).collect()
    }

    fn distance_to(&self, target: &[f64]) -> f64 {
        let each = self.change_to(target).into_iter().zip(self.newton.definition().input_units());
        each.map(|(change, unit)| (change / unit).abs()).fold(0.0, f64::max)
    }

    /// The end of a leg towards `goal`, which swerves by up to `bend` times its length.
    fn next_drive(&self, goal: &[f64], bend: f64, random: &mut Random) -> Drive {
        let (definition, left) = (self.newton.definition(), self.distance_to(goal));
        let (units, length) = (definition.input_units(), random.pick(&LEGS).min(left));
        let mut at = self.newton.inputs().to_vec();
        for (index, change) in self.change_to(goal).into_iter().enumerate() {
            let change = length * (change / left + units[index] * random.between(-bend, bend));
            at[index] += match repeats_each_turn(&definition.inputs[index]) {
                true => change.clamp(-UNDER_HALF_A_TURN, UNDER_HALF_A_TURN),
                false => change,
            };
        }
        self.with_exact_arguments(random_drive(at, &units, random))
    }

    /// `drive`, moved so that what is passed for it is exact in `f32`.
    fn with_exact_arguments(&self, mut drive: Drive) -> Drive {
        for (at, argument) in self.arguments(&drive.at).into_iter().enumerate() {
            drive.at[at] += wrap(argument - drive.at[at]);
        }
        drive
    }

    /// What is passed for these values of the inputs.
    fn arguments(&self, at: &[f64]) -> Vec<f64> {
        let each = at.iter().zip(&self.is_wrapped);
        each.map(|(&at, &is_wrapped)| f64::from((if is_wrapped { wrap(at) } else { at }) as f32))
            .collect()
    }

    fn leg(&mut self, drive: Drive, random: &mut Random) -> Leg {
        let (mut moved, target) = (self.newton.clone(), drive.at.clone());
        match self.track.sample(&mut moved, drive) {
            Ok(Some(expected)) if moved.room() > BOUNDARY => {
                (self.newton, self.last) = (moved, expected);
                self.arrive(random);
                Leg::Free
            }
            Ok(_) => Leg::Doubtful,
            Err(_) => self.block(&target, &moved, random),
        }
    }

    /// Adds the call that comes to the present pose.
    fn arrive(&mut self, random: &mut Random) {
        let arguments = self.arguments(&self.last.drive.at);
        let mut expected = self.last.clone();
        // A driver's value is the argument that was given.
        for (input, &argument) in self.newton.definition().inputs.iter().zip(&arguments) {
            let own = expected.motion.readings.iter_mut().filter(|it| it.name == input.name);
            own.filter(|it| it.quantity == Quantity::Coordinate(Order::Position))
                .for_each(|reading| reading.value[0] = argument);
        }
        let mut call = match random.chance(0.15) {
            true => Call::at(Function::Toward, &arguments, Expect::Pose(expected)),
            false => Call::giving(Function::Near, expected, random),
        };
        call.drive.at = arguments;
        self.calls.push(call);
    }

    /// Adds the calls that fail to come to `target`, that stop at `stuck`, and that come back.
    fn block(&mut self, target: &[f64], stuck: &Newton, random: &mut Random) -> Leg {
        let stop = Stop {
            change: self.change_to(target),
            length: self.distance_to(target),
            free: self.distance_to(stuck.inputs()),
            runs_away: stuck.spread() > (10.0 * self.newton.spread()).clamp(10.0, 100.0),
        };
        let boundary = if stop.runs_away { RUNAWAY_BOUNDARY } else { BOUNDARY };
        if stop.length - stop.free < boundary || self.has_another_way(target, boundary) {
            return Leg::Doubtful;
        }
        let arguments = self.arguments(target);
        self.calls.push(Call::at(Function::Near, &arguments, Expect::Refusal));
        self.calls.push(Call::at(Function::Toward, &arguments, Expect::Stop(stop)));
        self.arrive(random);
        Leg::Blocked
    }

    /// Whether a single angle with a range of under a turn has `target` in that range, but for
    /// whole turns.
    fn has_another_way(&self, target: &[f64], boundary: f64) -> bool {
        let ([input], [Some(low), Some(high)]) =
            (&self.newton.definition().inputs[..], self.track.limits)
        else {
            return false;
        };
        let (turn, play) = (TAU * input.scale.abs(), boundary * input.scale.abs());
        repeats_each_turn(input)
            && high - low < TAU + play
            && (target[0] - low + play).rem_euclid(turn) < high - low + 2.0 * play
    }
}

/// Whether adding 2π to an input adds whole turns to its measure.
fn repeats_each_turn(input: &Coordinate) -> bool {
    input.measure.is_angle() && input.scale.recip().fract() == 0.0
}

/// Whether a whole turn of an input is sure to change nothing.
fn goes_the_short_way(home: &Newton, track: &Track, input: &Coordinate) -> bool {
    let definition = home.definition();
    if !repeats_each_turn(input) || input.limit.is_some() || definition.has_wheels() {
        return false;
    }
    let pose_after = |turn: f64| {
        let motion = home.clone().motion(&Drive::single(home.inputs()[0] + turn, 0.0, 0.0)).ok()?;
        Some(motion.only(|reading| reading.quantity == Quantity::Axis))
    };
    match track.limits {
        _ if definition.inputs.len() > 1 => true,
        [Some(low), Some(high)] => high - low < (TAU - RUNAWAY_BOUNDARY) * input.scale.abs(),
        _ => pose_after(0.0).zip(pose_after(TAU)).is_some_and(|(before, after)| {
            definition.compare(&after, &before, Order::Position, 1e-6).is_ok()
        }),
    }
}
