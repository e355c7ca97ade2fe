//! How Rust spells operations and names.

use std::collections::HashMap;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use super::kernel::conjunction;
use crate::emit::listing::{Binding, Branching, Dialect};
use crate::emit::names::Namer;
use crate::graph::{LoopId, Table, TableId};
use crate::kinematics::{Fault, FaultKind};
use crate::model::{Model, Name};

#[derive(Clone)]
pub(super) struct Rust {
    /// The name of the run-time support module.
    pub rt: String,
    /// The type whose `sin_cos` is called.
    mode: String,
    /// Whether a vector of samples runs loops too, and does not leave such samples to a single call.
    pub lanes_follow: bool,
}

impl Rust {
    /// A static that holds a table.
    pub fn table(&self, id: TableId, table: &Table) -> String {
        let row = |row: &Vec<f64>| {
            format!("[{}]", row.iter().map(|&value| literal(value)).collect::<Vec<_>>().join(", "))
        };
        let rows = table.rows.iter().map(row).collect::<Vec<_>>().join(", ");
        let (rt, id, size) = (&self.rt, id.index(), [table.rows.len(), table.rows[0].len()]);
        format!(
            "static TABLE_{id}: {rt}::Table<{}, {}> = {rt}::Table::new([{rows}]);",
            size[0], size[1]
        )
    }

    /// The error for a fault.
    pub fn error(&self, Fault { kind, joint, group }: &Fault) -> String {
        let constructor = match kind {
            FaultKind::Unreachable => "unreachable",
            FaultKind::Singular => "singular",
            FaultKind::NoConvergence => "no_convergence",
            FaultKind::OtherAssembly => "other_assembly",
            FaultKind::TooFar => "too_far",
            FaultKind::BeyondLimit => return format!("{}::beyond_limit({joint:?})", self.rt),
            FaultKind::Indeterminate => return format!("{}::indeterminate({joint:?})", self.rt),
            FaultKind::NotFinite => return format!("{}::not_finite({joint:?})", self.rt),
        };
        format!("{}::{constructor}({joint:?}, {group:?})", self.rt)
    }

    /// The end of a body: `value` if every condition holds, or else the error of the first to fail.
    pub fn verdict<'a>(
        &self,
        value: &str,
        checks: impl Iterator<Item = (&'a str, String)>,
    ) -> String {
        let (conditions, errors): (Vec<_>, Vec<_>) = checks.unzip();
        if conditions.is_empty() {
            return format!("Ok({value})");
        }
        let passed: Vec<_> = (0..conditions.len()).map(|at| format!("passed[{at}]")).collect();
        format!(
            "let passed = [{}];\nif {} {{ Ok({value}) }} else {{ Err({}) }}",
            conditions.join(", "),
            conjunction(&passed),
            self.first_fault("passed", errors.into_iter())
        )
    }

    /// The error of the first condition in the array `passed` that fails.
    pub fn first_fault(&self, passed: &str, errors: impl Iterator<Item = String>) -> String {
        format!(
            "{}::first_fault({passed}, const {{ &[{}] }})",
            self.rt,
            errors.collect::<Vec<_>>().join(", ")
        )
    }
}

impl Dialect for Rust {
    fn number(&self, value: f64) -> String {
        format!("T::of({})", literal(value))
    }

    fn by_precision(&self, double: f64, single: f64) -> String {
        format!("T::by_precision({}, {})", literal(double), literal(single))
    }

    fn truth(&self, value: bool) -> String {
        value.to_string()
    }

    fn call(&self, function: &str, arguments: &[&str]) -> String {
        format!("{}::{function}({})", self.rt, arguments.join(", "))
    }

    fn entry(&self, table: TableId, row: &str, column: u32) -> String {
        format!("TABLE_{}.entry({row}, {column})", table.index())
    }

    fn bind(&self, name: &str, value: &str, _: Binding) -> String {
        ["let ", name, " = ", value, ";\n"].concat()
    }

    fn sin_cos(&self, [sin, cos]: [Option<&str>; 2], angle: &str) -> String {
        format!(
            "let ({}, {}) = {}::sin_cos({angle});\n",
            sin.unwrap_or("_"),
            cos.unwrap_or("_"),
            self.mode
        )
    }

    fn multiply_add(&self) -> Option<&str> {
        (self.mode == "M").then_some("M::mul_add")
    }

    fn branching(&self) -> Option<&dyn Branching> {
        Some(self)
    }

    fn run(&self, body: LoopId, when: &str, given: &[&str], results: &[(String, usize)]) -> String {
        let list = |item: &dyn Fn(&(String, usize)) -> String| {
            results.iter().map(item).collect::<Vec<_>>().join(", ")
        };
        let when = if self.lanes_follow {
            when.to_owned()
        } else {
            format!("{}::FOLLOWS & ({when})", self.mode)
        };
        // Only what is read leaves the branch, so that the usual path stores nothing.
        format!(
            "let [{}] = if {when} {{\nlet state = follow_{}([{}]);\n[{}]\n}} else {{ [{}] }};\n",
            list(&|result| result.0.clone()),
            body.index(),
            given.join(", "),
            list(&|result| format!("state[{}]", result.1)),
            list(&|result| given[result.1].to_owned()),
        )
    }
}

impl Branching for Rust {
    fn detour(&self, test: &str, body: &str, names: &[String], values: &[String]) -> String {
        let (mode, count, names, values) =
            (&self.mode, names.len(), names.join(", "), values.join(", "));
        format!(
            "let [{names}] = if {mode}::skips_unless({test}) {{ [T::of(0.0); {count}] }} else {{\n{body}[{values}]\n}};\n"
        )
    }
}

fn scalar_mode(rt: &str) -> String {
    format!("<{rt}::Scalar as {rt}::Mode>")
}

pub(super) fn literal(value: f64) -> String {
    match value {
        _ if value.is_finite() => format!("{value:?}"),
        _ if value.is_nan() => "f64::NAN".to_owned(),
        _ => format!("{}f64::INFINITY", if value < 0.0 { "-" } else { "" }),
    }
}

/// The identifiers of one mechanism, chosen so that no name of the user's can clash with ours.
pub(super) struct Spelling {
    /// For kernels, which take their mode as the type `M`.
    pub rust: Rust,
    /// For all other functions.
    pub scalar: Rust,
    /// The private fields of a state: by order, what its methods read.
    pub kept: [Ident; 3],
    /// The private field of a state from which a later call can start, and its type.
    pub seed: [Ident; 2],
    /// The private field of a state that holds the terms of its model.
    pub terms: Ident,
    /// The private type that batches run.
    pub solver: Ident,
    /// By point, the type that holds the forces at a pin.
    pub pins: Vec<Option<String>>,
    /// The names that an inverse may have taken, since they are newer than the first release.
    taken: Namer,
    /// Names that Rust does not allow even as raw identifiers.
    respelled: HashMap<String, String>,
}

impl Spelling {
    pub fn new(model: &Model) -> Self {
        let points = model
            .points
            .iter()
            .map(|item| &item.name)
            .chain(model.links.iter().map(|item| &item.name));
        let joints = model
            .slides
            .iter()
            .map(|item| &item.name)
            .chain(model.gears.iter().map(|item| &item.name));
        let values = model
            .coordinates
            .iter()
            .map(|item| &item.name)
            .chain(model.params.iter().map(|item| &item.name));
        let others = model
            .loads
            .iter()
            .map(|item| &item.name)
            .chain(model.inverses.iter().map(|item| &item.name));
        let mut namer = Namer::new(|_| false).reserve(
            points.chain(joints).chain(values).chain(others).map(|name| name.text.clone()),
        );
        let rt = namer.fresh("rt");
        Self {
            rust: Rust { rt: rt.clone(), mode: "M".to_owned(), lanes_follow: false },
            scalar: Rust { mode: scalar_mode(&rt), rt, lanes_follow: true },
            kept: ["pose_terms", "velocity_terms", "acceleration_terms"]
                .map(|name| ident(&namer.fresh(name))),
            seed: ["seed", "Seed"].map(|name| ident(&namer.fresh(name))),
            terms: ident(&namer.fresh("terms")),
            solver: ident(&namer.fresh("Solver")),
            pins: (model.points.iter())
                .map(|point| {
                    (point.links.len() > 1).then(|| namer.fresh(format!("Pin{}", point.name)))
                })
                .collect(),
            taken: Namer::new(|_| false)
                .reserve(model.inverses.iter().map(|it| it.name.text.clone())),
            respelled: ["self", "Self", "super", "crate", "_"]
                .map(|name| (name.to_owned(), namer.fresh(format!("{name}_"))))
                .into(),
        }
    }

    /// A type of the module or a method of its model, which gives way to an inverse of that name.
    pub fn beside_inverses(&self, name: &str) -> Ident {
        ident(&self.taken.clone().fresh(name))
    }

    /// A user's name as source text.
    pub fn text(&self, name: &Name) -> String {
        let raw = || {
            if is_keyword(&name.text) { format!("r#{name}") } else { name.text.clone() }
        };
        self.respelled.get(&name.text).cloned().unwrap_or_else(raw)
    }

    /// A user's name as a field or a module.
    pub fn ident(&self, name: &Name) -> Ident {
        ident(&self.text(name))
    }
}

pub(super) fn ident(text: &str) -> Ident {
    text.strip_prefix("r#").map_or_else(
        || Ident::new(text, Span::call_site()),
        |bare| Ident::new_raw(bare, Span::call_site()),
    )
}

/// The tokens of printed code.
pub(super) fn lex(code: &str) -> TokenStream {
    code.parse().unwrap_or_else(|error| {
        let message = format!("kinemacro printed code that is not Rust, which is a bug: {error}");
        quote! { ::core::compile_error!(#message); }
    })
}

/// A namer for the variables of a function.
pub(super) fn locals() -> Namer {
    Namer::new(|name| {
        let is_numbered = ["TABLE_", "follow_"].iter().any(|stem| {
            name.strip_prefix(stem).is_some_and(|rest| {
                rest.bytes().all(|byte| byte.is_ascii_digit()) && !rest.is_empty()
            })
        });
        let is_ours = matches!(
            name,
            "cos_sin"
                | "q"
                | "qd"
                | "qdd"
                | "terms"
                | "seed"
                | "kept"
                | "loads"
                | "params"
                | "ok"
                | "passed"
                | "state"
                | "mode"
                | "NEAR"
                | "OVER"
                | "LIMITS"
        );
        is_numbered
            || is_ours
            || is_keyword(name)
            || matches!(name, "_" | "Ok" | "Err" | "Some" | "None")
    })
}

#[rustfmt::skip]
fn is_keyword(name: &str) -> bool {
    matches!(
        name,
        "abstract" | "as" | "async" | "await" | "become" | "box" | "break" | "const" | "continue" | "crate" | "do"
            | "dyn" | "else" | "enum" | "extern" | "false" | "final" | "fn" | "for" | "gen" | "if" | "impl" | "in"
            | "let" | "loop" | "macro" | "match" | "mod" | "move" | "mut" | "override" | "priv" | "pub" | "ref"
            | "return" | "self" | "Self" | "static" | "struct" | "super" | "trait" | "true" | "try" | "type"
            | "typeof" | "unsafe" | "unsized" | "use" | "virtual" | "where" | "while" | "yield"
    )
}
