//! Expressions: the graph that holds every formula of a mechanism, and its evaluation on floats
//! (tapes) and over whole ranges (intervals).

mod cancellation;
mod graph;
mod handle;
mod index;
mod interval;
mod interval_form;
mod interval_tape;
mod loops;
mod node;
pub mod numeric;
mod rewrite;
mod simplify;
mod tape;
mod vector;

pub use graph::{ExprId, FastMap, FrozenGraph, Graph, Names, Table, TableId};
pub use handle::{Cond, Expr, ids};
pub(crate) use index::{distinct, typed_index};
pub(crate) use interval::Interval;
pub(crate) use interval_form::Basis;
pub(crate) use interval_tape::IntervalTape;
pub use loops::{Loop, LoopId, Run, RunId};
pub use node::{Binary, Bits, Needs, Node, Order, Unary, Var};
pub use rewrite::{Rewriter, Settled};
pub use tape::{Instruction, Registers, Repeat, Slot, Stretch, Tape};
pub use vector::Vec2;
