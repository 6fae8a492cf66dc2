//! The walk of a scan: every line along an axis at once, with the elements in row order.

use crate::operators::arguments::Along;

/// How far a scan has come, and what it carries along each line of the current block.
pub(in crate::operators) struct Lines<State> {
    carried: Vec<State>,
    length: usize,
    slice: usize,
    column: usize,
}

impl<State: Copy> Lines<State> {
    /// `carried` has a place for each element of a slice.
    pub(in crate::operators) fn new(along: Along, carried: Vec<State>) -> Lines<State> {
        Lines { carried, length: along.length, slice: 0, column: 0 }
    }

    /// Goes on through `items`. The first of a line stays, and gives the line's state to `start`.
    /// Every other is replaced by what `step` makes of the state, the item and its slice's number.
    #[inline(always)]
    pub(in crate::operators) fn walk<T: Copy>(
        &mut self,
        mut items: &mut [T],
        start: impl Fn(T) -> State,
        mut step: impl FnMut(&mut State, T, usize) -> T,
    ) {
        let Lines { length, mut slice, mut column, .. } = *self;
        let lines = &mut self.carried[..];
        while !items.is_empty() {
            let run;
            if let ([only], 1..) = (&mut *lines, slice) {
                // One line at a time, whose state can stay in the host's registers.
                (run, items) = items.split_at_mut(items.len().min(length - slice));
                let mut state = *only;
                for item in run {
                    *item = step(&mut state, *item, slice);
                    slice += 1;
                }
                *only = state;
            } else {
                (run, items) = items.split_at_mut(items.len().min(lines.len() - column));
                let states = lines[column..].iter_mut();
                column += run.len();
                match slice {
                    0 => states.zip(run).for_each(|(state, item)| *state = start(*item)),
                    _ => {
                        states.zip(run).for_each(|(state, item)| *item = step(state, *item, slice))
                    }
                }
                if column == lines.len() {
                    (slice, column) = (slice + 1, 0);
                }
            }
            if slice == length {
                slice = 0;
            }
        }
        (self.slice, self.column) = (slice, column);
    }

    /// A walk in which each result is all that is carried to the next.
    #[inline(always)]
    pub(in crate::operators) fn accumulate(
        &mut self,
        items: &mut [State],
        step: impl Fn(State, State, usize) -> State,
    ) {
        let carry = |carried: &mut State, item, slice| {
            *carried = step(*carried, item, slice);
            *carried
        };
        self.walk(items, |first| first, carry);
    }
}
