//! A form that asks before one action on a person.

use cardpass_admin::operations::people::{self, EditForm};
use cardpass_domain::ids::PersonId;
use cardpass_domain::staff::Permission;

use super::staff_session::InOffice;
use crate::pages::{Answers, Field, Problem, Question};

/// What tells one such form from another.
pub struct PersonForm {
    /// The id of its texts.
    pub message: &'static str,
    /// The last part of its address.
    pub action: &'static str,
    /// What its action needs.
    pub permission: Permission,
    /// Whether its button warns.
    pub is_drastic: bool,
    /// Its fields, filled in with these answers.
    pub fields: fn(&Answers) -> Vec<Field>,
}

impl PersonForm {
    /// The form, which names the person.
    pub async fn ask(
        &self,
        me: &InOffice,
        id: PersonId,
        answers: &Answers,
    ) -> Result<Question, Problem> {
        let EditForm { person, version, .. } =
            people::open_form(&me.principal, id, self.permission).await?;
        let mut answers = Answers(answers.0.clone());
        answers.set("stamp", Some(version));
        let max_grace_days = me.app.settings().lifecycle.max_grace_days;
        let page = me.page().with("name", person.full_name()).with_count("days", max_grace_days);
        let address = format!("/office/people/{id}");
        let question = Question::new(page, self.message, format!("{address}/{}", self.action))
            .fields((self.fields)(&answers))
            .link("action-cancel", address);
        Ok(if self.is_drastic { question.drastic() } else { question })
    }
}
