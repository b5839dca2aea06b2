//! The `id_token_hint` with which a party names an earlier login.

use cardpass_store::Result;
use serde::Deserialize;

use crate::relying_parties::signing::{self, Purpose};
use crate::state::Connection;

/// What an earlier ID token says.
#[derive(Deserialize)]
pub(super) struct Hint {
    /// The party that it was issued to.
    pub aud: String,
    /// The person, as that party knows them.
    pub sub: String,
    /// The session, as that party knows it.
    pub sid: String,
}

impl Hint {
    /// Reads an ID token, if this issuer signed it.
    pub async fn read(conn: &mut Connection, token: &str) -> Result<Option<Self>> {
        signing::read_own(conn, Purpose::Tokens, token).await
    }
}
