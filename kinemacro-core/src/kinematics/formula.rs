//! A formula of measures in a pose: its value, its rates, and the checks that it has them.

use super::jerks::Jerks;
use super::{Check, Fault, FaultKind, Measured, Pose, Rates};
use crate::expr::{Binary, Expr, Node, Order, Rewriter};
use crate::model::{Domain, Formula, Measure, Operand, derivative};

/// A part of a formula counts as zero if this change in its operands, in radians or lengths of the
/// mechanism, would make it so. Any nearer, its value is mostly rounding.
const PLAY: [f64; 2] = [1e-12, 1e-5];

/// Gives the value of an operand, where the pose alone does not settle its whole turns.
pub(crate) type Counted<'c, 'g> = &'c dyn Fn(&Operand) -> Option<Expr<'g>>;

impl<'g> Pose<'_, 'g> {
    /// The value of `formula`, and the checks that it has one and has rates. Their errors give `name`.
    pub fn formula(
        &self,
        formula: &Formula,
        counted: Counted<'_, 'g>,
        name: &str,
    ) -> (Expr<'g>, Vec<Check<'g>>) {
        let (graph, fault) = (self.graph, Fault::of(FaultKind::NoValue, name));
        let mut here = self.operands(formula, counted, None);
        let mut conditions = Vec::new();
        for &domain in &formula.domain {
            let subject = graph.expr(domain.subject());
            let noise = self.noise(formula, subject);
            match domain {
                Domain::NotZero(_) => {
                    conditions.push((subject.abs().above(noise), Order::Position))
                }
                Domain::NotNegative(_) => conditions.extend([
                    (subject.at_least(-noise), Order::Position),
                    (subject.above(noise), Order::Velocity),
                ]),
            }
        }
        let check = |(holds, order)| Check::new(here.apply_to(holds), order, fault.clone());
        let mut checks: Vec<_> = conditions.into_iter().map(check).collect();
        if formula.has_ratio {
            let apart =
                formula.operands.iter().flat_map(|it| self.are_apart(it.reading.measure, name));
            let steps = self.outcomes.iter().flat_map(|outcome| outcome.checks.iter().cloned());
            let rates = steps.chain(apart).filter(|check| check.order == Order::Velocity);
            checks.extend(rates.map(|check| Check::position(check.holds, fault.clone())));
        }
        (here.apply(graph.expr(formula.value)), checks)
    }

    /// How far from zero the rounding of its operands and of its last sum can take `subject`.
    fn noise(&self, formula: &Formula, subject: Expr<'g>) -> Expr<'g> {
        let (graph, skeleton) = (self.graph, self.skeleton);
        let step =
            skeleton.model.coordinates[skeleton.drivers[0]].reading.unit(graph, skeleton.size);
        let mut sizes = Vec::new();
        for Operand { reading, variables, .. } in &formula.operands {
            for (&variable, order) in variables.iter().zip(0..2) {
                let slope = graph.derivatives(&[subject], graph.expr(variable))[0];
                sizes.push(slope.abs() * (reading.unit(graph, skeleton.size) / step.powi(order)));
            }
        }
        if let Node::Binary(Binary::Add | Binary::Sub, term, _) = graph.node(subject.id()) {
            sizes.push(graph.expr(term).abs());
        }
        graph.total(sizes) * graph.tolerance(PLAY)
    }

    /// Puts this pose's numbers for the variables of `formula`. Derivatives are by the only driver if
    /// it has a ratio, and otherwise those of `rates`.
    fn operands(
        &self,
        formula: &Formula,
        counted: Counted<'_, 'g>,
        rates: Option<&Rates<'_, '_, 'g>>,
    ) -> Rewriter<'g> {
        let (graph, zero) = (self.graph, self.graph.constant(0.0));
        let slopes = formula.has_ratio.then(|| Rates::new(self, vec![[zero + 1.0, zero]]));
        let jerks = slopes.as_ref().filter(|_| rates.is_some()).map(Jerks::new);
        let mut pairs = Vec::new();
        for operand in &formula.operands {
            let (reading, variables) =
                (operand.reading, operand.variables.map(|id| graph.expr(id)));
            let (scale, offset) = (graph.expr(reading.scale), graph.expr(reading.offset));
            let measured = self.measure(reading.measure, false);
            pairs.push((
                variables[0],
                counted(operand).unwrap_or_else(|| measured.near(zero) * scale + offset),
            ));
            // The pose has the cosine and sine of an angle without its arctangent.
            if let (Measured::Direction(along), Some(1.0), true) =
                (measured, scale.as_constant(), offset.is_zero())
            {
                let is_unit = matches!(reading.measure, Measure::Angle(..));
                let unit = if is_unit { along } else { along * along.norm_squared().recip_sqrt() };
                pairs.extend([(variables[0].cos(), unit.x), (variables[0].sin(), unit.y)]);
            }
            let lower = slopes.as_ref().or(rates).map(|rates| rates.of_measure(reading.measure));
            let third = jerks.as_ref().map(|jerks| jerks.of_measure(reading.measure));
            let derivatives = lower.into_iter().flatten().chain(third).map(|it| it * scale);
            pairs.extend(variables[1..].iter().copied().zip(derivatives));
        }
        Rewriter::new(graph, pairs)
    }
}

impl<'g> Rates<'_, '_, 'g> {
    /// The velocity and acceleration of `formula`.
    pub fn of_formula(&self, formula: &Formula, counted: Counted<'_, 'g>) -> [Expr<'g>; 2] {
        let (graph, mut here) = (self.pose.graph, self.pose.operands(formula, counted, Some(self)));
        let first = derivative(graph.expr(formula.value), &formula.operands);
        let [first, second] =
            [first, derivative(first, &formula.operands)].map(|it| here.apply(it));
        if !formula.has_ratio {
            return [first, second];
        }
        let [speed, acceleration] = self.inputs[0];
        [first * speed, first * acceleration + second * speed.squared()]
    }
}
