//! The version of what a form shows. A form holds every field, and would undo what somebody else has
//! changed meanwhile. So it sends the version back, and is refused if that is no longer current.

use cardpass_domain::AppState;
use cardpass_domain::people::Person;
use cardpass_store::encryption::labels::HashLabel;
use serde::Serialize;

use super::error::{AdminError, Result};

/// A short value that changes whenever `content` does, and reveals nothing about it.
pub fn of(app: &AppState, content: &impl Serialize) -> String {
    let json = serde_json::to_vec(content).expect("it is plain data");
    hex::encode(&app.vault().keyed_hash(HashLabel::RecordVersion, &[&json])[..12])
}

/// The version of a person's record and unit.
pub fn of_person(app: &AppState, person: &Person) -> String {
    of(app, &(person.record.to_json(), person.unit))
}

/// Refuses a caller who has seen another version. One who names none is not checked.
pub fn require(seen: Option<&str>, current: &str) -> Result<()> {
    if seen.is_some_and(|seen| seen != current) {
        return Err(AdminError::ChangedMeanwhile);
    }
    Ok(())
}
