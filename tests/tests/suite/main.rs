//! Generated code, checked against the cases and against an independent solver.

mod reference;
