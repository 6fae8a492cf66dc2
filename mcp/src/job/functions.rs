//! The communicates that compute mathematical functions.

use b5500_cpu::Word;

use super::{Context, Interruption, Served};
use crate::code::{FaultKind, Function};
use crate::mathematics::{MathematicalFault, evaluate};

const MOST_ARGUMENTS: usize = 4;
/// The work that is charged for each word of a function's result.
const RESULT_WORK: u64 = 100;

impl Context<'_> {
    pub(super) fn function(&mut self, function: Function) -> Served {
        let mut arguments = [Word::ZERO; MOST_ARGUMENTS];
        let arguments = &mut arguments[..function.arguments()];
        arguments.iter_mut().rev().for_each(|argument| *argument = self.pop());
        for result in evaluate(function, arguments)?.into_iter().take(function.results()) {
            self.charge(RESULT_WORK);
            self.push(result);
        }
        Ok(())
    }
}

impl From<MathematicalFault> for Interruption {
    fn from(fault: MathematicalFault) -> Interruption {
        let (reason, detail) = Interruption::split(&fault);
        match fault {
            MathematicalFault::LargeAngle => {
                Interruption::catchable(FaultKind::IntegerOverflow, detail)
            }
            MathematicalFault::ExponentOverflow => FaultKind::ExponentOverflow.into(),
            MathematicalFault::DivideByZero => FaultKind::DivideByZero.into(),
            _ => Interruption::fault(reason, detail),
        }
    }
}
