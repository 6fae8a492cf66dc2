//! Which handler an op gets: the table of what is fused with what.

use super::Handler;
use super::actions::{
    Action, Branch, ConstructCall, Delete, DescriptorCall, DialA, DialB, Duplicate, Exchange,
    Extended, Isolate, Load, LoadVariable, Nothing, OperandCall, PushLiteral, PushVariable, Skip,
    Store, TransferBits,
};
use super::calls::{MarkStack, call, exit};
use super::handlers::{ANY_COUNT, NO_NEXT, characters, control, fused, plain, straight};
use super::operators::{Binary, Literal, Right, Top, Variable};
use super::piece::{Piece, Source};
use crate::syllable::{CharacterOperator, FieldOperator, Operator};

/// Evaluates to `Some(body)` if `value` is one of the named operators of `set`, with the constant
/// `code` bound to its code, so that `body` can name a handler made for that operator.
macro_rules! specialise {
    ($value:expr, $set:ident::{$($name:ident),* $(,)?}, |$code:ident| $body:expr) => {
        match $value {
            $($set::$name => {
                const $code: u16 = $set::$name.code();
                Some::<Handler>($body)
            })*
            _ => None,
        }
    };
}

/// [`specialise!`] for the four unconditional stores.
macro_rules! stores {
    ($value:expr, |$code:ident| $body:expr) => {
        specialise!($value, Operator::{Store, StoreKeep, IntegerStore, IntegerStoreKeep}, |$code| $body)
    };
}

fn alone<A: Action>() -> Handler {
    fused::<A, Nothing, Nothing>
}

/// The handler for the first of `pieces`, which has one for each syllable to the end of the run.
pub(super) fn for_words(pieces: &[Piece]) -> Handler {
    let mut index = 0;
    let [first, second, third] = [(); 3].map(|()| {
        let piece = pieces.get(index).copied().unwrap_or(Piece::Other);
        index += piece.length();
        piece
    });
    let handler = match first {
        Piece::OperandCall => operation::<PushVariable>(second, third)
            .or_else(|| access::<PushVariable>(second, third))
            .or(Some(alone::<OperandCall>())),
        Piece::Literal => access::<PushLiteral>(second, third).or(Some(alone::<PushLiteral>())),
        Piece::Field(FieldOperator::DialA) if second == Piece::Field(FieldOperator::DialB) => {
            match third {
                Piece::Field(FieldOperator::TransferBits) => {
                    Some(fused::<DialA, DialB, TransferBits> as Handler)
                }
                _ => Some(fused::<DialA, DialB, Nothing> as Handler),
            }
        }
        _ => operation::<Nothing>(first, second)
            .or_else(|| access::<Nothing>(first, second))
            .or_else(|| single(first)),
    };
    handler.unwrap_or(plain)
}

/// `Before`, then a binary operator, then perhaps the use of its result.
fn operation<Before: Action>(piece: Piece, next: Piece) -> Option<Handler> {
    match piece {
        Piece::Binary(operator, Source::Top) => binary::<Before, Top>(operator, next),
        Piece::Binary(operator, Source::Literal) => binary::<Before, Literal>(operator, next),
        Piece::Binary(operator, Source::Variable) => binary::<Before, Variable>(operator, next),
        _ => None,
    }
}

fn binary<Before: Action, R: Right>(operator: Operator, next: Piece) -> Option<Handler> {
    let sum = specialise!(operator, Operator::{Add, Subtract}, |CODE| stored::<Before, Binary<CODE, R>>(next));
    let relation = specialise!(
        operator,
        Operator::{GreaterOrEqual, Greater, NotEqual, LessOrEqual, Less, Equal},
        |CODE| match next {
            Piece::BranchIfFalse => fused::<Before, Binary<CODE, R>, Branch<true>>,
            _ => fused::<Before, Binary<CODE, R>, Nothing>,
        }
    );
    let integer = specialise!(
        operator,
        Operator::{Multiply, IntegerDivide, Remainder, And, Or, Equivalence},
        |CODE| fused::<Before, Binary<CODE, R>, Nothing>
    );
    sum.or(relation).or(integer).or(specialise!(
        operator,
        Operator::{Divide, Index, CToC, CToF, FToC, FToF},
        |CODE| fused::<Before, Binary<CODE, R, true>, Nothing>
    ))
}

/// Two actions, and the store of their result in a variable if that comes next.
fn stored<A: Action, B: Action>(next: Piece) -> Handler {
    let store = match next {
        Piece::StoreVariable(operator) => {
            stores!(operator, |CODE| fused::<A, B, Store<CODE, true>>)
        }
        _ => None,
    };
    store.unwrap_or(fused::<A, B, Nothing>)
}

/// Two actions that leave a descriptor, and the store or load through it if that comes next.
fn used<A: Action, B: Action>(next: Piece) -> Handler {
    let store = match next {
        Piece::Operator(Operator::Load) => return fused::<A, B, Load>,
        Piece::Operator(operator) => stores!(operator, |CODE| fused::<A, B, Store<CODE, false>>),
        _ => None,
    };
    store.unwrap_or(fused::<A, B, Nothing>)
}

/// `Before`, then something that often follows a push: a subscripted variable, a store, a partial
/// word or a branch.
fn access<Before: Action>(piece: Piece, next: Piece) -> Option<Handler> {
    Some(match piece {
        Piece::Literal => fused::<Before, PushLiteral, Nothing>,
        Piece::OperandCall | Piece::ElementCall => fused::<Before, OperandCall, Nothing>,
        Piece::DescriptorCall => used::<Before, DescriptorCall>(next),
        Piece::Operator(Operator::Exchange) => used::<Before, Exchange>(next),
        Piece::Operator(Operator::ConstructOperandCall) => {
            fused::<Before, ConstructCall<false>, Nothing>
        }
        Piece::Operator(Operator::ConstructDescriptorCall) => {
            used::<Before, ConstructCall<true>>(next)
        }
        Piece::StoreVariable(operator) => {
            stores!(operator, |CODE| fused::<Before, Store<CODE, true>, Nothing>)?
        }
        Piece::Field(FieldOperator::DialA) if next == Piece::Field(FieldOperator::Isolate) => {
            fused::<Before, DialA, Isolate>
        }
        Piece::BranchIfFalse => fused::<Before, Branch<true>, Nothing>,
        _ => return None,
    })
}

/// The handler of a piece that is fused with nothing, if it has one of its own.
fn single(piece: Piece) -> Option<Handler> {
    Some(match piece {
        Piece::ProcedureCall => call::<false>,
        Piece::Operator(Operator::MarkStack) => alone::<MarkStack>(),
        Piece::Jump => alone::<Branch<false>>(),
        Piece::LoadVariable => alone::<LoadVariable>(),
        Piece::ExtendedOperandCall => alone::<Extended<OperandCall>>(),
        Piece::ExtendedDescriptorCall => alone::<Extended<DescriptorCall>>(),
        Piece::ExtendedStore(operator) => {
            stores!(operator, |CODE| alone::<Extended<Store<CODE, true>>>())?
        }
        Piece::Field(FieldOperator::DialA) => alone::<DialA>(),
        Piece::Field(FieldOperator::DialB) => alone::<DialB>(),
        Piece::Field(FieldOperator::Isolate) => alone::<Isolate>(),
        Piece::Field(FieldOperator::TransferBits) => alone::<TransferBits>(),
        Piece::Operator(Operator::NoOperation) => alone::<Skip<1>>(),
        Piece::Operator(Operator::Duplicate) => alone::<Duplicate>(),
        Piece::Operator(Operator::Delete) => alone::<Delete>(),
        Piece::Operator(Operator::Load) => alone::<Load>(),
        Piece::Operator(operator) => stores!(operator, |CODE| alone::<Store<CODE, false>>())
            .or(specialise!(operator, Operator::{Exit, Return, ReturnSpecial}, |CODE| exit::<CODE>))
            .or(specialise!(
                operator,
                Operator::{
                    Not, ClearFlag, SetFlag, SetPositive, SetNegative, ChangeSign, TestOperand,
                    DoubleAdd, DoubleSubtract, DoubleMultiply, DoubleDivide,
                },
                |CODE| straight::<CODE>
            ))
            .or(specialise!(
                operator,
                Operator::{
                    Communicate, EnterCharacterMode, SetOrStoreRegister,
                    BranchForward, BranchBackward, BranchForwardIfFalse, BranchBackwardIfFalse,
                },
                |CODE| control::<CODE>
            ))?,
        _ => return None,
    })
}

/// The handler for a character-mode syllable, given the operator after it.
pub(super) fn for_characters(
    operator: CharacterOperator,
    count: u8,
    next: Option<CharacterOperator>,
) -> Handler {
    let of_one_character = specialise!(
        operator,
        CharacterOperator::{TransferCharacters, SkipSourceForward, SkipDestinationForward, TransferLiteral},
        |CODE| characters::<CODE, 1, NO_NEXT>
    );
    let test = specialise!(
        operator,
        CharacterOperator::{
            TestEqual, TestNotEqual, TestGreaterOrEqual, TestGreater, TestLessOrEqual, TestLess,
            TestAlphanumeric, TestBit,
        },
        |CODE| next
            .and_then(|next| specialise!(
                next,
                CharacterOperator::{JumpForwardIfFalse, JumpOutIfFalse},
                |NEXT| characters::<CODE, ANY_COUNT, NEXT>
            ))
            .unwrap_or(characters::<CODE, ANY_COUNT, NO_NEXT>)
    );
    let any = specialise!(
        operator,
        CharacterOperator::{
            Exit, NoOperation, SetSource, SetDestination, RecallSource, RecallDestination, StoreSource,
            StoreDestination, SkipSourceForward, SkipSourceBack, SkipDestinationForward,
            SkipDestinationBack, SkipSourceBits, SkipDestinationBits, TransferCharacters,
            TransferNumerics, TransferZones, TransferWords, TransferLiteral, SetBits, ResetBits,
            CompareEqual, CompareNotEqual, CompareGreaterOrEqual, CompareGreater, CompareLessOrEqual,
            CompareLess, OutputConvert, InputConvert, SetTally, IncreaseTally, StoreTally,
            CallRepeatField, JumpForward, JumpBack, JumpForwardIfFalse, JumpBackIfFalse, BeginLoop,
            EndLoop, JumpOut, JumpOutIfFalse,
        },
        |CODE| characters::<CODE, ANY_COUNT, NO_NEXT>
    );
    of_one_character.filter(|_| count == 1).or(test).or(any).unwrap_or(plain)
}
