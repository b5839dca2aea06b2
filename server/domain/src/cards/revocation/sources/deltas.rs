//! Keeping a source for each delta CRL that a full list names.

use std::collections::BTreeSet;

use cardpass_pki::revocation::delta;
use cardpass_pki::{AuthorityId, Certificate};
use cardpass_store::{Result, sql};

use super::stored::{add_learned, given_places};
use crate::audit::Change;
use crate::cards::revocation::lists::{self, List};
use crate::cards::trust_lock::TrustLock;
use crate::state::Connection;

/// The URLs of deltas that a signer's full lists name, unless the operator gives those deltas.
pub async fn named(conn: &mut Connection, signer: &Certificate) -> Result<BTreeSet<String>> {
    let given = given_places(conn, signer).await?;
    let (mut deltas, mut full_lists): (Vec<List>, Vec<List>) =
        lists::of(conn, signer.signer()).await?.into_iter().partition(|list| list.head.is_delta());
    deltas.retain(|list| given.contains(&list.place));
    full_lists
        .retain(|full| !deltas.iter().any(|list| delta::belongs_to(&list.head, &full.head, None)));
    Ok(full_lists.into_iter().filter_map(|full| full.head.delta_urls).flatten().collect())
}

/// After a signer's lists have changed, adds the deltas that are newly [`named`], and drops those
/// that were named only `before`.
pub(in crate::cards) async fn follow(
    change: &mut Change,
    lock: &TrustLock,
    signer: &Certificate,
    authority: AuthorityId,
    before: BTreeSet<String>,
) -> Result<()> {
    let after = named(change, signer).await?;
    for url in before.difference(&after) {
        let delete = sql("DELETE FROM crl_source WHERE place = $1 AND signer = $2 AND learned = 1");
        if delete.bind(url.as_str()).bind(signer.signer()).run(change).await? > 0 {
            lists::discard(change, lock, signer.signer(), |list| list.place == *url).await?;
        }
    }
    for url in after.difference(&before) {
        add_learned(change, url, signer, authority).await?;
    }
    Ok(())
}
