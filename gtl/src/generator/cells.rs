//! Reaching cells and places: fetching from them, storing in them and taking their addresses.
//!
//! A syllable reaches the PRT and the near part of the present frame. Any other cell, such as a
//! local of the procedure around this one, is reached by a computed address.

use b5500_cpu::syllable::{Operator, Relative, Syllable};
use b5500_mcp::code::prt;

use super::Generator;
use super::instruction::Instruction;
use crate::tree::{Cell, Expression, Place, ProcedureId, Step, Type, Variable};

pub const JUNK: Cell = Cell::Prt(prt::JUNK);
/// Addresses are added modulo this.
const ADDRESSES: i32 = 0o100000;

/// The two ways of touching a word, which index a descriptor and enter a procedure alike.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Call {
    /// Yields a value.
    Operand,
    /// Yields an address.
    Descriptor,
}

impl<'a> Generator<'a> {
    /// The relative address of a cell, if it has one here.
    fn relative(&self, cell: Cell) -> Option<u16> {
        match cell {
            Cell::Prt(cell) => Some(cell),
            Cell::Frame(procedure, _) if procedure != self.procedure => None,
            Cell::Frame(_, offset @ 0..) => Relative::Local(offset as u16).encode(),
            Cell::Frame(_, offset) => Relative::Parameter(-offset as u16).encode(),
        }
    }

    /// Emits the syllable that forms the relative address of a cell.
    fn addressing(&mut self, cell: Cell, syllable: Syllable) {
        self.code.push(match cell {
            Cell::Prt(cell) if Relative::Prt(cell).encode().is_none() => {
                Instruction::Extended(syllable)
            }
            _ => Instruction::Syllable(syllable),
        });
    }

    /// Applies LOD, or a store operator, to a cell.
    pub(super) fn store(&mut self, cell: Cell, operator: Operator) {
        match self.relative(cell) {
            Some(address) => self.literal(address.into()),
            None => self.cell_address(cell),
        }
        self.addressing(cell, operator.into());
    }

    /// Pushes the word in a cell, unevaluated.
    pub(super) fn contents(&mut self, cell: Cell) {
        self.store(cell, Operator::Load);
    }

    /// An operand or descriptor call on a cell, whatever it holds.
    pub(super) fn call_cell(&mut self, cell: Cell, call: Call) {
        let Some(address) = self.relative(cell) else {
            self.contents(cell);
            self.store(JUNK, Operator::Store);
            return self.call_cell(JUNK, call);
        };
        let syllable = match call {
            Call::Operand => Syllable::OperandCall(address),
            Call::Descriptor => Syllable::DescriptorCall(address),
        };
        self.addressing(cell, syllable);
    }

    /// Pushes the operand in a cell.
    pub(super) fn fetch(&mut self, cell: Cell) {
        match self.relative(cell) {
            Some(_) => self.call_cell(cell, Call::Operand),
            None => self.contents(cell),
        }
    }

    /// Pushes the address of a cell that holds an operand.
    fn cell_address(&mut self, cell: Cell) {
        match (cell, self.relative(cell)) {
            (Cell::Frame(procedure, offset), None) => {
                self.literal(offset.rem_euclid(ADDRESSES) as usize);
                self.frame_address(procedure);
                self.operator(Operator::Index);
            }
            _ => self.call_cell(cell, Call::Descriptor),
        }
    }

    /// Pushes the address of the frame of this procedure, or of one that it is declared in.
    pub(super) fn frame_address(&mut self, procedure: ProcedureId) {
        if procedure == self.procedure {
            // F+0 holds a control word, of which a descriptor call gives the address.
            return self.call_cell(Cell::Frame(procedure, 0), Call::Descriptor);
        }
        if procedure == ProcedureId::OUTER {
            return self.contents(self.outer_frame);
        }
        self.contents(Cell::Frame(self.procedure, -1));
        let mut reached = self.program.procedures[self.procedure.0].parent;
        while reached != procedure && reached != ProcedureId::OUTER {
            self.literal(ADDRESSES as usize - 1);
            self.operators([Operator::Exchange, Operator::Index, Operator::Load]);
            reached = self.program.procedures[reached.0].parent;
        }
    }

    /// Pushes a value of several words from consecutive cells.
    pub(super) fn fetch_words(&mut self, first: Cell, words: usize) {
        (0..words).rev().for_each(|index| self.fetch(first.plus(index)));
    }

    pub(super) fn store_words(&mut self, first: Cell, words: usize) {
        (0..words).for_each(|index| self.store(first.plus(index), Operator::Store));
    }

    /// Pushes the value in a place.
    pub(super) fn load(&mut self, place: &'a Place) {
        match (place, place.ty().words()) {
            (&Place::Variable(Variable { cell, by_name: false, .. }), words) => {
                self.fetch_words(cell, words)
            }
            (_, 1) => self.call_place(place, Call::Operand),
            (_, words) => {
                self.address(place);
                for index in (1..words).rev() {
                    self.address_of_word(index);
                    self.operators([Operator::Load, Operator::Exchange]);
                }
                self.operator(Operator::Load);
            }
        }
    }

    /// Pushes the address so many words on from the one on top, which stays.
    fn address_of_word(&mut self, index: usize) {
        self.operator(Operator::Duplicate);
        self.literal(index);
        self.operators([Operator::Exchange, Operator::Index]);
    }

    pub(super) fn address(&mut self, place: &'a Place) {
        match *place {
            Place::Variable(Variable { cell, by_name: false, .. }) => self.cell_address(cell),
            _ => self.call_place(place, Call::Descriptor),
        }
    }

    /// Pushes the word in a place, unevaluated.
    pub(super) fn place_contents(&mut self, place: &'a Place) {
        match *place {
            Place::Variable(Variable { cell, by_name: false, .. }) => self.contents(cell),
            _ => {
                self.address(place);
                self.operator(Operator::Load);
            }
        }
    }

    fn call_place(&mut self, place: &'a Place, call: Call) {
        match place {
            Place::Variable(variable) => self.call_cell(variable.cell, call),
            Place::Element { array, subscripts, .. } => self.element(*array, subscripts, call),
            Place::Indirect(_, address) => {
                self.expression(address);
                if call == Call::Operand {
                    self.operator(Operator::Load);
                }
            }
        }
    }

    /// `i, DESC a, LOD, j, CDC, LOD, k, COC`
    fn element(&mut self, array: Cell, subscripts: &'a [Expression], call: Call) {
        for (index, subscript) in subscripts.iter().enumerate() {
            let call = if index + 1 == subscripts.len() { call } else { Call::Descriptor };
            if index > 0 {
                self.operator(Operator::Load);
            }
            self.expression(subscript);
            match call {
                _ if index == 0 => self.call_cell(array, call),
                Call::Operand => self.operator(Operator::ConstructOperandCall),
                Call::Descriptor => self.operator(Operator::ConstructDescriptorCall),
            }
        }
    }

    /// Stores a value in a place, and leaves it on the stack if it is to be kept.
    pub(super) fn assign(&mut self, place: &'a Place, value: &'a Expression, keep: bool) {
        let (words, cell) = (place.ty().words(), own_cell(place));
        if cell.is_none() {
            self.address(place);
        }
        self.expression(value);
        if words == 1 {
            return self.finish_store(place, keep);
        }
        let first = cell.unwrap_or(self.scratch);
        self.store_words(first, words);
        if cell.is_none() {
            for index in 0..words {
                self.address_of_word(index);
                self.fetch(first.plus(index));
                self.operators([Operator::Exchange, Operator::Store]);
            }
            self.operator(Operator::Delete);
        }
        if keep {
            self.fetch_words(first, words);
        }
    }

    /// Applies steps to the word in a place.
    pub(super) fn update(&mut self, place: &'a Place, steps: &'a [Step], keep: bool) {
        match own_cell(place) {
            Some(cell) => self.fetch(cell),
            None => {
                self.address(place);
                self.operators([Operator::Duplicate, Operator::Load]);
            }
        }
        self.steps(steps);
        self.finish_store(place, keep);
    }

    /// Stores the top word. Unless the place has a cell of its own, its address lies beneath.
    fn finish_store(&mut self, place: &Place, keep: bool) {
        let operator = match (place.ty() == Type::Integer, keep) {
            (false, false) => Operator::Store,
            (false, true) => Operator::StoreKeep,
            (true, false) => Operator::IntegerStore,
            (true, true) => Operator::IntegerStoreKeep,
        };
        match own_cell(place) {
            Some(cell) => self.store(cell, operator),
            None => self.operators([Operator::Exchange, operator]),
        }
    }
}

/// The cell of a place that is a variable and holds its own value.
fn own_cell(place: &Place) -> Option<Cell> {
    match *place {
        Place::Variable(Variable { cell, by_name: false, .. }) => Some(cell),
        _ => None,
    }
}
