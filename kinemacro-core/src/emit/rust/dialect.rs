//! How Rust spells operations and names.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use super::kernel::conjunction;
use crate::emit::listing::{Binding, Branching, Dialect, Listing};
use crate::emit::names::{Namer, lists};
use crate::expr::{ExprId, LoopId, Table, TableId};
use crate::kinematics::{CheckOf, Fault, FaultKind};
use crate::model::{Model, Name};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return self Self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// The names that generated functions use themselves.
const IN_FUNCTIONS: &str = "cos_sin q qd qdd terms seed kept call loads efforts dt params ok passed state mode \
    NEAR OVER LIMITS _ Ok Err Some None";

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
        let (rt, id, height, width) = (&self.rt, id.index(), table.rows.len(), table.rows[0].len());
        format!(
            "static TABLE_{id}: {rt}::Table<{height}, {width}> = {{ const ROWS: [[::core::primitive::f64; {width}]; {height}] = [{rows}]; \
             {rt}::Table::new(&ROWS, &const {{ {rt}::narrowed(ROWS) }}) }};"
        )
    }

    /// The error for a fault.
    pub fn error(&self, Fault { kind, joint, group }: &Fault) -> String {
        let (rt, constructor) = (&self.rt, kind.name());
        match kind {
            FaultKind::BeyondLimit
            | FaultKind::Indeterminate
            | FaultKind::Locked
            | FaultKind::Massless
            | FaultKind::NoValue
            | FaultKind::NotFinite => {
                format!("{rt}::{constructor}({joint:?})")
            }
            _ => format!("{rt}::{constructor}({joint:?}, {group:?})"),
        }
    }

    /// [`Self::verdict`] for `checks`, whose conditions are roots of `listing`.
    pub fn checked(
        &self,
        value: &str,
        checks: &[CheckOf<ExprId>],
        listing: &Listing<'_>,
    ) -> String {
        self.verdict(value, checks.iter().map(|it| (listing.code(it.holds), self.error(&it.fault))))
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
            self.first_fault(errors.into_iter())
        )
    }

    /// The error of the first condition in the array `passed` that fails.
    pub fn first_fault(&self, errors: impl Iterator<Item = String>) -> String {
        let errors = errors.collect::<Vec<_>>().join(", ");
        format!("{}::first_fault(passed, const {{ &[{errors}] }})", self.rt)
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

    fn sin_cos(&self, names: [Option<&str>; 2], angle: &str) -> String {
        let [sin, cos] = names.map(|name| name.unwrap_or("_"));
        format!("let ({sin}, {cos}) = {}::sin_cos({angle});\n", self.mode)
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
    /// The private field of a state that describes the call that made it.
    pub call: Ident,
    /// The private type that batches run.
    pub solver: Ident,
    /// The same for forward dynamics.
    pub driven: Ident,
    /// By point, the type that holds the forces at a pin.
    pub pins: Vec<Option<String>>,
    /// The names that an inverse may have taken, since they are newer than the first release.
    taken: Namer,
    /// Names that Rust does not allow even as raw identifiers.
    respelled: HashMap<String, String>,
}

impl Spelling {
    pub fn new(model: &Model) -> Self {
        let taken = Namer::new(|_| false).reserve(model.inverses.iter().map(|it| &it.name.text));
        let mut namer = taken.clone().reserve(model.member_names().iter().map(|it| &it.text));
        let rt = namer.fresh("rt");
        Self {
            rust: Rust { rt: rt.clone(), mode: "M".to_owned(), lanes_follow: false },
            scalar: Rust { mode: format!("<{rt}::Scalar as {rt}::Mode>"), rt, lanes_follow: true },
            kept: ["pose_terms", "velocity_terms", "acceleration_terms"]
                .map(|name| ident(&namer.fresh(name))),
            seed: ["seed", "Seed"].map(|name| ident(&namer.fresh(name))),
            terms: ident(&namer.fresh("terms")),
            call: ident(&namer.fresh("call")),
            solver: ident(&namer.fresh("Solver")),
            driven: ident(&namer.fresh("Driven")),
            pins: (model.points.iter())
                .map(|it| it.is_pin().then(|| namer.fresh(format!("Pin{}", it.name))))
                .collect(),
            taken,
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
        let raw = || if is_keyword(&name.text) { format!("r#{name}") } else { name.text.clone() };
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

/// A length, without the suffix that `quote!` would give it.
pub(super) fn length(count: usize) -> Literal {
    Literal::usize_unsuffixed(count)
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
        is_numbered || is_keyword(name) || lists(IN_FUNCTIONS, name)
    })
}

fn is_keyword(name: &str) -> bool {
    lists(KEYWORDS, name)
}
