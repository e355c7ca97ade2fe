//! Finds loops in the part of the constraint graph that is not yet placed.

use std::collections::{BTreeSet, VecDeque};

use super::planner::Planner;
use super::{PartId, Skeleton, Vertex};
use crate::graph::FastMap;

/// A way through the graph. It is closed, or both its ends are placed.
#[derive(Clone, Debug)]
pub(super) struct Route {
    /// One more than there are parts.
    pub vertices: Vec<Vertex>,
    pub parts: Vec<PartId>,
}

impl Route {
    pub fn ends(&self) -> [Vertex; 2] {
        [self.vertices[0], self.vertices[self.parts.len()]]
    }

    /// Each part, with the vertices at which the route enters and leaves it.
    pub fn crossings(&self) -> impl Iterator<Item = (PartId, [Vertex; 2])> + '_ {
        self.parts
            .iter()
            .zip(self.vertices.windows(2))
            .map(|(&part, ends)| (part, [ends[0], ends[1]]))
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
    pub routes: Vec<Route>,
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
            routes: Vec::new(),
            refused: Vec::new(),
        }
    }

    /// Visits all that can be reached from `seed`, unless an earlier call has.
    pub fn explore(&mut self, seed: PartId, admits: impl Fn(PartId) -> bool) {
        if !self.visit(Stop::Part(seed), None) {
            return;
        }
        let mut queue = VecDeque::from([seed]);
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
                        Some(first) => self.routes.push(join(first, &arrival)),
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
                    self.routes.push(join(&self.path(here, Some(there)), &self.path(there, None)));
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

    /// From the seed to `last`, and then to `beyond`.
    fn path(&self, last: Stop, beyond: Option<Stop>) -> Vec<Stop> {
        let mut path: Vec<Stop> =
            std::iter::successors(Some(last), |stop| self.came_from[stop]).collect();
        path.reverse();
        path.extend(beyond);
        path
    }
}

/// From the end of one path back to where they part, and on to the end of the other.
fn join(first: &[Stop], second: &[Stop]) -> Route {
    let shared = first.iter().zip(second).take_while(|(a, b)| a == b).count();
    let mut route = Route { vertices: Vec::new(), parts: Vec::new() };
    for stop in first[shared - 1..].iter().rev().chain(&second[shared..]) {
        match *stop {
            Stop::Part(part) => route.parts.push(part),
            Stop::Vertex(vertex) => route.vertices.push(vertex),
        }
    }
    route
}
