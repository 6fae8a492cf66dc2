//! The Resource Manager's queues, and the terminal handler's break, back-pressure and jiggle.

use std::time::Duration;

use apl_b5500::Options;
use b5500_datacomm::{LineEvent, Station};
use b5500_mcp::Configuration;

use crate::support::{Disk, Site};

/// Starts a function that counts in N for ever.
fn start_counting(site: &mut Site, code: &str) -> Station {
    let station = site.sign_on(code);
    site.enter(station, "$COUNT\nN:=0\nN:=N+1\n=:2\n$");
    site.type_line(station, "COUNT");
    station
}

fn run(site: &mut Site, slices: usize) {
    (0..slices).for_each(|_| site.slice());
}

fn press_break(site: &mut Site, station: Station) -> String {
    site.tell(station, LineEvent::Break);
    site.reply(station)
}

#[test]
fn a_short_statement_passes_long_ones_which_share_the_processor_evenly() {
    let mut site = Site::new();
    let (brief, counters) = (site.sign_on("BRIEF"), ["A", "B", "C"].map(|code| site.sign_on(code)));
    counters.iter().for_each(|&at| drop(site.enter(at, "$COUNT\nN:=0\nN:=N+1\n=:2\n$")));
    counters.iter().for_each(|&at| site.type_line(at, "COUNT"));
    for _ in 0..4 {
        run(&mut site, 7);
        site.type_line(brief, "+/IOTA 1000");
        assert_eq!(site.await_prompt(brief), 1);
        assert_eq!(site.reply(brief), "500500");
    }
    counters.iter().for_each(|&at| site.tell(at, LineEvent::Break));
    let counts = counters.map(|at| {
        site.reply(at);
        site.enter(at, "N").parse::<f64>().unwrap()
    });
    let mean = counts.iter().sum::<f64>() / 3.0;
    assert!(mean > 100.0 && counts.iter().all(|n| (n - mean).abs() < mean / 8.0), "{counts:?}");
}

#[test]
fn a_flood_of_short_statements_does_not_starve_production() {
    let mut site = Site::new();
    let (flooder, counter) = (site.sign_on("FLOOD"), start_counting(&mut site, "A"));
    site.slice();
    site.tell(counter, LineEvent::Break);
    site.reply(counter);
    let before: f64 = site.enter(counter, "N").parse().unwrap();
    site.type_line(counter, "=:2");
    site.slice();
    (0..100).for_each(|_| drop(site.enter(flooder, "1")));
    press_break(&mut site, counter);
    assert!(site.enter(counter, "N").parse::<f64>().unwrap() > 4.0 * before);
}

#[test]
fn break_suspends_a_function_without_a_message() {
    let mut site = Site::new();
    let station = start_counting(&mut site, "A");
    run(&mut site, 2);
    assert_eq!(press_break(&mut site, station), "");
    assert_eq!(site.enter(station, ")SI\n)ABORT\n)VARS"), "      COUNT   S\n COUNT  (F)");
}

#[test]
fn break_gives_the_prompt_of_each_mode_again() {
    let mut site = Site::new();
    let station = site.sign_on("A");
    for (typed, prompt) in [("1", "      "), ("2+[]", "      "), ("$F", "[1]   ")] {
        site.enter(station, typed);
        site.tell(station, LineEvent::Break);
        site.await_prompt(station);
        assert_eq!(std::mem::take(&mut site.line(station).paper), prompt, "after {typed}");
    }
}

#[test]
fn a_full_line_holds_up_only_its_own_user_and_loses_nothing() {
    let mut site = Site::new();
    let (slow, other) = (site.sign_on("SLOW"), site.sign_on("OTHER"));
    site.type_line(slow, "20000 1 RHO IOTA 20000");
    site.tell(slow, LineEvent::Full);
    site.settle();
    assert_eq!(site.line(slow).paper, "");
    assert_eq!(site.enter(other, "2+2"), "4");
    site.tell(slow, LineEvent::Room);
    assert!(site.reply(slow).lines().map(|line| line.parse::<u32>().unwrap()).eq(1..=20_000));
}

#[test]
fn break_drops_the_rest_of_a_long_output() {
    let mut site = Site::new();
    let station = site.sign_on("A");
    site.type_line(station, "IOTA 10000000");
    run(&mut site, 3);
    site.line(station).paper.clear();
    assert_eq!(press_break(&mut site, station), "");
    assert_eq!(site.enter(station, "2+2"), "4");
}

#[test]
fn only_a_paced_teletype_is_jiggled_while_work_goes_on() {
    for (pace, jiggles) in [(10, 3), (0, 0)] {
        let mut configuration = Configuration::default();
        configuration.pace = pace;
        let mut site = Site::with(&Disk::new(), Options::default(), configuration);
        let station = start_counting(&mut site, "A");
        for _ in 0..10 {
            site.set_clock_on(Duration::from_secs(1));
            site.slice();
        }
        assert_eq!(site.line(station).jiggles, jiggles);
    }
}

#[test]
fn a_delay_sleeps_until_its_time_or_a_break() {
    let mut site = Site::new();
    let station = site.sign_on("A");
    site.enter(station, ")DIALECT XEROX");
    site.type_line(station, "DELAY 5");
    site.settle();
    site.wait(4);
    assert!(!site.line(station).is_asked);
    site.wait(1);
    assert!(site.line(station).is_asked);
    site.type_line(station, "DELAY 1E9");
    site.settle();
    site.tell(station, LineEvent::Break);
    assert_eq!(site.await_prompt(station), 1);
}

#[test]
fn an_idle_system_soon_has_no_alarm_set() {
    let mut site = Site::new();
    let station = site.sign_on("A");
    site.enter(station, "X:=IOTA 5");
    site.wait(30);
    assert_eq!((site.system.is_ready(), site.system.wake_up()), (false, None));
}

#[test]
fn a_message_reaches_the_other_terminal_and_its_prompt_is_repeated() {
    let mut site = Site::new();
    let (first, second) = (site.sign_on("DICK"), site.sign_on("PAT"));
    site.type_line(second, "$F");
    site.settle();
    assert_eq!(site.enter(first, ")LOGGED"), "(1) IS DICK\n(2) IS PAT");
    assert_eq!(site.enter(first, ")MSG 2 10 O'CLOCK"), "");
    assert_eq!(site.line(second).paper, "[1]   \nFROM (1): 10 O'CLOCK\n[1]   ");
    assert_eq!(site.enter(first, ")MSG 7 HELLO\n)MSG X"), "(7) IS NOT LOGGED IN\nSYNTAX ERROR");
}

#[test]
fn a_function_that_executes_commands_without_end_gets_one_to_a_turn() {
    let mut site = Site::new();
    let station = site.sign_on("A");
    site.enter(station, ")DIALECT XEROX\n∇NAG\n∊')OPRN HELLO'\n→1∇");
    site.type_line(station, "NAG");
    run(&mut site, 5);
    assert_eq!(site.spo.len(), 5);
}
