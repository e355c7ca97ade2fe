//! Which pose a call returns: plain calls, `_near`, `position_toward`, inverses, limits and modes.

/// Makes two tests of each function that is generic over the float.
macro_rules! in_both_floats {
    ($($test:ident),+ $(,)?) => {
        mod in_f64 {
            $(#[test] fn $test() { super::$test::<f64>() })+
        }
        mod in_f32 {
            $(#[test] fn $test() { super::$test::<f32>() })+
        }
    };
}

mod c;
mod floats;
mod formulas;
mod geometry;
mod guides;
mod headers;
mod inverses;
mod limits;
mod mechanisms;
mod models;
mod modes;
mod near;
mod toward;
