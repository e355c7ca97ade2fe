//! Turns an expression of measures into a reading: of one measure, of a sum, or of a formula.

use std::collections::HashMap;

use super::arithmetic::Value;
use super::resolver::Resolver;
use super::{
    Coordinate, CoordinateId, Dimension, Domain, Formula, FormulaId, Measure, Name, Operand,
    Reading, Role, SumId, Term, derivative,
};
use crate::expr::{Expr, ExprId, Rewriter, distinct};
use crate::syntax::diagnostic::Span;
use crate::syntax::{self, Operator};

/// What the readings of a definition are made of.
#[derive(Default)]
pub(super) struct Readings<'a> {
    /// Whether a reading is being resolved, so that inputs and outputs have values.
    pub are_open: bool,
    /// The conditions that it has met so far.
    pub domain: Vec<Domain>,
    operands: Vec<Operand>,
    /// By variable, its operand and the order of its derivative.
    variables: HashMap<ExprId, (usize, usize)>,
    of_measure: HashMap<Measure, Expr<'a>>,
    of_coordinate: HashMap<CoordinateId, Expr<'a>>,
    /// The variable of each input or output that is no formula, and its value in plain measures.
    expansions: Vec<(Expr<'a>, Expr<'a>)>,
    pub sums: Vec<Vec<Term>>,
    pub formulas: Vec<Formula>,
    pub hidden: Vec<Coordinate>,
}

impl<'a> Resolver<'a> {
    /// What `expr` reads, which messages call `what`.
    pub fn reading(&mut self, expr: &'a syntax::Expr, what: &str) -> Option<Reading> {
        (self.readings.are_open, self.readings.domain) = (true, Vec::new());
        let value = self.evaluate(expr);
        self.readings.are_open = false;
        let Value { number, is_measured, dimension } = value?;
        if !is_measured {
            return self.refuse(
                expr.span,
                "this measures nothing",
                "use `angle(link)`, `travel(slide)`, `distance(P, Q)`, `direction(P, Q)`, \
                 `x(P)` or `y(P)`",
            );
        }
        let dimension = dimension.arc_as_length();
        let plain = Rewriter::new(self.graph, self.readings.expansions.clone()).apply(number);
        let Some(mut terms) = self.terms_of(plain) else {
            return Some(self.formula(number, dimension));
        };
        if terms.is_empty() || terms.iter().any(|term| term.1.nominal() == 0.0) {
            let message = "this scales its measure by zero";
            return self.refuse(expr.span, message, "give it a factor other than zero");
        }
        for &(_, scale) in &terms {
            let demand = || format!("the scale of `{what}` must not be zero");
            self.rules.add(scale.abs().above(0.0), demand);
            self.bounded(expr, scale)?;
        }
        let zeros = self.operands_in(&[plain]).into_iter();
        let zeros = zeros.map(|it| (self.graph.expr(it.variables[0]), self.graph.constant(0.0)));
        let offset = Rewriter::new(self.graph, zeros).apply(plain);
        // A sum with a length in it is a length, so that term leads.
        terms.sort_by_key(|term| term.0.is_angle());
        let (measure, scale) = match terms[..] {
            [only] => only,
            _ => (self.add_sum(&terms), terms[0].1),
        };
        let offset = self.bounded(expr, offset)?.id();
        Some(Reading { measure, scale: scale.id(), offset, dimension })
    }

    /// Gives each angle of a formula a coordinate that counts its turns, unless it is only under
    /// sines and cosines.
    pub fn count_turns(&mut self, measure: Measure, name: &Name) {
        let Measure::Formula { id, .. } = measure else { return };
        let (graph, Readings { formulas, hidden, .. }) = (self.graph, &mut self.readings);
        let Formula { value, operands, .. } = &mut formulas[id];
        for operand in operands.iter_mut().filter(|it| it.coordinate.is_none()) {
            let (reading, angle) = (operand.reading, graph.expr(operand.variables[0]));
            let is_periodic = |id| [angle.sin().id(), angle.cos().id()].contains(&id);
            if reading.measure.is_angle()
                && graph.schedule([*value], is_periodic).contains(&angle.id())
            {
                let known = hidden.iter().position(|it| it.reading.measure == reading.measure);
                let at = known.unwrap_or(hidden.len());
                operand.coordinate = Some(CoordinateId::new(self.coordinates.len() + at));
                let (name, role) = (name.clone(), Role::Output);
                hidden.extend(known.is_none().then_some(Coordinate {
                    name,
                    role,
                    reading,
                    over: None,
                    limit: None,
                }));
            }
        }
    }

    pub fn measure_value(&mut self, measure: Measure) -> Value<'a> {
        let (reading, known) =
            (Reading::plain(measure, self.graph), self.readings.of_measure.get(&measure).copied());
        let number = known.unwrap_or_else(|| self.add_operand(reading, None));
        self.readings.of_measure.insert(measure, number);
        Value { number, is_measured: true, dimension: reading.dimension }
    }

    /// An input or output in another's expression. A formula is written out there.
    pub fn coordinate_value(&mut self, id: CoordinateId) -> Option<Value<'a>> {
        let (graph, reading) = (self.graph, self.coordinates[id].as_ref()?.reading);
        let number = match (reading.measure, self.readings.of_coordinate.get(&id)) {
            (Measure::Formula { id, .. }, _) => {
                let Readings { formulas, domain, .. } = &mut self.readings;
                domain.extend(&formulas[id].domain);
                graph.expr(formulas[id].value)
            }
            (_, Some(&known)) => known,
            (measure, None) => {
                let terms = match measure {
                    Measure::Sum { id, .. } => self.readings.sums[id].clone(),
                    _ => vec![Term { measure, factor: graph.constant(1.0).id() }],
                };
                let term = |it: Term| self.measure_value(it.measure).number * graph.expr(it.factor);
                let sum = graph.total(terms.into_iter().map(term).collect::<Vec<_>>());
                let number = self.add_operand(reading, Some(id));
                self.readings.of_coordinate.insert(id, number);
                let expansion = sum * graph.expr(reading.scale) + graph.expr(reading.offset);
                self.readings.expansions.push((number, expansion));
                number
            }
        };
        Some(Value { number, is_measured: true, dimension: reading.dimension })
    }

    /// `ratio(a, b)`: da/db, which is the quotient of their derivatives by the driver.
    pub fn ratio(&mut self, arguments: [&'a syntax::Expr; 2], span: Span) -> Option<Value<'a>> {
        let slopes = arguments.map(|argument| {
            let value = self.evaluate(argument)?;
            if value.number.is_fixed() {
                let help = "give `ratio` two measures, as in `ratio(y(P), travel(s))`";
                return self.refuse(argument.span, "this is the same in every pose", help);
            }
            if self.has_ratio(value.number) {
                let help = "give it measures, or formulas that have no `ratio`";
                return self.refuse(argument.span, "`ratio` cannot be taken of a ratio", help);
            }
            let number = derivative(value.number, &self.operands_in(&[value.number]));
            Some(Value { number, ..value })
        });
        let (a, b, inputs) = (slopes[0]?, slopes[1]?, self.input_names().len());
        if inputs > 1 {
            let message = format!("`ratio` needs a mechanism with one input, not {inputs}");
            let help = "declare both measures as outputs, and read their rows of the Jacobian";
            return self.refuse(span, message, help);
        }
        self.product(a, Operator::Divide, b, arguments[1].span)
    }

    fn add_operand(&mut self, reading: Reading, coordinate: Option<CoordinateId>) -> Expr<'a> {
        let (Readings { operands, variables: known, .. }, graph) = (&mut self.readings, self.graph);
        let variables = [(); 4].map(|()| graph.scratch().id());
        known.extend(variables.iter().zip(0..).map(|(&id, order)| (id, (operands.len(), order))));
        operands.push(Operand { reading, coordinate, variables });
        graph.expr(variables[0])
    }

    /// Each variable in `numbers`, as its operand and its order.
    fn variables_in(&self, numbers: &[Expr<'a>]) -> Vec<(usize, usize)> {
        let roots = numbers.iter().map(|number| number.id());
        let nodes = self.graph.schedule(roots, |id| self.graph.needs(id).is_fixed());
        nodes.iter().filter_map(|id| self.readings.variables.get(id).copied()).collect()
    }

    fn operands_in(&self, numbers: &[Expr<'a>]) -> Vec<Operand> {
        let used = distinct(self.variables_in(numbers).into_iter().map(|it| it.0));
        used.into_iter().map(|at| self.readings.operands[at]).collect()
    }

    fn has_ratio(&self, number: Expr<'a>) -> bool {
        self.variables_in(&[number]).iter().any(|it| it.1 > 0)
    }

    /// The measures of `number` with their factors, if it is one of them or a sum that can drive.
    fn terms_of(&self, number: Expr<'a>) -> Option<Vec<(Measure, Expr<'a>)>> {
        if self.has_ratio(number) || !self.readings.domain.is_empty() {
            return None;
        }
        let term = |operand: Operand| {
            let slope = self.graph.derivatives(&[number], self.graph.expr(operand.variables[0]))[0];
            slope.is_fixed().then_some((operand.reading.measure, slope))
        };
        let terms = self.operands_in(&[number]).into_iter().map(term);
        let mut terms: Vec<_> = terms.collect::<Option<_>>()?;
        terms.retain(|term| !term.1.is_zero());
        let all = |test: fn(Measure) -> bool| terms.iter().all(|term| test(term.0));
        let is_sum = all(|it| matches!(it, Measure::Angle(..) | Measure::Travel(_)))
            || all(|it| !it.is_angle());
        let has_factors = terms.iter().all(|term| term.1.nominal() != 0.0);
        (terms.len() < 2 || is_sum && has_factors).then_some(terms)
    }

    /// The sum of `terms`, over the factor of the first.
    fn add_sum(&mut self, terms: &[(Measure, Expr<'a>)]) -> Measure {
        let (lead, scale) = terms[0];
        let term = |&(measure, factor): &(Measure, Expr<'a>)| {
            let factor = if factor == scale { self.graph.constant(1.0) } else { factor / scale };
            Term { measure, factor: factor.id() }
        };
        let (id, terms) = (SumId::new(self.readings.sums.len()), terms.iter().map(term).collect());
        self.readings.sums.push(terms);
        Measure::Sum { id, is_angle: lead.is_angle() }
    }

    fn formula(&mut self, value: Expr<'a>, dimension: Dimension) -> Reading {
        let domain = distinct(std::mem::take(&mut self.readings.domain));
        let bounded = domain.iter().map(|it| self.graph.expr(it.subject()));
        let numbers: Vec<_> = bounded.chain([value]).collect();
        let (operands, id) =
            (self.operands_in(&numbers), FormulaId::new(self.readings.formulas.len()));
        let has_ratio = numbers.iter().any(|&number| self.has_ratio(number));
        self.readings.formulas.push(Formula { value: value.id(), operands, domain, has_ratio });
        let [offset, scale] = [0.0, 1.0].map(|number| self.graph.constant(number).id());
        Reading {
            measure: Measure::Formula { id, length: dimension.length },
            scale,
            offset,
            dimension,
        }
    }
}
