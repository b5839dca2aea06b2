//! The pages for an operation's refusals.

use axum::http::StatusCode;
use cardpass_admin::operations::AdminError;
use cardpass_domain::ids::PersonId;

use super::staff_session::InOffice;
use crate::pages::{Action, Answer, Problem, go_to};

/// A handler first takes the refusals that its form can explain. What is left names something that
/// does not exist for this caller.
impl From<AdminError> for Problem {
    fn from(error: AdminError) -> Self {
        match error {
            AdminError::Forbidden => Self::NoPermission,
            AdminError::OwnRecord => Self::OwnRecord,
            AdminError::HigherRank => Self::HigherStaff,
            AdminError::Internal(error) => error.into(),
            _ => Self::NotFound,
        }
    }
}

/// Says that somebody else has changed what a form showed, and leads to a new copy of the form.
pub fn changed_meanwhile(me: &InOffice, form: String) -> Answer {
    let again = Action::link("action-start-again", form);
    Ok(me.page().notice(StatusCode::CONFLICT, "changed-meanwhile", again))
}

/// Goes back to a person's page, which reports `done`, or says that the action no longer fits.
pub fn back_to_person<T>(
    me: &InOffice,
    id: PersonId,
    outcome: Result<T, AdminError>,
    done: &str,
) -> Answer {
    let address = format!("/office/people/{id}");
    match outcome {
        Ok(_) => go_to(&format!("{address}?{done}")),
        Err(AdminError::Conflict(_)) => Ok(me.page().notice(
            StatusCode::CONFLICT,
            "not-now",
            Action::link("action-person", address),
        )),
        Err(error) => Err(error.into()),
    }
}
