//! An assembler for character mode, whose code can stand anywhere in a segment.
//!
//! A character-mode jump reaches 63 syllables. One that must go further hops there by *islands*:
//! jumps laid down between statements, with a jump over them for the code that runs past. Every
//! jump stays one syllable long, as programs that compute `CI := CI + N` require.

use b5500_cpu::syllable::{CharacterOperator, CharacterSyllable, Operator};

const REACH: usize = CharacterSyllable::MAX_COUNT as usize;
/// A new hop is kept this short if it can be, so that later islands do not put it out of reach.
const EASY_REACH: usize = 48;
/// An island that is already there is shared if it is at least this far on.
const WORTH_SHARING: usize = 16;
/// The most syllables in one piece of code, which must fit a segment.
pub const LONGEST: usize = 3600;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StreamLabel(usize);

/// The count of an operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Literal(u8),
    /// The low six bits of this cell.
    Cell(u8),
}

#[derive(Clone, Copy)]
enum Item {
    Syllable(CharacterSyllable),
    /// An operator whose count is the distance to a label.
    Jump(CharacterOperator, StreamLabel),
    Label(StreamLabel),
}

/// What may be put in front of an item.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    None,
    NewIsland,
    /// A further jump, for an island ends here.
    EndOfIsland,
}

#[derive(Default)]
pub struct StreamCode {
    items: Vec<(Gap, Item)>,
    labels: usize,
    /// How many of the coming syllables must stay where they are, unless a label comes first.
    counted_on: usize,
}

impl StreamCode {
    pub fn label(&mut self) -> StreamLabel {
        self.labels += 1;
        StreamLabel(self.labels - 1)
    }

    fn push(&mut self, item: Item) {
        let gap = if self.counted_on > 0 { Gap::None } else { Gap::NewIsland };
        self.counted_on = self.counted_on.saturating_sub(1);
        self.items.push((gap, item));
    }

    /// Keeps islands from among the next syllables.
    fn keep_together(&mut self, syllables: usize) {
        self.counted_on = self.counted_on.max(syllables);
    }

    pub fn place(&mut self, label: StreamLabel) {
        self.counted_on = 0;
        self.push(Item::Label(label));
    }

    pub fn operate(&mut self, operator: CharacterOperator, count: u8) {
        self.push(Item::Syllable(CharacterSyllable::Operator(operator, count)));
        if matches!(operator, CharacterOperator::CallRepeatField | CharacterOperator::StoreControl)
        {
            self.keep_together(1);
        }
    }

    /// An operator that does nothing if its count comes from a cell and is 0.
    pub fn counted(&mut self, operator: CharacterOperator, count: Count) {
        match count {
            Count::Literal(count) => self.operate(operator, count),
            Count::Cell(cell) => {
                self.operate(CharacterOperator::CallRepeatField, cell);
                self.operate(operator, 0);
            }
        }
    }

    /// An operator for which 0 is a value like any other, such as a character to test for.
    pub fn with_operand(&mut self, operator: CharacterOperator, operand: Count) {
        if let Count::Cell(_) = operand {
            self.operate(operator, 0);
        }
        self.counted(operator, operand);
    }

    /// Writes up to 63 characters, given in internal code.
    pub fn literal(&mut self, codes: &[u8]) {
        self.operate(CharacterOperator::TransferLiteral, codes.len() as u8);
        self.keep_together(codes.len().div_ceil(2));
        for pair in codes.rchunks(2).rev() {
            let syllable = pair.iter().fold(0, |syllable, &code| syllable << 6 | u16::from(code));
            self.push(Item::Syllable(CharacterSyllable::decode(syllable)));
        }
    }

    pub fn jump(&mut self, label: StreamLabel) {
        self.push(Item::Jump(CharacterOperator::JumpForward, label));
    }

    /// A jump forward that is taken if the toggle is false.
    pub fn jump_if_false(&mut self, label: StreamLabel) {
        self.push(Item::Jump(CharacterOperator::JumpForwardIfFalse, label));
    }

    /// `CI := CI + count`
    pub fn skip_syllables(&mut self, count: Count) {
        self.counted(CharacterOperator::JumpForward, count);
        self.keep_together(REACH);
    }

    /// Starts a loop, and gives the label of its end.
    pub fn begin_loop(&mut self, count: Count) -> StreamLabel {
        let end = self.label();
        match count {
            // The processor would go round once.
            Count::Literal(0) => self.jump(end),
            Count::Literal(count) => self.operate(CharacterOperator::BeginLoop, count),
            Count::Cell(cell) => {
                self.operate(CharacterOperator::CallRepeatField, cell);
                self.push(Item::Jump(CharacterOperator::BeginLoop, end));
            }
        }
        end
    }

    pub fn end_loop(&mut self, end: StreamLabel) {
        self.operate(CharacterOperator::EndLoop, 0);
        self.place(end);
    }

    /// The syllables, unless there are too many or some jump cannot be brought within reach.
    pub fn finish(mut self) -> Option<Vec<CharacterSyllable>> {
        loop {
            let (positions, targets) = self.positions();
            if positions.last().is_some_and(|&last| last >= LONGEST) {
                return None;
            }
            let mut syllables = Vec::new();
            let mut too_far = None;
            for (index, &(_, item)) in self.items.iter().enumerate() {
                match item {
                    Item::Label(_) => {}
                    Item::Syllable(syllable) => syllables.push(syllable),
                    Item::Jump(operator, label) => {
                        let (next, target) = (positions[index] + 1, targets[label.0]);
                        let operator =
                            if target < next { CharacterOperator::JumpBack } else { operator };
                        if target.abs_diff(next) > REACH {
                            too_far = Some((index, label));
                            break;
                        }
                        syllables.push(CharacterSyllable::Operator(
                            operator,
                            target.abs_diff(next) as u8,
                        ));
                    }
                }
            }
            match too_far {
                Some((index, label)) => self.add_hop(index, label, &positions, targets[label.0])?,
                None => return Some(syllables),
            }
        }
    }

    /// The position of each item, and of each label.
    fn positions(&self) -> (Vec<usize>, Vec<usize>) {
        let (mut positions, mut targets, mut position) = (Vec::new(), vec![0; self.labels], 0);
        for (_, item) in &self.items {
            positions.push(position);
            match item {
                Item::Label(label) => targets[label.0] = position,
                _ => position += 1,
            }
        }
        (positions, targets)
    }

    /// Sends the jump at `index` part of the way to its label, to a new jump that goes on from there.
    fn add_hop(
        &mut self,
        index: usize,
        label: StreamLabel,
        positions: &[usize],
        target: usize,
    ) -> Option<()> {
        let distance = |at: usize| positions[at].abs_diff(positions[index]);
        let on_the_way: Vec<usize> = match target > positions[index] {
            true => {
                (index + 1..self.items.len()).take_while(|&at| distance(at) < REACH - 1).collect()
            }
            false => (0..index).rev().take_while(|&at| distance(at) < REACH - 1).collect(),
        };
        let gap = |at: usize| self.items[at].0;
        let mut easy = on_the_way
            .iter()
            .rev()
            .filter(|&&at| (WORTH_SHARING..=EASY_REACH).contains(&distance(at)));
        let at = *(easy.clone().find(|&&at| gap(at) == Gap::EndOfIsland))
            .or_else(|| easy.find(|&&at| gap(at) == Gap::NewIsland))
            .or_else(|| {
                on_the_way
                    .iter()
                    .rfind(|&&at| gap(at) == Gap::EndOfIsland && distance(at) > EASY_REACH)
            })
            .or_else(|| on_the_way.iter().rfind(|&&at| gap(at) != Gap::None))?;
        let shared = gap(at) == Gap::EndOfIsland;
        let (hop, over) = (self.label(), self.label());
        // Other jumps to the label that are as far from it, and no further from here, hop here too.
        for other in index.min(at)..=index.max(at.saturating_sub(1)) {
            if let (_, Item::Jump(_, wanted)) = &mut self.items[other]
                && *wanted == label
                && positions[other].abs_diff(target) >= REACH
            {
                *wanted = hop;
            }
        }
        let jump = |label| (Gap::None, Item::Jump(CharacterOperator::JumpForward, label));
        let mut island = vec![(Gap::None, Item::Label(hop)), jump(label)];
        if !shared {
            island.insert(0, jump(over));
            island.push((Gap::EndOfIsland, Item::Label(over)));
        }
        self.items.splice(at..at, island);
        Some(())
    }
}

/// The operators that test a relation: of one character with a constant, and of two fields.
pub fn tests_for(relation: Operator) -> (CharacterOperator, CharacterOperator) {
    use CharacterOperator::*;
    match relation {
        Operator::Less => (TestLess, CompareLess),
        Operator::LessOrEqual => (TestLessOrEqual, CompareLessOrEqual),
        Operator::NotEqual => (TestNotEqual, CompareNotEqual),
        Operator::GreaterOrEqual => (TestGreaterOrEqual, CompareGreaterOrEqual),
        Operator::Greater => (TestGreater, CompareGreater),
        _ => (TestEqual, CompareEqual),
    }
}
