//! Code for expressions and calls.

use b5500_cpu::Word;
use b5500_cpu::syllable::{CharacterSyllable, FieldOperator, Operator, Syllable};
use b5500_mcp::code::EntryKind;

use super::Generator;
use super::cells::{Call, JUNK};
use super::instruction::Instruction;
use crate::tree::{Body, Callee, Expression, LabelId, Node, ProcedureId, Statement, Step};

/// The first bit of the F field and of the C field, and the length of each.
const F_FIELD: u8 = 18;
const C_FIELD: u8 = 33;
const ADDRESS_BITS: u8 = 15;
/// The bits that a literal call can supply.
const LITERAL_BITS: u8 = 10;

impl<'a> Generator<'a> {
    pub(super) fn expression(&mut self, expression: &'a Expression) {
        self.ascribe(expression.span);
        match &expression.node {
            Node::Constant(word) => self.constant(*word),
            Node::Load(place) => self.load(place),
            Node::Address(place) => self.address(place),
            Node::Contents(place) => self.place_contents(place),
            Node::Assign(place, value) => self.assign(place, value, true),
            Node::Update(place, steps) => self.update(place, steps, true),
            Node::Postfix(steps) => self.steps(steps),
            Node::Conditional(conditional) => self.conditional(conditional, Self::expression),
            Node::Choice(choice) => self.choice(choice, Self::expression),
            Node::Call(callee, arguments) => self.call(expression, *callee, arguments),
            Node::Sequence(statement, value) => {
                self.inner_statement(statement);
                self.expression(value);
            }
            Node::Thunk(address) => {
                let entry = self.mark();
                self.thunks.push((entry, self.scope, address));
                self.code.push(Instruction::Descriptor(EntryKind::Accidental, entry));
                self.frame_address(self.procedure);
                self.operator(Operator::CToF);
            }
            Node::Label(label) => self.label_word(*label),
            Node::Closure(procedure) => {
                let entry = self.entry(*procedure);
                self.code.push(Instruction::Descriptor(EntryKind::Procedure, entry));
                self.add_frame(self.program.procedures[procedure.0].parent);
            }
            Node::Stream(arguments, syllables) => {
                self.operator(Operator::MarkStack);
                arguments.iter().for_each(|argument| self.expression(argument));
                let syllables = syllables.iter().copied().chain([CharacterSyllable::EXIT_IN_LINE]);
                self.code.push(Instruction::InLine(syllables.collect()));
            }
        }
    }

    /// A statement within an expression. An expression may be copied, so its labels are used up.
    pub(super) fn inner_statement(&mut self, statement: &'a Statement) {
        let before = self.placed.len();
        self.statement(statement);
        for label in self.placed.drain(before..) {
            self.label_marks[label.0] = None;
        }
    }

    pub(super) fn steps(&mut self, steps: &'a [Step]) {
        for step in steps {
            match *step {
                Step::Push(ref value) => self.expression(value),
                Step::Operator(operator) => self.operator(operator),
                Step::Communicate(code) => self.communicate(code),
                Step::Round => self.store(JUNK, Operator::IntegerStoreKeep),
                Step::Field { start, length } => self.field(start, length),
                Step::Concatenate { to, from, length } => self.concatenate(to, from, length),
            }
        }
    }

    fn field(&mut self, start: u8, length: u8) {
        let low_end = Word::BITS as u8 - length;
        if start == low_end && length <= LITERAL_BITS {
            self.literal((1 << length) - 1);
            self.operator(Operator::And);
        } else if let Some(isolate) = Syllable::isolate(start.into(), length.into()) {
            self.syllable(Syllable::dial_a(start.into()));
            self.syllable(isolate);
        } else {
            self.literal(0);
            self.operator(Operator::Exchange);
            self.concatenate(low_end, start, length);
        }
    }

    fn concatenate(&mut self, to: u8, from: u8, length: u8) {
        match (from, to, length) {
            (C_FIELD, C_FIELD, ADDRESS_BITS) => self.operator(Operator::CToC),
            (C_FIELD, F_FIELD, ADDRESS_BITS) => self.operator(Operator::CToF),
            (F_FIELD, C_FIELD, ADDRESS_BITS) => self.operator(Operator::FToC),
            (F_FIELD, F_FIELD, ADDRESS_BITS) => self.operator(Operator::FToF),
            _ => {
                self.syllable(Syllable::dial_a(from.into()));
                self.syllable(Syllable::dial_b(to.into()));
                self.syllable(Syllable::Field(FieldOperator::TransferBits, length));
            }
        }
    }

    /// `MKS, parameters, link, OPDC procedure`
    fn call(&mut self, call: &Expression, callee: Callee, arguments: &'a [Expression]) {
        self.operator(Operator::MarkStack);
        arguments.iter().for_each(|argument| self.expression(argument));
        self.ascribe(call.span);
        match callee {
            Callee::Declared(id) => {
                let procedure = &self.program.procedures[id.0];
                match (procedure.linked, procedure.parent) {
                    (false, _) => {}
                    (true, ProcedureId::OUTER) => self.literal(0),
                    (true, parent) => self.frame_address(parent),
                }
                let kind = match procedure.body {
                    Body::Words(..) => EntryKind::Procedure,
                    Body::Characters(_) => EntryKind::Stream,
                };
                let entry = self.entry(id);
                self.code.push(Instruction::Call(kind, entry));
            }
            Callee::Formal(cell) => {
                // The link is any address, with the closure's F field put in its place.
                self.frame_address(self.procedure);
                self.contents(cell);
                self.operator(Operator::FToC);
                self.call_cell(cell, Call::Operand);
            }
        }
        if call.ty.words() > 1 {
            self.fetch_words(self.scratch, call.ty.words());
        }
    }

    pub(super) fn label_word(&mut self, label: LabelId) {
        let number = *self.label_numbers.entry(label).or_insert_with(|| {
            self.label_words.push(label);
            self.label_words.len()
        });
        self.literal(number);
        self.add_frame(self.program.labels[label.0].procedure);
    }

    /// Puts the address of a procedure's frame in the F field of the top word. The outer block has
    /// only one frame, so that need not be named.
    fn add_frame(&mut self, procedure: ProcedureId) {
        if procedure != ProcedureId::OUTER {
            self.frame_address(procedure);
            self.operator(Operator::CToF);
        }
    }
}
