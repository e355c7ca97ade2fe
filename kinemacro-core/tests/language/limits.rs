//! Large and damaged definitions end in a model or a refusal.

use kinemacro_core::model::Model;
use kinemacro_core::syntax::limits;
use kinemacro_core::syntax::{decode, parse_tokens};

use crate::{FOUR_BAR, errors, model, place};

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn arm(length: &str) -> String {
    format!("ground {{ O }} link arm {{ O, P: {length} }}")
}

#[test]
fn long_sums_and_chains_need_no_stack() {
    let sum = arm(&format!("1{}", "+1".repeat(49_999)));
    assert_eq!(place(&model(&sum), "arm", "P"), [50_000.0, 0.0]);
    let chain = numbered(20_000, |i| format!("const c{i} = c{} + 1;", i + 1));
    let chain = arm("c0") + &chain + "param c20000 = 1;";
    assert_eq!(place(&model(&chain), "arm", "P"), [20_001.0, 0.0]);
}

#[test]
fn nesting_up_to_the_limit_is_read() {
    let depth = limits::DEPTH;
    let nested = arm(&format!("{}3{}", "(".repeat(depth), ")".repeat(depth)));
    assert_eq!(place(&model(&nested), "arm", "P"), [3.0, 0.0]);
}

#[test]
fn past_each_limit_comes_one_refusal() {
    let many = |count, line: &str| numbered(count + 1, |i| line.replace('#', &i.to_string()));
    let steps = |first: &str, sign: &str| {
        let step = |i| format!("const c{} = c{i} {sign} c{i};", i + 1);
        format!("ground {{ O }} {first}{}", numbered(2000, step))
    };
    let pins = many(limits::PINS_PER_LINK, "P#: #,");
    let movable = numbered(64, |i| format!("P{i}: (p * {i}, p * # * {i}),"));
    let movable = many(20, &format!("link l# {{ {movable} }}"));
    let circle = numbered(20_000, |i| format!("const c{i} = c{} + c0;", (i + 1) % 20_000));
    for (text, cause) in [
        (" ".repeat(limits::FILE_BYTES + 1), "1048576 bytes"),
        ("+".repeat(limits::TOKENS + 1), "200000 tokens"),
        (arm(&"(".repeat(100_000)), "64 levels"),
        (arm(&"-".repeat(100_000)), "64 levels"),
        (arm(&"sqrt(".repeat(50_000)), "64 levels"),
        (arm(&"n".repeat(101)), "100 characters"),
        (many(limits::LINKS, "link l# { O }"), "more links"),
        (format!("ground {{ {} }}", many(limits::PLACES, "P#: 1,")), "more points"),
        (many(limits::PARAMS, "param p# = 1;"), "more parameters"),
        (many(limits::JOINTS, "slide s#: a on b along P at 0;"), "more slides"),
        (many(limits::READINGS, "output o# = x(P);"), "more inputs, outputs"),
        (many(limits::INVERSES, "inverse i#(a);"), "more inverses"),
        (many(limits::MODES, "assemble m# { a: 0 }"), "more modes"),
        (format!("ground {{ {pins} }} link a {{ {pins} }}"), "more pins"),
        (format!("param p = 1; ground {{ P0 }} {movable}"), "more checks"),
        (steps("const c0 = 1;", "+"), "too large"),
        (steps("param c0 = 1;", "+"), "too large"),
        (steps("const c0 = 1 m;", "*"), "power 16"),
        (arm("c0") + &circle, "defined by"),
    ] {
        let found = errors(&text);
        assert!(matches!(&found[..], [error] if error.contains(cause)), "{cause}: {found:?}");
    }
}

#[test]
fn deep_tokens_are_refused() {
    let text = arm(&format!("{}1{}", "(".repeat(300), ")".repeat(300)));
    let errors = parse_tokens(text.parse().unwrap()).0.unwrap_err();
    assert!(matches!(&errors[..], [error] if error.message.contains("64 levels")));
}

#[test]
fn the_number_of_messages_is_bounded() {
    assert_eq!(errors(&"const a = ;".repeat(1000)).len(), limits::DIAGNOSTICS);
    let unknown = numbered(5000, |i| format!("const length_{i} = lenght_{i};"));
    assert_eq!(errors(&unknown).len(), limits::DIAGNOSTICS);
}

/// Every word of a definition with all statements is dropped, doubled, and replaced by others.
#[test]
fn damage_gives_a_model_or_an_error_that_points_into_the_text() {
    let text = FOUR_BAR.replace("crank);", "crank) over 0 .. 1 rad ;")
        + "param p = 0 ; const k = sqrt( p + 4 ) ; pin B radius 1 mm ;
           link w { W , V : k * 1 m , U : left( W , V , 2 m , 1 m ) }
           roll r : w ( W , 1 m ) on rocker along D -> C ; slide s : V on ground along A at p ;
           gear g : crank ( A , 1 ) inside rocker ( D , 2 ) phase 0 ;
           output o = 2 * travel( r ) ; inverse ik ( o ) ; load f = force( V ) ;
           require transmission( C ) within 0 .. 1 rad ;
           mass w : 1 kg at U , inertia 1 ; gravity ( 0 , 1 ) ;";
    model(&text);
    let words: Vec<&str> = text.split_whitespace().collect();
    for at in 0..words.len() {
        let doubled = format!("{0} {0}", words[at]);
        for other in
            ["", &doubled, "0", "A", "w", "ground", "o", "é\0", words[at * 7 % words.len()]]
        {
            let mut damaged = words.clone();
            damaged[at] = other;
            let damaged = decode(damaged.join(" ").as_bytes());
            match Model::from_text(&damaged) {
                Ok(model) => {
                    assert_eq!(model.assembly.inputs.len(), model.inputs().len(), "{damaged}");
                    let mut rules = model.param_rules.iter();
                    assert!(rules.all(|rule| model.graph.cond(rule.holds).nominal()));
                }
                Err(errors) => assert!(errors.iter().all(|error| {
                    let range = error.span.start as usize..error.span.end as usize;
                    damaged.get(range).is_some() && !error.help.is_empty()
                })),
            }
        }
    }
}
