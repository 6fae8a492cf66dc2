//! An assembler for character mode, whose code can stand anywhere in a segment.
//!
//! Every jump is one syllable, however far it goes, as programs that compute `CI := CI + N` require.

mod islands;

use b5500_cpu::syllable::{CharacterOperator, CharacterSyllable, Operator};

use crate::problem::Span;

const REACH: usize = CharacterSyllable::MAX_COUNT as usize;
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

impl Item {
    fn size(self) -> usize {
        usize::from(!matches!(self, Item::Label(_)))
    }
}

/// The code of a stream procedure.
#[derive(Default)]
pub struct StreamBody {
    pub syllables: Vec<CharacterSyllable>,
    /// The first syllable of each statement, and its place in the source.
    pub statements: Vec<(usize, Span)>,
}

#[derive(Default)]
pub struct StreamCode {
    /// Each item, and whether other syllables may be put in front of it.
    items: Vec<(bool, Item)>,
    labels: usize,
    /// The first item of each statement, and its place in the source.
    statements: Vec<(usize, Span)>,
    /// How many of the coming syllables must stay where they are, unless a label comes first.
    counted_on: usize,
}

impl StreamCode {
    pub fn label(&mut self) -> StreamLabel {
        self.labels += 1;
        StreamLabel(self.labels - 1)
    }

    /// Notes that the code of a statement starts here.
    pub fn ascribe(&mut self, span: Span) {
        self.statements.push((self.items.len(), span));
    }

    fn push(&mut self, item: Item) {
        let is_open =
            self.counted_on == 0 && !matches!(self.items.last(), Some((_, Item::Label(_))));
        self.counted_on = self.counted_on.saturating_sub(1);
        self.items.push((is_open, item));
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
    pub fn finish(self) -> Option<Vec<CharacterSyllable>> {
        self.finish_body().map(|body| body.syllables)
    }

    /// As [`finish`](Self::finish), with where each statement starts.
    pub fn finish_body(self) -> Option<StreamBody> {
        let size: usize = self.items.iter().map(|(_, item)| item.size()).sum();
        let (syllables, positions) =
            (size <= LONGEST).then(|| islands::lay_out(&self.items, self.labels))??;
        let start = |&(item, span): &(usize, Span)| Some((*positions.get(item)?, span));
        Some(StreamBody {
            syllables,
            statements: self.statements.iter().filter_map(start).collect(),
        })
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
