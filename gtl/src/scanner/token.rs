//! Tokens and reserved words.

use b5500_cpu::Word;

use crate::symbols::Name;

/// What the scanner has found.
///
/// A string is not a token: the scanner stops after the opening quote, a `Mark(b'"')`, because only
/// the parser knows how what follows is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name(Name),
    Keyword(Keyword),
    /// An unsigned number. [`Scanner::digits`](super::Scanner::digits) has it at full length.
    Number(Word),
    /// Any other character, with `~ | { } !` for the five special ones. `:=` is `~`.
    Mark(u8),
    EndOfSource,
}

impl From<u8> for Token {
    fn from(mark: u8) -> Token {
        Token::Mark(mark)
    }
}

impl From<Keyword> for Token {
    fn from(keyword: Keyword) -> Token {
        Token::Keyword(keyword)
    }
}

macro_rules! keywords {
    (algol: $($algol:ident $algol_spelling:literal)* ; gtl: $($gtl:ident $gtl_spelling:literal)*) => {
        /// A reserved word. Words that are special only in their place are ordinary names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($algol,)* $($gtl,)* }

        impl Keyword {
            /// The words that both languages reserve.
            pub const ALGOL: &[Keyword] = &[$(Keyword::$algol,)*];
            /// The further words that GTL reserves.
            pub const GTL: &[Keyword] = &[$(Keyword::$gtl,)*];

            pub fn spelling(self) -> &'static str {
                match self {
                    $(Keyword::$algol => $algol_spelling,)*
                    $(Keyword::$gtl => $gtl_spelling,)*
                }
            }
        }
    };
}

keywords! {
    algol:
    Alpha "ALPHA" And "AND" Array "ARRAY" Begin "BEGIN" Boolean "BOOLEAN" Close "CLOSE"
    Comment "COMMENT" Define "DEFINE" Div "DIV" Do "DO" Double "DOUBLE" Dump "DUMP" Else "ELSE"
    End "END" Eqv "EQV" False "FALSE" File "FILE" Fill "FILL" For "FOR" Format "FORMAT"
    Forward "FORWARD" Go "GO" If "IF" Imp "IMP" In "IN" Integer "INTEGER" Label "LABEL"
    List "LIST" Lock "LOCK" Mod "MOD" Monitor "MONITOR" Not "NOT" Or "OR" Out "OUT" Own "OWN"
    Procedure "PROCEDURE" Read "READ" Real "REAL" Release "RELEASE" Rewind "REWIND" Save "SAVE"
    Space "SPACE" Step "STEP" Stream "STREAM" Switch "SWITCH" Then "THEN" To "TO" True "TRUE"
    Until "UNTIL" Value "VALUE" While "WHILE" With "WITH" Write "WRITE";
    gtl:
    Complex "COMPLEX" Eq "EQ" Field "FIELD" Neql "NEQL" Nil "NIL" Record "RECORD"
    String "STRING" Symbol "SYMBOL"
}
