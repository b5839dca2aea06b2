//! Changes that touch several concepts. Each is one function in one transaction.

mod calendar;
mod card_login;
mod carry_over;
mod erase;
mod follow_card;
mod identity;
mod level;
mod loss;
mod online_pin;
mod phone_requests;
mod revision;

pub use calendar::{Due, Step, follow_calendar, next_step, run_calendar};
pub use card_login::finish_card_login;
pub use carry_over::{CarriedOver, Outlook, carry_over, outlooks};
pub(crate) use erase::erase;
pub use erase::{Urgency, rewrite_erased};
pub use follow_card::{follow_card, follow_next_card};
pub use identity::{
    Bar, IdentityError, Suspending, deletable_at, delete_for_misconduct, extend_grace, lift,
    restore, suspend,
};
pub(crate) use identity::{delete_person, lock as lock_identity};
pub use level::{RaiseRefusal, highest_level, raise_level};
pub use loss::{find_again, lift_losses, report_loss_by_link, report_loss_by_password};
pub use phone_requests::{PhoneRefusal, Wish, serve_phone};
pub use revision::{NextRevision, Revision};

use cardpass_protocol::Code;

use crate::activation::{self, Typed};
use crate::audit::{Change, Event, Kind};
use crate::credential::suspension::{self, Cause};
use crate::credential::{self, Credential, State};
use crate::session::{self, Session};
use crate::support::Result;
use crate::vocabulary::{ActivationId, CredentialId, PartyId, PersonId};
use crate::{approval, person, verification};

/// Deletes a person's own phone (M9): its seed is erased, and they get a notice. `None` means
/// that they have no such phone. Deleting it again changes nothing.
pub async fn delete_phone(
    change: &mut Change,
    id: CredentialId,
    owner: PersonId,
) -> Result<Option<Credential>> {
    change.lock_person(owner).await?;
    let found = credential::find_own(change, id, owner).await?;
    if let Some(credential @ Credential { state: State::Active { .. }, .. }) = &found {
        delete(change, credential, "mail-deleted").await?;
    }
    Ok(found)
}

/// Takes an activation's first code. If the new phone makes one too many, the one that it
/// replaces is deleted. Call [`smartcard::ask_again`](crate::smartcard::ask_again) before.
pub async fn confirm_phone(
    change: &mut Change,
    session: &Session,
    id: ActivationId,
    code: Code,
) -> Result<Typed> {
    change.lock_person(session.person).await?;
    let before = credential::active(change, session.person).await?.len();
    let typed = activation::confirm(change, session, id, code).await?;
    let after = credential::active(change, session.person).await?.len();
    if after > before.max(change.settings().max_phones as usize)
        && let Some(old) =
            activation::find(change, id, session.person).await?.and_then(|it| it.replaces)
    {
        delete_phone(change, old, session.person).await?;
    }
    Ok(typed)
}

/// Lets a party take a person's codes and ask for their approvals again. Without a party it ends
/// every block, those after wrong passwords too. Returns at how many parties there were wrong codes.
pub async fn refill(
    change: &mut Change,
    person: PersonId,
    party: Option<PartyId>,
) -> Result<usize> {
    let count = verification::refill(change, person, party).await?;
    approval::hold::lift(change, person, party).await?;
    approval::forget_unapproved(change, person, party).await?;
    if party.is_none() && person::attempts::forget(change, person, None).await? {
        change.record(Event::new(Kind::BlocksEnded).about(person));
    }
    Ok(count)
}

async fn delete(change: &mut Change, phone: &Credential, message: &str) -> Result<()> {
    credential::delete(change, phone).await?;
    change.record(event(Kind::PhoneDeleted, phone));
    session::end_of_credential(change, phone.person, phone.id).await?;
    tell(change, phone, message, "").await
}

/// Stops an active phone's codes until this cause, and every other, has been lifted.
pub async fn suspend_phone(change: &mut Change, id: CredentialId, cause: Cause) -> Result<()> {
    if let Some(phone) = lock_active(change, id).await?
        && suspension::add(change, &phone, cause).await?
    {
        tell(change, &phone, "mail-suspended", cause.name()).await?;
        change.record(event(Kind::PhoneSuspended, &phone).with("cause", cause.name()));
        session::end_of_credential(change, phone.person, id).await?;
    }
    Ok(())
}

/// Lifts one cause of a phone's suspension. The holder is told if it was the last.
pub async fn lift_suspension(change: &mut Change, id: CredentialId, cause: Cause) -> Result<()> {
    if let Some(phone) = lock_active(change, id).await?.filter(|phone| phone.is_suspended)
        && suspension::remove(change, &phone, cause).await?
    {
        if suspension::causes(change, &phone).await?.is_empty() {
            tell(change, &phone, "mail-restored", cause.name()).await?;
        }
        change.record(event(Kind::SuspensionLifted, &phone).with("cause", cause.name()));
    }
    Ok(())
}

/// The caller holds the person's lock.
pub(crate) async fn revoke_phone(change: &mut Change, phone: &Credential, why: &str) -> Result<()> {
    credential::revoke(change, phone).await?;
    change.record(event(Kind::PhoneRevoked, phone).with("card", phone.card).with("reason", why));
    session::end_of_credential(change, phone.person, phone.id).await?;
    tell(change, phone, "mail-revoked", why).await
}

pub(crate) async fn lock_active(
    change: &mut Change,
    id: CredentialId,
) -> Result<Option<Credential>> {
    let Some(found) = credential::find(change, id).await? else { return Ok(None) };
    change.lock_person(found.person).await?;
    Ok(credential::find(change, id).await?.filter(|it| matches!(it.state, State::Active { .. })))
}

async fn tell(change: &mut Change, phone: &Credential, message: &str, why: &str) -> Result<()> {
    let arguments = [("phone", phone.phone.name.as_str().into()), ("why", why.into())];
    person::tell(change, phone.person, message, &arguments).await
}

fn event(kind: Kind, phone: &Credential) -> Event {
    Event::new(kind).about(phone.person).with("credential", phone.id)
}
