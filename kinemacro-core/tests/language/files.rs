//! A definition means the same however it was saved, pasted or passed to the macro.

use kinemacro_core::model::{Model, resolve};
use kinemacro_core::syntax::{decode, parse_tokens};
use proc_macro2::{Delimiter, Group};
use quote::quote;

use crate::{model, place};

const CLEAN: &str = "\
//! Crank at 60° – café.
ground { O }
/// The arm.
link arm { O, P: (-0.5 m, 2 * 1e-3 m), Q: 250 um }
input θ2 = angle(arm);
assemble { θ2: 60 deg }
";

fn check(variant: &str, bytes: &[u8]) {
    let model = model(&decode(bytes));
    assert_eq!(model.docs, ["Crank at 60° – café."], "{variant}");
    assert_eq!(model.links[1].name.docs, ["The arm."], "{variant}");
    assert_eq!(place(&model, "arm", "P"), [-0.5, 0.002], "{variant}");
    assert_eq!(place(&model, "arm", "Q"), [0.00025, 0.0], "{variant}");
    let third = std::f64::consts::FRAC_PI_3;
    assert!((model.assembly.inputs[0] - third).abs() < 3e-16, "{variant}");
}

#[test]
fn typography_and_line_ends_change_nothing() {
    for (old, new) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", " \t\n\n"),
        ("//! ", "\u{feff}//! "),
        (", ", ",\t"),
        (" m", "\u{a0}m"),
        (" m", "\u{2009}m"),
        (" m", "\u{202f}m\u{200b}"),
        (" m", "m"),
        ("-", "\u{2212}"),
        ("-", "–"),
        ("*", "×"),
        ("0.5", ".5"),
        ("2 *", "2. *"),
        ("250", "2_50"),
        ("um", "\u{b5}m"),
        ("um", "\u{3bc}m"),
        ("60 deg", "60°"),
        ("60 deg", "60º"),
        ("deg }", "deg, };\u{1a}"),
        ("link arm", "link /* a /* b */ c */ r#arm"),
        ("/// The arm.", "//// Not this.\n/** The arm. */"),
    ] {
        check(new, CLEAN.replace(old, new).as_bytes());
    }
}

#[test]
fn encodings_change_nothing() {
    for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(bytes_of).collect();
            check("UTF-16", &bytes);
        }
    }
    let text = CLEAN.replace('θ', "t").replace("um", "µm").replace("60 deg", "60°");
    let byte = |c| if c == '–' { 0x96 } else { c as u8 };
    check("Windows-1252", &text.chars().map(byte).collect::<Vec<_>>());
}

fn inline(statements: proc_macro2::TokenStream) -> Model {
    resolve(&parse_tokens(statements).0.unwrap()).unwrap()
}

#[test]
fn rust_tokens_read_like_text() {
    let model = inline(quote! {
        #![doc = " Whole."]
        ground { O }
        link r#type { O, #[doc = " Tip."] P: (75mm, -1e-3m), Q: (.5 m, 1_000mm) }
        slide s: P on ground along O at -.25rad;
        input a = angle(r#type) over -1rad..=.5 rad;
        assemble { a: 0 }
    });
    assert_eq!(model.docs, ["Whole."]);
    assert_eq!(model.points[1].name.docs, ["Tip."]);
    assert_eq!(place(&model, "type", "P"), [0.075, -0.001]);
    assert_eq!(place(&model, "type", "Q"), [0.5, 1.0]);
    assert_eq!(model.graph.expr(model.slides[0].angle).nominal(), -0.25);
    let over = model.coordinates[0].over.unwrap();
    assert_eq!((over.low, over.high), (-1.0, 0.5));
}

#[test]
fn fragments_of_macro_rules_keep_their_precedence() {
    let [sum, pair, name, signed] = [quote!(1 + 2), quote!((1 m, 2 m)), quote!(arm), quote!(-4)]
        .map(|tokens| Group::new(Delimiter::None, tokens));
    let model = inline(quote! {
        ground { O }
        link #name { O, P: #sum * 2 m, Q: #pair, R: #sum m, S: #signed m }
    });
    let places = ["P", "Q", "R", "S"].map(|point| place(&model, "arm", point));
    assert_eq!(places, [[6.0, 0.0], [1.0, 2.0], [3.0, 0.0], [-4.0, 0.0]]);
}
