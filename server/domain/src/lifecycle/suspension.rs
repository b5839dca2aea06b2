//! Staff suspend a person, for a recorded reason (R4).

use cardpass_store::Result;

use super::error::LifecycleError;
use super::restriction::{lock_undeleted, restrict};
use crate::audit::Change;
use crate::audit::restorable::PersonSuspended;
use crate::credentials::suspension::Cause;
use crate::ids::PersonId;
use crate::people::status::{self};
use crate::people::{self};

/// Why and how staff suspend a person.
#[derive(Debug, Clone, Copy)]
pub struct NewSuspension<'a> {
    /// What staff typed as the reason.
    pub reason: &'a str,
    /// Whether it counts towards a deletion for misconduct.
    pub is_for_misconduct: bool,
    /// Whether the person gets a mail with the reason.
    pub with_notice: bool,
}

/// Stops a person's logins and phones at once, until that is lifted.
pub async fn suspend(
    change: &mut Change,
    id: PersonId,
    how: NewSuspension<'_>,
) -> Result<(), LifecycleError> {
    let reason = people::paragraphs(how.reason)?;
    let (locked, mut person) = lock_undeleted(change, id).await?;
    if person.status.is_suspended {
        return Err(LifecycleError::NotNow("the person is suspended already"));
    }
    person.status.is_suspended = true;
    person.status.save(change, locked).await?;
    status::record_suspension(change, locked, &reason, how.is_for_misconduct).await?;
    let event = PersonSuspended {
        person: id,
        with_notice: how.with_notice,
        is_for_misconduct: Some(how.is_for_misconduct),
        reason: Some(reason.clone()),
    };
    change.record(event.into());
    restrict(change, locked, Cause::Staff).await?;
    if how.with_notice {
        let arguments = [("reason", reason.into())];
        people::inform(change, &person, "mail-person-suspended", &arguments).await?;
    }
    Ok(())
}
