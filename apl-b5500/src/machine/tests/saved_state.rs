//! A saved state indicator is read from a file, which may have been damaged or forged.

use super::Bench;
use crate::dialect::Dialect;
use crate::machine::SavedState;

fn with_functions() -> Bench {
    let mut bench = Bench::with_quota(Dialect::Xerox, 1 << 20);
    bench.define("Z←INNER X\nZ←÷X");
    bench.define("Z←OUTER X\nZ←X+(⍳3)[∊'INNER 0']×X");
    bench
}

/// What is printed when the latest suspension in `bytes` is ended with a result of 2.
fn resumed(bytes: &[u8]) -> Option<String> {
    let saved: SavedState = postcard::from_bytes(bytes).ok()?;
    let mut bench = with_functions();
    if bench.machine.restore_state(&saved, &mut bench.names).is_err() {
        assert!(bench.machine.state_indicator().is_empty());
        return None;
    }
    Some(bench.enter("→0;Z←2"))
}

#[test]
fn any_change_of_a_byte_is_refused_or_does_no_harm() {
    let mut bench = with_functions();
    bench.enter("1,OUTER 5");
    let bytes = postcard::to_stdvec(&bench.machine.saved_state().unwrap()).unwrap();
    assert_eq!(resumed(&bytes).as_deref(), Some("1  15"));
    for place in 0..bytes.len() {
        for byte in [0, 1, 2, 3, b'+', bytes[place].wrapping_add(1), bytes[place].wrapping_sub(1)] {
            let mut forged = bytes.clone();
            forged[place] = byte;
            assert!(resumed(&forged).is_none_or(|printed| !printed.starts_with("SYS")));
        }
    }
}
