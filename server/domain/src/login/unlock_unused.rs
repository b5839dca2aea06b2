//! A card login lifts the lock of an identity that went unused.

use cardpass_store::Result;

use super::Login;
use super::session::Client;
use crate::audit::Change;
use crate::credentials::suspension::Cause;
use crate::people::status::Locked;
use crate::token::Token;
use crate::{lifecycle, login, people};

/// Turns the card port's ticket into a session, in the browser that began the login.
pub async fn finish_card_login(
    change: &mut Change,
    ticket: &Token,
    browser: Option<&Token>,
    client: Client,
) -> Result<Option<Login>> {
    let Some(login) = login::redeem(change, ticket, browser, client).await? else {
        return Ok(None);
    };
    let mut person = people::get(change, login.session.person).await?;
    if person.status.locked == Some(Locked::Unused) {
        person.status.locked = None;
        lifecycle::release(change, &mut person, Cause::Locked).await?;
    }
    Ok(Some(login))
}
