//! Answers kept for a minute, so that a party that lost one can ask again with its `request_id`.

use std::collections::HashMap;
use std::time::Duration;

use cardpass_protocol::Code;
use cardpass_store::encryption::labels::HashLabel;
use cardpass_store::{BulkRows, Result, row, sql};
use cardpass_system::clock::Time;

use super::request::Request;
use super::verdict::Verdict;
use crate::audit::Change;
use crate::ids::PersonId;
use crate::state::{AppState, Connection};

const KEPT: Duration = Duration::from_mins(1);

/// A keyed hash of all that makes two requests the same.
pub type Tag = [u8; 32];

/// When a request first came, and what it was told.
#[derive(Clone, Copy)]
pub struct Answer {
    pub at: Time,
    pub verdict: Verdict,
}

impl Answer {
    pub fn is_kept_at(&self, now: Time) -> bool {
        now.since(self.at) <= KEPT
    }
}

/// The tag of a request that has a `request_id`.
pub fn tag(conn: &Connection, request: &Request, person: PersonId, code: Code) -> Option<Tag> {
    let parts = [
        request.request_id.as_ref()?.as_bytes(),
        &request.party.id.0.to_be_bytes(),
        &person.0.to_be_bytes(),
        code.expose().as_bytes(),
        request.least_level().name().as_bytes(),
    ];
    Some(conn.vault().keyed_hash(HashLabel::VerificationAnswer, &parts))
}

fn minute(time: Time) -> i64 {
    time.0.div_euclid(60_000)
}

/// The latest answer for each tag that has one.
pub async fn load(conn: &mut Connection, asked: &[(Tag, Time)]) -> Result<HashMap<Tag, Answer>> {
    // The next minute too, since another node's clock may be a little ahead.
    let rows = asked.iter().map(|&(tag, at)| row![minute(at), tag]);
    let select = "SELECT a.tag, a.at, a.verdict FROM given CROSS JOIN answer a
                  WHERE a.minute IN (given.minute - 1, given.minute, given.minute + 1)
                    AND a.tag = given.tag";
    let mut found: HashMap<Tag, Answer> = HashMap::new();
    for row in BulkRows::new("minute, tag", rows).run(select, conn).await? {
        let tag = row.get("tag")?;
        let answer = Answer { at: row.get("at")?, verdict: row.get_json("verdict", "answer")? };
        if found.get(&tag).is_none_or(|other| other.at < answer.at) {
            found.insert(tag, answer);
        }
    }
    Ok(found)
}

/// Stores new answers.
pub async fn save(change: &mut Change, answers: &[(Tag, Answer)]) -> Result<()> {
    let rows = answers.iter().map(|(tag, Answer { at, verdict })| {
        let verdict = serde_json::to_string(verdict).expect("a verdict is plain data");
        row![minute(*at), *tag, *at, verdict]
    });
    let insert = "INSERT INTO answer (minute, tag, at, verdict) SELECT * FROM given";
    BulkRows::new("minute, tag, at, verdict", rows).run(insert, change).await?;
    Ok(())
}

/// Removes the answers that no repeat can get any more, a few at a time.
pub async fn purge_old_answers(app: &AppState) -> Result<()> {
    loop {
        let mut conn = app.write().await?;
        let delete = sql("DELETE FROM answer WHERE (minute, tag) IN
                          (SELECT minute, tag FROM answer WHERE minute < $1 LIMIT 1000)");
        let deleted = delete.bind(minute(conn.now()) - 2).run(&mut conn).await?;
        conn.commit().await?;
        if deleted == 0 {
            return Ok(());
        }
    }
}
