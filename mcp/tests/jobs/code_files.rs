//! Code files as they are stored.

use std::sync::Arc;

use b5500_cpu::Word;
use b5500_mcp::code::{CodeFile, CodeFileError, PrtCell};
use b5500_mcp::job::{Job, JobOptions};

use crate::support::{Bench, program, reason};

/// A compiled program of version 1, as octal words. Every later release must run it.
const SAMPLE: &str = include_str!("version-1.octal");

fn sample() -> Vec<Word> {
    let word = |digits| Word::new(u64::from_str_radix(digits, 8).unwrap());
    SAMPLE.split_whitespace().map(word).collect()
}

#[test]
fn the_sample_of_version_1_runs() {
    let code = CodeFile::from_words(&sample()).unwrap();
    let mut bench = Bench::new();
    let progress = bench.run(&mut Job::new(Arc::new(code), JobOptions::default()).unwrap());
    assert_eq!(reason(progress), "INVALID INDEX");
    assert_eq!(bench.written, "SQUARE ROOTS\n 1.414\n 1.732\n 2.236\n");
}

#[test]
fn a_code_file_is_stored_without_loss() {
    let code = CodeFile::from_words(&sample()).unwrap();
    assert_eq!(CodeFile::from_words(&code.to_words()), Ok(code));
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let mut words = sample();
    words[1] = Word::new(7);
    assert!(CodeFile::from_words(&words).unwrap_err().to_string().contains("version 7"));
}

#[test]
fn a_change_to_any_word_is_noticed() {
    let words = sample();
    for index in 2..words.len() {
        let mut changed = words.clone();
        changed[index] = Word::new(words[index].bits() ^ 1 << (index % 48));
        assert!(
            matches!(CodeFile::from_words(&changed), Err(CodeFileError::Damaged(_))),
            "word {index}"
        );
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let words = sample();
    for length in (0..words.len()).step_by(30) {
        assert!(CodeFile::from_words(&words[..length]).is_err(), "{length} words");
    }
}

#[test]
fn a_prt_that_names_a_missing_segment_is_refused() {
    let mut code = program(vec![Word::ZERO], &[]);
    code.prt[40] = PrtCell::Data { segment: 9 };
    assert!(matches!(CodeFile::from_words(&code.to_words()), Err(CodeFileError::Damaged(_))));
    assert!(Job::new(Arc::new(code), JobOptions::default()).is_err());
}
