//! Generated code, checked against the cases and against an independent solver.

mod proofs;
mod reference;
