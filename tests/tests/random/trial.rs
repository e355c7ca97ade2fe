//! Compiles a definition, and plays the solver's script on it.

use crate::evaluated::{Evaluated, with_compiled};
use crate::float;
use crate::judge::judge;
use crate::script::{self, Answer, Call, Expect, Function, Refusal, State};
use crate::seeds::{Draft, Tally};
use kinemacro_core::{Compiled, FaultKind};
use kinemacro_reference::Newton;
use kinemacro_reference::random::Random;
use kinemacro_tests::{Order, Precision};

/// A step in the inputs, in radians or sizes of the mechanism, that is still rounding to `f32`.
const ROUNDING: f64 = 1e-4;

/// Two answers that agree this well have the same folds and turns.
const SAME_POSE: f64 = 1e-2;

/// What is called, and what the solver takes it to be.
pub struct Trial<'a> {
    pub text: &'a str,
    /// The assembled pose. Its definition has the drivers, and the parameters, that are called with.
    pub home: &'a Newton<'a>,
    /// The mode, if not the default.
    pub mode: Option<&'a str>,
    /// Whether it is the definition's only inverse.
    pub is_inverse: bool,
    pub is_tried_in_float: bool,
}

impl<'a> Trial<'a> {
    /// The draft as it was drawn.
    pub fn of(draft: &'a Draft) -> Self {
        let Draft { text, ref home, is_tried_in_float } = *draft;
        Trial { text, home, mode: None, is_inverse: false, is_tried_in_float }
    }

    pub fn run(&self, random: &mut Random) -> Result<Tally, String> {
        let (definition, calls) = (self.home.definition(), script::write(self.home, random));
        let verdict = with_compiled(self.text, |compiled| {
            let mut evaluated = self.evaluated(compiled);
            let answers: Vec<_> = calls.iter().map(|call| play(&mut evaluated, call)).collect();
            let mut tally = judge(definition, &calls, &answers, Precision::F64)?;
            if self.is_tried_in_float
                && let Some(rounded) = float::play(self, compiled, &calls)?
            {
                tally.in_float = judge(definition, &calls, &rounded, Precision::F32)?.poses;
                for ((call, exact), rounded) in calls.iter().zip(&answers).zip(&rounded) {
                    if let (Expect::AnyPose, Ok(rounded)) = (&call.expect, rounded) {
                        self.compare_precisions(&mut evaluated, call, exact, rounded)
                            .map_err(|what| format!("F32 at {:?}: {what}", call.drive.at))?;
                    }
                }
            }
            Ok(tally)
        });
        verdict.map_err(|what| {
            format!("{what}\n{:?} {:?}\n{}", self.mode, definition.params, self.text)
        })
    }

    fn evaluated<'m>(&'m self, compiled: &Compiled<'m>) -> Evaluated<'m> {
        let solution = if self.is_inverse { &compiled.inverses[0] } else { &compiled.forward };
        let params: Vec<_> = self.home.definition().params.iter().map(|it| it.1).collect();
        let number = |mode| compiled.model.assemblies().position(|it| it.name.text == mode);
        let mode = self.mode.map_or(0, |mode| number(mode).expect("the mode"));
        Evaluated::with_choices(solution, self.home.definition(), &params, mode)
    }

    /// Where the solver cannot tell, `f32` must still give no pose but that of `f64`.
    fn compare_precisions(
        &self,
        evaluated: &mut Evaluated,
        call: &Call,
        exact: &Answer,
        rounded: &State,
    ) -> Result<(), String> {
        let definition = self.home.definition();
        let refusal = match exact {
            Ok(exact) => {
                return definition.compare(&rounded.motion, &exact.motion, call.order, SAME_POSE);
            }
            Err(refusal) => refusal,
        };
        for (index, unit) in definition.input_units().into_iter().enumerate() {
            for step in [-ROUNDING, ROUNDING] {
                let mut at = call.drive.at.clone();
                at[index] += step * unit;
                if play(evaluated, &Call::at(Function::Plain, &at, Expect::AnyPose)).is_ok() {
                    return Ok(());
                }
            }
        }
        Err(format!("it answers, where F64 gives {refusal:?}"))
    }
}

/// Makes a call. The next goes on from its state, or from the same state as this if it fails.
fn play(evaluated: &mut Evaluated, call: &Call) -> Answer {
    if call.function == Function::Plain {
        evaluated.evaluator.start_from(None);
    }
    let outcome = match call.function {
        Function::Toward => (evaluated.evaluator.toward(&call.drive.at))
            .map(|(motion, fraction)| (evaluated.read(Order::Position, &motion), fraction)),
        _ => evaluated.call(call.order, &call.drive).map(|motion| (motion, 1.0)),
    };
    let (motion, fraction) = outcome.map_err(|fault| Refusal {
        is_beyond_limit: fault.kind == FaultKind::BeyondLimit,
        kind: format!("{:?}", fault.kind),
        joint: fault.joint,
    })?;
    let seed = evaluated.evaluator.seed();
    evaluated.evaluator.start_from(Some(seed));
    Ok(State { motion, fraction })
}
