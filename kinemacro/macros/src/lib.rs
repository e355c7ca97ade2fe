//! The procedural macro behind `kinemacro::mechanism!`. Depend on `kinemacro`, not on this crate.

use proc_macro::TokenStream;

/// Takes the path of the run-time crate, a `;`, and the tokens given to `mechanism!`.
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    kinemacro_core::expand(input.into()).into()
}
