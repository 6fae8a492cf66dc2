//! What is reported, where, and only once.

use b5500_gtl::Language;

use super::program;
use crate::support::compile;

/// Checks that a block has one error, with this number, and that it points at this text.
#[track_caller]
fn refuses(block: &str, number: u16, text: &str) {
    let compilation = compile(Language::Algol, &program(block));
    let pointed = |found: &b5500_mcp::language::Diagnostic| {
        (found.number, found.record.text[found.columns.clone()].to_owned())
    };
    let found: Vec<_> = compilation.diagnostics.iter().map(pointed).collect();
    assert_eq!(found, [(Some(number), text.to_owned())], "{:#?}", compilation.diagnostics);
    assert!(compilation.code.is_none());
}

#[test]
fn mistakes_in_declarations() {
    refuses("REAL X, X", 1, "X");
    refuses("REAL STEP; SHOW(1)", 3, "STEP");
    refuses("ARRAY A[0:1023]; A[1] := 1", 59, "0:1023");
    refuses("ARRAY A[5]; A[1] := 1", 17, "]");
    refuses("PROCEDURE P(X); SHOW(X); P(1)", 12, "X");
    refuses("PROCEDURE P(X); VALUE Y; REAL X; SHOW(X); P(1)", 10, "Y");
    refuses("PROCEDURE P; FORWARD; P", 161, "P");
    refuses("PROCEDURE P; FORWARD; REAL PROCEDURE P; ;", 51, "P");
    refuses("FORMAT F(I2, Q3), G(I2); WRITE(LINE, F); WRITE(LINE, G)", 136, "Q");
    refuses("SHOW(1); REAL X; LABEL L; L: X := 1", 146, "REAL");
    refuses("DEFINE A = B#, B = A#; SHOW(A)", 139, "A");
    refuses("DEFINE F(X) = X#; SHOW(F(1, 2) 3)", 174, "F");
}

#[test]
fn mistakes_in_expressions() {
    refuses("X := 1; X := X + 1; SHOW(X)", 100, "X");
    refuses("REAL X; IF X + 1 THEN SHOW(1)", 107, "X + 1");
    refuses("REAL X; X := TRUE", 103, "TRUE");
    refuses("SHOW(2 | -1)", 103, "-");
    refuses("SHOW((1 + 2)", 104, "END");
    refuses("ARRAY A[0:1]; A[0, 1] := 1", 208, "A[0, 1]");
    refuses("REAL X; SHOW(X.[40:9])", 95, "[40:9]");
    refuses("SHOW(1@70)", 269, "1@70");
    refuses("SHOW(\"FAR TOO LONG\")", 520, "\"");
    refuses("SHOW(1, 2)", 128, "SHOW(1");
    refuses("REAL PROCEDURE F; F := 1; F := 2", 211, "F");
}

#[test]
fn mistakes_in_statements() {
    refuses("SHOW(1)\nSHOW(2)", 119, ")");
    refuses("IF TRUE SHOW(1)", 116, "SHOW");
    refuses("LABEL L; GO TO L", 160, "L");
    refuses("LABEL L; L: ; L:", 135, "L");
    refuses("LABEL L; BEGIN REAL X; L: END", 134, "L");
    refuses("REAL X; DOUBLE(X, X, +)", 282, "+");
    refuses("STREAM PROCEDURE P(S); BEGIN SI := SI + 64 END;", 268, "64");
    refuses("STREAM PROCEDURE P(S); 2(DS := 3 WORDS; SI := S);", 250, "WORDS");
    refuses("STREAM PROCEDURE P(S); GO L;", 267, "L");
    refuses("STREAM PROCEDURE P(S); ; P(1 + 2)", 122, "1 + 2");
}

#[test]
fn a_character_that_the_machine_lacks_is_named_unless_it_is_in_a_comment() {
    let block = "COMMENT \u{e9}; SHOW(\"\u{e9}\"); % \u{e9}\nSHOW(2 \u{f7} 3)";
    let found = compile(Language::Algol, &program(block)).diagnostics;
    let messages: Vec<_> = found.iter().map(|found| found.message.as_str()).collect();
    assert_eq!(
        messages,
        [
            "the B5500 has no '\u{e9}', so this is taken as `?`",
            "the B5500 has no character '\u{f7}'"
        ]
    );
}

#[test]
fn warnings_never_stop_a_compilation_and_errors_do() {
    let warned = compile(Language::Algol, &program(&"SHOW(\"'\");\n".repeat(300)));
    assert_eq!((warned.code.is_some(), warned.diagnostics.len()), (true, 20));
    let refused = compile(Language::Algol, &program(&"SHOW();\n".repeat(300))).diagnostics;
    assert_eq!((refused.len(), refused[200].number), (201, Some(611)));
}

#[test]
fn every_independent_error_is_reported() {
    let block = "REAL X Y;\nPROCEDURE P; X := ;\nIF X > THEN\n  BEGIN Z := 1;\n  X := (1 END;\n\
        FOR X := 1 STEP DO\n  SHOW(TRUE);\nZ := W";
    let found = compile(Language::Algol, &program(block)).diagnostics;
    let lines: Vec<u32> = found.iter().map(|diagnostic| diagnostic.record.line).collect();
    assert_eq!(lines, [2, 3, 4, 5, 6, 7, 8, 9], "{found:#?}");
}

#[test]
fn a_program_that_is_cut_short_gets_one_message() {
    let messages = |text| {
        compile(Language::Algol, text)
            .diagnostics
            .into_iter()
            .map(|found| found.message)
            .collect::<Vec<_>>()
    };
    assert_eq!(messages(""), ["there is no program here: BEGIN was not found"]);
    assert_eq!(messages("BEGIN BEGIN BEGIN END END."), ["this BEGIN has no END"]);
    assert_eq!(messages("BEGIN END; END."), ["this END closes the program, but no period follows"]);
    assert_eq!(messages("BEGIN COMMENT END."), ["this COMMENT runs to the end of the source"]);
    assert_eq!(
        messages("BEGIN DEFINE A = 1; END."),
        ["the text of this DEFINE has no # to end it"]
    );
}
