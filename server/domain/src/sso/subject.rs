//! The names by which a party knows a person and a session. Each party gets different ones.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_store::encryption::Vault;
use cardpass_store::encryption::labels::HashLabel;

use crate::ids::{PartyId, PersonId, SessionId};

/// What one party knows a person by. Two parties cannot match theirs.
pub fn subject(vault: &Vault, party: PartyId, person: PersonId) -> String {
    let parts = [&party.0.to_be_bytes()[..], &person.0.to_be_bytes()];
    URL_SAFE_NO_PAD.encode(vault.keyed_hash(HashLabel::SsoSubject, &parts))
}

/// The same for a session.
pub(super) fn session_name(vault: &Vault, party: PartyId, session: SessionId) -> String {
    let parts = [&party.0.to_be_bytes()[..], &session.0.to_be_bytes()];
    let hash = vault.keyed_hash(HashLabel::SsoSessionId, &parts);
    URL_SAFE_NO_PAD.encode(&hash[..16])
}
