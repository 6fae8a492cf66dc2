//! Xerox APL's editing of characters within a line, by `[n⎕c]` (manual, chapter 7).
//!
//! The user marks the displayed line from beneath, and then types the new characters. A 2741 could
//! print the marked line with gaps and move back into them. Here the prompt stops at the first gap.

/// How far a character edit has got.
#[derive(Clone, Debug)]
pub(super) enum CharacterEdit {
    /// `line` has been displayed, and the carriage waits beneath it, after `indent` blanks.
    Marking { line: String, indent: usize },
    /// The marks have been applied: `head`, and then each gap's width with the text after it.
    Filling { head: String, gaps: Vec<(usize, String)> },
}

/// What follows one message of a character edit.
pub(super) enum Next {
    Ask(CharacterEdit),
    /// The edited line, number and all, to be taken as if it had been typed.
    Line(String),
    /// A character that is no mark has ended the edit.
    Quit,
}

impl CharacterEdit {
    /// An edit that only adds to the end of `line`.
    pub fn append_to(line: String) -> CharacterEdit {
        CharacterEdit::Filling { head: line, gaps: Vec::new() }
    }

    pub fn prompt(&self) -> String {
        match self {
            CharacterEdit::Marking { indent, .. } => " ".repeat(*indent),
            CharacterEdit::Filling { head, .. } => head.clone(),
        }
    }

    pub fn take(self, typed: &str) -> Next {
        match self {
            CharacterEdit::Marking { line, indent } => mark(&line, &(" ".repeat(indent) + typed)),
            CharacterEdit::Filling { head, gaps } => Next::Line(fill(head, &gaps, typed)),
        }
    }
}

/// A slash deletes the character above it. A digit opens a gap of that many places before the
/// character, and a letter one of five places for each step from the start of the alphabet.
fn mark(line: &str, marks: &str) -> Next {
    let (mut head, mut gaps) = (String::new(), Vec::<(usize, String)>::new());
    let (mut characters, mut marks) = (line.chars(), marks.chars());
    loop {
        let (mut character, mark) = (characters.next(), marks.next());
        match mark.map(|mark| mark.to_ascii_uppercase()) {
            None if character.is_none() => return Next::Ask(CharacterEdit::Filling { head, gaps }),
            None | Some(' ') => {}
            Some('/') => character = None,
            Some(digit @ '0'..='9') => gaps.push((digit as usize - '0' as usize, String::new())),
            Some(letter @ 'A'..='Z') => {
                gaps.push((5 * (letter as usize - 'A' as usize + 1), String::new()));
            }
            Some(_) => return Next::Quit,
        }
        gaps.last_mut().map_or(&mut head, |(_, text)| text).extend(character);
    }
}

/// The typed characters fill the gaps in turn, and the last gap takes all that are left.
fn fill(mut line: String, gaps: &[(usize, String)], typed: &str) -> String {
    let mut typed = typed.chars();
    for (place, (width, text)) in gaps.iter().enumerate() {
        let is_last = place + 1 == gaps.len();
        line.extend(typed.by_ref().take(if is_last { usize::MAX } else { *width }));
        line.push_str(text);
    }
    line + typed.as_str()
}
