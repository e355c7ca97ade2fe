//! The path of a definition starts at the package's folder, and never at the working directory.

use std::process::Command;

#[test]
fn a_missing_manifest_dir_is_an_error() {
    // The test runs itself again without the variable, since a process cannot safely unset one.
    if std::env::var_os("CARGO_MANIFEST_DIR").is_some() {
        let mut again = Command::new(std::env::current_exe().unwrap());
        let outcome = again.env_remove("CARGO_MANIFEST_DIR").output().unwrap();
        assert!(outcome.status.success(), "{}", String::from_utf8_lossy(&outcome.stdout));
        return;
    }
    let call = "kinemacro; mod linkage = \"../tests/cases/dyads/crank_rocker.mech\"";
    let text = kinemacro_core::expand(call.parse().unwrap()).to_string();
    assert!(text.contains("`CARGO_MANIFEST_DIR` is not set"), "{text}");
}
