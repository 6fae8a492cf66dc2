//! The types of values.

use b5500_mcp::code::ValueType;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Real,
    /// Like REAL, but a store into it rounds.
    Integer,
    Alpha,
    Boolean,
    /// Two words, the high one on top.
    Double,
    /// Two words, the real part on top.
    Complex,
    /// Two double numbers, the real part on top.
    DoubleComplex,
    /// A reference to a LISP record.
    Symbol,
    /// Up to seven characters, after one that says how many.
    String,
    /// The disk address of a record of the class with this number.
    Record(u8),
    /// A label word.
    Label,
    File,
    Format,
    /// A word that the program cannot name, such as a descriptor.
    Word,
    /// No value at all.
    Nothing,
    /// The type of something that was in error. It goes with every other, so that one mistake
    /// gives one message.
    Unknown,
}

impl Type {
    /// The most words that a value takes.
    pub const MOST_WORDS: usize = 4;

    /// How many words a value takes.
    pub fn words(self) -> usize {
        match self {
            Type::Nothing => 0,
            Type::Double | Type::Complex => 2,
            Type::DoubleComplex => 4,
            _ => 1,
        }
    }

    /// Whether it is one of the single-word types, which mix freely.
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Type::Real | Type::Integer | Type::Alpha)
    }

    /// Whether a value of one type will do, as it stands, for the other.
    pub fn matches(self, other: Type) -> bool {
        self == other
            || self == Type::Unknown
            || other == Type::Unknown
            || self.is_arithmetic() && other.is_arithmetic()
    }

    /// What a message calls a value of the type.
    pub fn described(self) -> &'static str {
        match self {
            Type::Real | Type::Integer | Type::Alpha => "an arithmetic expression",
            Type::Boolean => "a Boolean expression",
            Type::Double => "a double-precision expression",
            Type::Complex | Type::DoubleComplex => "a complex expression",
            Type::Symbol => "a symbol expression",
            Type::String => "a string",
            Type::Record(_) => "a record reference",
            Type::Label => "a label",
            Type::File => "a file",
            Type::Format => "a format",
            Type::Nothing => "something without a value",
            Type::Word | Type::Unknown => "an expression",
        }
    }

    /// The type as the debugger knows it.
    pub fn shown_as(self) -> ValueType {
        match self {
            Type::Record(_) => ValueType::Record,
            Type::String => ValueType::String,
            _ => self.value_type(),
        }
    }

    /// The type as MONITOR and DUMP know it.
    pub fn value_type(self) -> ValueType {
        match self {
            Type::Real => ValueType::Real,
            Type::Integer | Type::Record(_) => ValueType::Integer,
            Type::Alpha => ValueType::Alpha,
            Type::Boolean => ValueType::Boolean,
            Type::Double => ValueType::Double,
            Type::Complex => ValueType::Complex,
            Type::DoubleComplex => ValueType::DoubleComplex,
            Type::Symbol => ValueType::Symbol,
            _ => ValueType::Word,
        }
    }
}
