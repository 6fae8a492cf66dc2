//! The interrupts that a syllable can raise.

use thiserror::Error;

/// Why the processor stopped for the MCP. Each variant says what is then on top of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Error)]
pub enum Interrupt {
    /// An address below @1000 was used, and the access was not made. The stack is undefined.
    #[error("invalid address")]
    InvalidAddress,
    /// A push would have overwritten the PRT, and was not made. The stack is undefined.
    #[error("stack overflow")]
    StackOverflow,
    /// COM has moved the top word to R+9. Its parameters are on the stack.
    #[error("communicate")]
    Communicate,
    /// PRL has moved the address of an I/O descriptor to R+9.
    #[error("program release")]
    ProgramRelease,
    /// As [`Interrupt::ProgramRelease`], for a descriptor whose continuity bit is set.
    #[error("continuity")]
    Continuity,
    /// A descriptor was absent. See [`Processor::back_up`](crate::Processor::back_up).
    #[error("presence bit")]
    PresenceBit,
    /// An operand call fetched a flagged word through a data descriptor, and that word is on top;
    /// or an exit found a return word without its flag, and changed nothing.
    #[error("flag bit")]
    FlagBit,
    /// A subscript was out of bounds. The descriptor is on top and the index beneath it.
    #[error("invalid index")]
    InvalidIndex,
    /// The result is on top, with its exponent wrapped. Burroughs' MCP makes it zero and resumes:
    /// see [`Processor::zero_result`](crate::Processor::zero_result).
    #[error("exponent underflow")]
    ExponentUnderflow,
    /// The result is on top, with its exponent wrapped.
    #[error("exponent overflow")]
    ExponentOverflow,
    /// An index or a value for an integer store was too large, and lies unchanged beneath its
    /// descriptor or address; or the quotient of IDV or RDV was, and the result is on top.
    #[error("integer overflow")]
    IntegerOverflow,
    /// The dividend is on top.
    #[error("divide by zero")]
    DivideByZero,
}
