//! The commands of APL\B5500 that list and remove names, and that control suspended functions.

use super::{Arguments, check_at_rest, collating_key, libraries};
use crate::fault::{Fault, excerpt};
use crate::machine::{Class, PassiveTable};
use crate::refusal::{Outcome, Refusal};
use crate::resource_manager::CurrentUser;
use crate::terminal_handler::INDENT;

/// The permanent names, in order.
pub(super) fn names(user: &mut CurrentUser) -> Vec<(String, Class)> {
    let mut names = user.table().names();
    names.sort_by_cached_key(|(name, _)| collating_key(name));
    names
}

/// Prints a list, or says that it is empty.
pub(super) fn print_list(user: &mut CurrentUser, items: Vec<String>) {
    if items.is_empty() {
        user.print(" NULL.");
    }
    user.print_across(String::new(), items);
}

fn listed(name: &str) -> String {
    format!(" {name:<7}")
}

pub(super) fn vars(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    arguments.end()?;
    let mark = |class| if class == Class::Variable { "" } else { "(F)" };
    let items = names(user).into_iter().map(|(name, class)| listed(&name) + mark(class)).collect();
    print_list(user, items);
    Ok(())
}

pub(super) fn fns(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    arguments.end()?;
    let functions = names(user).into_iter().filter(|(_, class)| *class != Class::Variable);
    print_list(user, functions.map(|(name, _)| listed(&name)).collect());
    Ok(())
}

pub(super) fn erase(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    check_at_rest(user)?;
    let mut doomed = Vec::new();
    while doomed.is_empty() || !arguments.is_empty() {
        doomed.push((arguments.rest(), arguments.name()?));
    }
    for (place, name) in doomed {
        match user.erase(&name) {
            Err(Refusal::Fault(Fault::Undefined)) => {
                user.print_error(&format!("LABEL ERROR AT {}", excerpt(place)));
            }
            erased => erased.map(drop)?,
        }
    }
    Ok(())
}

pub(super) fn clear(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    if !arguments.is_empty() {
        return libraries::remove(user, arguments);
    }
    check_at_rest(user).map(|()| user.clear())
}

pub(super) fn si(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    arguments.end().map(|()| state_indicator(user, false))
}

pub(super) fn siv(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    arguments.end().map(|()| state_indicator(user, true))
}

fn state_indicator(user: &mut CurrentUser, shows_locals: bool) {
    if !user.register.machine.is_suspended() {
        return print_list(user, Vec::new());
    }
    for activation in user.register.machine.state_indicator() {
        let mut locals = if shows_locals { activation.locals } else { Vec::new() };
        locals.sort_by_cached_key(|name| collating_key(name));
        locals.dedup();
        let mark = if activation.suspended { 'S' } else { ' ' };
        let lead = format!("{INDENT}{:<7} {mark} ", activation.name);
        user.print_across(lead, locals.iter().map(|name| listed(name)));
    }
}

pub(super) fn store(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    arguments.end()?;
    let (machine, mut table, _) = user.parts();
    Ok(machine.store(&mut table)?)
}

pub(super) fn abort(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    arguments.end().map(|()| user.register.machine.abort())
}
