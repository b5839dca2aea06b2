//! After a "not me", the party cannot ask that person again for a while.

use std::time::Duration;

use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;

use super::stored::Approval;
use crate::audit::{Change, Event, Kind};
use crate::ids::{PartyId, PersonId};
use crate::people;
use crate::state::Connection;

/// A party whose requests are held back.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Cooldown {
    pub party: PartyId,
    pub party_name: String,
    pub until: Time,
}

pub(super) async fn begin(change: &mut Change, declined: &Approval) -> Result<()> {
    let until = change.now()
        + Duration::from_mins(change.settings().approvals.approval_hold_minutes.into());
    let upsert = sql("INSERT INTO approval_hold (person, party, ends_at) VALUES ($1, $2, $3)
                      ON CONFLICT (person, party) DO UPDATE SET ends_at = $3");
    upsert.bind(declined.person).bind(declined.party).bind(until).run(change).await?;
    change.record(declined.event(Kind::HoldBegun).with("until", until));
    let arguments =
        [("party", declined.party_name.as_str().into()), ("until", change.local(until).into())];
    people::inform_by_id(change, declined.person, "mail-held", &arguments).await
}

/// A person's holds.
pub async fn of(conn: &mut Connection, person: PersonId) -> Result<Vec<Cooldown>> {
    let select = sql("SELECT h.party, coalesce(p.name, $3), h.ends_at
                      FROM approval_hold h LEFT JOIN relying_party p ON p.id = h.party
                      WHERE h.person = $1 AND h.ends_at > $2 ORDER BY h.ends_at DESC, h.party");
    let select =
        select.bind(person).bind(conn.now()).bind(conn.settings().issuer.issuer_name.as_str());
    let rows = select.all(conn).await?.into_iter();
    rows.map(|mut row| {
        Ok(Cooldown { party: row.take()?, party_name: row.take()?, until: row.take()? })
    })
    .collect()
}

/// Lifts a person's hold on one party, or on all. The caller holds the person's lock.
pub(crate) async fn lift(
    change: &mut Change,
    person: PersonId,
    party: Option<PartyId>,
) -> Result<()> {
    let delete = sql(
        "DELETE FROM approval_hold WHERE person = $1 AND party = coalesce($2, party) AND ends_at > $3 RETURNING party",
    );
    for mut row in delete.bind(person).bind(party).bind(change.now()).all(change).await? {
        change.record(
            Event::new(Kind::HoldLifted).about(person).with("party", row.take::<PartyId>()?),
        );
    }
    Ok(())
}
