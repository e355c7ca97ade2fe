//! How C spells operations.

use super::spelling::Spelling;
use super::{Precision, text};
use crate::emit::listing::{Binding, Dialect, Listing};
use crate::expr::{ExprId, Graph, LoopId, TableId};
use crate::kinematics::CheckOf;

pub(super) struct C<'a> {
    pub graph: &'a Graph,
    pub spelling: &'a Spelling,
    pub precision: Precision,
}

impl C<'_> {
    /// Completes text of our own, never the user's: `@` is the prefix and `$` the same in
    /// capitals, `@real` is the float type, and `@f` the suffix of its literals and functions.
    pub fn fill(&self, template: &str) -> String {
        let (real, prefix) = (self.either("double", "float"), &self.spelling.prefix);
        template
            .replace("@real", real)
            .replace("@f", self.either("", "f"))
            .replace('@', prefix)
            .replace('$', &prefix.to_ascii_uppercase())
    }

    /// The one that goes with the precision.
    pub fn either<T>(&self, double: T, float: T) -> T {
        match self.precision {
            Precision::Double => double,
            Precision::Float => float,
        }
    }

    /// A number, rounded here so that a compiler finds none out of its type's range.
    pub fn literal(&self, value: f64) -> String {
        let special = |name| format!("{}{name}", self.either("(double)", ""));
        match self.either(value, f64::from(value as f32)) {
            rounded if rounded.is_nan() => special("NAN"),
            f64::INFINITY => special("INFINITY"),
            f64::NEG_INFINITY => format!("-{}", special("INFINITY")),
            _ => self.either(format!("{value:?}"), format!("{:?}f", value as f32)),
        }
    }

    /// An initialiser. C has no empty one.
    pub fn list(&self, values: &[f64]) -> String {
        let values = if values.is_empty() { &[0.0] } else { values };
        let literals: Vec<String> = values.iter().map(|&value| self.literal(value)).collect();
        format!("{{{}}}", literals.join(", "))
    }

    /// The definition of a table.
    pub fn table(&self, id: TableId) -> String {
        let rows = &self.graph.table(id).rows;
        let lines: String = rows.iter().map(|row| self.list(row) + ",\n").collect();
        let (id, height, width) = (id.index(), rows.len(), rows[0].len());
        let table =
            format!("static const @_real @_table_{id}[{height}][{width}] = {{\n{lines}}};\n");
        text::indent(&self.fill(&table))
    }

    /// A statement that fails with the status `status` unless `holds`.
    pub fn require(&self, holds: &str, status: &str, name: &str, detail: &str) -> String {
        let fail = self.fill(&format!("@_fail(fault, $_{status}"));
        let [name, detail] = [name, detail].map(text::string);
        format!("if (!({holds})) return {fail}, {name}, {detail});\n")
    }

    /// A statement for each of `checks`, whose conditions are roots of `listing`.
    pub fn checks(&self, checks: &[CheckOf<ExprId>], listing: &Listing<'_>) -> String {
        let statement = |CheckOf { holds, fault, .. }: &CheckOf<ExprId>| {
            let status = fault.kind.name().to_ascii_uppercase();
            self.require(listing.code(*holds), &status, &fault.joint, &fault.group)
        };
        checks.iter().map(statement).collect()
    }
}

impl Dialect for C<'_> {
    fn number(&self, value: f64) -> String {
        let literal = self.literal(value);
        // After another minus sign it would make a decrement.
        if literal.starts_with('-') { format!("({literal})") } else { literal }
    }

    fn by_precision(&self, double: f64, single: f64) -> String {
        self.number(self.either(double, single))
    }

    fn truth(&self, value: bool) -> String {
        u8::from(value).to_string()
    }

    fn call(&self, function: &str, arguments: &[&str]) -> String {
        let name = match (function, arguments) {
            ("select", [test, yes, no]) => return format!("(({test}) ? {yes} : {no})"),
            ("min" | "max", _) => format!("@_{function}"),
            ("abs", _) => "fabs@f".to_owned(),
            _ => format!("{function}@f"),
        };
        format!("{}({})", self.fill(&name), arguments.join(", "))
    }

    fn entry(&self, table: TableId, row: &str, column: u32) -> String {
        let (prefix, last) = (&self.spelling.prefix, self.graph.table(table).rows.len() - 1);
        format!("{prefix}_table_{}[{prefix}_row({row}, {last})][{column}]", table.index())
    }

    fn bind(&self, name: &str, value: &str, kind: Binding) -> String {
        let declared = match kind {
            Binding::Number => self.either("const double", "const float"),
            Binding::Condition => "const int",
        };
        format!("{declared} {name} = {value};\n")
    }

    fn sin_cos(&self, names: [Option<&str>; 2], angle: &str) -> String {
        let bind = |(name, function): (Option<&str>, &str)| {
            Some(self.bind(name?, &self.call(function, &[angle]), Binding::Number))
        };
        let pairs = names.into_iter().zip(["sin", "cos"]);
        pairs.filter_map(bind).collect()
    }

    fn run(&self, body: LoopId, when: &str, given: &[&str], results: &[(String, usize)]) -> String {
        let (real, prefix) = (self.either("double", "float"), &self.spelling.prefix);
        let starts =
            results.iter().map(|(name, slot)| format!("{real} {name} = {};\n", given[*slot]));
        let ends = results.iter().map(|(name, slot)| format!("{name} = way[{slot}];\n"));
        format!(
            "{}if ({when}) {{\n{real} way[] = {{{}}};\n{prefix}_follow_{}(way);\n{}}}\n",
            starts.collect::<String>(),
            given.join(", "),
            body.index(),
            ends.collect::<String>()
        )
    }
}
