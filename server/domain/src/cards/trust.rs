//! Adding and removing the authorities whose cards may log in, together with their lists.

use std::collections::BTreeSet;

use cardpass_pki::profile::{FINDING_A_POLICY, Profile};
use cardpass_pki::revocation::crl::CrlError;
use cardpass_pki::revocation::delta;
use cardpass_pki::{Authority, Certificate, path};
use cardpass_store::{InternalError, Result, sql};
use cardpass_system::clock::Time;

pub use super::authorities::{list, set_profile};
pub use super::losses::{Losses, losses};
use super::revocation::lists::{self, List, Loaded};
use super::revocation::sources::{self, Download, SourceError, deltas};
use super::trust_lock::TrustLock;
use super::{authorities, sweep};
use crate::audit::restorable::{AuthorityRemoved, AuthorityTrusted};
use crate::audit::{Actor, Change};
use crate::state::{AppState, Connection};

/// Why an authority was not taken.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum TrustError {
    #[error("{name:?} cannot be trusted: {cause}")]
    NotAnAuthority { name: String, cause: &'static str },
    #[error(
        "a CA may also issue keys that are on no card, so give --policy OID with the policy of its \
         cards, or --any-policy as your word that it issues only cards; {FINDING_A_POLICY}"
    )]
    NoPolicy,
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error(transparent)]
    Internal(#[from] InternalError),
}

/// What [`add`] did.
#[derive(Debug)]
pub struct Added {
    /// The authorities that are now trusted, each once.
    pub authorities: Vec<Authority>,
    /// The places whose list was older than the stored one.
    pub older: Vec<String>,
}

/// Trusts the authorities, or replaces their profile and places, and loads their lists. Each place
/// must hold a list that one of them signed. All of it takes effect together.
pub async fn add(
    app: &AppState,
    actor: Actor,
    certificates: Vec<Certificate>,
    profile: &Profile,
    places: &[String],
) -> Result<Added, TrustError> {
    for certificate in &certificates {
        if let Some(cause) = path::issuing_defect(certificate) {
            return Err(TrustError::NotAnAuthority { name: certificate.name(), cause });
        }
    }
    if !profile.tells_cards_apart() {
        return Err(TrustError::NoPolicy);
    }
    let staged = stage_lists(app, &certificates, places).await?;

    let mut change = Change::begin(app, actor).await?;
    let lock = TrustLock::take(&mut change).await?;
    let mut added = Added { authorities: Vec::new(), older: Vec::new() };
    for certificate in certificates {
        if added.authorities.iter().any(|earlier| earlier.certificate.der() == certificate.der()) {
            continue;
        }
        let signer = certificate.signer();
        let given: Vec<&List> = staged.iter().filter(|list| list.signer == signer).collect();
        let authority = authorities::save(&mut change, certificate, profile).await?;
        let older = replace_lists(&mut change, &lock, &authority, &given).await?;

        let event = AuthorityTrusted {
            authority: authority.id,
            name: authority.certificate.name(),
            sha256: hex::encode(authority.certificate.fingerprint()),
            crls: given.iter().map(|list| list.place.clone()).collect(),
            profile: profile.clone(),
        };
        change.record(event.into());
        added.older.extend(older);
        added.authorities.push(authority);
    }
    change.commit().await?;
    Ok(added)
}

/// Reads the lists at the places. If all can be used, stores them without putting them in force.
async fn stage_lists(
    app: &AppState,
    signers: &[Certificate],
    places: &[String],
) -> Result<Vec<List>, SourceError> {
    let mut downloads = Vec::new();
    for place in places {
        downloads.extend(sources::lists_at(place, signers.to_vec(), app.now()).await?);
    }
    refuse_lone_deltas(downloads.iter().map(|download| &download.list).collect())?;
    let mut staged = Vec::new();
    for Download { list, entries } in downloads {
        list.stage(app, entries).await?;
        staged.push(list);
    }
    Ok(staged)
}

/// Makes the places of the `given` lists the authority's sources, and puts those lists in force.
/// Returns the places whose list was older than the stored one.
async fn replace_lists(
    change: &mut Change,
    lock: &TrustLock,
    authority: &Authority,
    given: &[&List],
) -> Result<Vec<String>> {
    let signer = &authority.certificate;
    // If the operator gives lists, `drop_sources` deletes every address that was named.
    let named_before =
        if given.is_empty() { deltas::named(change, signer).await? } else { BTreeSet::new() };
    drop_sources(change, lock, authority, given).await?;

    let mut older = Vec::new();
    for list in given {
        if list.put_in_force(change, lock, authority.id).await? == Loaded::Older {
            older.push(list.place.clone());
        }
        lists::retire_earlier(change, lock, list, given).await?;
        sources::add_given(change, &list.place, signer, authority.id, list.head.next_update)
            .await?;
    }
    deltas::follow(change, lock, signer, authority.id, named_before).await?;
    Ok(older)
}

/// Deletes the sources that the `given` lists replace, and the lists that only those refreshed.
async fn drop_sources(
    change: &mut Change,
    lock: &TrustLock,
    authority: &Authority,
    given: &[&List],
) -> Result<()> {
    // Without a list from the operator, the sources that cards have named are still needed.
    let drops_learned = !given.is_empty();
    let delete = sql("DELETE FROM crl_source WHERE authority = $1 AND learned <= $2");
    if delete.bind(authority.id.0).bind(drops_learned).run(change).await? == 0 {
        return Ok(());
    }
    // Another certificate of the same CA may have sources that still refresh the lists.
    let signer = authority.certificate.signer();
    let others = sql("SELECT place FROM crl_source WHERE signer = $1 AND authority <> $2");
    if others.bind(signer).bind(authority.id.0).one(change).await?.is_some() {
        return Ok(());
    }
    // A list that nobody refreshes any more must not go on vouching for cards.
    lists::move_to_new_places(change, lock, given).await?;
    let is_dropped = |old: &List| given.iter().all(|new| new.place != old.place);
    if lists::discard(change, lock, signer, is_dropped).await? {
        let read_again = sql("UPDATE crl_source SET due_at = 0 WHERE signer = $1");
        read_again.bind(signer).run(change).await?;
        sweep::note_issuer_status(change, signer, "lists dropped").await?;
    }
    Ok(())
}

fn refuse_lone_deltas(given: Vec<&List>) -> Result<(), SourceError> {
    for list in given.iter().filter(|list| list.head.is_delta()) {
        let is_its_base = |full: &&List| {
            full.signer == list.signer && delta::belongs_to(&list.head, &full.head, None)
        };
        if !given.iter().any(is_its_base) {
            let place = list.place.clone();
            let cause = CrlError::DeltaAlone;
            return Err(SourceError::Crl { place, cause });
        }
    }
    Ok(())
}

/// Stops trusting an authority. Its cards' phones are suspended at the cards' next review.
pub async fn remove(change: &mut Change, authority: &Authority) -> Result<()> {
    let lock = TrustLock::take(change).await?;
    let signer = authority.certificate.signer();
    let trusted = list(change).await?;
    let is_same_ca =
        |other: &&Authority| other.id != authority.id && other.certificate.signer() == signer;
    if let Some(successor) = trusted.iter().find(is_same_ca) {
        // Another certificate of the same CA still needs the lists.
        let hand_over = sql("UPDATE crl_source SET authority = $1 WHERE authority = $2
            AND place NOT IN (SELECT place FROM crl_source WHERE authority = $1)");
        hand_over.bind(successor.id.0).bind(authority.id.0).run(change).await?;
    } else {
        lists::discard(change, &lock, signer, |_| true).await?;
    }
    sql("DELETE FROM crl_source WHERE authority = $1").bind(authority.id.0).run(change).await?;
    if sql("DELETE FROM authority WHERE id = $1").bind(authority.id.0).run(change).await? > 0 {
        let event = AuthorityRemoved {
            authority: authority.id,
            name: authority.certificate.name(),
            sha256: hex::encode(authority.certificate.fingerprint()),
        };
        change.record(event.into());
    }
    Ok(())
}

/// When the first of its lists goes stale, or went stale. `None` if it has none.
pub async fn lists_good_until(
    conn: &mut Connection,
    authority: &Authority,
) -> Result<Option<Time>> {
    let lists = lists::of(conn, authority.certificate.signer()).await?;
    Ok(delta::good_until(&lists.iter().map(|list| &list.head).collect::<Vec<_>>()))
}

/// What the operator should put right: a profile that lets in keys which are on no card, and
/// deltas that are out of reach.
pub async fn warnings(conn: &mut Connection, authority: &Authority) -> Result<Vec<String>> {
    let name = authority.certificate.name();
    let mut warnings = Vec::new();
    if !authority.profile.tells_cards_apart() {
        warnings.push(format!(
            "{name:?} is trusted without a policy, so a key in a file from it counts as a \
                 card; run `cardpass trust add` for it again, with the options that `cardpass \
                 trust list --json` shows and with --policy OID, or with --any-policy if it \
                 issues only cards; {FINDING_A_POLICY}"
        ));
    }
    let lists = lists::of(conn, authority.certificate.signer()).await?;
    let lacks_deltas = |full: &List| {
        full.head.delta_urls.as_ref().is_some_and(Vec::is_empty)
            && !lists.iter().any(|list| delta::belongs_to(&list.head, &full.head, None))
    };
    if lists.iter().any(lacks_deltas) {
        warnings.push(format!(
                "{name:?} publishes delta CRLs, and its list names no http or https address for \
                 them; give them with --crl too, or a revocation counts only from the next full list"
            ));
    }
    Ok(warnings)
}
