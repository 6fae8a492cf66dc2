//! Xerox APL's ways of asking about the system: the I-beams, T-bar, and calls of intrinsics.

use std::ops::RangeInclusive;

use super::marks::Mark;
use super::passive_table::PassiveTable;
use super::{Machine, Request, State, Status};
use crate::fault::Fault;
use crate::intrinsics::{self, Intrinsic};
use crate::operators::Arithmetic;
use crate::parameters::RunParameters;
use crate::value::{Elements, Kind, Storage, Value, word};

/// What SETFUZZ calls the FUZZ of a clear workspace. Each bit more doubles it, and none is exact.
const USUAL_FUZZ_BITS: i64 = 10;
const MOST_FUZZ_BITS: i64 = 31;

const LONGEST_PAGE_HEADER: usize = 127;

/// The left argument with which T-bar makes characters from their codes.
const CHARACTER_GENERATOR: i64 = 2;

/// What monadic T-bar and `6 ∆WM` call a value.
pub(super) fn type_code(value: &Value) -> Option<u8> {
    let Ok(array) = value.clone().into_array() else {
        return matches!(value, Value::List(_)).then_some(6);
    };
    Some(match (array.kind(), &array.elements, Storage::of(array.bounds())) {
        (Kind::Characters, ..) => 2,
        (_, Elements::Progression(_), _) if array.rank() == 1 => 5,
        (.., Storage::Bits) => 1,
        (.., Storage::Reals) => 4,
        _ => 3,
    })
}

impl Machine {
    /// The whole number that `number` is within FUZZ of.
    pub(super) fn whole(&self, number: f64) -> Result<i64, Fault> {
        Arithmetic::of(&self.context).whole(number).map(|whole| whole as i64).ok_or(Fault::Domain)
    }

    /// Takes an argument that is one whole number.
    pub(super) fn pop_whole(&mut self) -> Result<i64, Fault> {
        let number = self.pop().single_number().ok_or(Fault::Domain)?;
        self.whole(number)
    }

    pub(super) fn request(&mut self, request: Request) {
        self.state = State::Waiting(Status::Request(request));
    }

    pub(super) fn i_beam(&mut self, passive: &mut dyn PassiveTable) -> Result<(), Fault> {
        let which = self.pop_whole()?;
        let mut lines =
            self.marks.iter().rev().filter_map(Mark::call).map(|call| call.line_number().to_f64());
        let value = match which {
            26 => Value::number(lines.next().unwrap_or(0.0)),
            27 => Value::numbers(&lines.collect::<Vec<_>>()),
            22 => Value::number(self.room(passive) as f64),
            19..=29 | -3..=-1 => {
                self.request(Request::IBeam(which));
                return Ok(());
            }
            _ => return Err(Fault::Domain),
        };
        self.stack.push(value);
        Ok(())
    }

    pub(super) fn type_code(&mut self) -> Result<(), Fault> {
        let code = type_code(&self.pop()).ok_or(Fault::Syntax)?;
        self.stack.push(Value::Integer(code.into()));
        Ok(())
    }

    /// Makes characters from their codes, or an intrinsic function to be given a name.
    pub(super) fn t_bar(&mut self) -> Result<(), Fault> {
        let class = self.pop_whole()?;
        if class == CHARACTER_GENERATOR {
            let (context, codes) = (self.begin_task(), self.argument()?);
            self.operate(Box::pin(async move {
                intrinsics::generate_characters(codes, &context).await
            }));
            return Ok(());
        }
        let intrinsic = Intrinsic::numbered(class, self.pop_whole()?).ok_or(Fault::Domain)?;
        self.stack.push(Value::Intrinsic(intrinsic));
        Ok(())
    }

    pub(super) fn call_intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        passive: &mut dyn PassiveTable,
    ) -> Result<(), Fault> {
        let context = self.begin_task();
        match intrinsic {
            Intrinsic::Format => {
                let (statement, data) = (self.pop(), self.pop());
                self.operate(Box::pin(async move {
                    intrinsics::format(statement, data, &context).await
                }));
            }
            Intrinsic::TextEditing => {
                let (operation, list) = (self.pop_whole()?, self.pop());
                self.operate(Box::pin(async move {
                    intrinsics::edit_text(operation, list, &context).await
                }));
            }
            Intrinsic::Translate => {
                let (table, text) = (self.argument()?, self.argument()?);
                self.operate(Box::pin(async move {
                    intrinsics::translate(&table, &text, &context).await
                }));
            }
            Intrinsic::CanonicalRepresentation => self.canonical_representation(passive)?,
            Intrinsic::WorkspaceManagement => self.manage_workspace(passive)?,
            Intrinsic::Graphics => return Err(Fault::no_graphics()),
            Intrinsic::DataManagement => return Err(Fault::not_provided(99, "EDMS")),
            Intrinsic::Origin
            | Intrinsic::Width
            | Intrinsic::Digits
            | Intrinsic::SetLink
            | Intrinsic::SetFuzz => {
                let setting = self.pop_whole()?;
                let previous = self.set_parameter(intrinsic, setting).ok_or(Fault::Domain)?;
                self.stack.push(Value::number(previous));
            }
            Intrinsic::ErrorNumber => {
                let (number, line, _) = self.debugging.last_error;
                self.stack.push(Value::numbers(&[number.into(), line.to_f64()]));
            }
            Intrinsic::ErrorFunction => self.stack.push(Value::text(&self.debugging.last_error.2)),
            _ => {
                let request = self.request_for(intrinsic)?;
                self.request(request);
            }
        }
        Ok(())
    }

    /// What an intrinsic that concerns the terminal, the clock or the files asks of the system.
    fn request_for(&mut self, intrinsic: Intrinsic) -> Result<Request, Fault> {
        let mut text = |longest: usize| match self.pop() {
            value if value.shape().len() > 1 => Err(Fault::Rank),
            value if value.shape().iter().any(|&length| length > longest) => Err(Fault::Length),
            value => value.to_text().ok_or(Fault::Domain),
        };
        Ok(match intrinsic {
            Intrinsic::Header => Request::Header(text(LONGEST_PAGE_HEADER)?),
            Intrinsic::VerticalFormat => {
                Request::VerticalFormat(text(1)?.chars().next().ok_or(Fault::Length)?)
            }
            Intrinsic::Delay => Request::Delay(
                self.pop()
                    .single_number()
                    .filter(|&seconds| seconds >= 0.0)
                    .ok_or(Fault::Domain)?,
            ),
            Intrinsic::Tabs => Request::Tabs(Some(self.argument()?.into())),
            Intrinsic::Page => Request::Page,
            Intrinsic::LinesLeft => Request::LinesLeft,
            Intrinsic::FileError => Request::FileError,
            _ => Request::File { intrinsic, left: self.pop(), right: self.pop() },
        })
    }

    /// Sets a run parameter and gives its previous value; `None` if the setting is out of range.
    fn set_parameter(&mut self, intrinsic: Intrinsic, setting: i64) -> Option<f64> {
        let (old, rules) = (self.parameters(), self.context.rules);
        let within = |range: &RangeInclusive<usize>| {
            usize::try_from(setting).ok().filter(|n| range.contains(n))
        };
        let usual_fuzz = rules.parameters.fuzz;
        let (new, previous) = match intrinsic {
            Intrinsic::Origin if rules.origins.contains(&setting) => {
                (RunParameters { origin: setting, ..old }, old.origin as f64)
            }
            Intrinsic::Width => {
                (RunParameters { width: within(&rules.widths)?, ..old }, old.width as f64)
            }
            Intrinsic::Digits => {
                (RunParameters { digits: within(&rules.digits)?, ..old }, old.digits as f64)
            }
            Intrinsic::SetLink if setting > 0 && word::is_integer(setting) => {
                (RunParameters { seed: setting.cast_unsigned() | 1, ..old }, old.seed as f64)
            }
            Intrinsic::SetFuzz if (0..=MOST_FUZZ_BITS).contains(&setting) => {
                let fuzz = if setting == 0 {
                    0.0
                } else {
                    libm::scalbn(usual_fuzz, (setting - USUAL_FUZZ_BITS) as i32)
                };
                let bits = libm::log2(old.fuzz / usual_fuzz).round() + USUAL_FUZZ_BITS as f64;
                (RunParameters { fuzz, ..old }, bits.max(0.0))
            }
            _ => return None,
        };
        self.set_parameters(new);
        Some(previous)
    }
}
