//! The system commands of Xerox APL (manual, chapter 8).

pub(super) mod debugging;
pub(super) mod names;
pub(super) mod settings;
pub(super) mod workspaces;

use crate::machine::Change;
use crate::refusal::{Outcome, Refusal};
use crate::resource_manager::CurrentUser;

/// What went wrong in a command that goes on regardless. Each is printed, and a function can
/// sidetrack on the last.
#[derive(Default)]
struct Complaints(Vec<(u16, String)>);

impl Complaints {
    fn add(&mut self, number: u16, message: String) {
        self.0.push((number, message));
    }

    /// Notes what came of changing a name. A pendent function gets the complaint `pendent`.
    fn note(&mut self, change: Outcome<Change>, pendent: (u16, String)) -> Outcome {
        use crate::fault::Fault;
        match change {
            Ok(Change::Done) | Err(Refusal::Fault(Fault::Undefined)) => {}
            Ok(Change::Damaged) => self.add(36, "SI DAMAGE".to_owned()),
            Err(Refusal::Fault(Fault::Definition)) => self.0.push(pendent),
            Err(other) => return Err(other),
        }
        Ok(())
    }

    fn report(mut self, user: &mut CurrentUser) -> Outcome {
        let last = self.0.pop();
        self.0.iter().for_each(|(_, message)| user.print(message));
        last.map_or(Ok(()), |(number, message)| Err(Refusal::saying(number, message)))
    }
}

/// Prints names across the page, in columns of five.
fn print_names(user: &mut CurrentUser, lead: String, names: impl IntoIterator<Item = String>) {
    let padded =
        |name: String| format!("{name:0$}", (name.chars().count() + 1).next_multiple_of(5));
    user.print_across(lead, names.into_iter().map(padded));
}
