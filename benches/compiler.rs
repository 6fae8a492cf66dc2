//! How fast the compiler reads cards, and that ten times the source takes ten times as long.

use std::hint::black_box;

use b5500_gtl::Language;
use b5500_mcp::language::{CompileOptions, Compiler, NoLibrary, Source};
use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};

const OPENING: &str = "BEGIN FILE OUT LINE PRINT (2, 15); ARRAY TABLE[0:9, 1:100]; REAL TOTAL;
DEFINE TAG = [36:6]#, ENTRY(I) = TABLE[(I).[38:3], (I).[41:7] + 1]#;
REAL PROCEDURE STEP0(N, X); VALUE N; INTEGER N; REAL X; STEP0 := X;";

/// Twenty cards of the kind that system programs are made of.
fn piece(number: usize) -> String {
    let previous = number - 1;
    format!(
        "COMMENT PIECE {number} LOOKS FOR AN ENTRY, AND REPORTS ON WHAT IT FINDS;
REAL PROCEDURE STEP{number}(N, X); VALUE N; INTEGER N; REAL X;
   BEGIN INTEGER I, J; LABEL FOUND, LOST; SWITCH NEXT := FOUND, LOST;
   STREAM PROCEDURE COPY(FROM, INTO, N); VALUE N;
      BEGIN SI := FROM; DI := INTO;
      N(IF SC = \" \" THEN JUMP OUT; DS := CHR); DS := 3 LIT \"END\"
      END;
   FOR I := 1 STEP 1 UNTIL N DO
      BEGIN                                  % ONE PROBE
      J := ENTRY(I + {number}).TAG;
      IF J > 3 AND X LEQ 2.5@3 THEN GO TO NEXT[J - 3]
      ELSE ENTRY(J) := TOTAL & I[30:42:6]
      END;
LOST: WRITE(LINE, <\"NO ENTRY\", I6, F12.4>, N, X);
   COPY(TABLE[0, *], TABLE[1, J], N);
FOUND: WHILE J := J DIV 2 > 0 DO
      TOTAL := TOTAL + STEP{previous}(J, X TIMES J + TABLE[1, J]);
   STEP{number} := IF TOTAL < 0 THEN -TOTAL ELSE SQRT(TOTAL)
   END OF STEP;
"
    )
}

fn program(pieces: usize) -> Source {
    let pieces = (1..=pieces).map(piece).collect::<Vec<_>>().join("\n");
    let text = format!("{OPENING}\n{pieces}END.");
    Source::from_cards(
        "PROGRAM".to_owned(),
        &text.lines().map(str::to_owned).collect::<Vec<_>>(),
        1,
    )
}

fn compiling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("compiler");
    for source in [35, 350, 3500].map(program) {
        let compile =
            || Language::Algol.compile(&source, &CompileOptions::default(), &mut NoLibrary);
        assert_eq!(compile().diagnostics, []);
        let cards = source.records.len();
        group.throughput(Throughput::Elements(cards as u64));
        group.bench_function(BenchmarkId::new("cards", cards), |bencher| {
            bencher.iter(|| black_box(compile()))
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10);
    targets = compiling
}
criterion_main!(benches);
