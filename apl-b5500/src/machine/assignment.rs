//! Assignment to a name, and to some of its elements.

use std::rc::Rc;

use super::active_table::Referent;
use super::passive_table::{Class, PassiveTable};
use super::{Machine, Sequel, State};
use crate::fault::Fault;
use crate::operators::Scatter;
use crate::statement_compiler::{Place, Slot};
use crate::value::{Bounds, Value};

impl Machine {
    /// Where the running line's variable is kept.
    #[inline]
    pub(super) fn variable(&mut self, place: Place) -> &mut Value {
        match place {
            Place::Local(position) => {
                let locals = self.mark().locals;
                &mut self.stack[locals + position as usize]
            }
            Place::Symbol(slot) => &mut self.symbols.bindings[slot as usize].value,
        }
    }

    /// The first assignment to a global in a run, or any that has consequences.
    pub(super) fn assign(
        &mut self,
        place: Place,
        keep: bool,
        passive: &mut dyn PassiveTable,
    ) -> Result<(), Fault> {
        let Place::Symbol(slot) = place else { return Err(Fault::System) };
        let referent = &self.symbols.binding(slot).referent;
        if !matches!(
            referent,
            Referent::Variable | Referent::Absent(Class::Variable) | Referent::Intrinsic(_)
        ) {
            return Err(Fault::Syntax);
        }
        match if keep { self.stack.last().cloned().unwrap_or_default() } else { self.pop() } {
            Value::Intrinsic(intrinsic) => {
                self.symbols.rebind(slot, Referent::Intrinsic(intrinsic), Value::Nothing)
            }
            value => self.symbols.rebind(slot, Referent::Variable, value),
        }
        self.assigned(slot, passive)
    }

    /// Sets the altered bit, and calls the function that catches assignments to this name.
    fn assigned(&mut self, slot: Slot, passive: &mut dyn PassiveTable) -> Result<(), Fault> {
        self.symbols.alter(slot);
        let binding = &mut self.symbols.bindings[slot as usize];
        binding.writable =
            matches!(binding.referent, Referent::Variable) && !self.debugging.catches_any();
        self.call_catcher(slot, passive)
    }

    /// Starts on the checks of an indexed assignment. Nothing is written unless they all pass.
    pub(super) fn plan_scatter(
        &mut self,
        place: Place,
        count: usize,
        passive: &mut dyn PassiveTable,
    ) -> Result<(), Fault> {
        let Some(target) = self.value_of(place, passive)? else { return Ok(()) };
        let target = target.into_array()?;
        let (shape, kind) = (target.shape().to_vec(), target.kind());
        let subscripts = self.pop_several(count);
        let source = self.stack.last().cloned().unwrap_or_default().into_array()?;
        let context = self.begin_task();
        self.state = State::Preparing(Box::pin(async move {
            let scatter = Scatter::plan(&shape, kind, subscripts, source, &context).await?;
            Ok(Sequel::Scatter(place, Box::new(scatter), None))
        }));
        Ok(())
    }

    /// Writes in place for as long as the time slice lasts. An array that is shared, or too narrow
    /// for what is to be written, is copied first.
    pub(super) fn scatter(
        &mut self,
        place: Place,
        mut scatter: Box<Scatter>,
        passive: &mut dyn PassiveTable,
    ) -> Result<(), Fault> {
        let context = self.context.clone();
        if !scatter.is_finished() {
            let Value::Array(array) = self.variable(place) else { return Err(Fault::Index) };
            let Some(target) =
                Rc::get_mut(array).and_then(|own| own.admit(scatter.bounds()).then_some(own))
            else {
                let (array, context) = (array.clone(), self.begin_task());
                self.state = State::Preparing(Box::pin(async move {
                    let bounds = Bounds::joined(array.bounds(), scatter.bounds());
                    let copy = array.copied(array.shape(), bounds, &context).await?;
                    Ok(Sequel::Scatter(place, scatter, Some(Value::Array(Rc::new(copy)))))
                }));
                return Ok(());
            };
            while !scatter.is_finished() && context.budget.get() > 0 {
                context.charge(scatter.step(target));
            }
            if let Place::Symbol(slot) = place {
                self.symbols.alter(slot);
            }
        }
        match place {
            _ if !scatter.is_finished() => self.state = State::Assigning(place, scatter),
            Place::Symbol(slot) if self.symbols.binding(slot).class().is_some() => {
                self.assigned(slot, passive)?
            }
            _ => {}
        }
        Ok(())
    }
}
