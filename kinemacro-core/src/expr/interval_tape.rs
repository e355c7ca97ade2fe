//! Evaluates conditions of the graph over a whole box of inputs at once.
//!
//! A condition is the interval 1..1 where it holds throughout, 0..0 where it fails throughout, and
//! 0..1 where that is not known.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::interval::Interval;
use super::interval_form::{ANGLES, Basis, Form};
use crate::expr::{Binary, ExprId, FastMap, Graph, Node, Order, Table, Unary, Var};

const TRUE: Interval = Interval::point(1.0);
const FALSE: Interval = Interval::point(0.0);
const UNKNOWN: Interval = Interval::new(0.0, 1.0);
/// The most jumps within a box whose two sides are followed separately.
const MAX_JUMPS: u32 = 5;

/// A program that tries to show that conditions hold, at the default parameters.
#[derive(Debug)]
pub(crate) struct IntervalTape {
    /// Each with the register that it sets, and whether that is one of the conditions.
    code: Vec<(usize, Instruction, bool)>,
    registers: Vec<Form>,
    tables: Vec<Arc<Table>>,
    /// Whether a condition is false whatever the inputs are.
    is_hopeless: bool,
    /// The instructions carried out so far, weighted by their cost.
    pub work: usize,
}

#[derive(Clone, Copy, Debug)]
enum Instruction {
    Input(usize),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
    Square(usize),
    Select(usize, usize, usize),
    /// A table, a column, and the register of the row.
    Entry(usize, u32, usize),
    Unknown,
}

/// Which side to take at each jump. The hull of both sides would never shrink with the box.
#[derive(Default)]
struct Sides {
    /// A bit for each jump, the first in the highest place.
    choices: u32,
    met: u32,
}

impl Sides {
    /// Whether to take the second side of the next jump, unless there are too many.
    fn choose(&mut self) -> Option<bool> {
        (self.met < MAX_JUMPS).then(|| {
            self.met += 1;
            self.choices >> (MAX_JUMPS - self.met) & 1 == 1
        })
    }

    /// Narrows two neighbouring whole numbers to one.
    fn pick(&mut self, whole: Interval) -> Interval {
        match (whole.width() == 1.0).then(|| self.choose()).flatten() {
            Some(is_second) => Interval::point(if is_second { whole.high } else { whole.low }),
            None => whole,
        }
    }

    /// Goes on to the next combination, if there is one.
    fn advance(&mut self) -> bool {
        self.choices += 1 << (MAX_JUMPS - std::mem::take(&mut self.met));
        self.choices < 1 << MAX_JUMPS
    }
}

impl IntervalTape {
    pub fn new(graph: &Graph, conditions: &[ExprId]) -> Self {
        let is_fixed = |id| graph.needs(id).is_fixed();
        let mut tape = Self {
            code: Vec::new(),
            registers: Vec::new(),
            tables: Vec::new(),
            is_hopeless: (conditions.iter()).any(|&id| is_fixed(id) && !graph.cond(id).nominal()),
            work: 0,
        };
        let goals: FastMap<_, _> = conditions.iter().map(|&id| (id, ())).collect();
        let mut slots = FastMap::default();
        for id in graph.schedule(conditions.iter().copied(), is_fixed) {
            // An operand that has no register yet is fixed.
            let mut slot = |id| {
                *slots.entry(id).or_insert_with(|| {
                    let value = Interval::point(graph.expr(id).nominal());
                    tape.registers.push(Form::flat(value));
                    tape.registers.len() - 1
                })
            };
            let instruction = match graph.node(id) {
                Node::Var(Var::Input(Order::Position, at)) => Instruction::Input(at as usize),
                Node::Unary(op, a) => Instruction::Unary(op, slot(a)),
                Node::Binary(Binary::Mul, a, b) if a == b => {
                    Instruction::Square(match graph.node(a) {
                        // The square is smooth where the absolute value is not.
                        Node::Unary(Unary::Abs, inner) => slot(inner),
                        _ => slot(a),
                    })
                }
                Node::Binary(op, a, b) => Instruction::Binary(op, slot(a), slot(b)),
                Node::Select(test, a, b) => Instruction::Select(slot(test), slot(a), slot(b)),
                Node::Entry { table, column, row } => {
                    tape.tables.push(graph.table(table));
                    Instruction::Entry(tape.tables.len() - 1, column, slot(row))
                }
                _ => Instruction::Unknown,
            };
            let is_goal = goals.contains_key(&id);
            tape.code.push((slot(id), instruction, is_goal));
        }
        tape
    }

    /// Whether every condition is sure to hold for all of `inputs`. Those that are not single
    /// values are the variables of `basis`.
    pub fn proves(&mut self, basis: &Basis, inputs: &[Interval]) -> bool {
        let (mut sides, cost) = (Sides::default(), basis.cost());
        loop {
            let (mut at, end) = (0, self.code.len());
            while at < end {
                let (target, instruction, is_goal) = self.code.as_slice()[at];
                let value = self.execute(instruction, basis, inputs, &mut sides);
                self.work += cost;
                if is_goal && value.range != TRUE {
                    return false;
                }
                self.registers.as_mut_slice()[target] = value;
                at += 1;
            }
            if !sides.advance() {
                return !self.is_hopeless;
            }
        }
    }

    fn execute(
        &self,
        instruction: Instruction,
        basis: &Basis,
        inputs: &[Interval],
        sides: &mut Sides,
    ) -> Form {
        let values = self.registers.as_slice();
        match instruction {
            Instruction::Input(at) if inputs[at].width() == 0.0 => Form::flat(inputs[at]),
            Instruction::Input(at) => {
                let earlier = inputs[..at].iter().filter(|side| side.width() > 0.0);
                basis.variable(earlier.count(), inputs[at])
            }
            Instruction::Unary(op, a) if values[a].range.is_bounded() => {
                unary(basis, op, &values[a], sides)
            }
            Instruction::Binary(op, a, b)
                if values[a].range.is_bounded() && values[b].range.is_bounded() =>
            {
                binary(basis, op, &values[a], &values[b], sides)
            }
            Instruction::Square(a) if values[a].range.is_bounded() => basis.squared(&values[a]),
            Instruction::Binary(Binary::Less | Binary::AtMost, ..) => Form::flat(UNKNOWN),
            Instruction::Select(test, a, _) if values[test].range == TRUE => values[a],
            Instruction::Select(test, _, b) if values[test].range == FALSE => values[b],
            Instruction::Select(_, a, b) => {
                let (a, b) = (&values[a], &values[b]);
                basis.either(a, b, a.range.hull(b.range))
            }
            Instruction::Entry(table, column, row) if values[row].range.is_bounded() => {
                let (table, row) = (&self.tables[table], values[row].range);
                let rows = Interval::new(0.0, (table.rows.len() - 1) as f64);
                let rows =
                    sides.pick(rows.within(Interval::new(row.low.floor(), row.high.floor())));
                let entries = (rows.low as usize..=rows.high as usize)
                    .map(|row| Interval::point(table.entry(row as f64, column)));
                Form::flat(entries.reduce(Interval::hull).unwrap_or(Interval::ANYTHING))
            }
            _ => Form::flat(Interval::ANYTHING),
        }
    }
}

fn unary(basis: &Basis, op: Unary, a: &Form, sides: &mut Sides) -> Form {
    let Interval { low, high } = a.range;
    match op {
        Unary::Neg => basis.neg(a),
        Unary::Abs if low >= 0.0 => *a,
        Unary::Abs if high <= 0.0 => basis.neg(a),
        Unary::Abs => Form::flat(a.range.abs()),
        Unary::Sqrt => basis.sqrt(a),
        Unary::Sin => basis.sin(a),
        Unary::Cos => basis.cos(a),
        Unary::Round => {
            // Widening lets a tie go either way.
            let wide = Interval::outward(low, high);
            Form::flat(sides.pick(Interval::new(wide.low.round(), wide.high.round())))
        }
        Unary::Not => Form::flat(Interval::new(1.0 - high, 1.0 - low)),
    }
}

fn binary(basis: &Basis, op: Binary, a: &Form, b: &Form, sides: &mut Sides) -> Form {
    match op {
        Binary::Add => basis.add(a, b),
        Binary::Sub => basis.sub(a, b),
        Binary::Mul => basis.mul(a, b),
        Binary::Div => match basis.recip(b) {
            recip if a.range == TRUE || !recip.range.is_bounded() => recip,
            recip => basis.mul(a, &recip),
        },
        Binary::Min if a.range.high <= b.range.low => *a,
        Binary::Min if b.range.high <= a.range.low => *b,
        Binary::Min => basis.either(a, b, a.range.min(b.range)),
        Binary::Max if a.range.low >= b.range.high => *a,
        Binary::Max if b.range.low >= a.range.high => *b,
        Binary::Max => basis.either(a, b, a.range.max(b.range)),
        Binary::Atan2 => atan2(basis, a, b, sides),
        Binary::Less | Binary::AtMost => {
            let compare = |a: Interval, b: Interval| {
                Interval::new(op.apply(a.high, b.low), op.apply(a.low, b.high))
            };
            Form::flat(match compare(a.range, b.range) {
                UNKNOWN => compare(basis.sub(a, b).range, Interval::point(0.0)),
                known => known,
            })
        }
        Binary::And => Form::flat(a.range.min(b.range)),
        Binary::Or => Form::flat(a.range.max(b.range)),
    }
}

fn atan2(basis: &Basis, y: &Form, x: &Form, sides: &mut Sides) -> Form {
    let is_upper = y.range.low >= 0.0;
    let range = Interval::new(if is_upper { 0.0 } else { ANGLES.low }, ANGLES.high);
    let Some(angle) = basis.angle(y, x) else {
        return Form::flat(range);
    };
    let may_jump = !is_upper && y.range.high >= 0.0 && x.range.low < 0.0;
    let angle = match if may_jump { sides.choose() } else { Some(false) } {
        None => return Form::flat(range),
        Some(false) => angle,
        Some(true) => {
            let turn = if y.range.middle() < 0.0 { TAU } else { -TAU };
            basis.add(&angle, &Form::flat(Interval::outward(turn, turn)))
        }
    };
    basis.settle(angle, range)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::{Expr, Tape};

    /// Every operation, with its kinks, poles and jumps inside −4..4.
    fn formulas<'g>(x: Expr<'g>, y: Expr<'g>) -> Vec<Expr<'g>> {
        let rows = vec![vec![3.0], vec![-1.0], vec![7.0]];
        let table = x.graph().add_table(Table { rows });
        vec![
            (x * y).sin() * (x - y).cos(),
            (x * x + y * y).sqrt() - x.abs().squared(),
            (x + 4.5).sqrt() / (y - 0.3),
            y.atan2(x),
            x.sin().atan2(x.cos()) - x,
            y.abs().atan2(x * y - 1.0),
            x - (x / 1.5).round() * 1.5,
            x.min(y * y) + y.max(x.cos()),
            (x.below(y) | !y.at_most(1.0)).select(x * y, x.sin()),
            x.look_up(table, 0) * y,
        ]
    }

    #[test]
    fn no_bound_is_proved_that_a_sample_breaks_and_close_ones_are() {
        let graph = Graph::default();
        let [x, y] = [0, 1].map(|at| graph.var(Var::Input(Order::Position, at)));
        let bases = [Basis::linear(2), Basis::curved(2)];
        for formula in formulas(x, y) {
            let mut tape = Tape::default();
            let slots = [x, y, formula].map(|value| tape.add(&graph, value.id()));
            let (mut registers, mut close) = (tape.registers(), 0);
            for number in 0..300 {
                let width = 4.0 * 0.4f64.powi(number % 10);
                let sides = [0.754_877_666, 0.569_840_291].map(|step| {
                    let low = (8.0 - width) * (f64::from(number) * step).fract() - 4.0;
                    Interval::new(low, low + width)
                });
                let values = (0..81).map(|at| {
                    for (axis, part) in [at / 9, at % 9].into_iter().enumerate() {
                        let value = sides[axis].low + width * f64::from(part) / 8.0;
                        registers.set(slots[axis], sides[axis].nearest(value));
                    }
                    tape.run(&mut registers);
                    Interval::point(registers.get(slots[2]))
                });
                let seen = values.reduce(Interval::hull).unwrap();
                for basis in &bases {
                    let proves = |claim: crate::expr::Cond<'_>| {
                        IntervalTape::new(&graph, &[claim.id()]).proves(basis, &sides)
                    };
                    // The samples are themselves rounded.
                    let (low, high) = (seen.low + 1e-12, seen.high - 1e-12);
                    assert!(!proves(formula.at_least(low)), "{formula:?} {sides:?}");
                    assert!(!proves(formula.at_most(high)), "{formula:?} {sides:?}");
                    let play = seen.width() + width;
                    close += usize::from(proves(
                        formula.at_most(high + play) & formula.at_least(low - play),
                    ));
                }
            }
            assert!(close > 450, "{formula:?}: {close} of 600");
        }
    }

    #[test]
    fn rounding_is_outward() {
        // In f64, 1 + 1e-17 is 1 and √2 · √2 is more than 2.
        let graph = Graph::default();
        let x = graph.var(Var::Input(Order::Position, 0));
        for (claim, at) in [((x + 1e-17).at_most(1.0), 1.0), (x.sqrt().squared().above(2.0), 2.0)] {
            let mut tape = IntervalTape::new(&graph, &[claim.id()]);
            assert!(!tape.proves(&Basis::linear(0), &[Interval::point(at)]));
        }
    }
}
