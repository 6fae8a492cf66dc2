//! The commands for the state indicator, and the two debugging aids.

use super::print_names;
use crate::monitor::Arguments;
use crate::refusal::{Outcome, Refusal};
use crate::resource_manager::CurrentUser;

pub(crate) fn si(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    state_indicator(user, arguments, false)
}

pub(crate) fn siv(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    state_indicator(user, arguments, true)
}

fn state_indicator(
    user: &mut CurrentUser,
    arguments: &mut Arguments,
    shows_locals: bool,
) -> Outcome {
    let option = ["CLEAR", "OFF", "ON"].into_iter().find(|option| arguments.keyword(option));
    arguments.end()?;
    let register = &mut *user.register;
    match option {
        Some("CLEAR") => register.machine.abort(),
        Some(switch) => {
            register.workspace.suspends = switch == "ON";
            register.machine.set_suspending(register.workspace.suspends);
        }
        None => {
            register.workspace.check_unsealed()?;
            for active in register.machine.state_indicator() {
                let line = active.line.map_or(String::new(), |line| format!("[{line}]"));
                let mark = if active.suspended { '*' } else { ' ' };
                let locals = active.locals.into_iter().filter(|_| shows_locals);
                print_names(user, format!("{}{line} {mark}  ", active.name), locals);
            }
        }
    }
    Ok(())
}

pub(crate) fn catch(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    if arguments.is_empty() {
        user.register.machine.clear_catches();
        return Ok(());
    }
    user.register.workspace.check_unsealed()?;
    let (variable, has_via) = (arguments.name()?, arguments.keyword("VIA"));
    let function = arguments.name()?;
    arguments.end()?;
    let is_caught = has_via && user.register.machine.catch(&variable, &function);
    if is_caught { Ok(()) } else { Err(Refusal::BadCommand) }
}

pub(crate) fn observe(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    user.register.workspace.check_unsealed()?;
    arguments.end().map(|()| user.register.machine.observe())
}
