//! Cuts control cards into statements, and those into words and symbols.

use std::fmt;

use b5500_disk::text;

/// How many characters of a word count, in names and in keywords alike.
const SIGNIFICANT: usize = 7;

/// A piece of a control statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    /// Letters and digits, in capitals.
    Word(String),
    /// What stood between quotes, which is a name and never a keyword.
    Quoted(String),
    Symbol(char),
}

impl fmt::Display for Token {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Word(word) => write!(formatter, "{word:.40}"),
            Token::Quoted(text) => write!(formatter, "\"{text:.40}\""),
            Token::Symbol(symbol) => write!(formatter, "{symbol}"),
        }
    }
}

/// The part of a word that counts.
pub(crate) fn significant(word: &str) -> &str {
    word.char_indices().nth(SIGNIFICANT).map_or(word, |(end, _)| &word[..end])
}

/// What follows a card's last statement.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Complete,
    /// A hyphen: the statement goes on in the next card.
    Continued,
}

/// Scans one card, adding to the last of `statements` and starting another at each semicolon.
pub(super) fn scan(card: &str, statements: &mut Vec<Vec<Token>>) -> Ending {
    let card = text::fold(card);
    let mut rest = card.as_str();
    while let Some((token, after)) = next_token(rest) {
        rest = after;
        match token {
            Token::Symbol('.' | '~') => break,
            Token::Symbol('-') => return Ending::Continued,
            Token::Symbol(';') => statements.push(Vec::new()),
            token => match statements.last_mut() {
                Some(statement) => statement.push(token),
                None => statements.push(vec![token]),
            },
        }
    }
    Ending::Complete
}

/// The first token of `text`, and what follows it.
fn next_token(text: &str) -> Option<(Token, &str)> {
    let text = text.trim_start();
    let first = text.chars().next()?;
    let after_first = &text[first.len_utf8()..];
    if first.is_ascii_alphanumeric() {
        let end = text.find(|next: char| !next.is_ascii_alphanumeric()).unwrap_or(text.len());
        return Some((Token::Word(text[..end].to_owned()), &text[end..]));
    }
    match after_first.split_once('"').filter(|_| first == '"') {
        Some((quoted, after)) => Some((Token::Quoted(quoted.to_owned()), after)),
        None => Some((Token::Symbol(first), after_first)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scanned(card: &str) -> (String, Ending) {
        let mut statements = Vec::new();
        let ending = scan(text::control_card(card), &mut statements);
        let words = |tokens: &Vec<Token>| tokens.iter().map(Token::to_string).collect::<Vec<_>>();
        (
            statements.iter().map(|tokens| words(tokens).join(" ")).collect::<Vec<_>>().join("|"),
            ending,
        )
    }

    #[test]
    fn a_period_ends_a_semicolon_separates_and_a_hyphen_continues() {
        assert_eq!(scanned("run 0a/\"B.C\";common=3. why; not").0, "RUN 0A / \"B.C\"|COMMON = 3");
        assert_eq!(scanned("FILE A = - dropped"), ("FILE A =".into(), Ending::Continued));
    }

    #[test]
    fn a_sequence_field_is_dropped_but_a_long_statement_is_not_cut() {
        assert_eq!(scanned(&format!("{:72}00000100", "END")).0, "END");
        let long = format!("REMOVE {}LAST/ONE", "AAAAAA/BBBBBB, ".repeat(5));
        assert!(scanned(&long).0.ends_with("LAST / ONE"));
        assert!(scanned(&format!("{:>80}", "RUN A/B; COMMON = 1234")).0.ends_with("= 1234"));
        assert_eq!(scanned(&format!("{:72}C/D", "REMOVE A/B,")).0, "REMOVE A / B , C / D");
    }
}
