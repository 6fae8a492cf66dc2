//! One edited READ statement.

use b5500_cpu::Word;

use super::control::{Control, Field, Step};
use super::free_input::FreeInput;
use super::phrase::{Letter, Phrase};
use super::record::{InputRecord, decode, pack};
use super::{EditError, input_fields};

/// How a READ finds the values for its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputEditing {
    /// By the format that is handed to [`Reader::read`].
    Format,
    /// `/`, or without `commas` the `//` that also ends a value at a blank.
    FreeField { commas: bool },
}

/// What came of a call of [`Reader::read`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Read {
    /// Store this word in the item, whatever its type. Offer the next.
    Store(Word),
    /// The item keeps its value. Offer the next.
    Keep,
    /// Call [`Reader::supply`], then offer the same item again. Until then nothing changes.
    NeedsRecord,
    /// The statement is over, and any further items keep their values.
    Ended,
}

/// The state of a READ: its place in the format and in the record.
#[derive(Clone, Debug)]
pub(crate) struct Reader {
    editing: InputEditing,
    from_terminal: bool,
    control: Control,
    free_input: FreeInput,
    record: Option<InputRecord>,
}

impl Reader {
    /// Starts a statement. At a terminal the end of a line also ends a free-field value.
    pub(crate) fn new(editing: InputEditing, from_terminal: bool) -> Reader {
        let (control, free_input) = (Control::for_input(), FreeInput::default());
        Reader { editing, from_terminal, control, free_input, record: None }
    }

    /// Hands over the record that [`Read::NeedsRecord`] asked for.
    pub(crate) fn supply(&mut self, record: &[Word]) {
        self.record = Some(InputRecord::new(record));
    }

    /// Goes on with the next item of the list, or with `None` once the list is used up. The item's
    /// present value matters only to a `*` or a V.
    ///
    /// `format` starts at the format's first word, and is empty for free field. Reading replaces
    /// the text of its strings.
    pub(crate) fn read(
        &mut self,
        format: &mut [Word],
        item: Option<Word>,
    ) -> Result<Read, EditError> {
        let Some(record) = &mut self.record else { return Ok(Read::NeedsRecord) };
        let read = match self.editing {
            InputEditing::Format => self.read_by_format(format, item)?,
            InputEditing::FreeField { .. } if item.is_none() => Read::Ended,
            InputEditing::FreeField { commas } => {
                self.free_input.next(record, !commas, self.from_terminal)?
            }
        };
        if read == Read::NeedsRecord {
            self.record = None;
        }
        Ok(read)
    }

    fn read_by_format(
        &mut self,
        format: &mut [Word],
        item: Option<Word>,
    ) -> Result<Read, EditError> {
        let Some(record) = &mut self.record else { return Ok(Read::NeedsRecord) };
        loop {
            let read = match self.control.step(format, item)? {
                Step::TookItem => return Ok(Read::Keep),
                Step::End => return Ok(Read::Ended),
                Step::NewRecord => Some(Read::NeedsRecord),
                Step::Text { place, length, .. } => {
                    let Some(text) = record.take(length) else { return Ok(Read::Ended) };
                    format[place] = Phrase::Text { length, characters: pack(text).bits() }.encode();
                    None
                }
                Step::Field(Field { letter: Letter::U, .. }) => {
                    match self.free_input.next(record, true, true)? {
                        Read::NeedsRecord => return Ok(Read::NeedsRecord),
                        read => Some(read),
                    }
                }
                Step::Field(field) => read_field(record, field, self.control.scale())?,
            };
            self.control.advance();
            if let Some(read) = read {
                return Ok(read);
            }
        }
    }
}

/// Reads one field of fixed width. A phrase that takes no item gives `None`.
fn read_field(
    record: &mut InputRecord,
    field: Field,
    scale: i64,
) -> Result<Option<Read>, EditError> {
    let Field { letter, width, decimals } = field;
    if letter == Letter::T {
        record.column = width - 1;
        return Ok((width > record.width()).then_some(Read::Ended));
    }
    let column = record.column + 1;
    let Some(codes) = record.take(width) else { return Ok(Some(Read::Ended)) };
    let number = match letter {
        Letter::D | Letter::X | Letter::T => return Ok(None),
        Letter::B | Letter::U => return Err(EditError::Format("a B phrase is for output only")),
        Letter::A => return Ok(Some(Read::Store(input_fields::alpha(codes)))),
        Letter::L => return Ok(Some(Read::Store(input_fields::logical(codes)))),
        Letter::O => return Ok(Some(Read::Store(pack(codes)))),
        Letter::I => Some(input_fields::integer(codes)),
        Letter::F => Some(input_fields::fixed(codes, decimals)),
        Letter::E => Some(input_fields::exponent(codes, decimals)),
        Letter::R => input_fields::real(codes, decimals, scale),
    };
    match number.and_then(|number| number.checked()) {
        Some(number) => Ok(Some(Read::Store(number.into()))),
        None => Err(EditError::Data { field: decode(codes).trim().to_owned(), column }),
    }
}
