//! Lists the gallery for `kinemacro new`.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    // `gallery` is a symbolic link, which a package holds as a folder, and a Windows checkout as a file.
    let folder =
        ["gallery", "../examples/gallery"].map(Path::new).into_iter().find(|it| it.is_dir());
    let folder = std::path::absolute(folder.ok_or("the gallery is missing")?)?;
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut entries = Vec::new();
    for file in folder.read_dir()? {
        let path = file?.path();
        if let Some(name) = path.file_name().and_then(|it| it.to_str()?.strip_suffix(".mech")) {
            entries.push(format!("({:?}, include_str!({path:?}))", name.replace('_', "-")));
        }
    }
    entries.sort();
    let list = Path::new(&env::var("OUT_DIR")?).join("gallery.rs");
    Ok(fs::write(list, format!("&[{}]", entries.join(",\n")))?)
}
