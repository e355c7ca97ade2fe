//! The procedural macro behind `kinemacro::mechanism!`. Depend on `kinemacro`, not on this crate.

use proc_macro::TokenStream;

/// Takes the path of the run-time crate, a `;`, and the tokens given to `mechanism!`.
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    kinemacro_core::expand(input.into()).into()
}

/// An attribute that keeps its item. The run-time crate exports this or [`discard`] by its features,
/// which a `cfg` in the user's crate cannot see.
#[proc_macro_attribute]
pub fn keep(_: TokenStream, item: TokenStream) -> TokenStream {
    item
}

/// An attribute that drops its item.
#[proc_macro_attribute]
pub fn discard(_: TokenStream, _: TokenStream) -> TokenStream {
    TokenStream::new()
}
