//! The two-queue algorithm by which users are given the processor (Figure 4).

use std::collections::VecDeque;

use b5500_mcp::Demand;

use super::UserNumber;

/// After this many immediate turns in a row, production has one, so a flood cannot starve it.
const LONGEST_IMMEDIATE_RUN: u32 = 16;

/// The users who want the processor. Whoever is in neither queue is idle.
#[derive(Default)]
pub(super) struct Queues {
    /// Tasks that have not yet had a full time slice.
    immediate: VecDeque<UserNumber>,
    /// Tasks that have.
    production: VecDeque<UserNumber>,
    immediate_run: u32,
}

impl Queues {
    /// Queues a user who has just asked for something, even one who was in production.
    pub fn add_immediate(&mut self, user: UserNumber) {
        if !self.immediate.contains(&user) {
            self.production.retain(|queued| *queued != user);
            self.immediate.push_back(user);
        }
    }

    /// Queues a user who has more to do, unless already queued.
    pub fn add_production(&mut self, user: UserNumber) {
        if !self.immediate.contains(&user) && !self.production.contains(&user) {
            self.production.push_back(user);
        }
    }

    /// Takes the user whose turn it is.
    pub fn take_next(&mut self) -> Option<UserNumber> {
        let is_starving = self.immediate_run >= LONGEST_IMMEDIATE_RUN;
        if self.immediate.is_empty() || (is_starving && !self.production.is_empty()) {
            self.immediate_run = 0;
            return self.production.pop_front();
        }
        self.immediate_run = self.immediate_run.saturating_add(1);
        self.immediate.pop_front()
    }

    pub fn demand(&self) -> Demand {
        match (self.immediate.is_empty(), self.production.is_empty()) {
            (false, _) => Demand::Immediate,
            (true, false) => Demand::Production,
            (true, true) => Demand::Idle,
        }
    }
}
