//! Coulomb's law for several joints at once, by Newton's method.
//!
//! The friction f of a joint that slips is −sense · |load|. That of a joint at rest is what keeps it
//! so, or else ±|load|. Both read f = clamp(f − ρ · acceleration, ±|load|) at rest, for any ρ > 0.
//! Loads and accelerations are affine in the friction of all joints.
//!
//! Where joints may stick, Newton's steps alone can go round for ever between two sets that do. So each
//! pass starts with a Gauss–Seidel sweep, its step ends where a joint would slip, and late passes only sweep.

use super::gauss::Factors;
use crate::expr::{Cond, Expr, FastMap, Graph, Vec2};

const MOST_PASSES: u32 = 40;
/// Where joints may stick, the passes that take a step, and all of them.
const STEPS_AND_SWEEPS: [u32; 2] = [12, 400];
/// The misfit at which a pass is the last, as a part of all friction. One more step follows.
const SETTLED: [f64; 2] = [1e-10, 2e-5];
/// More joints can stick than there are freedoms. This pull towards the last pass shares their load.
const PROXIMITY: [f64; 2] = [1e-6, 1e-3];
/// A pivot is 1 without friction, and falls to 0 where friction locks the mechanism.
const LEAST_PIVOT: [f64; 2] = [1e-9, 1e-5];
/// Keeps a divisor from zero.
const TINY: [f64; 2] = [1e-100, 1e-18];

/// A constant, and then a factor for the friction of each joint.
pub(super) type Affine<'g> = Vec<Expr<'g>>;

/// One joint that rubs.
pub(super) struct Rubbing<'g> {
    /// The x and y of its load, scaled to the friction that it can give. Of two, the greater counts.
    pub loads: Vec<[Affine<'g>; 2]>,
    /// ±1, or 0 at rest.
    pub sense: Expr<'g>,
    /// Its acceleration, unless that is given. Without one, a joint at rest has no friction.
    pub acceleration: Option<Affine<'g>>,
    /// Turns its friction into a force.
    pub weight: Expr<'g>,
}

/// A step of Newton's method, and what it shows of the friction that it starts from.
pub(super) struct Pass<'g> {
    pub friction: Vec<Expr<'g>>,
    /// The part of the step in which no joint that sticks is overloaded.
    reach: Expr<'g>,
    is_settled: Cond<'g>,
    /// Whether the start was the solution that friction reaches as it grows from zero.
    pub is_sound: Cond<'g>,
    /// By joint, the greatest friction that its load allows, as a force.
    pub sizes: Vec<Expr<'g>>,
}

impl<'g> Rubbing<'g> {
    fn map(&self, convert: &mut impl FnMut(Expr<'g>) -> Expr<'g>) -> Self {
        let (sense, weight) = (convert(self.sense), convert(self.weight));
        let mut affine = |it: &Affine<'g>| Vec::from_iter(it.iter().map(|&entry| convert(entry)));
        let loads = self.loads.iter().map(|load| load.each_ref().map(&mut affine)).collect();
        Self { loads, sense, acceleration: self.acceleration.as_ref().map(affine), weight }
    }

    /// The size of its load at `friction`, and the affine form that touches it there.
    fn load(&self, friction: &[Expr<'g>]) -> (Expr<'g>, Affine<'g>) {
        let each = self.loads.iter().map(|[x, y]| {
            let load = Vec2::new(value(x, friction), value(y, friction));
            let along = load * load.norm().max(self.sense.graph().tolerance(TINY)).recip();
            (load.norm(), x.iter().zip(y).map(|(&x, &y)| along.dot(Vec2::new(x, y))).collect())
        });
        let greater = |a: (Expr<'g>, Affine<'g>), b: (Expr<'g>, Affine<'g>)| {
            (a.0.max(b.0), a.0.above(b.0).select_each(&a.1, &b.1))
        };
        each.reduce(greater)
            .unwrap_or((self.sense * 0.0, vec![self.sense * 0.0; friction.len() + 1]))
    }
}

fn value<'g>(affine: &Affine<'g>, friction: &[Expr<'g>]) -> Expr<'g> {
    affine[1..].iter().zip(friction).fold(affine[0], |sum, (&factor, &it)| sum + factor * it)
}

/// The last step, which gives the friction and its exact derivatives.
pub(super) fn solve<'g>(graph: &'g Graph, joints: &[Rubbing<'g>]) -> Pass<'g> {
    let zeros = vec![graph.constant(0.0); joints.len()];
    let (mut state, mut start) =
        (Vec::from_iter(joints.iter().map(|_| graph.scratch())), zeros.clone());
    // A loop reads only its own state, so it carries all that changes with the pose.
    let mut carried = FastMap::default();
    let mut carry = |entry: Expr<'g>| match entry.is_fixed() {
        true => entry,
        false => *carried.entry(entry.id()).or_insert_with(|| {
            state.push(graph.scratch());
            start.push(entry);
            state[state.len() - 1]
        }),
    };
    let inside = Vec::from_iter(joints.iter().map(|joint| joint.map(&mut carry)));
    let is_coupled = |joint: &Rubbing<'g>| {
        let factors = joint.loads.iter().flatten().flat_map(|affine| &affine[1..]);
        joint.acceleration.is_some() || factors.into_iter().any(|factor| !factor.is_zero())
    };
    if carried.is_empty() || !joints.iter().any(is_coupled) {
        return pass(graph, joints, &pass(graph, joints, &zeros).friction);
    }
    let (friction, constants) = state.split_at(joints.len());
    let swept = sweep(&inside, friction);
    let next = pass(graph, &inside, &swept);
    let body = if joints.iter().any(|joint| joint.acceleration.is_some()) {
        let (count, [steps, passes]) = (graph.scratch(), STEPS_AND_SWEEPS);
        let stays = next.is_settled | count.above(f64::from(steps) - 0.5);
        let moved = swept.iter().zip(&next.friction);
        let moved = Vec::from_iter(
            moved.map(|(&from, &to)| stays.select(from, from + (to - from) * next.reach)),
        );
        start.push(graph.constant(0.0));
        let after = [&moved, constants, &[count + 1.0]].concat();
        graph.add_loop(&[&state[..], &[count]].concat(), &after, next.is_settled, passes)
    } else {
        graph.add_loop(&state, &[&next.friction, constants].concat(), next.is_settled, MOST_PASSES)
    };
    pass(graph, joints, &graph.repeat(body, graph.truth(true), &start)[..joints.len()])
}

/// Gives each joint in turn the friction that suits that of the others, if its acceleration is open.
fn sweep<'g>(joints: &[Rubbing<'g>], friction: &[Expr<'g>]) -> Vec<Expr<'g>> {
    let mut friction = friction.to_vec();
    for (at, joint) in joints.iter().enumerate() {
        let Some(acceleration) = &joint.acceleration else { continue };
        let (size, own) = (
            joint.load(&friction).0,
            acceleration[at + 1].max(joint.sense.graph().tolerance(TINY)),
        );
        let holding = friction[at] - value(acceleration, &friction) * own.recip();
        friction[at] =
            joint.sense.abs().below(0.5).select(holding.max(-size).min(size), -joint.sense * size);
    }
    friction
}

fn pass<'g>(graph: &'g Graph, joints: &[Rubbing<'g>], friction: &[Expr<'g>]) -> Pass<'g> {
    let (mut rows, mut sizes, mut misfit) = (Vec::new(), Vec::new(), graph.constant(0.0));
    let mut sticking = Vec::new();
    for (at, joint) in joints.iter().enumerate() {
        let (size, load) = joint.load(friction);
        let own = |column: usize| f64::from(column == at + 1);
        // A row is an affine form that the next friction makes zero.
        let slipping = |way: Expr<'g>| {
            Vec::from_iter(load.iter().zip(0..).map(|(&it, column)| own(column) - way * it))
        };
        let (row, wanted) = match &joint.acceleration {
            None => (slipping(-joint.sense), -joint.sense * size),
            Some(acceleration) => {
                // With this ρ the joints together cannot overshoot.
                let rho =
                    (acceleration[at + 1].max(graph.tolerance(TINY)) * joints.len() as f64).recip();
                let (holding, is_resting) = (
                    friction[at] - rho * value(acceleration, friction),
                    joint.sense.abs().below(0.5),
                );
                let way = is_resting.select(holding.below(0.0).select(-1.0, 1.0), -joint.sense);
                let (sticks, proximity) =
                    (is_resting & holding.abs().at_most(size), graph.tolerance(PROXIMITY));
                sticking.push((at, sticks, size));
                let mut still = Vec::from_iter(acceleration.iter().map(|&it| rho * it));
                (still[0], still[at + 1]) =
                    (still[0] - proximity * friction[at], still[at + 1] + proximity);
                (sticks.select_each(&still, &slipping(way)), sticks.select(holding, way * size))
            }
        };
        misfit = misfit + (friction[at] - wanted).abs() * joint.weight;
        sizes.push(size * joint.weight);
        rows.push(row);
    }
    let right = rows.iter_mut().map(|row| -row.remove(0)).collect();
    let factors = Factors::new(rows);
    let is_settled = misfit.at_most(graph.tolerance(SETTLED) * graph.total(sizes.iter().copied()));
    let pivots = (0..joints.len()).map(|at| factors.pivot(at).above(graph.tolerance(LEAST_PIVOT)));
    let next: Vec<_> = factors.solve(right);
    let reach = sticking.into_iter().fold(graph.constant(1.0), |reach, (at, sticks, size)| {
        let change = next[at] - friction[at];
        let room = (size - change.below(0.0).select(-friction[at], friction[at])).max(0.0);
        (sticks & room.below(reach * change.abs()))
            .select(room * change.abs().max(graph.tolerance(TINY)).recip(), reach)
    });
    Pass { friction: next, reach, is_settled, is_sound: is_settled & graph.all(pivots), sizes }
}
