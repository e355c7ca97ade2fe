//! The page of the manual that holds the results.

use std::path::Path;
use std::process::Command;

use crate::Outcome;

/// The root of the repository.
pub fn workspace() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.ancestors().nth(2).unwrap_or(package)
}

/// Replaces what stands between a section's two marks on the performance page.
pub fn fill_page(section: &str, text: &str) -> Outcome<()> {
    let path = workspace().join("docs/performance.md");
    let page = std::fs::read_to_string(&path)?;
    let (start, end) = (format!("<!-- {section} -->\n"), format!("<!-- end of {section} -->"));
    let parts =
        page.split_once(&start).and_then(|(before, rest)| Some((before, rest.split_once(&end)?.1)));
    let (before, after) =
        parts.ok_or(format!("{} lacks the marks of `{section}`", path.display()))?;
    write(&path, &[before, &start, text, &end, after].concat())
}

/// Writes a file, and its folder if need be.
pub fn write(path: &Path, text: &str) -> Outcome<()> {
    path.parent()
        .map_or(Ok(()), std::fs::create_dir_all)
        .and_then(|()| std::fs::write(path, text))
        .map_err(|cause| format!("cannot write {}: {cause}", path.display()).into())
}

/// The processor, the compiler and the rivals' `versions`.
pub fn setting(versions: Vec<String>) -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |key: &str| {
        Some(info.lines().find(|line| line.starts_with(key))?.split_once(':')?.1.trim())
    };
    let family = field("cpu family").map_or(String::new(), |family| format!(" (family {family})"));
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let has = |flag| field("flags").is_some_and(|all| all.split(' ').any(|it| it == flag));
    let vectors = [("avx512_vbmi2", ", AVX-512"), ("avx2", ", AVX2")];
    let vectors = vectors.iter().find(|(flag, _)| has(*flag)).map_or("", |(_, name)| name);
    let machine = format!(
        "{}{family}{vectors}, {threads} threads",
        field("model name").unwrap_or(std::env::consts::ARCH)
    );
    let rustc = Command::new("rustc").arg("-V").output().ok().map(|output| {
        String::from_utf8_lossy(&output.stdout).split(' ').take(2).collect::<Vec<_>>().join(" ")
    });
    let parts: Vec<_> = [machine].into_iter().chain(rustc).chain(versions).collect();
    parts.join("; ")
}

/// Three digits or so, or a dash.
pub fn figure(value: Option<f64>) -> String {
    value.map_or("–".to_owned(), |value| {
        let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
        format!("{value:.decimals$}")
    })
}
