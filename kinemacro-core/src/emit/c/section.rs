//! One solution, forward or inverse, cut down to what was selected.

use super::dialect::C;
use super::dynamics::Dynamic;
use super::labels::Labels;
use super::selection::{Item, Solver};
use crate::branch::NearWay;
use crate::emit::interface::{Interface, Method};
use crate::emit::listing::{Dialect, Given, Listing};
use crate::expr::{ExprId, Names, Needs, Order, Rewriter, Settled};
use crate::solution::Solution;

/// Writes the items of one solution.
pub(super) struct Section<'a, 'm> {
    pub c: &'a C<'a>,
    pub interface: Interface<'a, 'm>,
    pub solvers: Vec<Solver>,
    pub dynamics: Vec<Dynamic>,
    /// The way from an earlier state, if a solver takes one.
    pub way: Option<NearWay>,
    /// What follows the prefix in its names: nothing, or an inverse's name and an underscore.
    pub stem: String,
    /// The user's docs, if it is an inverse.
    pub docs: &'a [String],
    /// The solution's names for variables, as C can spell them.
    pub names: Names,
    /// The names of the numbers that a state keeps.
    pub kept_labels: Labels<'a>,
}

impl<'a, 'm> Section<'a, 'm> {
    /// The solution with the number `at`.
    pub fn new(
        c: &'a C<'a>,
        at: usize,
        (solution, stem, mut methods): (&'a Solution<'m>, String, Vec<Method<'m>>),
    ) -> Self {
        let has_defaults = !c.selection.has_model();
        let settled = Some(Settled { is_single: c.either(false, true), has_defaults });
        methods.retain(|it| c.selection.has(Item::Query(at, it.query, it.order)));
        let interface = Interface::new(solution, methods, settled, true);
        let solvers = Vec::from_iter(c.selection.solvers(at));
        let way = solvers.iter().any(|solver| solver.goes_on()).then(|| {
            let mut way = solution.near.way.clone();
            let mut known = Rewriter::new(c.graph, []).settling(settled);
            let numbers =
                [&mut way.arrival, &mut way.remembered, &mut way.stop].into_iter().flatten();
            let conditions = way.checks.iter_mut().map(|check| &mut check.holds);
            for id in numbers.chain(conditions).chain([&mut way.fraction]) {
                *id = known.rewrite(*id);
            }
            way
        });
        let names =
            c.spelling.locals(&interface.kernels.iter().flat_map(|it| it.names.clone()).collect());
        let mut known = names.clone();
        for &id in interface.kept.iter().flat_map(|store| &store.nodes) {
            known.extend(interface.argument(id).and_then(|given| Some((id, given.name?))));
        }
        let docs = at.checked_sub(1).map_or(&[][..], |at| &c.model.inverses[at].name.docs);
        let kept_labels = Labels::new(c.model, c.spelling, known);
        let dynamics =
            Dynamic::all().filter(|&it| c.selection.has(Item::Dynamic(at, it))).collect();
        Self { c, interface, solvers, dynamics, way, stem, docs, names, kept_labels }
    }

    pub fn solution(&self) -> &'a Solution<'m> {
        self.interface.solution
    }

    pub fn has_model(&self) -> bool {
        self.c.selection.has_model()
    }

    /// The highest order that it solves to, if it has any solver.
    pub fn top_order(&self) -> Option<Order> {
        self.solvers.iter().map(|solver| solver.order).max()
    }

    /// The name of one of this solution's items.
    pub fn item(&self, name: &str) -> String {
        format!("{}_{}{name}", self.c.spelling.prefix, self.stem)
    }

    /// All that its solvers compute.
    pub fn roots(&self) -> Vec<ExprId> {
        let kernels = self.kernels().into_iter();
        let states = kernels.flat_map(|(order, start)| self.kernel_roots(order, start));
        states.chain(self.way.iter().flat_map(NearWay::roots)).collect()
    }

    /// How to read `id` if it is a term: from a model, or else as a named constant.
    pub fn term(&self, id: ExprId) -> Option<Given> {
        let (c, graph) = (self.c, self.c.graph);
        if graph.needs(id) != Needs::PARAMS || graph.node(id).is_condition() {
            return None;
        }
        let label = c.label(id);
        Some(match self.has_model() {
            true => Given::code(format!("terms->{label}")),
            false => Given { code: c.default_of(graph.expr(id)), name: Some(label) },
        })
    }

    /// The statements that compute `roots`.
    pub fn listing(
        &self,
        roots: &[ExprId],
        given: impl Fn(ExprId) -> Option<Given>,
    ) -> Listing<'_> {
        let spelling = self.c.spelling;
        let respell =
            |given: Given| Given { name: given.name.map(|it| spelling.local(&it)), ..given };
        let context = (self.c.graph, &self.names, &self.c.used);
        Listing::new(context, self.c, spelling.namer(), roots, |id| given(id).map(respell))
    }
}
