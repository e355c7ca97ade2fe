//! Each mistake gives one error, in the right place, with its cause and its mend.

use crate::{FOUR_BAR, edited, errors};

#[test]
fn each_mistake_gives_one_error() {
    let lines: Vec<&str> = include_str!("messages.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .collect();
    assert!(lines.len() > 200);
    let mut wrong = Vec::new();
    for case in lines.chunks(2) {
        let (old, new) = case[0].split_once("=> ").unwrap();
        let (underlined, rest) = case[1].split_once("] ").unwrap();
        let (message, help) = rest.split_once(" | ").unwrap();
        let found = errors(&edited(&old.trim().replace("\\n", "\n"), new));
        let is_right = |error: &String| {
            let (before, after) = error.split_once(" | ").unwrap();
            before.starts_with(&format!("{underlined}] "))
                && before.contains(message)
                && after.contains(help)
        };
        if !matches!(&found[..], [error] if is_right(error)) {
            wrong.push(format!("{}\n  wanted {}\n  found  {found:?}", case[0], case[1]));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn separate_mistakes_are_all_reported_in_order() {
    let underlined = |text: &str| -> Vec<String> {
        let first_word = |error: &String| error.split_once(']').unwrap().0[1..].to_owned();
        errors(text).iter().map(first_word).collect()
    };
    let syntax = "const a = 1 +;\nlink b { P Q }\nlnik c { P }\nconst d = 2\nconst e = 1,5;";
    assert_eq!(underlined(syntax), [";", "Q", "lnik", "2", "1,5"]);
    let meaning = edited("40 deg", "40").replace("80 mm", "80 kg") + "output o = x(Z);";
    assert_eq!(underlined(&meaning), ["80 kg", "40", "Z"]);
}

#[test]
fn a_lone_unit_among_bare_lengths_is_the_mistake() {
    let text = FOUR_BAR.replace(" mm", "").replace("120", "120 mm");
    let expected = "[120 mm] this length has a unit, but most have none";
    assert!(matches!(&errors(&text)[..], [error] if error.starts_with(expected)));
}

#[test]
fn an_excerpt_counts_characters_and_points_at_the_mistake() {
    let text = "// θ\n\tconst θ = 4 mn;\n";
    let span = kinemacro_core::model::Model::from_text(text).unwrap_err()[0].span;
    let expected = "at a.mech:2:14\n2 |  const θ = 4 mn;\n  |              ^^";
    assert_eq!(span.excerpt("a.mech", text), expected);
}
