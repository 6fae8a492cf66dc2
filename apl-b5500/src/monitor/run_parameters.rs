//! The commands of APL\B5500 that show and set run parameters.

use std::ops::RangeInclusive;

use super::Arguments;
use crate::dialect::Rules;
use crate::parameters::RunParameters;
use crate::printing;
use crate::refusal::{Outcome, Refusal};
use crate::resource_manager::CurrentUser;

/// The largest integer that a word holds.
const LARGEST_SEED: u64 = (1 << 39) - 1;

/// A run parameter that is a whole number.
#[derive(Clone, Copy)]
pub(super) enum Parameter {
    Origin,
    Width,
    Digits,
    Seed,
}

impl Parameter {
    /// Gives the parameter's value, and then sets it to `new` if that is given.
    pub fn exchange(self, user: &mut CurrentUser, new: Option<i64>) -> Outcome<i64> {
        let mut parameters = user.register.machine.parameters();
        let old = match self {
            Parameter::Origin => parameters.origin,
            Parameter::Width => parameters.width as i64,
            Parameter::Digits => parameters.digits as i64,
            Parameter::Seed => parameters.seed as i64,
        };
        if let Some(new) = new {
            self.set(&mut parameters, new, user.dialect().rules()).ok_or(Refusal::BadCommand)?;
            user.register.machine.set_parameters(parameters);
        }
        Ok(old)
    }

    fn set(self, parameters: &mut RunParameters, new: i64, rules: &Rules) -> Option<()> {
        fn within<T: TryFrom<i64> + PartialOrd>(new: i64, range: &RangeInclusive<T>) -> Option<T> {
            T::try_from(new).ok().filter(|new| range.contains(new))
        }
        match self {
            Parameter::Origin => parameters.origin = within(new, &rules.origins)?,
            Parameter::Width => parameters.width = within(new, &rules.widths)?,
            Parameter::Digits => parameters.digits = within(new, &rules.digits)?,
            Parameter::Seed => parameters.seed = within(new.checked_abs()?, &(0..=LARGEST_SEED))?,
        }
        Some(())
    }

    fn show_or_set(self, user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
        let new = arguments.last_integer()?;
        let old = self.exchange(user, new)?;
        if new.is_none() {
            show(user, old as f64);
        }
        Ok(())
    }
}

fn show(user: &mut CurrentUser, number: f64) {
    user.print(printing::number(number, user.dialect(), user.register.machine.parameters().digits));
}

pub(super) fn origin(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    Parameter::Origin.show_or_set(user, arguments)
}

pub(super) fn width(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    Parameter::Width.show_or_set(user, arguments)
}

pub(super) fn digits(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    Parameter::Digits.show_or_set(user, arguments)
}

pub(super) fn seed(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    Parameter::Seed.show_or_set(user, arguments)
}

pub(super) fn fuzz(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    let parameters = user.register.machine.parameters();
    if arguments.is_empty() {
        show(user, parameters.fuzz);
        return Ok(());
    }
    let fuzz = arguments.number()?.abs();
    arguments.end()?;
    user.register.machine.set_parameters(RunParameters { fuzz, ..parameters });
    Ok(())
}

pub(super) fn syn(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    arguments.end().map(|()| user.register.mask.no_syntax = false)
}

pub(super) fn nosyn(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    arguments.end().map(|()| user.register.mask.no_syntax = true)
}
