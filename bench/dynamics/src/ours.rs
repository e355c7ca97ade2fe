//! The generated code: its motion, and its timed passes.

use std::hint::black_box;

use kinemacro::Error;
use kinemacro_harness::timing::{Pass, timed};

use crate::cases::{Case, State};
use crate::motion::{DT, Motion};

/// The state before each of `steps` steps and after the last. Each is taken in `parts`.
pub fn states<C: Case<N, J>, const N: usize, const J: usize>(
    steps: usize,
    parts: u32,
) -> Result<Vec<State<N>>, Error> {
    let (mut states, loads, dt) = (vec![C::START], C::Loads::default(), DT / f64::from(parts));
    for at in 0..steps {
        states.push(
            (0..parts).try_fold(states[at], |state, _| C::step(state, C::EFFORTS, &loads, dt))?,
        );
    }
    Ok(states)
}

#[inline(never)]
pub fn solved<C: Case<N, J>, const N: usize, const J: usize>(
    state: State<N>,
) -> Result<C::Acceleration, Error> {
    C::forward_dynamics(state, C::EFFORTS, &C::Loads::default())
}

/// The readings of those [`states`].
pub fn motion<C: Case<N, J>, const N: usize, const J: usize>(
    steps: usize,
    parts: u32,
) -> Result<Motion, Error> {
    let row = |state: State<N>| Ok((C::read(&solved::<C, N, J>(state)?), state[0].to_vec()));
    let rows = states::<C, N, J>(steps, parts)?.into_iter().map(row);
    Ok(Motion { efforts: C::EFFORTS.to_vec(), rows: rows.collect::<Result<_, Error>>()? })
}

/// Independent calls, one for each sample. All that `call` returns is stored.
pub fn calls<C: Case<N, J>, const N: usize, const J: usize, Out>(
    samples: &[State<N>],
    call: impl Fn(State<N>, [f64; N], &C::Loads) -> Result<Out, Error> + 'static,
) -> Pass {
    let samples = samples.to_vec();
    Box::new(move || {
        let (samples, efforts, loads) = black_box((&samples, C::EFFORTS, C::Loads::default()));
        timed(samples.len(), || {
            for &sample in samples {
                let Ok(results) = call(sample, efforts, &loads) else {
                    panic!("{} fails", C::NAME)
                };
                black_box(&results);
            }
        })
    })
}

/// Steps in a row, so that each waits for the last.
pub fn steps<C: Case<N, J>, const N: usize, const J: usize>(count: usize) -> Pass {
    Box::new(move || {
        let (mut state, efforts, loads, dt) =
            black_box((C::START, C::EFFORTS, C::Loads::default(), DT));
        timed(count, || {
            for _ in 0..count {
                let Ok(next) = C::step(state, efforts, &loads, dt) else {
                    panic!("{} fails", C::NAME)
                };
                state = next;
            }
            black_box(state);
        })
    })
}
