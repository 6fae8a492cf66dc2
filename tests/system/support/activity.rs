//! Things for a caller to be in the middle of.

use std::thread;
use std::time::{Duration, Instant};

use super::{Caller, DEADLINE, Server};

/// What a caller is doing when something happens to the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    SigningOn,
    Defining,
    QuadInput,
    Printing,
    Computing,
    LongOperator,
    ProgramReading,
}

impl Activity {
    pub const ALL: [Activity; 7] = [
        Activity::SigningOn,
        Activity::Defining,
        Activity::QuadInput,
        Activity::Printing,
        Activity::Computing,
        Activity::LongOperator,
        Activity::ProgramReading,
    ];

    /// Signs `caller` on as `user`, and returns once the activity has begun. None ends by itself.
    pub fn begin(self, caller: &mut Caller, user: &str) {
        match self {
            Activity::SigningOn => return caller.send(user),
            Activity::ProgramReading => {
                let program =
                    "100 BEGIN FILE T 19 (1, 9); REAL X; WRITE(T, <I2>, 42); READ(T, /, X) END.";
                caller.ask(&format!("{user}\nCREATE ASK GTL\n{program}\nRUN"), "RUNNING");
                caller.expect("42");
                return;
            }
            _ => caller.apl(&format!("){user}")),
        };
        caller.apl("MINE:=1");
        let endless = match self {
            Activity::Defining => return drop(caller.ask("$HALF\n1+1", "[2]")),
            Activity::QuadInput => return drop(caller.ask("1+[]", "[]:")),
            Activity::Printing => "IOTA 30",
            Activity::LongOperator => "M:=(400 400 RHO 1.5 2.5)+.*400 400 RHO 0.5 1.5 2.5",
            _ => "MINE:=MINE+1",
        };
        caller.define("FOREVER", &["\"BEGUN\"", endless, "=:2"]);
        caller.ask("FOREVER", "BEGUN\n");
    }
}

impl Server {
    /// Calls until a line is free, as one soon is after its caller has gone.
    pub fn redial(&self) -> Caller {
        let started = Instant::now();
        loop {
            let mut caller = Caller::dial(self.address);
            if !caller.expect("\n").contains("BUSY") {
                caller.send(Caller::AGREE_TO_ECHO);
                caller.expect(Caller::CODE_PROMPT);
                return caller;
            }
            assert!(started.elapsed() < DEADLINE, "no line was freed");
            thread::sleep(Duration::from_millis(20));
        }
    }
}
