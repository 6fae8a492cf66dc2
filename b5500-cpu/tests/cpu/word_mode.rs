//! Word mode, with the cases on which other emulators disagree.

use b5500_cpu::{DataDescriptor, Entry, Interrupt, Word};

use crate::rig::{DATA, PRT, Rig, STACK, integer, real};

/// Checks the integers that a program leaves on the stack.
#[track_caller]
fn check(program: &str, stack: &[i64]) {
    assert_eq!(
        Rig::new(program).finish(),
        stack.iter().map(|&value| integer(value)).collect::<Vec<_>>(),
        "{program}"
    );
}

/// A rig with a row of 10, 20, 30 at R+20.
fn with_row(program: &str) -> Rig {
    Rig::new(program)
        .data(&[10, 20, 30].map(integer))
        .cell(20, DataDescriptor::row(DATA, 3).to_word())
}

#[test]
fn stack_and_logic() {
    check("LITC 1; LITC 2; XCH; DUP; LITC 3; DEL", &[2, 1, 1]);
    check("LITC 12; LITC 10; LND; LITC 12; LITC 10; LOR", &[8, 14]);
    check("LITC 12; LITC 10; LQV; LNG", &[6]);
    check("LITC 5; CHS; DUP; SSP; DUP; SSN", &[-5, 5, -5]);
    check("LITC 5; MDS; TOP; XCH; MOP; TOP", &[0, 5, 1]);
    check("LITC 1; LITC 2; CTF; LITC 0; XCH; FTC; LITC 4; INX", &[6]);
    check("TUS; TIO; ITI; ZP1; @0201", &[0, 0]);
}

#[test]
fn branches_count_syllables_or_words() {
    check("LITC 0; LITC 1; BFC; LITC 7; LITC 1; LITC 1; BFC; LITC 8", &[8]);
    check("LITC 0; LITC 1; ADD; DUP; LITC 5; GEQ; LITC 7; BBC", &[5]);
    check("LITC 1; LFU; LITC 6; LITC 7; LITC 8", &[8]);
}

#[test]
fn a_field_branch_tests_the_bits_at_the_dial() {
    check("LITC 2; LITC 1; DIA @74; CFD 1; LITC 7; LITC 8", &[8]);
    check("LITC 1; LITC 1; DIA @74; CFN 1; LITC 7; LITC 8", &[1, 7, 8]);
}

#[test]
fn fields_compare_as_numbers() {
    let dials = "DIA @73; DIB @73";
    check(&format!("{dials}; LITC 3; LITC 4; FCL 3"), &[3, 1]);
    check(&format!("{dials}; LITC 4; LITC 3; FCL 3"), &[4, 0]);
    check(&format!("{dials}; LITC 4; LITC 4; FCL 3"), &[4, 0]);
    check(&format!("{dials}; LITC 4; LITC 12; FCE 3"), &[4, 1]);
    check("LITC 1; LITC 5; DIA @73; DIB @70; TRB 9", &[0o51]);
}

#[test]
fn isolate_wraps_round_the_word_and_leaves_g_on_its_last_character() {
    let mut rig = Rig::new("DIA @73; ISO @20").pushed(&[Word::new(0o1200_0000_0000_0034)]);
    assert_eq!(rig.finish(), [integer(0o412)]);
    assert_eq!(rig.processor.registers.dial_a.start(), 0);
}

#[test]
fn subscripts_are_rounded_and_taken_modulo_1024() {
    for (index, element) in [(real(1.5), 30), (real(-0.4), 10), (integer(1025), 20)] {
        assert_eq!(with_row("OPDC 20").pushed(&[index]).finish(), [integer(element)]);
    }
    for index in [integer(3), integer(-1), real(-0.5)] {
        let mut rig = with_row("OPDC 20").pushed(&[index]);
        assert_eq!(rig.interrupt(), Interrupt::InvalidIndex);
        assert_eq!(rig.stack(), [index, rig.core.read(PRT + 20)]);
    }
    let program = "LITC 7; LITC 20; LOD; LITC 1; CDC; STD; LITC 20; LOD; LITC 1; COC";
    assert_eq!(with_row(program).finish(), [integer(7)]);
}

#[test]
fn a_conditional_store_rounds_unless_a_descriptor_says_not_to() {
    let stored = |address| Rig::new("CIN").pushed(&[real(2.5), address]).finish();
    assert_eq!(stored(integer(20)), [integer(3)]);
    assert_eq!(stored(Word::pointer(DATA)), [real(2.5)]);
    assert_eq!(stored(Word::pointer(DATA).with_bit::<19>(true)), [integer(3)]);
}

#[test]
fn a_procedure_recurses_with_calls_among_its_parameters() {
    let factorial = "OPDC F-1; LITC 1; GTR; LITC 8; BFC
        MKS; OPDC F-1; LITC 1; SUB; OPDC 20; OPDC F-1; MUL; RTN; LITC 1; RTN";
    let mut rig =
        Rig::new("MKS; MKS; LITC 3; OPDC 20; OPDC 20").routine(20, Entry::Procedure, factorial);
    assert_eq!(rig.finish(), [integer(720)]);
}

#[test]
fn an_accidental_entry_runs_in_the_frame_that_made_it() {
    let mut rig = Rig::new("MKS; LITC 6; OPDC 20")
        .routine(
            20,
            Entry::Procedure,
            "LITC 22; LOD; LITC 0; SSF; MKS; LITC F+1; LOD; OPDC 21; RTN",
        )
        .routine(21, Entry::Procedure, "OPDC F-1; OPDC F-1; MUL; RTN")
        .routine(22, Entry::Accidental, "OPDC F-1; LITC 1; ADD; RTS");
    assert_eq!(rig.finish(), [integer(49)]);
}

#[test]
fn an_operand_returned_to_a_descriptor_call_points_at_zero() {
    let mut rig = Rig::new("DESC 20").routine(20, Entry::Accidental, "LITC 5; RTS");
    assert_eq!(rig.finish(), [Word::pointer(0)]);
}

#[test]
fn xrt_lasts_until_a_relative_address_is_formed() {
    let run = |body| {
        Rig::new("MKS; LITC 1; OPDC 20")
            .cell(897, integer(2))
            .routine(20, Entry::Procedure, body)
            .finish()
    };
    assert_eq!(run("XRT; OPDC 897; OPDC 897; SUB; RTN"), [integer(1)]);
    assert_eq!(run("DESC F-1; XRT; LOD; DEL; OPDC 897; RTN"), [integer(2)]);
}

#[test]
fn searches_stop_at_a_flag_or_at_an_equal_link() {
    let links = [integer(0).with_c_field(DATA + 2), Word::pointer(0), Word::new(0o500000)];
    assert_eq!(
        Rig::new("FBS").data(&links).pushed(&[integer(DATA.into())]).finish(),
        [Word::pointer(DATA + 1)]
    );
    let mut rig = Rig::new("LLL").data(&links).pushed(&[integer(DATA.into()), links[2]]);
    assert_eq!(rig.finish(), [links[2], Word::pointer(DATA + 2)]);
}

#[test]
fn branch_return_cuts_the_stack_to_the_mark_in_its_label() {
    let mut rig = Rig::new("LITC 9; MKS; LITC 1; LITC 2; OPDC 20; BRT").routine(
        20,
        Entry::Label,
        "LITC 0; COM",
    );
    let label = rig.core.read(PRT + 20).with_f_field(STACK + 2);
    rig = rig.cell(20, label);
    assert_eq!(rig.finish(), [integer(9)]);
    assert!(!rig.processor.registers.marked);
}
