//! A card login lifts the lock of an identity that went unused.

use super::identity;
use crate::audit::Change;
use crate::credential::suspension::Cause;
use crate::login::{self, Login};
use crate::person;
use crate::person::standing::Locked;
use crate::session::Client;
use crate::support::Result;
use crate::support::token::Token;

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
    let mut person = person::get(change, login.session.person).await?;
    if person.standing.locked == Some(Locked::Unused) {
        person.standing.locked = None;
        identity::release(change, &mut person, Cause::Locked).await?;
    }
    Ok(Some(login))
}
