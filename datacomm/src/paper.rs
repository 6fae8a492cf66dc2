//! Teletype paper as a test: what was typed after each prompt, and what was printed in reply.
//!
//! A line that ends in `←` was typed. `;; case NAME` starts a case, other `;;` lines are comments,
//! and the rest is output, in which `…` stands for any text.

use std::collections::VecDeque;

use similar::{Algorithm, DiffTag, capture_diff_slices};

const END_OF_MESSAGE: char = '←';
const ANY_TEXT: char = '…';
const COMMENT: &str = ";;";
const CASE: &str = ";; case ";

/// How far ahead a line with `…` is looked for, once the paper and the output are out of step.
const WILDCARD_REACH: usize = 8;

/// One conversation, which starts on a fresh system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PaperCase<'a> {
    /// What follows `;; case`, up to any `|`. Paper before the first such line has no name.
    pub name: Option<&'a str>,
    /// The number of the case's first line in the whole paper, from 1.
    pub line_number: usize,
    lines: Vec<&'a str>,
}

impl<'a> PaperCase<'a> {
    /// Divides paper into its cases. Every line belongs to one of them.
    pub fn split(paper: &'a str) -> Vec<PaperCase<'a>> {
        let mut cases: Vec<PaperCase> = Vec::new();
        for (line_number, line) in (1..).zip(paper.lines()) {
            let name = line
                .split_at_checked(CASE.len())
                .filter(|(opening, _)| opening.eq_ignore_ascii_case(CASE))
                .and_then(|(_, heading)| heading.split('|').next());
            match cases.last_mut() {
                Some(case) if name.is_none() => case.lines.push(line),
                _ => cases.push(PaperCase {
                    name: name.map(str::trim),
                    line_number,
                    lines: vec![line],
                }),
            }
        }
        cases
    }

    /// The case as it stands on the paper, comments and all.
    pub fn lines(&self) -> &[&'a str] {
        &self.lines
    }

    /// What was typed, without the prompts.
    pub fn typed(&self) -> impl Iterator<Item = &'a str> {
        self.lines.iter().filter_map(|line| typed_part(line))
    }

    /// The case as it would stand had the system printed `printed`. Comments and blank lines keep
    /// their places, and a line that still matches keeps its spacing and its `…`. So this equals
    /// [`lines`](Self::lines) exactly when the case passes.
    ///
    /// Runs of blanks count as one, and small letters as capitals, unless the comparison is `exact`.
    pub fn revised<'b>(&self, printed: &'b str, exact: bool) -> Vec<&'b str>
    where
        'a: 'b,
    {
        let mut actual: Vec<&str> =
            printed.lines().filter(|line| !line.trim().is_empty()).collect();
        let mut places: Vec<usize> =
            (0..self.lines.len()).filter(|&at| counts(self.lines[at])).collect();
        // Paper may or may not show a last prompt that nobody answered.
        actual.pop_if(|line| without_prompt(line).is_empty());
        places.pop_if(|&mut at| without_prompt(self.lines[at]).is_empty());

        let expected: Vec<String> = places.iter().map(|&at| tidy(self.lines[at], exact)).collect();
        let compared = with_wildcards(&expected, actual.iter().map(|line| tidy(line, exact)));
        let mut revised = Vec::new();
        let mut next = 0;
        for change in capture_diff_slices(Algorithm::Myers, &expected, &compared) {
            let (tag, old, new) = change.as_tag_tuple();
            for &at in &places[old] {
                let end = if tag == DiffTag::Equal { at + 1 } else { at };
                revised.extend(&self.lines[next..end]);
                next = at + 1;
            }
            if tag != DiffTag::Equal {
                if next == 0 && self.name.is_some() {
                    revised.push(self.lines[0]);
                    next = 1;
                }
                revised.extend(actual[new].iter().map(|line| line.trim_end()));
            }
        }
        revised.extend(&self.lines[next..]);
        revised
    }
}

/// Whether a line is compared.
fn counts(line: &str) -> bool {
    !line.starts_with(COMMENT) && !line.trim().is_empty()
}

fn typed_part(line: &str) -> Option<&str> {
    line.trim_end().strip_suffix(END_OF_MESSAGE).filter(|_| counts(line)).map(without_prompt)
}

/// A prompt is blanks, or the editor's line number in brackets and then blanks.
fn without_prompt(line: &str) -> &str {
    let is_number = |text: &str| {
        !text.is_empty() && text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.'))
    };
    match line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((number, rest)) if is_number(number) => rest.trim_start(),
        _ => line.trim_start(),
    }
}

fn tidy(line: &str, exact: bool) -> String {
    if exact {
        line.trim_end().to_owned()
    } else {
        line.split_whitespace().collect::<Vec<_>>().join(" ").to_ascii_uppercase()
    }
}

/// Replaces each printed line that matches an expected one with that one, `…` and all, so that an
/// ordinary comparison finds them equal.
fn with_wildcards(expected: &[String], printed: impl Iterator<Item = String>) -> Vec<String> {
    let mut awaited: VecDeque<&String> = expected.iter().collect();
    let matched = |line: String| {
        let found = awaited.iter().take(WILDCARD_REACH).position(|pattern| matches(pattern, &line));
        // A typed line is on the paper for certain, so it brings the two back into step.
        let typed =
            || typed_part(&line).and_then(|_| awaited.iter().position(|other| **other == line));
        match found.or_else(typed) {
            Some(place) => awaited.drain(..=place).next_back().cloned().unwrap_or(line),
            None => line,
        }
    };
    printed.map(matched).collect()
}

fn matches(pattern: &str, line: &str) -> bool {
    let Some((first, rest)) = pattern.split_once(ANY_TEXT) else { return pattern == line };
    let (middle, last) = rest.rsplit_once(ANY_TEXT).unwrap_or(("", rest));
    let inside = line.strip_prefix(first).and_then(|line| line.strip_suffix(last));
    let find = |line: &'_ str, part| line.find(part).map(|at| at + str::len(part));
    inside.is_some_and(|inside| {
        let mut parts = middle.split(ANY_TEXT);
        parts.try_fold(0, |from, part| Some(from + find(&inside[from..], part)?)).is_some()
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const PAPER: &str = "\
;; A preface.

;; case first | model-labelled
      $F←
[1]   [2] 1 2←
;; A comment←
1  2
TIME IS …:… PM
[3]
;; case second
      2←
";

    #[test]
    fn cases_and_typed_lines_are_found() {
        let cases = PaperCase::split(PAPER);
        let found: Vec<_> = cases.iter().map(|case| (case.name, case.line_number)).collect();
        assert_eq!(found, [(None, 1), (Some("first"), 3), (Some("second"), 10)]);
        assert_eq!(cases[1].typed().collect::<Vec<_>>(), ["$F", "[2] 1 2"]);
    }

    #[test]
    fn spacing_wildcards_and_a_last_prompt_make_no_difference() {
        let case = &PaperCase::split(PAPER)[1];
        let printed = "      $F←\n[1]   [2] 1 2←\n\n1 2\nTIME IS 9:27 PM\n[3]   ";
        assert_eq!(case.revised(printed, false), case.lines());
        assert_ne!(case.revised(printed, true), case.lines());
        assert_ne!(case.revised(&printed.replace("9:27", "927"), false), case.lines());
    }

    #[test]
    fn a_revision_keeps_comments_and_whatever_still_matches() {
        let case = &PaperCase::split(PAPER)[1];
        let printed = "NEW\n      $F←\n[1]   [2] 1 2←\n3\n4\nTIME IS 9:27 PM\n";
        let expected = ";; case first | model-labelled\nNEW\n      $F←\n[1]   [2] 1 2←\n\
                        ;; A comment←\n3\n4\nTIME IS …:… PM\n[3]";
        assert_eq!(case.revised(printed, false).join("\n"), expected);
    }

    proptest! {
        #[test]
        fn revised_paper_passes(paper in "([AB …←]{0,4}\n){1,12}", printed in "([AB ←]{0,4}\n){1,12}") {
            let revised = PaperCase::split(&paper)[0].revised(&printed, false).join("\n") + "\n";
            let case = &PaperCase::split(&revised)[0];
            prop_assert_eq!(case.revised(&printed, false), case.lines());
        }
    }
}
