//! The calls of a known party that were refused, so that staff can see why its logins fail.

use std::net::IpAddr;
use std::time::Duration;

use cardpass_store::{Result, named, sql};
use cardpass_system::clock::{Time, days};
use serde::Serialize;

use crate::audit::{Actor, Change, Event, Kind};
use crate::ids::PartyId;
use crate::state::{AppState, Connection};

/// For how many days a refusal is shown.
const SHOWN_DAYS: u32 = 30;

named! {
    /// Why a party's call was refused.
    pub enum CallRefusal {
        /// It came with a key that has been replaced.
        EndedKey = "ended_key",
        /// The party is disabled.
        Disabled = "disabled",
        /// It came from an address that the party may not call from.
        Address = "address",
        /// It came without the party's client certificate.
        Certificate = "certificate",
        /// The party was over its rate.
        Rate = "rate",
    }
}

/// The latest call that was refused for one reason.
#[derive(Debug, Clone, Serialize)]
pub struct RefusedCall {
    /// Why.
    pub reason: CallRefusal,
    /// When it came.
    pub at: Time,
    /// Where it came from.
    pub address: String,
}

/// Records a refused call. The caller limits how often.
pub async fn record(
    app: &AppState,
    party: PartyId,
    reason: CallRefusal,
    address: IpAddr,
) -> Result<()> {
    let mut change = Change::begin(app, Actor::Party(party, address)).await?;
    let upsert =
        sql("INSERT INTO refused_call (party, reason, at, address) VALUES ($1, $2, $3, $4)
                      ON CONFLICT (party, reason) DO UPDATE SET at = $3, address = $4");
    let upsert = upsert.bind(party).bind(reason).bind(change.now()).bind(address.to_string());
    upsert.run(&mut change).await?;
    change.record(Event::new(Kind::CallRefused).with("reason", reason));
    change.commit().await
}

/// A party's refused calls of the last 30 days, one for each reason, newest first.
pub async fn of(conn: &mut Connection, party: PartyId) -> Result<Vec<RefusedCall>> {
    let select = sql("SELECT reason, at, address FROM refused_call WHERE party = $1 AND at > $2
                      ORDER BY at DESC, reason");
    let mut calls = Vec::new();
    for row in select.bind(party).bind(conn.now() - days(SHOWN_DAYS)).all(conn).await? {
        calls.push(RefusedCall {
            reason: row.get("reason")?,
            at: row.get("at")?,
            address: row.get("address")?,
        });
    }
    Ok(calls)
}

/// Each party whose calls were refused within the last hour, by name, with the reason.
pub async fn of_the_last_hour(conn: &mut Connection) -> Result<Vec<(String, RefusedCall)>> {
    let select = sql("SELECT party FROM refused_call WHERE at > $1 GROUP BY party ORDER BY party");
    let since = conn.now() - Duration::from_hours(1);
    let mut calls = Vec::new();
    for id in select.bind(since).values::<PartyId>(conn).await? {
        let name = super::stored::name(conn, id).await?.unwrap_or_default();
        let recent = of(conn, id).await?.into_iter().filter(|call| call.at > since);
        calls.extend(recent.map(|call| (name.clone(), call)));
    }
    Ok(calls)
}
