//! The work area, as the monitor commands and the function editor see and change it.

use std::rc::Rc;

use super::active_table::{ActiveTable, Referent};
use super::debugging::Debugging;
use super::marks::{Call, Mark, Purpose};
use super::passive_table::{Class, Object, PassiveTable};
use super::{Machine, State, Status};
use crate::dialect::Scope;
use crate::fault::Fault;
use crate::function::{Function, LineNumber};
use crate::value::Value;

/// How a change of a name went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Change {
    Done,
    /// Done, but a suspended function can no longer be resumed.
    Damaged,
}

/// An entry of the state indicator.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Activation {
    /// The function's name, or the symbol of a quad or of an execute operator.
    pub name: String,
    pub line: Option<LineNumber>,
    pub suspended: bool,
    /// The names of the header, and then the labels.
    pub locals: Vec<String>,
}

impl Machine {
    fn calls(&self) -> impl Iterator<Item = &Call> {
        self.marks.iter().filter_map(Mark::call)
    }

    pub(crate) fn is_suspended(&self) -> bool {
        self.calls().any(|call| call.suspended.is_some())
    }

    /// Whether a function of this name waits for one that it has called.
    pub(crate) fn is_pendent(&self, name: &str) -> bool {
        self.calls().any(|call| call.suspended.is_none() && call.name() == name)
    }

    /// The active functions, the latest first.
    pub(crate) fn state_indicator(&self) -> Vec<Activation> {
        let shows_text = self.context.rules.statements.executes_commands;
        let of_text = |symbol: &str| {
            shows_text.then(|| Activation {
                name: symbol.to_owned(),
                line: None,
                suspended: false,
                locals: Vec::new(),
            })
        };
        let entry = |mark: &Mark| match &mark.purpose {
            Purpose::Function(call) if !call.damaged => Some(Activation {
                name: call.name().to_owned(),
                line: Some(call.line_number()),
                suspended: call.suspended.is_some(),
                locals: call.table.local_names(),
            }),
            Purpose::Execute(_) => of_text("∊"),
            Purpose::Quad(_) => of_text("⎕"),
            _ => None,
        };
        self.marks.iter().rev().filter_map(entry).collect()
    }

    /// Gives a global name a permanent meaning.
    pub(crate) fn define(
        &mut self,
        name: &str,
        object: Object,
        passive: &mut dyn PassiveTable,
    ) -> Result<Change, Fault> {
        self.undo_if_aborted(passive);
        if self.is_pendent(name) {
            return Err(Fault::Definition);
        }
        let replaces_function =
            |class| matches!((class, &object), (Class::Function { .. }, Object::Function(_)));
        // A full work area can still have its functions mended.
        if !passive.class(name).is_some_and(replaces_function) {
            self.claim(object.bytes(), passive)?;
        }
        passive.store(name, object.clone())?;
        let function = if let Object::Function(function) = object { Some(function) } else { None };
        Ok(self.follow_change(name, function, passive))
    }

    /// Removes a global name.
    pub(crate) fn erase(
        &mut self,
        name: &str,
        passive: &mut dyn PassiveTable,
    ) -> Result<Change, Fault> {
        self.undo_if_aborted(passive);
        let altered = self.symbols.find(name).is_some_and(|slot| self.symbols.global(slot).altered);
        if passive.class(name).is_none() && !altered {
            return Err(Fault::Undefined);
        }
        if self.is_pendent(name) {
            return Err(Fault::Definition);
        }
        passive.remove(name);
        Ok(self.follow_change(name, None, passive))
    }

    /// Brings the active table and the suspended calls into line with a change of the passive table.
    fn follow_change(
        &mut self,
        name: &str,
        function: Option<Rc<Function>>,
        passive: &mut dyn PassiveTable,
    ) -> Change {
        if let Some(slot) = self.symbols.find(name) {
            self.symbols.revert(slot, passive);
        }
        self.redirect_calls(name, function, passive)
    }

    /// Lets the calls of a function go on in its new text, if they can.
    pub(super) fn redirect_calls(
        &mut self,
        name: &str,
        function: Option<Rc<Function>>,
        passive: &mut dyn PassiveTable,
    ) -> Change {
        let affected = |call: &Call| call.name() == name && !call.damaged;
        if !self.calls().any(affected) {
            return Change::Done;
        }
        // Private locals lie in the stack as the old text laid them out.
        let adaptable = self.context.rules.statements.scope == Scope::Dynamic;
        let table =
            function.filter(|_| adaptable).map(|function| self.label_table(function, passive));
        let mut change = Change::Done;
        for call in self.marks.iter_mut().filter_map(Mark::call_mut).filter(|call| affected(call)) {
            match &table {
                Some(table) if Class::of(&table.function) == Class::of(&call.table.function) => {
                    call.table = table.clone();
                }
                _ => (call.damaged, change) = (true, Change::Damaged),
            }
        }
        change
    }

    /// Makes the globals permanent as they now stand.
    pub(crate) fn store(&mut self, passive: &mut dyn PassiveTable) -> Result<(), Fault> {
        self.undo_if_aborted(passive);
        // The array that an assignment is halfway through is not to be seen or shared.
        if matches!(self.state, State::Assigning(..)) {
            Ok(())
        } else {
            self.symbols.store_altered(passive)
        }
    }

    /// Ends every active function. Changes to globals that are not yet permanent are lost.
    pub(crate) fn abort(&mut self) {
        self.marks.clear();
        self.stack.clear();
        self.symbols.unshadow_to(0);
        (self.state, self.breaking) = (State::Waiting(Status::Ready), false);
        self.aborted = self.context.rules.statements.globals_await_completion;
    }

    pub(super) fn undo_if_aborted(&mut self, passive: &mut dyn PassiveTable) {
        if std::mem::take(&mut self.aborted) {
            self.symbols.discard_altered(passive);
        }
    }

    /// Forgets all but the run parameters, because the passive table has been emptied or replaced.
    pub(crate) fn reset(&mut self) {
        self.abort();
        self.debugging = Debugging { polish: self.debugging.polish, ..Debugging::default() };
        self.forget_symbols();
    }

    fn forget_symbols(&mut self) {
        self.symbols = ActiveTable::new(self.context.rules.statements.intrinsics);
        (self.stack, self.marks, self.aborted) = (Vec::new(), Vec::new(), false);
        self.context.scratch_pad.counted(0);
    }

    /// Gives back the memory of whatever can be fetched or compiled again.
    pub(crate) fn release(&mut self) {
        if self.marks.is_empty() && (self.aborted || !self.symbols.has_altered()) {
            return self.forget_symbols();
        }
        if !matches!(self.state, State::Waiting(_)) {
            return;
        }
        for binding in self.symbols.all_mut().filter(|binding| !binding.local && !binding.altered) {
            if matches!(binding.value, Value::Array(_)) {
                (binding.referent, binding.value) =
                    (Referent::Absent(Class::Variable), Value::Nothing);
            }
        }
    }
}
