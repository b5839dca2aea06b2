//! What happens to staff accounts as time passes. No right or lock waits for this: each ends or
//! begins at its time, and this records it.

use cardpass_store::{Lock, Result, sql};
use cardpass_system::clock::days;

use super::grants;
use crate::audit::{Actor, Change, Event, Kind};
use crate::ids::StaffId;
use crate::people;
use crate::state::AppState;

/// Records the end of temporary rights, warns of locks, and erases accounts that have long had no
/// right. It is safe to repeat.
pub async fn upkeep(app: &AppState, actor: &Actor) -> Result<()> {
    let (mut change, settings) = (Change::begin(app, actor.clone()).await?, app.settings());
    change.lock(Lock::Staff).await?;
    let now = change.now();
    for mut row in
        sql("SELECT id FROM staff_right WHERE ends_at <= $1").bind(now).all(&mut change).await?
    {
        grants::end(&mut change, row.take()?, "expired").await?;
    }
    let delete =
        sql("DELETE FROM staff_session WHERE staff NOT IN (SELECT staff FROM staff_right)");
    delete.run(&mut change).await?;
    let erase =
        sql("DELETE FROM staff WHERE left_at <= $1 AND id NOT IN (SELECT staff FROM staff_right)
                     RETURNING id");
    for mut row in
        erase.bind(now.months_earlier(settings.lifecycle.erasure_months)).all(&mut change).await?
    {
        let id: StaffId = row.take()?;
        sql("DELETE FROM audit_details WHERE person = $1").bind(id).run(&mut change).await?;
        sql("DELETE FROM audit_address WHERE person = $1").bind(id).run(&mut change).await?;
        change.note_erasure().await?;
        change.record(Event::new(Kind::StaffErased).with("staff", id));
    }
    change.commit().await?;

    for member in super::all(&mut app.read()).await?.into_iter().filter(|it| !it.rights.is_empty())
    {
        let is_near = |&at: &_| now < at && at <= now + days(settings.lifecycle.warning_days);
        let Some(locks_at) = member.locks_at(settings).filter(is_near) else { continue };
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
