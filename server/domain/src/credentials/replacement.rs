//! A new phone takes the place of an old one.

use cardpass_protocol::Code;
use cardpass_store::Result;

use super::activation::{self, Typed};
use super::deletion::delete_phone;
use crate::audit::Change;
use crate::credentials;
use crate::ids::ActivationId;
use crate::login::session::Session;

/// Takes an activation's first code. If the new phone makes one too many, the one that it
/// replaces is deleted. Call [`ask_again`](crate::cards::ask_again) before the change begins.
pub async fn confirm_phone(
    change: &mut Change,
    session: &Session,
    id: ActivationId,
    code: Code,
) -> Result<Typed> {
    change.lock_person(session.person).await?;
    let before = credentials::active(change, session.person).await?.len();
    let typed = activation::confirm(change, session, id, code).await?;
    let after = credentials::active(change, session.person).await?.len();
    let max_phones = change.settings().credentials.max_phones as usize;
    if after > before.max(max_phones)
        && let Some(confirmed) = activation::find(change, id, session.person).await?
        && let Some(old) = confirmed.replaces
    {
        delete_phone(change, old, session.person).await?;
    }
    Ok(typed)
}
