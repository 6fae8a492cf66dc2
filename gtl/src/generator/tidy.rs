//! Branch tidying: no jump to a jump, none to the next syllable, and no code that cannot be reached.

use rustc_hash::FxHashMap;

use super::instruction::{Instruction, Mark};

/// How far a chain of jumps is followed. It may be a ring.
const LONGEST_CHAIN: usize = 8;

pub fn tidy(mut code: Vec<Instruction>) -> Vec<Instruction> {
    shorten_chains(&mut code);
    let mut tidied: Vec<Instruction> = Vec::with_capacity(code.len());
    let mut reachable = true;
    // The last instruction that is neither a note nor a mark.
    let mut last: Option<usize> = None;
    for instruction in code {
        match instruction {
            Instruction::Mark(mark) | Instruction::Entry(mark) => {
                reachable = true;
                if let Some(needless) =
                    last.take_if(|&mut last| tidied[last] == Instruction::Jump(mark))
                {
                    tidied.remove(needless);
                }
            }
            _ if instruction.is_note() => {}
            _ if !reachable => continue,
            _ => (reachable, last) = (!instruction.ends_flow(), Some(tidied.len())),
        }
        tidied.push(instruction);
    }
    tidied
}

/// Makes each jump that lands on a jump go where that one goes.
fn shorten_chains(code: &mut [Instruction]) {
    let mut onward = FxHashMap::default();
    let mut next_jump = None;
    for instruction in code.iter().rev().filter(|instruction| !instruction.is_note()) {
        match *instruction {
            Instruction::Jump(target) => next_jump = Some(target),
            Instruction::Mark(mark) => onward.extend(next_jump.map(|target| (mark, target))),
            _ => next_jump = None,
        }
    }
    let follow = |mark: &mut Mark| {
        let chain = std::iter::successors(Some(*mark), |mark| onward.get(mark).copied());
        *mark = chain.take(LONGEST_CHAIN).last().unwrap_or(*mark);
    };
    for instruction in code {
        match instruction {
            Instruction::Jump(mark) | Instruction::JumpIfFalse(mark) => follow(mark),
            Instruction::Table(marks) => marks.iter_mut().for_each(follow),
            _ => {}
        }
    }
}
