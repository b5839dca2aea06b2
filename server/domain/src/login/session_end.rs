//! Why a session on the portal or in the office has ended. That is kept for a day, so that the
//! next page can say it.

use std::time::Duration;

use cardpass_store::{BulkRows, Result, Row, named, row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;

use crate::state::Connection;

const KEPT: Duration = Duration::from_hours(24);

named! {
    /// The ways in which a session ends.
    pub enum SessionEnd {
        /// It had no request for too long.
        Idle = "idle",
        /// Its login was too long ago.
        Age = "age",
        /// Its person logged it out.
        LoggedOut = "logged_out",
        /// A new password was chosen in another browser.
        PasswordSet = "password_set",
        /// A change of the e-mail address was undone.
        EmailRestored = "email_restored",
        /// Its person was suspended.
        Suspended = "suspended",
        /// Its person was locked.
        Locked = "locked",
        /// Its person was deleted.
        Deleted = "deleted",
        /// The phone of its login was deleted.
        PhoneDeleted = "phone_deleted",
        /// That phone was suspended.
        PhoneSuspended = "phone_suspended",
        /// That phone was revoked.
        PhoneRevoked = "phone_revoked",
        /// The card of its login is no longer accepted.
        Card = "card",
        /// Its staff account has no role any more.
        NoRights = "no_rights",
        /// The holder of its staff account is suspended or locked.
        Barred = "barred",
    }
}

/// When sessions of one kind end by themselves.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub idle: Duration,
    pub age: Duration,
}

impl Limits {
    /// How the session in a row has ended by itself, if it has.
    pub fn lapse(self, session: &Row, now: Time) -> Result<Option<SessionEnd>> {
        let idle_at = session.get::<Time>("seen_at")? + self.idle;
        let old_at = session.get::<Time>("began_at")? + self.age;
        let first = if idle_at < old_at { SessionEnd::Idle } else { SessionEnd::Age };
        Ok((idle_at.min(old_at) <= now).then_some(first))
    }

    /// Notes why the sessions in these rows were deleted, unless they had ended by themselves. Each
    /// row has `token_digest`, `seen_at` and `began_at`.
    pub async fn note(self, conn: &mut Connection, deleted: &[Row], why: SessionEnd) -> Result<()> {
        let now = conn.now();
        let mut rows = Vec::new();
        for session in deleted {
            let token: Digest = session.get("token_digest")?;
            rows.push(row![token, self.lapse(session, now)?.unwrap_or(why), now + KEPT]);
        }
        let insert = "INSERT INTO ended_session (token_digest, reason, expires_at)
                      SELECT token, why, kept_until FROM given";
        BulkRows::new("token, why, kept_until", rows).run(insert, conn).await?;
        Ok(())
    }
}

/// What was noted for the session of a token.
pub(crate) async fn noted(conn: &mut Connection, token: Digest) -> Result<Option<SessionEnd>> {
    sql("SELECT reason FROM ended_session WHERE token_digest = $1").bind(token).value(conn).await
}
