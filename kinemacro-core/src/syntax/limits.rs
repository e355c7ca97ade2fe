//! How large a definition may be. Past a limit comes a refusal, not a long wait.

/// Bytes in a file.
pub const FILE_BYTES: usize = 1 << 20;
/// Tokens in a definition.
pub const TOKENS: usize = 200_000;
/// Levels of brackets and signs in an expression.
pub const DEPTH: usize = 64;
/// Characters in a name.
pub const NAME_LENGTH: usize = 100;
/// Links, the ground included.
pub const LINKS: usize = 2000;
/// Points, counted once for each link that holds them.
pub const PLACES: usize = 10_000;
/// Pins on one moving link.
pub const PINS_PER_LINK: usize = 64;
/// Slides, rolling contacts, gears and belts together.
pub const JOINTS: usize = 2000;
/// Inputs, outputs, requirements and loads together.
pub const READINGS: usize = 1000;
/// Inverses.
pub const INVERSES: usize = 32;
/// `assemble` statements.
pub const MODES: usize = 16;
/// Parameters.
pub const PARAMS: usize = 1000;
/// Conditions on the parameters, of which each pair of pins on a link may need one.
pub const RULES: usize = 30_000;
/// The power of a length, an angle or a mass in a quantity.
pub const POWER: i8 = 16;
/// The size of a value that a statement uses, in SI.
pub const MAGNITUDE: f64 = 1e15;
/// Mistakes reported at once.
pub const DIAGNOSTICS: usize = 50;
/// The joints with friction, whose equations are solved together.
pub const FRICTIONS: usize = 24;
