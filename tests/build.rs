//! Puts every case, every file in `mechanisms/` and some random mechanisms through the macro.

use kinemacro_reference::Definition;
use kinemacro_reference::definition::Name;
use kinemacro_reference::random::{self, Family};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The values of `u` and `far` at which each file in `mechanisms/scalable` is built.
const SCALES: [(&str, &str, &str); 3] =
    [("tiny", "1e-6 mm", "0 m"), ("huge", "1e6 mm", "0 m"), ("distant", "1 m / 1024", "1024 m")];

/// Seeds whose assembled pose is far from singular.
const RANDOM: [(Family, &[u64]); 8] = [
    (Family::Dyads, &[0, 2, 11, 13]),
    (Family::SeveralInputs, &[10, 12]),
    (Family::Triads, &[7, 8]),
    (Family::AnyInput, &[1, 2]),
    (Family::Wheels, &[0, 1]),
    (Family::CurvedSlots, &[2]),
    (Family::Compound, &[1]),
    (Family::Sketched, &[1]),
];

#[derive(Default)]
struct Glue {
    items: String,
    table: String,
}

impl Glue {
    fn file(&mut self, folder: &str, name: &str, path: &Path, text: &str) {
        writeln!(self.items, "kinemacro::mechanism!(pub mod {name} = {path:?});").unwrap();
        self.row(folder, name, text);
    }

    fn inline(&mut self, folder: &str, name: &str, text: &str) {
        writeln!(self.items, "kinemacro::mechanism! {{ pub mod {name} {{\n{text}}} }}").unwrap();
        self.row(folder, name, text);
    }

    fn row(&mut self, folder: &str, name: &str, text: &str) {
        let definition = Definition::read(text);
        let list = |names: Vec<Name>| names.join(" ");
        let points = list(definition.points());
        let links = list(definition.links[1..].iter().map(|link| link.name.clone()).collect());
        let slides = list(definition.slides.iter().map(|slide| slide.name.clone()).collect());
        let [inputs, outputs] = [&definition.inputs, &definition.outputs]
            .map(|coordinates| list(coordinates.iter().map(|each| each.name.clone()).collect()));
        writeln!(
            self.table,
            "generated!({folder:?} {name} {text:?} [{points}] [{links}] [{slides}] [{inputs}] [{outputs}]),"
        )
        .unwrap();
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

fn main() {
    let mut glue = Glue::default();
    for root in ["cases", "mechanisms"] {
        println!("cargo::rerun-if-changed={root}");
        for folder in entries(Path::new(root)) {
            for path in entries(&folder) {
                if path.extension().is_none_or(|extension| extension != "mech") {
                    continue;
                }
                let (folder, name) = (stem(&folder), stem(&path));
                let text = fs::read_to_string(&path).unwrap();
                if folder != "scalable" {
                    glue.file(folder, name, &path, &text);
                    continue;
                }
                for (scale, unit, far) in SCALES {
                    let text = format!("const u = {unit};\nconst far = {far};\n{text}");
                    glue.inline(folder, &format!("{scale}_{name}"), &text);
                }
            }
        }
    }
    for (index, (family, seeds)) in RANDOM.into_iter().enumerate() {
        for &seed in seeds {
            glue.inline(
                "random",
                &format!("random_{index}_{seed}"),
                &random::mechanism(family, seed),
            );
        }
    }
    let Glue { items, table } = glue;
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let code = format!("{items}\npub static ALL: &[Generated] = &[\n{table}];\n");
    fs::write(out.join("generated.rs"), code).unwrap();
}
