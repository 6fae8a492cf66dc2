//! The file operators of Xerox APL (manual, appendix B): `n FIO B` and `n FIOE B`.
//!
//! A keyed file is an archive on the B475, under the disk's security classes. The manual's indexed
//! files could not be made from within APL, and there are none here.

mod conversion;
mod error;
mod keyed_file;
mod records;
mod ties;

use std::collections::{BTreeMap, BTreeSet};

use b5500_disk::FileName;

use crate::fault::Fault;
use crate::intrinsics::Intrinsic;
use crate::refusal::Outcome;
use crate::resource_manager::CurrentUser;
use crate::value::Value;
use error::{Attempt, Code, Trouble};
use ties::Tie;

/// One user's file numbers.
#[derive(Default)]
pub(crate) struct Files {
    ties: BTreeMap<i64, Tie>,
    /// The file number that the operators apply to.
    current: i64,
    latest_error: Code,
    /// The operation under way gives an error's number as its result, rather than reporting it.
    returns_errors: bool,
}

impl Files {
    /// What `ERRX` gives.
    pub fn latest_error(&self) -> String {
        format!("{:04X}", self.latest_error.0)
    }

    /// Lets others write the files that the user has open.
    pub fn close_all(self, files_in_use: &mut BTreeSet<FileName>) {
        for mut tie in self.ties.into_values() {
            tie.close(files_in_use);
        }
    }
}

/// Carries out the operator whose number is `left`.
pub(crate) fn operate(
    user: &mut CurrentUser,
    intrinsic: Intrinsic,
    left: &Value,
    right: Value,
) -> Outcome {
    user.register.files.returns_errors = intrinsic == Intrinsic::Fio;
    let attempt = integer(left).and_then(|operator| dispatch(user, operator, right));
    conclude(user, attempt)
}

fn dispatch(user: &mut CurrentUser, operator: i64, argument: Value) -> Attempt {
    match operator {
        1 => ties::select(user, integer(&argument)?),
        2 => ties::set_name(user, &argument),
        3 => ties::set_account(user, &argument),
        4 => ties::set_password(user, &argument),
        5 => ties::open(user, integer(&argument)?),
        6 => ties::close(user, integer(&argument)?),
        7 => ties::release(user, integer(&argument)?),
        8 => records::key_value(user, integer(&argument)?),
        9 => records::set_key(user, &argument),
        10 | 11 | 22 => records::write(user, operator, argument),
        12 | 17 | 23 | 24 => records::read(user, operator, integer(&argument)?),
        13 | 14 => records::read_component(user, operator, integer(&argument)?),
        15 | 16 => records::delete(user, operator, integer(&argument)?),
        18 => ties::list_account(user, &argument),
        19 => ties::list_open(user, integer(&argument)?),
        20 => ties::set_key_length(user, &argument),
        21 => ties::set_identity(user, &argument),
        25..=27 => conversion::reinterpret(operator, &text(&argument)?).map(|new| user.answer(new)),
        // 28 and 29 hold records of a shared indexed file, and are a DOMAIN ERR on any other.
        _ => Err(Fault::Domain.into()),
    }
}

/// Ends an operation. FIO gives an error's code as its result, and FIOE has it reported.
fn conclude(user: &mut CurrentUser, attempt: Attempt) -> Outcome {
    let code = match attempt {
        Ok(()) => return Ok(()),
        Err(Trouble::Refused(refusal)) => return Err(refusal),
        Err(Trouble::File(code)) => code,
    };
    user.register.files.latest_error = code;
    if !user.register.files.returns_errors {
        return Err(code.refusal());
    }
    user.answer(Value::number(code.number()));
    Ok(())
}

fn integer(value: &Value) -> Attempt<i64> {
    let number = value.single_number().filter(|number| number.fract() == 0.0);
    Ok(number.ok_or(Fault::Domain)? as i64)
}

fn text(value: &Value) -> Attempt<String> {
    if value.shape().len() > 1 {
        return Err(Fault::Rank.into());
    }
    Ok(value.to_text().ok_or(Fault::Domain)?)
}
