//! Finding the cards that a new list, or a change of trust, is about.
//!
//! A card that is found is only marked. Every step is safe to repeat, on any number of nodes.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use cardpass_pki::Certificate;
use cardpass_pki::revocation::{Reason, crl, delta};
use cardpass_store::{BulkRows, InternalError, Result, Row, row, sql};
use cardpass_system::digest::Digest;

use super::marks::mark;
use super::record;
use super::revocation::lists::{self, List};
use crate::ids::CardId;
use crate::state::{AppState, Connection};

const PAGE: u32 = 2000;
/// A list up to this long is gone through entry by entry, and a longer one card by card.
const SHORT_LIST: u32 = 20_000;

/// A stored card, with the reason for which it was listed when it was last reviewed.
struct StoredCard {
    id: CardId,
    serial: Vec<u8>,
    listed: Option<Reason>,
    is_followed: bool,
}

impl StoredCard {
    fn read(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            serial: row.get("serial")?,
            listed: row.optional("listed")?.map(Reason::of),
            is_followed: row.optional::<i64>("due_at")?.is_some(),
        })
    }
}

/// Marks the cards whose status a new list changes. Returns whether there was a new list.
pub async fn mark_listed(app: &AppState) -> Result<bool> {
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
        let select = "SELECT c.id AS id FROM given CROSS JOIN card c WHERE c.signer = given.signer
                      AND c.serial = given.serial AND coalesce(c.listed, -1) <> given.reason";
        let given = BulkRows::new("signer, serial, reason", rows);
        let found = given.run(select, conn).await?;
        let cards = found.iter().map(|row| row.get("id")).collect::<Result<_>>()?;
        mark(app, cards).await?;
    }
    Ok(())
}

async fn by_card(app: &AppState, list: &List) -> Result<()> {
    let conn = &mut app.read();
    let mut parts = HashMap::new();
    let mut pages = Pages::of(list.signer);
    while let Some(cards) = pages.next(conn).await? {
        let mut found = Vec::new();
        for card in cards {
            let index = crl::part_of(&card.serial, list.parts as usize);
            let part = match parts.entry(index) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(free) => free.insert(list.part(conn, index).await?),
            };
            let entry = crl::look_up(part, &card.serial).ok_or(lists::DAMAGED)?;
            let reason = entry.and_then(crl::Entry::revocation).map(|revoked| revoked.reason);
            if reason.is_some() && reason != card.listed {
                found.push(card.id);
            }
        }
        mark(app, found).await?;
    }
    Ok(())
}

/// Marks the followed cards that were listed, and that this list no longer has as revoked.
async fn released(app: &AppState, list: &List) -> Result<()> {
    let conn = &mut app.read();
    let mut found = Vec::new();
    let mut full_lists = vec![list.clone()];
    if list.head.is_delta() {
        full_lists = lists::of(conn, list.signer).await?;
        full_lists.retain(|full| delta::belongs_to(&list.head, &full.head, None));
    }
    let select = sql("SELECT id, serial, listed, due_at FROM card
                      WHERE signer = $1 AND listed IS NOT NULL AND due_at IS NOT NULL");
    for row in select.bind(list.signer).all(conn).await? {
        let card = StoredCard::read(&row)?;
        let is_released = match list.look_up(conn, &card.serial).await? {
            Some(crl::Entry::Revoked(_)) => false,
            Some(crl::Entry::Removed) => true,
            None => is_left_out(conn, &full_lists, &card).await?,
        };
        if is_released {
            found.push(card.id);
        }
    }
    mark(app, found).await
}

/// Whether one of these lists covers the card and does not name it.
async fn is_left_out(
    conn: &mut Connection,
    full_lists: &[List],
    card: &StoredCard,
) -> Result<bool> {
    for list in full_lists {
        if list.look_up(conn, &card.serial).await?.is_some() {
            continue;
        }
        let covers =
            |der: &Vec<u8>| Certificate::parse(der).is_ok_and(|own| list.head.scope.covers(&own));
        let Ok(chain) = record::chain(conn, card.id).await else {
            // A damaged card is marked, so that its review reports it.
            return Ok(true);
        };
        if chain.first().is_some_and(covers) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Marks all followed cards of each issuer that has been revoked, released, removed or trusted
/// again. An issuer's status is found by checking one of its cards.
pub async fn mark_by_issuer(app: &AppState) -> Result<()> {
    let conn = &mut app.read();
    let mut signer = Digest::default();
    let next = "SELECT signer, id FROM card WHERE signer > $1 AND due_at IS NOT NULL
                ORDER BY signer LIMIT 1";
    while let Some(row) = sql(next).bind(signer).one(conn).await? {
        signer = row.get("signer")?;
        let status = match issuer_status(conn, row.get("id")?).await {
            Ok(status) => status,
            Err(InternalError::Damaged(_)) => continue,
            Err(error) => return Err(error),
        };
        let noted = sql("SELECT standing FROM card_issuer WHERE signer = $1").bind(signer);
        if noted.value::<String>(conn).await?.unwrap_or_default() == status {
            continue;
        }
        let mut pages = Pages::of(signer);
        while let Some(cards) = pages.next(conn).await? {
            let followed =
                cards.iter().filter(|card| card.is_followed).map(|card| card.id).collect();
            mark(app, followed).await?;
        }
        let mut conn = app.write().await?;
        note_issuer_status(&mut conn, signer, &status).await?;
        conn.commit().await?;
    }
    Ok(())
}

/// The status of the authorities above a card, as it is stored: `untrusted`, or the reasons for
/// which any of them are revoked. It is empty if all is well.
async fn issuer_status(conn: &mut Connection, card: CardId) -> Result<String> {
    let Some(path) = record::findings(conn, card).await?.path else {
        return Ok("untrusted".to_owned());
    };
    let revocations = path.statuses[1..].iter().filter_map(|status| status.revocation);
    let reasons: Vec<&str> = revocations.map(|revocation| revocation.reason.name()).collect();
    Ok(reasons.join(","))
}

/// Stores an issuer's status. If it is not the true one, the next sweep marks the issuer's cards.
pub async fn note_issuer_status(conn: &mut Connection, signer: Digest, status: &str) -> Result<()> {
    let upsert = sql("INSERT INTO card_issuer (signer, standing) VALUES ($1, $2)
                      ON CONFLICT (signer) DO UPDATE SET standing = $2");
    upsert.bind(signer).bind(status).run(conn).await?;
    Ok(())
}

/// Goes through the cards of one issuer, a page at a time.
struct Pages {
    signer: Digest,
    last_serial: Vec<u8>,
    last_id: CardId,
}

impl Pages {
    fn of(signer: Digest) -> Self {
        Self { signer, last_serial: Vec::new(), last_id: CardId(0) }
    }

    async fn next(&mut self, conn: &mut Connection) -> Result<Option<Vec<StoredCard>>> {
        let select = sql("SELECT id, serial, listed, due_at FROM card
                          WHERE signer = $1 AND (serial, id) > ($2, $3)
                          ORDER BY serial, id LIMIT $4")
        .bind(self.signer)
        .bind(self.last_serial.as_slice())
        .bind(self.last_id)
        .bind(PAGE);
        let rows = select.all(conn).await?;
        let cards = rows.iter().map(StoredCard::read).collect::<Result<Vec<_>>>()?;
        let Some(last) = cards.last() else { return Ok(None) };
        self.last_serial = last.serial.clone();
        self.last_id = last.id;
        Ok(Some(cards))
    }
}
