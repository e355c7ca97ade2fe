//! Planar mechanisms, solved at compile time.
