//! Prints part of the graph as straight-line statements, in any language with infix arithmetic.
//!
//! A node gets a variable if it has a name or is used twice; the others are written in place.

mod detours;
mod sums;

use self::detours::Detours;
use super::names::Namer;
use crate::graph::{
    Binary, Expr, ExprId, FastMap, Graph, LoopId, Names, Needs, Node, TableId, Unary,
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
    /// A statement that declares the sine and the cosine, where they have names.
    fn sin_cos(&self, names: [Option<&str>; 2], angle: &str, is_in_loop: bool) -> String;
    /// A statement that repeats `body` at most `limit` times, and ends after a pass that sets `done`.
    fn repeat(&self, limit: u32, body: &str, done: &str) -> String;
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
    /// A number that a loop changes.
    Mutable,
}

/// A node that a listing is given and does not compute.
pub(super) struct Given {
    pub code: String,
    /// Overrides the node's own name.
    pub name: Option<String>,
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
    /// The angles whose sine or cosine is taken outside any loop.
    pub angles: Vec<String>,
    /// The tables that are read.
    pub tables: Vec<TableId>,
}

impl<'a> Listing<'a> {
    /// The statements that compute `roots` from the nodes that are `given`.
    pub fn new(
        (graph, names): (&'a Graph, &'a Names),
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
            tables: Vec::new(),
        };
        let mut sources = Vec::new();
        let nodes = graph.schedule(roots.iter().copied(), |id| {
            given(id).map(|source| sources.push((id, source))).is_some()
        });
        let mut operands = roots.to_vec();
        for &id in &nodes {
            graph.operands(id, &mut operands);
            if let Node::Unary(op @ (Unary::Sin | Unary::Cos), angle) = graph.node(id) {
                listing.trigonometry.entry(angle).or_default()[usize::from(op == Unary::Cos)] =
                    Some(id);
                operands.push(angle);
            }
        }
        operands.into_iter().for_each(|id| *listing.uses.entry(id).or_default() += 1);

        listing.repeat_products(&nodes);

        sources.sort_by_key(|source| source.0);
        for (id, Given { code, name }) in sources {
            let text = match name.or_else(|| names.get(&id).cloned()).filter(|name| *name != code) {
                Some(name) => listing.bind(Some(name), &code, Binding::Number),
                None => Text::atom(code),
            };
            listing.texts.insert(id, text);
        }
        let detours = dialect
            .branching()
            .map_or_else(Detours::default, |_| Detours::new(graph, roots, &nodes));
        let (inside, outside): (Vec<_>, Vec<_>) =
            nodes.into_iter().partition(|&id| graph.needs(id).any(Needs::SCRATCH));
        listing.print_all(&outside, &inside, detours);
        listing
    }

    /// The code for a root.
    pub fn code(&self, id: ExprId) -> &str {
        &self.texts[&id].code
    }

    /// Prints a node whose operands are printed. `looped` are the nodes within loops.
    fn print(&mut self, id: ExprId, looped: &[ExprId]) {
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
            Node::Var(_) => Text::atom(dialect.number(f64::NAN)),
            Node::Unary(Unary::Sin | Unary::Cos, angle) => return self.print_sin_cos(angle),
            Node::Unary(Unary::Neg, a) => self.signed((a, true)),
            Node::Unary(Unary::Not, a) => self.prefix("!", a),
            Node::Unary(Unary::Abs, a) => self.call("abs", &[a]),
            Node::Unary(Unary::Sqrt, a) => self.call("sqrt", &[a]),
            Node::Unary(Unary::Round, a) => self.call("round", &[a]),
            Node::Binary(op, a, b) => self.binary(op, a, b),
            Node::Select(test, a, b) => self.call("select", &[test, a, b]),
            Node::Entry { table, column, row } => {
                self.tables.push(table);
                Text { depth: 1, ..Text::atom(dialect.entry(table, self.code(row), column)) }
            }
            Node::Looped { id: repeat, slot } => {
                let variable = self.graph.loop_body(repeat).state[slot as usize];
                if !self.texts.contains_key(&variable) {
                    self.print_loop(repeat, looped);
                }
                Text::atom(self.code(variable).to_owned())
            }
        };
        let name = self.names.get(&id).cloned();
        let is_bound =
            text.depth > 0 && (name.is_some() || self.uses[&id] > 1 || text.depth >= MAX_DEPTH);
        let text = if is_bound {
            self.bind(
                name,
                &text.code,
                if node.is_condition() { Binding::Condition } else { Binding::Number },
            )
        } else {
            text
        };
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
            Binary::And => ("&", Logic, [Precedence::Atom; 2]),
            Binary::Or => ("|", Logic, [Precedence::Atom; 2]),
            Binary::Min => return self.call("min", &[a, b]),
            Binary::Max => return self.call("max", &[a, b]),
            Binary::Atan2 => return self.call("atan2", &[a, b]),
        };
        let code = [&self.operand(a, sides[0]), symbol, &self.operand(b, sides[1])].join(" ");
        Text { code, precedence, depth: self.depth(&[a, b]) }
    }

    fn prefix(&self, symbol: &str, a: ExprId) -> Text {
        Text {
            code: symbol.to_owned() + &self.operand(a, Precedence::Atom),
            precedence: Precedence::Prefix,
            depth: self.depth(&[a]),
        }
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
        let (pair, is_in_loop) =
            (self.trigonometry[&angle], self.graph.needs(angle).any(Needs::SCRATCH));
        let names = pair.map(|id| id.map(|id| self.variable(self.names.get(&id).cloned())));
        let statement = self.dialect.sin_cos(
            [names[0].as_deref(), names[1].as_deref()],
            self.code(angle),
            is_in_loop,
        );
        self.statements += &statement;
        if !is_in_loop {
            self.angles.push(self.code(angle).to_owned());
        }
        self.texts
            .extend(pair.into_iter().flatten().zip(names.into_iter().flatten().map(Text::atom)));
    }

    fn print_loop(&mut self, id: LoopId, looped: &[ExprId]) {
        let body = self.graph.loop_body(id);
        for (&variable, &start) in body.state.iter().zip(&body.start) {
            let text = self.copy(self.names.get(&variable).cloned(), start, Binding::Mutable);
            self.texts.insert(variable, text);
        }
        let before = std::mem::take(&mut self.statements);
        looped.iter().for_each(|&node| self.print(node, &[]));
        // Every new value is taken before any is assigned.
        let mut hold = |id: ExprId, kind| self.copy(None, id, kind).code;
        let done = hold(body.done, Binding::Condition);
        let next: Vec<String> =
            body.next.iter().map(|&value| hold(value, Binding::Number)).collect();
        for (&variable, value) in body.state.iter().zip(next) {
            self.statements += &format!("{} = {value};\n", self.code(variable));
        }
        self.statements = before + &self.dialect.repeat(body.limit, &self.statements, &done);
    }

    /// A new variable with the value of a node that is printed.
    fn copy(&mut self, name: Option<String>, id: ExprId, kind: Binding) -> Text {
        let code = self.code(id).to_owned();
        self.bind(name, &code, kind)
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
