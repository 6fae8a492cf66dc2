//! Somebody on a line. A caller waits for the text that it expects, and never for a time.

use std::io::{ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};

use b5500_datacomm::TelnetClient;

use super::DEADLINE;

pub struct Caller {
    pub stream: TcpStream,
    telnet: TelnetClient,
    /// What has been printed and not yet expected, without telnet commands or carriage returns.
    paper: Vec<u8>,
}

impl Caller {
    pub const AGREE_TO_ECHO: &[u8] = b"\xff\xfd\x01\xff\xfd\x03";
    pub const BREAK: &[u8] = b"\xff\xf3";
    pub const CODE_PROMPT: &str = "ENTER USER CODE, PLEASE-";
    const APL_PROMPT: &str = "\n      ";

    /// A caller who, like `nc`, answers no telnet option and so is not echoed.
    pub fn dial(address: SocketAddr) -> Caller {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_read_timeout(Some(DEADLINE)).unwrap();
        stream.set_write_timeout(Some(DEADLINE)).unwrap();
        stream.set_nodelay(true).unwrap();
        Caller { stream, telnet: TelnetClient::default(), paper: Vec::new() }
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.stream.write_all(bytes.as_ref()).unwrap();
    }

    /// Types a line, or several divided by `\n`.
    pub fn type_line(&mut self, line: &str) {
        self.send(format!("{line}\r\n"));
    }

    /// Waits for `text`, and gives all that was printed up to its end.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> String {
        let mut searched = 0;
        loop {
            let mut places = self.paper[searched..].windows(text.len());
            if let Some(place) = places.position(|window| window == text.as_bytes()) {
                return self.take(searched + place + text.len());
            }
            searched = self.paper.len().saturating_sub(text.len());
            assert!(
                self.receive(),
                "the call ended without {text:?}, after {:?}",
                self.last_printed()
            );
        }
    }

    /// Types a line, and waits for `text`.
    #[track_caller]
    pub fn ask(&mut self, line: &str, text: &str) -> String {
        self.type_line(line);
        self.expect(text)
    }

    /// Types one line to APL on an echoed line, and gives what is printed before the next prompt.
    #[track_caller]
    pub fn apl(&mut self, line: &str) -> String {
        self.ask(line, line);
        self.expect_prompt()
    }

    /// Defines the niladic APL function `name` with these lines.
    #[track_caller]
    pub fn define(&mut self, name: &str, lines: &[&str]) {
        self.type_line(&format!("${name}\n{}", lines.join("\n")));
        self.ask("$", &format!("[{}]", lines.len() + 1));
        self.expect_prompt();
    }

    /// Waits until APL's prompt is the last thing printed, and gives what came before it.
    #[track_caller]
    pub fn expect_prompt(&mut self) -> String {
        while !self.paper.ends_with(Caller::APL_PROMPT.as_bytes()) {
            assert!(self.receive(), "the call ended after {:?}", self.last_printed());
        }
        self.take(self.paper.len()).trim_matches('\n').trim_end().to_owned()
    }

    /// Waits for the system to hang up, and gives all that it printed first.
    #[track_caller]
    pub fn expect_hang_up(&mut self) -> String {
        while self.receive() {}
        self.take(self.paper.len())
    }

    /// Waits for more, and says whether the call goes on.
    #[track_caller]
    fn receive(&mut self) -> bool {
        let (mut bytes, mut text) = ([0; 16_384], Vec::new());
        let count = match self.stream.read(&mut bytes) {
            Ok(count) => count,
            Err(error) if error.kind() == ErrorKind::ConnectionReset => 0,
            Err(error) => panic!("{error}, after {:?}", self.last_printed()),
        };
        self.telnet.receive(&bytes[..count], &mut text, &mut Vec::new());
        self.paper.extend(text.into_iter().filter(|&byte| byte != b'\r'));
        count > 0
    }

    fn take(&mut self, length: usize) -> String {
        String::from_utf8(self.paper.drain(..length).collect()).unwrap()
    }

    fn last_printed(&self) -> String {
        String::from_utf8_lossy(&self.paper[self.paper.len().saturating_sub(2000)..]).into_owned()
    }
}
