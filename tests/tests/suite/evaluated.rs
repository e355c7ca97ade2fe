//! The compiler's evaluator, which interprets the graph that the macro turns into code.

use kinemacro_core::expr;
use kinemacro_core::model::Model;
use kinemacro_core::solution::{Evaluator, Instance, Solution};
use kinemacro_core::{Compiled, Fault};
use kinemacro_tests::{Definition, Drive, Motion, Order, Quantity};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub struct Evaluated<'a> {
    model: &'a Model,
    definition: &'a Definition,
    pub evaluator: Evaluator,
}

/// Compiles `text` and hands the result to `check`. It is an error if it does not compile.
pub fn with_compiled<T>(
    text: &str,
    check: impl FnOnce(&Compiled) -> Result<T, String>,
) -> Result<T, String> {
    let model = Model::from_text(text).map_err(|errors| format!("{errors:?}"))?;
    let compiled = catch_unwind(AssertUnwindSafe(|| kinemacro_core::compile(&model)))
        .map_err(|_| "the compiler panicked")?
        .map_err(|errors| format!("{errors:?}"))?;
    check(&compiled)
}

impl<'a> Evaluated<'a> {
    /// The inputs of `definition` are the drivers of `solution`.
    pub fn new(solution: &Solution<'a>, definition: &'a Definition) -> Self {
        Self::with_choices(solution, definition, &[], 0)
    }

    /// The same with these parameters, in the mode of this number.
    pub fn with_choices(
        solution: &Solution<'a>,
        definition: &'a Definition,
        params: &[f64],
        mode: usize,
    ) -> Self {
        let evaluator =
            solution.with_instance(mode, |it| Evaluator::new(Instance { params, ..it }, [&[]; 3]));
        Evaluated { model: solution.model, definition, evaluator }
    }

    /// Compiles `text`, which `definition` was read from, and hands the result to `check`.
    pub fn with(
        text: &str,
        definition: &Definition,
        check: impl FnOnce(&mut Evaluated) -> Result<(), String>,
    ) -> Result<(), String> {
        with_compiled(text, |compiled| check(&mut Evaluated::new(&compiled.forward, definition)))
    }

    pub fn solve(&mut self, order: Order, drive: &Drive) -> Result<Motion, String> {
        self.call(order, drive).map_err(|fault| format!("{drive:?}, {order:?}: {fault:?}"))
    }

    /// The same, with the fault as it is.
    pub fn call(&mut self, order: Order, drive: &Drive) -> Result<Motion, Fault> {
        let Drive { at, speed, accel } = drive;
        let solved = self.evaluator.solve(expr::Order::ALL[order as usize], at, speed, accel)?;
        Ok(self.read(order, &solved))
    }

    /// Names the results of the evaluator.
    pub fn read(&self, order: Order, solved: &kinemacro_core::Motion<f64>) -> Motion {
        macro_rules! find {
            ($list:ident, $name:ident) => {{
                let index = self.model.$list.iter().position(|item| item.name.text == $name);
                solved.$list[index.expect($name)]
            }};
        }
        Motion::collect(self.definition, order, &mut |name, quantity| match quantity {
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
        })
    }
}
