//! The teletype lines, through real sockets.

use std::io::Read;
use std::net::Shutdown;

use crate::support::{Caller, Site};

#[test]
fn caller_241_is_told_that_all_lines_are_busy() {
    let site = Site::new();
    let server = site.serve(&[]);
    let mut callers: Vec<_> = (0..240).map(|_| server.call()).collect();
    let mut last = Caller::dial(server.address);
    last.type_line(")GUEST");
    assert!(last.expect_hang_up().starts_with("ALL LINES ARE BUSY"));

    callers[16].send("\x04");
    callers[16].expect_hang_up();
    Caller::dial(server.address).expect("02/00, STATION 17");
}

#[test]
fn every_line_printed_ends_in_a_return_and_a_feed() {
    let site = Site::new();
    let server = site.serve(&[]);
    let mut caller = Caller::dial(server.address);
    caller.send("NOBODY\n");
    caller.stream.shutdown(Shutdown::Write).unwrap();
    let mut bytes = Vec::new();
    caller.stream.read_to_end(&mut bytes).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    assert!(text.contains("NO SUCH USER CODE.\r\n") && !text.contains("NOBODY"), "{text:?}");
    assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
}
