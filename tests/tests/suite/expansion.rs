//! What a reader of the generated code and its documentation finds there.

use kinemacro_tests::Case;

fn expand(definition: &str) -> String {
    let call =
        format!("kinemacro; #[doc = \"Of the module.\"] pub mod example {{\n{definition}\n}}");
    kinemacro_core::expand(call.parse().unwrap()).to_string()
}

#[test]
fn doc_comments_carry_through() {
    let code = expand(
        "//! Of the definition.
        /// Of the parameter.
        param reach = 1 m;
        ground { O: (0, 0) }
        /// Of the link.
        link arm { O, R: reach }
        link block {
            /// Of the point.
            P
        }
        /// Of the slide.
        slide slot: block on arm along O -> R;
        /// Of the input.
        input theta = angle(arm);
        input r = travel(slot);
        /// Of the output.
        output height = y(P);
        assemble { theta: 0 deg, r: 0.5 m }",
    );
    for owner in ["module", "definition", "parameter", "link", "point", "slide", "input", "output"]
    {
        assert!(code.contains(&format!("Of the {owner}.")), "the {owner} has lost its comment");
    }
}

#[test]
fn a_parallelogram_needs_no_square_root() {
    let takes_a_root = |case| expand(&Case::named(case).text).contains("sqrt (");
    assert!(takes_a_root("crank_rocker"));
    assert!(!takes_a_root("parallelogram") && !takes_a_root("coupling_rod"));
}

#[test]
fn the_documentation_says_which_mechanisms_iterate() {
    let mentions_newton = |case| expand(&Case::named(case).text).contains("Newton");
    assert!(mentions_newton("stephenson_triad") && mentions_newton("three_rpr"));
    assert!(!mentions_newton("jansen") && !mentions_newton("geared_five_bar"));
}

#[test]
fn a_third_crank_that_is_too_long_makes_a_structure() {
    let text = Case::named("coupling_rod").text;
    let code = expand(&text.replace("F, E: 0.3 m", "F, E: 0.3001 m"));
    assert!(!expand(&text).contains("compile_error"));
    assert!(code.contains("compile_error"), "it compiles");
    assert!(["`C`", "`D`", "`E`", "`F`"].iter().any(|joint| code.contains(joint)), "{code}");
}
