//! Finds loops in the part of the constraint graph that is not yet placed.

use std::collections::{BTreeSet, VecDeque};

use super::planner::Planner;
use super::{PartId, Skeleton, Vertex};
use crate::expr::FastMap;

/// A chain of parts. It is closed, or both its ends are placed.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    /// One more than there are parts.
    pub vertices: Vec<Vertex>,
    pub parts: Vec<PartId>,
}

impl Chain {
    pub fn ends(&self) -> [Vertex; 2] {
        [self.vertices[0], self.vertices[self.parts.len()]]
    }

    /// Each part, with the vertices at which the chain enters and leaves it.
    pub fn traversals(&self) -> impl Iterator<Item = (PartId, [Vertex; 2])> + '_ {
        let ends = self.vertices.windows(2).map(|ends| [ends[0], ends[1]]);
        self.parts.iter().copied().zip(ends)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stop {
    Part(PartId),
    Vertex(Vertex),
}

/// A walk over admitted parts that halts at placed vertices.
///
/// Branching parts go first. Then a plain bar lies on one loop only, and need not be iterated.
pub(super) struct Walk<'a, 'g> {
    skeleton: &'a Skeleton<'g>,
    is_placed: &'a [bool],
    cuts: &'a BTreeSet<(PartId, Vertex)>,
    came_from: FastMap<Stop, Option<Stop>>,
    /// A basis of the loops among the parts visited.
    pub chains: Vec<Chain>,
    /// Parts that were met but not admitted.
    pub refused: Vec<PartId>,
}

impl<'a, 'g> Walk<'a, 'g> {
    pub fn new(planner: &'a Planner<'_, 'g>) -> Self {
        Self {
            skeleton: planner.skeleton,
            is_placed: &planner.is_placed,
            cuts: &planner.cuts,
            came_from: FastMap::default(),
            chains: Vec::new(),
            refused: Vec::new(),
        }
    }

    /// Visits all that can be reached from `root`, unless an earlier call has.
    pub fn explore(&mut self, root: PartId, admits: impl Fn(PartId) -> bool) {
        if !self.visit(Stop::Part(root), None) {
            return;
        }
        let mut queue = VecDeque::from([root]);
        let mut first_anchor = None;
        while let Some(part) = queue.pop_front() {
            let here = Stop::Part(part);
            for &(vertex, _) in &self.skeleton.parts[part].members {
                let there = Stop::Vertex(vertex);
                if self.cuts.contains(&(part, vertex)) {
                    continue;
                }
                if self.is_placed[vertex.index()] {
                    let arrival = self.path(here, Some(there));
                    match &first_anchor {
                        None => first_anchor = Some(arrival),
                        Some(first) => self.chains.push(join(first, &arrival)),
                    }
                } else if self.visit(there, Some(here)) {
                    for &next in &self.skeleton.meeting[vertex] {
                        if self.cuts.contains(&(next, vertex)) {
                            continue;
                        }
                        if !admits(next) {
                            self.refused.push(next);
                        } else if self.visit(Stop::Part(next), Some(there)) {
                            if self.skeleton.is_branching(next) {
                                queue.push_front(next)
                            } else {
                                queue.push_back(next)
                            }
                        }
                    }
                } else if self.came_from[&here] != Some(there) {
                    self.chains.push(join(&self.path(here, Some(there)), &self.path(there, None)));
                }
            }
        }
    }

    /// Records the way to `stop`, and says whether this is the first.
    fn visit(&mut self, stop: Stop, from: Option<Stop>) -> bool {
        let visited = self.came_from.len();
        self.came_from.entry(stop).or_insert(from);
        self.came_from.len() > visited
    }

    /// From the root to `last`, and then to `beyond`.
    fn path(&self, last: Stop, beyond: Option<Stop>) -> Vec<Stop> {
        let mut path: Vec<Stop> =
            std::iter::successors(Some(last), |stop| self.came_from[stop]).collect();
        path.reverse();
        path.extend(beyond);
        path
    }
}

/// From the end of one path back to where they part, and on to the end of the other.
fn join(first: &[Stop], second: &[Stop]) -> Chain {
    let shared = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    let mut chain = Chain { vertices: Vec::new(), parts: Vec::new() };
    for stop in first[shared - 1..].iter().rev().chain(&second[shared..]) {
        match *stop {
            Stop::Part(part) => chain.parts.push(part),
            Stop::Vertex(vertex) => chain.vertices.push(vertex),
        }
    }
    chain
}
