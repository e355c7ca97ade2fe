//! Prints part of the graph as straight-line statements, in any language with infix arithmetic.
//!
//! A node gets a variable if it has a name or is used twice; the others are written in place.

mod detours;
mod sums;

use std::cell::RefCell;
use std::collections::BTreeSet;

use self::detours::Detours;
use super::names::Namer;
use crate::expr::{
    Binary, Expr, ExprId, FastMap, Graph, Loop, LoopId, Names, Node, RunId, TableId, Unary, ids,
};

/// The most operations that are nested in one statement.
const MAX_DEPTH: u8 = 4;

/// How a language spells things.
pub(super) trait Dialect {
    fn number(&self, value: f64) -> String;
    fn by_precision(&self, double: f64, single: f64) -> String;
    /// A fixed value at the default parameters. It may hold a tolerance of the float type.
    fn default_of(&self, value: Expr<'_>) -> String {
        let (double, single) = (value.nominal(), value.nominal_in_single());
        if double == single { self.number(double) } else { self.by_precision(double, single) }
    }
    fn truth(&self, value: bool) -> String;
    /// `function` is `abs`, `sqrt`, `round`, `min`, `max`, `atan2` or `select`.
    fn call(&self, function: &str, arguments: &[&str]) -> String;
    fn entry(&self, table: TableId, row: &str, column: u32) -> String;
    /// A statement that declares a variable.
    fn bind(&self, name: &str, value: &str, kind: Binding) -> String;
    /// Statements that declare numbers, each with its name and its value.
    fn bind_all(&self, numbers: &[(String, String)]) -> String {
        numbers.iter().map(|(name, value)| self.bind(name, value, Binding::Number)).collect()
    }
    /// The operators for "and" and "or".
    fn logic(&self) -> [&'static str; 2] {
        ["&", "|"]
    }
    /// A statement that declares the sine and the cosine, where they have names.
    fn sin_cos(&self, names: [Option<&str>; 2], angle: &str) -> String;
    /// Statements that declare `results`. Where `when` holds they run the loop `body` on `given`,
    /// its start and then its terms. Each result has a name, and a position in the loop's state.
    fn run(&self, body: LoopId, when: &str, given: &[&str], results: &[(String, usize)]) -> String;
    /// The function for `a * b + c`, where the compiler would not fuse that by itself.
    fn multiply_add(&self) -> Option<&str> {
        None
    }
    /// How to skip work, if the code is to do so.
    fn branching(&self) -> Option<&dyn Branching> {
        None
    }
}

/// How a language skips work that a pose does not need.
pub(super) trait Branching {
    /// Statements that declare `names` and, at least where `test` holds, run `body` and give them `values`.
    fn detour(&self, test: &str, body: &str, names: &[String], values: &[String]) -> String;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binding {
    Number,
    Condition,
}

/// How a pass of a loop reads its state and then its terms, which are in the array `state`.
pub(super) fn loop_state(body: &Loop) -> impl Fn(ExprId) -> Option<Given> + use<> {
    let positions: FastMap<ExprId, usize> =
        body.state.iter().chain(&body.terms).copied().zip(0..).collect();
    move |id| positions.get(&id).map(|at| Given::code(format!("state[{at}]")))
}

/// A node that a listing is given and does not compute.
pub(super) struct Given {
    pub code: String,
    /// Overrides the node's own name.
    pub name: Option<String>,
}

impl Given {
    /// A node that is read as `code`, under its own name.
    pub fn code(code: impl Into<String>) -> Self {
        Self { code: code.into(), name: None }
    }
}

/// The tables and loops that listings use, which the generated file must define.
#[derive(Default)]
pub(super) struct Used {
    pub tables: RefCell<BTreeSet<TableId>>,
    pub loops: RefCell<BTreeSet<LoopId>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Logic,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone)]
struct Text {
    code: String,
    precedence: Precedence,
    depth: u8,
}

impl Text {
    fn atom(code: String) -> Self {
        Self { code, precedence: Precedence::Atom, depth: 0 }
    }

    /// The code, in brackets if it binds less tightly than `least`.
    fn within(&self, least: Precedence) -> String {
        if self.precedence < least { format!("({})", self.code) } else { self.code.clone() }
    }
}

pub(super) struct Listing<'a> {
    graph: &'a Graph,
    dialect: &'a dyn Dialect,
    names: &'a Names,
    namer: Namer,
    uses: FastMap<ExprId, u32>,
    /// By angle, its sine and cosine, where they are needed.
    trigonometry: FastMap<ExprId, [Option<ExprId>; 2]>,
    texts: FastMap<ExprId, Text>,
    temporaries: usize,
    pub statements: String,
    /// The angles whose sine or cosine is taken.
    pub angles: Vec<String>,
    /// The given nodes that are read.
    pub given: Vec<ExprId>,
    /// The conditions under which loops are run.
    pub runs: Vec<String>,
    used: &'a Used,
    /// By run, the results that are read.
    results: FastMap<ExprId, Vec<(ExprId, usize)>>,
}

impl<'a> Listing<'a> {
    /// The statements that compute `roots` from the nodes that are `given`.
    pub fn new(
        (graph, names, used): (&'a Graph, &'a Names, &'a Used),
        dialect: &'a dyn Dialect,
        namer: Namer,
        roots: &[ExprId],
        given: impl Fn(ExprId) -> Option<Given>,
    ) -> Self {
        let mut listing = Self {
            graph,
            dialect,
            names,
            namer,
            uses: FastMap::default(),
            trigonometry: FastMap::default(),
            texts: FastMap::default(),
            temporaries: 0,
            statements: String::new(),
            angles: Vec::new(),
            given: Vec::new(),
            used,
            runs: Vec::new(),
            results: FastMap::default(),
        };
        let mut sources = Vec::new();
        let nodes = graph.schedule(roots.iter().copied(), |id| {
            given(id).map(|source| sources.push((id, source))).is_some()
        });
        let mut operands = roots.to_vec();
        for &id in &nodes {
            graph.operands(id, &mut operands);
            if let Node::Looped(run, slot) = graph.node(id) {
                listing.results.entry(run).or_default().push((id, slot as usize));
            }
            if let Node::Unary(op @ (Unary::Sin | Unary::Cos), angle) = graph.node(id) {
                listing.trigonometry.entry(angle).or_default()[usize::from(op == Unary::Cos)] =
                    Some(id);
                operands.push(angle);
            }
        }
        operands.into_iter().for_each(|id| *listing.uses.entry(id).or_default() += 1);

        listing.repeat_products(&nodes);

        sources.sort_by_key(|source| source.0);
        let mut named = Vec::new();
        for (id, Given { code, name }) in sources {
            let text = match name.or_else(|| names.get(&id).cloned()).filter(|name| *name != code) {
                Some(name) => {
                    let name = listing.variable(Some(name));
                    named.push((name.clone(), code));
                    Text::atom(name)
                }
                None => Text::atom(code),
            };
            listing.texts.insert(id, text);
            listing.given.push(id);
        }
        listing.statements = dialect.bind_all(&named);
        let detours = dialect
            .branching()
            .map_or_else(Detours::default, |_| Detours::new(graph, roots, &nodes));
        listing.print_all(&nodes, detours);
        listing
    }

    /// The code for a root.
    pub fn code(&self, id: ExprId) -> &str {
        &self.texts[&id].code
    }

    /// The code for some roots, with commas between them.
    pub fn list(&self, values: &[Expr<'_>]) -> String {
        self.list_of(&ids(values))
    }

    /// The same for the numbers of nodes.
    pub fn list_of(&self, nodes: &[ExprId]) -> String {
        nodes.iter().map(|&id| self.code(id)).collect::<Vec<_>>().join(", ")
    }

    /// Prints a node whose operands are printed.
    fn print(&mut self, id: ExprId) {
        if self.texts.contains_key(&id) {
            return;
        }
        let (dialect, node) = (self.dialect, self.graph.node(id));
        let text = match node {
            Node::Const(value) => Text::atom(dialect.number(value.get())),
            Node::ByPrecision { double, single } => {
                Text::atom(dialect.by_precision(double.get(), single.get()))
            }
            Node::Truth(value) => Text::atom(dialect.truth(value)),
            Node::Var(_) | Node::Looped(..) => Text::atom(dialect.number(f64::NAN)),
            Node::Unary(Unary::Sin | Unary::Cos, angle) => return self.print_sin_cos(angle),
            Node::Unary(Unary::Neg, a) => self.signed((a, true)),
            Node::Unary(Unary::Not, a) => self.prefix("!", a),
            Node::Unary(Unary::Abs, a) => self.call("abs", &[a]),
            Node::Unary(Unary::Sqrt, a) => self.call("sqrt", &[a]),
            Node::Unary(Unary::Round, a) => self.call("round", &[a]),
            Node::Binary(op, a, b) => self.binary(op, a, b),
            Node::Select(test, a, b) => self.call("select", &[test, a, b]),
            Node::Entry { table, column, row } => {
                self.used.tables.borrow_mut().insert(table);
                Text { depth: 1, ..Text::atom(dialect.entry(table, self.code(row), column)) }
            }
            Node::Run(run) => return self.print_run(id, run),
        };
        let name = self.names.get(&id).cloned();
        let is_bound =
            text.depth > 0 && (name.is_some() || self.uses[&id] > 1 || text.depth >= MAX_DEPTH);
        let kind = if node.is_condition() { Binding::Condition } else { Binding::Number };
        let text = if is_bound { self.bind(name, &text.code, kind) } else { text };
        self.texts.insert(id, text);
    }

    fn binary(&self, op: Binary, a: ExprId, b: ExprId) -> Text {
        use Precedence::{Comparison, Logic, Prefix, Product, Sum};
        // The least precedence that each side may have without brackets.
        let (symbol, precedence, sides) = match op {
            Binary::Add | Binary::Sub => return self.sum((a, false), (b, op == Binary::Sub)),
            Binary::Mul => ("*", Product, [Product, Prefix]),
            Binary::Div => ("/", Product, [Product, Prefix]),
            Binary::Less => ("<", Comparison, [Sum, Sum]),
            Binary::AtMost => ("<=", Comparison, [Sum, Sum]),
            Binary::And => (self.dialect.logic()[0], Logic, [Precedence::Atom; 2]),
            Binary::Or => (self.dialect.logic()[1], Logic, [Precedence::Atom; 2]),
            Binary::Min => return self.call("min", &[a, b]),
            Binary::Max => return self.call("max", &[a, b]),
            Binary::Atan2 => return self.call("atan2", &[a, b]),
        };
        let code = [&self.operand(a, sides[0]), symbol, &self.operand(b, sides[1])].join(" ");
        Text { code, precedence, depth: self.depth(&[a, b]) }
    }

    fn prefix(&self, symbol: &str, a: ExprId) -> Text {
        let code = symbol.to_owned() + &self.operand(a, Precedence::Atom);
        Text { code, precedence: Precedence::Prefix, depth: self.depth(&[a]) }
    }

    fn call(&self, function: &str, operands: &[ExprId]) -> Text {
        let arguments: Vec<&str> = operands.iter().map(|&id| self.code(id)).collect();
        Text { depth: self.depth(operands), ..Text::atom(self.dialect.call(function, &arguments)) }
    }

    fn operand(&self, id: ExprId, least: Precedence) -> String {
        self.texts[&id].within(least)
    }

    fn depth(&self, operands: &[ExprId]) -> u8 {
        1 + operands.iter().map(|id| self.texts[id].depth).max().unwrap_or(0)
    }

    fn print_sin_cos(&mut self, angle: ExprId) {
        let pair = self.trigonometry[&angle];
        let names = pair.map(|id| id.map(|id| self.variable(self.names.get(&id).cloned())));
        self.statements +=
            &self.dialect.sin_cos([names[0].as_deref(), names[1].as_deref()], self.code(angle));
        self.angles.push(self.code(angle).to_owned());
        self.texts
            .extend(pair.into_iter().flatten().zip(names.into_iter().flatten().map(Text::atom)));
    }

    fn print_run(&mut self, node: ExprId, id: RunId) {
        let (run, read) = (self.graph.run(id), self.results.remove(&node).unwrap_or_default());
        let results: Vec<_> = read.iter().map(|&(_, slot)| (self.variable(None), slot)).collect();
        let body = self.graph.loop_body(run.body);
        let given: Vec<&str> =
            run.start.iter().chain(&body.terms).map(|&id| self.code(id)).collect();
        let when = self.code(run.when).to_owned();
        self.statements += &self.dialect.run(run.body, &when, &given, &results);
        self.used.loops.borrow_mut().insert(run.body);
        self.runs.push(when);
        self.texts.insert(node, Text::atom(String::new()));
        for ((id, _), (name, _)) in read.into_iter().zip(results) {
            self.texts.insert(id, Text::atom(name));
        }
    }

    fn bind(&mut self, name: Option<String>, code: &str, kind: Binding) -> Text {
        let name = self.variable(name);
        self.statements += &self.dialect.bind(&name, code, kind);
        Text::atom(name)
    }

    fn variable(&mut self, name: Option<String>) -> String {
        let wanted = name.unwrap_or_else(|| {
            self.temporaries += 1;
            format!("t{}", self.temporaries)
        });
        self.namer.fresh(wanted)
    }
}
