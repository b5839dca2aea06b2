//! A password's least and greatest age (R7).

use cardpass_store::{Result, sql};
use cardpass_system::clock::{Time, days};

use super::stored::{self, Stored};
use crate::audit::{Actor, Change};
use crate::config::{PasswordSettings, Settings};
use crate::ids::PersonId;
use crate::people::notice;
use crate::state::{AppState, Connection};

/// How many people are warned in one call.
const CHUNK: u32 = 200;

/// When a password expires, if passwords do. A login with it then leads only to the choice of a new
/// one.
pub fn expires_at(settings: &Settings, set_at: Time) -> Option<Time> {
    let max_days = settings.passwords.password_max_days;
    if max_days == 0 { None } else { Some(set_at + days(max_days)) }
}

pub(super) fn is_too_young(app: &AppState, stored: &Stored) -> bool {
    app.now().since(stored.set_at) < days(app.settings().passwords.password_min_days)
}

/// Mails those whose password is about to expire, once each.
pub async fn warn_of_expiry(app: &AppState) -> Result<()> {
    let PasswordSettings { password_max_days: max_days, password_warning_days, .. } =
        app.settings().passwords;
    if max_days == 0 {
        return Ok(());
    }
    // However long the warning is, it waits until half of the password's time has passed.

    let before = app.now() - days(max_days.saturating_sub(password_warning_days).max(max_days / 2));
    let select = sql("SELECT person FROM password WHERE warned = 0 AND set_at <= $1 LIMIT $2");
    let due: Vec<PersonId> = select.bind(before).bind(CHUNK).values(&mut app.read()).await?;
    for id in due {
        let mut change = Change::begin(app, Actor::System).await?;
        change.lock_person(id).await?;
        let mark = sql("UPDATE password SET warned = 1
                        WHERE person = $1 AND warned = 0 AND set_at <= $2 RETURNING set_at");
        if let Some(set_at) = mark.bind(id).bind(before).value::<Time>(&mut change).await? {
            let end = [("end", change.local(set_at + days(max_days)).into())];
            notice::notify_by_id(&mut change, id, "mail-password-expiring", &end).await?;
        }
        change.commit().await?;
    }
    Ok(())
}

/// Whether a person has a password that is past its greatest age.
pub async fn has_expired(conn: &mut Connection, person: PersonId) -> Result<bool> {
    let Some(stored) = stored::find(conn, person).await? else { return Ok(false) };
    Ok(expires_at(conn.settings(), stored.set_at).is_some_and(|end| end <= conn.now()))
}
