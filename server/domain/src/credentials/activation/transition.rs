//! Moving an activation from one state to another.

use cardpass_store::Result;

use super::state::{Activation, Cancellation, State};
use super::table;
use crate::audit::Change;
use crate::audit::{Kind, LockedPerson};
use crate::credentials;
use crate::mail;

/// What came of a typed code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Typed {
    /// The activation has moved on, or ended, or was not waiting for this code. Show its state.
    Settled,
    /// It was wrong, and cost a try.
    Wrong,
    /// It was the phone's previous code, and cost no try.
    Late,
}

impl Activation {
    /// Moves to a new state. The mail or the pending credential of the present state is withdrawn.
    pub(super) async fn replace_state(
        &mut self,
        change: &mut Change,
        locked: LockedPerson,
        state: State,
    ) -> Result<()> {
        match self.state {
            State::Mailed { mail, .. } => mail::withdraw(change, mail).await?,
            State::Claimed { credential, .. } => {
                credentials::table::abandon(change, locked, credential).await?
            }
            State::Offered { .. } | State::Confirmed { .. } | State::Cancelled { .. } => {}
        }
        self.state = state;
        table::save(change, locked, self).await
    }

    /// Ends it for this reason.
    pub(super) async fn cancel(
        &mut self,
        change: &mut Change,
        locked: LockedPerson,
        why: Cancellation,
    ) -> Result<()> {
        change.record(self.event(Kind::ActivationCancelled).with("reason", why.name()));
        self.replace_state(change, locked, State::Cancelled { why }).await
    }

    /// Counts a wrong code, and cancels the activation if no try is left. `which` names the kind of
    /// code in the audit log.
    pub(super) async fn count_wrong_code(
        &mut self,
        change: &mut Change,
        locked: LockedPerson,
        which: &str,
    ) -> Result<Typed> {
        self.wrong_codes += 1;
        change.record(self.event(Kind::ActivationCodeWrong).with("code", which));
        if self.tries_left() == 0 {
            self.cancel(change, locked, Cancellation::TooManyTries).await?;
            return Ok(Typed::Settled);
        }
        table::save(change, locked, self).await?;
        Ok(Typed::Wrong)
    }
}
