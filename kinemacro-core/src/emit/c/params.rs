//! The parameters and modes, how a model is built from them, and the ranges of `over` and `limit`.

use super::Section;
use super::text::{self, Function};
use crate::emit::interface::Ranges;
use crate::emit::listing::{Dialect, Given};
use crate::expr::{ExprId, Node, Var};
use crate::program::Compiled;

impl Section<'_, '_> {
    pub(super) fn has_model(&self) -> bool {
        self.solution().model.has_choices()
    }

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
        let lines: String = constants.lines().map(|line| format!("    {line}\n")).collect();
        let docs = text::comment(&[
            "The ways in which the mechanism can be assembled. The first is the default.",
        ]);
        format!("{docs}{}{lines}{}", c.fill("typedef enum @_mode {\n"), c.fill("} @_mode;\n"))
    }

    /// The length of a model's array. C has no empty ones.
    fn term_count(&self) -> usize {
        self.all.terms.nodes.len().max(1)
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

    pub(super) fn param_types(&self) -> String {
        if !self.has_model() {
            return String::new();
        }
        let (c, params) = (self.c, &self.solution().model.params);
        let members = params.iter().map(|param| self.member("real", &param.name));
        let has_params = !params.is_empty();
        let params = text::structure(
            &["The values that can be set at run time."],
            &c.fill("@_params"),
            &members.collect::<String>(),
        );
        let model = text::structure(
            &[c.fill("The mechanism with parameters of your own, or in another mode.")],
            &c.fill("@_model"),
            &c.fill(&format!(
                "/* Not for callers. */\nstruct {{\n    int is_built;\n    @_real terms[{}];\n}} internal;",
                self.term_count()
            )),
        );
        let modes = (!self.solution().model.modes.is_empty()).then(|| self.mode_type());
        super::join(has_params.then_some(params).into_iter().chain(modes).chain([model]))
    }

    /// The terms of the functions that take no model.
    pub(super) fn default_terms(&self) -> String {
        if !self.has_model() {
            return String::new();
        }
        let (count, values) =
            (self.term_count(), self.defaults(self.all.terms.nodes.iter().copied()));
        self.c.fill(&format!("static const @_real @_default_terms[{count}] = {values};\n"))
    }

    pub(super) fn params(&self, compiled: &Compiled<'_>) -> Vec<Function> {
        if !self.has_model() {
            return Vec::new();
        }
        let values = self.defaults(compiled.model.params.iter().map(|param| param.value));
        let defaults = Function {
            docs: vec!["The parameters as the definition gives them.".to_owned()],
            returns: self.c.fill("@_params"),
            name: self.item("default_params"),
            parameters: Vec::new(),
            body: self.c.fill(&format!("const @_params params = {values};\nreturn params;\n")),
        };
        let (has_params, has_modes) =
            (!compiled.model.params.is_empty(), !compiled.model.modes.is_empty());
        let mut functions = Vec::from_iter(has_params.then_some(defaults));
        functions.push(self.build(compiled, has_params, has_modes));
        if has_params && has_modes {
            let (build, modes) =
                (self.item("build_in_mode"), self.c.spelling.modes(compiled.model));
            let body = format!("return {build}(params, {}, model, fault);\n", modes[0]);
            let parameters =
                ["const @_params *params", "@_model *model"].map(|text| self.c.fill(text));
            let docs = vec![self.c.fill("@_build_in_mode in the default mode.")];
            functions.push(self.fallible((self.item("build"), docs), parameters.into(), body));
        }
        functions
    }

    fn build(&self, compiled: &Compiled<'_>, has_params: bool, has_modes: bool) -> Function {
        let (c, rules, terms) = (self.c, &compiled.param_rules, &self.all.terms.nodes);
        let conditions = rules.iter().map(|rule| rule.0.holds);
        let roots: Vec<ExprId> = conditions.chain(terms.iter().copied()).collect();
        let listing = self.listing(&roots, |id| match c.graph.node(id) {
            Node::Var(Var::Param(at)) => {
                let name = &compiled.model.params[at as usize].name;
                let code = format!("params->{}", c.spelling.member(name));
                Some(Given { code, name: Some(name.text.clone()) })
            }
            Node::Var(Var::Mode) if has_modes => Some(Given::code(c.fill("(@_real)mode"))),
            Node::Var(Var::Mode) => Some(Given::code(c.number(0.0))),
            _ => None,
        });
        let mut body = listing.statements.clone() + "\n";
        if has_modes {
            let holds = format!("(unsigned)mode <= {}u", compiled.model.modes.len());
            let advice = c.fill("pass one of the constants of @_mode");
            body += &c.require(&holds, "INVALID_PARAM", "mode", &advice);
        }
        for (rule, names) in rules {
            body += &c.require(listing.code(rule.holds), "INVALID_PARAM", names, &rule.demand);
        }
        body.push('\n');
        for (at, &id) in terms.iter().enumerate() {
            body += &format!("model->internal.terms[{at}] = {};\n", listing.code(id));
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
        self.fallible((name, vec![docs]), parameters, body)
    }
}
