//! What would follow from removing trusted authorities.

use cardpass_pki::{Authority, AuthorityId, Certificate, path};
use cardpass_store::{InternalError, Result, sql};
use cardpass_system::digest::Digest;

use super::{authorities, record};
use crate::state::Connection;

/// How many cards with active phones the removal of some authorities would affect.
#[derive(Debug, Default)]
pub struct Losses {
    /// No trusted authority would vouch for these, so their phones would be suspended.
    pub untrusted: i64,
    /// Only an expired one would, so their phones would end as those of an expired card do.
    pub expired: i64,
}

/// What removing these authorities would do. Another certificate of the same CA goes on vouching
/// for its cards.
pub async fn losses(conn: &mut Connection, removed: &[Authority]) -> Result<Losses> {
    let before = authorities::list(conn).await?;
    let mut after = authorities::list(conn).await?;
    after.retain(|kept| removed.iter().all(|gone| gone.id != kept.id));
    // The removal does the same to all cards with the same path, so one of each group is checked.
    let groups = sql("SELECT min(id) AS first_card, count(*) AS cards, signer, authority FROM card
                      WHERE id IN (SELECT card FROM credential WHERE state = 'active')
                      GROUP BY signer, authority");
    let now = conn.now();
    let mut losses = Losses::default();
    for row in groups.all(conn).await? {
        let count: i64 = row.get("cards")?;
        let signer: Digest = row.get("signer")?;
        let authority = AuthorityId(row.get("authority")?);
        let chain = match record::chain(conn, row.get("first_card")?).await {
            Err(InternalError::Damaged(_)) => {
                let is_its_own =
                    |gone: &Authority| gone.certificate.signer() == signer || gone.id == authority;
                if removed.iter().any(is_its_own) {
                    losses.untrusted += count;
                }
                continue;
            }
            chain => chain?,
        };
        let chain: Vec<_> = chain.iter().filter_map(|der| Certificate::parse(der).ok()).collect();
        let valid_until = |trusted: &[Authority]| {
            let (card, sent) = chain.split_first()?;
            path::find(card, sent, trusted, now).ok().map(|path| path.expires_at())
        };
        match (valid_until(&before), valid_until(&after)) {
            (Some(_), None) => losses.untrusted += count,
            (Some(before), Some(after)) if after < now.min(before) => losses.expired += count,
            _ => {}
        }
    }
    Ok(losses)
}
