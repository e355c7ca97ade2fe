//! `report`, without a browser: the poses that its file holds.

use std::io::read_to_string;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::read::ZlibDecoder;
use serde_json::{Value, json};

use crate::run::{LEG, SHAPER, SHORT_ROD, Scratch, kinemacro};
use crate::svg::Drawing;

mod simulation;

struct Packed {
    lines: Vec<String>,
    index: Value,
}

impl Packed {
    fn of(page: &str) -> Self {
        let packed = page.split("type=\"text/plain\">").nth(1).expect("the frames");
        let packed = BASE64_STANDARD.decode(packed.split('<').next().expect("an end"));
        let text = read_to_string(ZlibDecoder::new(&packed.expect("base 64")[..]));
        let mut lines: Vec<_> = text.expect("text").lines().map(String::from).collect();
        let index = serde_json::from_str(&lines.pop().expect("an index")).expect("JSON");
        Self { lines, index }
    }

    fn frames(&self) -> usize {
        self.index["frames"].as_array().expect("frames").len()
    }

    fn panel(&self, id: &str) -> &[String] {
        let panels = self.index["panels"].as_array().expect("panels");
        let at = panels.iter().position(|it| it == id).expect("a panel");
        &self.lines[at * self.frames()..][..self.frames()]
    }

    fn assert_legible(&self) {
        for (at, line) in self.lines.iter().enumerate() {
            if line.starts_with("<svg") {
                assert_eq!(Drawing::read(line).faults(), [""; 0], "line {at}");
            }
        }
    }
}

#[test]
fn every_pose_is_legible() {
    for (case, steps) in [
        ("textbook/shaper", 24),
        ("textbook/six_link_centres", 24),
        ("dyads/jansen", 24),
        ("hard/planetary", 12),
        ("control/five_bar_leg", 4),
    ] {
        println!("{case}");
        let page = kinemacro(&format!("report tests/cases/{case}.mech --steps {steps}")).success();
        Packed::of(&page).assert_legible();
        assert!(!page.contains("http") && !page.contains("src="));
    }
}

#[test]
fn a_geared_cycle_has_two_turns() {
    let page = kinemacro("report tests/cases/hard/geared_five_bar.mech --steps 4").success();
    let input = &Packed::of(&page).index["inputs"][0];
    assert_eq!(input["readings"], json!(["0°", "180°", "360°", "540°", "720°"]));
    assert_eq!(input["isPeriodic"], true);
}

#[test]
fn a_limited_range_ends_in_dead_centres() {
    let scratch = Scratch::with("short.mech", SHORT_ROD);
    let packed = Packed::of(&scratch.kinemacro("report short.mech --steps 3").success());
    let input = &packed.index["inputs"][0];
    assert_eq!(input["readings"], json!(["−30°", "−10°", "0°", "10°", "30°"]));
    assert_eq!(input["isPeriodic"], false);
    let says = |packed: &Packed, id, words| -> Vec<_> {
        packed.panel(id).iter().map(|it| it.contains(words)).collect()
    };
    let ends = [true, false, false, false, true];
    assert_eq!(says(&packed, "velocity", "dead centre"), ends);
    assert_eq!(says(&packed, "mechanism", "class=\"block\""), [true; 5]);

    let wide = scratch.kinemacro("report short.mech --over -40deg..40deg --steps 4");
    let packed = Packed::of(&wide.success());
    assert_eq!(says(&packed, "mechanism", "Out of reach"), ends);
    packed.assert_legible();
}

#[test]
fn inputs_make_a_grid_until_there_are_too_many() {
    assert_eq!(Packed::of(&kinemacro(&format!("report {LEG} --steps 2")).success()).frames(), 9);
    kinemacro(&format!("report {LEG} --steps 100")).fails(2, &["10201 poses", "room for 5000"]);
    kinemacro(&format!("report {SHAPER} --steps 4000000000")).fails(2, &["fewer steps"]);

    let mut arm = "ground { P0: (0, 0) }\nassemble { q1: 0 deg, q2: 0 deg, q3: 0 deg, \
                   q4: 0 deg, q5: 0 deg }\n"
        .to_owned();
    for n in 1..=5 {
        arm += &format!("link l{n} {{ P{}, P{n}: 1 m }}\ninput q{n} = angle(l{n});\n", n - 1);
    }
    let page = Scratch::with("arm.mech", arm).kinemacro("report arm.mech --steps 2");
    let page = page.success();
    assert!(page.contains("one at a time"));
    assert_eq!(Packed::of(&page).frames(), 1 + 5 * 2);
}

#[test]
fn a_hundred_links_stay_legible_and_small() {
    let (mut ground, mut links, mut hints) = (String::new(), String::new(), String::new());
    for n in 1..=50 {
        let (x, coupler) = (100 * n, if n == 1 { 110.0 } else { 100.5 });
        ground += &format!(", G{n}: ({x}, 0)");
        links += &format!("link c{n} {{ P{}, P{n}: {coupler} }}\n", n - 1);
        links += &format!("link r{n} {{ G{n}, P{n}: 90 }}\n");
        hints += &format!(", P{n}: ({x}, 90)");
    }
    let chain = format!(
        "ground {{ O: (0, 0){ground} }}\nlink crank {{ O, P0: 30 }}\n{links}\
         input theta = angle(crank);\nassemble {{ theta: 90 deg{hints} }}"
    );
    let scratch = Scratch::with("chain.mech", chain);
    let page = scratch.kinemacro("report chain.mech --steps 4").success();
    assert!(page.len() < 500_000 && page.contains("only the centres with the ground"));
    Packed::of(&page).assert_legible();
    scratch.kinemacro("draw chain.mech circle").fails(2, &["10 links"]);
}

#[test]
fn a_comment_stays_text() {
    let comment = "//! </script><b onclick=\"x\">&amp;\n";
    let scratch = Scratch::with("short.mech", [comment, SHORT_ROD].concat());
    let page = scratch.kinemacro("report short.mech --steps 2").success();
    let escaped = "&#60;/script&#62;&#60;b onclick=&#34;x&#34;&#62;&#38;amp;";
    assert!(page.contains(escaped) && page.matches("</script>").count() == 2);
}
