//! Types in the teletype paper in `b5500/` and `xerox/`, and compares it to the blank.

use std::fs;
use std::path::Path;

use apl_b5500::Dialect;
use b5500_datacomm::PaperCase;

use crate::support::paper;

/// Lines without the blanks at their ends, and without comments or the empty lines that end a case.
fn tidy<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let kept = lines.filter(|line| !line.starts_with(";;")).map(str::trim_end);
    kept.collect::<Vec<_>>().join("\n").trim_end().to_owned()
}

fn check_folder(folder: &str, dialect: Dialect) {
    let (mut cases, mut failures) = (0, Vec::new());
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/apl").join(folder);
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        for case in PaperCase::split(&fs::read_to_string(&path).unwrap()) {
            let expected = tidy(case.lines().iter().copied());
            let printed = tidy(paper(dialect, case.typed()).lines());
            cases += 1;
            if printed != expected {
                let place = format!("{}:{}", path.display(), case.line_number);
                failures.push(format!("{place} should be\n{expected}\nbut is\n{printed}"));
            }
        }
    }
    assert!(cases > 0 && failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn apl_b5500_prints_its_paper() {
    check_folder("b5500", Dialect::B5500);
}

#[test]
fn xerox_apl_prints_its_paper() {
    check_folder("xerox", Dialect::Xerox);
}
