//! Work areas far larger than the page frames.

use apl_b5500::Options;
use b5500_mcp::Configuration;

use crate::support::{Disk, Site};

fn site_with_frames(frames: usize) -> Site {
    let mut options = Options::default();
    (options.page_frames, options.script) = (frames, true);
    Site::with(&Disk::new(), options, Configuration::default())
}

/// The answers, and the faults, writes, pages and frames that `)DEBUG MEMORY` reports.
fn part(printed: &str) -> (Vec<&str>, Vec<Vec<u64>>) {
    let (reports, answers): (Vec<_>, _) = printed.lines().partition(|l| l.starts_with("MEMORY:"));
    let figures = |line: &str| line.split(' ').filter_map(|word| word.parse().ok()).collect();
    (answers, reports.into_iter().map(figures).collect())
}

#[test]
fn eight_frames_give_the_same_answers_as_plenty_and_show_the_faults() {
    let mut typed = ")DEBUG MEMORY 1\n$Z:=TOTAL\nZ:=0\n".to_owned();
    typed.extend((1..=30).map(|n| format!("Z:=Z++/V{n}\n")));
    typed += "$\n";
    typed.extend((1..=30).map(|n| format!("V{n}:={n}.5+IOTA 10000\nS{n}:={n}\n")));
    typed += "V7[5]:=0\n)ERASE V3 S3\nV3:=\"GONE\"=\"GONE\"\nTOTAL\nV30[1 10000],S30\n)FNS";
    let [scarce, plenty] = [8, 2000].map(|frames| {
        let mut site = site_with_frames(frames);
        let station = site.sign_on("BOSS");
        site.enter(station, &typed)
    });
    let ((answers, scarce), (same_answers, plenty)) = (part(&scarce), part(&plenty));
    assert_eq!(answers, same_answers);
    assert_eq!(answers, ["1454909991.5", "31.5  10030.5  30", "", " TOTAL"]);
    let faults = |reports: &[Vec<u64>]| reports.iter().map(|report| report[0]).sum::<u64>();
    assert!(scarce.last().unwrap()[2] >= 100 * 8, "{scarce:?}");
    assert!(faults(&scarce) > 800);
    assert_eq!(faults(&plenty), 0);
}

#[test]
fn a_quiet_users_work_area_goes_to_pages_and_a_busy_ones_does_not() {
    let mut site = site_with_frames(8);
    let (boss, mary) = (site.sign_on("BOSS"), site.sign_on("MARY"));
    let pages = |site: &mut Site| part(&site.enter(boss, ")DEBUG MEMORY")).1[0][2];
    site.enter(mary, "A:=%IOTA 36000");
    for _ in 0..3 {
        site.wait(15);
        site.enter(mary, "A[1]:=5");
    }
    assert_eq!(pages(&mut site), 0);
    site.wait(20);
    assert!(pages(&mut site) > 100);
    assert_eq!(site.enter(mary, "A[1 2]\n)OFF"), "5  0.5\n      END OF RUN");
    assert_eq!(pages(&mut site), 0);
}

#[test]
fn option_2_lists_each_page_that_moves() {
    let mut site = site_with_frames(2);
    let station = site.sign_on("BOSS");
    let printed = site.enter(station, ")DEBUG MEMORY 2\nA:=%IOTA 1000\n+/A=0");
    let count = |text| printed.matches(text).count() as u64;
    let reports = part(&printed).1;
    assert!(count(" INTO FRAME ") > 0);
    assert_eq!(count(" INTO FRAME "), reports.iter().map(|report| report[0]).sum::<u64>());
    assert_eq!(count(" OUT OF FRAME "), reports.iter().map(|report| report[1]).sum::<u64>());
    assert_eq!(site.enter(station, ")DEBUG MEMORY 0\n1"), "1");
}

#[test]
fn a_function_of_5000_lines_goes_through_the_editor_and_its_storage_units() {
    let mut site = site_with_frames(8);
    let station = site.sign_on("MARY");
    let lines: String = (1..=5000).map(|n| format!("L{n}: Z:=Z,{n}\n")).collect();
    assert_eq!(site.enter(station, &format!(")NOSYN\n$Z:=F\n{lines}$")), "");
    site.wait(20);
    assert_eq!(site.enter(station, "+/F\n$F[L4999[]]$"), "12502500\n\n[4999] L4999: Z:=Z,4999");
}
