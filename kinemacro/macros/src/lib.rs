//! The procedural macro behind `kinemacro::mechanism!`.
