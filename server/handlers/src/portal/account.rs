//! How a person logs in and is written to, and choosing a user name.

use askama::Template;
use axum::extract::RawQuery;
use axum::response::IntoResponse;
use cardpass_domain::people::own_username::{self, UsernameRefusal};
use cardpass_domain::people::{Person, password};
use cardpass_system::clock::Time;
use serde::Deserialize;

use super::visitor::{LoggedIn, Posted};
use crate::pages::{Answer, Field, Page, Question, go_to, render};

#[derive(Template)]
#[template(path = "account.html")]
struct Account<'a> {
    page: Page,
    person: &'a Person,
    may_choose_username: bool,
    password_set_at: Option<Time>,
    password_ends_at: Option<Time>,
}

/// The user name that a person chooses.
#[derive(Deserialize)]
pub struct Form {
    username: String,
}

/// Shows the account page.
pub async fn get(me: LoggedIn, RawQuery(query): RawQuery) -> Answer {
    me.require_ready().await?;
    let settings = me.app.settings();
    let stored = password::find(&mut me.read(), me.person.id).await?;
    let password_set_at = stored.map(|password| password.set_at);
    let results = ["done-password", "done-username", "done-email"];
    Ok(render(&Account {
        page: me.page().reporting(query.as_deref(), &results),
        person: &me.person,
        may_choose_username: own_username::may_choose(&mut me.read(), &me.person).await?,
        password_set_at,
        password_ends_at: password_set_at.and_then(|set_at| password::expires_at(settings, set_at)),
    }))
}

fn question(me: &LoggedIn, typed: &str) -> Question {
    let question = Question::new(me.page(), "new-username", "/account/username");
    question.field(Field::username(typed)).link("action-cancel", "/account")
}

/// Asks for a user name, if the person may choose one.
pub async fn get_username(me: LoggedIn) -> Answer {
    if !own_username::may_choose(&mut me.read(), &me.person).await? {
        return go_to("/account");
    }
    me.fresh().await?;
    Ok(question(&me, "").into_response())
}

/// Stores the user name.
pub async fn post_username(Posted(me, form): Posted<Form>) -> Answer {
    let fresh = me.fresh().await?;
    let (mut change, people_lock) = me.begin_update().await?;
    let why = match own_username::choose(&mut change, people_lock, &fresh, &form.username).await? {
        Ok(()) => {
            change.commit().await?;
            return go_to("/account?done-username");
        }
        Err(UsernameRefusal::NotOpen) => return go_to("/account"),
        Err(UsernameRefusal::Malformed) => "new-username.malformed",
        Err(UsernameRefusal::Taken) => "new-username.taken",
    };
    Ok(question(&me, &form.username).mistake("username", why).into_response())
}
