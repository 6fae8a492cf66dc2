//! Pieces: the phrases of one to three word-mode syllables that compiled code is made of.

use super::translation::{Context, Operand, Place};
use crate::memory::Memory;
use crate::syllable::{FieldOperator, Operator, Relative, Syllable};
use crate::{Address, Kind, Position, Word};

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
    /// OPDC, probably of an array.
    ElementCall,
    /// OPDC, probably of a procedure.
    ProcedureCall,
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

/// What the meaning of a run of syllables depends on.
pub(super) struct Setting<'a> {
    pub context: Context,
    pub prt: Address,
    /// What is in the PRT just now guides the choice of pieces, which affects only their speed.
    pub memory: &'a Memory,
}

impl Setting<'_> {
    /// The piece that `syllables` begin with, and its operand. The first is at `position`.
    pub fn piece(&self, syllables: &[Syllable], position: Position) -> (Piece, Operand) {
        use Syllable::{DescriptorCall, Field, Literal, OperandCall, Operator as Op};
        const XRT: Syllable = Op(Operator::ExtendPrt);
        let none = Operand::default();
        match *syllables {
            [XRT, OperandCall(address), ..] => (Piece::ExtendedOperandCall, self.in_prt(address)),
            [XRT, DescriptorCall(address), ..] => {
                (Piece::ExtendedDescriptorCall, self.in_prt(address))
            }
            [XRT, Literal(address), Op(operator), ..]
            | [Literal(address), XRT, Op(operator), ..]
                if is_store(operator) =>
            {
                (Piece::ExtendedStore(operator), self.in_prt(address))
            }
            [Literal(value), Op(operator), ..] => {
                self.literal_before(operator, value, position.offset(1))
            }
            [Literal(value), ..] => (Piece::Literal, Operand::of_number(value)),
            [OperandCall(address), ref rest @ ..] => {
                self.operand_call(self.variable(address, position.address()), rest)
            }
            [DescriptorCall(address), ..] => {
                (Piece::DescriptorCall, self.variable(address, position.address()))
            }
            [Op(operator), ..] if is_binary(operator) => {
                (Piece::Binary(operator, Source::Top), none)
            }
            [Op(operator), ..] => (Piece::Operator(operator), none),
            [Field(operator, parameter), ..] => {
                (Piece::Field(operator), Operand::of_number(parameter.into()))
            }
            [Syllable::Unassigned(_), ..] | [] => (Piece::Other, none),
        }
    }

    /// A LITC of `value`, before the operator at `position`.
    fn literal_before(
        &self,
        operator: Operator,
        value: u16,
        position: Position,
    ) -> (Piece, Operand) {
        if let Some(branch) = operator.branch() {
            let target = Place::new(branch.target(position, Word::new(value.into())), self.context);
            (
                if branch.conditional { Piece::BranchIfFalse } else { Piece::Jump },
                Operand::of_target(target),
            )
        } else if is_store(operator) {
            (Piece::StoreVariable(operator), self.variable(value, self.prt))
        } else if operator == Operator::Load {
            (Piece::LoadVariable, self.variable(value, position.address()))
        } else if is_binary(operator) {
            (Piece::Binary(operator, Source::Literal), Operand::of_number(value))
        } else {
            (Piece::Literal, Operand::of_number(value))
        }
    }

    fn operand_call(&self, variable: Operand, rest: &[Syllable]) -> (Piece, Operand) {
        let kind = variable
            .fixed_address()
            .map_or(Kind::Operand, |address| self.memory.read(address).kind());
        let piece = match (kind, rest) {
            (Kind::Program(_), _) => Piece::ProcedureCall,
            (Kind::Data(_), _) => Piece::ElementCall,
            (_, &[Syllable::Operator(operator), ..]) if is_binary(operator) => {
                Piece::Binary(operator, Source::Variable)
            }
            _ => Piece::OperandCall,
        };
        (piece, variable)
    }

    fn in_prt(&self, offset: u16) -> Operand {
        Operand::of_variable(false, self.prt.wrapping_add(offset))
    }

    /// A relative address. `constants` is the base of those that are usually C-relative.
    fn variable(&self, address: u16, constants: Address) -> Operand {
        match Relative::decode(address) {
            _ if self.context == Context::Program => self.in_prt(address),
            Relative::Prt(offset) => self.in_prt(offset),
            Relative::Local(offset) => Operand::of_variable(true, offset),
            Relative::Parameter(offset) => Operand::of_variable(true, offset.wrapping_neg()),
            Relative::Constant(offset) => {
                Operand::of_variable(false, constants.wrapping_add(offset))
            }
        }
    }
}

impl Piece {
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
