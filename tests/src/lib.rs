//! References that the tests of kinemacro compare with.
