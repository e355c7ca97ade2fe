//! The compiler's evaluator, which interprets the graph that the macro turns into code.

use kinemacro_core::eval::Evaluator;
use kinemacro_core::graph;
use kinemacro_core::model::Model;
use kinemacro_tests::{Definition, Drive, Motion, Order, Quantity};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub struct Evaluated<'a> {
    model: &'a Model,
    definition: &'a Definition,
    evaluator: Evaluator,
}

impl Evaluated<'_> {
    /// Compiles `text`, which `definition` was read from, and hands the result to `check`.
    pub fn with(
        text: &str,
        definition: &Definition,
        check: impl FnOnce(&mut Evaluated) -> Result<(), String>,
    ) -> Result<(), String> {
        let model = Model::from_text(text).map_err(|errors| format!("{errors:?}"))?;
        let compiled = catch_unwind(AssertUnwindSafe(|| kinemacro_core::compile(&model)))
            .map_err(|_| "the compiler panicked")?
            .map_err(|errors| format!("{errors:?}"))?;
        let evaluator = Evaluator::new(&compiled.forward);
        check(&mut Evaluated { model: &model, definition, evaluator })
    }

    pub fn solve(&mut self, order: Order, drive: &Drive) -> Result<Motion, String> {
        let solved = self.evaluator.solve(
            graph::Order::ALL[order as usize],
            &drive.at,
            &drive.speed,
            &drive.accel,
        );
        let solved = solved.map_err(|fault| format!("{drive:?}, {order:?}: {fault:?}"))?;
        macro_rules! find {
            ($list:ident, $name:ident) => {{
                let index = self.model.$list.iter().position(|item| item.name.text == $name);
                solved.$list[index.expect($name)]
            }};
        }
        Ok(Motion::collect(self.definition, order, &mut |name, quantity| match quantity {
            Quantity::Point(order) => find!(points, name)[order as usize],
            Quantity::Angle(order) => {
                let link = find!(links, name);
                let [cos, sin] = link.direction;
                [[sin.atan2(cos), link.omega, link.alpha][order as usize], 0.0]
            }
            Quantity::Origin => find!(links, name).origin[0],
            Quantity::Axis => find!(links, name).direction,
            Quantity::Travel(order) => [find!(slides, name).travel[order as usize], 0.0],
            Quantity::Coriolis => find!(slides, name).coriolis,
            Quantity::Coordinate(order) => [find!(coordinates, name)[order as usize], 0.0],
        }))
    }
}
