//! Looking at a card again for the sake of its phones: which card is due, and what its status is.
//!
//! `lifecycle` then suspends, revokes or restores the phones.

use std::time::Duration;

use cardpass_pki::profile::Effect;
use cardpass_pki::revocation::{Basis, Reason};
use cardpass_store::{Result, generate_id, sql};
use cardpass_system::clock::Time;

use super::check::{TrustPath, VerifiedCard};
use super::record::{self, DAMAGED};
use super::revocation::Asking;
pub use super::sweep::{mark_by_issuer, mark_listed};
use crate::audit::{Change, LockedPerson};
use crate::config::Settings;
use crate::ids::CardId;
use crate::state::{AppState, Connection};

/// How long before a card expires its holder is warned.
pub const WARNINGS: [Duration; 2] = [Duration::from_hours(30 * 24), Duration::from_hours(7 * 24)];

/// How often a card that a list covers is reviewed. It is marked when the list changes, so this is
/// only a safety net.
const ON_A_LIST: Duration = Duration::from_hours(7 * 24);
/// When a card is reviewed again if its phones are suspended, or nothing fresh is known of it.
pub const SOON: Duration = Duration::from_hours(1);
/// Nodes pick among so many due cards, so that they seldom pick the same.
const CHOICE: u32 = 32;

/// A card whose review is due.
#[derive(Debug, Clone, Copy)]
pub struct Due {
    /// The card.
    pub card: CardId,
    /// Whether new evidence about it is in the store. Otherwise its time has come.
    pub is_marked: bool,
}

/// A card's status with its issuer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    /// Fresh evidence says that it is not revoked.
    Good,
    /// There is no fresh evidence.
    Unknown,
    /// No trusted authority vouches for it any more.
    Untrusted,
    /// It is revoked or on hold, or an authority above it is.
    Listed(Reason, Effect),
}

/// The dates of a card that decide when its phones end.
#[derive(Debug, Clone, Copy)]
pub struct Dates {
    /// When it expires, or an authority above it.
    pub expires_at: Time,
    /// When it was found to have been replaced.
    pub replaced_at: Option<Time>,
    /// The date for which its holder was last warned.
    pub warned_for: Time,
}

/// A review under way.
#[derive(Debug)]
pub struct Review {
    /// The card under review.
    pub card: CardId,
    /// The person whom it names.
    pub holder: LockedPerson,
    /// What the stored evidence says of it.
    pub condition: Condition,
    /// Its dates. [`Review::close`] stores changes to them.
    pub dates: Dates,
    /// The reason for which the card itself is revoked or on hold.
    listed: Option<Reason>,
    is_on_a_list: bool,
    /// How often it had been marked when the review began.
    marks: i64,
}

/// Makes every followed card due that no list covers, so that its responder is asked.
pub async fn hasten(app: &AppState) -> Result<()> {
    let mut after = CardId(0);
    loop {
        let mut conn = app.write().await?;
        let update = sql("UPDATE card SET due_at = $1 WHERE id IN (SELECT id FROM card
                          WHERE asked = 1 AND due_at > $1 AND id > $2 ORDER BY id LIMIT 1000)
                          AND due_at > $1 RETURNING id");
        let ids: Vec<CardId> = update.bind(conn.now()).bind(after).values(&mut conn).await?;
        conn.commit().await?;
        let Some(&last) = ids.iter().max() else { return Ok(()) };
        after = last;
    }
}

/// One of the cards that have been due for longest.
pub async fn next(conn: &mut Connection) -> Result<Option<Due>> {
    let select = sql("SELECT id, due_at FROM card WHERE due_at <= $1 ORDER BY due_at LIMIT $2");
    let mut candidates = Vec::new();
    for row in select.bind(conn.now()).bind(CHOICE).all(conn).await? {
        let due_at: i64 = row.get("due_at")?;
        candidates.push(Due { card: row.get("id")?, is_marked: due_at == 0 });
    }
    let Some(&first) = candidates.first() else { return Ok(None) };
    // Marked cards sort first, and go before all others.
    candidates.retain(|due| due.is_marked == first.is_marked);
    let picked = generate_id() as usize % candidates.len();
    Ok(Some(candidates[picked]))
}

/// Asks the issuer about a card that no fresh list covers. Call it outside any transaction.
pub async fn ask(app: &AppState, card: CardId) -> Result<()> {
    record::ask(app, card, Asking::Review).await
}

/// Puts off a card that cannot be reviewed, so that it does not hold up the others.
pub async fn put_off(app: &AppState, card: CardId) -> Result<()> {
    let mut conn = app.write().await?;
    let update = sql("UPDATE card SET due_at = $1 WHERE id = $2");
    update.bind(conn.now() + SOON).bind(card).run(&mut conn).await?;
    conn.commit().await
}

/// Schedules the reviews of a card that has just passed its check.
pub async fn follow(
    change: &mut Change,
    _holder: LockedPerson,
    id: CardId,
    card: &VerifiedCard,
) -> Result<()> {
    let is_on_a_list = card.path.is_on_a_list();
    let first_warning = card.path.expires_at - WARNINGS[0];
    let due_at = first_warning.clamp(change.now(), change.now() + period(change, is_on_a_list));
    let update = sql("UPDATE card SET asked = $1, listed = NULL,
                      due_at = CASE WHEN due_at < $2 THEN due_at ELSE $2 END
                      WHERE id = $3");
    update.bind(!is_on_a_list).bind(due_at).bind(id).run(change).await?;
    Ok(())
}

fn period(conn: &Connection, is_on_a_list: bool) -> Duration {
    let asked_every = Duration::from_hours(conn.settings().cards.card_check_hours.into());
    if is_on_a_list { ON_A_LIST } else { asked_every }
}

impl Condition {
    fn of(path: &TrustPath, now: Time) -> Self {
        let reasons = path.statuses.iter().filter_map(|status| Some(status.revocation?.reason));
        let worst = reasons.map(|reason| (path.profile.effect(reason), reason)).max();
        if let Some((effect, reason)) = worst {
            return Self::Listed(reason, effect);
        }
        let is_fresh = path.statuses.iter().all(|status| status.basis != Basis::Nothing);
        // Issuers drop expired certificates from their lists, holds among them.
        if is_fresh && now <= path.expires_at { Self::Good } else { Self::Unknown }
    }
}

impl Dates {
    /// When the holder's time to carry the phones over begins.
    pub fn notice_at(&self) -> Time {
        self.replaced_at.map_or(self.expires_at, |replaced| replaced.min(self.expires_at))
    }

    /// When that time ends, and with it the phones that were not carried over.
    pub fn ends_at(&self, settings: &Settings) -> Time {
        self.notice_at() + Duration::from_hours(u64::from(settings.cards.carry_over_days) * 24)
    }

    /// As they were last stored.
    pub async fn of(conn: &mut Connection, card: CardId) -> Result<Self> {
        let select = sql("SELECT expires_at, replaced_at, warned_for FROM card WHERE id = $1");
        let row = select.bind(card).one(conn).await?.ok_or(DAMAGED)?;
        Ok(Self {
            expires_at: row.get("expires_at")?,
            replaced_at: row.optional("replaced_at")?,
            warned_for: row.get("warned_for")?,
        })
    }
}

impl Review {
    /// Locks the card's holder, and validates the card on the stored evidence.
    pub async fn open(change: &mut Change, card: CardId) -> Result<Self> {
        let holder = sql("SELECT person FROM card WHERE id = $1").bind(card).value(change).await?;
        let holder = change.lock_person(holder.ok_or(DAMAGED)?).await?;
        let marks = sql("SELECT marks FROM card WHERE id = $1").bind(card).value(change).await?;
        let marks = marks.ok_or(DAMAGED)?;
        let mut review = Self {
            card,
            holder,
            condition: Condition::Untrusted,
            dates: Dates::of(change, card).await?,
            listed: None,
            is_on_a_list: true,
            marks,
        };
        if let Some(path) = record::findings(change, card).await?.path {
            review.condition = Condition::of(&path, change.now());
            review.listed = path.statuses[0].revocation.map(|revocation| revocation.reason);
            review.dates.expires_at = path.expires_at;
            review.is_on_a_list = path.is_on_a_list();
        }
        Ok(review)
    }

    /// Stores the outcome. The next review is no later than `by`; without it, there is none.
    pub async fn close(self, change: &mut Change, by: Option<Time>) -> Result<()> {
        let period = match self.condition {
            Condition::Unknown if change.now() <= self.dates.expires_at => SOON,
            Condition::Listed(_, Effect::Suspend) if !self.is_on_a_list => SOON,
            _ => period(change, self.is_on_a_list),
        };
        sql("UPDATE card SET expires_at = $1, replaced_at = $2, warned_for = $3, listed = $4,
                             asked = $5, due_at = CASE WHEN marks = $6 THEN $7 ELSE due_at END
             WHERE id = $8")
        .bind(self.dates.expires_at)
        .bind(self.dates.replaced_at)
        .bind(self.dates.warned_for)
        .bind(self.listed.map(|reason| reason as u32))
        .bind(by.is_some() && !self.is_on_a_list)
        .bind(self.marks)
        .bind(by.map(|by| by.min(change.now() + period)))
        .bind(self.card)
        .run(change)
        .await?;
        Ok(())
    }
}
