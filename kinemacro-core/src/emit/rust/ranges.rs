//! The ranges of `over` and `limit`, as constants.

use proc_macro2::TokenStream;
use quote::quote;

use super::dialect::{ident, lex, literal};
use super::{Module, docs};
use crate::emit::interface::Ranges;
use crate::model::Name;

impl Module<'_, '_> {
    pub(super) fn ranges(&self) -> TokenStream {
        let Ranges { claimed, limits } = Ranges::of(self.solution().model);
        let claimed = self.constant(["OVER", "Over"], "`over` of each input", &claimed);
        let limits =
            self.constant(["LIMITS", "Limits"], "`limit` of each input and output", &limits);
        quote!(#claimed #limits)
    }

    fn constant(
        &self,
        [name, kind]: [&str; 2],
        what: &str,
        ranges: &[(&Name, [f64; 2])],
    ) -> Option<TokenStream> {
        let docs =
            docs::attributes(&format!("The {what} that has one, at the default parameters."));
        let type_docs = docs::attributes(&format!("The type of [`{name}`](const@{name})."));
        let (name, kind) = (ident(name), self.spelling.beside_inverses(kind));
        let fields: Vec<_> = ranges.iter().map(|range| self.spelling.ident(range.0)).collect();
        let field_docs =
            ranges.iter().map(|range| docs::attributes(&format!("The range of `{}`.", range.0)));
        let values = ranges.iter().map(|range| lex(&range.1.map(literal).join("..=")));
        (!ranges.is_empty()).then(|| {
            quote! {
                #type_docs
                #[derive(Clone, Debug, PartialEq)]
                pub struct #kind { #(#field_docs pub #fields: ::core::ops::RangeInclusive<f64>,)* }

                #docs
                pub const #name: #kind = #kind { #(#fields: #values,)* };
            }
        })
    }
}
