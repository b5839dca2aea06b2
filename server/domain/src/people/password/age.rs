//! A password's least and greatest age (R7).

use cardpass_store::{Result, sql};
use cardpass_system::clock::{Time, days};

use super::Stored;
use crate::audit::{Actor, Change};
use crate::config::{PasswordSettings, Settings};
use crate::ids::PersonId;
use crate::people::notice;
use crate::state::{AppState, Connection};

/// How many people are warned in one call.
const CHUNK: u32 = 200;

/// From when a login with it leads only to the choice of a new one.
pub fn expires_at(settings: &Settings, set_at: Time) -> Option<Time> {
    (settings.passwords.password_max_days > 0)
        .then(|| set_at + days(settings.passwords.password_max_days))
}

pub(super) fn is_too_young(app: &AppState, stored: &Stored) -> bool {
    app.now().since(stored.set_at) < days(app.settings().passwords.password_min_days)
}

/// Mails those whose password is about to expire, once each.
pub async fn warn_of_expiry(app: &AppState) -> Result<()> {
    let PasswordSettings { password_max_days: most @ 1.., password_warning_days, .. } =
        app.settings().passwords
    else {
        return Ok(());
    };
    let before = app.now() - days(most.saturating_sub(password_warning_days).max(most / 2));
    let select = sql("SELECT person FROM password WHERE warned = 0 AND set_at <= $1 LIMIT $2");
    for mut row in select.bind(before).bind(CHUNK).all(&mut app.read()).await? {
        let (id, mut change): (PersonId, _) =
            (row.take()?, Change::begin(app, Actor::System).await?);
        change.lock_person(id).await?;
        let mark = sql("UPDATE password SET warned = 1
                        WHERE person = $1 AND warned = 0 AND set_at <= $2 RETURNING set_at");
        if let Some(set_at) = mark.bind(id).bind(before).value::<Time>(&mut change).await? {
            let end = [("end", change.local(set_at + days(most)).into())];
            notice::inform_by_id(&mut change, id, "mail-password-expiring", &end).await?;
        }
        change.commit().await?;
    }
    Ok(())
}

/// Whether a person has a password that is past its greatest age.
pub async fn has_expired(conn: &mut Connection, person: PersonId) -> Result<bool> {
    let end =
        super::find(conn, person).await?.and_then(|it| expires_at(conn.settings(), it.set_at));
    Ok(end.is_some_and(|end| end <= conn.now()))
}
