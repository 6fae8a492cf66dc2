//! The dialogue of CHANGE PASSWORD.

use std::sync::Arc;

use b5500_disk::Name;

use super::syntax::Command;
use super::{Activity, Cande, Obeyed};
use crate::{Accounts, ErrandKind, HashedPassword, Password, Services, Ticket};

/// How far the dialogue has got.
pub(super) enum PasswordChange {
    Asking { questions: &'static [&'static str], answers: Vec<Password> },
    Hashing(Ticket<Option<HashedPassword>>),
}

const QUESTIONS: &[&str] = &["YOUR PRESENT PASSWORD-", "THE NEW PASSWORD-", "AND AGAIN-"];

impl Cande {
    pub(super) fn change_password(&mut self, mcp: &mut Services) -> Obeyed {
        if self.user() == Name::GUEST {
            return Err("GUEST IS SHARED, SO ONLY THE HOST'S OWNER MAY GIVE IT A PASSWORD".into());
        }
        let has_password = mcp.accounts().get(self.user())?.has_password;
        let questions = if has_password { QUESTIONS } else { &QUESTIONS[1..] };
        mcp.ask(self.station, questions[0], true);
        self.activity =
            Activity::Password(PasswordChange::Asking { questions, answers: Vec::new() });
        Ok(())
    }

    /// Takes an answer. All judging of them is in the errand, whose verdict a recording keeps.
    pub(super) fn password_typed(&mut self, text: &str, mcp: &mut Services) {
        let Activity::Password(PasswordChange::Asking { questions, answers }) = &mut self.activity
        else {
            return;
        };
        answers.push(Password::new(text));
        if let Some(question) = questions.get(answers.len()) {
            return mcp.ask(self.station, question, true);
        }
        let (answers, disk, user) = (std::mem::take(answers), Arc::clone(mcp.disk()), self.user());
        let ticket = mcp.start_errand(ErrandKind::Password, move || {
            let hash = match &answers[..] {
                [old, _, _] if !Accounts::on(disk.as_ref()).check_password(user, old) => None,
                [.., new, again] if new == again => new.hash().ok(),
                _ => None,
            };
            let verdict = hash.is_some();
            (hash, verdict)
        });
        self.activity = Activity::Password(PasswordChange::Hashing(ticket));
    }

    pub(super) fn password_hashed(
        &mut self,
        ticket: Ticket<Option<HashedPassword>>,
        verdict: bool,
        mcp: &mut Services,
    ) -> Obeyed {
        if !verdict {
            self.refuse(
                "NOT CHANGED: THE PRESENT PASSWORD IS WRONG, OR THE NEW ONES DIFFER OR ARE EMPTY"
                    .into(),
                mcp,
            );
            self.wrong_passwords += 1;
            if self.wrong_passwords >= mcp.configuration().limits.sign_on_attempts {
                self.deferred = Some(Command::Bye);
            }
            return Ok(());
        }
        // A replay has the verdict but no hash, and needs none.
        let hash = ticket.redeem().flatten().unwrap_or_default();
        mcp.accounts().set_password(self.user(), Some(hash), mcp.clock.now().date())?;
        self.acknowledge("YOUR PASSWORD IS CHANGED.".to_owned(), mcp);
        Ok(())
    }
}
