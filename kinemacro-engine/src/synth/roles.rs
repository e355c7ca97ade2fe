//! Which column of a target is which, where there is no definition to name them.

use kinemacro_core::model::Dimension;

use crate::Result;
use crate::table::{Column, Table};

const INPUT: &[&str] = &["input", "in", "crank", "drive", "driver", "driving"];
const OUTPUT: &[&str] =
    &["output", "out", "rocker", "follower", "driven", "slider", "piston", "travel", "stroke"];
/// The symbols of an input and its output. One alone says nothing: φ and x are used for either.
const SYMBOLS: [[&str; 2]; 10] = [
    ["x", "y"],
    ["x", "f"],
    ["x", "phi"],
    ["theta", "y"],
    ["theta", "phi"],
    ["theta", "psi"],
    ["theta", "s"],
    ["theta2", "theta4"],
    ["phi", "psi"],
    ["phi", "s"],
];
const POSE: [&[&str]; 3] =
    [&["x", "horizontal"], &["y", "vertical"], &["angle", "rotation", "theta", "phi"]];

/// The columns of a function's input and output. An input that `is_scaled` need not be an angle.
pub fn input_and_output(table: &Table, is_scaled: bool) -> Result<[&Column; 2]> {
    let role = |column: &Column| only_role(column, &[INPUT, OUTPUT]);
    let [first, second] = table.in_order(["input", "output"], role)?;
    let is_length = |column| !is_scaled && table.dimension(column) == Some(Dimension::LENGTH);
    let is_reversed = match [role(first), role(second)] {
        [a, b] if a != b => a == Some(1) || b == Some(0),
        _ if is_length(first) != is_length(second) => is_length(first),
        _ => SYMBOLS.contains(&[words(second).concat().as_str(), words(first).concat().as_str()]),
    };
    Ok(if is_reversed { [second, first] } else { [first, second] })
}

/// The columns of the x, the y and the angle of a body.
pub fn pose(table: &Table) -> Result<[&Column; 3]> {
    let names = ["x", "y", "angle"];
    let role = |column: &Column| match table.dimension(column) {
        Some(Dimension::ANGLE) => Some(2),
        _ => only_role(column, &POSE)
            .or_else(|| table.columns.iter().find_map(|other| axis_beside(column, other))),
    };
    let mut columns = table.in_order(names, role)?;
    let roles = columns.map(role);
    for (at, role) in roles.iter().enumerate() {
        if let Some(role) = role.filter(|_| roles[..at].contains(role)) {
            let cause = format!("an earlier column also holds the {}", names[role]);
            let help = "head the columns `x`, `y` and `angle`, in the file or with `<columns>`";
            return Err(table.refusal(columns[at], &cause, help));
        }
    }
    // Those whose headings say nothing take the places that are left, from left to right.
    let mut left = (0..3).filter(|&role| !roles.contains(&Some(role)));
    for (column, role) in { columns }.into_iter().zip(roles) {
        if let Some(role) = role.or_else(|| left.next()) {
            columns[role] = column;
        }
    }
    Ok(columns)
}

/// The position of the only list that has a word of the heading.
fn only_role(column: &Column, lists: &[&[&str]]) -> Option<usize> {
    let words = words(column);
    let mut found =
        (0..lists.len()).filter(|&at| words.iter().any(|word| lists[at].contains(&word.as_str())));
    found.next().filter(|_| found.next().is_none())
}

/// The axis of a heading that differs from `other` only by x for y, as `Px` does from `Py`. A letter
/// alone would not do: `body` is no y.
fn axis_beside(column: &Column, other: &Column) -> Option<usize> {
    let [own, other] = [column, other].map(|it| words(it).concat());
    let mut differences = own.chars().zip(other.chars()).filter(|(a, b)| a != b);
    let only =
        differences.next().filter(|_| own.len() == other.len() && differences.next().is_none())?;
    [('x', 'y'), ('y', 'x')].iter().position(|&letters| letters == only)
}

/// The words of a heading, in lower case and with Greek letters spelt out.
fn words(column: &Column) -> Vec<String> {
    let (mut text, mut follows_lower) = (String::new(), false);
    for letter in column.heading.name.chars() {
        text.extend((follows_lower && letter.is_uppercase()).then_some(' '));
        text.extend(letter.to_lowercase());
        follows_lower = letter.is_lowercase();
    }
    let text = text.replace(['θ', 'ϑ'], "theta").replace(['φ', 'ϕ'], "phi").replace('ψ', "psi");
    text.split(|c: char| !c.is_alphanumeric()).map(str::to_owned).collect()
}
