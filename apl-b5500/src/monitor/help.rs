//! `)HELP`: the operators with an example each, statements, the editor and the commands.

use super::{Arguments, commands};
use crate::refusal::{Outcome, Refusal};
use crate::resource_manager::CurrentUser;
use crate::terminal_handler::{BACKQUOTED, MNEMONICS};

/// A symbol, its spelling in APL\B5500 if it has one, its meanings, an example and the result.
type Row = (char, &'static str, &'static str, &'static str, &'static str);

#[rustfmt::skip]
const OPERATORS: &[Row] = &[
    ('+', "+", "identity; add", "2+3", "5"),
    ('-', "-", "negate; subtract", "5-¯3", "8"),
    ('×', "&", "sign; multiply", "2×3 4", "6 8"),
    ('÷', "%", "reciprocal; divide", "1÷4", "0.25"),
    ('*', "*", "exponential; power", "2*10", "1024"),
    ('⍟', "LOG", "logarithm; to a base", "2⍟8", "3"),
    ('⌈', "MAX", "ceiling (CEIL); maximum", "⌈2.5", "3"),
    ('⌊', "MIN", "floor (FLR); minimum", "2⌊3", "2"),
    ('|', "RESD", "magnitude (ABS); residue", "3|7", "1"),
    ('!', "COMB", "factorial (FACT); choose", "2!5", "10"),
    ('?', "RNDM", "roll; deal", "+/3?3", "6"),
    ('○', "CIRCLE", "pi times; sine and so on", "2○0", "1"),
    ('~', "NOT", "not", "~1 0", "0 1"),
    ('∧', "AND", "and", "1∧0 1", "0 1"),
    ('∨', "OR", "or", "0∨0 1", "0 1"),
    ('⍲', "NAND", "not both", "1⍲0 1", "1 0"),
    ('⍱', "NOR", "neither", "0⍱0 1", "1 0"),
    ('<', "LSS", "less", "2<1 2 3", "0 0 1"),
    ('≤', "LEQ", "less or equal", "2≤1 2 3", "0 1 1"),
    ('=', "=", "equal", "2=1 2 3", "0 1 0"),
    ('≥', "GEQ", "greater or equal", "2≥1 2 3", "1 1 0"),
    ('>', "GTR", "greater", "2>1 2 3", "1 0 0"),
    ('≠', "NEQ", "not equal", "2≠1 2 3", "1 0 1"),
    ('⍳', "IOTA", "first integers; index of", "⍳3", "1 2 3"),
    ('⍴', "RHO", "shape; reshape", "3⍴7", "7 7 7"),
    (',', ",", "ravel; catenate", "1,2 3", "1 2 3"),
    ('⍉', "TRANS", "transpose", "⍴⍉2 3⍴0", "3 2"),
    ('⌽', "PHI", "reverse; rotate", "1⌽1 2 3", "2 3 1"),
    ('↑', "TAKE", "take", "2↑5 6 7", "5 6"),
    ('↓', "DROP", "drop", "2↓5 6 7", "7"),
    ('∊', "EPS", "execute; membership", "∊'2+3'", "5"),
    ('⊥', "BASVAL", "value of digits", "2⊥1 0 1", "5"),
    ('⊤', "REP", "digits of a value", "60 60⊤75", "1 15"),
    ('⍋', "SORTUP", "grade up", "⍋30 10 20", "2 3 1"),
    ('⍒', "SORTDN", "grade down", "⍒30 10 20", "1 3 2"),
    ('/', "/", "compress; reduce", "+/1 0 1/5 6 7", "12"),
    ('\\', "\\", "expand; scan", "+\\1 0 1\\5 6", "5 5 11"),
    ('.', ".", "inner product", "1 2+.×3 4", "11"),
    ('∘', "CIRCLE", "with a point: outer product", "⍴1 2∘.+3 4", "2 2"),
    ('⌿', "", "/ on the first axis", "+⌿2 2⍴⍳4", "4 6"),
    ('⍀', "", "\\ on the first axis", ",+⍀2 1⍴1", "1 2"),
    ('⊖', "", "⌽ on the first axis", ",⊖2 1⍴1 2", "2 1"),
    ('⌹', "", "inverse; matrix divide", "2 6⌹2 2⍴2 0 0 2", "1 3"),
    ('⌶', "", "facts about the system", "⌶28", "1"),
    ('⍑', "", "type; character", "2⍑193", "A"),
];

const B5500_STATEMENTS: &str = r#"Evaluation runs from right to left, with no precedence.
 X:=2 #3 1@4   ← assign; # is the minus sign, @ the power of ten
 M[2;1 3]      subscripts; an empty one is the whole axis
 "N IS";N      text, and ; to join numbers to it
 []  ["]       ⎕ ⍞ read a value, or a line of text; []:=X prints
 L: =:(N>0)/L  → branch to a label or a line; =:0 leaves the function
 )"A"B"C       redo the last statement with B after A, deleting up to C"#;

const B5500_EDITOR: &str = r#" $Z:=A F B;T   ∇ starts a function; $F reopens it; $ closes it
 [2.5]text     stores a line; [2] deletes one, and [2][4] several
 [[]]          displays all; [2[]] one line, [2[]4] several
 [2["]]A"B"C   edits line 2 as )" does; [["]] edits every line
 [IOTA]        renumbers the lines"#;

const XEROX_STATEMENTS: &str = "Evaluation runs from right to left, with no precedence.
 X←2 ¯3 1E4    assign; ¯ is the minus sign
 M[2;1 3]      subscripts; an empty one is the whole axis
 'N IS ';N     text; ; joins statements and their output
 ⎕  ⍞  ⍝       read a value; read a line of text; a comment
 L:→(N>0)/L    branch; →0 leaves the function, → alone clears a suspension
 T∆F←2  S∆F←2  trace line 2 of F; stop before it";

const XEROX_EDITOR: &str =
    " ∇Z←A F B;T    starts a function; ∇F reopens it; ∇ closes it, ⍫ locks it
 [2.5]text     stores a line; [∆2] deletes one; [0] is the header
 [⎕]           displays all; [2⎕] one line, [⎕2] from there on
 [2⎕0]         adds to line 2; [2⎕8] marks it from column 8, with / to
               delete a character and a digit to make room before one";

/// A topic, and what prints it.
type Topic = (&'static str, fn(&mut CurrentUser));

const TOPICS: [Topic; 4] = [
    ("OPERATORS", operators),
    ("STATEMENTS", |user| user.print(either(user, B5500_STATEMENTS, XEROX_STATEMENTS))),
    ("EDITOR", |user| user.print(either(user, B5500_EDITOR, XEROX_EDITOR))),
    ("COMMANDS", list_commands),
];

pub(super) fn help(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    let wanted = arguments.rest().to_ascii_uppercase();
    let mut topics = TOPICS.iter().filter(|(topic, _)| topic.starts_with(&wanted)).peekable();
    topics.peek().ok_or(Refusal::BadCommand)?;
    for (topic, print) in topics {
        user.print(topic);
        print(user);
        user.print("");
    }
    Ok(())
}

fn either(user: &CurrentUser, in_words: &'static str, in_symbols: &'static str) -> &'static str {
    if user.dialect().conventions().spells_operators { in_words } else { in_symbols }
}

fn operators(user: &mut CurrentUser) {
    if user.dialect().conventions().spells_operators {
        user.print("Type the word or the symbol, in either case. Meanings: monadic; dyadic.");
        for &(symbol, word, meaning, example, result) in OPERATORS {
            if !word.is_empty() {
                user.print(format!(
                    " {word:<6} {symbol}  {meaning:<28} {:<20} is {result}",
                    spelt(example)
                ));
            }
        }
        return;
    }
    user.print("Type the symbol, a backquote and a key, or after )TERMINAL 3 the mnemonic.");
    for &(symbol, word, meaning, example, result) in OPERATORS {
        // The other spellings that a meaning mentions belong to APL\B5500.
        let other = meaning.find(" (").zip(meaning.find(')')).filter(|_| !word.is_empty());
        let meaning = other
            .map_or(meaning.into(), |(at, end)| [&meaning[..at], &meaning[end + 1..]].concat());
        user.print(format!(" {}  {meaning:<28} {example:<16} is {result}", ways_to_type(symbol)));
    }
    let others = MNEMONICS.iter().map(|(symbol, _)| *symbol);
    let others = others.filter(|symbol| OPERATORS.iter().all(|row| row.0 != *symbol));
    let others: Vec<_> = others.map(|symbol| format!(" {}  ", ways_to_type(symbol))).collect();
    others.chunks(6).for_each(|row| user.print(row.concat()));
}

fn ways_to_type(symbol: char) -> String {
    let key = BACKQUOTED.iter().find(|(_, known)| *known == symbol && !symbol.is_ascii());
    let mnemonic = MNEMONICS.iter().find(|(known, _)| *known == symbol);
    let key = key.map_or(String::new(), |(key, _)| format!("`{key}"));
    format!("{symbol} {key:<2} {:<4}", mnemonic.map_or("", |(_, mnemonic)| mnemonic))
}

/// An example as it is typed on a teletype.
fn spelt(example: &str) -> String {
    let spell = |character| match (character, OPERATORS.iter().find(|row| row.0 == character)) {
        ('¯', _) => "#".to_owned(),
        ('\'', _) => "\"".to_owned(),
        (_, Some((_, word, ..))) if word.len() > 1 => format!(" {word} "),
        (_, Some((_, word, ..))) => (*word).to_owned(),
        (_, None) => character.to_string(),
    };
    example
        .chars()
        .map(spell)
        .collect::<String>()
        .replace("  ", " ")
        .replace(" .", ".")
        .trim()
        .into()
}

fn list_commands(user: &mut CurrentUser) {
    for command in commands(user) {
        let form = format!("){} {}", command.name, command.arguments);
        user.print(format!(" {form:<27} {}", command.purpose));
    }
}
