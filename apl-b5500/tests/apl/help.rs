//! `)HELP` tells the truth.

use apl_b5500::Dialect;

use crate::support::{Disk, Site};

#[test]
fn every_example_gives_the_result_that_is_shown_beside_it() {
    for (dialect, example_column, count) in [(Dialect::B5500, 40, 39), (Dialect::Xerox, 41, 45)] {
        let mut site = Site::for_scripts(&Disk::new(), dialect);
        let station = site.sign_on("MARY");
        let help = site.enter(station, ")HELP OPERATORS");
        let examples: Vec<_> = help.lines().filter_map(|line| line.rsplit_once(" is ")).collect();
        assert_eq!(examples.len(), count, "{help}");
        for (row, result) in examples {
            let example: String = row.chars().skip(example_column).collect();
            let printed = site.enter(station, &example);
            assert_eq!(printed.split_whitespace().collect::<Vec<_>>().join(" "), result, "{row}");
        }
    }
}

#[test]
fn help_fits_a_teletype_and_lists_the_commands() {
    let mut site = Site::new();
    let station = site.sign_on("BOSS");
    let help = site.enter(station, ")help");
    // A line that was too long would go on at the margin, where only these six belong.
    assert_eq!(help.lines().filter(|line| line.starts_with(|first| first != ' ')).count(), 6);
    assert!(help.contains(" )SAVE library [LOCK] ") && help.contains(" )ASSIGN code phrase "));
    assert_eq!(site.enter(station, ")HELP NONSENSE"), "SYNTAX ERROR");
}
