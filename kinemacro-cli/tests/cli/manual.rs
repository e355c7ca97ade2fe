//! Runs every `$ kinemacro …` in the `console` blocks of the README and the manual.
//!
//! The commands of a page run in order in one empty folder, to which the files that they name are
//! copied from the repository. Each must succeed, unless the output shown under it starts with
//! `error`. The lines shown must be among those printed, in order; `…` ends a line early.

use std::fs;
use std::path::PathBuf;

use crate::run::{Scratch, entries, repository};

struct Example {
    arguments: String,
    shown: Vec<String>,
}

/// The README and the pages of the manual, each with its text.
fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let files = ["", "docs"].into_iter().flat_map(entries);
    files.filter(|path| path.extension().is_some_and(|it| it == "md")).map(|path| {
        let text = fs::read_to_string(&path).expect("a page").replace("\r\n", "\n");
        (path, text)
    })
}

fn examples(page: &str) -> Vec<Example> {
    let page = page.replace("\\\n", " ");
    let blocks = page.split("```console").skip(1);
    let blocks = blocks.filter_map(|rest| rest.split("```").next());
    let mut examples = Vec::new();
    for entry in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
        let mut lines = entry.lines();
        let arguments = lines.next().and_then(|line| line.strip_prefix("kinemacro "));
        examples.extend(arguments.map(|arguments| Example {
            arguments: arguments.to_owned(),
            shown: lines.map(|line| line.trim().to_owned()).collect(),
        }));
    }
    examples
}

fn run(scratch: &Scratch, Example { arguments, shown }: &Example) -> Result<(), String> {
    // What follows in a pipe, such as `head`, only chooses the lines to show.
    let arguments = arguments.split(" | ").next().unwrap_or_default();
    let (arguments, redirect) = arguments.split_once(" > ").unwrap_or((arguments, ""));
    for word in shlex::split(arguments).ok_or("a quote is open")? {
        let original = repository().join(&word);
        if original.is_file() && !scratch.path(&word).exists() {
            scratch.write(&word, fs::read(original).expect("a file"));
        }
    }
    let run = scratch.kinemacro(arguments);
    if !redirect.is_empty() {
        scratch.write(redirect.trim(), &run.stdout);
    }
    let printed = run.stdout + &run.stderr;
    let should_fail = shown.first().is_some_and(|line| line.starts_with("error"));
    if !matches!((run.status, should_fail), (Some(0), false) | (Some(1 | 2), true)) {
        return Err(format!("the status is {:?}:\n{printed}", run.status));
    }
    let mut lines = printed.lines().map(str::trim);
    for wanted in shown.iter().filter(|line| !["", "…", "..."].contains(&line.as_str())) {
        let start = wanted.strip_suffix('…');
        if !lines.any(|line| start.map_or(line == wanted, |start| line.starts_with(start))) {
            return Err(format!("`{wanted}` is not in its place in:\n{printed}"));
        }
    }
    Ok(())
}

#[test]
fn every_command_in_the_manual_does_what_it_shows() {
    let (mut count, mut faults) = (0, Vec::new());
    for (page, text) in pages() {
        let scratch = Scratch::new();
        for example in examples(&text) {
            count += 1;
            if let Err(fault) = run(&scratch, &example) {
                faults.push(format!("{page:?}: kinemacro {}: {fault}", example.arguments));
            }
        }
    }
    assert!(count > 0 && faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn every_definition_in_the_manual_compiles() {
    let texts: Vec<String> = pages().map(|(_, text)| text).collect();
    let blocks = texts.iter().flat_map(|text| text.split("```mech").skip(1));
    let definitions: Vec<&str> = blocks.filter_map(|rest| rest.split("```").next()).collect();
    assert!(!definitions.is_empty());
    for definition in definitions {
        Scratch::with("block.mech", definition).kinemacro("check block.mech").success();
    }
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let anchor = |heading: &str| -> String {
        let letters = heading.trim_start_matches('#').trim().replace(' ', "-").to_lowercase();
        letters.chars().filter(|&it| it.is_alphanumeric() || "-_".contains(it)).collect()
    };
    for (page, text) in pages() {
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{page:?}: {link}");
            if !wanted.is_empty() {
                let text = fs::read_to_string(target).expect("a page");
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                assert!(headings.any(|heading| anchor(heading) == wanted), "{page:?}: {link}");
            }
        }
    }
}
