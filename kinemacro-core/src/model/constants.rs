//! `const` and `param`, which may be declared in any order.

use super::arithmetic::Value;
use super::resolver::Resolver;
use super::{Dimension, Param};
use crate::expr::Needs;
use crate::syntax::diagnostic::listed;
use crate::syntax::{Body, Expr, Word};

impl<'a> Resolver<'a> {
    pub fn evaluate_constants(&mut self) {
        let statements = &self.tree.statements;
        let parts = |at: usize| match &statements[at].body {
            Body::Value { name, value } => Some((name, value)),
            _ => None,
        };
        let uses = (0..statements.len()).map(|at| {
            let names = parts(at).map_or_else(Vec::new, |(_, value)| value.names());
            names.into_iter().filter_map(|name| self.names.get(&name.text)?.as_value()).collect()
        });
        let (order, circles) = dependency_order(uses.collect());
        for circle in circles {
            let names: Vec<&Word> = circle.iter().filter_map(|&at| Some(parts(at)?.0)).collect();
            self.report_circle(&names, "give one of them a value of its own");
        }

        let mut param_at = vec![None; statements.len()];
        for (at, statement) in statements.iter().enumerate() {
            if let Some((name, _)) = parts(at).filter(|_| statement.keyword.text == "param") {
                param_at[at] = Some(self.params.len());
                // Its default may come later, but its position is that of its declaration.
                let (dimension, value) = (Dimension::NONE, self.graph.constant(0.0).id());
                self.params.push(Param { name: name.into(), dimension, value });
            }
        }
        for at in order {
            let value = parts(at).and_then(|(name, value)| match param_at[at] {
                Some(index) => self.param(index, name, value),
                None => self.fixed(value),
            });
            self.values.extend(value.map(|value| (at, value)));
        }
    }

    fn param(&mut self, index: usize, name: &Word, default: &'a Expr) -> Option<Value<'a>> {
        let value = self.fixed(default)?;
        if value.number.needs().any(Needs::PARAMS) {
            return self.refuse(
                default.span,
                format!("the default of `{name}` depends on another parameter"),
                format!("write `const {name}` to follow that parameter, or give a plain default"),
            );
        }
        let default = self.bounded(default, value.number)?.nominal();
        let number = self.graph.param(index, default);
        self.params[index].value = number.id();
        self.params[index].dimension = value.dimension;
        Some(Value { number, ..value })
    }

    pub fn report_circle(&mut self, names: &[&Word], help: &str) {
        let message = match names {
            [name] => format!("`{name}` is defined by itself"),
            _ => format!("{} are defined by each other", listed(names)),
        };
        self.report(names[0].span, message, help);
    }
}

/// Orders items so that each follows those it `uses`, and finds circles that share no item.
///
/// An item in a circle comes before something that it uses. The search keeps its own stack, since
/// a chain may be as long as the definition.
pub(super) fn dependency_order(mut uses: Vec<Vec<usize>>) -> (Vec<usize>, Vec<Vec<usize>>) {
    let (mut order, mut circles) = (Vec::new(), Vec::new());
    let mut is_seen = vec![false; uses.len()];
    let mut depth_of: Vec<Option<usize>> = vec![None; uses.len()];
    for root in 0..uses.len() {
        if std::mem::replace(&mut is_seen[root], true) {
            continue;
        }
        let mut path = vec![root];
        depth_of[root] = Some(0);
        // How much of the path leads into a circle that is already reported.
        let mut reported = 0;
        while let Some(&item) = path.last() {
            let Some(used) = uses[item].pop() else {
                depth_of[item] = None;
                order.extend(path.pop());
                reported = reported.min(path.len());
                continue;
            };
            if !std::mem::replace(&mut is_seen[used], true) {
                depth_of[used] = Some(path.len());
                path.push(used);
            } else if let Some(depth) = depth_of[used].filter(|&depth| depth >= reported) {
                circles.push(path[depth..].to_vec());
                reported = path.len();
            }
        }
    }
    (order, circles)
}
