//! Xerox APL's editing of characters, whose prompts are the line itself and so are not on paper.

use apl_b5500::Dialect;

use crate::support::paper;

/// The examples under "Modifying a Line" in chapter 7 of the manual.
#[test]
fn characters_are_deleted_inserted_replaced_and_added() {
    let typed = "∇G|1.1|2.2|[2⎕8]|/||[2⎕8]|3|0÷1|[2⎕7]|/3|A+3|[2⎕2]|/3|4.1|[0⎕0]|;A;B|[1⎕7]|.|\
                 [1⎕1]|      1  A|(+2)|[⎕]∇";
    let expected = "      ∇G←
[1]   1.1←
[2]   2.2←
[3]   [2⎕8]←
[2]   2.2
       /←
[2]   22←
[3]   [2⎕8]←
[2]   22
       3←
[2]   20÷1←
[3]   [2⎕7]←
[2]   20÷12
      /3←
[2]   A+3←
[3]   [2⎕2]←
[2]   A+30÷12
 /3←
[4.1←
[4.2] [0⎕0]←
[0]   G;A;B←
[1]   [1⎕7]←
[1]   1.1
      .←
[1]   [1⎕1]←
[1]   1.1
      1  A←
[1]   (+2)←
[2]   [⎕]∇←
    ∇ G;A;B
[1]   (1.1+2)
[2]   A+30÷12
[4.1] A+30÷12
    ∇";
    assert_eq!(paper(Dialect::Xerox, typed.split('|')), expected);
}
