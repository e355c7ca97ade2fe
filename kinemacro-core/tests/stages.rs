//! No stage of the compiler knows a later one.

use std::fs;
use std::path::Path;

/// In order. Those of one rank know nothing of each other.
const RANKS: [&[&str]; 10] = [
    &["expr"],
    &["syntax"],
    &["model"],
    &["plan"],
    &["kinematics"],
    &["branch"],
    &["solution"],
    &["forces", "proof"],
    &["program"],
    &["emit"],
];

/// What follows each `crate::` in the code and the comments under `path`.
fn imports(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return path.read_dir().unwrap().flat_map(|it| imports(&it.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let name = |rest: &str| rest.chars().take_while(|it| it.is_alphanumeric()).collect();
    text.split("crate::").skip(1).map(name).collect()
}

#[test]
fn each_stage_imports_only_earlier_ones() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    assert_eq!(source.read_dir().unwrap().count(), RANKS.concat().len() + 1, "a loose file");
    for (rank, stages) in RANKS.iter().enumerate() {
        for stage in *stages {
            let mut later = imports(&source.join(stage));
            later.retain(|name| name != stage && !RANKS[..rank].concat().contains(&name.as_str()));
            assert!(later.is_empty(), "`{stage}` imports {later:?}");
        }
    }
}
