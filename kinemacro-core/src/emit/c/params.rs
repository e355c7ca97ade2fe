//! The parameters and modes, how a model is built from them, and the ranges of `over` and `limit`.

use super::Section;
use super::selection::Item;
use super::text::{self, Function, Inlining};
use crate::emit::interface::Ranges;
use crate::emit::listing::{Dialect, Given};
use crate::expr::{ExprId, Node, Var};
use crate::program::Compiled;

impl Section<'_, '_> {
    pub(super) fn ranges(&self) -> String {
        let Ranges { claimed, limits } = Ranges::of(self.solution().model);
        let mut lines = String::new();
        for (kind, ranges) in [("$_OVER", claimed), ("$_LIMIT", limits)] {
            for (name, bounds) in ranges {
                let stem =
                    format!("#define {}_{}", self.c.fill(kind), self.c.spelling.member(name));
                let [low, high] = bounds.map(|bound| self.c.number(bound));
                lines += &format!("{stem}_MIN {low}\n{stem}_MAX {high}\n");
            }
        }
        let docs = ["The ranges of `over` and `limit`, at the default parameters."];
        if lines.is_empty() { lines } else { text::comment(&docs) + &lines }
    }

    fn mode_type(&self) -> String {
        let (solution, c) = (self.solution(), self.c);
        let modes =
            solution.model.assemblies().zip(&solution.folds).zip(c.spelling.modes(solution.model));
        let constants = modes.map(|((assembly, folds), name)| {
            text::comment(&[&assembly.name.docs[..], folds].concat()) + &name
        });
        let constants = constants.collect::<Vec<_>>().join(",\n");
        let docs = "The ways in which the mechanism can be assembled. The first is the default.";
        text::comment(&[docs]) + &text::typedef("enum", &c.fill("@_mode"), &constants)
    }

    /// An initialiser with the values of `nodes` at the default parameters.
    fn defaults(&self, nodes: impl Iterator<Item = ExprId>) -> String {
        let value = |id| {
            let value = self.c.graph.expr(id);
            self.c.either(value.nominal(), value.nominal_in_single())
        };
        let values: Vec<f64> = nodes.map(value).collect();
        self.c.list(&values)
    }

    pub(super) fn param_types(&self, terms: &[ExprId]) -> String {
        let (c, mut types) = (self.c, Vec::new());
        if c.uses("params") {
            let members = c.model.params.iter().map(|param| self.member("real", &param.name));
            let docs = ["The values that can be set at run time."];
            types.push(text::structure(&docs, &c.fill("@_params"), &members.collect::<String>()));
        }
        types.extend(c.uses("mode").then(|| self.mode_type()));
        if self.has_model() {
            // C has no empty structure.
            let mut labels = Vec::from_iter(terms.iter().map(|&id| c.label(id)));
            labels.extend(terms.is_empty().then(|| "unused".to_owned()));
            let members = text::flow(&c.fill("@_real "), &labels, ",", ";");
            let docs = ["Not for callers: all that depends on the parameters and the mode alone."];
            types.push(text::structure(&docs, &c.fill("@_terms"), &members));
            types.push(text::structure(
                &["The mechanism with parameters of your own, or in another mode."],
                &c.fill("@_model"),
                &c.fill("/* Not for callers. */\nstruct {\n    int is_built;\n    @_terms terms;\n} internal;"),
            ));
        }
        super::join(types)
    }

    /// The terms of the functions that take no model.
    pub(super) fn default_terms(&self, terms: &[ExprId]) -> String {
        if !self.c.uses("default_terms") {
            return String::new();
        }
        let values = self.defaults(terms.iter().copied());
        self.c.fill(&format!("static const @_terms @_default_terms = {values};\n"))
    }

    pub(super) fn params(&self, compiled: &Compiled<'_>, terms: &[ExprId]) -> Vec<Function> {
        let (c, mut functions) = (self.c, Vec::new());
        if c.selection.has(Item::DefaultParams) {
            let values = self.defaults(compiled.model.params.iter().map(|param| param.value));
            functions.push(Function {
                docs: vec!["The parameters as the definition gives them.".to_owned()],
                inlining: Inlining::Free,
                returns: c.fill("@_params"),
                name: self.item("default_params"),
                parameters: Vec::new(),
                body: c.fill(&format!("const @_params params = {values};\nreturn params;\n")),
            });
        }
        functions.extend(self.has_model().then(|| self.build(compiled, terms)));
        if c.selection.has(Item::Build) && c.selection.has(Item::BuildInMode) {
            let (build, modes) = (self.item("build_in_mode"), c.spelling.modes(compiled.model));
            let body = format!("return {build}(params, {}, model, fault);\n", modes[0]);
            let parameters = ["const @_params *params", "@_model *model"].map(|text| c.fill(text));
            let docs = vec![c.fill("@_build_in_mode in the default mode.")];
            let head = (self.item("build"), docs, Inlining::Free);
            functions.push(self.fallible(head, parameters.into(), body));
        }
        functions
    }

    fn build(&self, compiled: &Compiled<'_>, terms: &[ExprId]) -> Function {
        let (c, rules) = (self.c, &compiled.param_rules);
        let (has_params, has_modes) = (!c.model.params.is_empty(), !c.model.modes.is_empty());
        let conditions = rules.iter().map(|rule| rule.0.holds);
        let roots: Vec<ExprId> = conditions.chain(terms.iter().copied()).collect();
        let listing = self.listing(&roots, |id| match c.graph.node(id) {
            Node::Var(Var::Param(at)) => {
                let name = &compiled.model.params[at as usize].name;
                let code = format!("params->{}", c.member(name));
                Some(Given { code, name: Some(name.text.clone()) })
            }
            Node::Var(Var::Mode) if has_modes => Some(Given::code(c.fill("(@_real)mode"))),
            Node::Var(Var::Mode) => Some(Given::code(c.number(0.0))),
            _ => None,
        });
        let mut body = listing.statements.clone() + "\n";
        if has_modes {
            let holds = format!("(unsigned)mode <= {}U", compiled.model.modes.len());
            let advice = c.fill("pass one of the constants of @_mode");
            body += &c.require(&holds, "INVALID_PARAM", "mode", &advice);
        }
        for (rule, names) in rules {
            body += &c.require(listing.code(rule.holds), "INVALID_PARAM", names, &rule.demand);
        }
        body.push('\n');
        for &id in terms {
            body += &format!("model->internal.terms.{} = {};\n", c.label(id), listing.code(id));
        }
        body += &c.fill("model->internal.is_built = 1;\nreturn $_OK;\n");
        let docs = c.fill(
            "Computes, once, all that depends on the parameters alone. Values that the mechanism \
             cannot have give $_INVALID_PARAM.",
        );
        let parameters = [
            has_params.then_some("const @_params *params"),
            has_modes.then_some("@_mode mode"),
            Some("@_model *model"),
        ];
        let name = self.item(if has_modes { "build_in_mode" } else { "build" });
        let parameters = parameters.into_iter().flatten().map(|text| c.fill(text)).collect();
        self.fallible((name, vec![docs], Inlining::Free), parameters, body)
    }
}
