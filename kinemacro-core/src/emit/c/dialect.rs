//! How C spells operations.

use std::cell::RefCell;
use std::collections::HashSet;

use super::labels::Labels;
use super::selection::Selection;
use super::spelling::Spelling;
use super::{Precision, text};
use crate::emit::listing::{Binding, Dialect, Used};
use crate::expr::{ExprId, Graph, LoopId, Names, TableId};
use crate::model::{Model, Name};

pub(super) struct C<'a> {
    pub model: &'a Model,
    pub graph: &'a Graph,
    pub spelling: &'a Spelling,
    pub selection: &'a Selection,
    precision: Precision,
    /// The names of the terms.
    pub labels: RefCell<Labels<'a>>,
    pub used: Used,
    /// The items that templates have referred to, without the prefix.
    items: RefCell<HashSet<String>>,
    /// The user's names that structures have as members.
    members: RefCell<HashSet<String>>,
}

impl<'a> C<'a> {
    pub fn new(
        model: &'a Model,
        spelling: &'a Spelling,
        selection: &'a Selection,
        precision: Precision,
    ) -> Self {
        let labels = RefCell::new(Labels::new(model, spelling, Names::default()));
        let (graph, (used, items, members)) = (&model.graph, Default::default());
        Self { model, graph, spelling, selection, precision, labels, used, items, members }
    }

    /// Completes text of our own, never the user's. `@_name` and `$_NAME` refer to an item, which
    /// gets the prefix and is noted as used. `@real` is the float type, `@f` the suffix of its
    /// literals and functions, `@rounding` twice its epsilon, `@below_pi` its last number before π,
    /// and `@inline` forces inlining.
    pub fn fill(&self, template: &str) -> String {
        let (mut items, prefix) = (self.items.borrow_mut(), &self.spelling.prefix);
        let (mut text, mut rest) = (String::new(), template);
        while let Some(at) = rest.find(['@', '$']) {
            let (before, after) = (&rest[..at], &rest[at + 1..]);
            let length = after.find(|it: char| !it.is_ascii_alphanumeric() && it != '_');
            let (word, tail) = after.split_at(length.unwrap_or(after.len()));
            text += before;
            text += &match word {
                "real" => self.real().to_owned(),
                "f" => self.either("", "f").to_owned(),
                "rounding" => self.literal(2.0 * self.either(f64::EPSILON, f32::EPSILON.into())),
                "below_pi" => self.either("3.1415926535897927", "3.1415926f").to_owned(),
                "inline" => {
                    items.insert(word.to_owned());
                    "KINEMACRO_INLINE".to_owned()
                }
                _ => {
                    items.insert(word.trim_start_matches('_').to_owned());
                    match rest[at..].starts_with('$') {
                        true => prefix.to_ascii_uppercase() + word,
                        false => prefix.clone() + word,
                    }
                }
            };
            rest = tail;
        }
        text + rest
    }

    /// Whether a template has referred to this item.
    pub fn uses(&self, item: &str) -> bool {
        self.items.borrow().contains(item)
    }

    /// A user's name as a member of a structure.
    pub fn member(&self, name: &Name) -> &'a str {
        self.members.borrow_mut().insert(name.text.clone());
        self.spelling.member(name)
    }

    /// The lines that set aside macros with the user's names, and those that bring them back.
    /// For a selection, those are the names that it may use and that have a capital, as macros do.
    pub fn macro_shield(&self) -> [String; 2] {
        let (mut names, members) = (self.model.member_names(), self.members.borrow());
        let inputs = self.model.coordinates.iter().map(|it| &it.name);
        let variables = Vec::from_iter(inputs.chain(self.model.params.iter().map(|it| &it.name)));
        names.retain(|name| {
            let is_used =
                members.contains(&name.text) || variables.iter().any(|it| it.text == name.text);
            self.selection.is_whole || (is_used && name.text.contains(char::is_uppercase))
        });
        self.spelling.macro_shield(&names)
    }

    pub fn label(&self, term: ExprId) -> String {
        self.labels.borrow().of(term)
    }

    pub fn real(&self) -> &'static str {
        self.either("double", "float")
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
            ("min" | "max" | "round" | "atan2", _) => format!("@_{function}"),
            ("abs", _) => "fabs@f".to_owned(),
            _ => format!("{function}@f"),
        };
        format!("{}({})", self.fill(&name), arguments.join(", "))
    }

    fn entry(&self, table: TableId, row: &str, column: u32) -> String {
        let (start, last) =
            (format!("@_table_{}[@_row", table.index()), self.graph.table(table).rows.len() - 1);
        format!("{}({row}, {last})][{column}]", self.fill(&start))
    }

    fn bind(&self, name: &str, value: &str, kind: Binding) -> String {
        let declared = match kind {
            Binding::Number => self.real().to_owned(),
            Binding::Condition => self.fill("@_truth"),
        };
        format!("const {declared} {name} = {value};\n")
    }

    fn bind_all(&self, numbers: &[(String, String)]) -> String {
        let numbers =
            Vec::from_iter(numbers.iter().map(|(name, value)| format!("{name} = {value}")));
        let start = format!("const {} ", self.real());
        if numbers.is_empty() { String::new() } else { text::flow(&start, &numbers, ",", ";") }
    }

    /// With `&` and `|`, compilers turn each comparison into a number first.
    fn logic(&self) -> [&'static str; 2] {
        ["&&", "||"]
    }

    fn sin_cos(&self, names: [Option<&str>; 2], angle: &str) -> String {
        let ([sin, cos], real) = (names.map(|name| name.unwrap_or("unused")), self.real());
        let call = format!("{}({angle}, &{sin}, &{cos});", self.fill("@_sin_cos"));
        match names {
            [Some(only), None] | [None, Some(only)] => {
                format!("{real} {only}; {{ {real} unused; {call} }}\n")
            }
            _ => format!("{real} {sin}, {cos}; {call}\n"),
        }
    }

    fn run(&self, body: LoopId, when: &str, given: &[&str], results: &[(String, usize)]) -> String {
        let (real, prefix) = (self.real(), &self.spelling.prefix);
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
