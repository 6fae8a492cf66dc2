//! Parameters of every kind, recursion and nesting.

use super::{run_block, shows};

#[test]
fn a_name_parameter_is_evaluated_at_each_use() {
    shows(
        "INTEGER I; ARRAY A[1:3];
         REAL PROCEDURE SUM(K, TERM); INTEGER K; REAL TERM;
         BEGIN REAL S; FOR K := 1 STEP 1 UNTIL 3 DO S := S + TERM; SUM := S END;
         PROCEDURE SET(X); INTEGER X; BEGIN I := 2; X := 2.6 END;
         PROCEDURE ON(X); INTEGER X; SET(X);
         SHOW(SUM(I, I | I)); SHOW(SUM(I, SUM(A[1], A[1] | I))); ON(A[I]); SHOW(A[2]); SET((I)); SHOW(I)",
        "14 36 3 2",
    );
}

#[test]
fn a_value_parameter_is_not_rounded_but_a_result_is() {
    shows(
        "INTEGER PROCEDURE P(N); VALUE N; INTEGER N; BEGIN SHOW(N); P := N END; SHOW(P(1.5))",
        "1.5 2",
    );
}

#[test]
fn an_array_is_renumbered_by_its_specification_unless_that_is_an_asterisk() {
    shows(
        "ARRAY A[1:2, 5:7];
         PROCEDURE ROW(R, S); VALUE R; ARRAY R[0], S[*]; BEGIN R[1] := 8; SHOW(S[6]) END;
         PROCEDURE BOTH(M); ARRAY M[-1, *]; ROW(M[0, *], M[0, *]);
         BOTH(A); SHOW(A[2, 6])",
        "8 8",
    );
}

#[test]
fn a_formal_procedure_takes_actuals_of_every_kind() {
    shows(
        "ARRAY A[3:4]; LABEL OUT1; SWITCH S := OUT1; FORMAT F(I2); LIST L(5); SWITCH LIST SL := L;
         REAL PROCEDURE ONE; ONE := 1;
         PROCEDURE ALL(V, N, R, G, H, FL, FM, LS, SS, SW); VALUE V; REAL V, N; ARRAY R[*];
            REAL PROCEDURE G, H; FILE FL; FORMAT FM; LIST LS; SWITCH LIST SS; SWITCH SW;
         BEGIN N := V + G + H(-3); V := 0; SHOW(R[4]); WRITE(FL, FM, LS, SS[0]); GO SW[1] END;
         PROCEDURE CALL(P); PROCEDURE P; P(ONE + 1, A[4], A, ONE, ABS, LINE, F, SL[0], SL, S);
         CALL(ALL); SHOW(0); OUT1:",
        "6 5 5",
    );
}

#[test]
fn a_label_belongs_to_the_activation_that_passed_it() {
    shows(
        "LABEL DONE; PROCEDURE DOWN(N, L); VALUE N; INTEGER N; LABEL L;
         BEGIN LABEL HERE; IF N = 0 THEN GO L; DOWN(N - 1, IF N = 3 THEN HERE ELSE L); SHOW(-1);
            HERE: SHOW(N); GO L END;
         DOWN(5, DONE); DONE:",
        "3",
    );
}

#[test]
fn forward_allows_mutual_recursion() {
    shows(
        "BOOLEAN PROCEDURE ODD(N); VALUE N; INTEGER N; FORWARD;
         BOOLEAN PROCEDURE EVEN(N); VALUE N; INTEGER N; EVEN := IF N = 0 THEN TRUE ELSE ODD(N - 1);
         BOOLEAN PROCEDURE ODD(M); VALUE M; INTEGER M; ODD := IF M = 0 THEN FALSE ELSE EVEN(M - 1);
         SHOW(REAL(ODD(1001)))",
        "1",
    );
}

#[test]
fn an_inner_procedure_reaches_everything_around_it() {
    shows(
        "PROCEDURE A(X, R); REAL X; ARRAY R[*]; BEGIN REAL Y; ARRAY L[X:X]; LABEL OUT1; LIST BOTH(X, Y);
            PROCEDURE B; BEGIN
               PROCEDURE C; BEGIN Y := L[X] := X + R[2]; WRITE(LINE, <2I3>, BOTH); X := 9; GO OUT1 END;
               C END;
            B; SHOW(0); OUT1: SHOW(L[1]) END;
         ARRAY G[1:2]; G[1] := 1; G[2] := 2; A(G[1], G); SHOW(G[1])",
        "1 3 3 9",
    );
}

#[test]
fn knuths_man_or_boy_test() {
    shows(
        "REAL PROCEDURE A(K, X1, X2, X3, X4, X5); VALUE K; INTEGER K; REAL X1, X2, X3, X4, X5;
         BEGIN REAL PROCEDURE B; BEGIN K := K - 1; B := A := A(K, B, X1, X2, X3, X4) END;
            IF K LEQ 0 THEN A := X4 + X5 ELSE B END;
         SHOW(A(10, 1, -1, -1, 1, 0))",
        "-67",
    );
}

#[test]
fn a_passed_procedure_keeps_the_frame_that_it_was_declared_in() {
    shows(
        "PROCEDURE NONE(X); VALUE X; REAL X; ;
         PROCEDURE P(N, Q); VALUE N; REAL N; PROCEDURE Q;
         BEGIN PROCEDURE MINE(X); VALUE X; REAL X; BEGIN SHOW(N | X); Q(X) END;
            IF N < 3 THEN P(N + 1, MINE) ELSE Q(10) END;
         P(1, NONE)",
        "20 10",
    );
}

#[test]
fn a_fault_in_a_step_or_a_stream_statement_names_its_own_line() {
    let line = |block| run_block(block, "").fault.unwrap().calls[0].line.as_ref().unwrap().1.number;
    assert_eq!(line("INTEGER I;\nFOR I := 5@11 STEP 1@11 UNTIL 9@11 DO\nSHOW(I)"), 3);
    assert_eq!(line("STREAM PROCEDURE P(A); VALUE A;\nBEGIN SI := A;\nIF SB THEN\nEND; P(0)"), 4);
}

#[test]
fn a_fault_names_its_line_and_the_calls_that_led_to_it() {
    let block = "REAL Z;\nREAL PROCEDURE INNER;\n  INNER := 1 / Z;\nPROCEDURE OUTER;\n  SHOW(INNER);\nOUTER";
    let calls = run_block(block, "").fault.unwrap().calls;
    let places: Vec<_> = calls
        .iter()
        .map(|call| (call.procedure.as_deref(), call.line.as_ref().unwrap().1.number))
        .collect();
    assert_eq!(places, [(Some("INNER"), 4), (Some("OUTER"), 6), (None, 7)]);
}
