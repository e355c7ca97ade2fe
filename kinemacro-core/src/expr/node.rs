//! The operations of the graph, and what each means on floats.

use std::ops::BitOr;

use super::{ExprId, RunId, TableId};

/// One operation. A condition evaluates to 1 or 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A number.
    Const(Bits),
    /// A number that depends on the float type.
    ByPrecision {
        /// The value in `f64`.
        double: Bits,
        /// The value in `f32`.
        single: Bits,
    },
    /// A known condition.
    Truth(bool),
    /// A value given from outside.
    Var(Var),
    /// A function of one operand.
    Unary(Unary, ExprId),
    /// A function of two operands.
    Binary(Binary, ExprId, ExprId),
    /// The second operand if the first holds, or else the third.
    Select(ExprId, ExprId, ExprId),
    /// [`Table::entry`](super::Table::entry).
    Entry {
        /// The table.
        table: TableId,
        /// The column.
        column: u32,
        /// The row.
        row: ExprId,
    },
    /// The final state of a loop, which only [`Node::Looped`] reads.
    Run(RunId),
    /// The number at this position in a [`Node::Run`].
    Looped(ExprId, u32),
}

impl Node {
    /// Whether this is a condition, not a number.
    pub fn is_condition(self) -> bool {
        use Binary::{And, AtMost, Less, Or};
        matches!(
            self,
            Node::Truth(_)
                | Node::Var(Var::IsNear)
                | Node::Unary(Unary::Not, _)
                | Node::Binary(Less | AtMost | And | Or, ..)
        )
    }
}

/// A float that can be hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bits(u64);

impl Bits {
    pub(super) fn new(value: f64) -> Self {
        Self(value.to_bits())
    }

    /// The float.
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// How many times something is differentiated by time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Order {
    /// Not at all.
    Position,
    /// Once.
    Velocity,
    /// Twice.
    Acceleration,
}

impl Order {
    /// The orders, lowest first.
    pub const ALL: [Order; 3] = [Order::Position, Order::Velocity, Order::Acceleration];

    /// The order's name in lower case.
    pub fn name(self) -> &'static str {
        ["position", "velocity", "acceleration"][self as usize]
    }
}

/// A value given from outside the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    /// A parameter, by its position in the model.
    Param(u32),
    /// The chosen assembly, by its position among the model's. It is 0 by default.
    Mode,
    /// The condition that the call goes on from an earlier state.
    IsNear,
    /// A driving coordinate or one of its rates, by its position among the drivers.
    Input(Order, u32),
    /// A component of a load: its position in the model, then 0 for x or a torque and 1 for y.
    Load(u32, u32),
    /// What a driver supplies, by its position among the drivers.
    Effort(u32),
    /// The length of a step in time.
    TimeStep,
    /// In a simulation, which way a joint with friction slips: ±1, or 0 at rest.
    Sense(u32),
    /// A number remembered in that earlier state.
    Previous(u32),
    /// The state of a loop, or a value that the compiler sets while it explores the motion.
    Scratch(u32),
}

impl Var {
    pub(super) fn needs(self) -> Needs {
        match self {
            Var::Param(_) | Var::Mode => Needs::PARAMS,
            Var::Input(Order::Position, _) | Var::Previous(_) | Var::IsNear => Needs::POSITION,
            Var::Input(Order::Velocity, _) => Needs::VELOCITY,
            Var::Input(Order::Acceleration, _) => Needs::ACCELERATION,
            Var::Load(..) | Var::Effort(_) | Var::TimeStep | Var::Sense(_) => Needs::LOADS,
            Var::Scratch(_) => Needs::SCRATCH,
        }
    }
}

/// A set of kinds of variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Needs(u8);

impl Needs {
    /// The empty set.
    pub const NOTHING: Needs = Needs(0);
    /// Parameters, or the mode.
    pub const PARAMS: Needs = Needs(1);
    /// The inputs' values.
    pub const POSITION: Needs = Needs(2);
    /// The inputs' speeds.
    pub const VELOCITY: Needs = Needs(4);
    /// The inputs' accelerations.
    pub const ACCELERATION: Needs = Needs(8);
    /// Loads, efforts and senses.
    pub const LOADS: Needs = Needs(16);
    /// Scratch variables.
    pub const SCRATCH: Needs = Needs(32);

    /// Whether the sets share a kind.
    pub fn any(self, other: Needs) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether the set holds parameters at most, so that the value is the same in every pose.
    pub fn is_fixed(self) -> bool {
        self.0 <= Self::PARAMS.0
    }
}

impl BitOr for Needs {
    type Output = Needs;

    fn bitor(self, other: Needs) -> Needs {
        Needs(self.0 | other.0)
    }
}

/// A function of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are the functions")]
pub enum Unary {
    Neg,
    Abs,
    Sqrt,
    Sin,
    Cos,
    /// To the nearest whole number; a tie may go either way.
    Round,
    Not,
}

impl Unary {
    /// The function's value.
    #[inline]
    pub fn apply(self, a: f64) -> f64 {
        match self {
            Unary::Neg => -a,
            Unary::Abs => a.abs(),
            Unary::Sqrt => a.sqrt(),
            Unary::Sin => a.sin(),
            Unary::Cos => a.cos(),
            Unary::Round => a.round_ties_even(),
            Unary::Not => f64::from(a == 0.0),
        }
    }
}

/// A function of two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are the functions")]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    /// `if a < b { a } else { b }`, so a NaN in `a` gives `b`.
    Min,
    /// `if a > b { a } else { b }`, so a NaN in `a` gives `b`.
    Max,
    /// The angle of the vector (b, a).
    Atan2,
    Less,
    AtMost,
    And,
    Or,
}

impl Binary {
    /// The function's value.
    #[inline]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        let either = |test: bool, yes: f64, no: f64| if test { yes } else { no };
        match self {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul | Binary::And => a * b,
            Binary::Div => a / b,
            Binary::Min => either(a < b, a, b),
            Binary::Max | Binary::Or => either(a > b, a, b),
            Binary::Atan2 => a.atan2(b),
            Binary::Less => f64::from(a < b),
            Binary::AtMost => f64::from(a <= b),
        }
    }
}
