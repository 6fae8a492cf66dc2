//! Pieces: the phrases of one to three word-mode syllables that compiled code is made of.

use super::translation::{Context, Operand, Place};
use crate::syllable::{FieldOperator, Operator, Relative, Syllable};
use crate::{Address, Position, Word};

/// Where an operator's right operand, or a store's address, comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// The stack.
    Top,
    /// A LITC just before the operator.
    Literal,
    /// An OPDC just before the operator.
    Variable,
}

/// The longest phrase that begins at some syllable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Piece {
    /// LITC.
    Literal,
    /// OPDC.
    OperandCall,
    /// DESC.
    DescriptorCall,
    /// An arithmetic, logical or relational operator.
    Binary(Operator, Source),
    /// LITC, and a store at that relative address.
    StoreVariable(Operator),
    /// LITC, LOD.
    LoadVariable,
    /// LITC, and an unconditional branch.
    Jump,
    /// LITC, and a conditional branch.
    BranchIfFalse,
    /// XRT, OPDC.
    ExtendedOperandCall,
    /// XRT, DESC.
    ExtendedDescriptorCall,
    /// XRT and LITC in either order, and a store.
    ExtendedStore(Operator),
    /// Any other operator.
    Operator(Operator),
    /// An operator on partial words.
    Field(FieldOperator),
    /// An unassigned code, or the end of the run.
    Other,
}

impl Piece {
    /// The piece that `syllables` begin with, and its operand. The first is at `position`.
    pub fn at(
        syllables: &[Syllable],
        position: Position,
        context: Context,
        prt: Address,
    ) -> (Piece, Operand) {
        use Syllable::{DescriptorCall, Field, Literal, OperandCall, Operator as Op};
        const XRT: Syllable = Op(Operator::ExtendPrt);
        let in_prt = |offset| Operand::of_variable(false, prt.wrapping_add(offset));
        // `constants` is the base of the addresses that are usually C-relative.
        let variable = |address, constants: Address| match Relative::decode(address) {
            _ if context == Context::Program => in_prt(address),
            Relative::Prt(offset) => in_prt(offset),
            Relative::Local(offset) => Operand::of_variable(true, offset),
            Relative::Parameter(offset) => Operand::of_variable(true, offset.wrapping_neg()),
            Relative::Constant(offset) => {
                Operand::of_variable(false, constants.wrapping_add(offset))
            }
        };
        let (here, next) = (position.address(), position.offset(1));
        match *syllables {
            [XRT, OperandCall(address), ..] => (Piece::ExtendedOperandCall, in_prt(address)),
            [XRT, DescriptorCall(address), ..] => (Piece::ExtendedDescriptorCall, in_prt(address)),
            [XRT, Literal(address), Op(operator), ..]
            | [Literal(address), XRT, Op(operator), ..]
                if is_store(operator) =>
            {
                (Piece::ExtendedStore(operator), in_prt(address))
            }
            [Literal(address), Op(operator), ..] if is_store(operator) => {
                (Piece::StoreVariable(operator), variable(address, prt))
            }
            [Literal(address), Op(Operator::Load), ..] => {
                (Piece::LoadVariable, variable(address, next.address()))
            }
            [Literal(distance), Op(operator), ..] if let Some(branch) = operator.branch() => {
                let target = Place::new(branch.target(next, Word::new(distance.into())), context);
                (
                    if branch.conditional { Piece::BranchIfFalse } else { Piece::Jump },
                    Operand::of_target(target),
                )
            }
            [Literal(value), Op(operator), ..] if is_binary(operator) => {
                (Piece::Binary(operator, Source::Literal), Operand::of_number(value))
            }
            [OperandCall(address), Op(operator), ..] if is_binary(operator) => {
                (Piece::Binary(operator, Source::Variable), variable(address, here))
            }
            [Literal(value), ..] => (Piece::Literal, Operand::of_number(value)),
            [OperandCall(address), ..] => (Piece::OperandCall, variable(address, here)),
            [DescriptorCall(address), ..] => (Piece::DescriptorCall, variable(address, here)),
            [Op(operator), ..] if is_binary(operator) => {
                (Piece::Binary(operator, Source::Top), Operand::default())
            }
            [Op(operator), ..] => (Piece::Operator(operator), Operand::default()),
            [Field(operator, parameter), ..] => {
                (Piece::Field(operator), Operand::of_number(parameter.into()))
            }
            [Syllable::Unassigned(_), ..] | [] => (Piece::Other, Operand::default()),
        }
    }

    /// The syllables in the piece.
    pub fn length(self) -> usize {
        match self {
            Piece::ExtendedStore(_) => 3,
            Piece::Binary(_, Source::Literal | Source::Variable)
            | Piece::StoreVariable(_)
            | Piece::LoadVariable
            | Piece::Jump
            | Piece::BranchIfFalse
            | Piece::ExtendedOperandCall
            | Piece::ExtendedDescriptorCall => 2,
            _ => 1,
        }
    }
}

/// Whether this is one of the four stores that do not look at the kind of their address.
fn is_store(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Store | StoreKeep | IntegerStore | IntegerStoreKeep)
}

fn is_binary(operator: Operator) -> bool {
    operator.combine(Word::ZERO, Word::ZERO).is_some()
}
