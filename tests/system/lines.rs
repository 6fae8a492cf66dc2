//! The teletype lines, through real sockets.

use std::io::Read;
use std::net::Shutdown;
use std::time::{Duration, Instant};

use crate::support::{Activity, Caller, Site};

#[test]
fn caller_241_is_told_that_all_lines_are_busy() {
    let site = Site::new();
    let server = site.serve(&[]);
    let mut callers: Vec<_> = (0..240).map(|_| server.call()).collect();
    let mut last = Caller::dial(server.address);
    last.type_line(")GUEST");
    assert!(last.expect_hang_up().starts_with("ALL LINES ARE BUSY"));

    callers[16].send("\x04");
    callers[16].expect_hang_up();
    Caller::dial(server.address).expect("02/00, STATION 17");
}

#[test]
fn every_line_printed_ends_in_a_return_and_a_feed() {
    let site = Site::new();
    let server = site.serve(&[]);
    let mut caller = Caller::dial(server.address);
    caller.send("NOBODY\n");
    caller.stream.shutdown(Shutdown::Write).unwrap();
    let mut bytes = Vec::new();
    caller.stream.read_to_end(&mut bytes).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    assert!(text.contains("NO SUCH USER CODE.\r\n") && !text.contains("NOBODY"), "{text:?}");
    assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
}

#[test]
fn a_dropped_line_is_freed_whatever_it_was_doing() {
    let site = Site::new();
    site.write("one-line.ron", "(lines: 1)");
    site.run(&["user", "add", "U0", "U1", "U2", "U3", "U4", "U5", "U6"]).success();
    let server = site.serve(&["--config", "one-line.ron"]);
    for (number, activity) in Activity::ALL.into_iter().enumerate() {
        activity.begin(&mut server.redial(), &format!("U{number}"));
    }
    let mut caller = server.redial();
    caller.apl(")GUEST");
    assert_eq!(caller.apl(")VARS"), " NULL.");
}

#[test]
fn break_stops_whatever_is_going_on() {
    let site = Site::new();
    let server = site.serve(&[]);
    let _keeper_of_the_work_area = server.apl();
    for activity in [Activity::Printing, Activity::Computing, Activity::LongOperator] {
        let mut caller = server.call();
        activity.begin(&mut caller, "GUEST");
        caller.send(Caller::BREAK);
        caller.ask("6&7", "6&7\n42\n");
    }
}

#[test]
fn a_long_paste_arrives_whole_and_in_order() {
    let site = Site::new();
    let server = site.serve(&[]);
    let mut caller = server.call();
    let pasted: String = (1..=2000).map(|line| format!("X:=X,{line}\r\0")).collect();
    caller.ask(&format!(")GUEST\rX:=IOTA 0\r{pasted}+/X=IOTA 2000"), "IOTA 2000\n2000\n");
}

#[test]
fn a_script_that_has_stopped_sending_gets_all_its_answers() {
    let site = Site::new();
    let server = site.serve(&[]);
    let mut caller = Caller::dial(server.address);
    caller.send(")GUEST\nIOTA 20000\n6&7");
    caller.stream.shutdown(Shutdown::Write).unwrap();
    let paper = caller.expect_hang_up();
    assert!(paper.contains("20000\n") && paper.trim_end().ends_with("42"), "{paper}");
}

#[test]
fn a_caller_who_does_not_read_and_one_who_floods_hold_up_nobody_else() {
    let site = Site::new();
    site.write("small.ron", "(limits: (queued_input_characters: 1000, line_characters: 80))");
    let server = site.serve(&["--config", "small.ron"]);
    let (mut deaf, mut flooder) = (server.call(), server.apl());
    Activity::Printing.begin(&mut deaf, "GUEST");
    flooder.send("9".repeat(50_000));
    assert_eq!(server.apl().apl("+/IOTA 1000"), "500500");
    flooder.ask("", "INPUT TOO LONG: THE LIMIT IS 80 CHARACTERS");
    flooder.ask("6&7", "6&7\n42\n");
}

#[test]
fn a_password_is_not_echoed_even_when_typed_ahead() {
    let site = Site::new();
    site.run(&["user", "add", "ANN"]).success();
    site.run_with_input(&["user", "password", "ANN"], "SESAME\n").success();
    let server = site.serve(&[]);
    let paper = server.call().ask(")ANN\nSESAME\n6&7", "6&7\n42\n");
    assert!(paper.contains("PASSWORD") && !paper.contains("SESAME"), "{paper}");
}

#[test]
fn a_paced_line_takes_its_time() {
    let site = Site::new();
    let server = site.serve(&["--pace", "500"]);
    let dialled = Instant::now();
    let characters = Caller::dial(server.address).expect(Caller::CODE_PROMPT).len() as u32;
    // A line may make up for a late start by a few characters.
    assert!(dialled.elapsed() >= Duration::from_millis(2) * (characters - 15));
}
