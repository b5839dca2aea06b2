//! Looking at a card again for the sake of its phones: which card is due, and how it stands.
//!
//! `lifecycle` draws the consequences.

use std::time::Duration;

use cardpass_pki::profile::Effect;
use cardpass_pki::revocation::{Basis, Reason};
use cardpass_store::{Result, generate_id, sql};
use cardpass_system::clock::Time;

use super::check::VerifiedCard;
use super::record::{self, DAMAGED};
use super::revocation::Asking;
use super::sweep;
use crate::audit::Change;
use crate::config::Settings;
use crate::ids::{CardId, PersonId};
use crate::state::{AppState, Connection};

/// How long before a card expires its holder is warned.
pub const WARNINGS: [Duration; 2] = [Duration::from_hours(30 * 24), Duration::from_hours(7 * 24)];

/// A card that a list covers is marked when the list changes, so this is only a safety net.
const ON_A_LIST: Duration = Duration::from_hours(7 * 24);
/// For a card whose phones are suspended, or of which nothing fresh is known.
pub const SOON: Duration = Duration::from_hours(1);
/// Nodes pick among so many due cards, so that they seldom pick the same.
const CHOICE: u32 = 32;

/// A card whose review is due.
#[derive(Debug, Clone, Copy)]
pub struct Due {
    /// Which.
    pub card: CardId,
    /// Whether new evidence about it is in the store. Otherwise its time has come.
    pub is_marked: bool,
}

/// How a card stands with its issuer.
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

/// A review under way. It holds the lock of the card's holder.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Review {
    pub card: CardId,
    pub holder: PersonId,
    pub condition: Condition,
    /// Changes to them are stored by [`Review::close`].
    pub dates: Dates,
    listed: Option<Reason>,
    is_on_a_list: bool,
    marks: i64,
}

/// Marks the cards that new lists are about, and says whether there were any such lists.
pub async fn mark_listed(app: &AppState) -> Result<bool> {
    sweep::lists(app).await
}

/// Marks the cards of each authority whose own standing has changed.
pub async fn mark_by_issuer(app: &AppState) -> Result<()> {
    sweep::issuers(app).await
}

/// Makes every followed card due that no list covers, so that its responder is asked.
pub async fn hasten(app: &AppState) -> Result<()> {
    let mut after = CardId(0);
    loop {
        let mut conn = app.write().await?;
        let update = sql("UPDATE card SET due_at = $1 WHERE id IN (SELECT id FROM card
                          WHERE asked = 1 AND due_at > $1 AND id > $2 ORDER BY id LIMIT 1000)
                          AND due_at > $1 RETURNING id");
        let rows = update.bind(conn.now()).bind(after).all(&mut conn).await?;
        conn.commit().await?;
        let ids = rows.into_iter().map(|mut row| row.take()).collect::<Result<Vec<CardId>>>()?;
        let Some(&last) = ids.iter().max() else { return Ok(()) };
        after = last;
    }
}

/// One of the cards that have been due for longest.
pub async fn next(conn: &mut Connection) -> Result<Option<Due>> {
    let select = sql("SELECT id, due_at FROM card WHERE due_at <= $1 ORDER BY due_at LIMIT $2");
    let rows = select.bind(conn.now()).bind(CHOICE).all(conn).await?.into_iter();
    let due = rows.map(|mut row| Ok(Due { card: row.take()?, is_marked: row.take::<i64>()? == 0 }));
    let mut due = due.collect::<Result<Vec<_>>>()?;
    let is_any_marked = due.first().is_some_and(|first| first.is_marked);
    due.retain(|it| it.is_marked == is_any_marked);
    Ok(due.get(generate_id() as usize % due.len().max(1)).copied())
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

/// Has a card that has just passed its check followed from now on.
pub async fn follow(change: &mut Change, id: CardId, card: &VerifiedCard) -> Result<()> {
    let is_on_a_list = card.route.is_on_a_list();
    let first_warning = card.route.expires_at - WARNINGS[0];
    let due_at = first_warning.clamp(change.now(), change.now() + period(change, is_on_a_list));
    let update = sql("UPDATE card SET asked = $1, listed = NULL,
                      due_at = CASE WHEN due_at < $2 THEN due_at ELSE $2 END
                      WHERE id = $3");
    update.bind(!is_on_a_list).bind(due_at).bind(id).run(change).await.map(drop)
}

fn period(conn: &Connection, is_on_a_list: bool) -> Duration {
    let asked_every = Duration::from_hours(conn.settings().cards.card_check_hours.into());
    if is_on_a_list { ON_A_LIST } else { asked_every }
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
        let mut row = select.bind(card).one(conn).await?.ok_or(DAMAGED)?;
        Ok(Self { expires_at: row.take()?, replaced_at: row.maybe()?, warned_for: row.take()? })
    }
}

impl Review {
    /// Locks the card's holder, and judges the card on the stored evidence.
    pub async fn open(change: &mut Change, card: CardId) -> Result<Self> {
        let holder = sql("SELECT person FROM card WHERE id = $1").bind(card).value(change).await?;
        let holder = holder.ok_or(DAMAGED)?;
        change.lock_person(holder).await?;
        let marks = sql("SELECT marks FROM card WHERE id = $1").bind(card).value(change).await?;
        let (marks, mut dates) = (marks.ok_or(DAMAGED)?, Dates::of(change, card).await?);

        let (mut condition, mut listed, mut is_on_a_list) = (Condition::Untrusted, None, true);
        if let Some(route) = record::findings(change, card).await?.route {
            let reasons = route.statuses.iter().filter_map(|it| Some(it.revocation?.reason));
            let worst = reasons.map(|reason| (route.profile.effect(reason), reason)).max();
            // Issuers drop expired certificates from their lists, holds among them.
            let is_known = route.statuses.iter().all(|it| it.basis != Basis::Nothing)
                && change.now() <= route.expires_at;
            condition = match worst {
                Some((effect, reason)) => Condition::Listed(reason, effect),
                None if is_known => Condition::Good,
                None => Condition::Unknown,
            };
            listed = route.statuses[0].revocation.map(|it| it.reason);
            (dates.expires_at, is_on_a_list) = (route.expires_at, route.is_on_a_list());
        }
        Ok(Self { card, holder, condition, dates, listed, is_on_a_list, marks })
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
        .await
        .map(drop)
    }
}
