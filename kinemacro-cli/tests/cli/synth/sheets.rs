//! One table, as different programs save it.

use crate::run::{Run, Scratch, assert_says, kinemacro};

const PLAIN: &str = "theta [deg],s [mm]\n30,1900.5\n60.25,1700\n120,1200.75\n";

fn read(contents: impl AsRef<[u8]>, flags: &str) -> Run {
    Scratch::with("t.csv", contents).kinemacro(&format!("synth function --target t.csv {flags}"))
}

#[test]
fn every_spelling_gives_the_design_of_the_same_pairs_as_flags() {
    let wanted = kinemacro(
        "synth function --pair 30deg,1900.5mm --pair 60.25deg,1700mm --pair 120deg,1200.75mm",
    )
    .success();
    assert_says(&wanted, &["slide guide"]);
    let semicolons = PLAIN.replace(',', ";").replace('.', ",");
    let rows = PLAIN.split_once('\n').expect("a header").1;
    for (text, flags) in [
        (PLAIN.to_owned(), ""),
        (format!("\u{feff}{}", PLAIN.replace('\n', "\r\n")), ""),
        (format!("sep=;\n{semicolons}"), ""),
        (semicolons.replace("1900", "1.900").replace("1700", "1.700"), ""),
        (semicolons.replace(';', "\t").replace("1200", "1\u{a0}200"), ""),
        (PLAIN.replace(',', "   "), ""),
        (PLAIN.replace("1900.5", "\"1,900.5\"").replace("1700", "1.7E+03"), ""),
        (format!("Press 3, as built\nDate:,2024-05-01\n,\n{}", PLAIN.replace('\n', ",,\n\n")), ""),
        (PLAIN.lines().map(|line| format!(",{line},a remark\n")).collect(), ""),
        (format!("# by NumPy\n# theta_deg,s_mm\n{rows}# the end\n"), ""),
        (PLAIN.replace("60.25", "########\n## run 2\n# careful!\n#45,1800\n60.25"), ""),
        (format!("2theta [deg],l1 [mm]\n{rows}"), ""),
        (format!("Angle,Travel\n(degrees),mm\n{rows}"), ""),
        (format!("θ°,s in mm\n{rows}"), ""),
        ("30°,1900.5 mm\n60.25 deg,170 cm\n+120°,1200.75mm".to_owned(), ""),
        (rows.to_owned(), "--unit deg --unit mm"),
        ("s [mm],theta [deg]\n1900.5,30\n1700,60.25\n1200.75,120".to_owned(), ""),
        (rows.lines().map(|line| format!("7,{line}\n")).collect(), "--columns _,x[deg],y[mm]"),
    ] {
        assert_eq!(read(&text, flags).success(), wanted, "{text}");
    }
    let utf16 = format!("\u{feff}{}", semicolons.replace(';', "\t"));
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(utf16, "").success(), wanted);
    assert_eq!(read([b"theta [\xb0],s [mm]\n", rows.as_bytes()].concat(), "").success(), wanted);
}

#[test]
fn what_is_unclear_is_named_by_row_and_column() {
    let semicolons = PLAIN.replace(',', ";");
    for (text, words) in [
        (PLAIN.replace("1700", "17OO"), "row 3, column 2: `17OO` is not a number"),
        (PLAIN.replace("30,", "3O,"), "row 2, column 1: `3O` is not a number"),
        (PLAIN.replace("60.25,", "\n\n,"), "row 5, column 1: the empty cell"),
        (PLAIN.replace("60.25", "#N/A"), "row 3, column 1"),
        (PLAIN.replace("60.25", "####"), "row 3, column 1: `####` is not a number"),
        (PLAIN.replace("60.25,1700", "##,#####"), "row 3, column 1: `##`"),
        (PLAIN.replace("120,", "#NV,"), "row 4, column 1: `#NV`"),
        (PLAIN.replace("30,1900.5", "3O,19OO.5") + "150,900", "row 2, column 1: `3O`"),
        ("2O.5,6O.1\n0.5,1\n1,1.2\n2,1.5".to_owned(), "row 1, column 1: `2O.5`"),
        ("####,NaN\n0.5,1\n1,1.2\n2,1.5".to_owned(), "row 1, column 1: `####`"),
        (PLAIN.replace("1700", "NaN"), "row 3, column 2"),
        (PLAIN.replace("1700", "1e999"), "row 3, column 2: `1e999` is too large"),
        (PLAIN.replace('.', ","), "row 2, column 3: this cell lies beyond"),
        (semicolons.replace("60.25", "60,25"), "row 3, column 1: `60,25` has another decimal mark"),
        (
            "a [deg];s [mm]\n30;1.900\n60;1.700\n90;1.200".to_owned(),
            "row 2, column 2: `1.900` may have",
        ),
        (PLAIN.replace(" [deg]", ""), "row 2, column 1: `30` has no unit"),
        (PLAIN.replace("[deg]", "[gon]"), "column 1 (`theta [gon]`): `gon` is not a known unit"),
        (PLAIN.replace("[deg]", "[mm]"), "is in mm, but an angle is needed"),
        (String::new(), "no row has two numbers"),
        ("PK\u{3}\u{4}".to_owned(), "save the sheet as CSV"),
    ] {
        read(&text, "").fails(2, &[words]);
    }
}
