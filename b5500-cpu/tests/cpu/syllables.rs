//! The assembler and the disassembler.

use b5500_cpu::Word;
use b5500_cpu::syllable::{AssemblyError, CharacterSyllable, Syllable, assemble};

use crate::rig::Rig;

#[test]
fn every_code_survives_disassembly_and_assembly() {
    for code in 0..0o10000 {
        let text = Syllable::decode(code).to_string();
        assert_eq!(text.parse().map(Syllable::encode), Ok(code), "{text}");
        let text = CharacterSyllable::decode(code).to_string();
        assert_eq!(text.parse().map(CharacterSyllable::encode), Ok(code), "{text}");
    }
}

#[test]
fn both_modes_assemble_to_burroughs_codes() {
    let words =
        assemble("litc 3; OPDC F-1 % a parameter\nDIA @23; CBD 2; TRS 8; CMX; DEL").unwrap();
    assert_eq!(words, [Word::new(0o0014_7006_2355_1351), Word::new(0o1077_0100_0051_0055)]);
}

#[test]
fn mistakes_are_named() {
    assert_eq!(assemble("ADD; JMP 3"), Err(AssemblyError::UnknownMnemonic("JMP 3".into())));
    for text in ["LITC 1024", "OPDC", "OPDC F-128", "DESC é", "ADD 1", "TRS 64", "CFN 16"] {
        assert_eq!(assemble(text), Err(AssemblyError::BadParameter(text.into())));
    }
}

#[test]
fn dial_and_isolate_take_any_field_that_they_offer_to() {
    let word = Word::new(0o1357_0246_7531_6420);
    for (start, length) in
        (1..48).flat_map(|start| (1..=48 - start).map(move |length| (start, length)))
    {
        let Some(isolate) = Syllable::isolate(start, length) else {
            assert!(length > 37, "[{start}:{length}]");
            continue;
        };
        let stack =
            Rig::new(&format!("{}; {isolate}", Syllable::dial_a(start))).pushed(&[word]).finish();
        assert_eq!(stack, [Word::new(word.partial(start, length))], "[{start}:{length}]");
    }
}
