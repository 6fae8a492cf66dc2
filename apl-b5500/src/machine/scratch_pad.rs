//! The scratch pad: bringing passive data into it, and holding it to the work area's quota.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Machine;
use super::active_table::Referent;
use super::label_table::LabelTable;
use super::marks::Mark;
use super::passive_table::{Object, PassiveTable};
use crate::fault::Fault;
use crate::function::Function;
use crate::statement_compiler::Slot;
use crate::value::{Array, Value};

/// Adds up the storage of values, counting a shared array once.
#[derive(Default)]
struct Census {
    seen: FxHashSet<*const Array>,
    bytes: usize,
}

impl Census {
    fn count(&mut self, value: &Value) {
        match value {
            Value::Array(array)
                if Rc::strong_count(array) == 1 || self.seen.insert(Rc::as_ptr(array)) =>
            {
                self.bytes += array.bytes();
            }
            Value::List(items) => items.iter().for_each(|item| self.count(item)),
            _ => {}
        }
    }
}

impl Machine {
    /// Fetches a name's object if it is absent. False means that this takes longer than the time
    /// slice, and that the current pseudo-code word will be done again.
    #[inline]
    pub(super) fn make_present(
        &mut self,
        slot: Slot,
        passive: &mut dyn PassiveTable,
    ) -> Result<bool, Fault> {
        if !matches!(self.symbols.binding(slot).referent, Referent::Absent(_)) {
            return Ok(true);
        }
        let mut budget = self.context.budget.get();
        let prepared = passive.prepare(&self.symbols.name(slot), &mut budget);
        self.context.budget.set(budget);
        if prepared {
            self.fetch(slot, passive)?;
        } else {
            self.mark_mut().next -= 1;
        }
        Ok(prepared)
    }

    /// Fetches a name's object at once, if it is absent.
    pub(super) fn fetch(
        &mut self,
        slot: Slot,
        passive: &mut dyn PassiveTable,
    ) -> Result<(), Fault> {
        if !matches!(self.symbols.binding(slot).referent, Referent::Absent(_)) {
            return Ok(());
        }
        let object = passive.fetch(&self.symbols.name(slot))?;
        let (referent, value) = self.meaning_of(object, passive);
        self.symbols.rebind(slot, referent, value);
        Ok(())
    }

    /// An object as a binding holds it.
    pub(super) fn meaning_of(
        &mut self,
        object: Option<Object>,
        passive: &mut dyn PassiveTable,
    ) -> (Referent, Value) {
        match object {
            Some(Object::Variable(value)) => (Referent::Variable, value),
            Some(Object::Function(function)) => {
                (Referent::Function(self.label_table(function, passive)), Value::Nothing)
            }
            Some(Object::Group(names)) => (Referent::Group(Rc::new(names)), Value::Nothing),
            Some(Object::Intrinsic(intrinsic)) => (Referent::Intrinsic(intrinsic), Value::Nothing),
            None => (Referent::Variable, Value::Nothing),
        }
    }

    pub(super) fn label_table(
        &mut self,
        function: Rc<Function>,
        passive: &mut dyn PassiveTable,
    ) -> Rc<LabelTable> {
        self.context.charge(300 * (function.lines.len() + function.header.locals.len()));
        Rc::new(LabelTable::new(function, self.dialect(), &mut self.symbols, passive))
    }

    /// The bytes of the quota that neither the permanent objects nor the machine's own take.
    pub(crate) fn room(&mut self, passive: &mut dyn PassiveTable) -> usize {
        let mut census = Census::default();
        // The passive table counts the globals that are as it has them.
        let unaltered = self.symbols.all_mut().filter(|binding| !binding.local && !binding.altered);
        unaltered.for_each(|binding| census.count(&binding.value));
        census.bytes = passive.bytes() + self.symbols.bytes() + size_of_val(&self.stack[..]);
        for binding in self.symbols.all_mut().filter(|binding| binding.local || binding.altered) {
            census.count(&binding.value);
            if let Referent::Function(table) = &binding.referent {
                census.bytes += table.function.bytes();
            }
        }
        self.stack.iter().for_each(|value| census.count(value));
        let of_mark =
            |mark: &Mark| size_of::<Mark>() + mark.call().map_or_else(|| mark.code.bytes(), |_| 0);
        let held = census.bytes + self.marks.iter().map(of_mark).sum::<usize>();
        self.context
            .charge(5 * (self.stack.len() + self.marks.len() + self.symbols.bindings.len()));
        self.quota.saturating_sub(held)
    }

    pub(super) fn count_scratch_pad(&mut self, passive: &mut dyn PassiveTable) {
        let room = self.room(passive);
        self.context.scratch_pad.counted(room);
    }

    /// Makes sure that the quota allows `bytes` more for something that the machine itself makes.
    pub(super) fn claim(
        &mut self,
        bytes: usize,
        passive: &mut dyn PassiveTable,
    ) -> Result<(), Fault> {
        self.context.scratch_pad.begin_operator();
        if self.context.scratch_pad.take(bytes) {
            return Ok(());
        }
        self.count_scratch_pad(passive);
        if self.context.scratch_pad.take(bytes) { Ok(()) } else { Err(Fault::Full) }
    }
}
