//! What happens to staff accounts as time passes. A role ends and a lock begins at its time, with or
//! without this job, which only records it.

use cardpass_store::{Lock, Result, sql};
use cardpass_system::clock::days;

use super::{account, grants};
use crate::audit::{Actor, Change, Event, Kind};
use crate::ids::StaffId;
use crate::people;
use crate::state::AppState;

/// Records the end of temporary roles, erases accounts that have long had no role, and warns of
/// locks. It is safe to repeat.
pub async fn upkeep(app: &AppState, actor: &Actor) -> Result<()> {
    end_and_erase(app, actor).await?;
    warn_of_locks(app, actor).await
}

async fn end_and_erase(app: &AppState, actor: &Actor) -> Result<()> {
    let mut change = Change::begin(app, actor.clone()).await?;
    change.lock(Lock::Staff).await?;
    let now = change.now();
    let expired = sql("SELECT id FROM staff_right WHERE ends_at <= $1").bind(now);
    for id in expired.values(&mut change).await? {
        grants::end(&mut change, id, "expired").await?;
    }
    super::session::end_without_rights(&mut change).await?;

    let left_before = now.months_earlier(app.settings().lifecycle.erasure_months);
    let erase =
        sql("DELETE FROM staff WHERE left_at <= $1 AND id NOT IN (SELECT staff FROM staff_right)
                     RETURNING id");
    for id in erase.bind(left_before).values::<StaffId>(&mut change).await? {
        sql("DELETE FROM audit_details WHERE person = $1").bind(id).run(&mut change).await?;
        sql("DELETE FROM audit_address WHERE person = $1").bind(id).run(&mut change).await?;
        change.note_erasure().await?;
        change.record(Event::new(Kind::StaffErased).with("staff", id));
    }
    change.commit().await
}

async fn warn_of_locks(app: &AppState, actor: &Actor) -> Result<()> {
    let now = app.now();
    let horizon = now + days(app.settings().lifecycle.warning_days);
    for member in account::all(&mut app.read()).await? {
        let Some(locks_at) = member.locks_at(app.settings()) else { continue };
        if member.grants.is_empty() || locks_at <= now || locks_at > horizon {
            continue;
        }
        let mut change = Change::begin(app, actor.clone()).await?;
        let Some(holder) = people::find(&mut change, &member.national_id).await? else { continue };
        let mark =
            sql("UPDATE staff SET warned_for = seen_at WHERE id = $1 AND warned_for <> seen_at");
        if mark.bind(member.id).run(&mut change).await? == 1 {
            let end = [("end", change.local(locks_at).into())];
            people::inform(&mut change, &holder, "mail-staff-unused", &end).await?;
            change.commit().await?;
        }
    }
    Ok(())
}
