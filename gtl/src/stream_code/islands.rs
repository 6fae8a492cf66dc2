//! Laying character-mode code out so that every jump is within reach.
//!
//! A jump reaches 63 syllables. One that must go further hops there by *islands*: rows of jumps
//! laid between statements, each with a jump over it for the code that runs past. All the long
//! jumps that go one way to one label share a *lane*, which has a place in every island on the way.

use std::ops::RangeInclusive;

use b5500_cpu::syllable::{CharacterOperator, CharacterSyllable};

use super::{Item, LONGEST, REACH};

/// The syllables for some items, and the position of each item among them. An item comes with
/// whether an island may stand before it.
pub fn lay_out(
    items: &[(bool, Item)],
    labels: usize,
) -> Option<(Vec<CharacterSyllable>, Vec<usize>)> {
    // Labels that stand together are one target.
    let (mut targets, mut first_of_run) = (vec![0; labels], 0);
    for (index, (_, item)) in items.iter().enumerate() {
        match item {
            Item::Label(label) => targets[label.0] = first_of_run,
            _ => first_of_run = index + 1,
        }
    }
    let mut layout = Layout { items, targets, is_long: vec![false; items.len()], spacing: REACH };
    // Islands lengthen the jumps that cross them, and so may call for more islands.
    loop {
        let islands = layout.islands();
        let positions = layout.positions(&islands)?;
        match layout.syllables(&islands, &positions) {
            Ok(syllables) => return Some((syllables, positions)),
            Err(too_far) if too_far.iter().all(|&index| layout.is_long[index]) => {
                layout.spacing = layout.spacing.checked_sub(4)?;
            }
            Err(too_far) => too_far.into_iter().for_each(|index| layout.is_long[index] = true),
        }
    }
}

struct Layout<'a> {
    items: &'a [(bool, Item)],
    /// The index of the item that each label stands for.
    targets: Vec<usize>,
    /// Which of the items are jumps that go by islands.
    is_long: Vec<bool>,
    /// The most syllables that there should be from the end of one island to the end of the next.
    spacing: usize,
}

#[derive(Clone, Copy)]
struct Lane {
    /// The index of the jump that has furthest to go.
    source: usize,
    target: usize,
}

impl Lane {
    fn is_forward(self) -> bool {
        self.source < self.target
    }

    /// The items that the lane passes in front of.
    fn gaps(self) -> RangeInclusive<usize> {
        self.source.min(self.target) + 1..=self.source.max(self.target)
    }

    fn is_shared_by(self, other: Lane) -> bool {
        self.target == other.target && self.is_forward() == other.is_forward()
    }
}

struct Island {
    /// The index of the item that it stands before.
    gap: usize,
    lanes: Vec<Lane>,
}

impl Layout<'_> {
    fn lanes(&self) -> Vec<Lane> {
        let mut lanes = Vec::<Lane>::new();
        for (source, (_, item)) in self.items.iter().enumerate() {
            let (Item::Jump(_, label), true) = (item, self.is_long[source]) else { continue };
            let lane = Lane { source, target: self.targets[label.0] };
            match lanes.iter_mut().find(|other| other.is_shared_by(lane)) {
                Some(shared) if !lane.is_forward() => *shared = lane,
                Some(_) => {}
                None => lanes.push(lane),
            }
        }
        lanes
    }

    /// Puts each island as late as the spacing allows.
    fn islands(&self) -> Vec<Island> {
        let lanes = self.lanes();
        let mut crossing = vec![0; self.items.len() + 1];
        lanes.iter().flat_map(|lane| lane.gaps()).for_each(|gap| crossing[gap] += 1);
        let is_open = |&gap: &usize| self.items.get(gap).is_none_or(|&(open, _)| open);
        let gaps: Vec<usize> = (0..=self.items.len()).filter(is_open).collect();
        let (mut islands, mut since) = (Vec::new(), 0);
        for pair in gaps.windows(2) {
            let (gap, next) = (pair[0], pair[1]);
            let ahead = self.items[gap..next].iter().map(|(_, item)| item.size()).sum::<usize>();
            if crossing[gap] == 0 {
                since = 0;
            } else if since + ahead + 1 + crossing[gap].max(crossing[next]) > self.spacing {
                let lanes = lanes.iter().copied().filter(|lane| lane.gaps().contains(&gap));
                islands.push(Island { gap, lanes: lanes.collect() });
                since = 0;
            }
            since += ahead;
        }
        islands
    }

    /// The position of each item, unless the code is too long.
    fn positions(&self, islands: &[Island]) -> Option<Vec<usize>> {
        let (mut islands, mut next) = (islands.iter().peekable(), 0);
        let position = |(index, (_, item)): (usize, &(bool, Item))| {
            next += islands
                .next_if(|island| island.gap == index)
                .map_or(0, |island| 1 + island.lanes.len());
            next += item.size();
            next - item.size()
        };
        let positions = self.items.iter().enumerate().map(position).collect();
        (next <= LONGEST).then_some(positions)
    }

    /// The syllables, or else the jumps that do not get to their labels.
    fn syllables(
        &self,
        islands: &[Island],
        positions: &[usize],
    ) -> Result<Vec<CharacterSyllable>, Vec<usize>> {
        // Where a lane goes next, from between the islands `..before` and the islands `after..`.
        let next_stop = |lane: Lane, before: usize, after: usize| {
            let island =
                if lane.is_forward() { islands.get(after) } else { islands[..before].last() };
            let stop = island.and_then(|island| {
                let place = island.lanes.iter().position(|other| other.is_shared_by(lane))?;
                Some(positions[island.gap] - island.lanes.len() + place)
            });
            stop.unwrap_or(positions[lane.target])
        };
        let (mut syllables, mut too_far, mut passed) = (Vec::new(), Vec::new(), 0);
        let mut jump = |syllables: &mut Vec<_>, operator, source, position: usize| {
            let next = syllables.len() + 1;
            let operator = if position < next { CharacterOperator::JumpBack } else { operator };
            too_far.extend((position.abs_diff(next) > REACH).then_some(source));
            syllables.push(CharacterSyllable::Operator(operator, position.abs_diff(next) as u8));
        };
        for (index, &(_, item)) in self.items.iter().enumerate() {
            if let Some(Island { lanes, .. }) =
                islands.get(passed).filter(|island| island.gap == index)
            {
                let forward = CharacterOperator::JumpForward;
                jump(&mut syllables, forward, lanes[0].source, positions[index]);
                for &lane in lanes {
                    jump(&mut syllables, forward, lane.source, next_stop(lane, passed, passed + 1));
                }
                passed += 1;
            }
            match item {
                Item::Label(_) => {}
                Item::Syllable(syllable) => syllables.push(syllable),
                Item::Jump(operator, label) => {
                    let lane = Lane { source: index, target: self.targets[label.0] };
                    let position = if self.is_long[index] {
                        next_stop(lane, passed, passed)
                    } else {
                        positions[lane.target]
                    };
                    jump(&mut syllables, operator, index, position);
                }
            }
        }
        if too_far.is_empty() { Ok(syllables) } else { Err(too_far) }
    }
}
