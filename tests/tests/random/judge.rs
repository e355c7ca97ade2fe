//! Compares the answers to a script with what it expects.

use crate::script::{Answer, Call, Expect, Function, State, Stop};
use crate::seeds::Tally;
use crate::walk::RUNAWAY_BOUNDARY;
use kinemacro_tests::{Definition, Expected, Motion, Order, Precision, Quantity};
use std::f64::consts::{PI, TAU};

struct Judge<'a> {
    definition: &'a Definition,
    precision: Precision,
    /// The inputs of the first call, which is at or next to the assembled pose.
    home: &'a [f64],
    /// By output, the whole turns by which the last plain call differs from the solver's count.
    turns: Vec<f64>,
    /// Whether the chain has lost its place, by a refusal that was as good as an answer.
    is_lost: bool,
    tally: Tally,
}

/// Counts the right answers, or describes the first wrong one.
pub fn judge(
    definition: &Definition,
    calls: &[Call],
    answers: &[Answer],
    precision: Precision,
) -> Result<Tally, String> {
    assert_eq!(calls.len(), answers.len());
    let (home, tally) = (&calls[0].drive.at, Tally::default());
    let mut judge = Judge { definition, precision, home, turns: Vec::new(), is_lost: false, tally };
    let mut last = None;
    for (call, answer) in calls.iter().zip(answers) {
        judge.call(call, answer).map_err(|what| {
            let Call { function, order, drive, .. } = call;
            let from = last.filter(|_| *function != Function::Plain);
            let from = from.map_or(String::new(), |from| format!(" after {from:?}"));
            format!("{precision:?} {function:?} {order:?} at {:?}{from}: {what}", drive.at)
        })?;
        if answer.is_ok() {
            last = Some((call.function, &call.drive.at));
        }
    }
    Ok(judge.tally)
}

/// The value of an input or output.
pub fn value(motion: &Motion, name: &str) -> f64 {
    motion.get(name, Quantity::Coordinate(Order::Position))[0]
}

impl Judge<'_> {
    fn call(&mut self, call: &Call, answer: &Answer) -> Result<(), String> {
        self.is_lost &= call.function != Function::Plain;
        match (&call.expect, answer) {
            _ if self.is_lost => {}
            (Expect::Pose(expected), Ok(state)) if state.fraction == 1.0 => {
                self.pose(call, expected, &state.motion)?;
            }
            (Expect::Pose(expected), _) if expected.may_be_refused(self.precision) => {
                self.is_lost = true;
            }
            (Expect::Pose(_), Ok(state)) => return Err(format!("it stops at {}", state.fraction)),
            (Expect::Stop(stop), Ok(state)) => self.stop(call, stop, state)?,
            (Expect::AnyPose, Ok(state)) => self.closure(&state.motion)?,
            (Expect::AnyPose, Err(_)) => {}
            (Expect::Refusal, Err(_)) => self.tally.refusals += 1,
            (Expect::BeyondLimit(names), Err(refusal))
                if refusal.is_beyond_limit && names.iter().any(|it| **it == refusal.joint) =>
            {
                self.tally.refusals += 1;
            }
            (Expect::Refusal, Ok(_)) => return Err("it answers, though the way is blocked".into()),
            (Expect::BeyondLimit(names), Ok(_)) => {
                return Err(format!("it answers beyond the limit of {names:?}"));
            }
            (_, Err(refusal)) => return Err(format!("{} at `{}`", refusal.kind, refusal.joint)),
        }
        Ok(())
    }

    fn closure(&self, motion: &Motion) -> Result<(), String> {
        self.definition.check_closure(motion, self.precision.tolerance())
    }

    fn pose(&mut self, call: &Call, expected: &Expected, motion: &Motion) -> Result<(), String> {
        expected.check(self.definition, motion, call.order, self.precision)?;
        // That compares angles modulo a turn. Along a chain they must also go on counting.
        let outputs = self.definition.outputs.iter().zip(&expected.counted_outputs);
        let turns = outputs.map(|(output, counted)| match output.measure.is_angle() {
            true => ((value(motion, &output.name) - counted) / (TAU * output.scale)).round(),
            false => 0.0,
        });
        let turns: Vec<_> = turns.collect();
        if call.function != Function::Plain && turns != self.turns {
            return Err(format!("the outputs jump from the turns {:?} to {turns:?}", self.turns));
        }
        self.turns = turns;

        let mut inputs = self.definition.inputs.iter().zip(&expected.drive.at).zip(self.home);
        self.tally.poses += 1;
        self.tally.far_poses += usize::from(inputs.any(|((input, at), home)| {
            input.measure.is_angle() && ((at - home) / input.scale).abs() > 4.0 * PI
        }));
        Ok(())
    }

    fn stop(&mut self, call: &Call, stop: &Stop, state: &State) -> Result<(), String> {
        // It may stop short, so as to keep its rates. It may pass the block by rounding alone.
        let (short, past) = match self.precision {
            _ if stop.runs_away => (RUNAWAY_BOUNDARY, RUNAWAY_BOUNDARY),
            Precision::F64 => (1e-4, 1e-7),
            Precision::F32 => (1e-2, 1e-4),
        };
        let gap = stop.free - state.fraction * stop.length;
        if !(-past..=short).contains(&gap) {
            return Err(format!("it stops at {}, {gap:.1e} short of {stop:?}", state.fraction));
        }
        for (index, input) in self.definition.inputs.iter().enumerate() {
            let on_the_way = call.drive.at[index] - (1.0 - state.fraction) * stop.change[index];
            let (found, unit) = (value(&state.motion, &input.name), self.definition.unit(input));
            if (found - on_the_way).abs() > self.precision.tolerance() * (unit + found.abs()) {
                return Err(format!("it stops with {} at {found}, not {on_the_way}", input.name));
            }
        }
        self.tally.stops += 1;
        self.closure(&state.motion)
    }
}
