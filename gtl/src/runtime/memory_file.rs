//! REMEMBER and RECALL: a record for the ledger, then one for each row of the memory in use.

use b5500_cpu::Word;
use b5500_mcp::job::Context;

use super::{Request, RunTimeError, Runtime, Served};
use crate::heap::Reclaiming;

/// A REMEMBER or RECALL in progress.
pub struct Transfer {
    service: Word,
    /// How many times the service has been asked for.
    records: usize,
}

impl Runtime {
    pub(super) fn begin_remember(&mut self, context: &mut Context<'_>) -> Served<Transfer> {
        if self.lisp.ledger.reclaiming == Reclaiming::Automatic {
            self.collect(context, [])?;
        }
        self.lisp.has_remembered = true;
        Ok(Transfer { service: context.pop(), records: 0 })
    }

    pub(super) fn remember(
        &mut self,
        context: &mut Context<'_>,
        transfer: &mut Transfer,
    ) -> Served<Request> {
        let record = match transfer.records.checked_sub(1) {
            None => self.lisp.ledger.to_words(),
            Some(row) if row < self.lisp.ledger.rows_in_use() => {
                self.memory_row(context, row)?.to_vec()
            }
            Some(_) => return Ok(None),
        };
        copy(&record, context.row(context.read(self.lisp.ledger_row))?);
        transfer.records += 1;
        Ok(Some(transfer.service))
    }

    pub(super) fn begin_recall(&mut self, context: &mut Context<'_>) -> Served<Transfer> {
        if self.lisp.ledger.reclaiming == Reclaiming::Automatic && self.lisp.has_made_records {
            return Err(RunTimeError::RecallAfterNewRecord.into());
        }
        Ok(Transfer { service: context.pop(), records: 0 })
    }

    pub(super) fn recall(
        &mut self,
        context: &mut Context<'_>,
        transfer: &mut Transfer,
    ) -> Served<Request> {
        let record = context.row(context.read(self.lisp.ledger_row))?.to_vec();
        match transfer.records {
            0 => {}
            1 => self.lisp.ledger.load(&record),
            records => copy(&record, self.memory_row(context, records - 2)?),
        }
        transfer.records += 1;
        Ok((transfer.records <= 1 + self.lisp.ledger.rows_in_use()).then_some(transfer.service))
    }

    fn memory_row<'a>(&self, context: &'a mut Context<'_>, row: usize) -> Served<&'a mut [Word]> {
        let mother = context.element(context.read(self.lisp.memory), &[row])?;
        context.row(context.read(mother))
    }
}

/// Copies what fits, and clears the rest.
fn copy(from: &[Word], to: &mut [Word]) {
    for (index, word) in to.iter_mut().enumerate() {
        *word = from.get(index).copied().unwrap_or_default();
    }
}
