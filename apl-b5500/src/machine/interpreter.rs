//! The interpretation of code strings (the report's Figure 30).
//!
//! [`Machine::quick_step`] does what allocates nothing and cannot fail: scalars, present variables,
//! single elements. Whatever it declines, [`Machine::full_step`] does in full.

use std::rc::Rc;

use super::active_table::Referent;
use super::passive_table::PassiveTable;
use super::{Machine, State, Status};
use crate::context::Context;
use crate::fault::Fault;
use crate::operators::{self, Arithmetic, Axis, Dyad, Task};
use crate::statement_compiler::{AxisForm, Code, Instruction, Place};
use crate::value::{Array, Value};

/// About how many nanoseconds a quick step takes, a full one, and the start of an operator.
const QUICK_COST: usize = 4;
const FULL_COST: usize = 15;
const OPERATOR_COST: usize = 200;

impl Machine {
    /// Interprets until the state changes, the time slice ends, or BREAK needs looking at.
    pub(super) fn interpret(&mut self, passive: &mut dyn PassiveTable) -> Result<(), Fault> {
        loop {
            let mark = self.mark();
            let (code, locals, first) = (mark.code.clone(), mark.locals, mark.next);
            let arithmetic = Arithmetic::of(&self.context);
            let mut next = first;
            while let Some(length) =
                self.quick_step(code.instructions[next], &code, locals, arithmetic)
            {
                next += length;
            }
            self.mark_mut().next = next + 1;
            self.context.charge(FULL_COST + QUICK_COST * (next - first));
            self.full_step(code.instructions[next], &code, passive)?;
            if !matches!(self.state, State::Interpreting)
                || self.breaking
                || self.context.budget.get() <= 0
            {
                return Ok(());
            }
        }
    }

    /// How far the control index moves, or `None` if nothing has been done.
    #[inline(always)]
    fn quick_step(
        &mut self,
        instruction: Instruction,
        code: &Code,
        locals: usize,
        arithmetic: Arithmetic,
    ) -> Option<usize> {
        match instruction {
            Instruction::Integer(integer) => self.stack.push(Value::Integer(integer.into())),
            Instruction::Constant(index) => self.stack.push(code.constants[index as usize].clone()),
            Instruction::Nothing => self.stack.push(Value::Nothing),
            Instruction::Load(place) => {
                let value = match place {
                    Place::Local(position) => &self.stack[locals + position as usize],
                    Place::Symbol(slot) => &self.symbols.binding(slot).value,
                };
                let value = match value {
                    Value::Nothing => return None,
                    &Value::Integer(integer) => Value::Integer(integer),
                    other => other.clone(),
                };
                self.stack.push(value);
            }
            Instruction::Store(place) => self.quick_store(place, locals, true)?,
            Instruction::StoreLast(place) => self.quick_store(place, locals, false)?,
            Instruction::Dyad(dyad) => self.quick_dyad(dyad, arithmetic)?,
            Instruction::Monad(monad) => {
                let right = self.stack.last_mut()?;
                *right = Value::exactly(monad.apply(scalar(right)?, arithmetic).ok()?);
            }
            Instruction::Subscript(count) => self.quick_subscript(count.into())?,
            Instruction::StoreSubscripted(place, count) => {
                self.quick_scatter(place, locals, count.into())?
            }
            Instruction::Condition => return Some(self.condition()),
            Instruction::Discard => drop(self.stack.pop()),
            Instruction::Duplicate => self.stack.push(self.stack.last()?.clone()),
            _ => return None,
        }
        Some(1)
    }

    #[inline(always)]
    fn quick_dyad(&mut self, dyad: Dyad, arithmetic: Arithmetic) -> Option<()> {
        let [.., right, left] = &mut self.stack[..] else { return None };
        if let (Value::Integer(left), Value::Integer(right)) = (&*left, &mut *right)
            && let Some(result) = dyad.on_integers(*left, *right, arithmetic)
        {
            *right = result;
        } else {
            *right = Value::exactly(dyad.apply(scalar(left)?, scalar(right)?, arithmetic).ok()?);
        }
        self.stack.pop();
        Some(())
    }

    fn quick_subscript(&mut self, count: usize) -> Option<()> {
        let (Value::Array(array), below) = self.stack.split_last()? else { return None };
        if array.is_text() && !self.context.operators().character_scalars {
            return None;
        }
        let start = below.len() - count;
        let place =
            operators::place_of_element(array.shape(), &below[start..], self.context.origin())?;
        self.stack[start] = Value::element(array, place);
        self.stack.truncate(start + 1);
        Some(())
    }

    /// For scalars, leaves the line to go to and skips the compression, or skips the branch too.
    #[inline(always)]
    fn condition(&mut self) -> usize {
        let [.., Value::Integer(_), Value::Integer(condition @ (0 | 1))] = self.stack[..] else {
            return 1;
        };
        let consumed = 2 - condition as usize;
        self.stack.truncate(self.stack.len() - consumed);
        1 + consumed
    }

    fn full_step(
        &mut self,
        instruction: Instruction,
        code: &Code,
        passive: &mut dyn PassiveTable,
    ) -> Result<(), Fault> {
        match instruction {
            Instruction::End => return self.end_line(passive),
            Instruction::Branch => return self.branch(passive),
            Instruction::Call { function, arguments, needed } => {
                return self.call(function, arguments, needed, passive);
            }
            Instruction::Load(place) => self.load(place, passive)?,
            Instruction::Store(place) => self.assign(place, true, passive)?,
            Instruction::StoreLast(place) => self.assign(place, false, passive)?,
            Instruction::StoreSubscripted(place, count) => {
                self.plan_scatter(place, count.into(), passive)?
            }
            Instruction::Execute => self.execute(passive)?,
            Instruction::Quad => self.ask_quad()?,
            Instruction::QuoteQuad => self.state = State::Waiting(Status::QuoteQuad),
            Instruction::Print => {
                self.print(String::new(), self.stack.last().cloned().into_iter().collect())
            }
            Instruction::List(count) => self.make_list(count.into())?,
            Instruction::IBeam => self.i_beam(passive)?,
            Instruction::TypeCode => self.type_code()?,
            Instruction::TBar => self.t_bar()?,
            Instruction::SetTrace(function) => self.set_trace(function, passive)?,
            Instruction::SetStop(function) => self.set_stop(function, passive)?,
            Instruction::Escape => self.escape(),
            Instruction::Stop => self.stop(),
            Instruction::Observe => self.show_observation(),
            Instruction::Fail => return Err(code.fault.clone().unwrap_or(Fault::Syntax)),
            operator => self.start_operator(operator)?,
        }
        Ok(())
    }

    fn start_operator(&mut self, instruction: Instruction) -> Result<(), Fault> {
        let context = self.begin_task();
        let task = match instruction {
            Instruction::Monad(monad) => monad.start(self.argument()?, context),
            Instruction::Dyad(dyad) => dyad.start(self.argument()?, self.argument()?, context),
            Instruction::Monadic(operator, form) => {
                operator.start(self.axis(form)?, self.argument()?, context)
            }
            Instruction::Dyadic(operator, form) => {
                let left = self.argument()?;
                operator.start(self.axis(form)?, left, self.argument()?, context)
            }
            Instruction::Subscript(count) => {
                operators::subscript(self.argument()?, self.pop_several(count.into()), context)
            }
            _ => return Err(Fault::System),
        };
        self.operate(task);
        Ok(())
    }

    /// The context for a task that is about to be made.
    pub(super) fn begin_task(&self) -> Rc<Context> {
        self.context.charge(OPERATOR_COST);
        self.context.scratch_pad.begin_operator();
        self.context.clone()
    }

    pub(super) fn operate(&mut self, task: Task) {
        self.state = State::Operating(task);
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    /// The top so many values, the topmost first: that is, from left to right in the statement.
    pub(super) fn pop_several(&mut self, count: usize) -> Vec<Value> {
        self.stack.drain(self.stack.len() - count..).rev().collect()
    }

    /// Takes the top of the stack for a task, which may be its only holder from now on.
    pub(super) fn argument(&mut self) -> Result<Rc<Array>, Fault> {
        let array = self.pop().into_array()?;
        if Rc::strong_count(&array) == 1 {
            self.context.scratch_pad.hand_over(array.bytes());
        }
        Ok(array)
    }

    fn axis(&mut self, form: AxisForm) -> Result<Axis, Fault> {
        match form {
            AxisForm::Last => Ok(Axis::Last),
            AxisForm::First => Ok(Axis::First),
            AxisForm::Given => {
                let no_such_axis = self.context.rules.faults.no_such_axis.clone();
                self.pop().single_number().map(Axis::Numbered).ok_or(no_such_axis)
            }
        }
    }

    /// Loads a variable that is not yet present, or has no value.
    fn load(&mut self, place: Place, passive: &mut dyn PassiveTable) -> Result<(), Fault> {
        if let Some(value) = self.value_of(place, passive)? {
            self.stack.push(value);
        }
        Ok(())
    }

    /// A variable's value; `None` if the pseudo-code word must be tried again once it is present.
    pub(super) fn value_of(
        &mut self,
        place: Place,
        passive: &mut dyn PassiveTable,
    ) -> Result<Option<Value>, Fault> {
        if let Place::Symbol(slot) = place {
            if !self.make_present(slot, passive)? {
                return Ok(None);
            }
            if !matches!(self.symbols.binding(slot).referent, Referent::Variable | Referent::Label)
            {
                return Err(Fault::Syntax);
            }
        }
        let null = self.context.rules.statements.unset_names_are_null;
        match self.variable(place) {
            Value::Nothing if null => Ok(Some(Value::empty())),
            Value::Nothing => Err(Fault::Undefined),
            value => Ok(Some(value.clone())),
        }
    }

    fn make_list(&mut self, count: usize) -> Result<(), Fault> {
        let items = self.pop_several(count);
        if items.iter().any(|item| matches!(item, Value::List(_) | Value::Intrinsic(_))) {
            return Err(Fault::Syntax);
        }
        self.stack.push(Value::List(Rc::new(items)));
        Ok(())
    }
}

#[inline(always)]
fn scalar(value: &Value) -> Option<f64> {
    match *value {
        Value::Integer(integer) => Some(integer as f64),
        Value::Real(real) => Some(real),
        _ => None,
    }
}
