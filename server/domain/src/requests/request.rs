//! A request, with its kinds and its states.

use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::ColumnLabel;
use cardpass_store::named;
use cardpass_system::clock::Time;
use serde_json::{Value, json};

use crate::ids::{PersonId, RequestId};
use crate::people::Particulars;

named! {
    /// What is asked for.
    pub enum Kind {
        /// Permission to activate phones (M2).
        Credential = "credential",
        /// A correction of the person's record (R10).
        Correction = "correction",
        /// The deletion of the person's identity (R3).
        Deletion = "deletion",
    }
}

named! {
    /// The state of a request.
    pub enum State {
        /// It awaits a decision.
        Filed = "filed",
        /// The person took it back.
        Withdrawn = "withdrawn",
        /// An officer or an operator approved it.
        Approved = "approved",
        /// The person is to put something right, and ask again.
        Returned = "returned",
        /// It was refused, with a reason.
        Rejected = "rejected",
        /// It was waiting, or covered further phones, when its person was deleted.
        Lapsed = "lapsed",
    }
}

/// A request of any kind.
#[derive(Debug, Clone)]
pub struct Request {
    /// Names it in addresses and in the audit log.
    pub id: RequestId,
    /// Whose request it is.
    pub person: PersonId,
    /// What is asked for.
    pub kind: Kind,
    /// What has become of it.
    pub state: State,
    /// The record that was approved, the particulars that are `claimed`, or a correction's `text`.
    pub data: Value,
    /// When it was filed.
    pub filed_at: Time,
    /// When it stopped waiting.
    pub decided_at: Option<Time>,
    /// Who decided it, as the audit log names them.
    pub decided_by: Option<String>,
    /// Why it was returned or rejected.
    pub reason: Option<String>,
}

impl Request {
    /// Whether it awaits a decision.
    pub fn is_waiting(&self) -> bool {
        self.state == State::Filed
    }

    /// What a request for correction says.
    pub fn text(&self) -> Option<&str> {
        self.data["text"].as_str()
    }

    /// What the person said of themselves as they asked for a credential.
    pub fn claimed(&self) -> Particulars {
        serde_json::from_value(self.data["claimed"].clone()).unwrap_or_default()
    }

    /// The request, as it is handed out.
    pub fn to_json(&self) -> Value {
        json!({"id": self.id.to_string(), "kind": self.kind, "state": self.state, "data": self.data,
               "filed_at": self.filed_at, "decided_at": self.decided_at, "reason": self.reason})
    }
}

pub(super) fn associated_data(id: RequestId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::Request, row: id.0, person: person.0 }
}

pub(super) fn reason_associated_data(id: RequestId, person: PersonId) -> AssociatedData {
    AssociatedData { label: ColumnLabel::DecisionReason, ..associated_data(id, person) }
}
