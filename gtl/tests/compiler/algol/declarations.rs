//! Scope, variables, arrays and switches.

use b5500_cpu::Word;
use b5500_gtl::Language;
use b5500_mcp::job::JobOptions;

use super::{faults, program, shows, words};
use crate::support::{code, compile, run};

#[test]
fn an_inner_name_hides_an_outer_one() {
    shows(
        "REAL X, SQRT; X := SQRT := 1; BEGIN INTEGER X; X := 2.6; SHOW(X) END; SHOW(X + SQRT)",
        "3 2",
    );
}

#[test]
fn locals_start_at_zero_and_own_variables_last() {
    shows(
        "PROCEDURE P; BEGIN REAL L; OWN REAL K; OWN ARRAY A[0:1]; ARRAY B[0:1];
            L := L + 1; K := K + 1; A[1] := A[1] + 1; B[1] := B[1] + 1;
            SHOW(L); SHOW(K); SHOW(A[1]); SHOW(B[1]) END; P; P",
        "1 1 1 1 1 2 2 1",
    );
}

#[test]
fn the_first_variable_receives_common() {
    let mut options = JobOptions::default();
    options.common = Word::new(42);
    let code =
        code(compile(Language::Algol, &program("ARRAY A[0:1]; REAL X, Y; SHOW(X); SHOW(Y)")));
    assert_eq!(words(run(code, "", options)), "42 0");
}

#[test]
fn bounds_are_rounded_and_fixed_when_the_block_is_entered() {
    shows(
        "INTEGER N; N := 2;
         BEGIN INTEGER ARRAY A, B[-N:N + 0.6, N:N + 1]; N := 0;
            A[-2, 2] := 1.5; B[3, 3] := 7; SHOW(A[-1.6, 2.4]); SHOW(B[N + 3, N + 3]); SHOW(A[3, 3]) END",
        "2 7 0",
    );
    faults("ARRAY A[1:3]; INTEGER I; I := 3; A[I + 1] := 0", "INVALID INDEX");
    faults("ARRAY A[1:3, 1:3]; SHOW(A[0, 1])", "INVALID INDEX");
}

#[test]
fn a_label_switch_does_nothing_out_of_range() {
    shows(
        "INTEGER I; LABEL A, B, NEXT; SWITCH T FORWARD; SWITCH S := A, T[I - 1], IF I = 3 THEN A ELSE B;
         SWITCH T := B, A;
         FOR I := -1, 0, 1, 2, 3, 4, 1025 DO BEGIN
            GO TO S[I]; GO TO T[I]; SHOW(0); GO NEXT;
         A: SHOW(1); GO NEXT; B: SHOW(2); NEXT: END",
        "0 0 1 2 1 0 0",
    );
}

#[test]
fn switches_of_files_formats_and_lists_count_from_zero() {
    let switches =
        "FORMAT F(\"F\", I2); SWITCH FORMAT SF := (\"A\", I2), F; SWITCH FILE SW := CARD, LINE;
        LIST L(1), M(2); SWITCH LIST SL := L, M;";
    shows(&format!("{switches} WRITE(SW[1], SF[0], SL[1]); WRITE(LINE, SF[1], SL[0])"), "A 2 F 1");
    faults(&format!("{switches} WRITE(SW[2], F, L)"), "INVALID INDEX");
}

#[test]
fn a_field_names_a_partial_word() {
    shows(
        "FIELD MID = [42:3]; REAL X; X.MID := 5; SHOW(X); SHOW(X.MID); SHOW(1 & 2 MID)",
        "40 5 17",
    );
}
