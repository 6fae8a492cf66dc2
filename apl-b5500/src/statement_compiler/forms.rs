//! The forms of the operators: which tokens make one, and what it means with one argument or two.

use super::infix::Infix;
use super::{AxisForm, Instruction};
use crate::dialect::Rules;
use crate::operators::{Dyadic, Mixed, Monad, Monadic, Primitive};
use crate::scanner::Kind;

/// An operator of one to three tokens.
pub(super) struct Forms {
    /// The index of its leftmost token.
    pub first: usize,
    pub monadic: Option<Instruction>,
    pub dyadic: Option<Instruction>,
}

impl Forms {
    /// The operator whose rightmost token is at `last`, if there is one.
    pub(super) fn ending_at(
        infix: &Infix,
        last: usize,
        axis_given: bool,
        rules: &Rules,
    ) -> Option<Forms> {
        let &Kind::Operator(primitive) = infix.kind(last)? else { return None };
        let scalar_before = |places| match infix.kind_before(last, places) {
            Some(&Kind::Operator(Primitive::Scalar(dyad))) => Some(dyad),
            _ => None,
        };
        let mixed = match primitive {
            Primitive::Mixed(mixed) => mixed,
            Primitive::Scalar(_) if axis_given => return None,
            Primitive::Scalar(dyad) if infix.kind_before(last, 1) == Some(&Kind::Dot) => {
                let product = match infix.kind_before(last, 2)? {
                    Kind::Jot => Dyadic::Outer(dyad),
                    _ => Dyadic::Inner(scalar_before(2)?, dyad),
                };
                let dyadic = Some(Instruction::Dyadic(product, AxisForm::Last));
                return Some(Forms { first: last - 2, monadic: None, dyadic });
            }
            Primitive::Scalar(dyad) => {
                let monadic = dyad.monad().map(Instruction::Monad);
                return Some(Forms { first: last, monadic, dyadic: Some(Instruction::Dyad(dyad)) });
            }
        };
        let axis = axis_form(mixed, axis_given, rules)?;
        let composite = scalar_before(1).and_then(|dyad| match mixed {
            Mixed::Slash | Mixed::SlashBar => Some(Monadic::Reduce(dyad)),
            Mixed::Backslash | Mixed::BackslashBar => Some(Monadic::Scan(dyad)),
            _ => None,
        });
        Some(match composite {
            Some(composite) => {
                let monadic = Some(Instruction::Monadic(composite, axis));
                Forms { first: last - 1, monadic, dyadic: None }
            }
            None => Forms {
                first: last,
                monadic: monadic(mixed, axis, rules),
                dyadic: dyadic(mixed, axis),
            },
        })
    }
}

/// `None` if the operator cannot be given an axis, and is.
fn axis_form(mixed: Mixed, given: bool, rules: &Rules) -> Option<AxisForm> {
    let takes_one = match mixed {
        Mixed::SlashBar | Mixed::BackslashBar | Mixed::Theta => {
            return (!given).then_some(AxisForm::First);
        }
        Mixed::Slash | Mixed::Backslash | Mixed::Phi => true,
        Mixed::GradeUp | Mixed::GradeDown => rules.operators.grades_arrays,
        Mixed::Comma => rules.operators.joins_and_codes_arrays,
        _ => false,
    };
    if given { takes_one.then_some(AxisForm::Given) } else { Some(AxisForm::Last) }
}

fn monadic(mixed: Mixed, axis: AxisForm, rules: &Rules) -> Option<Instruction> {
    let operator = match mixed {
        Mixed::Not => return Some(Instruction::Monad(Monad::Not)),
        Mixed::Epsilon | Mixed::Execute => return Some(Instruction::Execute),
        Mixed::IBeam => return Some(Instruction::IBeam),
        Mixed::TBar => return Some(Instruction::TypeCode),
        Mixed::Random => Monadic::Roll,
        Mixed::Iota => Monadic::Iota,
        Mixed::Rho => Monadic::Shape,
        Mixed::Comma if axis == AxisForm::Last => Monadic::Ravel,
        Mixed::Transpose => Monadic::Transpose,
        Mixed::Decode if !rules.operators.joins_and_codes_arrays => Monadic::DecodeBinary,
        Mixed::Phi | Mixed::Theta => Monadic::Reverse,
        Mixed::GradeUp => Monadic::GradeUp,
        Mixed::GradeDown => Monadic::GradeDown,
        Mixed::Domino => Monadic::Inverse,
        _ => return None,
    };
    Some(Instruction::Monadic(operator, axis))
}

fn dyadic(mixed: Mixed, axis: AxisForm) -> Option<Instruction> {
    let operator = match mixed {
        Mixed::TBar => return Some(Instruction::TBar),
        Mixed::Random => Dyadic::Deal,
        Mixed::Iota => Dyadic::IndexOf,
        Mixed::Rho => Dyadic::Reshape,
        Mixed::Comma => Dyadic::Catenate,
        Mixed::Transpose => Dyadic::Transpose,
        Mixed::Decode => Dyadic::Decode,
        Mixed::Encode => Dyadic::Encode,
        Mixed::Epsilon => Dyadic::Member,
        Mixed::Take => Dyadic::Take,
        Mixed::Drop => Dyadic::Drop,
        Mixed::Slash | Mixed::SlashBar => Dyadic::Compress,
        Mixed::Backslash | Mixed::BackslashBar => Dyadic::Expand,
        Mixed::Phi | Mixed::Theta => Dyadic::Rotate,
        Mixed::Domino => Dyadic::Divide,
        Mixed::Not | Mixed::Execute | Mixed::GradeUp | Mixed::GradeDown | Mixed::IBeam => {
            return None;
        }
    };
    Some(Instruction::Dyadic(operator, axis))
}
