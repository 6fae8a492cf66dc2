//! Loops, CASE, jumps, FILL, DOUBLE, monitors and SORT.

use super::{faults, shows};

#[test]
fn a_for_list_has_elements_of_every_kind() {
    shows(
        "INTEGER I; FOR I := 1, 5 STEP -2 UNTIL 2, 9 STEP 1 UNTIL 8, I + 1 WHILE I < 12,
            1 STEP I WHILE I < 5, 2.5 DO SHOW(I)",
        "1 5 3 10 11 1 2 4 3",
    );
}

#[test]
fn step_and_limit_are_evaluated_afresh_and_the_variable_keeps_its_value() {
    shows(
        "INTEGER I, N, S; ARRAY A[0:1]; N := 2; S := -1;
         FOR I := 1 STEP 1 UNTIL N DO IF N < 4 THEN N := N + 1; SHOW(I);
         FOR A[1] := 2 STEP S UNTIL 1 DO SHOW(A[1]); SHOW(A[1]);
         WHILE I > 3 DO I := I - 1; DO I := I + 10 UNTIL TRUE; SHOW(I)",
        "5 2 1 0 13",
    );
}

#[test]
fn case_counts_empty_statements_and_checks_its_index() {
    shows("REAL I; FOR I := 0, 1, 1.6, 3 DO CASE I OF BEGIN SHOW(10); ; SHOW(12); END", "10 12");
    faults("CASE 1024 OF BEGIN SHOW(0); SHOW(1) END", "INVALID INDEX");
}

#[test]
fn a_jump_may_enter_a_compound_statement() {
    shows(
        "LABEL IN1; GO IN1; IF FALSE THEN BEGIN SHOW(1); IN1: SHOW(2) END ELSE SHOW(3); SHOW(4)",
        "2 4",
    );
}

#[test]
fn jumps_out_of_blocks_and_expressions_give_storage_back() {
    shows(
        "INTEGER N; LABEL AGAIN, INNER;
         REAL PROCEDURE LEAVE(D); VALUE D; REAL D; BEGIN SAVE ARRAY A[0:999]; A[0] := 1;
            IF D = 0 THEN GO AGAIN; LEAVE := 1 + LEAVE(D - 1) END;
         AGAIN: IF N := N + 1 < 100 THEN WRITE(LINE, <I3>, LEAVE(3));
         INNER: IF N := N + 1 < 200 THEN BEGIN SAVE ARRAY B[0:999]; B[0] := 1; GO INNER END; SHOW(N)",
        "200",
    );
}

#[test]
fn fill_stores_constants_from_the_start_of_a_row() {
    shows(
        "ARRAY A[0:1, 1:8]; INTEGER I; A[1, 8] := 9;
         FILL A[1, *] WITH -1.5, OCT17, \"A\", 2(1, 1(2)); FOR I := 1 STEP 1 UNTIL 8 DO SHOW(A[1, I]);
         FILL A[0, *] WITH \"EIGHT CHARACTERS\", 99(0); WRITE(LINE, 2, A[0, *])",
        "-1.5 15 17 1 2 1 2 9 EIGHT CHARACTERS",
    );
}

#[test]
fn double_and_complex_are_postfix_programs() {
    shows(
        "REAL A, B; ARRAY C[0:1]; A := 1; B := 2; DOUBLE(A, B, :=, B, A); SHOW(A);
         DOUBLE(, 1.00000000000000000025, 1, 0, -, , 4@19, |, :=, C[0], C[1]); WRITE(LINE, <F5.1>, C[0]);
         COMPLEX(1, 2, 3, 4, |, :=, A, B); WRITE(LINE, <2I4>, A, B)",
        "2 10.0 -5 10",
    );
}

#[test]
fn a_fault_label_is_taken_from_any_depth_until_it_is_disarmed() {
    let block = "MONITOR ZERO, INDEX := BAD; LABEL L, M; ARRAY A[0:1];
        REAL PROCEDURE P(X); REAL X; P := X;
        BAD := ZERO := L; SHOW(P(1 / A[0])); L: SHOW(1); BAD := M; SHOW(P(A[2])); M: SHOW(2)";
    shows(block, "1 2");
    faults(&format!("{block}; ZERO := 0; SHOW(1 / A[0])"), "DIVIDE BY ZERO");
}

#[test]
fn monitor_shows_stores_calls_and_labels_in_its_scope() {
    shows(
        "INTEGER I; INTEGER ARRAY A, B[1:2]; INTEGER PROCEDURE F; F := 7;
         BEGIN LABEL L; SWITCH S := L; MONITOR LINE (I, A, B[2], F, L, S);
            FOR I := 1, 2 DO A[I] := B[I] := I; I.[46:1] := 0; GO S[F - 6]; L: END; I := 9",
        "A [1]= 1 B [2]= 2 A [2]= 2 I = 0 S F = 7 L",
    );
}

#[test]
fn dump_prints_at_the_nth_pass_of_its_label() {
    shows(
        "INTEGER I; INTEGER ARRAY A[1:2]; LABEL L, M; DUMP LINE (I, M, A[2], A) L: 3;
         L: A[2] := I := I + 2; M: IF I < 9 THEN GO L",
        "I = 4 M = 2 A [2]= 4 A = 0 4",
    );
}

#[test]
fn sort_and_merge_call_the_programs_procedures() {
    shows(
        "INTEGER N; ARRAY R[0:0]; FILE A (1, 1), B (1, 1);
         BOOLEAN PROCEDURE GET(R); ARRAY R[0]; IF N := N + 1 > 4 THEN GET := TRUE ELSE R[0] := N | 3 MOD 5;
         PROCEDURE PUT(DONE, R); VALUE DONE; BOOLEAN DONE; ARRAY R[0]; WRITE(LINE, <I2>, IF DONE THEN 0 ELSE R[0]);
         BOOLEAN PROCEDURE BEFORE(R, S); ARRAY R, S[0]; BEFORE := R[0] LEQ S[0];
         PROCEDURE HIGH(R); ARRAY R[0]; R[0] := 99;
         SORT(PUT, GET, 0, HIGH, BEFORE, 1);
         FOR R[0] := 1, 5 DO WRITE(A, 1, R[*]); FOR R[0] := 2, 3 DO WRITE(B, 1, R[*]);
         REWIND(A); REWIND(B); MERGE(PUT, HIGH, BEFORE, 1, A, B)",
        "1 2 3 4 0 1 2 3 5 0",
    );
}
