//! The parameters, and how a model is built from them.

use super::Section;
use super::text::{self, Function};
use crate::compile::Compiled;
use crate::emit::listing::Given;
use crate::graph::{ExprId, Node, Var};

impl Section<'_, '_> {
    pub(super) fn has_params(&self) -> bool {
        !self.solution().model.params.is_empty()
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
        if !self.has_params() {
            return String::new();
        }
        let (c, params) = (self.c, &self.solution().model.params);
        let members = params.iter().map(|param| self.member("real", &param.name));
        let params = text::structure(
            &["The values that can be set at run time."],
            &c.fill("@_params"),
            &members.collect::<String>(),
        );
        let model = text::structure(
            &[c.fill("The mechanism with parameters of your own, from @_build.")],
            &c.fill("@_model"),
            &c.fill(&format!(
                "/* Not for callers. */\nstruct {{\n    int is_built;\n    @_real terms[{}];\n}} internal;",
                self.term_count()
            )),
        );
        format!("{params}\n{model}")
    }

    /// The terms of the functions that take no model.
    pub(super) fn default_terms(&self) -> String {
        if !self.has_params() {
            return String::new();
        }
        self.c.fill(&format!(
            "static const @_real @_default_terms[{}] = {};\n",
            self.term_count(),
            self.defaults(self.all.terms.nodes.iter().copied())
        ))
    }

    pub(super) fn params(&mut self, compiled: &Compiled<'_>) -> Vec<Function> {
        if !self.has_params() {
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
        vec![defaults, self.build(compiled)]
    }

    fn build(&mut self, compiled: &Compiled<'_>) -> Function {
        let (c, rules, terms) = (self.c, &compiled.param_rules, &self.all.terms.nodes);
        let conditions = rules.iter().map(|rule| rule.holds);
        let roots: Vec<ExprId> = conditions.chain(terms.iter().copied()).collect();
        let listing = self.listing(&roots, |id| match c.graph.node(id) {
            Node::Var(Var::Param(at)) => {
                let name = &compiled.model.params[at as usize].name;
                Some(Given {
                    code: format!("params->{}", c.spelling.member(name)),
                    name: Some(name.text.clone()),
                })
            }
            _ => None,
        });
        let mut body = listing.statements.clone() + "\n";
        for rule in rules {
            let (holds, names) = (listing.code(rule.holds), compiled.params_in(rule.holds));
            body += &c.require(holds, "INVALID_PARAM", &names, &rule.demand);
        }
        body.push('\n');
        for (at, &id) in terms.iter().enumerate() {
            body += &format!("model->internal.terms[{at}] = {};\n", listing.code(id));
        }
        body += &c.fill("model->internal.is_built = 1;\nreturn $_OK;\n");
        self.tables.extend(listing.tables);
        let docs = c.fill(
            "Computes, once, all that depends on the parameters alone. Values that the mechanism \
             cannot have give $_INVALID_PARAM.",
        );
        let parameters = ["const @_params *params", "@_model *model"].map(|text| c.fill(text));
        self.fallible((self.item("build"), vec![docs]), parameters.into(), body)
    }
}
