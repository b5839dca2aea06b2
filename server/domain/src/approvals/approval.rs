//! An approval, and the table that keeps it.

use std::time::Duration;

use cardpass_protocol::{CredentialId, Level, Proof};
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{BulkRows, Result, Row, named, row, sql};
use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

use crate::audit::{Change, Event, Kind, LockedPerson};
use crate::ids::{ApprovalId, PartyId, PersonId};
use crate::long_poll::Awaited;
use crate::state::{AppState, Connection};

/// How long after its expiry a party can still fetch the outcome.
const KEPT: Duration = Duration::from_hours(24);

named! {
    /// The state of an approval.
    pub enum State {
        /// It waits for the person.
        Pending = "pending",
        /// The person approved it.
        Approved = "approved",
        /// The person declined it.
        Declined = "declined",
        /// The person declined it, and said that they had not caused it.
        NotMe = "not_me",
        /// The number was wrong three times.
        WrongNumber = "wrong_number",
        /// The party took it back.
        Cancelled = "cancelled",
        /// Its time has run out. It is stored as pending.
        Expired = "expired",
        /// It was approved, and has opened its one session on the portal.
        Used = "used",
    }
}

/// A party's request, and what became of it.
#[derive(Debug, Clone)]
pub struct Approval {
    /// Names it to the party and to the phone.
    pub id: ApprovalId,
    /// Who is asked.
    pub person: PersonId,
    /// Who asks.
    pub party: PartyId,
    /// What has become of it.
    pub state: State,
    /// The level that a phone needs to answer it.
    pub min_level: Level,
    /// How many wrong numbers the person has typed.
    pub wrong_numbers: u32,
    /// When the party asked.
    pub asked_at: Time,
    /// When the person's time runs out.
    pub expires_at: Time,
    /// What the party called the person.
    pub named: String,
    /// The party's name when it asked.
    pub party_name: String,
    /// What the person is asked to approve.
    pub text: String,
    /// The number that the party shows, and that the person must type.
    pub number: String,
    /// How it was approved, once it has been.
    pub given: Option<Given>,
}

/// How it was approved.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Given {
    /// When the person approved.
    pub at: Time,
    /// The phone that they approved on.
    pub credential: CredentialId,
    /// That phone's level then.
    pub level: Level,
    /// The id of its audit event.
    pub event: i64,
    /// The phone's signature.
    pub proof: Proof,
}

macro_rules! select_approvals {
    ($rest:literal) => {
        sql(concat!(
            "SELECT id, person, sealed_content, party, state, min_level, wrong_numbers, asked_at,
                    expires_at
             FROM approval ",
            $rest
        ))
    };
}

/// An approval, whomever it is for.
pub async fn find(conn: &mut Connection, id: ApprovalId) -> Result<Option<Approval>> {
    let row = select_approvals!("WHERE id = $1").bind(id).one(conn).await?;
    row.map(|row| Approval::read(row, conn)).transpose()
}

/// An approval, read under its person's lock.
pub(crate) struct LockedApproval {
    pub locked: LockedPerson,
    pub approval: Approval,
}

/// Finds one of a party's approvals, and locks its person.
pub(crate) async fn lock(
    change: &mut Change,
    id: ApprovalId,
    party: PartyId,
) -> Result<Option<LockedApproval>> {
    let Some(unlocked) = find(change, id).await?.filter(|found| found.party == party) else {
        return Ok(None);
    };
    let locked = change.lock_person(unlocked.person).await?;
    let found = find(change, id).await?;
    Ok(found.map(|approval| LockedApproval { locked, approval }))
}

/// A person's newest thousand that are still kept.
pub async fn of_person(conn: &mut Connection, person: PersonId) -> Result<Vec<Approval>> {
    let select = select_approvals!("WHERE person = $1 ORDER BY asked_at DESC, id LIMIT 1000");
    select.bind(person).all(conn).await?.into_iter().map(|row| Approval::read(row, conn)).collect()
}

/// Those that wait for a person, newest first.
pub(super) async fn pending(conn: &mut Connection, person: PersonId) -> Result<Vec<Approval>> {
    let select = select_approvals!(
        "WHERE person = $1 AND state = 'pending' AND expires_at > $2 ORDER BY asked_at DESC, id"
    );
    let rows = select.bind(person).bind(conn.now()).all(conn).await?;
    rows.into_iter().map(|row| Approval::read(row, conn)).collect()
}

/// What a long poll waits for: that an approval is no longer pending. For an approval that does not
/// exist, that never happens.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Settled(pub ApprovalId);

impl Awaited for Settled {
    async fn happened(conn: &mut Connection, all: &[Self]) -> Result<Vec<Self>> {
        let select = "SELECT id FROM given CROSS JOIN approval
                      WHERE id = wanted AND (state <> 'pending' OR expires_at <= now)";
        let rows = all.iter().map(|&Self(id)| row![id, conn.now()]);
        let settled = BulkRows::new("wanted, now", rows).run(select, conn).await?;
        settled.iter().map(|row| row.get("id").map(Self)).collect()
    }
}

/// Stops counting the requests that a person left unapproved, at one party or at all.
pub(crate) async fn purge_unapproved(
    change: &mut Change,
    locked: LockedPerson,
    party: Option<PartyId>,
) -> Result<()> {
    let update = sql("UPDATE approval SET is_counted = 0
                      WHERE person = $1 AND party = coalesce($2, party) AND is_counted = 1");
    update.bind(locked.id()).bind(party).run(change).await?;
    Ok(())
}

/// When a party asked a person without success, newest first.
pub(super) async fn unapproved_since(
    conn: &mut Connection,
    person: PersonId,
    party: PartyId,
    since: Time,
) -> Result<Vec<Time>> {
    let select = sql("SELECT asked_at FROM approval
                      WHERE person = $1 AND party = $2 AND asked_at > $3 AND is_counted = 1
                          AND state NOT IN ('approved', 'used')
                      ORDER BY asked_at DESC");
    select.bind(person).bind(party).bind(since).values(conn).await
}

/// Removes the approvals that no party can fetch any more, a few at a time, and ended cooldowns.
pub async fn purge_old(app: &AppState) -> Result<()> {
    loop {
        let mut conn = app.write().await?;
        sql("DELETE FROM approval_hold WHERE ends_at <= $1")
            .bind(conn.now())
            .run(&mut conn)
            .await?;
        let delete = sql("DELETE FROM approval
                          WHERE id IN (SELECT id FROM approval WHERE expires_at < $1 LIMIT 1000)");
        let deleted = delete.bind(conn.now() - KEPT).run(&mut conn).await?;
        conn.commit().await?;
        if deleted == 0 {
            return Ok(());
        }
    }
}

impl Approval {
    fn read(row: Row, conn: &Connection) -> Result<Self> {
        let id = row.get("id")?;
        let person = row.get("person")?;
        let sealed: Vec<u8> = row.get("sealed_content")?;
        // The content is a JSON array, in the order in which `save` writes it.
        let (named, party_name, text, number, given) =
            conn.vault().unseal_json(associated_data(id, person), &sealed)?;
        let expires_at = row.get("expires_at")?;
        let state = match row.get("state")? {
            State::Pending if expires_at <= conn.now() => State::Expired,
            stored => stored,
        };
        Ok(Self {
            id,
            person,
            party: row.get("party")?,
            state,
            min_level: row.get("min_level")?,
            wrong_numbers: row.get("wrong_numbers")?,
            asked_at: row.get("asked_at")?,
            expires_at,
            named,
            party_name,
            text,
            number,
            given,
        })
    }

    pub(crate) async fn save(&self, change: &mut Change, locked: LockedPerson) -> Result<()> {
        locked.check(self.person)?;
        let content = (&self.named, &self.party_name, &self.text, &self.number, &self.given);
        sql("INSERT INTO approval (id, state, sealed_content, wrong_numbers, person, party,
                                   min_level, asked_at, expires_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)
             ON CONFLICT (id) DO UPDATE SET state = $2, sealed_content = $3, wrong_numbers = $4")
        .bind(self.id)
        .bind(self.state)
        .bind(change.vault().seal_json(associated_data(self.id, self.person), &content))
        .bind(self.wrong_numbers)
        .bind(self.person)
        .bind(self.party)
        .bind(self.min_level)
        .bind(self.asked_at)
        .bind(self.expires_at)
        .run(change)
        .await?;
        Ok(())
    }

    /// Ends it unapproved.
    pub(super) async fn end(
        &mut self,
        change: &mut Change,
        locked: LockedPerson,
        state: State,
    ) -> Result<()> {
        self.state = state;
        change.record(self.event(Kind::ApprovalEnded).with("reason", state));
        self.save(change, locked).await
    }

    pub(super) fn event(&self, kind: Kind) -> Event {
        Event::new(kind).about(self.person).with("approval", self.id).with("party", self.party)
    }
}

fn associated_data(id: ApprovalId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Approval, row: id.0, person: person.0 }
}
