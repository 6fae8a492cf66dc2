//! Generators of programs that are full of what the engine fuses, and of what makes it decline.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::syllable::assemble;
use crate::{
    Address, Core, DataDescriptor, Entry, Mode, Position, Processor, ProgramDescriptor, Word,
};

pub const STACK: Address = 0o1000;
pub const PRT: Address = 0o1100;
const DATA: Address = 0o3100;
pub const CODE: Address = 0o4000;
/// The first of the eight PRT cells that hold variables.
const VARIABLES: Address = 16;

/// A program, the words that it works on, and how it starts.
#[derive(Clone, Debug)]
pub struct Scene {
    text: String,
    /// Repeated over the PRT, the stack and the data.
    words: Vec<Word>,
    depth: Address,
    subprogram: bool,
    mode: Mode,
}

impl Scene {
    pub fn load(&self) -> (Processor, Core) {
        let mut core = Core::new();
        for (address, &word) in (STACK..DATA + 64).zip(self.words.iter().cycle()) {
            core.write(address, word);
        }
        core.write_words(CODE, &assemble(&self.text).unwrap());
        let mut processor = Processor::new(Position::at(CODE), STACK + self.depth, PRT);
        let registers = &mut processor.registers;
        (registers.f, registers.subprogram) =
            (STACK + self.depth.saturating_sub(4), self.subprogram);
        if self.mode == Mode::Character {
            (registers.mode, registers.m, registers.s) = (self.mode, DATA, DATA + 1);
            registers.x = Word::ZERO.with_f_field(registers.f);
        }
        (processor, core)
    }
}

pub fn number() -> impl Strategy<Value = Word> {
    let largest = Word::MAX_INTEGER as u64;
    let mantissa = prop_oneof![
        3 => 0..10u64,
        1 => (0..=39u32, 0..3u64).prop_map(move |(bits, step)| ((1 << bits) + step - 1).min(largest)),
        1 => (0..39u32, 0..=largest).prop_map(|(shift, bits)| bits >> shift),
    ];
    let exponent = prop_oneof![8 => Just(0), 2 => -14..3, 1 => -63..=63];
    (prop::bool::weighted(0.15), exponent, mantissa)
        .prop_map(|(negative, exponent, mantissa)| Word::from_parts(negative, exponent, mantissa))
}

fn address() -> impl Strategy<Value = Address> {
    prop_oneof![8 => DATA..DATA + 16, 1 => CODE..CODE + 12, 1 => STACK - 4..STACK + 16, 1 => PRT + 4..PRT + 24]
}

fn descriptor() -> impl Strategy<Value = Word> {
    let present = || prop::bool::weighted(0.95);
    let data = (present(), select(&[0, 0, 8, 1023][..]), address()).prop_map(
        |(present, size, address)| DataDescriptor { present, size, f: 0, address }.to_word(),
    );
    let entry = select(
        &[
            Entry::Procedure,
            Entry::Procedure,
            Entry::Accidental,
            Entry::Accidental,
            Entry::Label,
            Entry::Stream,
        ][..],
    );
    let program = (present(), entry, STACK..STACK + 16, CODE..CODE + 16).prop_map(
        |(present, entry, f, address)| ProgramDescriptor { present, entry, f, address }.to_word(),
    );
    prop_oneof![data, program]
}

fn any_word() -> impl Strategy<Value = Word> {
    any::<u64>().prop_map(Word::new)
}

fn scene(
    mode: Mode,
    phrase: impl Strategy<Value = String>,
    word: impl Strategy<Value = Word>,
) -> impl Strategy<Value = Scene> {
    let depth = prop_oneof![4 => 8..24u16, 1 => 0..64u16];
    (vec(phrase, 10..40), vec(word, 37), depth, any::<bool>()).prop_map(
        move |(phrases, words, depth, subprogram)| {
            let text = phrases.join(";");
            let length = text.split(';').count();
            let again = match mode {
                Mode::Word => format!("LITC {}; BBW", length + 2),
                Mode::Character => format!("JRV {}", length.min(62) + 1),
            };
            Scene {
                text: format!("{text}; {again}"),
                words,
                depth,
                subprogram: subprogram || mode == Mode::Character,
                mode,
            }
        },
    )
}

fn one_of(names: &'static str) -> impl Strategy<Value = &'static str> {
    select(names.split(',').collect::<Vec<_>>())
}

fn variable() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => (VARIABLES..VARIABLES + 8).prop_map(|cell| cell.to_string()),
        1 => one_of("F+1,F+2,F-1,F-2,F-3,F-40,C+1,7").prop_map(String::from),
    ]
}

pub fn word_mode() -> impl Strategy<Value = Scene> {
    let value = || {
        prop_oneof![
            (0..9).prop_map(|n| format!("LITC {n}")),
            variable().prop_map(|v| format!("OPDC {v}"))
        ]
    };
    let operator = || {
        one_of(
            "ADD,ADD,SUB,SUB,MUL,DIV,IDV,RDV,LND,LOR,LQV,GEQ,GTR,NEQ,LEQ,LSS,EQL,INX,CTC,CTF,FTC,FTF",
        )
    };
    let store = || one_of("STD,SND,ISD,ISN,CID,LOD");
    let branch = || {
        (0..12, one_of("BFC,BFC,BBC,BFW,LFC,LFU"))
            .prop_map(|(n, branch)| format!("LITC {n}; {branch}"))
    };
    let sink = prop_oneof![
        (variable(), store()).prop_map(|(v, store)| format!("LITC {v}; {store}")),
        (variable(), store()).prop_map(|(v, store)| format!("XRT; LITC {v}; {store}")),
        (variable(), store()).prop_map(|(v, store)| format!("LITC {v}; XRT; {store}")),
        (value(), variable(), store()).prop_map(|(i, v, store)| format!("{i}; DESC {v}; {store}")),
        (variable(), value(), store())
            .prop_map(|(v, i, store)| format!("LITC {v}; LOD; {i}; CDC; {store}")),
        branch(),
        one_of("RTN,RTS,XIT,DEL,COM,BFW,NOP").prop_map(String::from),
    ];
    let expression = prop_oneof![
        2 => value(),
        3 => (value(), value(), operator()).prop_map(|(x, y, operator)| format!("{x}; {y}; {operator}")),
        2 => (value(), operator()).prop_map(|(y, operator)| format!("DUP; {y}; {operator}")),
        1 => (value(), operator()).prop_map(|(y, operator)| format!("DUP; {y}; XCH; {operator}")),
        2 => (value(), variable()).prop_map(|(x, v)| format!("MKS; {x}; OPDC {v}")),
        1 => (one_of("DESC,XRT;DESC,XRT;OPDC,MKS;MKS;OPDC"), variable()).prop_map(|(call, v)| format!("{call} {v}")),
        1 => (variable(), value()).prop_map(|(v, i)| format!("LITC {v}; LOD; {i}; COC")),
        1 => (value(), 1..64, 0..64).prop_map(|(x, dial, n)| format!("{x}; DIA {dial}; ISO {n}")),
        1 => (value(), 1..64, 1..64, 0..64).prop_map(|(x, a, b, n)| format!("DUP; {x}; DIA {a}; DIB {b}; TRB {n}")),
        1 => one_of("DUP;LNG,DUP;CHS,DUP;MDS,TOP,DUP;DUP;DLM,DUP;DUP;DLA,DESC 17;DESC 18;XCH").prop_map(String::from),
    ];
    let phrase = (expression, sink).prop_map(|(expression, sink)| format!("{expression}; {sink}"));
    scene(Mode::Word, phrase, prop_oneof![12 => number(), 7 => descriptor(), 1 => any_word()])
}

pub fn character_mode() -> impl Strategy<Value = Scene> {
    let count = || prop_oneof![0..4u16, 0..64u16];
    let test = one_of("TEQ,TNE,TEG,TGR,TEL,TLS,TAN,BIT,CEQ,CLS");
    let phrase = prop_oneof![
        4 => (count(), 0..64u16).prop_map(|(count, operator)| (64 * count + operator).to_string()),
        2 => (one_of("TRS,SFS,SFD,TRP,RSA,RDA,CRF"), 0..4).prop_map(|(name, count)| format!("{name} {count}")),
        2 => (test, count(), one_of("JFC,JNC"), 0..4).prop_map(|(test, code, jump, n)| format!("{test} {code}; {jump} {n}")),
        1 => (count(), one_of("TRS 1,INC 1,SFD 3")).prop_map(|(rounds, body)| format!("BNS {rounds}; {body}; ENS")),
    ];
    let pointer = (any_word(), address()).prop_map(|(word, address)| word.with_c_field(address));
    scene(Mode::Character, phrase, prop_oneof![pointer, descriptor()])
}

pub fn junk() -> impl Strategy<Value = Scene> {
    let word = || {
        vec(0..0o10000, 4)
            .prop_map(|codes| codes.iter().map(i32::to_string).collect::<Vec<_>>().join(";"))
    };
    prop_oneof![scene(Mode::Word, word(), any_word()), scene(Mode::Character, word(), any_word())]
}
