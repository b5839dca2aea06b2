//! The authorities whose cards may log in, each with its trust profile.

use cardpass_pki::profile::{FINDING_A_POLICY, Profile};
use cardpass_pki::revocation::crl::CrlError;
use cardpass_pki::revocation::delta;
use cardpass_pki::{Authority, AuthorityId, Certificate, path};
use cardpass_store::{InternalError, Lock, Result, generate_id, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use super::revocation::lists::{self, Loaded};
use super::revocation::named;
use super::revocation::sources::{self, SourceError};
use super::{record, sweep};
use crate::audit::{Actor, Change, Event, Kind};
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
    /// Each of them once.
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
        if let Some(cause) = path::issuing_fault(certificate) {
            return Err(TrustError::NotAnAuthority { name: certificate.name(), cause });
        }
    }
    if !profile.tells_cards_apart() {
        return Err(TrustError::NoPolicy);
    }
    let (mut read, mut staged) = (Vec::new(), Vec::new());
    for place in places {
        read.push((place, sources::lists_at(place, certificates.clone(), app.now()).await?));
    }
    refuse_lone_deltas(read.iter().flat_map(|(_, lists)| lists).map(|(list, _)| list).collect())?;
    for (place, lists) in read {
        for (list, packed) in lists {
            list.stage(app, packed).await?;
            staged.push((place, list));
        }
    }

    let mut change = Change::begin(app, actor).await?;
    change.lock(Lock::Trust).await?;
    let mut added = Added { authorities: Vec::new(), older: Vec::new() };
    for certificate in certificates {
        if added.authorities.iter().any(|it| it.certificate.der() == certificate.der()) {
            continue;
        }
        let (id, signer) = (save(&mut change, &certificate, profile).await?, certificate.signer());
        let own = Vec::from_iter(staged.iter().filter(|(_, list)| list.signer == signer));
        // With lists from the operator, every address that was named is forgotten just below.
        let mut named_before = named::deltas(&mut change, &certificate).await?;
        named_before.retain(|_| own.is_empty());
        // Without a list from the operator, those that cards have named are still needed.
        let forget = sql("DELETE FROM crl_source WHERE authority = $1 AND learned <= $2");
        let forgotten = forget.bind(id.0).bind(!own.is_empty()).run(&mut change).await?;
        // A list that nobody refreshes any more must not go on vouching for cards.
        let twins = sql("SELECT place FROM crl_source WHERE signer = $1 AND authority <> $2");
        let kept = Vec::from_iter(own.iter().map(|(_, list)| list));
        if forgotten > 0 && twins.bind(signer).bind(id.0).one(&mut change).await?.is_none() {
            lists::move_to_new_places(&mut change, &kept).await?;
            let is_dropped = |old: &lists::List| kept.iter().all(|it| it.place != old.place);
            if lists::discard(&mut change, signer, is_dropped).await? {
                let again = sql("UPDATE crl_source SET due_at = 0 WHERE signer = $1");
                again.bind(signer).run(&mut change).await?;
                sweep::note_standing(&mut change, signer, "lists dropped").await?;
            }
        }
        for (place, list) in &own {
            if list.put_in_force(&mut change, id).await? == Loaded::Older {
                added.older.push((*place).clone());
            }
            sources::retire_earlier(&mut change, list, &kept).await?;
            let next = sources::next_read(&change, list.head.next_update);
            let due_at = if sources::is_url(place) { next } else { Time::default() };
            sources::add(&mut change, place, &certificate, id, false, due_at).await?;
        }
        named::follow_deltas(&mut change, &certificate, id, named_before).await?;
        let authority = Authority { id, certificate, profile: profile.clone() };
        let places = serde_json::json!(Vec::from_iter(own.iter().map(|(place, _)| place)));
        let event = event(Kind::AuthorityTrusted, &authority).with("crls", places);
        change.record(event.with("profile", serde_json::json!(profile)));
        added.authorities.push(authority);
    }
    change.commit().await?;
    Ok(added)
}

fn refuse_lone_deltas(given: Vec<&lists::List>) -> Result<(), SourceError> {
    for list in given.iter().filter(|list| list.head.is_delta()) {
        let is_its_base = |full: &&lists::List| {
            full.signer == list.signer && delta::belongs_to(&list.head, &full.head, None)
        };
        if !given.iter().any(is_its_base) {
            let (place, cause) = (list.place.clone(), CrlError::DeltaAlone);
            return Err(SourceError::Crl { place, cause });
        }
    }
    Ok(())
}

async fn save(change: &mut Change, ca: &Certificate, profile: &Profile) -> Result<AuthorityId> {
    let upsert = sql("INSERT INTO authority (id, fingerprint, certificate, profile)
                      VALUES ($1, $2, $3, $4)
                      ON CONFLICT (fingerprint) DO UPDATE SET profile = $4 RETURNING id");
    let upsert = upsert.bind(generate_id()).bind(ca.fingerprint()).bind(ca.der());
    upsert
        .bind_json(profile)
        .value(change)
        .await?
        .map(AuthorityId)
        .ok_or(InternalError::Damaged("authority"))
}

/// Says whether there is such an authority.
pub async fn set_profile(change: &mut Change, id: AuthorityId, profile: &Profile) -> Result<bool> {
    let update = sql("UPDATE authority SET profile = $1 WHERE id = $2");
    Ok(update.bind_json(profile).bind(id.0).run(change).await? > 0)
}

/// How many cards with phones would lose by the removal of some authorities.
#[derive(Debug, Default)]
pub struct Losses {
    /// No trusted authority would vouch for these, so their phones would be suspended.
    pub untrusted: i64,
    /// Only an expired one would, so their phones would end as those of an expired card do.
    pub expired: i64,
}

/// What removing these authorities would do. Another issue of a CA goes on vouching for its cards.
pub async fn losses(conn: &mut Connection, removed: &[Authority]) -> Result<Losses> {
    let (before, mut after) = (list(conn).await?, list(conn).await?);
    after.retain(|kept| removed.iter().all(|gone| gone.id != kept.id));
    // The cards that came by one path fare alike, so one of them shows how.
    let groups = sql("SELECT min(id), count(*), signer, authority FROM card
                      WHERE id IN (SELECT card FROM credential WHERE state = 'active')
                      GROUP BY signer, authority");
    let (now, mut losses) = (conn.now(), Losses::default());
    for mut row in groups.all(conn).await? {
        let (card, count): (_, i64) = (row.take()?, row.take()?);
        let (signer, authority): (Digest, AuthorityId) = (row.take()?, AuthorityId(row.take()?));
        let chain = match record::chain(conn, card).await {
            Err(InternalError::Damaged(_)) => {
                let is_its_own =
                    |gone: &Authority| gone.certificate.signer() == signer || gone.id == authority;
                losses.untrusted += if removed.iter().any(is_its_own) { count } else { 0 };
                continue;
            }
            chain => chain?,
        };
        let chain = Vec::from_iter(chain.iter().filter_map(|der| Certificate::parse(der).ok()));
        let valid_until = |trusted: &[Authority]| {
            let (card, sent) = chain.split_first()?;
            path::find(card, sent, trusted, now).ok().map(|(path, _)| path.expires_at())
        };
        match (valid_until(&before), valid_until(&after)) {
            (Some(_), None) => losses.untrusted += count,
            (Some(before), Some(after)) if after < now.min(before) => losses.expired += count,
            _ => {}
        }
    }
    Ok(losses)
}

/// Stops trusting an authority. Its cards' phones are suspended as the cards are next followed.
pub async fn remove(change: &mut Change, authority: &Authority) -> Result<()> {
    change.lock(Lock::Trust).await?;
    let signer = authority.certificate.signer();
    let others = list(change).await?.into_iter().filter(|it| it.id != authority.id);
    // Another issue of the same CA still needs the lists.
    match { others }.find(|it| it.certificate.signer() == signer) {
        Some(twin) => {
            let hand_over = sql("UPDATE crl_source SET authority = $1 WHERE authority = $2
                AND place NOT IN (SELECT place FROM crl_source WHERE authority = $1)");
            hand_over.bind(twin.id.0).bind(authority.id.0).run(change).await?;
        }
        None => _ = lists::discard(change, signer, |_| true).await?,
    }
    sql("DELETE FROM crl_source WHERE authority = $1").bind(authority.id.0).run(change).await?;
    if sql("DELETE FROM authority WHERE id = $1").bind(authority.id.0).run(change).await? > 0 {
        change.record(event(Kind::AuthorityRemoved, authority));
    }
    Ok(())
}

/// Every trusted authority. Of two issues of one, that which expires later comes first, and applies.
pub async fn list(conn: &mut Connection) -> Result<Vec<Authority>> {
    let rows = sql("SELECT id, certificate, profile FROM authority ORDER BY id").all(conn).await?;
    let mut authorities = rows
        .into_iter()
        .map(|mut row| {
            let id = AuthorityId(row.take()?);
            let certificate = Certificate::parse(&row.take::<Vec<u8>>()?);
            let certificate = certificate.map_err(|_| InternalError::Damaged("authority"))?;
            Ok(Authority { id, certificate, profile: row.json("trust profile")? })
        })
        .collect::<Result<Vec<_>>>()?;
    authorities.sort_by_key(|it| std::cmp::Reverse(it.certificate.not_after));
    Ok(authorities)
}

/// When the first of its lists goes stale, or went stale. `None` if it has none.
pub async fn lists_good_until(
    conn: &mut Connection,
    authority: &Authority,
) -> Result<Option<Time>> {
    let lists = lists::of(conn, authority.certificate.signer()).await?;
    Ok(delta::good_until(&Vec::from_iter(lists.iter().map(|list| &list.head))))
}

/// What the operator should put right: a profile that lets in keys which are on no card, and
/// deltas that are out of reach.
pub async fn doubts(conn: &mut Connection, authority: &Authority) -> Result<Vec<String>> {
    let (name, mut doubts) = (authority.certificate.name(), Vec::new());
    if !authority.profile.tells_cards_apart() {
        doubts.push(format!(
            "{name:?} is trusted without a policy, so a key in a file from it counts as a \
                 card; run `cardpass trust add` for it again, with the options that `cardpass \
                 trust list --json` shows and with --policy OID, or with --any-policy if it \
                 issues only cards; {FINDING_A_POLICY}"
        ));
    }
    let lists = lists::of(conn, authority.certificate.signer()).await?;
    let lacks_deltas = |full: &lists::List| {
        full.head.delta_urls.as_ref().is_some_and(Vec::is_empty)
            && !lists.iter().any(|list| delta::belongs_to(&list.head, &full.head, None))
    };
    if lists.iter().any(lacks_deltas) {
        doubts.push(format!(
                "{name:?} publishes delta CRLs, and its list names no http or https address for \
                 them; give them with --crl too, or a revocation counts only from the next full list"
            ));
    }
    Ok(doubts)
}

fn event(kind: Kind, authority: &Authority) -> Event {
    Event::new(kind)
        .with("authority", authority.id)
        .with("name", authority.certificate.name())
        .with("sha256", hex::encode(authority.certificate.fingerprint()))
}
