//! Cards, `$` cards, tokens and DEFINE.

use b5500_gtl::Language;
use b5500_mcp::job::JobOptions;
use b5500_mcp::language::{Compilation, CompileOptions, Compiler, Source, SourceLibrary};

use super::{PRELUDE, program, shows, words};
use crate::support::{code, compile, run, source};

/// A library in which every file is the same few cards.
struct Library(String);

impl SourceLibrary for Library {
    fn base(&mut self) -> Result<Source, String> {
        Ok(source("BASE", &self.0))
    }

    fn module(&mut self, library: char, name: &str) -> Result<Source, String> {
        let found = (library, name) == ('B', "PARTS");
        found.then(|| source(name, &self.0)).ok_or_else(|| format!("there is no {name}"))
    }

    fn include(&mut self, _mfid: &str, _fid: &str) -> Result<Source, String> {
        self.base()
    }
}

fn numbered(cards: &[(u32, &str)]) -> String {
    cards.iter().map(|(number, text)| format!("{text:72}{number:08}\n")).collect()
}

fn compile_with(cards: &str, library: &str) -> Compilation {
    let (cards, mut library) = (source("CARDS", cards), Library(library.to_owned()));
    Language::Algol.compile(&cards, &CompileOptions::default(), &mut library)
}

#[track_caller]
fn output(compilation: Compilation) -> String {
    words(run(code(compilation), "", JobOptions::default()))
}

fn base() -> String {
    let (opening, rest) = PRELUDE.split_at(PRELUDE.find("PROCEDURE").unwrap());
    let statements = [(30, "SHOW(1);"), (40, "SHOW(2);"), (50, "SHOW(3);"), (60, "SHOW(4);")];
    numbered(&[&[(10, opening), (20, rest)], &statements[..], &[(70, "END END.")]].concat())
}

#[test]
fn tokens_run_on_from_column_72_to_column_1() {
    let deck = numbered(&[
        (1, &format!("{:>72}", "BEGIN FILE OUT LINE 1 (2, 15); INTEGER SPL")),
        (2, &format!("IT;{:>69}", "SPLIT := 12")),
        (3, &format!("34;{:>69}", "WRITE(LINE, <\"AB")),
        (4, "CD\", I5>, SPLIT) END."),
    ]);
    assert_eq!(output(compile(Language::Algol, &deck)), "ABCD 1234");
}

#[test]
fn text_before_begin_and_after_the_period_is_ignored() {
    let text = format!("A 12\" TITLE 1@99\nCOMMENT BEGIN;\n{}5\n$$ A NONE\n\"", program("SHOW(1)"));
    assert_eq!(output(compile(Language::Algol, &text)), "1");
}

#[test]
fn a_patch_inserts_replaces_and_deletes_by_sequence_number() {
    let patch =
        numbered(&[(0, "$ TAPE"), (35, "SHOW(9);"), (40, "SHOW(8);"), (50, "$"), (99999999, "")]);
    assert_eq!(output(compile_with(&patch, &base())), "1 9 8 4");
}

#[test]
fn only_the_cards_can_stop_the_merging() {
    let base = numbered(&[(5, "$ CARD LIST")]) + &base();
    assert_eq!(output(compile_with(&numbered(&[(0, "$ TAPE")]), &base)), "1 2 3 4");
    let patch = numbered(&[(0, "$ TAPE"), (35, "$ CARD"), (99, "END END.")]);
    assert_eq!(output(compile_with(&patch, &base)), "1");
}

#[test]
fn void_drops_cards_and_records_and_voidt_records_only() {
    let patch = |void| numbered(&[(0, "$ TAPE"), (35, void), (45, "SHOW(9);"), (99999999, "")]);
    assert_eq!(output(compile_with(&patch("$ VOID 00000060"), &base())), "1 4");
    assert_eq!(output(compile_with(&patch("$ VOIDT 00000060"), &base())), "1 9 4");
}

#[test]
fn the_new_tape_is_the_merged_source_renumbered() {
    let patch =
        numbered(&[(0, "$ TAPE NEW TAPE SEQ 500 +5"), (30, "SHOW(7);"), (40, "$ VOIDT 70")]);
    let tape = compile_with(&patch, &base()).new_tape.unwrap();
    let cards: Vec<_> =
        tape.iter().map(|card| (card.sequence.as_str(), card.text.trim())).collect();
    assert_eq!(cards[2..], [("00000510", "SHOW(7);"), ("00000515", "END END.")]);
}

#[test]
fn library_cards_insert_a_module_or_a_part_of_one() {
    let module = numbered(&[(1, "SHOW(1);"), (2, "SHOW(2);"), (3, "SHOW(3);")]);
    let cards = program("$$ B PARTS\n$$ B PARTS [2:1]\n$ INCLUDE ANY/FILE 2-3");
    assert_eq!(output(compile_with(&cards, &module)), "1 2 3 2 2 3");
    let missing = compile_with(&program("$$ A PARTS"), &module).diagnostics;
    assert_eq!((missing[0].number, missing[0].record.line), (Some(501), 2));
    let endless = compile_with(&program("$$ B PARTS"), "$$ B PARTS\n$$ B PARTS").diagnostics;
    assert_eq!(endless[0].number, Some(612));
}

#[test]
fn omit_skips_cards_by_the_users_options() {
    shows(
        "$ SET FAST\n$ SET OMIT = NOT FAST OR SLOW\nSHOW(1);\n$ SET OMIT = FAST AND NOT (SLOW)\n\
         SHOW(2);\n$ POP OMIT\nSHOW(3); $ SET OMIT\nSHOW(4);\n$ RESET OMIT\nSHOW(5)",
        "1 3 5",
    );
}

#[test]
fn numbers_have_every_form() {
    shows(
        "SHOW(12); SHOW(6.0); SHOW(.5); SHOW(7.); SHOW(15 @ -1); SHOW(@3); SHOW(2 .25);
         SHOW(549755813887 - 549755813880); SHOW(3\"17\"); SHOW(4\"FF\"); SHOW(1@-46 | 1@46)",
        "12 6.0 0.5 7.0 1.5 1000.0 2.25 7 15 255 1.0",
    );
}

#[test]
fn strings_comments_and_delimiters() {
    shows(
        "PROCEDURE P(A)\"AND THEN\"(B); VALUE A, B; REAL A, B; SHOW(A - B);
         INTEGER I; SHOW(\"\"\"); SHOW(\"7\"); SHOW(\"A0\"); SHOW(\"%\"); % SHOW(0);
         I : = COMMENT 100% IGNORED; 5; P(I)\"LESS\"(2);
         FOR I:=1STEP 1UNTIL 2DO BEGIN SHOW(I) END OF LOOP 1.5 IF ANY",
        "63 7 1088 59 3 1 2",
    );
}

#[test]
fn only_gtl_reserves_its_words() {
    let block =
        "INTEGER STRING, SYMBOL, CDR, EQ, RECORD, FIELD, CASE; CASE := CDR := 2; SHOW(CASE + CDR)";
    shows(block, "4");
    assert!(compile(Language::Gtl, &program(block)).code.is_none());
}

#[test]
fn a_define_is_text_whose_names_are_looked_up_where_it_is_used() {
    shows(
        "DEFINE TWICE(X) = X + X#, NEXT = N + 1#, NOTHING = #, OPEN = BEGIN REAL N;#,
            PAIR[A, B] = SHOW(A); SHOW(B)#, INNER = DEFINE P = 1#, Q = 2#;#, HASH = \"#\"#;
         REAL N; N := 1; SHOW(TWICE(2) | 3 NOTHING); PAIR(MAX(1, 2), HASH);
         OPEN N := 10; SHOW(NEXT) END;
         BEGIN INNER REAL NEXT; NEXT := P + Q; SHOW(NEXT) END",
        "8 2 10 11 3",
    );
}

#[test]
fn a_define_may_hold_a_format_but_is_not_expanded_in_one() {
    shows(
        "DEFINE I3 = 5#, SAY(W) = WRITE(LINE, <\"A  B\", I W>, I3)#; SAY(2); WRITE(LINE, <I3>, I3)",
        "A B 5 5",
    );
}
