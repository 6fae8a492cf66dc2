//! A `b5500 serve` of the test's own, on a loopback port.

use std::io::{BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::process::{Child, Stdio};
use std::thread;

use crossbeam_channel::Receiver;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use super::{Caller, DEADLINE, Site};

/// A running system, which is killed when this is dropped.
pub struct Server {
    pub process: Child,
    pub address: SocketAddr,
    spo: Receiver<String>,
}

impl Site {
    /// Starts a system on this site's disk, with these further arguments.
    pub fn serve(&self, arguments: &[&str]) -> Server {
        let mut command = self.command(&["serve", "--listen", "127.0.0.1:0"]);
        let mut process = command.args(arguments).stderr(Stdio::inherit()).spawn().unwrap();
        let mut lines =
            BufReader::new(process.stdout.take().unwrap()).lines().map_while(Result::ok);
        let first = lines.next().expect("the system starts");
        let address = first.split_once("listening on ").expect(&first).1.parse().unwrap();
        let (printed, spo) = crossbeam_channel::unbounded();
        thread::spawn(move || lines.try_for_each(|line| printed.send(line)));
        Server { process, address, spo }
    }
}

impl Server {
    /// A caller with a telnet client, who has been asked for a user code.
    pub fn call(&self) -> Caller {
        let mut caller = Caller::dial(self.address);
        caller.send(Caller::AGREE_TO_ECHO);
        caller.expect(Caller::CODE_PROMPT);
        caller
    }

    /// A caller who has signed on to APL as GUEST, and has its prompt.
    pub fn apl(&self) -> Caller {
        let mut caller = self.call();
        caller.apl(")GUEST");
        caller
    }

    /// Types a line on the SPO.
    pub fn operator(&mut self, line: &str) {
        writeln!(self.process.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    /// Waits for a line on the SPO that contains `text`, and gives it.
    #[track_caller]
    pub fn expect_spo(&self, text: &str) -> String {
        let mut passed = Vec::new();
        while let Ok(line) = self.spo.recv_timeout(DEADLINE) {
            if line.contains(text) {
                return line;
            }
            passed.push(line);
        }
        panic!("the SPO did not print {text:?}, but {passed:#?}");
    }

    /// Sends a signal, and gives the exit status.
    pub fn stop_with(mut self, signal: Signal) -> Option<i32> {
        kill(Pid::from_raw(self.process.id() as i32), signal).unwrap();
        self.process.wait().unwrap().code()
    }

    /// Shuts the system down cleanly.
    #[track_caller]
    pub fn stop(self) {
        assert_eq!(self.stop_with(Signal::SIGTERM), Some(0));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
