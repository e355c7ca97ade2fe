//! Single poses in `f64`, as generated code computes them: the source of every counterexample.

use crate::expr::{ExprId, Interval, Order, Registers, Slot, Tape};
use crate::solution::Solution;

/// A value for each input.
pub(super) type Point = Vec<f64>;

/// Evaluates some nodes at one point after another.
pub(super) struct Sampler {
    tape: Tape,
    registers: Registers,
    inputs: Vec<Slot>,
    roots: Vec<Slot>,
}

impl Sampler {
    pub fn new(solution: &Solution<'_>, roots: &[ExprId]) -> Self {
        let (graph, mut tape) = (&solution.model.graph, Tape::default());
        let inputs =
            (0..solution.drivers.len()).map(|at| solution.model.graph.input(Order::Position, at));
        let inputs = inputs.map(|input| tape.add(graph, input.id())).collect();
        let roots = roots.iter().map(|&root| tape.add(graph, root)).collect();
        let registers = tape.registers();
        Self { tape, registers, inputs, roots }
    }

    /// The work of one sample, in the units that limit a search.
    pub fn cost(&self) -> usize {
        200 + self.tape.end()
    }

    /// The values of the nodes.
    pub fn values(&mut self, point: &[f64]) -> impl Iterator<Item = f64> {
        for (&slot, &value) in self.inputs.iter().zip(point) {
            self.registers.set(slot, value);
        }
        self.tape.run(&mut self.registers);
        self.roots.iter().map(|&slot| self.registers.get(slot))
    }

    /// Of nodes that are conditions, the position of the first that fails.
    pub fn failure(&mut self, point: &[f64]) -> Option<usize> {
        self.values(point).position(|holds| holds == 0.0)
    }

    /// A point that fails, right next to one that does not, on the line from `good` to `bad`.
    pub fn edge(&mut self, good: &[f64], bad: &[f64]) -> Point {
        let along = |part: f64| -> Point {
            let value = |(good, bad): (&f64, &f64)| bad + (good - bad) * (1.0 - part);
            good.iter().zip(bad).map(value).collect()
        };
        if self.failure(good).is_some() {
            return good.to_vec();
        }
        let mut parts = Interval::new(0.0, 1.0);
        for _ in 0..52 {
            match self.failure(&along(parts.middle())) {
                Some(_) => parts.high = parts.middle(),
                None => parts.low = parts.middle(),
            }
        }
        along(parts.high)
    }
}

/// Points spread evenly through `region`, with a good share on its faces and corners.
pub(super) fn scatter(region: &[Interval], count: usize) -> impl Iterator<Item = Point> {
    // The powers of the root of xⁿ⁺¹ = x + 1 are steps that never fall into line with each other.
    let exponent = 1.0 / (region.len() + 1) as f64;
    let root = (0..30).fold(2.0, |root: f64, _| (1.0 + root).powf(exponent));
    (0..count).map(move |number| {
        let value = |(side, power): (&Interval, i32)| {
            let part = (0.5 + number as f64 / root.powi(power)).fract();
            side.nearest(side.low + (1.2 * part - 0.1) * side.width())
        };
        region.iter().zip(1..).map(value).collect()
    })
}

/// The highest point of `height` that climbing in `region` finds, from `start` or a better sample.
pub(super) fn maximise(
    region: &[Interval],
    start: Point,
    mut height: impl FnMut(&[f64]) -> f64,
) -> Point {
    let mut best = (height(&start), start);
    let mut offer = |best: &mut (f64, Point), point: Point| {
        let found = height(&point);
        let is_better = found > best.0;
        if is_better {
            *best = (found, point);
        }
        is_better
    };
    for point in scatter(region, 64) {
        offer(&mut best, point);
    }
    let mut stride = 0.125;
    for _ in 0..100 {
        let mut has_moved = false;
        for (at, side) in region.iter().enumerate() {
            for sense in [-1.0, 1.0] {
                let mut point = best.1.clone();
                point[at] = side.nearest(point[at] + sense * stride * side.width());
                has_moved |= offer(&mut best, point);
            }
        }
        stride *= if has_moved { 1.0 } else { 0.25 };
        if stride < 1e-10 {
            break;
        }
    }
    best.1
}
