//! The stored authorities, each with its trust profile.

use std::cmp::Reverse;

use cardpass_pki::profile::Profile;
use cardpass_pki::{Authority, AuthorityId, Certificate};
use cardpass_store::{InternalError, Result, generate_id, sql};

use crate::audit::Change;
use crate::state::Connection;

const DAMAGED: InternalError = InternalError::Damaged("authority");

/// Every trusted authority. Of two certificates of one CA, the one that expires later comes first,
/// so its profile applies.
pub async fn list(conn: &mut Connection) -> Result<Vec<Authority>> {
    let select = sql("SELECT id, certificate, profile FROM authority ORDER BY id");
    let mut authorities = Vec::new();
    for row in select.all(conn).await? {
        let der: Vec<u8> = row.get("certificate")?;
        authorities.push(Authority {
            id: AuthorityId(row.get("id")?),
            certificate: Certificate::parse(&der).or(Err(DAMAGED))?,
            profile: row.get_json("profile", "trust profile")?,
        });
    }
    authorities.sort_by_key(|authority| Reverse(authority.certificate.expires_at()));
    Ok(authorities)
}

/// Replaces an authority's profile, and returns whether there is such an authority.
pub async fn set_profile(change: &mut Change, id: AuthorityId, profile: &Profile) -> Result<bool> {
    let update = sql("UPDATE authority SET profile = $1 WHERE id = $2");
    Ok(update.bind_json(profile).bind(id.0).run(change).await? > 0)
}

/// Adds an authority, or replaces the profile of the one with this certificate.
pub(super) async fn save(
    change: &mut Change,
    certificate: Certificate,
    profile: &Profile,
) -> Result<Authority> {
    let upsert = sql("INSERT INTO authority (id, fingerprint, certificate, profile)
                      VALUES ($1, $2, $3, $4)
                      ON CONFLICT (fingerprint) DO UPDATE SET profile = $4 RETURNING id")
    .bind(generate_id())
    .bind(certificate.fingerprint())
    .bind(certificate.der())
    .bind_json(profile);
    let id = upsert.value(change).await?.ok_or(DAMAGED)?;
    Ok(Authority { id: AuthorityId(id), certificate, profile: profile.clone() })
}
