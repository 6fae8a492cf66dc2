//! The system control parameters, which CONVAL reads and sets.

use b5500_cpu::Word;
use b5500_mcp::job::{Context, Interruption};
use b5500_mcp::processor_time;

use super::line::Line;
use super::parameter::*;
use super::{Channel, RunTimeError, Runtime, Served, count, whole};
use crate::heap::{BUCKETS, CHARACTERS, ROW_WORDS, Reclaiming, WORDS};

impl Runtime {
    pub(super) fn control(&mut self, context: &Context<'_>, number: u16) -> Served<Word> {
        let output = |part: fn(Line) -> usize| self.printer.line.map_or(0, part);
        let input = |part: fn(Line) -> usize| self.reader.line.map_or(0, part);
        let is_procedure = |line: Line| usize::from(line.channel == Channel::Procedure);
        let (lisp, last) = (&self.lisp, usize::from(self.lisp.ledger.last));
        let row_words = if lisp.ledger.reclaiming == Reclaiming::Plex { WORDS } else { ROW_WORDS };
        Ok(whole(match number {
            NEXT_RANDOM => return Ok(self.random.step()),
            RANDOM => return Ok(self.random.last()),
            COLLECTION_SECONDS => {
                return Ok(Word::from_f64(processor_time(lisp.collection_work).as_secs_f64())
                    .unwrap_or_default());
            }
            COL => return Ok(context.read(self.reader.col)),
            TAB => return Ok(context.read(self.printer.tab)),
            SINGLE_FIGURES => self.printer.single_figures,
            DOUBLE_FIGURES => self.printer.double_figures,
            SIGNS_JOIN_NUMBERS => usize::from(!self.reader.signs_stand_apart),
            WORDS_COLLECTED => lisp.words_collected,
            COLLECTIONS => lisp.collections,
            FREE_LIST => lisp.ledger.free.into(),
            LAST_ROW => last / row_words,
            LAST_WORD => last % row_words,
            LMARG => output(|line| line.left),
            LMARGI => input(|line| line.left),
            RMARG => output(|line| line.right),
            RMARGI => input(|line| line.right),
            NO_OUTPUT => 1 - output(|_| 1),
            HAS_INPUT => input(|_| 1),
            OUTPUT_WORDS => output(|line| line.words()),
            INPUT_WORDS => input(|line| line.words()),
            OUTPUT_PROCEDURE => output(is_procedure),
            INPUT_PROCEDURE => input(is_procedure),
            OUTSTR_LENGTH => self.printer.outstr_length,
            INSTR_LENGTH => self.reader.instr_length,
            REMEMBERED => lisp.has_remembered.into(),
            RECORDS_MADE => lisp.has_made_records.into(),
            GENSYMS => lisp.gensyms,
            // The collector keeps no table of references, so only the object list is ever in it.
            ROOT_TABLE_INDEX => BUCKETS,
            THRESHOLD => (lisp.ledger.threshold / ROW_WORDS).saturating_sub(2),
            SPACING => self.printer.spacing,
            _ => return Err(Interruption::misuse("there is no such control parameter")),
        }))
    }

    /// The parameters that only report something stay as they are.
    pub(super) fn set_control(
        &mut self,
        context: &mut Context<'_>,
        number: u16,
        value: Word,
    ) -> Served {
        let (size, ledger) = (count(value), &mut self.lisp.ledger);
        let (output, input) = (&mut self.printer.line, &mut self.reader.line);
        match number {
            NEXT_RANDOM | RANDOM => drop(self.random.step_from(value)),
            SINGLE_FIGURES => self.printer.single_figures = size.max(1),
            DOUBLE_FIGURES => self.printer.double_figures = size.max(1),
            SIGNS_JOIN_NUMBERS => self.reader.signs_stand_apart = !value.is_true(),
            WORDS_COLLECTED => self.lisp.words_collected = size,
            COLLECTIONS => self.lisp.collections = size,
            FREE_LIST => ledger.free = value.c_field(),
            LAST_WORD if size >= WORDS => return Err(RunTimeError::RecordsExhausted.into()),
            LAST_WORD => ledger.last = (size as u16).max(CHARACTERS - 1),
            COL => context.write(self.reader.col, whole(size)),
            TAB => context.write(self.printer.tab, whole(size)),
            LMARG | RMARG => {
                set_margin(output, number == LMARG, value, RunTimeError::OutputMargins)?
            }
            LMARGI | RMARGI => {
                set_margin(input, number == LMARGI, value, RunTimeError::InputMargins)?
            }
            OUTSTR_LENGTH => self.printer.outstr_length = size.min(self.printer.outstr.length),
            INSTR_LENGTH => self.reader.instr_length = size.min(self.reader.instr.length),
            REMEMBERED => self.lisp.has_remembered = value.is_true(),
            RECORDS_MADE => self.lisp.has_made_records = value.is_true(),
            GENSYMS => self.lisp.gensyms = size,
            THRESHOLD => {
                ledger.is_always_due = value.is_negative() && !value.is_zero();
                ledger.threshold = (size.min(WORDS) + 2).saturating_mul(ROW_WORDS).min(WORDS)
            }
            SPACING => self.printer.spacing = size.max(1),
            _ => {}
        }
        Ok(())
    }
}

fn set_margin(line: &mut Option<Line>, is_left: bool, value: Word, error: RunTimeError) -> Served {
    let line = line.as_mut().ok_or(error)?;
    line.set_margins(
        if is_left { [value, whole(line.right)] } else { [whole(line.left), value] },
        error,
    )
}
