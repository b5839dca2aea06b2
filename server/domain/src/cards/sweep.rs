//! Finding the cards that a new list, or a change of trust, is about.
//!
//! A card that is found is only marked. Every step is safe to repeat, on any number of nodes.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use cardpass_pki::Certificate;
use cardpass_pki::revocation::{Reason, crl, delta};
use cardpass_store::{BulkRows, InternalError, Result, Row, row, sql};
use cardpass_system::digest::Digest;

use super::record;
use super::revocation::lists::{self, List};
use crate::ids::CardId;
use crate::state::{AppState, Connection};

const PAGE: u32 = 2000;
/// A list up to this long is gone through entry by entry, and a longer one card by card.
const SHORT_LIST: u32 = 20_000;

/// A stored card, with the reason for which it was listed when it was last reviewed.
struct Seen {
    id: CardId,
    serial: Vec<u8>,
    listed: Option<Reason>,
    is_followed: bool,
}

impl Seen {
    fn read(mut row: Row) -> Result<Self> {
        let (id, serial, listed) = (row.take()?, row.take()?, row.maybe()?.map(Reason::of));
        Ok(Self { id, serial, listed, is_followed: row.maybe::<i64>()?.is_some() })
    }
}

/// Marks the cards about which a list that is new says something new. Says whether there was one.
pub async fn lists(app: &AppState) -> Result<bool> {
    let new = lists::unswept(&mut app.read()).await?;
    for list in &new {
        if list.entries <= SHORT_LIST {
            by_entry(app, list).await?;
        } else {
            by_card(app, list).await?;
        }
        released(app, list).await?;
        let mut conn = app.write().await?;
        sql("UPDATE crl SET swept = 1 WHERE id = $1").bind(list.id).run(&mut conn).await?;
        conn.commit().await?;
    }
    Ok(!new.is_empty())
}

async fn by_entry(app: &AppState, list: &List) -> Result<()> {
    let conn = &mut app.read();
    for part in 0..list.parts as usize {
        let part = list.part(conn, part).await?;
        let entries = crl::unpack(&part).ok_or(lists::DAMAGED)?.into_iter();
        let revoked = entries.filter_map(|(serial, entry)| Some((serial, entry.revocation()?)));
        let rows = revoked.map(|(serial, entry)| row![list.signer, serial, entry.reason as u32]);
        let select = "SELECT c.id FROM given CROSS JOIN card c WHERE c.signer = given.signer
                      AND c.serial = given.serial AND coalesce(c.listed, -1) <> given.reason";
        let given = BulkRows::new("signer, serial, reason", rows);
        let found = given.run(select, conn).await?.into_iter().map(|mut row| row.take());
        mark(app, found.collect::<Result<_>>()?).await?;
    }
    Ok(())
}

async fn by_card(app: &AppState, list: &List) -> Result<()> {
    let (conn, mut parts, mut after) = (&mut app.read(), HashMap::new(), None);
    while let Some(cards) = next_page(conn, list.signer, &mut after).await? {
        let mut found = Vec::new();
        for card in cards {
            let place = crl::part_of(&card.serial, list.parts as usize);
            let part = match parts.entry(place) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(free) => free.insert(list.part(conn, place).await?),
            };
            let entry = crl::look_up(part, &card.serial).ok_or(lists::DAMAGED)?;
            let reason = entry.and_then(crl::Entry::revocation).map(|revoked| revoked.reason);
            found.extend((reason.is_some() && reason != card.listed).then_some(card.id));
        }
        mark(app, found).await?;
    }
    Ok(())
}

/// Marks the followed cards that were listed, and that this list no longer has as revoked.
async fn released(app: &AppState, list: &List) -> Result<()> {
    let (conn, mut found) = (&mut app.read(), Vec::new());
    let mut full_lists = vec![list.clone()];
    if list.head.is_delta() {
        full_lists = lists::of(conn, list.signer).await?;
        full_lists.retain(|full| delta::belongs_to(&list.head, &full.head, None));
    }
    let select = sql("SELECT id, serial, listed, due_at FROM card
                      WHERE signer = $1 AND listed IS NOT NULL AND due_at IS NOT NULL");
    for row in select.bind(list.signer).all(conn).await? {
        let card = Seen::read(row)?;
        let is_released = match list.look_up(conn, &card.serial).await? {
            Some(crl::Entry::Revoked(_)) => false,
            Some(crl::Entry::Removed) => true,
            None => is_left_out(conn, &full_lists, &card).await?,
        };
        found.extend(is_released.then_some(card.id));
    }
    mark(app, found).await
}

/// Whether one of these lists covers the card and does not name it.
async fn is_left_out(conn: &mut Connection, full_lists: &[List], card: &Seen) -> Result<bool> {
    for list in full_lists {
        if list.look_up(conn, &card.serial).await?.is_some() {
            continue;
        }
        let covers =
            |der: &Vec<u8>| Certificate::parse(der).is_ok_and(|own| list.head.scope.covers(&own));
        // One that is damaged is left to its review, which reports it.
        let chain = record::chain(conn, card.id).await;
        if chain.map_or(true, |chain| chain.first().is_some_and(covers)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Marks all followed cards of each issuer that has been revoked, released, removed or trusted
/// again. One of its cards shows how an issuer stands.
pub async fn issuers(app: &AppState) -> Result<()> {
    let (conn, mut last) = (&mut app.read(), Digest::default());
    let next = "SELECT signer, id FROM card WHERE signer > $1 AND due_at IS NOT NULL
                ORDER BY signer LIMIT 1";
    while let Some(mut row) = sql(next).bind(last).one(conn).await? {
        last = row.take()?;
        let standing = match record::findings(conn, row.take()?).await.map(|it| it.route) {
            Ok(Some(route)) => {
                let revocations = route.statuses[1..].iter().filter_map(|it| it.revocation);
                Vec::from_iter(revocations.map(|it| it.reason.name())).join(",")
            }
            Ok(None) => "untrusted".to_owned(),
            Err(InternalError::Damaged(_)) => continue,
            Err(fault) => return Err(fault),
        };
        let known = sql("SELECT standing FROM card_issuer WHERE signer = $1").bind(last);
        if known.value::<String>(conn).await?.unwrap_or_default() == standing {
            continue;
        }
        let mut after = None;
        while let Some(cards) = next_page(conn, last, &mut after).await? {
            mark(app, cards.iter().filter(|it| it.is_followed).map(|it| it.id).collect()).await?;
        }
        let mut conn = app.write().await?;
        note_standing(&mut conn, last, &standing).await?;
        conn.commit().await?;
    }
    Ok(())
}

/// Any standing but the issuer's true one has its cards marked at the next sweep.
pub async fn note_standing(conn: &mut Connection, signer: Digest, standing: &str) -> Result<()> {
    let note = sql("INSERT INTO card_issuer (signer, standing) VALUES ($1, $2)
                    ON CONFLICT (signer) DO UPDATE SET standing = $2");
    note.bind(signer).bind(standing).run(conn).await.map(drop)
}

async fn next_page(
    conn: &mut Connection,
    signer: Digest,
    after: &mut Option<(Vec<u8>, CardId)>,
) -> Result<Option<Vec<Seen>>> {
    let (serial, id) = after.take().unwrap_or((Vec::new(), CardId(0)));
    let select = sql("SELECT id, serial, listed, due_at FROM card
                      WHERE signer = $1 AND (serial, id) > ($2, $3) ORDER BY serial, id LIMIT $4");
    let rows = select.bind(signer).bind(serial).bind(id).bind(PAGE).all(conn).await?;
    let cards = rows.into_iter().map(Seen::read).collect::<Result<Vec<_>>>()?;
    *after = cards.last().map(|card| (card.serial.clone(), card.id));
    Ok(after.is_some().then_some(cards))
}

/// A marked card is due before all others. The count lets a review that is under way see that it
/// must be done again.
async fn mark(app: &AppState, mut cards: Vec<CardId>) -> Result<()> {
    cards.sort_unstable();
    for some in cards.chunks(PAGE as usize) {
        let mut conn = app.write().await?;
        let update =
            "UPDATE card SET due_at = 0, marks = marks + 1 FROM given WHERE card.id = given.id";
        BulkRows::new("id", Vec::from_iter(some.iter().map(|&id| row![id])))
            .run(update, &mut conn)
            .await?;
        conn.commit().await?;
    }
    Ok(())
}

pub async fn mark_serial(conn: &mut Connection, signer: Digest, serial: &[u8]) -> Result<()> {
    let update = "UPDATE card SET due_at = 0, marks = marks + 1 WHERE signer = $1 AND serial = $2";
    sql(update).bind(signer).bind(serial).run(conn).await.map(drop)
}
