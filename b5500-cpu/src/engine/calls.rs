//! The usual cases of marking the stack, and of entering and leaving word-mode procedures.

use super::actions::{Action, present_size};
use super::handlers::{self, control};
use super::translation::{Context, Op, Place};
use super::{Engine, Exit, Stack, usually};
use crate::machine::SAVED_MARK_CELL;
use crate::syllable::Operator;
use crate::{
    Address, Entry, MarkStackWord, Position, ProgramDescriptor, Registers, ReturnWord, Word,
};

/// The first four bits of a present program descriptor.
const PRESENT_PROGRAM: u64 = 0b1111;
/// The most calls within one another's parameters that a return sees to without the plain machine.
const MOST_PENDING_MARKS: usize = 8;

impl Engine<'_> {
    #[inline(always)]
    fn mark_word(&self) -> Word {
        let Registers { marked, subprogram, f, .. } = self.machine.registers;
        MarkStackWord { r: self.prt, marked, subprogram, f }.to_word()
    }

    /// The first mark in the chain from `mark` that was made with no mark pending.
    #[inline(always)]
    fn outermost_mark(&self, mut mark: Word) -> Option<Word> {
        for _ in 0..MOST_PENDING_MARKS {
            if !MarkStackWord::from_word(mark).marked {
                return Some(mark);
            }
            mark = self.read(mark.f_field())?;
        }
        None
    }
}

/// MKS.
pub(super) struct MarkStack;

impl Action for MarkStack {
    const SYLLABLES: usize = 1;

    #[inline(always)]
    fn perform(engine: &mut Engine, _: &[Op], stack: Stack) -> Option<Stack> {
        let stack = engine.push(stack, engine.mark_word())?;
        let registers = &mut engine.machine.registers;
        if registers.subprogram && !registers.marked {
            engine.machine.memory.write_unwatched(engine.prt + SAVED_MARK_CELL, stack.top);
        }
        (registers.f, registers.marked) = (stack.s as Address, true);
        Some(stack)
    }
}

/// An OPDC, or a DESC if `DESCRIPTOR`, that is likely to be of a procedure or an accidental entry.
#[inline(never)]
pub(super) fn call<const DESCRIPTOR: bool>(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
    if let [op, next, ..] = ops
        && let Some((place, stack)) = enter(engine, op, next.place.position(), DESCRIPTOR, stack)
    {
        return engine.jump(&ops[0], place, engine.budget(ops) - 1, stack);
    }
    handlers::call::<DESCRIPTOR>(engine, ops, stack)
}

#[inline(always)]
fn enter(
    engine: &mut Engine,
    op: &Op,
    position: Position,
    descriptor_call: bool,
    mut stack: Stack,
) -> Option<(Place, Stack)> {
    let word = engine.read(op.operand.variable(engine.frame))?;
    usually(word.field::<0, 4>() == PRESENT_PROGRAM)?;
    let descriptor = ProgramDescriptor::from_word(word);
    let (mark_address, frame) = match descriptor.entry {
        Entry::Procedure if engine.machine.registers.marked => {
            (engine.machine.registers.f, stack.s as Address + 1)
        }
        Entry::Accidental => {
            // Should the second push decline, this word is only rubbish above the stack.
            stack = engine.push(stack, engine.mark_word())?;
            (stack.s as Address, descriptor.f)
        }
        _ => return None,
    };
    let Registers { dial_a, dial_b, .. } = engine.machine.registers;
    let saved = ReturnWord { descriptor_call, dial_a, dial_b, f: mark_address, position };
    stack = engine.push(stack, saved.to_word())?;
    let registers = &mut engine.machine.registers;
    (registers.f, registers.subprogram, registers.marked) = (frame, true, false);
    engine.frame = frame;
    Some((Place::new(Position::at(descriptor.address), Context::Subprogram), stack))
}

/// XIT, RTN or RTS.
pub(super) fn exit<const CODE: u16>(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
    if ops.len() > 1
        && let Some((place, stack)) = leave(engine, const { Operator::with_code(CODE) }, stack)
    {
        return engine.jump(&ops[0], place, engine.budget(ops) - 1, stack);
    }
    control::<CODE>(engine, ops, stack)
}

#[inline(always)]
fn leave(engine: &mut Engine, operator: Operator, stack: Stack) -> Option<(Place, Stack)> {
    let address = match operator {
        Operator::ReturnSpecial => stack.s as Address - 1,
        _ => engine.machine.registers.f,
    };
    let return_word = engine.read(address)?;
    usually(return_word.flag())?;
    let saved = ReturnWord::from_word(return_word);
    let mark_word = engine.machine.memory.read(saved.f);
    let (mark, mark_address) = (MarkStackWord::from_word(mark_word), usize::from(saved.f));
    usually(mark.r == engine.prt && mark_address >= engine.floor && mark_address < engine.ceiling)?;
    let result = match operator {
        Operator::Exit => None,
        _ => Some(evaluated(engine, engine.top(stack)?, saved.descriptor_call)?),
    };
    engine.frame = if mark.marked && mark.subprogram {
        let outermost = engine.outermost_mark(mark_word)?;
        engine.machine.memory.write_unwatched(engine.prt + SAVED_MARK_CELL, outermost);
        outermost.f_field()
    } else {
        // At program level nothing is F-relative.
        mark.f
    };
    let registers = &mut engine.machine.registers;
    (registers.f, registers.marked, registers.subprogram) = (mark.f, mark.marked, mark.subprogram);
    (registers.dial_a, registers.dial_b) = (saved.dial_a, saved.dial_b);
    let context = if mark.subprogram { Context::Subprogram } else { Context::Program };
    let stack = match result {
        Some(result) => engine.replace(Stack { s: mark_address, ..stack }, result),
        None => engine.stack_at(mark_address - 1),
    };
    Some((Place::new(saved.position, context), stack))
}

/// What the caller gets for a result that is an operand, or a descriptor of one word.
#[inline(always)]
fn evaluated(engine: &Engine, result: Word, descriptor_call: bool) -> Option<Word> {
    if !result.flag() {
        return usually(!descriptor_call).map(|()| result);
    }
    // The word described must not be R+7, which the return may be about to change.
    usually(present_size(result)? == 0 && result.c_field() != engine.prt + SAVED_MARK_CELL)?;
    if descriptor_call { Some(result) } else { engine.read_operand(result.c_field()) }
}
