//! The pace of mail to many people: notices of actions in bulk, invitations and reminders.
//!
//! Mail servers limit how much they take. So such mail waits apart from the outbox, and enters it
//! at `bulk_mail_per_minute` for all nodes together. None enters while a code waits there.

use std::time::Duration;

use cardpass_store::{InternalError, Result, sql};
use cardpass_system::clock::Time;

use crate::audit::{Actor, Change};
use crate::mail;
use crate::people::invitation;
use crate::state::{AppState, Connection};

const MINUTE: Duration = Duration::from_mins(1);
/// The most mails in one transaction.
const CHUNK: u32 = 50;
/// Unsent notices of this age show that the mail server is not keeping up. Older ones are retries
/// for single mailboxes, which must not stop a roll-out.
const RECENT: Duration = Duration::from_mins(10);

/// Moves the mail whose turn has come into the outbox. Says whether more may be due already.
pub async fn send_due(app: &AppState) -> Result<bool> {
    let conn = &mut app.read();
    let is_any_due =
        mail::paced_backlog(conn, 1).await? > 0 || !invitation::due(conn, 1).await?.is_empty();
    if !is_any_due || room(conn).await?.mails == 0 {
        return Ok(false);
    }

    let mut change = Change::begin(app, Actor::System).await?;
    // This keeps other nodes waiting until the commit.
    sql("UPDATE mail_pace SET rested_at = rested_at").run(&mut change).await?;
    let room = room(&mut change).await?;
    let mut sent = mail::release_oldest(&mut change, room.mails).await?;
    let mut handled = sent;
    let invited = invitation::due(&mut change, room.mails - sent).await?;
    let locked = change.lock_people(invited).await?;
    for &person in locked.ids() {
        sent += u32::from(invitation::send(&mut change, locked.get(person)?).await?);
        handled += 1;
    }

    let update = sql("UPDATE mail_pace SET rested_at = $1");
    update.bind(room.rested_at + room.cost * sent).run(&mut change).await?;
    change.commit().await?;
    Ok(handled > 0)
}

/// How many mails wait for their turn, apart from reminders that are not due yet.
pub async fn backlog(conn: &mut Connection) -> Result<u32> {
    let select = sql("SELECT count(*) FROM invitation WHERE due_at <= $1").bind(conn.now());
    let invitations: u32 = select.value(conn).await?.unwrap_or_default();
    Ok(invitations + mail::paced_backlog(conn, u32::MAX).await?)
}

/// What the pace allows now. A minute's worth may go at once.
struct Room {
    mails: u32,
    /// When the whole rate is there again, unless more mail goes.
    rested_at: Time,
    /// By how much each mail puts that off.
    cost: Duration,
}

async fn room(conn: &mut Connection) -> Result<Room> {
    let now = conn.now();
    let per_minute = conn.settings().mail.bulk_mail_per_minute;
    let cost = MINUTE / per_minute.max(1);
    let stored: Option<Time> = sql("SELECT rested_at FROM mail_pace").value(conn).await?;
    let stored = stored.ok_or(InternalError::Damaged("pace of mail"))?;
    // A time further ahead than a minute was written while the clock was wrong.
    let rested_at = if stored > now + MINUTE { now } else { stored.max(now) };

    let by_pace = ((now + MINUTE).since(rested_at).as_micros() / cost.as_micros()) as u32;
    let unsent = mail::unsent_since(conn, now - RECENT).await?;
    let by_outbox = if unsent.codes > 0 { 0 } else { per_minute.saturating_sub(unsent.notices) };
    Ok(Room { mails: by_pace.min(by_outbox).min(CHUNK), rested_at, cost })
}
