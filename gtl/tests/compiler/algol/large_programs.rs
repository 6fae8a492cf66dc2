//! Programs beyond the reach of the processor's addresses, and beyond its core.

use b5500_gtl::Language;
use b5500_mcp::code::{LONGEST_ROW, prt};
use b5500_mcp::job::JobOptions;

use super::{program, shows, words};
use crate::support::{code, compile, run, with_core};

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| text(index) + "\n").collect()
}

#[test]
fn more_variables_than_the_prt_has_cells() {
    let declarations = each(1500, |index| format!("INTEGER V{index};"));
    let stores = each(1500, |index| format!("V{index} := {index};"));
    shows(
        &format!(
            "{declarations} ARRAY A[V1:V2 + 2]; PROCEDURE INC(X); INTEGER X; X := X + 1;
             PROCEDURE P; BEGIN OWN REAL K; INC(V1499); A[1] := K := V600 + V1499; SHOW(A[1]) END; {stores} P"
        ),
        "2100",
    );
}

#[test]
fn more_locals_and_parameters_than_a_syllable_can_reach() {
    let list = |prefix: &str| {
        (0..200).map(|index| format!("{prefix}{index}")).collect::<Vec<_>>().join(",\n")
    };
    let (formals, actuals, locals) =
        (list("F"), list("1 + N + "), each(400, |index| format!("REAL L{index};")));
    shows(
        &format!(
            "REAL N; PROCEDURE P({formals}); REAL {formals};
             BEGIN {locals} ARRAY A[0:1]; A[1] := L399 := F0 + F199; SHOW(A[1] + L399) END; P({actuals})"
        ),
        "402",
    );
}

#[test]
fn more_procedures_and_thunks_than_the_prt_has_cells() {
    let procedures = each(1200, |index| format!("PROCEDURE P{index}(X); REAL X; N := N + X;"));
    let calls = each(1200, |index| format!("P{index}(ONE + {index});"));
    let text = program(&format!("REAL N, ONE; {procedures} ONE := 1; {calls} SHOW(N)"));
    let code = code(compile(Language::Algol, &text));
    assert!(code.prt.len() <= prt::CELLS);
    assert_eq!(words(run(code, "", JobOptions::default())), "720600");
}

#[test]
fn a_long_case_jumps_between_segments() {
    let arms = each(1100, |index| format!("N := N + {index}.5;"));
    shows(
        &format!(
            "REAL N, I; FOR I := 0, 127, 128, 555, 1099 DO CASE I OF BEGIN {arms} END; SHOW(N)"
        ),
        "1911.5",
    );
}

#[test]
fn a_loop_may_hold_more_code_than_core() {
    let body = each(1000, |index| format!("ADD({});", 2000 + index));
    let add = "DEFINE ADD(K) = N := N + K + 2000 - 3000 + 4000 - 3000#;";
    let text = program(&format!(
        "{add} REAL N, I; FOR I := 1 STEP 1 UNTIL 3 DO BEGIN {body} END; SHOW(N)"
    ));
    let code = code(compile(Language::Algol, &text));
    let sizes: Vec<usize> = code.segments.iter().map(|segment| segment.words.len()).collect();
    assert!(sizes.iter().all(|&size| size <= LONGEST_ROW) && sizes.iter().sum::<usize>() > 4096);
    let scarce = run(code, "", with_core(Some(4096)));
    assert!(scarce.usage.overlays > 0);
    assert_eq!(words(scarce), "7498500");
}

#[test]
fn branches_and_constants_reach_across_every_distance() {
    for statements in [30, 120, 126, 130, 250, 256, 260, 500, 900] {
        let body = "M := M; ".repeat(statements).replace("M; M", "M;\nM");
        shows(
            &format!("REAL N, M; WHILE N < 5000 DO BEGIN N := N + 3000; {body} END; SHOW(N)"),
            "6000",
        );
    }
}

#[test]
fn long_chains_do_not_count_as_nesting() {
    let sum = each(5000, |_| "+ X".to_owned());
    let choices = each(2000, |index| format!("IF X = -{index} THEN SHOW(0) ELSE"));
    shows(&format!("REAL X; X := 1; {choices} SHOW({sum})"), "5000");
}

#[test]
fn nesting_is_limited_before_the_hosts_stack_is() {
    let forms = [
        ("SHOW(", "(", "1", ")", ")"),
        ("SHOW(", "F(", "1", ")", ")"),
        ("SHOW(", "A[", "0", "]", ")"),
        ("SHOW(", "IF TRUE THEN ", "1", " ELSE 0", ")"),
        ("SHOW(", "X := ", "1", "", ")"),
        ("SHOW(", "X & ", "1", "[47:1]", ")"),
        ("", "BEGIN REAL Y; ", "", " END", ""),
        ("", "FOR X := 1 DO ", "", "", ""),
        ("", "BEGIN PROCEDURE P; ", "", "; END", ""),
        ("WRITE(LINE, /, ", "[", "1", "]", ")"),
        ("FILL A[*] WITH ", "1(", "1", ")", ""),
        ("STREAM PROCEDURE P(S); ", "IF SB THEN ", "", "", ";"),
    ];
    for (before, open, inner, close, after) in forms {
        let nested = |depth: usize| {
            let (opens, closes) =
                (format!("{open}\n").repeat(depth), format!("{close}\n").repeat(depth));
            let names = "REAL X; ARRAY A[0:1]; REAL PROCEDURE F(X); REAL X; F := X;";
            compile(
                Language::Algol,
                &program(&format!("{names} {before}{opens}{inner}{closes}{after}")),
            )
        };
        assert!(nested(450).code.is_some(), "{open}");
        let numbers: Vec<_> = nested(5000).diagnostics.iter().map(|found| found.number).collect();
        assert_eq!(numbers, [Some(39)], "{open}");
    }
}

#[test]
fn defines_cannot_expand_without_limit() {
    let defines =
        each(40, |index| format!("DEFINE D{}(X) = D{index}(X X X X X X X X)#;", index + 1));
    let text = program(&format!("DEFINE D0(X) = X#; {defines} D40(\"A LONG STRING\")"));
    assert_eq!(compile(Language::Algol, &text).diagnostics[0].number, Some(142));
}
