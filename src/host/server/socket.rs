//! A caller's connection, and the moving of bytes between it and a line.

use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::time::Duration;

use b5500_datacomm::Line;
use mio::event::Event;
use mio::net::TcpStream;
use socket2::{SockRef, TcpKeepalive};

/// The most that one caller sends, or is sent, before the others have a turn.
const READ_BYTES: usize = 16 << 10;
const WRITES: usize = 16;
/// What the host has buffered is beyond the reach of a break, so it is kept small.
const SEND_BUFFER_BYTES: usize = 32 << 10;
/// The silence after which the host asks whether a caller's machine is still there.
const KEEPALIVE: Duration = Duration::from_secs(60);
const KEEPALIVE_INTERVAL: Duration = Duration::from_secs(10);

/// A connection, and what the event loop last learnt of it. Readiness is reported only when it
/// changes, so it is remembered until a read or write would block.
pub(super) struct Socket {
    pub(super) stream: TcpStream,
    readable: bool,
    writable: bool,
    failed: bool,
}

impl Socket {
    pub(super) fn new(stream: TcpStream) -> Socket {
        if let Err(error) = tune(&stream) {
            tracing::debug!("cannot set a connection's options: {error}");
        }
        Socket { stream, readable: true, writable: true, failed: false }
    }

    pub(super) fn note(&mut self, event: &Event) {
        self.readable |= event.is_readable() || event.is_read_closed();
        self.writable |= event.is_writable();
        self.failed |= event.is_error() || event.is_write_closed();
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failed
    }

    /// Gives the line some of what the caller has sent.
    pub(super) fn receive(&mut self, line: &mut Line) {
        if self.readable && line.wants_input() {
            let mut bytes = [0; READ_BYTES];
            match self.read(&mut bytes) {
                Some(0) => line.end_of_input(),
                Some(count) => line.receive(&bytes[..count]),
                None => {}
            }
        }
    }

    /// Reads and drops some of what the caller has sent, and says whether the stream has ended.
    pub(super) fn discard(&mut self) -> bool {
        self.readable && self.read(&mut [0; READ_BYTES]) == Some(0)
    }

    pub(super) fn may_have_input(&self) -> bool {
        self.readable
    }

    /// Sends some of what the line has to send, and says whether it sent anything.
    pub(super) fn transmit(&mut self, line: &mut Line, now: Duration) -> bool {
        let mut progress = false;
        for _ in 0..WRITES {
            let bytes = line.outgoing(now);
            if bytes.is_empty() || !self.writable || self.failed {
                break;
            }
            match self.stream.write(bytes) {
                Ok(count) => {
                    line.sent(count);
                    progress = true;
                }
                Err(error) => self.writable = self.can_go_on_after(&error),
            }
        }
        progress
    }

    /// Sends a few last words, which an unused connection has room for, and ends the stream.
    pub(super) fn close_with(&mut self, words: &str) {
        let closed = self.stream.write_all(words.as_bytes());
        self.failed |= closed.and_then(|()| self.stream.shutdown(Shutdown::Write)).is_err();
    }

    fn read(&mut self, bytes: &mut [u8]) -> Option<usize> {
        let result = self.stream.read(bytes);
        self.readable =
            result.as_ref().map_or_else(|error| self.can_go_on_after(error), |&count| count > 0);
        result.ok()
    }

    fn can_go_on_after(&mut self, error: &io::Error) -> bool {
        self.failed |= !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted);
        error.kind() == ErrorKind::Interrupted
    }
}

fn tune(stream: &TcpStream) -> io::Result<()> {
    let socket = SockRef::from(stream);
    socket.set_tcp_nodelay(true)?;
    // Telnet's "synch" sends the first byte of a command as urgent data.
    socket.set_out_of_band_inline(true)?;
    socket.set_send_buffer_size(SEND_BUFFER_BYTES)?;
    socket.set_tcp_keepalive(
        &TcpKeepalive::new().with_time(KEEPALIVE).with_interval(KEEPALIVE_INTERVAL),
    )
}
