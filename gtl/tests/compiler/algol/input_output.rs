//! Lists, files, and the forms of READ and WRITE.

use super::{run_block, shows, words};

#[track_caller]
fn reads(cards: &str, block: &str, expected: &str) {
    assert_eq!(words(run_block(block, cards)), expected);
}

#[test]
fn a_list_yields_one_item_at_a_time() {
    reads(
        "2 5 6 7 8 9",
        "INTEGER N, I; ARRAY A, B[1:3]; LIST L(N, FOR I := 1 STEP 1 UNTIL N DO [A[I], B[I]]);
         READ(CARD, <I1, 9I2>, L); WRITE(LINE, <9I2>, L); WRITE(LINE, <I2, L6>, I, I > N)",
        "2 5 6 7 8 3 TRUE",
    );
}

#[test]
fn input_to_an_expression_is_thrown_away_and_a_name_parameter_is_read_into() {
    reads(
        "1, 2, 3,",
        "REAL X, Y; ARRAY A[0:1]; PROCEDURE GET(V); REAL V; READ(CARD, /, X + 0, V, (Y));
         GET(A[1]); SHOW(X); SHOW(A[1]); SHOW(Y)",
        "0 2 0",
    );
}

#[test]
fn an_item_may_itself_write() {
    shows(
        "REAL PROCEDURE F; BEGIN SHOW(1); F := 2 END; WRITE(LINE, <\"A\", 2I2>, F, F)",
        "1 1 A 2 2",
    );
}

#[test]
fn action_labels_catch_the_end_of_a_file_and_bad_data() {
    reads(
        "1.5\nX",
        "REAL X; LABEL MORE, DONE, BAD; MORE: READ(CARD, <R3.0>, X)[DONE:BAD]; SHOW(X); GO MORE;
         BAD: SHOW(-1); GO MORE; DONE: SHOW(0)",
        "1.5 -1 0",
    );
}

#[test]
fn carriage_control_words_are_known_by_their_place() {
    let block = "REAL DBL; WRITE(LINE[DBL], <\"A\">); WRITE(LINE[*], <\"B\">); WRITE(LINE[DBL + 1], <\"C\">)";
    assert_eq!(run_block(block, "").output, "A\n\nB\nC\n\x0c\n");
}

#[test]
fn a_row_can_stand_for_a_file() {
    shows("ARRAY R[0:1]; REAL X; WRITE(R[*], <I4>, 1234); READ(R[*], <X1, I2>, X); SHOW(X)", "23");
}

#[test]
fn disk_files_are_named_written_locked_and_found() {
    shows(
        "ARRAY R[0:9]; REAL X;
         BEGIN FILE NEW DISK RANDOM [2:10] (1, 10, 30, SAVE 5); FILL NEW WITH \"MY     \", \"DATA   \";
            FOR X := 0, 1, 2 DO WRITE(NEW[X], *, X + 10); LOCK(NEW) END;
         BEGIN FILE OLD DISK \"MY\" \"DATA\" (1, 10, 30); SEARCH(OLD, R[*]); SHOW(R[5]); SHOW(OLD.TYPE);
            SPACE(OLD, 2); READ(OLD[NO], *, X); SHOW(X); REWIND(OLD); READ(OLD, *, X); SHOW(X);
            CLOSE(OLD, PURGE); OLD.FID := \"OTHER  \"; SEARCH(OLD, R); SHOW(R[0]) END",
        "2 12 12 10 -1",
    );
}

#[test]
fn the_older_forms_are_accepted() {
    shows("FILE OUT OLD 1 (1); FORMAT F(3\"-\", I2,); WRITE(OLD, F, \"0000000A\")", "---17");
}
