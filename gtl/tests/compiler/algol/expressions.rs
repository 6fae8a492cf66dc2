//! Operators, assignments, partial words and the standard functions.

use super::{faults, shows};

#[test]
fn operators_bind_and_group_as_burroughs_had_them() {
    shows(
        "REAL A; A := 2; SHOW(A*3*2); SHOW(-A*2); SHOW(1 + A|3 - 4); SHOW(7 DIV A | A); SHOW(-7 DIV A);
         SHOW(7 MOD A); SHOW(A*(-2)); SHOW(A*A*0); SHOW(6/A); SHOW(A*13)",
        "64 -4 3 6 -3 1.0 0.25 1 3.0 8192",
    );
}

#[test]
fn a_constant_fault_happens_only_if_it_is_reached() {
    shows("IF FALSE THEN SHOW(1/0); SHOW(1)", "1");
    faults("SHOW(1 DIV 0)", "DIVIDE BY ZERO");
}

#[test]
fn boolean_operators_work_on_whole_words() {
    shows(
        "BOOLEAN T, F; T := TRUE;
         SHOW(REAL(BOOLEAN(12) AND BOOLEAN(10))); SHOW(REAL(BOOLEAN(12) OR BOOLEAN(10)));
         SHOW(REAL(NOT F).[40:8]); SHOW(REAL(T OR T AND F)); SHOW(REAL(T IMP F).[47:1]);
         SHOW(REAL(F EQV F OR F).[47:1]); SHOW(REAL(NOT 1 > 2)); SHOW(REAL(1 < 2 < 2))",
        "8 14 255 1 0 1 1 0",
    );
}

#[test]
fn an_assignment_is_a_primary_whose_value_is_what_was_stored() {
    shows(
        "INTEGER I; REAL X; ARRAY A[0:9];
         X := I := 7.75; SHOW(X); I := X := 7.75; SHOW(I); SHOW(X); SHOW(2 | I := 3 + 4);
         IF I := I + 1 > 7 THEN SHOW(I); A[I] := I := 1; SHOW(A[8]); I := -2.5; SHOW(I)",
        "8 8 7.75 14 8 1 -2",
    );
}

#[test]
fn every_partial_word_can_be_fetched_and_stored() {
    let word = 0o3725_1634_0517_2643_u64;
    let fields = (1..48).flat_map(|start| (1..=48 - start).map(move |length| (start, length)));
    let check = |(start, length): (u32, u32)| {
        let field = word >> (48 - start - length) & ((1 << length) - 1);
        let placed = field << (48 - start - length);
        format!(
            "SAME(X.[{start}:{length}], 3\"{field:o}\"); Y := 0; Y.[{start}:{length}] := 3\"{field:o}\"; SAME(Y, 3\"{placed:o}\");\n"
        )
    };
    shows(
        &format!(
            "REAL X, Y, N; PROCEDURE SAME(A, B); VALUE A, B; REAL A, B;
                IF A.[1:23] = B.[1:23] AND A.[24:24] = B.[24:24] THEN N := N + 1;
             X := 3\"{word:o}\"; {} SHOW(N)",
            fields.map(check).collect::<String>()
        ),
        "2256",
    );
}

#[test]
fn concatenations_apply_from_left_to_right() {
    shows(
        "REAL X, N; ARRAY A[0:1]; BOOLEAN B; X := 5; N := 3;
         SHOW(X & X[42:45:3] & 1[41:1]); SHOW((0 & X[18:33:15]).[18:15]); SHOW(0 & X[48 - 2|N:N]);
         SHOW(X.[48 - N:N - 1]); A[N := 1].[46:1] := 1; SHOW(A[1]);
         B := FALSE & X > N [46:47:1] & TRUE[47:1]; SHOW(REAL(B)); SHOW(0 & 0 & X[45:3] [42:3])",
        "109 5 40 2 2 3 40",
    );
}

#[test]
fn standard_functions() {
    shows(
        "REAL X; X := -2.5; SHOW(ABS(X)); SHOW(SIGN(X)); SHOW(SIGN(0)); SHOW(ENTIER(X)); SHOW(ENTIER(3));
         SHOW(INTEGER(2.5)); SHOW(MAX(X, 4, MIN(9, 7, 8))); SHOW(SQRT(2.25)); SHOW(ARCTAN2(0, 1));
         WRITE(LINE, <A5>, TIME(0)); SHOW(DSQRT(16, 0, X)); SHOW(X); SHOW(CABS(3, 4))",
        "2.5 -1 0 -3 3 3 7 1.5 0 70295 4.0 0 5.0",
    );
}
