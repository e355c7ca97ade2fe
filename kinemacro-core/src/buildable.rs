//! The conditions under which parameters of the user's own give a mechanism that works.

use crate::model::{Model, ParamRule};

/// The model's own rules, and bounds on the size of each parameter. All hold at the defaults.
pub(crate) fn param_rules(model: &Model) -> Vec<ParamRule> {
    let graph = &model.graph;
    let mut rules = model.param_rules.clone();
    // Within these sizes no power of a parameter that the formulas take can overflow.
    for param in &model.params {
        let holds = graph.expr(param.value).abs().at_most(graph.by_precision(1e30, 1e12));
        rules.push(ParamRule {
            holds: holds.id(),
            demand: format!("`{}` must not be this large", param.name),
        });
    }
    rules.retain(|rule| graph.cond(rule.holds).nominal());
    rules
}
