//! The Line Edit: `first"insert"second`, applied to one line of text.

/// Finds `first`, puts `insert` after it, and deletes from there up to `second`.
pub(crate) struct LineEdit<'a> {
    first: &'a str,
    insert: &'a str,
    second: &'a str,
}

impl<'a> LineEdit<'a> {
    /// Reads the three strings. One that is left out is empty.
    pub fn parse(text: &'a str) -> LineEdit<'a> {
        let mut strings = text.trim_end().split('"');
        let mut next = || strings.next().unwrap_or_default();
        LineEdit { first: next(), insert: next(), second: next() }
    }

    /// The edited line, or nothing if the first string is not in it.
    pub fn apply(&self, line: &str) -> Option<String> {
        let (kept, rest) = line.split_at(find(self.first, line)? + self.first.len());
        let rest = find(self.second, rest).map_or("", |at| &rest[at..]);
        Some([kept, self.insert, rest].concat())
    }
}

/// Where `wanted` first occurs as it was typed or, failing that, in the other case.
fn find(wanted: &str, line: &str) -> Option<usize> {
    line.find(wanted).or_else(|| line.to_ascii_uppercase().find(&wanted.to_ascii_uppercase()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_of_the_report_holds() {
        for (edit, line, edited) in [
            (r#"*2")"%"#, "(+/(X-AVE)*2/% N-1", Some("(+/(X-AVE)*2)% N-1")),
            (r#")"-"4"#, "(2&3)+4", Some("(2&3)-4")),
            (r#""5&""#, "1+2", Some("5&1+2")),
            (r#"+"3"#, "1+2", Some("1+32")),
            (r#"2"0"Q"#, "1+2+3", Some("1+20")),
            (r#"+"5"+""#, "10+20+30", Some("10+5+30")),
            (r#"IOTA"1"5"#, "⍴iota 25", Some("⍴iota15")),
            (r#"9"X""#, "1+2", None),
        ] {
            assert_eq!(LineEdit::parse(edit).apply(line).as_deref(), edited, "{edit}");
        }
    }
}
