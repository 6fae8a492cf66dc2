//! The garbage collector: mark what can be reached, then link the rest into the free list.
//!
//! The original had compiled code register its references in a table of 128 places. This one is
//! given the stack as it is, so a root may be a number that only looks like a reference. Such a
//! root can spare a dead word, but nothing can lose a live one.

use super::{CHARACTERS, Heap, Id, Link, NIL, ROW_WORDS, Reference, WORDS};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Unreached,
    /// It is on the free list, so nothing live refers to it.
    Free,
    /// It holds characters or a number. Since a false root can say so of any word, a true one may
    /// still trace it.
    Kept,
    Traced,
}

impl Heap<'_> {
    /// Frees what neither `roots`, the object list nor quoted structure reaches, and says how many
    /// words that was.
    pub fn collect(&mut self, mut roots: Vec<Reference>) -> usize {
        let mut marks = vec![Mark::Unreached; usize::from(self.ledger.last) + 1];
        let mut free = self.ledger.free;
        while let Some(mark @ Mark::Unreached) =
            marks.get_mut(usize::from(free)).filter(|_| free != NIL)
        {
            *mark = Mark::Free;
            free = self.follow(free, Link::Cdr);
        }
        roots.extend(self.ledger.buckets);
        roots.extend(self.quoted_records());
        self.mark(roots, &mut marks);
        self.sweep(&marks);
        marks.iter().filter(|&&mark| mark == Mark::Unreached).count()
    }

    /// The one-character atoms and the compiler's records, each of which lies just before the
    /// words that hold its name or value.
    fn quoted_records(&mut self) -> Vec<Reference> {
        let mut records: Vec<Reference> = (0..CHARACTERS).collect();
        let mut record = CHARACTERS;
        while record <= self.ledger.last_quoted {
            records.push(record);
            record += 1 + self.contents(record).len() as Reference;
        }
        records
    }

    /// The words that hold the name or the value of an atom.
    fn contents(&mut self, record: Reference) -> Vec<Reference> {
        match self.id(record) {
            _ if record < CHARACTERS => Vec::new(),
            Id::Symbol => self.words_of_name(record).into_iter().map(|(place, _)| place).collect(),
            Id::Number => vec![self.follow(record, Link::Cdr)],
            Id::Pair | Id::Property => Vec::new(),
        }
    }

    fn mark(&mut self, mut pending: Vec<Reference>, marks: &mut [Mark]) {
        while let Some(record) = pending.pop() {
            let Some(mark @ (Mark::Unreached | Mark::Kept)) = marks.get_mut(usize::from(record))
            else {
                continue;
            };
            *mark = Mark::Traced;
            let word = self.words.get(record);
            let links: &[Link] = match Id::of(word) {
                Id::Pair => &[Link::Ctr, Link::Cdr, Link::Car],
                Id::Symbol => &[Link::Ctr, Link::Cdr],
                Id::Property => &[Link::Cdr],
                Id::Number => &[],
            };
            pending
                .extend(links.iter().map(|link| link.of(word)).filter(|&next| next >= CHARACTERS));
            for place in self.contents(record) {
                if let Some(mark @ Mark::Unreached) = marks.get_mut(usize::from(place)) {
                    *mark = Mark::Kept;
                }
            }
        }
    }

    fn sweep(&mut self, marks: &[Mark]) {
        (self.ledger.free, self.ledger.free_words) = (NIL, 0);
        for record in (self.ledger.last_quoted + 1..=self.ledger.last).rev() {
            if matches!(marks[usize::from(record)], Mark::Unreached | Mark::Free) {
                self.reclaim(record);
                self.ledger.free_words += 1;
            }
        }
        // With as much room as is live, the cost of collecting stays in proportion to the work.
        let live = marks.len() - self.ledger.free_words;
        let roomy = (2 * live).next_multiple_of(ROW_WORDS);
        self.ledger.threshold = self.ledger.threshold.max(roomy).min(WORDS);
    }
}
