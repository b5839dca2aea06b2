//! An approval as it is kept.

use std::time::Duration;

use cardpass_protocol::{CredentialId, Level, Proof};
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::{BulkRows, Result, Row, named, row, sql};
use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

use crate::audit::{Change, Event, Kind};
use crate::ids::{ApprovalId, PartyId, PersonId};
use crate::long_poll::Awaited;
use crate::state::{AppState, Connection};

/// How long after its expiry a party can still fetch the outcome.
const KEPT: Duration = Duration::from_hours(24);

named! {
    /// Where an approval stands.
    pub enum State {
        Pending = "pending",
        Approved = "approved",
        Declined = "declined",
        NotMe = "not_me",
        /// The number was wrong three times.
        WrongNumber = "wrong_number",
        Cancelled = "cancelled",
        /// It is stored as pending.
        Expired = "expired",
        /// It was approved, and has opened its one session on the portal.
        Used = "used",
    }
}

/// A party's request, and what became of it.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Approval {
    pub id: ApprovalId,
    pub person: PersonId,
    pub party: PartyId,
    pub state: State,
    pub min_level: Level,
    pub wrong_numbers: u32,
    pub asked_at: Time,
    pub expires_at: Time,
    /// What the party called the person.
    pub named: String,
    /// As it was when the party asked.
    pub party_name: String,
    pub text: String,
    pub number: String,
    pub given: Option<Given>,
}

/// How it was approved.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Given {
    pub at: Time,
    pub credential: CredentialId,
    pub level: Level,
    /// The id of its audit event.
    pub event: i64,
    pub proof: Proof,
}

macro_rules! select_approvals {
    ($rest:literal) => {
        sql(concat!(
            "SELECT id, person, sealed_content, party, state, min_level, wrong_numbers, asked_at, expires_at
             FROM approval ",
            $rest
        ))
    };
}

/// An approval, whoever's it is.
pub async fn find(conn: &mut Connection, id: ApprovalId) -> Result<Option<Approval>> {
    let row = select_approvals!("WHERE id = $1").bind(id).one(conn).await?;
    row.map(|row| Approval::read(row, conn)).transpose()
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

/// That an approval is no longer pending. For one that does not exist, that never comes about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Settled(pub ApprovalId);

impl Awaited for Settled {
    async fn happened(conn: &mut Connection, all: &[Self]) -> Result<Vec<Self>> {
        let select = "SELECT id FROM given CROSS JOIN approval
                      WHERE id = wanted AND (state <> 'pending' OR expires_at <= now)";
        let rows = all.iter().map(|&Self(id)| row![id, conn.now()]);
        let settled = BulkRows::new("wanted, now", rows).run(select, conn).await?;
        settled.into_iter().map(|mut row| row.take().map(Self)).collect()
    }
}

/// Stops counting the requests that a person left unapproved, at one party or at all.
pub async fn purge_unapproved(
    conn: &mut Connection,
    person: PersonId,
    party: Option<PartyId>,
) -> Result<()> {
    let update = sql("UPDATE approval SET is_counted = 0
                      WHERE person = $1 AND party = coalesce($2, party) AND is_counted = 1");
    update.bind(person).bind(party).run(conn).await.map(drop)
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
    let rows = select.bind(person).bind(party).bind(since).all(conn).await?;
    rows.into_iter().map(|mut row| row.take()).collect()
}

/// Removes the approvals that no party can fetch any more, a few at a time, and ended holds.
pub async fn purge_old(app: &AppState) -> Result<()> {
    loop {
        let mut conn = app.write().await?;
        sql("DELETE FROM approval_hold WHERE ends_at <= $1")
            .bind(conn.now())
            .run(&mut conn)
            .await?;
        let delete = sql(
            "DELETE FROM approval WHERE id IN (SELECT id FROM approval WHERE expires_at < $1 LIMIT 1000)",
        );
        let deleted = delete.bind(conn.now() - KEPT).run(&mut conn).await?;
        conn.commit().await?;
        if deleted == 0 {
            return Ok(());
        }
    }
}

impl Approval {
    fn read(mut row: Row, conn: &Connection) -> Result<Self> {
        let (id, person) = (row.take()?, row.take()?);
        let (named, party_name, text, number, given) =
            conn.vault().unseal_json(associated_data(id, person), &row.take::<Vec<u8>>()?)?;
        let mut it = Self {
            id,
            person,
            party: row.take()?,
            state: row.take()?,
            min_level: row.take()?,
            wrong_numbers: row.take()?,
            asked_at: row.take()?,
            expires_at: row.take()?,
            named,
            party_name,
            text,
            number,
            given,
        };
        if it.state == State::Pending && it.expires_at <= conn.now() {
            it.state = State::Expired;
        }
        Ok(it)
    }

    pub(crate) async fn save(&self, change: &mut Change) -> Result<()> {
        let content = (&self.named, &self.party_name, &self.text, &self.number, &self.given);
        sql("INSERT INTO approval (id, state, sealed_content, wrong_numbers, person, party, min_level, asked_at, expires_at)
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
        .await
        .map(drop)
    }

    /// Ends it unapproved.
    pub(super) async fn end(&mut self, change: &mut Change, state: State) -> Result<()> {
        self.state = state;
        change.record(self.event(Kind::ApprovalEnded).with("reason", state));
        self.save(change).await
    }

    pub(super) fn event(&self, kind: Kind) -> Event {
        Event::new(kind).about(self.person).with("approval", self.id).with("party", self.party)
    }
}

fn associated_data(id: ApprovalId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Approval, row: id.0, person: person.0 }
}
