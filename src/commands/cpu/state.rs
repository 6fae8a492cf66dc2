//! A machine state as `b5500 cpu step` reads and prints it.

use std::collections::BTreeMap;

use b5500_cpu::{Address, Core, Dial, Interrupt, Mode, Position, Processor, Registers, Word};
use serde::{Deserialize, Serialize};

/// A number of `DIGITS` octal digits, written as a string.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
struct Octal<const DIGITS: usize>(u64);

impl<const DIGITS: usize> TryFrom<String> for Octal<DIGITS> {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let value = u64::from_str_radix(&text, 8).ok().filter(|value| value >> (3 * DIGITS) == 0);
        value
            .map(Octal)
            .ok_or_else(|| format!("{text:?} is not an octal number of up to {DIGITS} digits"))
    }
}

impl<const DIGITS: usize> From<Octal<DIGITS>> for String {
    fn from(Octal(value): Octal<DIGITS>) -> String {
        format!("{value:0DIGITS$o}")
    }
}

type OctalAddress = Octal<5>;
type OctalWord = Octal<16>;

impl OctalAddress {
    fn of(address: Address) -> OctalAddress {
        Octal(address.into())
    }

    fn address(self) -> Address {
        self.0 as Address
    }
}

/// A register that holds a number from 0 to `MAX`.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(try_from = "u8")]
struct UpTo<const MAX: u8>(u8);

impl<const MAX: u8> TryFrom<u8> for UpTo<MAX> {
    type Error = String;

    fn try_from(value: u8) -> Result<Self, String> {
        if value <= MAX {
            Ok(UpTo(value))
        } else {
            Err(format!("{value} is too large for a register that holds 0 to {MAX}"))
        }
    }
}

/// The registers that only one mode has.
#[derive(Serialize, Deserialize)]
#[serde(tag = "mode", rename_all = "lowercase", rename_all_fields = "UPPERCASE")]
enum ModeRegisters {
    Word {
        r: OctalAddress,
        #[serde(default)]
        salf: UpTo<1>,
        #[serde(default)]
        msff: UpTo<1>,
        #[serde(default)]
        varf: UpTo<1>,
    },
    Char {
        m: OctalAddress,
        #[serde(default)]
        tally: UpTo<63>,
        #[serde(default)]
        tfff: UpTo<1>,
    },
}

/// The registers, and those words of core that are of interest.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub struct State {
    #[serde(rename = "interrupt", skip_deserializing)]
    interrupt: Option<String>,
    #[serde(flatten)]
    mode: ModeRegisters,
    c: OctalAddress,
    l: UpTo<3>,
    s: OctalAddress,
    f: OctalAddress,
    #[serde(default)]
    g: UpTo<7>,
    #[serde(default)]
    h: UpTo<7>,
    #[serde(default)]
    k: UpTo<7>,
    #[serde(default)]
    v: UpTo<7>,
    #[serde(rename = "mem")]
    memory: BTreeMap<OctalAddress, OctalWord>,
}

impl State {
    /// A fresh machine in this state.
    pub fn load(&self) -> Result<(Processor, Core), String> {
        let mut processor =
            Processor::new(Position::new(self.c.address(), self.l.0), self.s.address(), 0);
        let registers = &mut processor.registers;
        registers.f = self.f.address();
        registers.dial_a = Dial { character: self.g.0, bit: self.h.0 };
        registers.dial_b = Dial { character: self.k.0, bit: self.v.0 };
        match self.mode {
            ModeRegisters::Word { r, .. } if r.0 % 0o100 != 0 => {
                return Err(format!("R is {:05o}, but must be a multiple of 100 octal", r.0));
            }
            ModeRegisters::Word { r, salf, msff, varf } => {
                (registers.r, registers.subprogram) = (r.address(), salf.0 == 1);
                (registers.marked, registers.extended) = (msff.0 == 1, varf.0 == 1);
            }
            ModeRegisters::Char { m, tally, tfff } => {
                (registers.mode, registers.subprogram) = (Mode::Character, true);
                (registers.m, registers.tally, registers.toggle) =
                    (m.address(), tally.0, tfff.0 == 1);
                registers.x = Word::ZERO.with_f_field(registers.f);
            }
        }
        let mut core = Core::new();
        for (address, word) in &self.memory {
            core.write(address.address(), Word::new(word.0));
        }
        Ok((processor, core))
    }

    /// The state that a run from this one has reached. It lists the words that this one does, and
    /// all others that are not zero.
    pub fn after(
        mut self,
        registers: &Registers,
        core: &Core,
        interrupt: Option<Interrupt>,
    ) -> State {
        self.memory.values_mut().for_each(|word| *word = Octal(0));
        let words = (0..).zip(core.words(0, Core::SIZE)).filter(|(_, word)| **word != Word::ZERO);
        self.memory.extend(words.map(|(address, word)| (Octal(address), Octal(word.bits()))));
        let mode = match registers.mode {
            Mode::Word => ModeRegisters::Word {
                r: Octal::of(registers.r),
                salf: UpTo(registers.subprogram.into()),
                msff: UpTo(registers.marked.into()),
                varf: UpTo(registers.extended.into()),
            },
            Mode::Character => ModeRegisters::Char {
                m: Octal::of(registers.m),
                tally: UpTo(registers.tally),
                tfff: UpTo(registers.toggle.into()),
            },
        };
        State {
            interrupt: interrupt.map(|interrupt| interrupt.to_string().replace(' ', "_")),
            mode,
            c: Octal::of(registers.position.address()),
            l: UpTo(registers.position.syllable()),
            s: Octal::of(registers.s),
            f: Octal::of(registers.f),
            g: UpTo(registers.dial_a.character),
            h: UpTo(registers.dial_a.bit),
            k: UpTo(registers.dial_b.character),
            v: UpTo(registers.dial_b.bit),
            memory: self.memory,
        }
    }
}
