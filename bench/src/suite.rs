//! The entries of the benchmark: how each is checked, and how all are timed.

use std::cell::RefCell;
use std::f64::consts::TAU;
use std::hint::black_box;
use std::rc::Rc;
use std::time::Duration;

use kinemacro_harness::agreement::difference;
use kinemacro_harness::timing::{Pass, best_times, timed};

use crate::plane::{Number, n};

/// Poses in one pass. A pass is one closed cycle of the motion, so a warm start is always near.
pub const POSES: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solver {
    Scalar,
    Batch,
    Model,
    /// Scalar, given the input's cosine and sine.
    CosSin,
    /// Scalar, going on from the state of the sample before.
    Near,
    /// An inverse that checks its inputs, and the same `as drivers`.
    Inverse,
    AsDrivers,
    /// A query of the engine, one pose at a time and all at once.
    Engine,
    EngineBatch,
    /// A long parallel batch.
    OneThread,
    TwoThreads,
    Hand,
    /// The same formulas with our trigonometry: one pose at a time, and on our vector instructions.
    Expert,
    ExpertBatch,
    Textbook,
    Newton,
    /// The general solver that the tests compare with.
    Reference,
    Wrenfold,
    Casadi,
    /// Their code with our trigonometry.
    WrenfoldExpert,
    CasadiExpert,
    Pylinkage,
}

impl Solver {
    pub fn is_ours(self) -> bool {
        use Solver::*;
        let is_generated = matches!(self, Scalar | Batch | Model | CosSin | Near | Inverse);
        is_generated || matches!(self, AsDrivers | Engine | EngineBatch | OneThread | TwoThreads)
    }

    pub fn name(self) -> &'static str {
        match self {
            Solver::Scalar => "scalar",
            Solver::Batch => "batch",
            Solver::Model => "Model",
            Solver::CosSin => "from (cos, sin)",
            Solver::Near => "`_near`",
            Solver::Inverse => "checked",
            Solver::AsDrivers => "`as drivers`",
            Solver::Engine => "engine",
            Solver::EngineBatch => "engine, many",
            Solver::OneThread => "1 thread",
            Solver::TwoThreads => "2 threads",
            Solver::Hand => "hand-written",
            Solver::Expert => "expert",
            Solver::ExpertBatch => "expert, vectorised",
            Solver::Textbook => "textbook",
            Solver::Newton => "Newton",
            Solver::Reference => "general Newton",
            Solver::Wrenfold => "wrenfold",
            Solver::Casadi => "CasADi",
            Solver::WrenfoldExpert => "wrenfold, our trigonometry",
            Solver::CasadiExpert => "CasADi, our trigonometry",
            Solver::Pylinkage => "pylinkage",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orders {
    Position,
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// The calls are independent, so the processor overlaps them.
    Throughput,
    /// Each call waits for the results of the last.
    Latency,
}

/// What is timed, whoever solves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Work {
    pub case: &'static str,
    pub orders: Orders,
    pub float: &'static str,
    pub timing: Timing,
}

impl Work {
    /// The usual measure: throughput in `f64`, with all three orders.
    pub const fn on(case: &'static str) -> Self {
        Self { case, orders: Orders::All, float: "f64", timing: Timing::Throughput }
    }
}

pub struct Entry {
    pub work: Work,
    pub solver: Solver,
    /// The best time for a pose so far.
    pub nanoseconds: f64,
    pass: Pass,
}

#[derive(Default)]
pub struct Suite {
    pub entries: Vec<Entry>,
}

impl Suite {
    pub fn task<T: Number, Q, const N: usize>(
        &mut self,
        case: &'static str,
        orders: Orders,
        samples: Samples<Q>,
    ) -> Task<'_, T, Q, N> {
        Task {
            suite: self,
            work: Work { case, orders, float: T::NAME, timing: Timing::Throughput },
            samples: Rc::new(samples),
            expected: Vec::new(),
        }
    }

    pub fn time(&mut self, budget: Duration) {
        let times = best_times(budget, self.entries.iter_mut().map(|entry| &mut entry.pass));
        self.entries.iter_mut().zip(times).for_each(|(entry, time)| entry.nanoseconds = time);
    }

    /// The best time of a solver, if it has entered.
    pub fn nanoseconds(&self, work: Work, solver: Solver) -> Option<f64> {
        let mut entries = self.entries.iter();
        Some(entries.find(|entry| (entry.work, entry.solver) == (work, solver))?.nanoseconds)
    }

    /// A solver that enters in two forms counts with the quicker one.
    pub fn add(&mut self, work: Work, solver: Solver, mut pass: impl FnMut() -> f64 + 'static) {
        if let Some(at) = self.entries.iter().position(|it| (it.work, it.solver) == (work, solver))
        {
            let mut other = self.entries.remove(at);
            let pass = Box::new(move || pass().min((other.pass)()));
            return self.entries.push(Entry { work, solver, nanoseconds: f64::INFINITY, pass });
        }
        self.entries.push(Entry { work, solver, nanoseconds: f64::INFINITY, pass: Box::new(pass) });
    }
}

/// The inputs and their rates.
pub struct Samples<Q> {
    pub q: Vec<Q>,
    pub qd: Vec<Q>,
    pub qdd: Vec<Q>,
}

impl<Q: Copy> Samples<Q> {
    /// One turn of a shaft at a changing speed, mapped to a mechanism's inputs.
    pub fn along(inputs: impl Fn([f64; 3]) -> [Q; 3]) -> Self {
        let shaft = (0..POSES).map(|at| TAU * at as f64 / POSES as f64);
        let all: Vec<_> =
            shaft.map(|q| inputs([q, 10.0 + 2.0 * q.sin(), 20.0 * q.cos()])).collect();
        let [q, qd, qdd] = [0, 1, 2].map(|order| all.iter().map(|sample| sample[order]).collect());
        Self { q, qd, qdd }
    }
}

impl<T: Number> Samples<T> {
    pub fn turn() -> Self {
        Self::along(|shaft| shaft.map(n))
    }
}

/// `T`, or an array of it.
pub trait Inputs<T>: Copy + 'static {
    fn shifted(self, by: T) -> Self;
    fn number(&self, at: usize) -> T;

    /// A copy, read number by number. Read whole, a pair of `f32` halves the lanes of a vector.
    fn load(&self) -> Self;
}

impl<T: Number> Inputs<T> for T {
    #[inline(always)]
    fn shifted(self, by: T) -> Self {
        self + by
    }

    #[inline(always)]
    fn number(&self, _: usize) -> T {
        *self
    }

    #[inline(always)]
    fn load(&self) -> Self {
        *self
    }
}

impl<T: Number, const N: usize> Inputs<T> for [T; N] {
    #[inline(always)]
    fn shifted(mut self, by: T) -> Self {
        self.iter_mut().for_each(|number| *number += by);
        self
    }

    #[inline(always)]
    fn number(&self, at: usize) -> T {
        self[at]
    }

    #[inline(always)]
    fn load(&self) -> Self {
        let mut numbers = *self;
        (numbers[0], numbers[1]) = (self[0], self[1]);
        numbers
    }
}

/// Takes the solvers for one piece of work, which gives `N` numbers for each pose.
pub struct Task<'s, T, Q, const N: usize> {
    suite: &'s mut Suite,
    work: Work,
    samples: Rc<Samples<Q>>,
    expected: Vec<[T; N]>,
}

impl<T: Number, Q: Inputs<T>, const N: usize> Task<'_, T, Q, N> {
    /// Sets the results to match, which are otherwise those of the first solver.
    pub fn expect(&mut self, results: Vec<[T; N]>) {
        self.expected = results;
    }

    /// Enters a solver of single poses.
    pub fn each(
        &mut self,
        solver: Solver,
        solve: impl FnMut(Q, Q, Q) -> Option<[T; N]> + Clone + 'static,
    ) {
        let (mut free, mut chained) = (solve.clone(), solve);
        self.all(solver, move |q, qd, qdd, out| {
            for (((&q, &qd), &qdd), out) in q.iter().zip(qd).zip(qdd).zip(out) {
                let Some(results) = free(q, qd, qdd) else {
                    return false;
                };
                *out = results;
            }
            true
        });
        self.enter(solver, Timing::Latency, move |q, qd, qdd, out| {
            let (zero, mut last) = (black_box(T::zero()), T::zero());
            for (((&q, &qd), &qdd), out) in q.iter().zip(qd).zip(qdd).zip(out) {
                let Some(results) = chained(q.shifted(last * zero), qd, qdd) else {
                    return false;
                };
                last = sum(results);
                *out = results;
            }
            true
        });
    }

    /// Enters a solver that goes on from the seed of its last state, which starts as `first`.
    pub fn chain<State: Copy + 'static>(
        &mut self,
        first: impl Fn(Q, Q, Q) -> Option<State> + 'static,
        next: impl Fn(Q, Q, Q, &State) -> Option<(State, [T; N])> + 'static,
    ) {
        self.all(Solver::Near, move |q, qd, qdd, out| {
            let Some(mut last) = first(q[0], qd[0], qdd[0]) else { return false };
            for (((&q, &qd), &qdd), out) in q.iter().zip(qd).zip(qdd).zip(out) {
                let Some(found) = next(q, qd, qdd, &last) else { return false };
                (last, *out) = found;
            }
            true
        });
    }

    /// Enters a solver of slices, which returns whether all samples were good.
    pub fn all(
        &mut self,
        solver: Solver,
        solve: impl FnMut(&[Q], &[Q], &[Q], &mut [[T; N]]) -> bool + 'static,
    ) {
        self.enter(solver, Timing::Throughput, solve);
    }

    fn enter(
        &mut self,
        solver: Solver,
        timing: Timing,
        solve: impl FnMut(&[Q], &[Q], &[Q], &mut [[T; N]]) -> bool + 'static,
    ) {
        let work = Work { timing, ..self.work };
        let (samples, out) =
            (Rc::clone(&self.samples), Rc::new(RefCell::new(vec![[T::zero(); N]; POSES])));
        let (results, mut solve) =
            (Rc::clone(&out), Box::new(solve) as Box<dyn FnMut(&_, &_, &_, &mut _) -> bool>);
        let mut pass = move || {
            let (Samples { q, qd, qdd }, out) = (black_box(&*samples), &mut out.borrow_mut()[..]);
            timed(POSES, || {
                assert!(solve(&q[..], &qd[..], &qdd[..], out), "{solver:?} fails on {work:?}");
                black_box(out);
            })
        };
        pass();
        if self.expected.is_empty() {
            self.expected.clone_from(&results.borrow());
        }
        let difference = difference(&self.expected, &results.borrow());
        assert!(difference <= T::AGREEMENT, "{solver:?} is off by {difference:e} on {work:?}");
        self.suite.add(work, solver, pass);
    }
}

/// Adds in pairs, so that waiting for every result adds little to the chain.
#[inline(always)]
fn sum<T: Number, const N: usize>(mut terms: [T; N]) -> T {
    for stride in [1, 2, 4, 8] {
        for at in 0..N {
            if at % (2 * stride) == 0 && at + stride < N {
                terms[at] += terms[at + stride];
            }
        }
    }
    terms[0]
}
