//! The handlers: those that chain actions, and those that hand a syllable to the plain machine.

use super::actions::Action;
use super::translation::{Context, Op, Place};
use super::{Engine, Exit, Stack, usually};
use crate::Address;
use crate::machine::{Call, Machine, Step};
use crate::syllable::{CharacterOperator, Operator};

/// Calls the handler of `ops[0]`.
#[inline(always)]
fn dispatch(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
    (ops[0].handler)(engine, ops, stack)
}

/// Performs an action if the budget covers it and nothing is unusual, and gives the ops after it.
#[inline(always)]
fn attempt<'a, A: Action>(
    engine: &mut Engine,
    ops: &'a [Op],
    stack: Stack,
) -> Option<(&'a [Op], Stack)> {
    if A::SYLLABLES == 0 {
        return Some((ops, stack));
    }
    usually(ops.len() > A::SYLLABLES)?;
    Some((&ops[A::SYLLABLES..], A::perform(engine, ops, stack)?))
}

/// Performs three actions in turn. Each is whole in itself, so if one declines there is nothing to
/// undo: the rest goes on from its first syllable.
#[inline(never)]
pub(super) fn fused<A: Action, B: Action, C: Action>(
    engine: &mut Engine,
    ops: &[Op],
    stack: Stack,
) -> Exit {
    let Some((ops, stack)) = attempt::<A>(engine, ops, stack) else {
        return A::otherwise(engine, ops, stack);
    };
    let Some((ops, stack)) = attempt::<B>(engine, ops, stack) else {
        return B::otherwise(engine, ops, stack);
    };
    let Some((ops, stack)) = attempt::<C>(engine, ops, stack) else {
        return C::otherwise(engine, ops, stack);
    };
    dispatch(engine, ops, stack)
}

/// Ends a run by jumping to whatever has been translated for the syllable after it.
pub(super) fn link(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
    engine.jump(&ops[0], ops[0].place, engine.budget(ops), stack)
}

/// Has the machine fetch, decode and execute one syllable, if the budget allows.
#[cold]
#[inline(never)]
pub(super) fn plain(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
    let (place, budget) = (ops[0].place, engine.budget(ops));
    engine.synchronise(place, stack);
    if budget == 0 {
        return engine.pause(0);
    }
    match engine.machine.step() {
        Ok(()) => engine.resume(budget - 1),
        Err(interrupt) => engine.raise(interrupt, place.position(), budget - 1),
    }
}

/// Has the machine execute the word-mode syllable of `ops[0]`, which may go anywhere.
#[inline(always)]
fn delegate(
    engine: &mut Engine,
    ops: &[Op],
    stack: Stack,
    execute: impl FnOnce(&mut Machine) -> Step,
) -> Exit {
    let [op, _, ..] = ops else { return plain(engine, ops, stack) };
    engine.machine.registers.position = op.place.position().offset(1);
    engine.machine.registers.s = stack.s as Address;
    match execute(&mut engine.machine) {
        Ok(()) => engine.resume(engine.budget(ops) - 1),
        Err(interrupt) => engine.raise(interrupt, op.place.position(), engine.budget(ops) - 1),
    }
}

/// Any OPDC, or any DESC if `DESCRIPTOR`.
#[inline(never)]
pub(super) fn call<const DESCRIPTOR: bool>(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
    let [op, _, ..] = ops else { return plain(engine, ops, stack) };
    let address = op.operand.variable(engine.frame);
    delegate(
        engine,
        ops,
        stack,
        #[inline(always)]
        |machine| machine.call(address, if DESCRIPTOR { Call::Descriptor } else { Call::Operand }),
    )
}

/// A word-mode operator that may transfer control.
pub(super) fn control<const CODE: u16>(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
    delegate(
        engine,
        ops,
        stack,
        #[inline(always)]
        |machine| machine.word_operator(const { Operator::with_code(CODE) }),
    )
}

/// A word-mode operator that leaves the context, the frame and all words but the stack's alone.
pub(super) fn straight<const CODE: u16>(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
    let [op, next, ..] = ops else { return plain(engine, ops, stack) };
    engine.machine.registers.s = stack.s as Address;
    let step = engine.machine.word_operator(const { Operator::with_code(CODE) });
    let stack = engine.stack();
    if step.is_ok() && engine.holds(stack) && !engine.machine.memory.stale {
        return dispatch(engine, &ops[1..], stack);
    }
    engine.machine.registers.position = next.place.position();
    match step {
        Ok(()) => engine.pause(engine.budget(ops) - 1),
        Err(interrupt) => engine.raise(interrupt, op.place.position(), engine.budget(ops) - 1),
    }
}

/// Stands for the count of a character-mode handler that is to take it from the op.
pub(super) const ANY_COUNT: u8 = u8::MAX;

/// A character-mode operator, and then the one after it if `NEXT` is not [`NO_NEXT`].
pub(super) fn characters<const CODE: u16, const COUNT: u8, const NEXT: u16>(
    engine: &mut Engine,
    ops: &[Op],
    stack: Stack,
) -> Exit {
    character::<CODE, COUNT>(
        engine,
        ops,
        stack,
        #[inline(always)]
        |engine, ops| match NEXT {
            NO_NEXT => dispatch(engine, ops, stack),
            _ => character::<NEXT, ANY_COUNT>(
                engine,
                ops,
                stack,
                #[inline(always)]
                |engine, ops| dispatch(engine, ops, stack),
            ),
        },
    )
}

/// The `NEXT` of a character-mode handler that does only one syllable.
pub(super) const NO_NEXT: u16 = CharacterOperator::NoOperation.code();

/// Has the machine execute the character-mode syllable of `ops[0]`, and calls `then` with the
/// following ops if control goes straight on.
#[inline(always)]
fn character<const CODE: u16, const COUNT: u8>(
    engine: &mut Engine,
    ops: &[Op],
    stack: Stack,
    then: impl FnOnce(&mut Engine, &[Op]) -> Exit,
) -> Exit {
    use CharacterOperator::*;
    let operator = const { CharacterOperator::with_code(CODE) };
    let [op, next, ..] = ops else { return plain(engine, ops, stack) };
    let count = if COUNT == ANY_COUNT { op.operand.number() as u8 % 64 } else { COUNT };
    let after = op.place.position().offset(1);
    engine.machine.registers.position = after;
    if let Err(interrupt) = engine.machine.character_operator(operator, count) {
        return engine.raise(interrupt, op.place.position(), engine.budget(ops) - 1);
    }
    let position = engine.machine.registers.position;
    match operator {
        Exit | CallRepeatField => engine.resume(engine.budget(ops) - 1),
        _ if may_write(operator) && engine.machine.memory.stale => {
            engine.pause(engine.budget(ops) - 1)
        }
        JumpForward | JumpBack | JumpOut | JumpForwardIfFalse | JumpBackIfFalse
        | JumpOutIfFalse | EndLoop | RecallControl
            if position != next.place.position() =>
        {
            engine.jump(
                &ops[0],
                Place::new(position, Context::Character),
                engine.budget(ops) - 1,
                stack,
            )
        }
        _ => then(engine, &ops[1..]),
    }
}

/// Whether the operator might change a word of core, and so perhaps the code.
#[inline(always)]
fn may_write(operator: CharacterOperator) -> bool {
    use CharacterOperator::*;
    !matches!(
        operator,
        TestEqual
            | TestNotEqual
            | TestGreaterOrEqual
            | TestGreater
            | TestLessOrEqual
            | TestLess
            | TestAlphanumeric
            | TestBit
            | SkipSourceForward
            | SkipSourceBack
            | SetTally
            | IncreaseTally
            | EndLoop
            | JumpForward
            | JumpForwardIfFalse
            | JumpBack
            | JumpBackIfFalse
            | JumpOut
            | JumpOutIfFalse
    )
}
