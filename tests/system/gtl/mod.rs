//! GTL, section by section through its manual.
//!
//! A file of cases is a series of `=== title` lines, each followed by a program and then by any of
//! `--- input`, `--- output` and `--- error`. A case with an error must fail, and each line there
//! must be somewhere in what it says. A program that does not start with BEGIN is put in a block
//! that declares FILE REMOTE.

use crate::support::Site;

macro_rules! cases {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            check(include_str!(concat!(stringify!($name), ".txt")));
        }
    )*};
}

cases! {
    miscellany numbers lisp collector symbol_format input_output
    string_variables string_expressions string_assignments string_relations string_parameters
    string_mistakes records plexes record_mistakes
}

#[test]
fn the_record_file_example_finds_its_books_again() {
    let site = Site::new();
    site.write("records.gtl", include_str!("../../../examples/records.gtl"));
    let printed = site.run(&["run", "records.gtl"]).success();
    let expected = "\
        ON THE SHELF:\n\
        1960 NAUR         REPORT ON ALGOL 60\n\
        1962 IVERSON      A PROGRAMMING LANGUAGE\n\
        1962 MCCARTHY     LISP 1.5 PROGRAMMERS MANUAL\n\
        1968 KNUTH        FUNDAMENTAL ALGORITHMS\n\
        TITLES WITH PROGRAM IN THEM:\n\
        BOOK-2 IVERSON\n\
        BOOK-4 MCCARTHY\n\
        THE NEXT BOOK TAKES THE PLACE OF THE FIRST: BOOK-3\n";
    assert_eq!(printed, expected);
}

/// Words that show a case to be about where records are, which collecting changes.
const ABOUT_THE_MEMORY: [&str; 5] = ["RECLAIM", "CONVAL", "REMEMBER", "SMTA", "CTSM"];

#[test]
fn programs_print_the_same_with_a_collection_at_every_allocation() {
    let mut cases = String::new();
    for case in [include_str!("lisp.txt"), include_str!("collector.txt")].concat().split("=== ") {
        let Some((title, rest)) = case.split_once('\n') else { continue };
        let (body, parts) = rest.split_once("\n--- ").unwrap();
        if !body.starts_with("BEGIN") && !ABOUT_THE_MEMORY.iter().any(|word| body.contains(word)) {
            cases += &format!(
                "=== {title}\nBEGIN SYMBOL RECLAIM; FILE REMOTE; CONVAL(37, -1); BEGIN\n\
                 {body}\nEND END.\n--- {parts}"
            );
        }
    }
    check(&cases);
}

fn check(cases: &str) {
    let site = Site::new();
    let cases: Vec<&str> = cases.split("=== ").skip(1).collect();
    assert!(!cases.is_empty());
    let failures: Vec<String> = cases.iter().filter_map(|case| failure(&site, case)).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn failure(site: &Site, case: &str) -> Option<String> {
    let (title, rest) = case.split_once('\n').unwrap();
    let parts: Vec<&str> = rest.split("\n--- ").collect();
    let part = |name: &str| {
        let text = parts[1..].iter().find_map(|part| part.strip_prefix(name)?.strip_prefix('\n'));
        text.unwrap_or("").trim_end()
    };
    match parts[0] {
        whole if whole.starts_with("BEGIN") => site.write("case.gtl", whole),
        body => site.write("case.gtl", format!("BEGIN FILE REMOTE;\n{body}\nEND.\n")),
    }
    let finished = site.run_with_input(&["run", "case.gtl"], part("input"));
    let passed = finished.stdout.trim_end() == part("output")
        && finished.status == Some(i32::from(!part("error").is_empty()))
        && part("error").lines().all(|line| finished.stderr.contains(line));
    (!passed).then(|| format!("=== {title}\n{}{}", finished.stdout, finished.stderr))
}
