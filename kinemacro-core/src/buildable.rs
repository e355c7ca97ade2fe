//! The conditions under which parameters of the user's own give a mechanism that works.

use crate::graph::{Needs, Order, Rewriter};
use crate::kinematics::FaultKind;
use crate::model::ParamRule;
use crate::solution::Solution;

/// The model's own rules, and those that only its solution shows. All hold at the defaults.
pub(crate) fn param_rules(forward: &Solution<'_>) -> Vec<ParamRule> {
    let (model, graph) = (forward.model, &forward.model.graph);
    let mut rules = model.param_rules.clone();
    // Within these sizes no power of a parameter that the formulas take can overflow.
    for param in &model.params {
        let holds = graph.expr(param.value).abs().at_most(graph.by_precision(1e30, 1e12));
        rules.push(ParamRule {
            holds: holds.id(),
            demand: format!("`{}` must not be this large", param.name),
        });
    }
    // Angles mean the same at any size, so the assembled pose must still exist. Lengths do not.
    let readings = forward.drivers.iter().map(|&driver| model.coordinates[driver].reading);
    let assembled = readings
        .zip(&forward.assembled.inputs)
        .enumerate()
        .filter(|(_, (reading, _))| reading.measure.is_angle());
    let assembled = assembled.map(|(at, (reading, &value))| {
        let (scale, offset) = (graph.expr(reading.scale), graph.expr(reading.offset));
        (forward.input(Order::Position, at), scale * reading.measure_at(graph, value) + offset)
    });
    let mut at_assembly = Rewriter::new(graph, assembled);
    let closures = forward.checks.iter().filter(|check| check.fault.kind == FaultKind::Unreachable);
    for check in closures.filter(|check| graph.needs(check.holds.id()).any(Needs::PARAMS)) {
        let holds = at_assembly.rewrite(check.holds.id());
        if graph.needs(holds) == Needs::PARAMS {
            rules.push(ParamRule {
                holds,
                demand: format!(
                    "the joint `{}` must close in the assembled pose",
                    check.fault.joint
                ),
            });
        }
    }
    rules.retain(|rule| graph.cond(rule.holds).nominal());
    rules
}
