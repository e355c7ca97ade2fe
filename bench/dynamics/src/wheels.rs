//! Compiles the rivals against the headers and libraries in their Python wheels.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use kinemacro_harness::Outcome;
use kinemacro_harness::page::workspace;

use crate::rival::{Program, SOURCES};

/// Those that Pinocchio's CMake package gives its users.
const PINOCCHIO_DEFINITIONS: [&str; 5] = [
    "-DBOOST_MPL_LIMIT_LIST_SIZE=30",
    "-DBOOST_MPL_LIMIT_VECTOR_SIZE=30",
    "-DBOOST_MPL_CFG_NO_PREPROCESSED_HEADERS",
    "-DBOOST_FUSION_INVOKE_MAX_ARITY=12",
    "-DPINOCCHIO_ENABLE_TEMPLATE_INSTANTIATION",
];

/// Both rivals, from the packages of this interpreter.
pub fn build(python: &str) -> Outcome<Vec<Program>> {
    let script = "import os, sysconfig; print(os.path.realpath(sysconfig.get_path('platlib')))";
    let output = Command::new(python).args(["-c", script]).output();
    let output = output.map_err(|cause| format!("cannot start `{python}`: {cause}"))?;
    let site = String::from_utf8(output.stdout)?.trim().to_owned();
    let (mujoco, prefix) = (format!("{site}/mujoco"), format!("{site}/cmeel.prefix"));

    // The names of these entries hold the versions.
    let find = |folder: &str, start: &str| {
        let names = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut names = names.filter_map(|entry| entry.file_name().into_string().ok());
        let advice =
            format!("found no {start}*; run `{python} -m pip install mujoco pin cmeel-eigen`");
        names.find(|name| name.starts_with(start)).ok_or(advice)
    };
    let library = find(&mujoco, "libmujoco.")?;
    let versions = [find(&site, "pin-")?, find(&site, "cmeel_eigen-")?];

    let mut flags = vec![
        format!("-I{mujoco}/include"),
        format!("{mujoco}/{library}"),
        format!("-Wl,-rpath,{mujoco}"),
    ];
    // MuJoCo's loops are soft by design: the hardest gives way by one part in 10,000.
    let mujoco = Program { name: "MuJoCo", path: compile("mujoco", &flags, &[])?, agreement: 1e-3 };
    flags.extend(PINOCCHIO_DEFINITIONS.map(String::from));
    flags.extend(["", "/eigen3"].map(|folder| format!("-isystem{prefix}/include{folder}")));
    flags.extend([
        format!("{prefix}/lib/libpinocchio_default.so"),
        format!("-Wl,-rpath,{prefix}/lib"),
    ]);
    let path = compile("pinocchio", &flags, &versions)?;
    Ok(vec![mujoco, Program { name: "Pinocchio", path, agreement: 1e-9 }])
}

/// Compiles a source, unless a program from the same text, flags and `versions` is there already.
fn compile(name: &str, flags: &[String], versions: &[String]) -> Outcome<PathBuf> {
    let [source, header] =
        [&format!("{name}.cpp"), "serve.hpp"].map(|file| Path::new(SOURCES).join(file));
    let mut hasher = DefaultHasher::new();
    (fs::read(&source)?, fs::read(header)?, flags, versions).hash(&mut hasher);
    let folder = workspace().join("target/release/rivals");
    let program = folder.join(format!("{name}-{:016x}", hasher.finish()));
    if !program.exists() {
        eprintln!("Compiling {}", source.display());
        fs::create_dir_all(folder)?;
        let mut command = Command::new("c++");
        command.args(["-std=c++17", "-O3", "-DNDEBUG", "-Wno-deprecated-declarations"]);
        let status = command.arg(&source).args(flags).arg("-o").arg(&program).status();
        if !status.map_err(|cause| format!("cannot start `c++`: {cause}"))?.success() {
            return Err(format!("{} does not compile", source.display()).into());
        }
    }
    Ok(program)
}
