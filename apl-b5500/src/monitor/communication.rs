//! User to user communication (Figure 16), and messages to the operator.

use b5500_datacomm::{Station, plain_text};

use super::Arguments;
use crate::refusal::{Outcome, Refusal};
use crate::resource_manager::CurrentUser;

/// The most that one message to the operator may hold.
const OPERATOR_CHARACTERS: usize = 120;

pub(super) fn logged(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    arguments.end()?;
    let lines: Vec<_> = (user.mcp.signed_on())
        .map(|(station, account)| format!("({}) IS {}", station.number(), account.phrase))
        .collect();
    lines.iter().for_each(|line| user.print(plain_text(line)));
    Ok(())
}

/// The message goes ahead of whatever is in the receiver's output queue.
pub(super) fn msg(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    let number = arguments.run(|next| next.is_ascii_digit()).and_then(|n| n.parse().ok());
    let receiver = number.and_then(Station::from_number).ok_or(Refusal::BadCommand)?;
    let sender = user.register.station.map_or(0, Station::number);
    if !user.mcp.signed_on().any(|(station, _)| station == receiver) {
        user.print(format!("({}) IS NOT LOGGED IN", receiver.number()));
    } else if !user.mcp.message(receiver, &format!("FROM ({sender}): {}", arguments.rest())) {
        user.print(format!("({}) IS BUSY PRINTING; NOT SENT", receiver.number()));
    }
    Ok(())
}

pub(super) fn opr(user: &mut CurrentUser, arguments: &mut Arguments) -> Outcome {
    if !(1..=OPERATOR_CHARACTERS).contains(&arguments.rest().chars().count()) {
        return Err(Refusal::BadCommand);
    }
    let sender = user.register.station.map_or(0, Station::number);
    user.mcp.tell_operator(&format!("FROM {} ({sender}): {}", user.code(), arguments.rest()));
    user.print("SENT");
    Ok(())
}
