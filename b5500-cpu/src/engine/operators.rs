//! The actions for operators that combine two words.

use std::marker::PhantomData;

use super::actions::{Action, Nothing, OperandCall};
use super::handlers::{fused, plain};
use super::translation::Op;
use super::{Engine, Exit, Stack, usually};
use crate::syllable::Operator;
use crate::{Word, arithmetic};

/// Where the right operand comes from.
pub(super) trait Right {
    /// The syllables before the operator that supply it.
    const SYLLABLES: usize;

    /// The operand, and the stack with the left operand on top.
    fn take(engine: &Engine, op: &Op, stack: Stack) -> Option<(Word, Stack)>;

    /// The handler for the first syllable alone.
    #[inline(always)]
    fn alone(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
        plain(engine, ops, stack)
    }
}

/// The top of the stack.
pub(super) struct Top;

impl Right for Top {
    const SYLLABLES: usize = 0;

    #[inline(always)]
    fn take(engine: &Engine, _: &Op, stack: Stack) -> Option<(Word, Stack)> {
        engine.pop(stack)
    }
}

/// A LITC.
pub(super) struct Literal;

impl Right for Literal {
    const SYLLABLES: usize = 1;

    #[inline(always)]
    fn take(_: &Engine, op: &Op, stack: Stack) -> Option<(Word, Stack)> {
        Some((Word::new(op.operand.number().into()), stack))
    }
}

/// An OPDC that turns out to be of a simple variable.
pub(super) struct Variable;

impl Right for Variable {
    const SYLLABLES: usize = 1;

    #[inline(always)]
    fn take(engine: &Engine, op: &Op, stack: Stack) -> Option<(Word, Stack)> {
        Some((engine.read_operand(op.operand.variable(engine.frame))?, stack))
    }

    #[inline(always)]
    fn alone(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
        fused::<OperandCall, Nothing, Nothing>(engine, ops, stack)
    }
}

/// An operator with its right operand. Unless `GENERAL`, arithmetic and comparison are done only on
/// integers that are not negative, which takes a few host instructions.
pub(super) struct Binary<const CODE: u16, R, const GENERAL: bool = false>(PhantomData<R>);

impl<const CODE: u16, R: Right, const GENERAL: bool> Action for Binary<CODE, R, GENERAL> {
    const SYLLABLES: usize = R::SYLLABLES + 1;

    #[inline(always)]
    fn perform(engine: &mut Engine, ops: &[Op], stack: Stack) -> Option<Stack> {
        let operator = const { Operator::with_code(CODE) };
        let (a, stack) = R::take(engine, &ops[0], stack)?;
        let b = engine.top(stack)?;
        let result =
            if GENERAL { operator.combine(b, a)?.ok()? } else { combine_quickly(operator, b, a)? };
        Some(engine.replace(stack, result))
    }

    #[inline(always)]
    fn otherwise(engine: &mut Engine, ops: &[Op], stack: Stack) -> Exit {
        let is_call =
            R::SYLLABLES > 0 && ops.first().is_some_and(|op| R::take(engine, op, stack).is_none());
        if GENERAL || is_call {
            R::alone(engine, ops, stack)
        } else {
            fused::<Binary<CODE, R, true>, Nothing, Nothing>(engine, ops, stack)
        }
    }
}

/// What `operator` makes of two words, if that is easily found.
#[inline(always)]
pub(super) fn combine_quickly(operator: Operator, b: Word, a: Word) -> Option<Word> {
    const LARGEST: u64 = Word::MAX_INTEGER as u64;
    let (x, y) = (b.bits(), a.bits());
    let fitting = |result: u64| usually(result <= LARGEST).map(|()| Word::exactly(result));
    match operator {
        Operator::And | Operator::Or | Operator::Equivalence => operator.combine(b, a)?.ok(),
        // The sum is this small only if neither word has a sign or an exponent.
        Operator::Add => fitting(x + y),
        _ if x | y > LARGEST => None,
        Operator::Subtract => Some(Word::exactly(x.abs_diff(y)).with_sign(x < y)),
        Operator::Multiply => fitting(x.checked_mul(y)?),
        Operator::IntegerDivide => x.checked_div(y).map(Word::exactly),
        Operator::Remainder => arithmetic::remainder_of_integers(x, y),
        _ => operator.relation(x.cmp(&y)).map(Word::from_bool),
    }
}
