//! Terminals, as REMOTE files and as the stations of datacom files.

use std::io::Read;

use super::{run_at, words};
use crate::support::{Caller, Site};

fn typed(block: &str, input: &str) -> String {
    run_at(&Site::new(), block, &[], input).success()
}

#[test]
fn a_prompt_stays_on_its_line_until_it_is_answered() {
    let program = "FILE T REMOTE (1, 9); INTEGER N; LABEL DONE;
        WHILE TRUE DO
        BEGIN WRITE(T[STOP], <\"N? \">); READ(T, /, N) [DONE]; WRITE(T[STOP], <I2>, N); WRITE(T, <\" < 99\">) END;
        DONE:";
    assert_eq!(typed(program, "7\n"), "N? \n 7 < 99\nN? \n");
}

#[test]
fn line_controls_act_in_a_record_that_is_made_for_the_line() {
    let program = "FILE T 19 (1, 9); WRITE(T, <\"ONE{!<<TWO{!~LOST\">); WRITE(T[STOP], <\"<<<<\">); WRITE(T, <\"3|4\">)";
    assert_eq!(typed(program, ""), "ONE\nTWO\n3|4\n");
}

#[test]
fn nothing_is_added_to_a_message_that_ends_with_a_group_mark() {
    let program = "FILE T 19 (1, 9); WRITE(T, <\"NAME: ~{!\">); WRITE(T, <\"ADA{!~\">)";
    assert_eq!(typed(program, ""), "NAME: ADA\n");
}

#[test]
fn a_program_that_sends_group_marks_finds_one_after_each_line_it_reads_unedited() {
    let program = "FILE T 19 (1, 9); ARRAY LINE[0:8]; INTEGER N;
        PROCEDURE MEASURE;
        BEGIN READ(T, 9, LINE[*]); WRITE(T, <L5>, LINE[0].[18:6] = \"~\") END;
        MEASURE; WRITE(T, <\"~\">); MEASURE; READ(T, /, N); WRITE(T, <I2>, N)";
    assert_eq!(typed(program, "ACE\nBAD\n3\n"), "FALSE\nTRUE\n 3\n");
}

#[test]
fn the_backslash_key_is_the_multiplication_sign() {
    let program =
        "FILE T 19 (1, 9); ALPHA SIGNS; READ(T, <A3>, SIGNS); WRITE(T, <L5>, SIGNS = \"||!\")";
    assert_eq!(typed(program, "\\|!\n"), "TRUE\n");
}

#[test]
fn a_read_with_a_time_limit_takes_its_first_label() {
    let site = Site::new();
    site.write(
        "late.alg",
        "BEGIN FILE T REMOTE (1, 9); LABEL LATE;
        READ(T[STOP, 0.05]) [LATE]; WRITE(T, <\"READ\">); LATE: WRITE(T, <\"OVER\">) END.",
    );
    let mut child = site.command(&["run", "late.alg"]).spawn().unwrap();
    let (_keyboard, mut output) = (child.stdin.take(), String::new());
    child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(output, "OVER\n");
}

const STATION: &str = "ALPHA FILE IN DCIN 14 (1, 5); ALPHA FILE OUT DCOUT 14 (1, 8);
    ARRAY USERS[0:3], R[0:4]; REAL S; INTEGER N; LABEL NOTHING, GONE;
    N := STATUS(USERS[*]); S := USERS[0];";

#[test]
fn a_program_finds_its_station_and_its_user() {
    let program = format!(
        "{STATION} NOTHING: GONE:
        WRITE(DCOUT(S), <X8, 3I2, X1, A5, \"{{!~\">, N, S.[9:4], S.[14:4], USERS[1].[6:30]);
        RELEASE(S); WRITE(P, <2I2>, STATUS(USERS[*]), STATUS(S, 0).[30:1])"
    );
    assert_eq!(typed(&program, ""), " 2 1 0 GUEST\n 0 1\n");
}

#[test]
fn a_long_line_comes_in_buffer_loads_of_which_the_last_has_the_group_mark() {
    let program = format!(
        "{STATION}
        WHILE TRUE DO
        BEGIN READ(DCIN(S, 0), 5, R[*]) [NOTHING:GONE];
          WRITE(P, <I1, X1, 4O>, R[0].[25:1], R[1], R[2], R[3], R[4]);
          IF FALSE THEN NOTHING: WHEN(1)
        END; GONE:"
    );
    let finished =
        run_at(&Site::new(), &program, &["--clock", "1970-10-22"], &"abcdefghij".repeat(3));
    assert_eq!(words(finished), "1 ABCDEFGHIJABCDEFGHIJABCDEFGH 0 IJ~");
}

#[test]
fn a_program_that_ignores_the_end_of_its_input_is_stopped() {
    for medium in ["REMOTE", "2"] {
        let program = format!("FILE IN T {medium} (1, 9); LABEL AGAIN; AGAIN: READ(T) [AGAIN]");
        run_at(&Site::new(), &program, &[], "").failure(1, "keeps asking");
    }
}

#[test]
fn a_datacom_program_on_a_telnet_line_sees_a_break_in_its_status() {
    let program = format!(
        "BEGIN {STATION} NOTHING: GONE:
        WRITE(DCOUT(S), <X8, \"NUMBER{{!~\">); READ(DCIN(S), <X8, I2>, N);
        S := STATUS(S, 0); WRITE(DCOUT(S), <X8, I3, \" BUSY{{!~\">, N + 1);
        WHILE STATUS(S, 0).[26:1] = 0 DO WHEN(0.01);
        WRITE(DCOUT(S), <X8, \"BROKEN{{!~\">) END."
    );
    let site = Site::new();
    site.write("game.alg", program);
    site.run(&["disk", "import", "game.alg", "GAME/GUEST"]).success();
    let server = site.serve(&[]);
    let mut caller = server.call();
    caller.ask("GUEST", "#");
    caller.ask("RUN GAME", "NUMBER\n");
    caller.ask("41", " 42 BUSY\n");
    caller.send(Caller::BREAK);
    caller.expect("BROKEN\n");
    caller.expect("END GAME");
}
