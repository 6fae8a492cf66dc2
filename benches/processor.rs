//! The bare processor's speed, in syllables a second, on the kinds of work that compiled code does.

use std::hint::black_box;

use b5500_cpu::syllable::assemble;
use b5500_cpu::{
    Address, Core, DataDescriptor, Entry, Interrupt, Position, Processor, ProgramDescriptor, Word,
    bic,
};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

const STACK: Address = 0o1000;
const PRT: Address = 0o2000;
const CODE: Address = 0o4000;
const DATA: Address = 0o10000;
/// The length of each row, and the number of rows in the matrix.
const ROW: u16 = 32;
const SYLLABLES: u64 = 1_000_000;

/// Steps the subscript at R+20 round the rows.
const NEXT: &str = "OPDC 20; LITC 1; ADD; LITC 31; LND; LITC 20; ISD";

/// The body of each endless loop. R+21 is a sum, R+22 a real, R+23 and R+24 are rows of text and of
/// scratch, R+25 is a matrix, and the [`ROUTINES`] start at R+30.
const LOOPS: [(&str, &str); 10] = [
    ("integers", "OPDC 20; LITC 7; MUL; LITC 3; IDV; OPDC 20; LITC 5; RDV; SUB; LITC 21; ISD"),
    ("reals", "OPDC 21; OPDC 22; MUL; OPDC 20; OPDC 22; DIV; ADD; OPDC 22; SUB; LITC 21; STD"),
    ("doubles", "LITC 9; OPDC 22; LITC 0; OPDC 20; DLM; LITC 7; OPDC 22; DLA; LITC 21; STD; DEL"),
    (
        "matrix",
        "OPDC 20; DESC 25; LOD; LITC 3; CDC; LITC 2; DESC 25; LOD; OPDC 20; COC; OPDC 20; ADD;
         LITC 255; LND; XCH; ISD",
    ),
    ("partial words", "OPDC 21; OPDC 22; DIA @42; ISO @21; DIA @63; DIB @31; TRB 9; LITC 21; STD"),
    ("recursion", "MKS; LITC 10; OPDC 30; LITC 21; STD"),
    ("call by name", "MKS; LITC 32; LOD; LITC 0; SSF; OPDC 31; LITC 21; STD"),
    ("scanning text", "MKS; LITC 23; LOD; LITC 24; LOD; OPDC 33"),
    ("short moves", "MKS; LITC 23; LOD; LITC 24; LOD; OPDC 20; OPDC 34"),
    ("communicates", "OPDC 20; LITC 1; COM; DEL"),
];

const ROUTINES: [(Entry, &str); 5] = [
    // Fibonacci's function.
    (
        Entry::Procedure,
        "OPDC F-1; LITC 2; LSS; LITC 2; BFC; OPDC F-1; RTN; MKS; OPDC F-1; LITC 1; SUB; OPDC 30;
         MKS; OPDC F-1; LITC 2; SUB; OPDC 30; ADD; RTN",
    ),
    // The cube of a parameter called by name, and that parameter.
    (Entry::Procedure, "OPDC F-1; OPDC F-1; MUL; OPDC F-1; MUL; RTN"),
    (Entry::Accidental, "OPDC 20; LITC 1; ADD; RTS"),
    // Copies all but the blanks of 63 characters.
    (Entry::Stream, "RSA 2; RDA 1; BNS 63; TEQ @60; JFC 2; SFS 1; JFW 1; TRS 1; ENS; EXC"),
    // Moves a counted string.
    (Entry::Stream, "RSA 3; SFS 3; RDA 2; CRF 1; TRS 0; TRP 1; @0060; EXC"),
];

fn load(body: &str) -> (Processor, Core) {
    let mut core = Core::new();
    let length = NEXT.split(';').count() + body.split(';').count();
    let program = format!("{NEXT}; {body}; LITC {}; BBW", length + 2);
    core.write_words(CODE, &assemble(&program).unwrap());
    for (index, (entry, text)) in (0..).zip(ROUTINES) {
        let address = CODE + 0o100 * (index + 1);
        core.write_words(address, &assemble(text).unwrap());
        core.write(
            PRT + 30 + index,
            ProgramDescriptor { present: true, entry, f: 0, address }.to_word(),
        );
    }
    let row = |index: u16| DataDescriptor::row(DATA + ROW * index, ROW).to_word();
    core.write_words(PRT + 22, &[Word::from_f64(0.3).unwrap(), row(0), row(1), row(2)]);
    core.write_words(DATA, &bic::from_text(&"THE STACK OF A B5500 ".repeat(12)));
    core.write_words(DATA + 2 * ROW, &(3..3 + ROW).map(row).collect::<Vec<_>>());
    (Processor::new(Position::at(CODE), STACK, PRT), core)
}

fn run(processor: &mut Processor, core: &mut Core) {
    let mut budget = SYLLABLES;
    while budget > 0 {
        let stop = processor.run(core, budget);
        assert!(matches!(stop.interrupt, None | Some(Interrupt::Communicate)), "{stop:?}");
        budget -= stop.syllables;
    }
}

fn processor(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("processor");
    group.throughput(Throughput::Elements(SYLLABLES));
    for (name, body) in LOOPS {
        let (mut processor, mut core) = load(body);
        group.bench_function(name, |bencher| bencher.iter(|| run(&mut processor, &mut core)));
    }
    group.finish();
    criterion.bench_function("new core", |bencher| bencher.iter(|| black_box(Core::new())));
}

criterion_group!(benches, processor);
criterion_main!(benches);
