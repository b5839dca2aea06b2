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
/// replaces is deleted. Call [`smartcard::ask_again`](crate::smartcard::ask_again) before.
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
    if after > before.max(change.settings().credentials.max_phones as usize)
        && let Some(old) =
            activation::find(change, id, session.person).await?.and_then(|it| it.replaces)
    {
        delete_phone(change, old, session.person).await?;
    }
    Ok(typed)
}
