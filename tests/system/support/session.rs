//! A recorded session in which everything that could disturb a replay happens.

use std::fs;

use super::{Activity, Caller, Site};

impl Site {
    /// The name of the only recording in the folder `recordings`.
    pub fn recording(&self) -> String {
        let mut entries = fs::read_dir(self.path("recordings")).unwrap();
        let name = entries.next().unwrap().unwrap().file_name();
        assert!(entries.next().is_none());
        format!("recordings/{}", name.display())
    }

    /// Records three lines with breaks, random numbers and the clock, beside a GTL job, and gives
    /// the recording's name.
    pub fn record_busy_session(&self) -> String {
        let program =
            "BEGIN FILE REMOTE; SYMBOL L; L := \"(B C)\"; PRINT CONS(\"A\", L), TIME(1) END.";
        self.write(
            "job.card",
            format!("?COMPILE TELL/WHEN WITH GTL\n?DATA CARD\n{program}\n?END\n"),
        );
        let server = self.serve(&["--record", "recordings"]);
        let (mut computing, mut asking, mut timing) = (server.call(), server.apl(), server.call());

        Activity::Computing.begin(&mut computing, "GUEST");
        assert_eq!(asking.apl("+/IOTA 1000"), "500500");
        assert!(self.run(&["submit", "job.card"]).success().contains("(A B C)"));
        asking.apl("RNDM 10 RHO 1000");
        timing.ask("GUEST\nTIME\nBYE", "GOODBYE");
        asking.ask("IOTA 1000000", "500");
        asking.send(Caller::BREAK);
        asking.ask("6&7", "6&7\n42\n");
        computing.send(Caller::BREAK);
        computing.expect_prompt();
        // This count depends on the very slice at which the break came.
        assert!(computing.apl("MINE").parse::<f64>().is_ok());
        server.stop();
        self.recording()
    }
}
