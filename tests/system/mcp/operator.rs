//! The SPO.

use super::*;

#[test]
fn help_explains_one_command() {
    let mut core = Core::new();
    assert_eq!(core.operator("help ds"), " nDS            END JOB n\n");
    assert_has(&core.operator("HELP ME"), "NO SUCH COMMAND");
}

#[test]
fn the_date_and_time_are_told_and_set() {
    let mut core = Core::new();
    assert_eq!(core.operator("wd"), " DATE IS THURSDAY, 10/22/70\n");
    assert_eq!(core.operator("DT 6/18/85"), " DATE IS TUESDAY, 6/18/85\n");
    assert_eq!(core.operator("TR1936"), " TIME IS 1936\n");
    core.pass_time(Duration::from_secs(60));
    assert_eq!(core.operator("WT"), " TIME IS 1937\n");
    assert_eq!(
        core.operator("DT 2/30/70"),
        " INV KBD DT 2/30/70: THAT IS NO DATE. THE FORM IS DT m/d/y\n"
    );
}

#[test]
fn a_job_is_stopped_resumed_and_discontinued() {
    let mut core = Core::new();
    core.submit(&job("A/B", "", ENDLESS));
    assert_eq!(core.operator("1ST"), "#OPRTR ST-ED A/B= 1: OK OR DS\n");
    assert!(!core.system.is_ready());
    assert_eq!(core.operator("1PR=3"), " 3:A/B= 1 FOR GUEST, ST-ED\n");
    assert_eq!(core.operator("1 CT 5,2"), " TIME LIMITS FOR A/B= 1 ARE: CP= 5:00, IO= 2:00\n");
    assert_eq!(core.operator("OK 1"), " A/B= 1 IS RUNNING\n");
    assert_has(&core.operator("1DS"), " A/B= 1 DS-ED 0927\n");
    assert_eq!(core.decks[0].success, Some(false));
    assert_has(&core.operator("1DS"), "THERE IS NO JOB 1");
}

#[test]
fn the_operator_can_read_and_set_a_programs_variable() {
    let mut core = Core::new();
    core.submit(&job("A/B", "?COMMON = 7", "BEGIN INTEGER N; WHILE N NEQ 3 DO WHEN(1) END."));
    assert_has(&core.operator("1OT 25"), "7");
    core.operator("1IN 25=3");
    core.pass_time(Duration::from_secs(1));
    assert_eq!(core.decks[0].success, Some(true));
}

#[test]
fn each_step_of_priority_halves_a_jobs_share() {
    let mut core = Core::new();
    core.submit(&job("A/A", "?PRIORITY = 3", ENDLESS));
    core.submit(&job("B/B", "?PRIORITY = 5", ENDLESS));
    let mut seconds = || {
        core.run(50);
        let times = core.operator("TI");
        let seconds =
            times.lines().map(|line| line.split([':', ',']).nth(2).unwrap().parse().unwrap());
        seconds.collect::<Vec<i32>>()
    };
    let (before, after) = (seconds(), seconds());
    let gains = (after[0] - before[0], after[1] - before[1]);
    assert!(matches!(gains, (11..=13, 2..=4)), "{gains:?}");
}

#[test]
fn a_full_mix_takes_the_most_urgent_job_next() {
    let mut core = Core::configured(|site| site.limits.mix = 1);
    core.listings("?COMPILE A/B ALGOL LIBRARY\n?DATA\nBEGIN WHEN(100) END.");
    for priority in [5, 7, 2, 9] {
        core.submit(&format!("?RUN A/B; PRIORITY = {priority}"));
    }
    assert_eq!(core.operator("TS").lines().count(), 3);
    assert_has(&core.operator("4ES"), "-OPRTR ES-ED A/B= 4");
    core.operator("1DS");
    assert_eq!(core.operator("MX"), " 2:A/B= 3 FOR GUEST\n");
    assert_eq!(core.operator("2XS"), " 7:A/B= 2 BOJ 0927\n");
    assert_eq!(core.operator("TS"), " NULL SCHEDULE\n");
}

#[test]
fn a_program_waits_for_the_operator_but_not_for_ever() {
    let asking = job(
        "A/B",
        "",
        "BEGIN INTEGER N; FILE S 11 (1, 10); READ(S, /, N); WRITE(S, <I2>, N + 1) END.",
    );
    let mut core = Core::new();
    core.submit(&asking);
    assert_eq!(core.operator("WY"), "#A/B= 1 ACCEPT: AX OR DS\n");
    assert_has(&core.operator("1AX 41,"), "#A/B= 1: 42\n");
    core.submit(&asking);
    core.pass_time(Duration::from_secs(600));
    assert_has(&core.decks[1].messages, "the operator did not answer");
    core.accept(Input::SpoEnded);
    assert_has(&core.complaints(&asking), "no operator is there");
}

#[test]
fn cards_from_the_spo_leave_a_listing_to_be_printed() {
    let mut core = Core::new();
    core.listings(&format!("?COMPILE SAY/IT ALGOL LIBRARY\n?DATA\n{}", printing("SAID")));
    assert_has(&core.operator("CC EXECUTE SAY/IT; END"), " PBD/1 OUT LINE:SAY/IT\n");
    assert_eq!(core.operator("PB 1"), "SAID\n PBD/1 REMOVED\n");
    assert_has(&core.operator("PD SAY"), "\nSAY/IT          CODE");
    assert_eq!(core.operator("?REMOVE SAY/="), " SAY/IT REMOVED\n");
    assert_eq!(core.operator("PD =/IT"), " NULL PD =/IT\n");
}

#[test]
fn users_are_listed_spoken_to_and_cleared() {
    let mut core = Core::new();
    core.sign_on(17, "ANN");
    assert_eq!(core.operator("WU"), "  17 02/00 ANN     ANN\n");
    assert_eq!(core.operator("SS 2/0 closing soon"), " SENT TO 1 STATION\n");
    assert_has(&core.operator("CL 17"), " ANN OFF 02/00");
    assert_has(
        &core.paper(17),
        "FROM THE OPERATOR: closing soon\nTHE OPERATOR HAS ENDED THIS CALL.",
    );
}

#[test]
fn halting_delivers_what_jobs_have_printed_and_turns_callers_away() {
    let mut core = Core::new();
    let program = "BEGIN FILE OUT LINE 1 (1, 15); WRITE(LINE, <\"SO FAR\">); WHEN(100) END.";
    core.submit(
        &[job("A/B", "", program), "?WAIT\n".into(), job("C/D", "", &printing("NEVER"))].concat(),
    );
    core.operator("HALT");
    let deck = &core.decks[0];
    assert!(core.stopped && deck.success == Some(false) && deck.listings.starts_with("SO FAR\n"));
    assert!(!deck.listings.contains("NEVER"));
    assert_has(&core.event(1, LineEvent::Connected { local: true }), "SHUTTING DOWN");
}
