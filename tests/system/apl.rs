//! `b5500 apl`, and APL on the lines of a running system.

use std::fs;

use crate::support::{Caller, Site};

#[test]
fn a_script_prints_results_only_and_leaves_no_disk() {
    let site = Site::new();
    let script = "x:=[]\n2 3\n$f\n+/x\n$\nf\n1%0\n)off\n\"NOT REACHED\"";
    assert_eq!(site.run_with_input(&["apl"], script).success(), "5\nDOMAIN ERROR AT %0\n\n");
    assert!(!site.path("b5500.disk").exists());
}

#[test]
fn echo_prints_teletype_paper_and_a_recording_replays() {
    let site = Site::new();
    let paper = site.run_with_input(&["apl", "--echo", "--record", "run.ron"], "[]+RNDM 9\n1\n$F");
    assert_eq!(paper.success(), "      []+RNDM 9←\n[]:\n      1←\n10\n      $F←\n");
    site.run(&["replay", "run.ron"]).success();
}

#[test]
fn a_script_leaves_the_libraries_that_it_saves_under_its_user_code() {
    let site = Site::new();
    site.run(&["user", "add", "MARY"]).success();
    site.run_with_input(&["apl", "--user", "MARY"], "X:=42\n)SAVE LIB\nY:=1\n)OFF").success();
    site.write("load.apl", ")VARS\n)LIB MARY\n)COPY LIB.MARY X\nX");
    let printed = site.run(&["apl", "--dialect", "xerox", "load.apl"]).success();
    assert!(printed.starts_with("LIB\nLIB SAVED ") && printed.ends_with("\n42\n"), "{printed}");
    site.run(&["apl", "--user", "JOHN"]).failure(2, "JOHN");
    site.run(&["apl", "missing.apl"]).failure(2, "missing.apl");
}

#[test]
fn the_clock_and_the_quota_can_be_set() {
    let site = Site::new();
    site.write("site.ron", "(limits: (work_area_bytes: 100000))");
    let options =
        ["apl", "--dialect", "xerox", "--clock", "1970-10-22 09:27", "--config", "site.ron"];
    let printed = site.run_with_input(&options, "⌶25\n⍴÷⍳1000\n⍴÷⍳100000").success();
    assert!(printed.starts_with("102270\n1000\nWS FULL\n"), "{printed}");
}

#[test]
fn each_example_prints_what_is_kept_beside_this_test() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    for (name, dialect) in [("primes", "b5500"), ("life", "b5500"), ("regression", "xerox")] {
        let script = root.join(format!("examples/{name}.apl"));
        let printed = Site::new().run(&["apl", "--dialect", dialect, script.to_str().unwrap()]);
        let expected =
            fs::read_to_string(root.join(format!("tests/system/apl/{name}.out"))).unwrap();
        assert_eq!(printed.success(), expected, "{name}");
    }
}

/// Types a line that prints nothing, and waits for the message that it sends to `receiver`.
fn send(sender: &mut Caller, line: &str, receiver: &mut Caller, message: &str) {
    assert_eq!(sender.apl(line), "");
    assert_eq!(receiver.expect_prompt(), message);
}

/// The report's Figure 16, with the half that was typed at the second terminal filled in.
#[test]
fn two_terminals_hold_the_conversation_of_figure_16() {
    let site = Site::new();
    site.run(&["user", "add", "DICK", "--phrase", "D. NIXON"]).success();
    site.run(&["user", "add", "PAT", "--phrase", "P. NIXON"]).success();
    let server = site.serve(&["--clock", "1970-10-21 10:42"]);
    let (mut dick, mut pat) = (server.call(), server.call());
    assert_eq!(dick.apl(")DICK"), " D. NIXON LOGGED IN WEDNESDAY 10-21-70 10:42");
    pat.apl(")PAT");
    assert_eq!(dick.apl(")LOGGED"), "(1) IS D. NIXON\n(2) IS P. NIXON");
    dick.ask(include_str!("apl/interp.apl").trim_end(), "[10]  $");
    dick.expect_prompt();
    for line in ["STRING:=\"A VERY FAT CAT\"", "X:=3", ")DIGITS 5", ")SAVE INTERPOLLY"] {
        assert_eq!(dick.apl(line), "");
    }

    let mut converse = |question: &str, answer: &str, work: &[(&str, &str)]| {
        send(&mut pat, &format!(")MSG 1 {question}"), &mut dick, &format!("FROM (2): {question}"));
        send(&mut dick, &format!(")MSG 2 {answer}"), &mut pat, &format!("FROM (1): {answer}"));
        work.iter().for_each(|(line, reply)| assert_eq!(dick.apl(line), *reply));
    };
    converse(
        "ARE YOU GOING TO BE WORKING LATE TONIGHT...",
        "I THINK I WILL QUIT ABOUT MIDNIGHT",
        &[("FACT X*2", "362880"), ("LOG 473", "6.1591")],
    );
    converse(
        "HAVE YOU FINISHED THE NUMERICAL ANALYSIS ASSIGNMENT...",
        "I ALMOST HAVE THE BIG ANSWER",
        &[
            ("L0G 474", "SYNTAX ERROR AT 474"),
            ("LOG 474", "6.16121"),
            ("(LOG 3)+(LOG 4)", "2.48491"),
        ],
    );
    converse(
        "DO YOU HAVE A SAVED COPY THAT I CAN COMPARE WITH.",
        "YES I SAVED ONE ABOUT 1 HOUR AGO",
        &[("LOG 362880", "12.80183")],
    );
    converse(
        "IS IT UNLOCKED... WHAT IS THE NAME OF THE LIBRARY..",
        "IT IS INTERPOLLY ... READY TO GO",
        &[(")VARS", " INTERP (F) STRING  X"), ("STRING", "A VERY FAT CAT")],
    );
    assert_eq!(dick.apl("INTERP"), "INTERPOLATION PROBLEM C1\n\nINPUT X VALUES\n\n[]:");
    let notice = "OK ... I AM GOING TO LOAD IT ...";
    send(&mut pat, &format!(")MSG 1 {notice}"), &mut dick, &format!("FROM (2): {notice}"));
    assert_eq!(pat.apl(")LOAD DICK,INTERPOLLY"), "");
    assert_eq!(pat.apl("STRING"), "A VERY FAT CAT");
    assert_eq!(dick.apl("V:= 2 4 6 8 10 12 15 20"), "INPUT Y VALUES\n\n[]:");
    assert_eq!(dick.apl("LOG V"), "INPUT VALUE TO INTERPOLATE\n\n[]:");
    assert_eq!(dick.apl("13"), "INTERPOLATED VALUE IS 2.56564");
    dick.ask(")OFF", "      END OF RUN\n");

    // The line stays up for the next sign-on.
    dick.expect(Caller::CODE_PROMPT);
    dick.apl(")DICK");
    assert_eq!(dick.apl("LOG 13"), "2.56495");
}

#[test]
fn a_work_area_outlasts_a_shutdown_and_a_saved_library_a_kill() {
    let site = Site::new();
    let server = site.serve(&[]);
    let mut caller = server.apl();
    caller.apl("KEPT:=IOTA 3");
    server.stop();

    let server = site.serve(&[]);
    let mut caller = server.apl();
    assert_eq!(caller.apl("KEPT"), "1  2  3");
    caller.apl("NEW:=7");
    caller.apl(")SAVE LIB");
    drop(server);
    assert_eq!(site.run_with_input(&["apl"], ")LOAD LIB\nNEW").success(), "7\n");
}
