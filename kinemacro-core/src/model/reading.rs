//! What an input, an output or a requirement reads: a measure, a sum of measures, or a formula.

use super::{CoordinateId, Definition, Dimension, LinkId, PointId, SlideId};
use crate::expr::{Expr, ExprId, Graph, typed_index};

typed_index! {
    /// The terms of a sum in a [`Definition`].
    pub SumId,
    /// A [`Formula`] of a [`Definition`].
    pub FormulaId
}

/// The value `scale * measure + offset`.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// The geometric quantity.
    pub measure: Measure,
    /// Never zero.
    pub scale: ExprId,
    /// The value where the measure is zero.
    pub offset: ExprId,
    /// The dimension of the value.
    pub dimension: Dimension,
}

impl Reading {
    /// `measure` as it is, which is no formula.
    pub(crate) fn plain(measure: Measure, graph: &Graph) -> Self {
        let dimension = if measure.is_angle() { Dimension::ANGLE } else { Dimension::LENGTH };
        let [offset, scale] = [0.0, 1.0].map(|number| graph.constant(number).id());
        Self { measure, scale, offset, dimension }
    }

    /// The measure at which the reading is `value`, at the default parameters.
    pub fn measure_at(&self, graph: &Graph, value: f64) -> f64 {
        (value - graph.expr(self.offset).nominal()) / graph.expr(self.scale).nominal()
    }

    /// The reverse of [`Self::measure_at`].
    pub(crate) fn value_at(&self, graph: &Graph, measure: f64) -> f64 {
        graph.expr(self.scale).nominal() * measure + graph.expr(self.offset).nominal()
    }

    /// Its change when its measure changes by a radian, or by the mechanism's `size`.
    pub(crate) fn unit(&self, graph: &Graph, size: f64) -> f64 {
        graph.expr(self.scale).nominal().abs() * self.measure.unit(size)
    }
}

/// A geometric quantity of a pose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The angle of the first link's x-axis from the second's, which may be the ground.
    Angle(LinkId, LinkId),
    /// The travel along a guide.
    Travel(SlideId),
    /// The distance between two points.
    Distance(PointId, PointId),
    /// The direction from the first point to the second.
    Direction(PointId, PointId),
    /// A point's world x.
    X(PointId),
    /// A point's world y.
    Y(PointId),
    /// A sum of scaled angles and travels, or of scaled lengths. It can drive a mechanism.
    Sum {
        /// Its terms.
        id: SumId,
        /// Whether all are angles. Otherwise the sum is a length.
        is_angle: bool,
    },
    /// Any other function of measures.
    Formula {
        /// The function.
        id: FormulaId,
        /// The power of length in its value.
        length: i8,
    },
}

impl Measure {
    /// Whether this is the angle of a link or a line, or a sum of such.
    pub fn is_angle(self) -> bool {
        matches!(self, Self::Angle(..) | Self::Direction(..) | Self::Sum { is_angle: true, .. })
    }

    /// Its usual size in a mechanism of this `size`.
    pub fn unit(self, size: f64) -> f64 {
        match self {
            Self::Formula { length, .. } => size.powi(length.into()),
            _ if self.is_angle() => 1.0,
            _ => size,
        }
    }
}

/// One measure of a sum.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// Neither a sum nor a formula.
    pub measure: Measure,
    /// Never zero. One term has the factor 1.
    pub factor: ExprId,
}

/// A function of measures.
#[derive(Clone, Debug)]
pub struct Formula {
    /// Its value, in the variables of its operands.
    pub value: ExprId,
    /// What it reads.
    pub operands: Vec<Operand>,
    /// What must hold for it to have a value and rates.
    pub domain: Vec<Domain>,
    /// Whether it has a `ratio`. Its operands' derivatives are then by the only driver, not by time.
    pub has_ratio: bool,
}

/// A measure, an input or an output in a formula.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    /// What it reads, which is no formula.
    pub reading: Reading,
    /// The coordinate that has its value, if there is one.
    pub coordinate: Option<CoordinateId>,
    /// The variables for its value and its first three derivatives.
    pub variables: [ExprId; 4],
}

/// A condition on a part of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Domain {
    /// It is a divisor.
    NotZero(ExprId),
    /// It is under a square root. Rates need it to be positive.
    NotNegative(ExprId),
}

impl Domain {
    /// The part of the formula.
    pub fn subject(self) -> ExprId {
        let (Self::NotZero(id) | Self::NotNegative(id)) = self;
        id
    }
}

impl Definition {
    /// The terms of `measure`, if it is a sum.
    pub fn terms(&self, measure: Measure) -> &[Term] {
        if let Measure::Sum { id, .. } = measure { &self.sums[id] } else { &[] }
    }

    /// The formula that `measure` is, if it is one.
    pub fn formula(&self, measure: Measure) -> Option<&Formula> {
        if let Measure::Formula { id, .. } = measure { Some(&self.formulas[id]) } else { None }
    }

    /// The plain measures that `measure` is made of.
    pub fn parts(&self, measure: Measure) -> Vec<Measure> {
        match measure {
            Measure::Sum { id, .. } => self.sums[id].iter().map(|term| term.measure).collect(),
            Measure::Formula { id, .. } => {
                let operands = self.formulas[id].operands.iter();
                operands.flat_map(|operand| self.parts(operand.reading.measure)).collect()
            }
            plain => vec![plain],
        }
    }
}

/// The derivative of `value`, whose variables are those of `operands`.
pub(crate) fn derivative<'g>(value: Expr<'g>, operands: &[Operand]) -> Expr<'g> {
    let graph = value.graph();
    let pairs = operands.iter().flat_map(|operand| operand.variables.windows(2));
    let term =
        |pair: &[ExprId]| graph.derivatives(&[value], graph.expr(pair[0]))[0] * graph.expr(pair[1]);
    graph.total(pairs.map(term))
}
