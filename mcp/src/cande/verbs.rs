//! The words that start a command, with their short forms and their help.

/// A command word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Create,
    Load,
    Sequence,
    Fix,
    Delete,
    Resequence,
    List,
    Find,
    What,
    Compile,
    Run,
    Save,
    Files,
    Copy,
    Remove,
    Change,
    Lock,
    Unlock,
    Public,
    Free,
    Guard,
    Cards,
    Who,
    To,
    Time,
    Help,
    Hello,
    Bye,
}

/// What the system knows about a command word.
pub(super) struct Entry {
    pub verb: Verb,
    /// Its spellings. The part after a `.` may be cut short.
    spellings: &'static str,
    pub form: &'static str,
    pub purpose: &'static str,
    pub example: &'static str,
}

macro_rules! entries {
    ($($verb:ident $spellings:literal $form:literal $purpose:literal $example:literal,)*) => {
        [$(Entry {
            verb: Verb::$verb,
            spellings: $spellings,
            form: $form,
            purpose: $purpose,
            example: $example,
        },)*]
    };
}

/// Every command, in the order that HELP shows them.
pub(super) static VERBS: [Entry; 28] = entries! {
    Create "CR.EATE MAKE" "CREATE NAME [TYPE]" "START A NEW WORK FILE" "CREATE NOTES SEQ",
    Load "LO.AD GET" "LOAD NAME" "COPY A SAVED FILE TO THE WORK FILE" "LOAD NOTES/SMITH",
    Sequence "S.EQUENCE" "SEQ [BASE][+STEP]" "NUMBER LINES UNTIL AN EMPTY ONE" "SEQ 100+10",
    Fix "FIX" "FIX N/OLD/NEW" "REPLACE TEXT IN A LINE; ALSO *" "FIX 200/BEGN/BEGIN",
    Delete "DEL.ETE" "DELETE LINES" "TAKE LINES OUT" "DELETE 100, 300-500, 900 TO END",
    Resequence "RES.EQUENCE" "RESEQ [N-M] [BASE][+STEP]" "RENUMBER LINES" "RESEQ 100+10",
    List "L.IST P.RINT" "LIST [NAME] [LINES]" "PRINT LINES" "LIST 100-300",
    Find "FIN.D" "FIND /TEXT/" "PRINT THE LINES THAT HOLD SOME TEXT" "FIND /PROCEDURE/",
    What "WHAT.S" "WHAT" "DESCRIBE THE WORK FILE" "WHAT",
    Compile "C.OMPILE" "COMPILE [NAME] [WITH TYPE]" "CHECK A PROGRAM" "COMPILE",
    Run "R.UN E.XECUTE" "RUN [NAME] [WITH TYPE]" "COMPILE IF NEED BE, AND RUN" "RUN GAME/SMITH",
    Save "SA.VE" "SAVE [AS NAME]" "KEEP THE WORK FILE ON DISK" "SAVE AS NOTES2",
    Files "FIL.ES" "FILES [USER]" "LIST YOUR FILES, OR ANOTHER'S" "FILES SMITH",
    Copy "COP.Y" "COPY NAME TO NAME" "COPY A SAVED FILE" "COPY GAME/SMITH TO GAME",
    Remove "REM.OVE" "REMOVE [NAMES]" "DESTROY FILES, OR THE WORK FILE" "REMOVE OLD, OLDER",
    Change "CH.ANGE REN.AME" "CHANGE NAME TO NAME" "RENAME; OR: NAME TYPE T; PASSWORD" "CHANGE PASSWORD",
    Lock "LOC.K" "LOCK NAMES [WITH GUARD]" "KEEP OTHER USERS OUT" "LOCK MARKS WITH STAFF",
    Unlock "UNL.OCK" "UNLOCK NAMES" "LET OTHERS READ AND RUN" "UNLOCK GAME",
    Public "PUB.LIC" "PUBLIC NAMES" "LET OTHERS READ AND WRITE" "PUBLIC SCORES",
    Free "FREE" "FREE NAMES" "LET OTHERS DO ANYTHING" "FREE SCRAP",
    Guard "GU.ARD" "GUARD NAME USER [WRITE], ..." "MAKE A GUARD FILE FOR LOCK" "GUARD STAFF SMITH WRITE, JONES",
    Cards "CC" "CC CONTROL CARDS" "OBEY CONTROL CARDS; ALSO ?" "CC EXECUTE PAY/ROLL; COMMON = 1",
    Who "WHO WU" "WHO" "LIST THOSE SIGNED ON" "WHO",
    To "TO SS" "TO STATION TEXT" "SEND A LINE TO A USER, OR THE SPO" "TO 2 LUNCH?",
    Time "TIM.E" "TIME" "TELL THE DATE AND TIME" "TIME",
    Help "H.ELP" "HELP [COMMAND]" "PRINT THIS, OR AN EXAMPLE" "HELP FIX",
    Hello "HELLO" "HELLO" "SIGN ON AS SOMEBODY ELSE" "HELLO",
    Bye "BYE OFF QUIT EXIT LOGOUT" "BYE" "SIGN OFF" "BYE",
};

impl Verb {
    pub fn entry(self) -> &'static Entry {
        VERBS.iter().find(|entry| entry.verb == self).expect("every verb is in the table")
    }
}

/// The command that `word`, in capitals, names or abbreviates.
pub(super) fn find(word: &str) -> Option<&'static Entry> {
    let spells = |spelling: &str| {
        let (needed, optional) = spelling.split_once('.').unwrap_or((spelling, ""));
        word.strip_prefix(needed).is_some_and(|rest| optional.starts_with(rest))
    };
    VERBS.iter().find(|entry| entry.spellings.split(' ').any(spells))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_short_form_is_hidden_by_an_earlier_command() {
        for entry in &VERBS {
            for spelling in entry.spellings.split(' ') {
                let whole = spelling.replace('.', "");
                for length in spelling.find('.').unwrap_or(whole.len())..=whole.len() {
                    let found = find(&whole[..length]).map(|found| found.verb);
                    assert_eq!(found, Some(entry.verb), "{}", &whole[..length]);
                }
            }
        }
    }
}
