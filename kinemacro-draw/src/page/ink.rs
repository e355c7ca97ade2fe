//! The kinds of mark. `drawing.css` says how each looks.

/// A kind of mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ink {
    /// Its CSS class.
    pub class: &'static str,
    /// How far a label must stay from its centre line.
    pub reach: f64,
    /// The cost of a label that does not.
    pub weight: f64,
}

const fn ink(class: &'static str, reach: f64, weight: f64) -> Ink {
    Ink { class, reach, weight }
}

pub const BODY: Ink = ink("body", 1.5, 40.0);
pub const PLATE: Ink = ink("plate", 1.5, 40.0);
pub const BLOCK: Ink = ink("block", 1.5, 40.0);
pub const HOLE: Ink = ink("hole", 1.0, 40.0);
pub const WHEEL: Ink = ink("wheel", 1.5, 12.0);
pub const BELT: Ink = ink("belt", 2.0, 30.0);
pub const GROUND: Ink = ink("ground", 1.5, 40.0);
pub const HATCH: Ink = ink("hatch", 1.0, 15.0);
pub const CHAIN: Ink = ink("chain", 0.5, 5.0);
pub const PIN: Ink = ink("pin", 1.5, 120.0);
pub const DOT: Ink = ink("dot", 1.5, 120.0);
pub const THIN: Ink = ink("thin", 1.0, 20.0);
pub const TRACE: Ink = ink("trace", 1.0, 9.0);
pub const PATH: Ink = ink("path", 0.5, 4.0);
pub const DRIVE: Ink = ink("drive", 1.5, 30.0);
pub const SPRING: Ink = ink("spring", 1.5, 40.0);
pub const DAMPER: Ink = ink("damper", 1.5, 40.0);
pub const DRUM: Ink = ink("drum", 1.5, 40.0);
pub const YOKE: Ink = ink("yoke", 1.5, 40.0);
pub const HOOK: Ink = ink("hook", 1.0, 40.0);
pub const FRICTION: Ink = ink("friction", 1.0, 20.0);
pub const GHOST: Ink = ink("ghost", 2.0, 16.0);
pub const CHOSEN: Ink = ink("chosen", 2.5, 25.0);

pub const ABSOLUTE: Ink = ink("absolute", 1.0, 25.0);
pub const RELATIVE: Ink = ink("relative", 1.5, 30.0);
pub const IMAGE: Ink = ink("image", 1.0, 20.0);
pub const RADIAL: Ink = ink("radial", 1.5, 30.0);
pub const TANGENTIAL: Ink = ink("tangential", 1.5, 30.0);
pub const SLIDING: Ink = ink("sliding", 1.5, 30.0);
pub const CORIOLIS: Ink = ink("coriolis", 2.0, 30.0);
pub const POLE: Ink = ink("pole", 1.5, 120.0);

pub const FIXED: Ink = ink("fixed", 1.5, 120.0);
pub const PERMANENT: Ink = ink("permanent", 1.5, 120.0);
pub const NEITHER: Ink = ink("neither", 1.5, 120.0);
pub const KENNEDY: Ink = ink("kennedy", 0.5, 7.0);
/// A Kennedy line that shows only when its centre is picked.
pub const SPARE: Ink = ink("kennedy spare", 0.0, 0.0);
pub const BEYOND: Ink = ink("beyond", 2.0, 60.0);
pub const SEEN: Ink = ink("seen", 1.0, 30.0);
pub const CONSTRUCTED: Ink = ink("constructed", 1.0, 30.0);
pub const COMPUTED: Ink = ink("computed", 1.0, 30.0);
pub const FIXED_CENTRODE: Ink = ink("fixed-centrode", 1.5, 15.0);
pub const MOVING_CENTRODE: Ink = ink("moving-centrode", 1.5, 15.0);

pub const CURVE: Ink = ink("curve", 1.5, 30.0);
pub const GRID: Ink = ink("grid", 0.0, 0.0);
pub const AXIS: Ink = ink("axis", 0.0, 0.0);
pub const GAP: Ink = ink("gap", 0.0, 0.0);
pub const CURSOR: Ink = ink("cursor", 0.0, 0.0);
/// The cursor of a plot that takes a whole row.
pub const WIDE_CURSOR: Ink = ink("cursor wide", 0.0, 0.0);
pub const MEAN: Ink = ink("mean", 1.0, 30.0);
pub const EXCESS: Ink = ink("excess", 0.0, 0.0);
pub const DEFICIT: Ink = ink("deficit", 0.0, 0.0);
pub const SCALE: Ink = ink("scale", 1.0, 30.0);
pub const LEADER: Ink = ink("leader", 0.5, 25.0);
