//! The options that `$` cards turn on and off.

use std::iter::Peekable;

use rustc_hash::FxHashMap;

/// How deeply parentheses may nest in an option's expression.
const DEEPEST: usize = 32;

/// Each option is a stack of bits with its present value lowest, so that POP undoes a SET.
#[derive(Default)]
pub struct Options {
    stacks: FxHashMap<String, u64>,
    /// The number for the next record of the new tape, and the step to the one after.
    pub next_sequence: u64,
    pub sequence_step: u64,
}

impl Options {
    pub fn is_set(&self, option: &str) -> bool {
        !self.stacks.is_empty() && self.stacks.get(option).is_some_and(|stack| stack & 1 == 1)
    }

    pub fn set(&mut self, option: &str, value: bool) {
        let stack = self.stacks.entry(option.to_owned()).or_default();
        *stack = *stack << 1 | u64::from(value);
    }

    pub fn pop(&mut self, option: &str) {
        if let Some(stack) = self.stacks.get_mut(option) {
            *stack >>= 1;
        }
    }

    pub fn clear(&mut self) {
        self.stacks.clear();
    }

    /// `expression = operand {(AND | OR | IMP | EQV) operand}`, with ALGOL's precedence.
    pub fn evaluate<'a>(&self, words: &mut Peekable<impl Iterator<Item = &'a str>>) -> bool {
        self.operations(words, 0, 0)
    }

    fn operations<'a>(
        &self,
        words: &mut Peekable<impl Iterator<Item = &'a str>>,
        precedence: usize,
        depth: usize,
    ) -> bool {
        let Some(&operator) = ["EQV", "IMP", "OR", "AND"].get(precedence) else {
            return self.operand(words, depth);
        };
        let mut left = self.operations(words, precedence + 1, depth);
        while words.next_if_eq(&operator).is_some() {
            let right = self.operations(words, precedence + 1, depth);
            left = match operator {
                "EQV" => left == right,
                "IMP" => !left || right,
                "OR" => left || right,
                _ => left && right,
            };
        }
        left
    }

    /// `operand = {NOT} (option | "(" expression ")")`
    fn operand<'a>(
        &self,
        words: &mut Peekable<impl Iterator<Item = &'a str>>,
        depth: usize,
    ) -> bool {
        let mut negated = false;
        while words.next_if_eq(&"NOT").is_some() {
            negated = !negated;
        }
        let value = match words.next() {
            Some("(") if depth < DEEPEST => {
                let value = self.operations(words, 0, depth + 1);
                words.next_if_eq(&")");
                value
            }
            Some(option) => self.is_set(option),
            None => false,
        };
        value != negated
    }
}
