//! What rustc shows for faulty definitions. `TRYBUILD=overwrite` renews the `.stderr` files.

use std::fs;
use std::path::Path;

#[test]
fn faulty_definitions_get_their_messages() {
    // The macro looks for files beside the manifest, which here is the one that trybuild writes.
    let package = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .with_file_name("tests/trybuild")
        .join(env!("CARGO_PKG_NAME"));
    fs::create_dir_all(&package).unwrap();
    fs::copy("ui/faulty.mech", package.join("faulty.mech")).unwrap();
    fs::write(package.join("huge.mech"), vec![b' '; 2 << 20]).unwrap();

    trybuild::TestCases::new().compile_fail("ui/*.rs");
}
