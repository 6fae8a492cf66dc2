//! Who has each line: the sign-on, the command language, or a subsystem.

mod sign_on;

use std::collections::BTreeMap;
use std::time::Duration;

use b5500_datacomm::{LineEvent, LineOrder, Station};

use crate::services::Party;
use crate::{Account, Demand, Entry, ErrandId, Services, Subsystem};
use sign_on::{Claim, Delays, SignOn, Verdict};

enum Session {
    SigningOn(SignOn),
    Subsystem { index: usize, entry: Entry },
}

/// The sessions on all the lines, and the subsystems that serve some of them.
pub(crate) struct Terminals {
    sessions: BTreeMap<Station, Session>,
    subsystems: Vec<Box<dyn Subsystem>>,
    delays: Delays,
}

impl Terminals {
    pub fn new(subsystems: Vec<Box<dyn Subsystem>>) -> Terminals {
        Terminals { sessions: BTreeMap::new(), subsystems, delays: Delays::default() }
    }

    fn subsystem(&mut self, index: usize, mcp: &mut Services) -> &mut dyn Subsystem {
        mcp.serving = Party::Subsystem(index);
        self.subsystems[index].as_mut()
    }

    pub fn line_event(&mut self, station: Station, event: LineEvent, mcp: &mut Services) {
        if matches!(event, LineEvent::Connected { .. } | LineEvent::Disconnected) {
            mcp.note(station, &LineEvent::Disconnected);
            self.end_session(station, mcp);
        }
        mcp.note(station, &event);
        mcp.serving = Party::Terminal(station);
        match (self.sessions.get_mut(&station), event) {
            (None, LineEvent::Connected { .. }) => {
                SignOn::greet(station, &self.subsystems, mcp);
                self.sessions.insert(station, Session::SigningOn(SignOn::begin(station, mcp)));
            }
            (Some(Session::SigningOn(sign_on)), LineEvent::Typed(text)) => {
                let verdict = sign_on.typed(text, &self.subsystems, &self.delays, mcp);
                self.obey(station, verdict, mcp);
            }
            (Some(Session::SigningOn(sign_on)), LineEvent::Break) => drop(sign_on.interrupted(mcp)),
            (Some(&mut Session::Subsystem { index, .. }), event) => {
                self.subsystem(index, mcp).line_event(station, event, mcp);
            }
            _ => {}
        }
    }

    fn obey(&mut self, station: Station, verdict: Verdict, mcp: &mut Services) {
        match verdict {
            Verdict::Pending => {}
            Verdict::TurnedAway => self.hang_up(station, mcp),
            Verdict::Admitted(Claim { account, subsystem }) => {
                mcp.set_alarm(Party::Terminal(station), None);
                mcp.set_account(station, Some(account.clone()));
                match subsystem {
                    Some(index) => self.enter(station, &account, index, Entry::SignOn, mcp),
                    None => {
                        mcp.write_line(station, "THE COMMAND LANGUAGE IS NOT BUILT YET");
                        self.hang_up(station, mcp);
                    }
                }
            }
        }
    }

    fn enter(
        &mut self,
        station: Station,
        account: &Account,
        index: usize,
        entry: Entry,
        mcp: &mut Services,
    ) {
        self.sessions.insert(station, Session::Subsystem { index, entry });
        self.subsystem(index, mcp).attach(station, account, entry, mcp);
    }

    pub fn attach_local(
        &mut self,
        station: Station,
        account: Account,
        command: &str,
        mcp: &mut Services,
    ) {
        self.end_session(station, mcp);
        mcp.note(station, &LineEvent::Connected { local: true });
        mcp.set_account(station, Some(account.clone()));
        match self.subsystems.iter().position(|subsystem| subsystem.command() == command) {
            Some(index) => self.enter(station, &account, index, Entry::Local, mcp),
            None => self.hang_up(station, mcp),
        }
    }

    pub fn take_back_released(&mut self, mcp: &mut Services) {
        for station in std::mem::take(&mut mcp.released) {
            let Some(&Session::Subsystem { entry, .. }) = self.sessions.get(&station) else {
                continue;
            };
            self.sessions.remove(&station);
            if entry == Entry::Local {
                mcp.disconnect(station);
            } else {
                mcp.set_account(station, None);
                self.sessions.insert(station, Session::SigningOn(SignOn::begin(station, mcp)));
            }
        }
    }

    fn hang_up(&mut self, station: Station, mcp: &mut Services) {
        mcp.order(station, LineOrder::CancelRead);
        mcp.disconnect(station);
        self.end_session(station, mcp);
    }

    fn end_session(&mut self, station: Station, mcp: &mut Services) {
        mcp.set_alarm(Party::Terminal(station), None);
        if let Some(Session::Subsystem { index, .. }) = self.sessions.remove(&station) {
            self.subsystem(index, mcp).detach(station, mcp);
        }
    }

    pub fn shut_down(&mut self, mcp: &mut Services) {
        for station in self.sessions.keys().copied().collect::<Vec<_>>() {
            self.hang_up(station, mcp);
        }
    }

    pub fn alarm(&mut self, station: Station, mcp: &mut Services) {
        mcp.serving = Party::Terminal(station);
        if let Some(Session::SigningOn(sign_on)) = self.sessions.get_mut(&station) {
            let verdict = sign_on.alarm(&self.delays, mcp);
            self.obey(station, verdict, mcp);
        }
    }

    pub fn errand_done(&mut self, party: Party, id: ErrandId, verdict: bool, mcp: &mut Services) {
        mcp.serving = party;
        match party {
            Party::Subsystem(index) => self.subsystems[index].errand_done(id, mcp),
            Party::Terminal(station) => {
                if let Some(Session::SigningOn(sign_on)) = self.sessions.get_mut(&station) {
                    let verdict = sign_on.errand_done(id, verdict, &mut self.delays, mcp);
                    self.obey(station, verdict, mcp);
                }
            }
            Party::System => {}
        }
    }

    fn most_urgent(&self, mcp: &Services) -> Option<(Demand, usize)> {
        let demand = |subsystem: &dyn Subsystem| {
            let due = subsystem.wake_up().is_some_and(|time| time <= mcp.clock.uptime());
            if due { Demand::Immediate } else { subsystem.demand() }
        };
        self.subsystems.iter().map(|subsystem| demand(subsystem.as_ref())).zip(0..).max()
    }

    pub fn demand(&self, mcp: &Services) -> Demand {
        self.most_urgent(mcp).map_or(Demand::Idle, |(demand, _)| demand)
    }

    pub fn wake_up(&self) -> Option<Duration> {
        self.subsystems.iter().filter_map(|subsystem| subsystem.wake_up()).min()
    }

    pub fn run(&mut self, budget: u64, mcp: &mut Services) -> u64 {
        self.most_urgent(mcp).map_or(0, |(_, index)| self.subsystem(index, mcp).run(budget, mcp))
    }
}
