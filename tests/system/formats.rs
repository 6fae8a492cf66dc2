//! What earlier releases stored must still be of use. A sample is never made again: a new version
//! of any format gets a sample of its own.

use std::fs::File;
use std::io;

use b5500_disk::{B475, Date, FileStore, NewFile, Pattern, Security};
use flate2::read::GzDecoder;

use crate::support::Site;

/// A disk on which every format is of version 1.
const DISK_1: &[u8] = include_bytes!("../samples/site-1.disk.gz");

fn site_1() -> Site {
    let site = Site::new();
    let mut disk = File::create(site.path("b5500.disk")).unwrap();
    io::copy(&mut GzDecoder::new(DISK_1), &mut disk).unwrap();
    site
}

#[test]
fn algol_code_runs_on_its_data_and_names_its_faults() {
    let finished = site_1().run(&["run", "SAMPLE/ALGOL"]);
    assert_eq!(finished.stdout, "JENSEN\n  6.000  1.386  0.785\n");
    finished.failure(1, "subscript 12 of A is outside 1:3\n  at sum.alg, line 12");
}

#[test]
fn gtl_code_recalls_its_lists_and_calls_its_routines() {
    assert_eq!(
        site_1().run_with_input(&["run", "SAMPLE/GTL"], "(A B)$").success(),
        "(12 (LIGHT BLUE) RED) 3 TRUE\n(A B 12 (LIGHT BLUE) RED)\n\
         TWO WORDS    .3333333333333333333333\n:2 .5\n"
    );
}

#[test]
fn apl_libraries_load_and_a_suspended_function_goes_on() {
    let site = site_1();
    assert_eq!(site.run_with_input(&["apl"], ")LOAD STATS\nMEAN V").success(), "3\n\n");
    let xerox = ["apl", "--dialect", "xerox"];
    let printed = site.run_with_input(&xerox, ")LOAD HALTED\n)SI\n→0\n)SI\nA").success();
    assert!(printed.ends_with("'26\nF[2] *\n1\n"), "{printed}");
}

#[test]
fn users_sign_on_and_find_their_work() {
    let site = site_1();
    assert!(site.run(&["user", "list"]).success().contains("supervisor  password     ANN LEE"));
    let server = site.serve(&[]);
    let mut ann = server.call();
    ann.ask("ann", "PASSWORD-");
    ann.ask("sesame", "YOU HAVE STATION");
    assert_eq!(server.apl().apl("KEPT").trim(), "7");
    let mut guest = server.call();
    guest.ask("guest", "#");
    guest.ask("run hello", "\nHELLO");
    server.stop();
    site.run(&["disk", "check"]).success();
}

#[test]
fn a_file_that_a_kill_left_half_written_is_hidden_and_then_removed() {
    let site = Site::new();
    let disk = || B475::open(&site.path("b5500.disk")).unwrap();
    let mut half = NewFile::bytes(b"APL", None, Date(0)).unwrap();
    half.header.security = Security::System;
    disk().commit(half.changes("#BIG/ANN".parse().unwrap(), false)).unwrap();
    assert_eq!(disk().list(Pattern::ALL).unwrap().len(), 1);
    assert!(site.run(&["disk", "list"]).success().contains("0 files"));
    site.serve(&[]).stop();
    assert_eq!(disk().list(Pattern::ALL).unwrap(), []);
}
