//! Reading a source again, and putting its lists in force.

use std::collections::BTreeSet;
use std::time::Duration;

use cardpass_pki::revocation::delta::{self, Fit};
use cardpass_pki::{AuthorityId, Certificate};
use cardpass_store::{Result, sql};

use super::deltas;
use super::read::{Download, SourceError, lists_at};
use super::stored::{next_read, note_outcome};
use crate::audit::{Actor, Change};
use crate::cards::revocation::lists::{self, List, Loaded};
use crate::cards::trust_lock::TrustLock;
use crate::state::{AppState, Connection};

/// When a URL is tried again: after a failure, or after a node began a download and went silent.
const RETRY: Duration = Duration::from_mins(5);

/// Reads a place again, and puts its lists in force. The outcome is noted for `trust list`.
pub async fn refresh(app: &AppState, actor: Actor, place: &str) -> Result<Loaded, SourceError> {
    let outcome = load(app, actor, place).await;
    if let Err(error) = &outcome
        && !matches!(error, SourceError::Internal(_))
    {
        let mut conn = app.write().await?;
        // A file may be missing on this node alone.
        if !matches!(error, SourceError::File(_)) {
            note_outcome(&mut conn, place, Some(error.to_string()), app.now() + RETRY).await?;
        }
        sql("UPDATE crl_source SET failing_since = $1 WHERE place = $2 AND failing_since IS NULL")
            .bind(conn.now())
            .bind(place)
            .run(&mut conn)
            .await?;
        conn.commit().await?;
    }
    outcome
}

/// [`refresh`], if the URL is due and no other node has begun on it.
pub async fn refresh_if_due(app: &AppState, place: &str) -> Result<(), SourceError> {
    let mut conn = app.write().await?;
    let lease =
        sql("UPDATE crl_source SET due_at = $1, busy_until = $1 WHERE place = $2 AND due_at <= $3");
    let leased = lease.bind(conn.now() + RETRY).bind(place).bind(conn.now()).run(&mut conn).await?;
    conn.commit().await?;
    if leased == 0 {
        return Ok(());
    }
    if refresh(app, Actor::System, place).await? == Loaded::Older {
        tracing::warn!("{place} has an older list than the stored one, which is kept");
    }
    Ok(())
}

/// The lists at a place, written to the store and not yet in force.
struct Staged<'a> {
    place: &'a str,
    lists: Vec<List>,
    signers: Vec<Signer>,
}

/// A CA whose lists are expected at a place.
struct Signer {
    certificate: Certificate,
    /// The trusted authority that the source serves.
    authority: AuthorityId,
}

async fn load(app: &AppState, actor: Actor, place: &str) -> Result<Loaded, SourceError> {
    let staged = stage(app, place).await?;
    // A delta that builds on a later full list vouches for nobody without it, so that comes first.
    for behind in places_behind(&mut app.read(), &staged).await? {
        match stage(app, &behind).await {
            Ok(full) => {
                put_in_force(app, actor.clone(), full).await?;
            }
            Err(error) => tracing::warn!("the full list for a delta was not taken: {error}"),
        }
    }
    Ok(put_in_force(app, actor, staged).await?)
}

/// The other places whose full lists are too old for the staged deltas.
async fn places_behind(conn: &mut Connection, staged: &Staged<'_>) -> Result<BTreeSet<String>> {
    let mut places = BTreeSet::new();
    for new in staged.lists.iter().filter(|list| list.head.is_delta()) {
        let is_behind = |full: &List| {
            delta::belongs_to(&new.head, &full.head, None)
                && Fit::of(&new.head, &full.head) == Fit::Ahead
        };
        let stored = lists::of(conn, new.signer).await?;
        places.extend(stored.into_iter().filter(is_behind).map(|full| full.place));
    }
    places.remove(staged.place);
    Ok(places)
}

async fn stage<'a>(app: &AppState, place: &'a str) -> Result<Staged<'a>, SourceError> {
    let mut signers = Vec::new();
    let mut is_learned = true;
    let select = sql("SELECT certificate, authority, learned FROM crl_source WHERE place = $1");
    for row in select.bind(place).all(&mut app.read()).await? {
        let der: Vec<u8> = row.get("certificate")?;
        signers.push(Signer {
            certificate: Certificate::parse(&der).or(Err(lists::DAMAGED))?,
            authority: AuthorityId(row.get("authority")?),
        });
        is_learned &= row.get::<bool>("learned")?;
    }
    let certificates = signers.iter().map(|signer| signer.certificate.clone()).collect();
    let mut staged = Vec::new();
    for Download { mut list, entries } in lists_at(place, certificates, app.now()).await? {
        if is_learned {
            list.head.scope.narrow_to(place);
        }
        list.stage(app, entries).await?;
        staged.push(list);
    }
    Ok(Staged { place, lists: staged, signers })
}

async fn put_in_force(app: &AppState, actor: Actor, staged: Staged<'_>) -> Result<Loaded> {
    let Staged { place, lists: staged, signers } = staged;
    let mut change = Change::begin(app, actor).await?;
    let lock = TrustLock::take(&mut change).await?;
    let given: Vec<&List> = staged.iter().collect();
    let mut outcome = Loaded::Unchanged;
    for list in &staged {
        let signer = signers.iter().find(|signer| signer.certificate.signer() == list.signer);
        let Some(Signer { certificate, authority }) = signer else { continue };
        let named_before = deltas::named(&mut change, certificate).await?;
        let loaded = list.put_in_force(&mut change, &lock, *authority).await?;
        outcome = outcome.min(loaded);
        lists::retire_earlier(&mut change, &lock, list, &given).await?;
        deltas::follow(&mut change, &lock, certificate, *authority, named_before).await?;
    }
    let next_update = staged.iter().map(|list| list.head.next_update).min().unwrap_or_default();
    let due_at = next_read(&change, next_update);
    note_outcome(&mut change, place, None, due_at).await?;
    let works = sql("UPDATE crl_source SET failing_since = NULL WHERE place = $1");
    works.bind(place).run(&mut change).await?;
    change.commit().await?;
    Ok(outcome)
}
