//! One user tries another's file by every route, under each security class.

use super::decks::zipping;
use super::*;

/// What BOB managed to do with ANN's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Power {
    Read,
    Write,
    Own,
}

/// A way for BOB to try something, which says whether it worked.
type Route = (&'static str, Power, fn(&mut Core) -> bool);

const SECRET: &str = "BEGIN FILE OUT L 1 (1, 15); WRITE(L, <\"TREASURE\">) END.";
const DECLARATIONS: &str =
    "BEGIN ARRAY A[0:14]; FILE OUT L 1 (1, 15); FILE F DISK RANDOM \"TEXT\" \"ANN\" (1, 10);";

fn typed_finds(core: &mut Core, lines: &str) -> bool {
    core.sign_on(1, &format!("BOB\n{lines}")).contains("TREASURE")
}

fn cards_find(core: &mut Core, cards: &str) -> bool {
    core.submit_as(Some("BOB"), cards).listings.contains("TREASURE")
}

/// Whether ANN's file is not as it was.
fn is_harmed(core: &Core) -> bool {
    core.file("TEXT/ANN").is_none_or(|lines| lines != [SECRET])
}

fn typed_harms(core: &mut Core, lines: &str) -> bool {
    typed_finds(core, lines);
    is_harmed(core)
}

fn cards_harm(core: &mut Core, cards: &str) -> bool {
    cards_find(core, cards);
    is_harmed(core)
}

fn program(statements: &str) -> String {
    job("A/B", "", &format!("{DECLARATIONS}\n{statements} END."))
}

const ROUTES: &[Route] = &[
    ("LIST", Power::Read, |core| typed_finds(core, "LIST TEXT/ANN")),
    ("LOAD", Power::Read, |core| typed_finds(core, "LOAD TEXT/ANN\nLIST")),
    ("COPY", Power::Read, |core| typed_finds(core, "COPY TEXT/ANN TO MINE\nLIST MINE")),
    ("RUN source", Power::Read, |core| typed_finds(core, "RUN TEXT/ANN WITH ALGOL")),
    ("RUN code", Power::Read, |core| typed_finds(core, "RUN CODE/ANN")),
    ("FILES", Power::Read, |core| core.sign_on(1, "BOB\nFILES ANN").contains("TEXT/ANN")),
    ("a tape", Power::Read, |core| typed_finds(core, "CC DUMP TO T TEXT/=\nLIST T/FILE001")),
    ("?EXECUTE", Power::Read, |core| cards_find(core, "?EXECUTE CODE/ANN")),
    ("the compiler's CARD", Power::Read, |core| {
        cards_find(core, "?COMPILE A/B ALGOL; ALGOL FILE CARD = TEXT/ANN DISK")
    }),
    ("the compiler's TAPE", Power::Read, |core| {
        cards_find(core, &job("A/B", "?ALGOL FILE TAPE = TEXT/ANN", "$ TAPE"))
    }),
    ("a program's READ", Power::Read, |core| {
        cards_find(core, &program("READ(F[0], 10, A[*]); WRITE(L, 10, A[*])"))
    }),
    ("ZIP EXECUTE", Power::Read, |core| {
        cards_find(core, &job("A/B", "", &zipping("CC RUN CODE/ANN; END.")))
    }),
    ("CHAIN", Power::Read, |core| cards_find(core, &program("CHAIN(\"CODE   \", \"ANN    \")"))),
    ("SAVE", Power::Write, |core| {
        typed_harms(core, "LOAD TEXT/ANN\n100 X\nSAVE\nSAVE AS TEXT/ANN")
    }),
    ("a program's WRITE", Power::Write, |core| cards_harm(core, &program("WRITE(F[0], 10, A[*])"))),
    ("REMOVE", Power::Own, |core| typed_harms(core, "REMOVE TEXT/ANN")),
    ("CHANGE", Power::Own, |core| typed_harms(core, "CHANGE TEXT/ANN TO MINE")),
    ("FREE", Power::Own, |core| typed_harms(core, "FREE TEXT/ANN\nREMOVE TEXT/ANN")),
    ("?REMOVE", Power::Own, |core| cards_harm(core, "?REMOVE =/=, TEXT/ANN")),
    ("?UNLOAD", Power::Own, |core| cards_harm(core, "?UNLOAD TO T TEXT/ANN")),
    ("LIBRARY", Power::Own, |core| {
        cards_harm(core, "?COMPILE TEXT/ANN ALGOL LIBRARY\n?DATA\nBEGIN END.")
    }),
    ("NEWTAPE", Power::Own, |core| {
        cards_harm(
            core,
            &job("A/B", "?ALGOL FILE NEWTAPE = TEXT/ANN", "$ CARD NEW TAPE\nBEGIN END."),
        )
    }),
    ("PURGE", Power::Own, |core| {
        cards_harm(core, &program("READ(F[0], 10, A[*]); CLOSE(F, PURGE)"))
    }),
    ("ZIP REMOVE", Power::Own, |core| {
        cards_harm(core, &job("A/B", "", &zipping("CC REMOVE TEXT/ANN; END.")))
    }),
];

fn with_anns_files(security_card: &str) -> Core {
    let mut core = Core::new();
    core.put_file("TEXT/ANN", "ANN", &[SECRET]);
    core.put_file("READERS/ANN", "ANN", &["BOB"]);
    core.put_file("WRITERS/ANN", "ANN", &["BOB WRITE"]);
    core.put_file("OTHERS/ANN", "ANN", &["GUEST WRITE"]);
    let compile = "?COMPILE CODE/ANN ALGOL LIBRARY; ALGOL FILE CARD = TEXT/ANN DISK";
    core.listings(&format!("?USER = ANN\n{compile}\n?{security_card} TEXT/ANN, CODE/ANN"));
    core
}

#[track_caller]
fn check(security_card: &str, allowed: Option<Power>) {
    for (name, power, route) in ROUTES {
        let worked = route(&mut with_anns_files(security_card));
        assert_eq!(worked, Some(*power) <= allowed, "{name} under {security_card}");
    }
}

#[test]
fn a_locked_file_is_closed_by_every_route() {
    check("LOCK", None);
}

#[test]
fn an_unlocked_file_can_only_be_read() {
    check("UNLOCK", Some(Power::Read));
}

#[test]
fn a_public_file_can_be_written_but_not_removed() {
    check("PUBLIC", Some(Power::Write));
}

#[test]
fn a_free_file_is_open_by_every_route() {
    check("FREE", Some(Power::Own));
}

#[test]
fn a_guard_file_that_leaves_a_user_out_grants_nothing() {
    check("USE OTHERS/ANN ON", None);
}

#[test]
fn a_guard_file_grants_reading() {
    check("USE READERS/ANN ON", Some(Power::Read));
}

#[test]
fn a_guard_file_grants_writing() {
    check("USE WRITERS/ANN ON", Some(Power::Write));
}

#[test]
fn a_user_card_cannot_lend_anothers_code() {
    let mut core = with_anns_files("LOCK");
    assert!(!cards_harm(&mut core, "?USER = ANN\n?REMOVE TEXT/ANN"));
    assert!(!typed_harms(&mut core, "CC USER = ANN; REMOVE TEXT/ANN"));
    core.submit(&job("A/B", "", &zipping("CC USER = ANN; REMOVE TEXT/ANN; END.")));
    core.submit("?USER = BOB\n?USER = ANN\n?REMOVE TEXT/ANN");
    assert!(!is_harmed(&core));
}

#[test]
fn a_program_started_by_the_operator_has_no_privilege() {
    let mut core = with_anns_files("LOCK");
    core.listings(&format!(
        "?COMPILE A/B ALGOL LIBRARY\n?DATA\n{}",
        zipping("CC REMOVE TEXT/ANN; END.")
    ));
    assert_has(&core.operator("CC RUN A/B"), "NOT REMOVED(INVALID USER)");
}

#[test]
fn saving_a_file_again_keeps_its_owner_and_class() {
    let mut core = with_anns_files("PUBLIC");
    core.sign_on(1, "BOB\nLOAD TEXT/ANN\n100 X\nSAVE");
    assert_has(&core.operator("PD TEXT/ANN"), "ANN     PUBLIC");
}

#[test]
fn nobody_can_touch_the_accounts() {
    let mut core = Core::new();
    let paper =
        core.sign_on(1, "BOB\nLIST SYSTEM/USERS\nREMOVE SYSTEM/USERS\nCOPY SYSTEM/USERS TO X");
    assert_eq!(paper.matches("ERR: ").count(), 3, "{paper}");
    assert_has(&core.operator("CC REMOVE SYSTEM/USERS"), "INVALID USER");
}

#[test]
fn a_locked_apl_library_is_closed_to_apl_and_to_the_command_language() {
    let mut core = Core::new();
    core.sign_on(1, "ANN\nAPL\nX:=\"TREASURE\"\n)SAVE HOARD LOCK\n)OFF");
    let attempts = "COPY @HOARD/ANN TO @MINE\nAPL\n)LOAD ANN,HOARD\n)LOAD MINE\nX\n)OFF DISCARD";
    assert!(!core.sign_on(2, &format!("BOB\n{attempts}")).contains("TREASURE"));
    core.type_in(1, "UNLOCK @HOARD");
    assert_has(&core.type_in(2, attempts), "TREASURE");
}
