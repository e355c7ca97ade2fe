//! Finds an Assur group when there is no dyad: the smallest set of loops that fixes its unknowns.

use std::collections::VecDeque;

use super::contour::{Contour, Leg};
use super::form::{Symbol, whole};
use super::planner::Planner;
use super::search::{Chain, Walk};
use super::{Axis, Group, MAX_ITERATED, Obstacle, PartId, Single, Step, UnknownId};
use crate::expr::distinct;
use crate::expr::numeric::RowSpace;

/// The most parts among which a group is sought.
const MAX_PARTS: usize = 128;

impl<'g> Planner<'_, 'g> {
    /// Adds an iterated step.
    pub(super) fn solve_a_group(&mut self) -> Result<(), Obstacle<'g>> {
        let parts = self.parts_outwards();
        let sizes = [8, 16, 32, 64, MAX_PARTS].map(|size| size.min(parts.len()));
        let Some(mut core) =
            sizes.iter().map(|&size| self.core(&parts[..size])).find(|core| !core.0.is_empty())
        else {
            let free = parts.iter().filter(|&&part| self.needs(part).next().is_some());
            let names = free.map(|&part| self.skeleton.parts[part].name);
            return Err(Obstacle::Underdriven(names.collect()));
        };
        for left_out in core.0.clone().into_iter().rev() {
            let fewer: Vec<PartId> =
                core.0.iter().copied().filter(|&part| part != left_out).collect();
            let smaller = self.core(&fewer);
            if !smaller.0.is_empty() {
                core = smaller;
            }
        }
        self.add_group(&core.0, core.1)
    }

    /// The unplaced parts, those nearest to what has moved already first.
    fn parts_outwards(&self) -> Vec<PartId> {
        let (skeleton, unplaced) = (self.skeleton, self.unplaced_parts());
        let is_driven = |&part: &PartId| {
            let moves = |vertex: super::Vertex| {
                self.is_placed[vertex] && !skeleton.meeting[vertex].contains(&PartId::GROUND)
            };
            let mut forms = skeleton.parts[part].axes().map(|axis| &self.elimination.forms[axis]);
            skeleton.parts[part].members.iter().any(|member| moves(member.0))
                || forms.any(|form| form.terms.len() > form.free_terms().len())
        };
        let mut queue: VecDeque<PartId> = unplaced.iter().copied().filter(is_driven).collect();
        let (mut seen, mut order, mut others) =
            (self.is_done.clone(), Vec::new(), unplaced.iter().copied());
        while let Some(part) = queue.pop_front().or_else(|| others.next()) {
            if !std::mem::replace(&mut seen[part], true) {
                order.push(part);
                let vertices =
                    skeleton.parts[part].members.iter().filter(|member| !self.is_placed[member.0]);
                queue.extend(vertices.flat_map(|member| &skeleton.meeting[member.0]));
            }
        }
        order
    }

    /// Those of `parts` whose unknowns are fixed by loops among them, and enough of these loops.
    fn core(&self, parts: &[PartId]) -> (Vec<PartId>, Vec<Chain>) {
        let (skeleton, elimination) = (self.skeleton, &self.elimination);
        let mut walk = Walk::new(self);
        let branching = parts.iter().filter(|&&part| skeleton.is_branching(part));
        branching.chain(parts).for_each(|&root| walk.explore(root, |part| parts.contains(&part)));
        let forms = |part: PartId| skeleton.parts[part].axes().map(|axis| &elimination.forms[axis]);
        let terms = parts.iter().flat_map(|&part| forms(part)).flat_map(|form| form.free_terms());
        let symbols = distinct(terms.map(|term| term.0));

        let trial = self.trial();
        let mut space = RowSpace::default();
        walk.chains.retain(|chain| {
            let rows =
                trial.slopes(&elimination.contour(skeleton, chain, Axis::GROUND).legs, &symbols);
            rows.map(|row| space.insert(self.without_units(row, &symbols))).contains(&true)
        });
        let is_fixed = |part: PartId| {
            forms(part).all(|form| {
                let row = symbols.iter().map(|&it| form.factor(it).map_or(0.0, |it| it.generic()));
                space.spans(self.without_units(row.collect(), &symbols))
            })
        };
        let is_used = |part: &PartId| walk.chains.iter().any(|chain| chain.parts.contains(part));
        let kept: Vec<PartId> =
            parts.iter().copied().filter(|part| is_used(part) && is_fixed(*part)).collect();
        if kept.len() == parts.len() { (kept, walk.chains) } else { self.core(&kept) }
    }

    /// Rescales derivatives by angles and by travels, so that their sizes compare.
    pub(super) fn without_units(&self, mut row: Vec<f64>, symbols: &[Symbol]) -> Vec<f64> {
        for (entry, symbol) in row.iter_mut().zip(symbols) {
            if matches!(*symbol, Symbol::Free(axis) if self.skeleton.is_angle[axis]) {
                *entry /= self.skeleton.size;
            }
        }
        row
    }

    fn add_group(&mut self, parts: &[PartId], chains: Vec<Chain>) -> Result<(), Obstacle<'g>> {
        let skeleton = self.skeleton;
        let mut unknowns = Vec::new();
        for axis in parts.iter().flat_map(|&part| skeleton.parts[part].axes()) {
            if !self.elimination.is_known(axis) {
                unknowns.push(self.solve_for(axis, Axis::GROUND));
            }
        }
        let contours: Vec<Contour<'g>> = chains
            .iter()
            .map(|chain| self.elimination.contour(skeleton, chain, Axis::GROUND))
            .collect();
        let mut own: Vec<Option<Single>> =
            (0..contours.len()).map(|at| self.own_unknown(&contours, at, &unknowns)).collect();
        // Among redundant loops every unknown may be some loop's own, but one must be iterated.
        if own.iter().flatten().count() == unknowns.len() {
            own.fill(None);
        }
        let label = self.label(&contours.iter().collect::<Vec<_>>(), &unknowns, false);
        self.closed.extend(chains);
        unknowns.retain(|&unknown| !own.iter().flatten().any(|single| single.unknown() == unknown));
        if unknowns.len() > MAX_ITERATED {
            return Err(Obstacle::TooLarge(label));
        }
        let loops = contours.into_iter().zip(own).collect();
        self.steps.push(Step::Group(Group { iterated: unknowns, loops, label }));
        Ok(())
    }

    /// An unknown that only `contours[at]` holds, as a plain angle or a plain travel.
    fn own_unknown(
        &self,
        contours: &[Contour<'g>],
        at: usize,
        unknowns: &[UnknownId],
    ) -> Option<Single> {
        let trial = self.trial();
        unknowns.iter().find_map(|&unknown| {
            let holds =
                |contour: &Contour<'g>| contour.legs.iter().any(|leg| leg.moves_with(unknown));
            if contours.iter().enumerate().any(|(index, contour)| holds(contour) != (index == at)) {
                return None;
            }
            let symbol = Symbol::Solved(unknown);
            let legs: Vec<_> =
                contours[at].legs.iter().filter(|leg| leg.moves_with(unknown)).collect();
            let turns = |leg: &&Leg<'g>| {
                let is_rigid = !unknowns.iter().any(|&other| {
                    leg.slides_by(other) || (other != unknown && leg.angle.holds(other))
                });
                is_rigid && leg.angle.factor(symbol).and_then(whole) == Some(1)
            };
            let [x, y] = trial.sum(legs.iter().copied());
            let is_plain_travel =
                |leg: &Leg<'g>| leg.travel_factor(symbol).and_then(whole) == Some(1);
            match legs[..] {
                [leg] if !leg.angle.holds(unknown) && is_plain_travel(leg) => {
                    Some(Single::Slide(unknown))
                }
                _ if legs.iter().all(turns) && x.hypot(y) > 1e-12 * self.skeleton.size => {
                    Some(Single::Turn(unknown))
                }
                _ => None,
            }
        })
    }
}
