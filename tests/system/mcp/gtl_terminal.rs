//! GTL's FILE REMOTE at a teletype: break and the time limit, with their labels and without.

use super::*;

/// A line each second, for ever.
const PRINTING: &str = "WHILE TRUE DO BEGIN PRINT #MORE#; WHEN(1) END";

/// A system on which ANN has started a program that declares `FILE REMOTE` with these parts.
fn running(parts: &str, statements: &str) -> Core {
    let mut core = Core::new();
    core.sign_on(1, "ANN");
    let program = format!("1 BEGIN FILE REMOTE{parts};\n2 {statements}\n9 END.");
    assert_has(&core.type_in(1, &format!("create p gtl\n{program}\nrun")), "RUNNING");
    core
}

#[test]
fn a_break_with_no_label_is_error_19() {
    for statement in [PRINTING, "WHILE TRUE DO", "READ TWX"] {
        assert_has(&running("", statement).event(1, LineEvent::Break), "GTL ERROR 19");
    }
}

#[test]
fn a_break_goes_to_its_label() {
    let mut core = running("(STOP)", &format!("{PRINTING};\n3 STOP: READ TWX; PRINT READN + 1"));
    let mut paper = core.event(1, LineEvent::Break);
    core.pass_time(Duration::from_secs(1));
    paper += &core.type_in(1, "41");
    assert_has(&paper, "\n42\n");
    assert!(!paper.contains("ERROR"), "{paper}");
}

#[test]
fn a_read_waits_for_its_time_and_no_longer() {
    for (parts, outcome) in [("(WAIT 30, *, LATE)", "TOO LATE"), ("(WAIT 30)", "GTL ERROR 16")] {
        let label = if parts.contains("LATE") { "LATE:" } else { "" };
        let mut core = running(parts, &format!("READ TWX; EXIT; {label} PRINT #TOO LATE#"));
        core.pass_time(Duration::from_secs(29));
        assert_eq!(core.paper(1), "");
        core.pass_time(Duration::from_secs(2));
        assert_has(&core.paper(1), outcome);
    }
}
