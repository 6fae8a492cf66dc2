//! READ and WRITE statements, which compiled code feeds with their lists an item at a time.

use std::time::Duration;

use b5500_cpu::{Address, Kind, Word, bic};

use super::records::{Exception, Moved, Writing};
use super::{Access, FileId, Unit, Use};
use crate::code::{Control, Editing, Motion, TransferStatus};
use crate::editing::{EditError, InputEditing, OutputEditing, Read, Reader, Writer, Written};
use crate::job::context::rounded;
use crate::job::services::duration;
use crate::job::storage::Row;
use crate::job::{Context, Interruption, Served};

/// The work that is charged for editing an item.
const ITEM_WORK: u64 = 100;
/// How deeply statements may nest through the functions in their lists.
const MOST_TRANSFERS: usize = 4096;

/// A statement in progress.
pub(super) struct Transfer {
    /// The top of the stack when it began.
    pub stack_top: Address,
    statement: Statement,
    editor: Editor,
}

#[derive(Clone, Copy)]
struct Statement {
    target: Target,
    control: Control,
    position: i64,
    time_limit: Option<Duration>,
    /// A [`format_word`](crate::code::format_word), if the statement has a format.
    format: Option<Word>,
    /// A READ has a record in the file's buffer that it has yet to move on from.
    holds_record: bool,
}

/// What a statement reads or writes.
#[derive(Clone, Copy)]
enum Target {
    File(FileId),
    Row(Row),
}

/// What takes the statement's items.
enum Editor {
    Writer(Writer),
    Reader(Reader),
    /// The record of a `*` WRITE so far, and the most words that it can have.
    WordsOut(Vec<Word>, usize),
    /// What is left of the record of a `*` READ.
    WordsIn(std::vec::IntoIter<Word>),
    /// Nothing more, for the statement is over.
    Ended(TransferStatus),
}

const DONE: Editor = Editor::Ended(TransferStatus::Done);

impl Context<'_> {
    pub(crate) fn begin_transfer(&mut self) -> Served {
        let [target, position, time_limit, first, second, control] = self.pop_many();
        let control =
            Control::from_word(control).ok_or_else(|| Interruption::misuse("bad control"))?;
        if self.state.files.transfers.len() >= MOST_TRANSFERS {
            return Err(self.state.storage.stack_overflow());
        }
        let mut statement = Statement {
            target: match target.kind() {
                Kind::Data(_) => Target::Row(self.state.storage.row(target)?),
                _ => Target::File(self.file_named_by(target)?),
            },
            control,
            position: if control.motion == Motion::Position { rounded(position)? } else { 0 },
            time_limit: control.timed.then(|| duration(time_limit)),
            format: (control.editing == Editing::Format).then_some(first),
            holds_record: false,
        };
        let editor = match self.prepare(statement)? {
            Some(status) => Editor::Ended(status),
            None if control.write => self.begin_write(statement, first, second)?,
            None => self.begin_read(&mut statement, first, second)?,
        };
        let stack_top = self.top_beneath_parameters();
        self.state.files.transfers.push(Transfer { stack_top, statement, editor });
        Ok(())
    }

    /// Opens and positions a statement's file, and gives a status if that is all there is to do.
    fn prepare(&mut self, statement: Statement) -> Served<Option<TransferStatus>> {
        let Statement { target: Target::File(id), control, .. } = statement else {
            return Ok(None);
        };
        let usage = match (control.write, control.reverse) {
            (true, _) => Use::Write,
            (false, true) => Use::ReadReverse,
            (false, false) => Use::Read,
        };
        if control.parity_label && self.lacks_disk_file(id, usage)? {
            return Ok(Some(TransferStatus::ParityLabel));
        }
        let open = self.open(id, usage)?;
        if let Unit::Stored(stored) = &mut open.unit {
            // Whole words are for reading back, whatever the length of their records.
            stored.printed &= control.editing != Editing::Binary;
        }
        if matches!(open.unit, Unit::Remote | Unit::Stations) && control.write {
            self.state.files.terminal.has_break_label = control.parity_label;
        }
        if control.motion == Motion::Position {
            self.address(id, statement.position)?;
        }
        Ok(control.seek.then_some(TransferStatus::Done))
    }

    fn begin_write(&mut self, statement: Statement, first: Word, second: Word) -> Served<Editor> {
        let words = match statement.target {
            Target::File(id) => self.buffer_of(id)?.len(),
            Target::Row(row) => row.length,
        };
        let moved = match statement.control.editing {
            Editing::Format => {
                return Ok(Editor::Writer(Writer::new(OutputEditing::Format, words)));
            }
            Editing::Binary => return Ok(Editor::WordsOut(Vec::new(), words)),
            free @ (Editing::FreeField | Editing::FreeFieldBlanks) => {
                let (per_line, width) = (count(first)?, count(second)?);
                let editing = OutputEditing::FreeField {
                    commas: free == Editing::FreeField,
                    per_line,
                    width,
                };
                return Ok(Editor::Writer(Writer::new(editing, words)));
            }
            Editing::Row => {
                let (count, row) = (count(first)?, self.row(second)?);
                let record = row[..row.len().min(count).min(words)].to_vec();
                self.put(statement, &record, record.len() * bic::PER_WORD)?
            }
            Editing::None => self.write_nothing(statement)?,
        };
        self.ended(statement, moved)
    }

    /// A WRITE with no data moves paper, or else sends the buffer as it stands.
    fn write_nothing(&mut self, statement: Statement) -> Moved {
        let Target::File(id) = statement.target else { return Ok(Ok(())) };
        let only_moves_paper =
            matches!(statement.control.motion, Motion::Double | Motion::Page | Motion::No);
        match self.opened(id)?.unit {
            Unit::Printer | Unit::Remote => self.put(statement, &[], 0),
            Unit::Stored(stored) if stored.printed => self.put(statement, &[], 0),
            _ if only_moves_paper => Ok(Ok(())),
            _ => self.write_buffer(id, Writing::LINE),
        }
    }

    /// Writes a record, of which the program made this many characters.
    fn put(&mut self, statement: Statement, record: &[Word], characters: usize) -> Moved {
        match statement.target {
            Target::File(id) => {
                self.open(id, Use::Write)?;
                self.fill_buffer(id, record)?;
                let writing = Writing::new(statement.control.motion, statement.position);
                self.write_buffer(id, Writing { characters, ..writing })
            }
            Target::Row(row) => {
                copy_words(record, self.state.storage.words_of(row)?);
                self.charge(record.len() as u64);
                Ok(Ok(()))
            }
        }
    }

    fn begin_read(
        &mut self,
        statement: &mut Statement,
        first: Word,
        second: Word,
    ) -> Served<Editor> {
        let mut record = match self.get(statement)? {
            Ok(record) => record,
            Err(exception) => return self.ended(*statement, Err(exception)),
        };
        let unit = match statement.target {
            Target::File(id) => Some(self.opened(id)?.unit),
            Target::Row(_) => None,
        };
        let editing = match statement.control.editing {
            Editing::Format => InputEditing::Format,
            Editing::FreeField => InputEditing::FreeField { commas: true },
            Editing::FreeFieldBlanks => InputEditing::FreeField { commas: false },
            Editing::Binary => return Ok(Editor::WordsIn(record.into_iter())),
            Editing::None => return Ok(DONE),
            Editing::Row => {
                let is_marked = self.state.files.terminal.marks_messages;
                if matches!(
                    (unit, is_marked),
                    (Some(Unit::Console), _) | (Some(Unit::Remote), true)
                ) {
                    add_group_mark(&mut record);
                }
                record.truncate(count(first)?);
                copy_words(&record, self.row(second)?);
                return Ok(DONE);
            }
        };
        let mut reader = Reader::new(editing, matches!(unit, Some(Unit::Remote | Unit::Console)));
        reader.supply(&record);
        Ok(Editor::Reader(reader))
    }

    /// The statement's next record. A row has only one.
    fn get(&mut self, statement: &mut Statement) -> Served<Result<Vec<Word>, Exception>> {
        let held = std::mem::take(&mut statement.holds_record);
        let record = match statement.target {
            Target::Row(_) if held => return Ok(Err(Exception::EndOfFile)),
            Target::Row(row) => self.state.storage.words_of(row)?.to_vec(),
            Target::File(id) => {
                if held {
                    self.pass_record(id)?;
                }
                if let Err(exception) = self.load_record(id, statement.time_limit)? {
                    return Ok(Err(exception));
                }
                self.buffer_of(id)?.to_vec()
            }
        };
        statement.holds_record = true;
        Ok(Ok(record))
    }

    /// The end of a statement whose last record was moved, or was not.
    fn ended(&mut self, statement: Statement, moved: Result<(), Exception>) -> Served<Editor> {
        Ok(match (moved, statement.target) {
            (Ok(()), _) => DONE,
            (Err(exception), Target::File(id)) => {
                Editor::Ended(self.take_exception(id, exception, statement.control)?)
            }
            (Err(_), Target::Row(_)) if statement.control.end_label => {
                Editor::Ended(TransferStatus::EndLabel)
            }
            (Err(_), Target::Row(_)) => DONE,
        })
    }

    pub(crate) fn item(&mut self) -> Served {
        let item = self.pop();
        self.charge(ITEM_WORK);
        let goes_on = !matches!(self.offer(Some(item))?.editor, Editor::Ended(_));
        self.push(Word::from_bool(goes_on));
        Ok(())
    }

    pub(crate) fn end_transfer(&mut self) -> Served {
        let transfer = self.offer(None)?;
        let statement = transfer.statement;
        let status =
            if let Editor::Ended(status) = transfer.editor { status } else { TransferStatus::Done };
        self.state.files.transfers.pop();
        if let (Target::File(id), true) = (statement.target, statement.holds_record)
            && let Some(open) = &self.file(id)?.open
        {
            let stays = match open.unit {
                Unit::Stored(stored) if stored.access == Access::Random => true,
                Unit::Stored(stored) if stored.access != Access::Tape => {
                    statement.control.motion == Motion::Position
                }
                _ => false,
            };
            if !stays && statement.control.motion != Motion::No {
                self.pass_record(id)?;
            }
        }
        self.push(Word::new(status as u64));
        Ok(())
    }

    /// Gives the newest statement an item, or with `None` the end of its list.
    fn offer(&mut self, item: Option<Word>) -> Served<&Transfer> {
        let none = || Interruption::misuse("no READ or WRITE is in progress");
        let mut transfer = self.state.files.transfers.pop().ok_or_else(none)?;
        let outcome = self.edit(&mut transfer, item);
        let transfer = self.state.files.transfers.push_mut(transfer);
        if let Some(ended) = outcome? {
            transfer.editor = ended;
        }
        Ok(transfer)
    }

    /// Edits an item, and gives the statement's last state if that ends it.
    fn edit(&mut self, transfer: &mut Transfer, item: Option<Word>) -> Served<Option<Editor>> {
        let Transfer { statement, editor, .. } = transfer;
        match editor {
            Editor::Writer(writer) => self.edit_output(*statement, writer, item),
            Editor::Reader(reader) => self.edit_input(statement, reader, item),
            Editor::WordsOut(record, room) => {
                if let Some(item) = item.filter(|_| record.len() < *room) {
                    record.push(self.value_of(item)?);
                    return Ok(None);
                }
                // An item may have read another record of the same file.
                if let (Target::File(id), Motion::Position) =
                    (statement.target, statement.control.motion)
                {
                    self.address(id, statement.position)?;
                }
                let moved = self.put(*statement, record, record.len() * bic::PER_WORD)?;
                self.ended(*statement, moved).map(Some)
            }
            Editor::WordsIn(words) => match item.zip(words.next()) {
                Some((item, word)) => self.store(item, word).map(|()| None),
                None => Ok(Some(DONE)),
            },
            Editor::Ended(_) => Ok(None),
        }
    }

    fn edit_output(
        &mut self,
        statement: Statement,
        writer: &mut Writer,
        item: Option<Word>,
    ) -> Served<Option<Editor>> {
        let value = item.map(|item| self.value_of(item)).transpose()?;
        loop {
            let (record, is_last) = match writer.write(self.format(statement.format)?, value) {
                Ok(Written::Taken) => return Ok(None),
                Ok(Written::Record(record)) => (record, false),
                Ok(Written::LastRecord(record)) => (record, true),
                Err(error) => return editing_failed(statement, &error).map(Some),
            };
            let moved = self.put(statement, &record, writer.edited_length())?;
            if is_last || moved.is_err() {
                return self.ended(statement, moved).map(Some);
            } else if self.is_due_to_pause() {
                return Err(Interruption::pause());
            }
        }
    }

    fn edit_input(
        &mut self,
        statement: &mut Statement,
        reader: &mut Reader,
        item: Option<Word>,
    ) -> Served<Option<Editor>> {
        let value = item.map(|item| self.value_of(item)).transpose()?;
        loop {
            match reader.read(self.format_mut(statement.format)?, value) {
                Ok(Read::Store(word)) => {
                    return self.store(item.unwrap_or_default(), word).map(|()| None);
                }
                Ok(Read::Keep) => return Ok(None),
                Ok(Read::Ended) => return Ok(Some(DONE)),
                Err(error) => return editing_failed(*statement, &error).map(Some),
                Ok(Read::NeedsRecord) => match self.get(statement)? {
                    Ok(record) => reader.supply(&record),
                    Err(exception) => return self.ended(*statement, Err(exception)).map(Some),
                },
            }
            if self.is_due_to_pause() {
                return Err(Interruption::pause());
            }
        }
    }

    /// Stores what was read in a list item, unless the item is not a variable.
    fn store(&mut self, item: Word, word: Word) -> Served {
        if matches!(item.kind(), Kind::Data(_)) {
            let address = self.element(item, &[])?;
            self.write(address, word);
        }
        Ok(())
    }
}

fn editing_failed(statement: Statement, error: &EditError) -> Served<Editor> {
    if statement.control.parity_label {
        return Ok(Editor::Ended(TransferStatus::ParityLabel));
    }
    let (reason, detail) = Interruption::split(error);
    Err(Interruption::fault(reason, detail))
}

fn count(word: Word) -> Served<usize> {
    Ok(rounded(word)?.max(0) as usize)
}

fn copy_words(from: &[Word], to: &mut [Word]) {
    let length = from.len().min(to.len());
    to[..length].copy_from_slice(&from[..length]);
}

/// Marks the end of what was typed, as the key that ends a message did.
fn add_group_mark(record: &mut [Word]) {
    let length = bic::to_text(record).trim_end().len();
    if let Some(word) = record.get_mut(length / bic::PER_WORD) {
        *word = word.with_character(length % bic::PER_WORD, bic::LEFT_ARROW);
    }
}
