//! The receipt of an approval: a statement signed by the issuer, with the phone's signature in it.

use cardpass_store::Result;
use serde_json::json;

use super::approval::{Approval, Given};
use crate::relying_parties::signing::{Purpose, Signer};
use crate::state::AppState;

/// A JSON Web Token that never runs out. `docs/connect/approvals.md` describes its claims.
pub async fn receipt(app: &AppState, approval: &Approval, given: &Given) -> Result<String> {
    Signer::load(app, Purpose::Receipts).await?.sign(&json!({
        "iss": app.settings().issuer.url,
        "aud": approval.party.to_string(),
        "jti": approval.id.to_string(),
        "iat": given.at.0.div_euclid(1000),
        "person": approval.named,
        "party_name": approval.party_name,
        "text": approval.text,
        "number": approval.number,
        "level": given.level,
        "credential": given.credential,
        "event": given.event,
        "device": given.proof,
    }))
}
