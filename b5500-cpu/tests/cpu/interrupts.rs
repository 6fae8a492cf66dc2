//! Interrupts, and what an MCP can do about them.

use b5500_cpu::{DataDescriptor, Entry, Interrupt, Position, Word, bic};

use crate::rig::{CODE, DATA, PRT, Rig, STACK, integer, real};

/// Runs the program with the descriptor at R+20 present, and then with it absent and mended at each
/// presence interrupt. Both must leave `stack`.
#[track_caller]
fn check_retry(rig: impl Fn() -> Rig, stack: &[i64]) {
    let stack: Vec<Word> = stack.iter().map(|&value| integer(value)).collect();
    assert_eq!(rig().finish(), stack);
    let present = rig().core.read(PRT + 20);
    let mut rig = rig().cell(20, present.with_presence(false));
    assert_eq!(rig.interrupt(), Interrupt::PresenceBit);
    let address = rig.processor.back_up(&mut rig.core).unwrap();
    assert_eq!(rig.core.read(address), present.with_presence(false));
    assert_eq!(rig.processor.back_up(&mut rig.core), None);
    rig.core.write(address, present);
    assert_eq!(rig.cell(20, present).finish(), stack);
}

#[test]
fn any_use_of_an_absent_row_can_be_retried() {
    let cases = [
        ("LITC 1; OPDC 20", 20),
        ("LITC 5; LITC 1; DESC 20; SND", 5),
        ("LITC 20; LOD; LITC 1; COC", 20),
        ("LITC 20; LOD; LOD", 10),
        ("LITC 5; LITC 20; LOD; ISN", 5),
        ("MKS; LITC 20; LOD; CMN; BIS 48; CMX; LITC 1; OPDC 20", 20),
        ("MKS; LITC 20; LOD; DESC 23; OPDC 21; OPDC 23", 10),
        ("LITC 1; OPDC 22", 20),
    ];
    for (program, result) in cases {
        let rig = || {
            Rig::new(program)
                .data(&[10, 20].map(integer))
                .cell(20, DataDescriptor::row(DATA, 2).to_word())
                .routine(21, Entry::Stream, "RDA 1; RSA 2; TRW 1; EXC")
                .routine(22, Entry::Accidental, "LITC 20; LOD; RTS")
        };
        check_retry(rig, &[result]);
    }
}

#[test]
fn any_branch_to_absent_code_can_be_retried() {
    let label =
        |program| move || Rig::new(program).routine(20, Entry::Label, "LITC 7; LITC 0; COM");
    check_retry(label("LITC 20; LOD; BFW"), &[7]);
    check_retry(label("LITC 3; LITC 0; LITC 20; LOD; LBC"), &[3, 7]);
    check_retry(label("LITC 1; LITC 20; LOD; DIA @75; CFD 1"), &[7]);
    check_retry(label("LITC 1; LITC 20; LOD; DIA @75; CFN 1"), &[1, 7]);
}

#[test]
fn a_retried_call_keeps_its_xrt() {
    let rig = || {
        Rig::new("MKS; OPDC 21").routine(20, Entry::Procedure, "LITC 7; RTN").routine(
            21,
            Entry::Procedure,
            "LITC 20; LOD; XRT; LITC 600; STD; MKS; XRT; OPDC 600; RTN",
        )
    };
    check_retry(rig, &[7]);
}

#[test]
fn a_branch_to_absent_code_leaves_the_descriptor_but_not_the_condition() {
    let absent = Word::pointer(DATA).with_presence(false);
    let mut rig = Rig::new("NOP; NOP; NOP; LFC").pushed(&[integer(0), absent]);
    assert_eq!((rig.interrupt(), rig.stack()), (Interrupt::PresenceBit, vec![absent]));
    assert_eq!(rig.processor.interrupted_at(), Position::new(CODE, 3));
    assert_eq!(rig.processor.registers.position, Position::at(CODE + 1));
}

#[test]
fn an_exit_through_an_unflagged_word_can_be_retried() {
    let mut rig = Rig::new("MKS; OPDC 20").routine(
        20,
        Entry::Procedure,
        "LITC F+0; LOD; MOP; LITC F+0; STD; LITC 7; RTN",
    );
    assert_eq!(rig.interrupt(), Interrupt::FlagBit);
    let address = rig.processor.back_up(&mut rig.core).unwrap();
    rig.core.write(address, rig.core.read(address).with_flag(true));
    assert_eq!(rig.finish(), [integer(7)]);
}

#[test]
fn text_with_a_flag_cannot_be_read_through_a_descriptor() {
    let mut rig = Rig::new("OPDC 20").cell(20, Word::pointer(DATA)).data(&[bic::BLANKS]);
    assert_eq!((rig.interrupt(), rig.stack()), (Interrupt::FlagBit, vec![bic::BLANKS]));
    assert_eq!(rig.processor.back_up(&mut rig.core), None);
}

#[test]
fn a_communicate_can_be_served_or_put_off() {
    let mut rig = Rig::new("LITC 6; LITC 42; COM; LITC 1; ADD");
    let stop = rig.processor.run(&mut rig.core, 100);
    assert_eq!((stop.syllables, stop.interrupt), (3, Some(Interrupt::Communicate)));
    assert_eq!(rig.processor.back_up(&mut rig.core), Some(STACK + 2));
    assert_eq!(rig.processor.step(&mut rig.core), Some(Interrupt::Communicate));
    assert_eq!(rig.processor.communicated(&rig.core), integer(42));
    assert_eq!(rig.processor.pop(&rig.core), integer(6));
    assert_eq!(rig.pushed(&[integer(9)]).finish(), [integer(10)]);
}

#[test]
fn program_release_reads_the_continuity_bit() {
    assert_eq!(Rig::new("LITC 20; PRL").interrupt(), Interrupt::ProgramRelease);
    let mut rig = Rig::new("LITC 20; PRL").cell(20, Word::ZERO.with_bit::<20>(true));
    assert_eq!(rig.interrupt(), Interrupt::Continuity);
    assert_eq!(rig.processor.communicated(&rig.core).c_field(), PRT + 20);
}

#[test]
fn an_underflow_can_be_made_zero() {
    let (tiny, low) = (real(1e-40), integer(1));
    for (program, words, zeros) in
        [("MUL", &[tiny, tiny][..], 1), ("DLM", &[low, tiny, low, tiny], 2)]
    {
        let mut rig = Rig::new(program).pushed(words);
        assert_eq!(rig.interrupt(), Interrupt::ExponentUnderflow);
        rig.processor.zero_result(&mut rig.core);
        assert_eq!(rig.finish(), vec![Word::ZERO; zeros]);
    }
}

#[test]
fn a_failed_integer_store_changes_nothing() {
    let mut rig = Rig::new("LITC 20; ISD").pushed(&[real(1e12)]);
    assert_eq!(
        (rig.interrupt(), rig.stack()),
        (Interrupt::IntegerOverflow, vec![real(1e12), integer(20)])
    );
}

#[test]
fn the_stack_overflows_before_it_touches_the_prt() {
    let mut rig = Rig::new("LITC 7; LITC 3; BBW").cell(0, integer(99));
    assert_eq!(rig.interrupt(), Interrupt::StackOverflow);
    assert_eq!((rig.processor.registers.s, rig.core.read(PRT)), (PRT - 1, integer(99)));
    assert_eq!(rig.processor.push(&mut rig.core, Word::ZERO), Err(Interrupt::StackOverflow));
}

#[test]
fn low_memory_and_endless_chains_are_invalid_addresses() {
    let mut rig = Rig::new("STD").pushed(&[integer(1), Word::pointer(0o777)]);
    assert_eq!((rig.interrupt(), rig.core.read(0o777)), (Interrupt::InvalidAddress, Word::ZERO));
    let circle = integer(DATA.into());
    let mut rig = Rig::new("LLL").data(&[circle]).pushed(&[circle, Word::MAX]);
    assert_eq!(rig.interrupt(), Interrupt::InvalidAddress);
}

#[test]
fn unwinding_leaves_even_a_stream_procedure() {
    let mut rig = Rig::new("LITC 5; MKS; OPDC 20; NOP; LITC 6").routine(20, Entry::Stream, "TRS 1");
    assert_eq!(rig.interrupt(), Interrupt::InvalidAddress);
    rig.processor.unwind(Position::at(CODE + 1), STACK, STACK + 1, false);
    assert_eq!(rig.finish(), [5, 6].map(integer));
}
