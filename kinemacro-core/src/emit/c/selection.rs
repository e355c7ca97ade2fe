//! Which functions and results a file has.

use super::dynamics::Dynamic;
use super::spelling::Spelling;
use super::{Options, UnknownName};
use crate::emit::input_angles::InputAngles;
use crate::emit::interface::{Method, Query};
use crate::expr::Order;
use crate::model::{Model, Name};
use crate::solution::Solution;

/// What a solver starts from, besides the inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    Plain,
    /// The inputs come as cosines and sines.
    CosSin,
    /// An earlier state.
    Near,
    /// The same, and it stops short of what blocks the way.
    Toward,
}

/// A function that solves for a state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Solver {
    pub order: Order,
    pub start: Start,
    pub takes_model: bool,
}

impl Solver {
    /// Its name without the prefix, in the solution whose names have this `stem`.
    pub fn name(self, stem: &str) -> String {
        self.spell(stem, self.order.name())
    }

    /// The same for another `task` that starts as this does.
    pub fn spell(self, stem: &str, task: &str) -> String {
        let suffix = ["", "_from_cos_sin", "_near", "_toward"][self.start as usize];
        format!("{}{stem}{task}{suffix}", if self.takes_model { "model_" } else { "" })
    }

    pub fn goes_on(self) -> bool {
        matches!(self.start, Start::Near | Start::Toward)
    }
}

/// A public function. A number is that of a solution: 0 for the forward one, then the inverses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Item {
    Solver(usize, Solver),
    /// With the order of state that it needs.
    Query(usize, Query, Order),
    Dynamic(usize, Dynamic),
    DefaultParams,
    Build,
    BuildInMode,
    Angle,
    StatusText,
}

pub(super) struct Selection {
    /// Whether nothing was chosen, so that the file has every public name.
    pub is_whole: bool,
    items: Vec<Item>,
    /// The members of a state, as the definition names them. Empty for all.
    results: Vec<String>,
}

impl Selection {
    /// What `options` ask for, and what that needs. Each solution comes with its stem and methods.
    pub fn new(
        options: &Options,
        solutions: &[(&Solution<'_>, String, Vec<Method<'_>>)],
        spelling: &Spelling,
    ) -> Result<Self, UnknownName> {
        let model = solutions[0].0.model;
        let known = catalogue(solutions);
        let chosen = options.functions.iter().map(|name| find("function", name, &known));
        let mut items = chosen.collect::<Result<Vec<_>, _>>()?;
        if items.is_empty() {
            items.extend(known.iter().map(|entry| entry.1));
        }

        let members = state_members(model);
        let members: Vec<_> = members.iter().map(|it| (it.1.text.clone(), it.1)).collect();
        let result = |name: &String| {
            let respelled = members.iter().find(|it| spelling.member(it.1) == name).map(|it| it.1);
            let found = find("result", name, &members).or_else(|error| respelled.ok_or(error));
            found.map(|name| name.text.clone())
        };
        let results = options.results.iter().map(result).collect::<Result<Vec<_>, _>>()?;

        let is_whole = options.functions.is_empty() && results.is_empty();
        let mut selection = Self { is_whole, items, results };
        selection.complete(model);
        Ok(selection)
    }

    /// Adds the functions without which the chosen ones cannot be called.
    fn complete(&mut self, model: &Model) {
        for item in self.items.clone() {
            if let Item::Dynamic(at, function) = item {
                self.items.extend(function.needs(at, model));
            }
        }
        let has_model = self.has_model();
        for item in self.items.clone() {
            match item {
                Item::Solver(at, solver) if solver.goes_on() => {
                    self.items.push(Item::Solver(at, Solver { start: Start::Plain, ..solver }));
                }
                Item::Query(at, _, order) if self.solvers(at).all(|it| it.order < order) => {
                    let solver = Solver { order, start: Start::Plain, takes_model: has_model };
                    self.items.push(Item::Solver(at, solver));
                }
                _ => {}
            }
        }
        if has_model && !model.params.is_empty() {
            self.items.push(Item::DefaultParams);
            self.items.extend((!self.has(Item::BuildInMode)).then_some(Item::Build));
        }
        if has_model && !model.modes.is_empty() {
            self.items.push(Item::BuildInMode);
        }
    }

    pub fn has(&self, item: Item) -> bool {
        self.items.contains(&item)
    }

    /// Whether parameters or modes can be set at run time.
    pub fn has_model(&self) -> bool {
        self.items.iter().any(|item| match item {
            Item::Solver(_, solver) => solver.takes_model,
            _ => matches!(item, Item::Build | Item::BuildInMode),
        })
    }

    /// The solvers of one solution. Each comes after those that it calls.
    pub fn solvers(&self, at: usize) -> impl Iterator<Item = Solver> {
        every_solver().filter(move |&solver| self.has(Item::Solver(at, solver)))
    }

    /// The highest order that any state is solved to.
    pub fn top_order(&self) -> Order {
        let orders = self.items.iter().filter_map(|item| match item {
            Item::Solver(_, solver) => Some(solver.order),
            _ => None,
        });
        orders.max().unwrap_or(Order::Position)
    }

    pub fn has_result(&self, name: &Name) -> bool {
        self.results.is_empty() || self.results.contains(&name.text)
    }
}

/// The type and the name of all that a state can hold.
pub(super) fn state_members(model: &Model) -> Vec<(&'static str, &Name)> {
    let mut members = Vec::from_iter(model.points.iter().map(|item| ("point", &item.name)));
    members.extend(model.links.iter().map(|item| ("link", &item.name)));
    members.extend(model.slides.iter().map(|item| ("slide", &item.name)));
    members.extend(model.coordinates.iter().map(|item| ("coordinate", &item.name)));
    members
}

fn every_solver() -> impl Iterator<Item = Solver> {
    let starts = [Start::Plain, Start::CosSin, Start::Near, Start::Toward];
    let kinds = Order::ALL.into_iter().flat_map(move |order| starts.map(|start| (order, start)));
    kinds.filter(|&(order, start)| start != Start::Toward || order == Order::Position).flat_map(
        |(order, start)| [false, true].map(|takes_model| Solver { order, start, takes_model }),
    )
}

/// Every function that the mechanism has, by its name without the prefix.
fn catalogue(solutions: &[(&Solution<'_>, String, Vec<Method<'_>>)]) -> Vec<(String, Item)> {
    let (model, mut known) = (solutions[0].0.model, Vec::new());
    for (at, (solution, stem, methods)) in solutions.iter().enumerate() {
        let takes_pairs = InputAngles::new(solution).suffice;
        let solvers = every_solver()
            .filter(|it| !it.takes_model || model.has_choices())
            .filter(|it| it.start != Start::CosSin || takes_pairs);
        known.extend(solvers.map(|solver| (solver.name(stem), Item::Solver(at, solver))));
        // The Jacobian of a mechanism without outputs, for one, has no results.
        for Method { query, order, .. } in methods.iter().filter(|it| !it.results.is_empty()) {
            known.push((format!("{stem}{}", query.name()), Item::Query(at, *query, *order)));
        }
        let dynamics = Dynamic::all().filter(|_| methods.iter().any(|it| it.query.takes_efforts()));
        let dynamics = dynamics.filter(|it| !it.takes_model || model.has_choices());
        known.extend(dynamics.map(|it| (it.name(stem), Item::Dynamic(at, it))));
    }
    let (has_params, has_modes) = (!model.params.is_empty(), !model.modes.is_empty());
    let others = [
        ("default_params", Item::DefaultParams, has_params),
        ("build", Item::Build, has_params),
        ("build_in_mode", Item::BuildInMode, has_modes),
        ("angle", Item::Angle, true),
        ("status_text", Item::StatusText, true),
    ];
    known.extend(others.into_iter().filter(|it| it.2).map(|it| (it.0.to_owned(), it.1)));
    known
}

fn find<T: Copy>(kind: &'static str, name: &str, known: &[(String, T)]) -> Result<T, UnknownName> {
    let found = known.iter().find(|entry| entry.0 == name).map(|entry| entry.1);
    found.ok_or_else(|| UnknownName {
        kind,
        name: name.to_owned(),
        known: known.iter().map(|entry| entry.0.clone()).collect(),
    })
}
