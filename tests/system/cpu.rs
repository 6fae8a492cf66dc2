//! `b5500 cpu step`.

use serde_json::{Value, json};

use crate::support::Site;

/// LITC 2, LITC 3, ADD, COM.
const ADD: &str = r#"{"steps":9,"initial":{"mode":"word","C":"2000","L":0,"S":"1000","F":"1000","R":"1100","mem":{"2000":"0010001401011011"}}}"#;
/// TRS 2, which leaves its destination word to be written back.
const MOVE: &str = r#"{"steps":1,"initial":{"mode":"char","C":"2000","L":0,"S":"3001","F":"1002","M":"3000","K":1,"mem":{"2000":"0277000000000000","3000":"2122230000000000"}}}"#;

#[test]
fn each_line_gives_a_state() {
    let input = format!("\u{feff}{ADD}\r\n\n{MOVE}");
    let output = Site::new().run_with_input(&["cpu", "step"], input).success();
    let states: Vec<Value> =
        output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let [sum, moved] = &states[..] else { panic!("not two states: {output}") };
    assert_eq!(
        json!([sum["interrupt"], sum["C"], sum["S"], sum["mem"]["01111"]]),
        json!(["communicate", "02001", "01000", "0000000000000005"])
    );
    assert_eq!(
        json!([moved["interrupt"], moved["G"], moved["K"], moved["mem"]["03001"]]),
        json!([null, 2, 3, "0021220000000000"])
    );
}

#[test]
fn a_bad_state_is_refused_by_line_and_cause() {
    let mistakes = [
        ("\"L\":0", "\"L\":4", "4 is too large for a register that holds 0 to 3"),
        ("\"C\":\"2000\"", "\"C\":\"2008\"", "\"2008\" is not an octal number of up to 5 digits"),
        ("\"R\":\"1100\"", "\"R\":\"1101\"", "R is 01101, but must be a multiple of 100 octal"),
        ("\"S\":\"1000\",", "", "missing field `S`"),
    ];
    for (right, wrong, reason) in mistakes {
        let finished = Site::new()
            .run_with_input(&["cpu", "step"], format!("\n{}", ADD.replace(right, wrong)));
        finished.failure(2, &format!("line 2 of standard input: {reason}"));
    }
}
