//! What the help desk does for a person: suspending, lifting, deleting a phone, ending blocks and
//! replacing a mailbox.

use cardpass_domain::credentials::{self, Credential};
use cardpass_domain::ids::PersonId;
use cardpass_domain::lifecycle::{self, NewSuspension, Restriction};
use cardpass_domain::people::status::Status;
use cardpass_domain::people::{Email, Person, email_replacement};
use cardpass_domain::staff::Permission;
use cardpass_domain::verification;
use cardpass_protocol::CredentialId;
use serde::Serialize;

use super::access::{self, PersonChange};
use super::error::{AdminError, Result};
use super::principal::Principal;
use super::version;

/// What to lift.
#[derive(Debug, Clone, Copy)]
pub enum Lift {
    /// The first that applies of a suspension, a lock and the report of a loss.
    First,
    /// This restriction.
    Only(Restriction),
    /// The report that this phone is lost.
    LossOf(CredentialId),
}

/// What was lifted.
#[derive(Debug, Serialize)]
pub struct Lifted {
    /// The restriction.
    pub what: Restriction,
    /// The phones that no longer count as lost.
    #[serde(rename = "lifted")]
    pub phones: Vec<CredentialId>,
}

/// The result of ending a person's blocks.
#[derive(Debug, Serialize)]
pub struct Refilled {
    /// At how many relying parties wrong codes had counted.
    pub parties: usize,
}

/// A phone with its holder, for the question before its deletion.
#[derive(Debug)]
pub struct HeldPhone {
    /// The phone.
    pub phone: Credential,
    /// Whose it is.
    pub holder: Person,
}

/// Stops a person's logins and phones at once (R4).
pub async fn suspend(
    caller: &Principal,
    id: PersonId,
    suspension: NewSuspension<'_>,
) -> Result<()> {
    let PersonChange { mut change, .. } = access::begin_on(caller, id, Permission::Help).await?;
    lifecycle::suspend(&mut change, id, suspension).await?;
    Ok(change.commit().await?)
}

/// Lifts a suspension, a lock or the report of a loss.
pub async fn lift(caller: &Principal, id: PersonId, lift: Lift) -> Result<Lifted> {
    let PersonChange { mut change, person, .. } =
        access::begin_on(caller, id, Permission::Help).await?;
    let (what, only_phone) = match lift {
        Lift::First => (first_restriction(&person.status), None),
        Lift::Only(what) => (what, None),
        Lift::LossOf(phone) => (Restriction::Loss, Some(phone)),
    };
    let mut phones = Vec::new();
    let is_lifted = match what {
        Restriction::Loss => {
            phones = credentials::lift_losses(&mut change, id, only_phone).await?;
            !phones.is_empty()
        }
        Restriction::Suspension if !person.status.is_suspended => false,
        Restriction::Lock if person.status.locked.is_none() => false,
        Restriction::Suspension | Restriction::Lock => {
            lifecycle::lift(&mut change, id, what).await?;
            true
        }
    };
    if !is_lifted {
        return Err(AdminError::Conflict(format!("{} {}", person.label(), nothing_to(lift))));
    }
    change.commit().await?;
    Ok(Lifted { what, phones })
}

/// Why a person has nothing of this kind to lift.
fn nothing_to(lift: Lift) -> String {
    match lift {
        Lift::First => "is not suspended or locked, and has no phone that is reported lost".into(),
        Lift::Only(Restriction::Suspension) => "is not suspended".into(),
        Lift::Only(Restriction::Lock) => "is not locked".into(),
        Lift::Only(Restriction::Loss) => "has no phone that is reported lost".into(),
        Lift::LossOf(phone) => format!("has no phone {phone} that is reported lost"),
    }
}

fn first_restriction(status: &Status) -> Restriction {
    if status.is_suspended {
        Restriction::Suspension
    } else if status.locked.is_some() {
        Restriction::Lock
    } else {
        Restriction::Loss
    }
}

/// Ends every block and wait after wrong codes or passwords, at every relying party (R8).
pub async fn refill(caller: &Principal, id: PersonId) -> Result<Refilled> {
    let PersonChange { mut change, .. } = access::begin_on(caller, id, Permission::Help).await?;
    let parties = verification::refill(&mut change, id, None).await?;
    change.commit().await?;
    Ok(Refilled { parties })
}

/// Replaces a mailbox that the person can no longer read. `check` says how they were identified.
pub async fn replace_mailbox(
    caller: &Principal,
    id: PersonId,
    address: &Email,
    check: &str,
    seen: Option<&str>,
) -> Result<()> {
    let PersonChange { mut change, people_lock, person } =
        access::begin_on(caller, id, Permission::Help).await?;
    version::require(seen, &version::of_person(caller.app(), &person))?;
    email_replacement::replace(&mut change, people_lock, id, address, check).await?;
    Ok(change.commit().await?)
}

/// Shows a phone that the caller may delete, and records the view.
pub async fn show_phone(caller: &Principal, id: CredentialId) -> Result<HeldPhone> {
    let phone = find_phone(caller, id).await?;
    let holder = access::view_in_form(caller, phone.person, Permission::Help).await?;
    Ok(HeldPhone { phone, holder })
}

/// Deletes an active phone (M9), and returns whose it was. With `holder`, it must be that person's.
pub async fn delete_phone(
    caller: &Principal,
    id: CredentialId,
    holder: Option<PersonId>,
) -> Result<PersonId> {
    let holder = match holder {
        Some(holder) => holder,
        None => find_phone(caller, id).await?.person,
    };
    let PersonChange { mut change, .. } =
        access::begin_on(caller, holder, Permission::Help).await?;
    if credentials::find_active(&mut change, id, holder).await?.is_none() {
        return Err(AdminError::Conflict("the person has no such active phone".into()));
    }
    credentials::delete_phone(&mut change, id, holder).await?;
    change.commit().await?;
    Ok(holder)
}

async fn find_phone(caller: &Principal, id: CredentialId) -> Result<Credential> {
    caller.require(Permission::Help)?;
    credentials::find(&mut caller.app().read(), id).await?.ok_or(AdminError::NotFound("phone"))
}
