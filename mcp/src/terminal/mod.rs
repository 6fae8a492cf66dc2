//! Who has each line: the sign-on, the command language, or a subsystem.

mod sign_on;

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use b5500_datacomm::{LineEvent, LineOrder, Station};

use crate::cande::{Cande, Exit, Reach};
use crate::mix::{Mix, Outcome};
use crate::reader::Reader;
use crate::services::Party;
use crate::{Account, Demand, Entry, ErrandId, Services, Subsystem};
use sign_on::{Claim, Delays, SignOn, Verdict};

enum Session {
    SigningOn(SignOn),
    Commands(Box<Cande>),
    /// With the session that the line will return to, if it came from the command language.
    Subsystem {
        index: usize,
        entry: Entry,
        caller: Option<Box<Cande>>,
    },
}

/// The parts of the MCP that sessions use, apart from one another.
pub(crate) struct Machine {
    pub mcp: Services,
    pub mix: Mix,
    pub reader: Reader,
}

/// The sessions on all the lines, and the subsystems that serve some of them.
pub(crate) struct Terminals {
    sessions: BTreeMap<Station, Session>,
    subsystems: Vec<Box<dyn Subsystem>>,
    command_words: Vec<&'static str>,
    delays: Delays,
    /// Sessions in the command language that have something to do.
    ready: VecDeque<Station>,
    /// The subsystem that ran last.
    turn: usize,
}

impl Terminals {
    pub fn new(subsystems: Vec<Box<dyn Subsystem>>) -> Terminals {
        Terminals {
            sessions: BTreeMap::new(),
            command_words: subsystems.iter().map(|subsystem| subsystem.command()).collect(),
            subsystems,
            delays: Delays::default(),
            ready: VecDeque::new(),
            turn: 0,
        }
    }

    fn subsystem(&mut self, index: usize, mcp: &mut Services) -> &mut dyn Subsystem {
        mcp.serving = Party::Subsystem(index);
        self.subsystems[index].as_mut()
    }

    /// Acts on a line's session if it is in the command language, and queues what that leaves to do.
    fn with_commands<T>(
        &mut self,
        station: Station,
        machine: &mut Machine,
        action: impl FnOnce(&mut Cande, &mut Reach) -> T,
    ) -> Option<T> {
        let Some(Session::Commands(cande)) = self.sessions.get_mut(&station) else { return None };
        let Machine { mcp, mix, reader } = machine;
        mcp.serving = Party::Terminal(station);
        let result =
            action(cande, &mut Reach { mcp, mix, reader, subsystems: &self.command_words });
        if cande.is_ready(mcp) && !self.ready.contains(&station) {
            self.ready.push_back(station);
        }
        Some(result)
    }

    /// Acts on a line's session if it is signing on, and does as the verdict says.
    fn with_sign_on(
        &mut self,
        station: Station,
        machine: &mut Machine,
        action: impl FnOnce(&mut SignOn, &[Box<dyn Subsystem>], &mut Delays, &mut Services) -> Verdict,
    ) {
        let Some(Session::SigningOn(sign_on)) = self.sessions.get_mut(&station) else { return };
        let mcp = &mut machine.mcp;
        mcp.serving = Party::Terminal(station);
        match action(sign_on, &self.subsystems, &mut self.delays, mcp) {
            Verdict::Pending => {}
            Verdict::TurnedAway => self.hang_up(station, "", machine),
            Verdict::Admitted(Claim { account, subsystem }) => {
                mcp.set_alarm(Party::Terminal(station), None);
                mcp.sign_on(station, account.clone());
                if let Some(index) = subsystem {
                    return self.enter(station, &account, index, Entry::SignOn, None, mcp);
                }
                self.resume_commands(station, Box::new(Cande::begin(station, account, mcp)));
            }
        }
    }

    fn resume_commands(&mut self, station: Station, cande: Box<Cande>) {
        self.sessions.insert(station, Session::Commands(cande));
        self.ready.push_back(station);
    }

    pub fn line_event(&mut self, station: Station, event: LineEvent, machine: &mut Machine) {
        if matches!(event, LineEvent::Connected { .. } | LineEvent::Disconnected) {
            machine.mcp.note(station, &LineEvent::Disconnected);
            self.end_session(station, "LINE DROPPED", machine);
        }
        let mcp = &mut machine.mcp;
        mcp.note(station, &event);
        match (self.sessions.get(&station), event) {
            (None, LineEvent::Connected { .. }) => {
                SignOn::greet(station, &self.subsystems, mcp);
                self.await_sign_on(station, mcp);
            }
            (Some(Session::SigningOn(_)), LineEvent::Typed(text)) => {
                self.with_sign_on(station, machine, |sign_on, subsystems, delays, mcp| {
                    sign_on.typed(&text, subsystems, delays, mcp)
                });
            }
            (Some(Session::SigningOn(_)), LineEvent::Break) => {
                self.with_sign_on(station, machine, |sign_on, _, _, mcp| sign_on.interrupted(mcp));
            }
            (Some(Session::Commands(_)), event) => {
                self.with_commands(station, machine, |cande, system| {
                    cande.line_event(event, system)
                });
            }
            (Some(&Session::Subsystem { index, .. }), event) => {
                self.subsystem(index, mcp).line_event(station, event, mcp);
            }
            _ => {}
        }
    }

    fn await_sign_on(&mut self, station: Station, mcp: &mut Services) {
        mcp.sign_off(station);
        self.sessions.insert(station, Session::SigningOn(SignOn::begin(station, mcp)));
    }

    fn enter(
        &mut self,
        station: Station,
        account: &Account,
        index: usize,
        entry: Entry,
        caller: Option<Box<Cande>>,
        mcp: &mut Services,
    ) {
        self.sessions.insert(station, Session::Subsystem { index, entry, caller });
        self.subsystem(index, mcp).attach(station, account, entry, mcp);
    }

    pub fn attach_local(
        &mut self,
        station: Station,
        account: Account,
        command: &str,
        machine: &mut Machine,
    ) {
        self.end_session(station, "LINE DROPPED", machine);
        let mcp = &mut machine.mcp;
        mcp.note(station, &LineEvent::Connected { local: true });
        mcp.sign_on(station, account.clone());
        match self.command_words.iter().position(|word| *word == command) {
            Some(index) => self.enter(station, &account, index, Entry::Local, None, mcp),
            None => mcp.disconnect(station),
        }
    }

    /// Sends on their way the lines that subsystems have given back.
    pub fn take_back_released(&mut self, mcp: &mut Services) {
        for station in std::mem::take(&mut mcp.released) {
            match self.sessions.remove(&station) {
                Some(Session::Subsystem { caller: Some(cande), .. }) => {
                    cande.done(mcp);
                    self.resume_commands(station, cande);
                }
                Some(Session::Subsystem { entry: Entry::Local, .. }) => mcp.disconnect(station),
                Some(Session::Subsystem { .. }) => self.await_sign_on(station, mcp),
                other => self.sessions.extend(other.map(|session| (station, session))),
            }
        }
    }

    /// Ends a call, keeping the user's work. The reason, if there is one, is the line's last words.
    pub fn hang_up(&mut self, station: Station, reason: &str, machine: &mut Machine) {
        let mcp = &mut machine.mcp;
        mcp.order(station, LineOrder::CancelRead);
        if !reason.is_empty() {
            mcp.finish_line(station);
            let has_work = mcp.visit(station).is_some();
            mcp.write_line(
                station,
                &format!("{reason}.{}", if has_work { " YOUR WORK IS KEPT." } else { "" }),
            );
        }
        mcp.disconnect(station);
        self.end_session(station, reason, machine);
    }

    pub fn hang_up_on_all(&mut self, reason: &str, machine: &mut Machine) {
        while let Some(&station) = self.sessions.keys().next() {
            self.hang_up(station, reason, machine);
        }
    }

    fn end_session(&mut self, station: Station, reason: &str, machine: &mut Machine) {
        let Machine { mcp, mix, .. } = machine;
        mcp.set_alarm(Party::Terminal(station), None);
        let cande = match self.sessions.remove(&station) {
            Some(Session::Subsystem { index, caller, .. }) => {
                self.subsystem(index, mcp).detach(station, mcp);
                caller
            }
            Some(Session::Commands(cande)) => Some(cande),
            Some(Session::SigningOn(_)) | None => None,
        };
        if let Some(cande) = cande {
            mcp.serving = Party::System;
            cande.abandon(reason, mix, mcp);
        }
    }

    pub fn alarm(&mut self, station: Station, machine: &mut Machine) {
        self.with_sign_on(station, machine, |sign_on, _, delays, mcp| sign_on.alarm(delays, mcp));
    }

    pub fn errand_done(
        &mut self,
        station: Station,
        id: ErrandId,
        verdict: bool,
        machine: &mut Machine,
    ) {
        self.with_commands(station, machine, |cande, system| {
            cande.errand_done(id, verdict, system.mcp)
        });
        self.with_sign_on(station, machine, |sign_on, _, delays, mcp| {
            sign_on.errand_done(id, verdict, delays, mcp)
        });
    }

    pub fn subsystem_errand_done(&mut self, index: usize, id: ErrandId, mcp: &mut Services) {
        self.subsystem(index, mcp).errand_done(id, mcp);
    }

    pub fn job_ended(&mut self, station: Station, outcome: Outcome, machine: &mut Machine) {
        self.with_commands(station, machine, |cande, system| {
            cande.job_ended(outcome, system.mix, system.mcp)
        });
    }

    pub fn cards_finished(&mut self, station: Station, machine: &mut Machine) {
        self.with_commands(station, machine, |cande, system| cande.cards_finished(system.mcp));
    }

    pub fn has_commands(&self) -> bool {
        !self.ready.is_empty()
    }

    /// Takes one session in the command language a step further.
    pub fn run_commands(&mut self, machine: &mut Machine) {
        let Some(station) = self.ready.pop_front() else { return };
        let step = |cande: &mut Cande, system: &mut Reach| {
            cande.is_ready(system.mcp).then(|| cande.step(system))
        };
        match self.with_commands(station, machine, step).flatten().flatten() {
            None => {}
            Some(Exit::HangUp) => self.hang_up(station, "", machine),
            Some(Exit::SignOn) => self.await_sign_on(station, &mut machine.mcp),
            Some(Exit::Subsystem(index)) => {
                let Some(Session::Commands(cande)) = self.sessions.remove(&station) else { return };
                let account = cande.account.clone();
                self.enter(station, &account, index, Entry::Command, Some(cande), &mut machine.mcp);
            }
        }
    }

    fn demand_of(&self, index: usize, mcp: &Services) -> Demand {
        let subsystem = &self.subsystems[index];
        let is_due = subsystem.wake_up().is_some_and(|time| time <= mcp.clock.uptime());
        if is_due { Demand::Immediate } else { subsystem.demand() }
    }

    /// The most urgent work that any subsystem has.
    pub fn subsystem_demand(&self, mcp: &Services) -> Demand {
        (0..self.subsystems.len())
            .map(|index| self.demand_of(index, mcp))
            .max()
            .unwrap_or(Demand::Idle)
    }

    pub fn wake_up(&self) -> Option<Duration> {
        self.subsystems.iter().filter_map(|subsystem| subsystem.wake_up()).min()
    }

    /// Runs the next in turn of the subsystems with the most urgent work, and says how much it did.
    pub fn run_subsystem(&mut self, budget: u64, mcp: &mut Services) -> u64 {
        let (count, urgent) = (self.subsystems.len(), self.subsystem_demand(mcp));
        let mut in_turn = (1..=count).map(|step| (self.turn + step) % count);
        let Some(index) = in_turn.find(|index| self.demand_of(*index, mcp) == urgent) else {
            return 0;
        };
        self.turn = index;
        self.subsystem(index, mcp).run(budget, mcp)
    }
}
