//! The browser's way from a party's request to its answer.

use std::sync::Arc;

use axum::body::Body;
use axum::extract::RawQuery;
use axum::http::{Method, StatusCode};
use axum::response::Response;
use cardpass_domain::audit::Actor;
use cardpass_domain::audit::{Change, LockedPerson};
use cardpass_domain::diagnosis;
use cardpass_domain::login::attempt::Attempt;
use cardpass_domain::relying_parties::Party;
use cardpass_domain::requests;
use cardpass_domain::sso::{self, Arrival, Invalid, Parameters, Request, RequiredStep, pushed};
use serde::Deserialize;

use super::sso_answer::{go_back, request_of};
use super::visitor::{Anybody, LoggedIn, Posted};
use super::{consent_page, login_page};
use crate::http::{query_value, read_body};
use crate::pages::{Action, Answer, Destination, Problem, SSO_CANCEL, SSO_CONTINUE, go_to};

/// The consent form, which repeats the attributes that it showed.
#[derive(Deserialize)]
pub struct Agreement {
    #[serde(default)]
    shown: String,
}

/// What a request needs next.
enum Next {
    LogIn,
    /// The login was of another person than the party asked for.
    OtherPerson,
    Applicant(LoggedIn),
    NotAdmitted(LoggedIn),
    /// The terms, or a new password.
    Detour(Problem),
    Consent(LoggedIn),
    Grant(LoggedIn),
}

/// A party's parameters. They come from its own site, so a form is not refused as foreign.
pub async fn parameters(
    anybody: &Anybody,
    method: Method,
    query: Option<String>,
    body: Body,
) -> Result<Parameters, Problem> {
    let body =
        read_body(body, &anybody.app).await.map_err(|error| Problem::Unreadable(error.status()))?;
    let query = query.unwrap_or_default();
    let encoded = if method == Method::POST { &body } else { query.as_bytes() };
    Parameters::read(encoded).or(Err(Problem::Unreadable(StatusCode::BAD_REQUEST)))
}

/// Checks a party's request. It begins a login attempt, unless it can be answered at once.
pub async fn begin(
    anybody: Anybody,
    method: Method,
    RawQuery(query): RawQuery,
    body: Body,
) -> Answer {
    let given = parameters(&anybody, method.clone(), query, body).await?;
    if pushed::is_named_in(&given) {
        let attempt = pushed::find(&mut anybody.app.read(), &given).await?;
        return continue_with(attempt.ok_or(Problem::LoginRanOut)?);
    }
    let arrival = Arrival::InBrowser(anybody.session().await?.map(|session| session.id));
    let (request, party) = match Request::read(&mut anybody.app.read(), &given, arrival).await? {
        Ok(checked) => checked,
        Err(invalid) => return Ok(refuse(&anybody, invalid)),
    };
    // A form from another site brings no cookie, and the redirect does.
    if method != Method::POST {
        let next = next(&anybody, &request, &party).await?;
        if request.is_silent || matches!(next, Next::Grant(_)) {
            return take(next, &anybody, &request, &party).await;
        }
    }
    let terms = request.terms(&party, SSO_CONTINUE, SSO_CANCEL);
    continue_with(Attempt::begin(&anybody.app, party, terms).await?)
}

fn continue_with(attempt: Attempt) -> Answer {
    go_to(&Destination::Party(Arc::new(attempt)).carry(SSO_CONTINUE))
}

/// Reports an invalid request to the party, or to the person if the party cannot be told safely.
pub fn refuse(anybody: &Anybody, invalid: Invalid) -> Response {
    match invalid {
        Invalid::Answer(back, error, description) => {
            go_back(anybody, &back, &[("error", error), ("error_description", description)])
        }
        Invalid::Unanswerable(parameter) => {
            let page = anybody.page.clone().once().with("parameter", parameter);
            page.failure(StatusCode::BAD_REQUEST, "sso-invalid", Action::link("action-home", "/"))
        }
    }
}

/// Shows the next step that the request needs. With none left, it sends the party its code.
pub async fn go_on(anybody: Anybody, RawQuery(query): RawQuery) -> Answer {
    let (request, party) = request_of(&anybody.page)?;
    let is_answered = anybody.page.destination.attempt().is_some_and(|attempt| attempt.is_answered);
    match next(&anybody, &request, party).await? {
        // The person has pressed Back. A second answer would be an error at the party.
        Next::Grant(me) if is_answered && query_value(query.as_deref(), "again").is_none() => {
            let again = anybody.page.destination.carry(&format!("{SSO_CONTINUE}?again=yes"));
            let mut page = me.page().once();
            page.destination = Destination::Home;
            let actions = Action::link("action-phones", "/phones").or("sso-done.again", again);
            Ok(page.notice(StatusCode::OK, "sso-done", actions))
        }
        next => take(next, &anybody, &request, party).await,
    }
}

async fn next(anybody: &Anybody, request: &Request, party: &Party) -> Result<Next, Problem> {
    // A second factor is asked for every time, whoever is logged in to the portal.
    if request.named.is_some() {
        return Ok(Next::LogIn);
    }
    let Some(me) = anybody.maybe_logged_in().await? else { return Ok(Next::LogIn) };
    let step = sso::required_step(&mut me.read(), request, party, &me.session).await?;
    if let Some(reason) = step.and_then(RequiredStep::refusal) {
        let actor = Actor::Person(me.person.id, anybody.client.address);
        diagnosis::record_sign_on(&anybody.app, actor, party.id, me.person.id, reason).await?;
    }
    Ok(match (step, me.require_ready().await) {
        (Some(RequiredStep::Stale | RequiredStep::Level), _) => Next::LogIn,
        (Some(RequiredStep::OtherPerson), _) => Next::OtherPerson,
        (Some(RequiredStep::Applicant), _) => Next::Applicant(me),
        (Some(RequiredStep::NotAdmitted), _) => Next::NotAdmitted(me),
        (_, Err(step @ (Problem::TermsNotAccepted | Problem::PasswordExpired))) => {
            Next::Detour(step)
        }
        (_, Err(problem)) => return Err(problem),
        (Some(RequiredStep::Consent), _) => Next::Consent(me),
        (None, _) => Next::Grant(me),
    })
}

async fn take(next: Next, anybody: &Anybody, request: &Request, party: &Party) -> Answer {
    let fail = |error| Ok(go_back(anybody, &request.back, &[("error", error)]));
    match next {
        Next::Grant(me) => {
            let (change, locked) = me.begin_locked().await?;
            grant(anybody, &me, change, locked, request, party).await
        }
        Next::OtherPerson => fail("login_required"),
        Next::LogIn if request.is_silent => fail("login_required"),
        Next::Applicant(_) | Next::NotAdmitted(_) if request.is_silent => fail("access_denied"),
        Next::Detour(_) if request.is_silent => fail("interaction_required"),
        Next::Consent(_) if request.is_silent => fail("consent_required"),

        Next::LogIn => login_page::begin(anybody, false).await,
        Next::Applicant(me) => send_to_application(&me).await,
        Next::NotAdmitted(me) => Ok(not_admitted(&me, "sso-not-admitted")),
        Next::Detour(step) => Err(step),
        Next::Consent(me) => consent_page::show(&me, request, party).await,
    }
}

/// A newcomer goes on to the application form. Whoever has filled it in must wait for the office.
async fn send_to_application(me: &LoggedIn) -> Answer {
    let earlier = requests::all(&mut me.read(), me.person.id).await?;
    let mut applications = earlier.iter().filter(|each| each.kind == requests::Kind::Credential);
    if applications.any(requests::Request::is_waiting) {
        return Ok(not_admitted(me, "sso-not-approved"));
    }
    go_to(&me.page().destination.carry("/apply"))
}

fn not_admitted(me: &LoggedIn, message: &str) -> Response {
    me.page().notice(StatusCode::FORBIDDEN, message, Action::link("action-phones", "/phones"))
}

/// The sender of a consent form. `None` means that its session has ended.
fn sender<T>(posted: Result<Posted<T>, Problem>) -> Result<Option<Posted<T>>, Problem> {
    match posted {
        Ok(posted) => Ok(Some(posted)),
        Err(Problem::NotLoggedIn) => Ok(None),
        Err(problem) => Err(problem),
    }
}

/// Stores the person's consent, and sends the party its code.
pub async fn agree(anybody: Anybody, posted: Result<Posted<Agreement>, Problem>) -> Answer {
    let again = || go_to(&anybody.page.destination.carry(SSO_CONTINUE));
    let (request, party) = request_of(&anybody.page)?;
    let Some(Posted(me, agreement)) = sender(posted)? else { return again() };
    if request.named.is_some() {
        return again();
    }
    me.require_ready().await?;

    let (mut change, locked) = me.begin_locked().await?;
    let step = sso::required_step(&mut change, &request, party, &me.session).await?;
    let asked = request.attributes(party);
    // The party's rules may have been changed while the page was open.
    let is_as_shown = sso::consent::names(&asked) == agreement.shown;
    if !matches!(step, None | Some(RequiredStep::Consent)) || !is_as_shown {
        return again();
    }
    sso::consent::give(&mut change, locked, party.id, &asked).await?;
    grant(&anybody, &me, change, locked, &request, party).await
}

/// Takes the person's no, which also ends an earlier yes, and tells the party.
pub async fn disagree(anybody: Anybody, posted: Result<Posted, Problem>) -> Answer {
    let (request, party) = request_of(&anybody.page)?;
    let Some(Posted(me, _)) = sender(posted)? else {
        return go_to(&anybody.page.destination.carry(SSO_CONTINUE));
    };
    let (mut change, locked) = me.begin_locked().await?;
    sso::consent::withdraw(&mut change, locked, party.id).await?;
    change.commit().await?;
    Ok(go_back(&anybody, &request.back, &[("error", "access_denied")]))
}

async fn grant(
    anybody: &Anybody,
    me: &LoggedIn,
    mut change: Change,
    locked: LockedPerson,
    request: &Request,
    party: &Party,
) -> Answer {
    let code = sso::grant(&mut change, locked, request, party, &me.session).await?;
    if let Some(attempt) = anybody.page.destination.attempt() {
        attempt.mark_answered(&mut change).await?;
    }
    change.commit().await?;
    Ok(go_back(anybody, &request.back, &[("code", &code.expose())]))
}

/// Goes back to the party without a login. It changes nothing here, so the form may come from the
/// card port too.
pub async fn cancel(anybody: Anybody) -> Answer {
    let (request, _) = request_of(&anybody.page)?;
    Ok(go_back(&anybody, &request.back, &[("error", "access_denied")]))
}
