//! Asking for a credential (M2, M3).

use axum::http::StatusCode;
use axum::response::IntoResponse;
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::{Particulars, Record, applicant};
use cardpass_domain::requests::own::{self, FilingRefusal, NewRequest};
use cardpass_domain::requests::{self, Kind};

use super::visitor::{LoggedIn, Posted};
use crate::pages::{Action, Answer, Answers, Mistake, Mistakes, Problem, Question, go_to, record};

/// The most units from which an applicant picks. With more, the top office routes the request.
const MAX_CHOICES: usize = 2000;

/// Shows the application form, filled in with what is known.
pub async fn get(me: LoggedIn) -> Answer {
    // The form shows an applicant only what they have entered, and confirming the address is slow.
    if me.person.status.applied_at.is_some() && me.session.is_by_card() {
        me.require_ready().await?;
    } else {
        me.fresh_by_card().await?;
    }
    let mut earlier = requests::all(&mut me.read(), me.person.id).await?;
    earlier.retain(|request| request.kind == Kind::Credential);
    if earlier.iter().any(requests::Request::is_waiting)
        || requests::is_approved(&mut me.read(), me.person.id).await?
    {
        return me.go_on("/phones");
    }
    if me.person.record.missing(me.app.settings()).contains(&"email") {
        return go_to(&me.page().destination.or_back_to("/apply").carry("/account/email"));
    }
    let claimed = earlier.first().map(requests::Request::claimed).unwrap_or_default();
    let mut answers = record::answers(&claimed.over(&me.person.record.particulars));
    answers.set("unit", Some(me.person.unit));
    Ok(question(&me, &answers).await?.into_response())
}

async fn question(me: &LoggedIn, answers: &Answers) -> Result<Question, Problem> {
    let page = me.page().with("name", me.person.full_name());
    let tree = Tree::load(&mut me.read()).await?;
    let has_choice = applicant::picks_unit(&me.person)
        && (2..=MAX_CHOICES).contains(&tree.within(tree.root()).count());
    let unit = has_choice.then(|| record::units("unit", answers, &tree, &Scope::everywhere()));
    let blank = Record { particulars: Particulars::default(), ..me.person.record.clone() };
    let required = blank.missing(me.app.settings());
    let fields = record::fields(&page, answers, false, |name| !required.contains(&name));
    Ok(Question::new(page, "apply", "/apply")
        .fields(unit)
        .fields(fields)
        .link("action-cancel", "/phones"))
}

/// Files the application. It needs no fresh login, since typing may take longer than a login stays
/// fresh.
pub async fn post(Posted(me, answers): Posted<Answers>) -> Answer {
    me.require_ready().await?;
    if !me.session.is_by_card() {
        return Err(Problem::LogInAgain { by_card: true });
    }
    let mut mistakes = Mistakes::default();
    let claimed = record::read(&answers, me.app.now(), false, &mut mistakes);
    let particulars = claimed.clone().over(&me.person.record.particulars);
    for field in (Record { particulars, ..me.person.record.clone() }).missing(me.app.settings()) {
        if !["email", "username"].contains(&field) {
            mistakes.add(Mistake(field, "wrong.empty"));
        }
    }
    if !mistakes.is_empty() {
        return Ok(question(&me, &answers).await?.mistaken(mistakes));
    }
    let (mut change, people_lock) = me.begin_update().await?;
    if let Ok(unit) = answers.picked("unit") {
        applicant::pick_unit(&mut change, people_lock, &me.person, unit).await?;
    }
    match own::file(&mut change, &me.session, NewRequest::Credential(&claimed)).await? {
        Ok(()) => {
            change.commit().await?;
            me.go_on("/phones?done-application")
        }
        Err(FilingRefusal::Missing(_)) => go_to(&me.page().destination.carry("/apply")),
        Err(FilingRefusal::Waiting) => me.go_on("/phones"),
        Err(_) => {
            let back = Action::link("action-phones", "/phones");
            Ok(me.page().notice(StatusCode::TOO_MANY_REQUESTS, "too-often", back))
        }
    }
}
