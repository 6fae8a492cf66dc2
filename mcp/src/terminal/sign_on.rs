//! Greeting a caller, and finding out who it is.

use std::collections::BTreeMap;
use std::time::Duration;

use b5500_datacomm::{LineOrder, Station};
use b5500_disk::Name;

use crate::services::Party;
use crate::{Account, ErrandId, Password, Services, Subsystem};

const NO_SUCH_USER: &str = "THERE IS NO SUCH USER CODE.";
const FIRST_DELAY: Duration = Duration::from_millis(500);
const LONGEST_DELAY: Duration = Duration::from_secs(30);

/// The delays that follow wrong passwords. They belong to the account and not to the line, so
/// calling again does not shorten them.
#[derive(Default)]
pub(crate) struct Delays(BTreeMap<Name, Delay>);

struct Delay {
    length: Duration,
    ends: Duration,
}

impl Delays {
    /// The uptime before which no password of this user's is checked.
    pub(crate) fn end(&self, user: Name) -> Duration {
        self.0.get(&user).map_or(Duration::ZERO, |delay| delay.ends)
    }

    /// Doubles the delay after a wrong password, and forgets it after a right one.
    pub(crate) fn note(&mut self, user: Name, right: bool, now: Duration) {
        let earlier = self.0.remove(&user);
        if !right {
            let length = earlier.map_or(FIRST_DELAY, |delay| LONGEST_DELAY.min(delay.length * 2));
            self.0.insert(user, Delay { length, ends: now + length });
        }
    }
}

/// Who a caller claims to be, and where to.
#[derive(Clone)]
pub(super) struct Claim {
    pub account: Account,
    /// The subsystem asked for, or none for the command language.
    pub subsystem: Option<usize>,
}

/// How a sign-on stands after an event.
pub(super) enum Verdict {
    Pending,
    Admitted(Claim),
    TurnedAway,
}

enum Stage {
    UserCode,
    Password(Claim),
    /// The code is unknown, but a password may be on its way, and must not be echoed or recorded.
    Decoy,
    /// The password is held until the account's delay is over.
    Held(Claim, Password),
    Checking(Claim, ErrandId),
    /// The password was wrong, and the caller is told when the delay is over.
    Wrong,
}

/// The dialogue with a caller who is not yet signed on.
pub(super) struct SignOn {
    station: Station,
    stage: Stage,
    failures: u32,
    deadline: Duration,
}

impl SignOn {
    /// Prints the greeting for a new call.
    pub fn greet(station: Station, subsystems: &[Box<dyn Subsystem>], mcp: &mut Services) {
        let number = station.number();
        mcp.write_line(station, &format!("B5500 TIME SHARING - {station}, STATION {number:02}"));
        for line in mcp.configuration().greeting.clone().lines() {
            mcp.write_line(station, line);
        }
        let guest = Account::guest().code;
        let open_house = mcp.is_local(station)
            && mcp
                .accounts()
                .find(guest)
                .is_ok_and(|found| found.is_some_and(|account| !account.has_password));
        let code = if open_house { guest.to_string() } else { "YOUR CODE".to_owned() };
        let mut ways: Vec<String> = subsystems
            .iter()
            .map(|way| format!("{}{code} FOR {}", way.sign_on_prefix(), way.command()))
            .collect();
        ways.push(format!("{code} FOR THE COMMAND LANGUAGE"));
        mcp.write_line(station, &format!("TYPE {}.", ways.join(", OR ")));
    }

    /// Asks for a user code, and starts the time limit.
    pub fn begin(station: Station, mcp: &mut Services) -> SignOn {
        let limit = Duration::from_secs(mcp.configuration().limits.sign_on_seconds);
        let deadline = mcp.clock.uptime().saturating_add(limit);
        let mut sign_on = SignOn { station, stage: Stage::UserCode, failures: 0, deadline };
        sign_on.ask_for_code(mcp);
        sign_on
    }

    fn ask_for_code(&mut self, mcp: &mut Services) -> Verdict {
        self.stage = Stage::UserCode;
        self.wake_at(self.deadline, mcp);
        mcp.ask(self.station, "ENTER USER CODE, PLEASE-", false);
        Verdict::Pending
    }

    fn wake_at(&self, time: Duration, mcp: &mut Services) {
        mcp.set_alarm(Party::Terminal(self.station), Some(time.min(self.deadline)));
    }

    pub fn typed(
        &mut self,
        text: &str,
        subsystems: &[Box<dyn Subsystem>],
        delays: &Delays,
        mcp: &mut Services,
    ) -> Verdict {
        match &self.stage {
            Stage::UserCode => self.user_code(text.trim(), subsystems, mcp),
            Stage::Password(claim) => {
                self.stage = Stage::Held(claim.clone(), Password::new(text));
                self.alarm(delays, mcp)
            }
            Stage::Decoy => self.refuse(NO_SUCH_USER, mcp),
            _ => Verdict::Pending,
        }
    }

    fn user_code(
        &mut self,
        text: &str,
        subsystems: &[Box<dyn Subsystem>],
        mcp: &mut Services,
    ) -> Verdict {
        let subsystem = subsystems.iter().position(|way| text.starts_with(way.sign_on_prefix()));
        let prefix = subsystem.map_or(0, |index| subsystems[index].sign_on_prefix().len());
        let code = text[prefix..].trim_start();
        if code.is_empty() {
            return self.ask_for_code(mcp);
        }
        // What was typed is not repeated to anybody: it may be a password typed too soon.
        let found = Account::code_from(code).map_or(Ok(None), |code| mcp.accounts().find(code));
        match found {
            Err(error) => {
                mcp.tell_operator(&format!("#{error}"));
                self.refuse("THE ACCOUNTS CANNOT BE READ. PLEASE TELL THE OPERATOR.", mcp)
            }
            Ok(None)
                if mcp.accounts().list().is_ok_and(|all| all.iter().any(|it| it.has_password)) =>
            {
                self.stage = Stage::Decoy;
                self.ask_for_password(mcp)
            }
            Ok(None) => self.refuse(NO_SUCH_USER, mcp),
            Ok(Some(account)) if account.has_password => {
                self.stage = Stage::Password(Claim { account, subsystem });
                self.ask_for_password(mcp)
            }
            Ok(Some(account)) if mcp.is_local(self.station) => {
                Verdict::Admitted(Claim { account, subsystem })
            }
            Ok(Some(_)) => {
                self.refuse("A CODE WITH NO PASSWORD WORKS ONLY ON THE HOST ITSELF.", mcp)
            }
        }
    }

    fn ask_for_password(&self, mcp: &mut Services) -> Verdict {
        mcp.ask(self.station, "AND YOUR PASSWORD-", true);
        Verdict::Pending
    }

    fn refuse(&mut self, reason: &str, mcp: &mut Services) -> Verdict {
        mcp.write_line(self.station, reason);
        self.failures += 1;
        if self.failures < mcp.configuration().limits.sign_on_attempts {
            return self.ask_for_code(mcp);
        }
        mcp.write_line(self.station, "TOO MANY TRIES. GOODBYE.");
        Verdict::TurnedAway
    }

    /// Break starts again from the user code, but never cuts a delay short.
    pub fn interrupted(&mut self, mcp: &mut Services) -> Verdict {
        if !matches!(self.stage, Stage::UserCode | Stage::Password(_) | Stage::Decoy) {
            return Verdict::Pending;
        }
        mcp.finish_line(self.station);
        self.ask_for_code(mcp)
    }

    /// Goes on when a delay or the time limit is over.
    pub fn alarm(&mut self, delays: &Delays, mcp: &mut Services) -> Verdict {
        let now = mcp.clock.uptime();
        if now >= self.deadline {
            mcp.order(self.station, LineOrder::CancelRead);
            mcp.finish_line(self.station);
            mcp.write_line(self.station, "NOBODY SIGNED ON IN TIME. GOODBYE.");
            return Verdict::TurnedAway;
        }
        match &self.stage {
            Stage::Held(claim, _) if now < delays.end(claim.account.code) => {
                self.wake_at(delays.end(claim.account.code), mcp);
            }
            Stage::Held(claim, password) => {
                let errand = mcp.check_password(claim.account.code, password.clone());
                self.stage = Stage::Checking(claim.clone(), errand);
                self.wake_at(self.deadline, mcp);
            }
            Stage::Wrong => return self.refuse("THAT IS NOT THE PASSWORD.", mcp),
            _ => {}
        }
        Verdict::Pending
    }

    pub fn errand_done(
        &mut self,
        errand: ErrandId,
        right: bool,
        delays: &mut Delays,
        mcp: &mut Services,
    ) -> Verdict {
        let claim = match &self.stage {
            Stage::Checking(claim, awaited) if *awaited == errand => claim.clone(),
            _ => return Verdict::Pending,
        };
        let user = claim.account.code;
        delays.note(user, right, mcp.clock.uptime());
        if right {
            return Verdict::Admitted(claim);
        }
        mcp.tell_operator(&format!("#WRONG PASSWORD FOR {user} ON {}", self.station));
        self.stage = Stage::Wrong;
        self.wake_at(delays.end(user), mcp);
        Verdict::Pending
    }
}
