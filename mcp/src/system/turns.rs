//! Whose turn it is to have the processor.

use crate::Demand;

/// The slices that immediate work may take in a row while other work is waiting.
const LONGEST_RUSH: u32 = 15;

/// A part of the system that takes slices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Worker {
    Commands,
    Subsystems,
    Mix,
    Reader,
}

pub(super) const WORKERS: [Worker; 4] =
    [Worker::Commands, Worker::Subsystems, Worker::Mix, Worker::Reader];

/// Immediate work goes before production, but cannot shut it out. Equals take turns.
#[derive(Default)]
pub(super) struct Turns {
    last_immediate: usize,
    last_production: usize,
    rush: u32,
}

impl Turns {
    /// The worker that is next, given the demand of each of [`WORKERS`].
    pub fn choose(&mut self, demands: [Demand; WORKERS.len()]) -> Option<Worker> {
        let is_owed = self.rush >= LONGEST_RUSH && demands.contains(&Demand::Production);
        let (wanted, last) = if demands.contains(&Demand::Immediate) && !is_owed {
            self.rush = self.rush.saturating_add(1);
            (Demand::Immediate, &mut self.last_immediate)
        } else {
            self.rush = 0;
            (Demand::Production, &mut self.last_production)
        };
        let mut in_turn = (1..=WORKERS.len()).map(|step| (*last + step) % WORKERS.len());
        *last = in_turn.find(|worker| demands[*worker] == wanted)?;
        Some(WORKERS[*last])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Demand::{Idle, Immediate, Production};

    #[test]
    fn immediate_work_goes_first_without_starving_the_rest() {
        let mut turns = Turns::default();
        let chosen: Vec<_> = (0..32)
            .filter_map(|_| turns.choose([Immediate, Production, Production, Idle]))
            .collect();
        let slices = |worker| chosen.iter().filter(|chosen| **chosen == worker).count();
        assert_eq!(WORKERS.map(slices), [30, 1, 1, 0]);
        assert_eq!(turns.choose([Idle; 4]), None);
    }
}
