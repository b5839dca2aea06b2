//! The browser's way from a party's request to its answer: logging in, agreeing, and going back.

use askama::Template;
use axum::body::Body;
use axum::extract::RawQuery;
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_domain::AppState;
use cardpass_domain::audit::{Change, LockedPerson};
use cardpass_domain::relying_parties::Party;
use cardpass_domain::relying_parties::attributes;
use cardpass_domain::sso::{self, Back, Invalid, Parameters, Request, RequiredStep, consent};
use serde::Deserialize;
use serde_json::Value;

use super::visitor::{Anybody, LoggedIn, Posted, Sent};
use crate::http::read_body;
use crate::pages::{self, Action, Answer, Id, Page, Problem, go_to, next, render};

const CONTINUE: &str = "/oidc/continue/";

#[derive(Template)]
#[template(path = "sign_on.html")]
struct SignOn<'a> {
    page: Page,
    /// The request, as the browser carries it.
    text: &'a str,
    message: &'static str,
    ways: Vec<LoginLink>,
    /// The label and the value of what the party would learn.
    facts: Vec<(String, String)>,
    /// The names of those attributes, which come back with the person's answer.
    shown: String,
}

/// A link to one way of logging in.
struct LoginLink {
    label: &'static str,
    id: &'static str,
    path: &'static str,
}

/// The consent form, which repeats the attributes that it showed.
#[derive(Deserialize)]
pub struct Agreement {
    #[serde(default)]
    shown: String,
}

#[derive(Template)]
#[template(path = "return.html")]
struct Return<'a> {
    page: Page,
    address: &'a str,
    fields: Vec<(&'static str, String)>,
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

/// Checks a party's request, and redirects to the address that carries it from then on.
pub async fn begin(
    anybody: Anybody,
    method: Method,
    RawQuery(query): RawQuery,
    body: Body,
) -> Answer {
    let given = parameters(&anybody, method, query, body).await?;
    let conn = &mut anybody.app.read();
    let open = anybody.maybe_logged_in().await?.map(|me| me.session.id);
    match Request::read(conn, &given, open).await? {
        // A form from another site brings no cookie, and the redirect does.
        Ok(request) => go_to(&format!("{CONTINUE}{}", request.to_text(conn))),
        Err(invalid) => Ok(refuse(&anybody, invalid)),
    }
}

/// Reports an invalid request to the party, or to the person if the party cannot be told safely.
pub fn refuse(anybody: &Anybody, invalid: Invalid) -> Response {
    match invalid {
        Invalid::Answer(back, error, description) => go_back(
            &anybody.app,
            anybody.page.clone(),
            &back,
            &[("error", error), ("error_description", description)],
        ),
        Invalid::Unanswerable(parameter) => {
            let page = anybody.page.clone().once().with("parameter", parameter);
            page.failure(StatusCode::BAD_REQUEST, "sso-invalid", Action::link("action-home", "/"))
        }
    }
}

/// The page for a request that has expired.
pub fn ran_out(page: Page) -> Response {
    let page =
        page.once().notice(StatusCode::GONE, "sso-ran-out", Action::link("action-home", "/"));
    ([next::clear()], page).into_response()
}

/// The party whose request waits for this browser's login.
pub async fn waiting_party(anybody: &Anybody) -> Result<Option<Party>, Problem> {
    let path = next::to_party(&anybody.headers).unwrap_or_default();
    let text = path.strip_prefix(CONTINUE).unwrap_or_default();
    Ok(Request::resume(&mut anybody.app.read(), text).await?.map(|(_, party)| party))
}

/// Shows the next step that the request needs. With none left, it sends the party its code.
pub async fn go_on(anybody: Anybody, Id(text): Id<String>) -> Answer {
    let app = &anybody.app;
    let me = anybody.maybe_logged_in().await?;
    let Some((request, party)) = Request::resume(&mut app.read(), &text).await? else {
        return Ok(ran_out(anybody.page));
    };
    let page = me.as_ref().map_or(anybody.page.clone(), LoggedIn::page).with("party", &party.name);
    let least = page.t_with("level", "level", party.least_level(request.level).name());
    let page = page.with("least", least);
    let fail = |error| Ok(go_back(app, page.clone(), &request.back, &[("error", error)]));
    let ask = |message, ways, facts| {
        let shown = consent::names(&request.attributes(&party));
        render(&SignOn { page: page.clone(), text: &text, message, ways, facts, shown })
    };
    let log_in = |message| {
        if request.is_silent {
            return fail("login_required");
        }
        Ok(ask(message, ways(app), Vec::new()))
    };
    let Some(me) = me else { return log_in("sso-login") };
    let required_step = sso::required_step(&mut me.read(), &request, &party, &me.session).await?;
    match (required_step, me.require_ready().await) {
        (Some(RequiredStep::Stale), _) => log_in("sso-again"),
        (Some(RequiredStep::OtherPerson), _) => fail("login_required"),
        (Some(RequiredStep::Level), _) => log_in("sso-level"),
        (Some(RequiredStep::NotAdmitted), _) if request.is_silent => fail("access_denied"),
        (Some(RequiredStep::NotAdmitted), _) => {
            Ok((StatusCode::FORBIDDEN, ask("sso-not-admitted", Vec::new(), Vec::new()))
                .into_response())
        }
        (_, Err(Problem::TermsNotAccepted | Problem::PasswordExpired)) if request.is_silent => {
            fail("interaction_required")
        }
        (_, Err(Problem::TermsNotAccepted)) => Ok(detour("/terms", &text)),
        (_, Err(Problem::PasswordExpired)) => Ok(detour("/account/password", &text)),
        (_, Err(problem)) => Err(problem),
        (Some(RequiredStep::Consent), _) if request.is_silent => fail("consent_required"),
        (Some(RequiredStep::Consent), _) => {
            Ok(ask("sso-consent", Vec::new(), facts(&me, &request, &party).await?))
        }
        (None, _) => {
            let (change, locked) = me.begin_locked().await?;
            grant(&me, change, locked, &request, &party).await
        }
    }
}

/// Sends the browser to `path`, from where it returns to the request in `text`.
fn detour(path: &str, text: &str) -> Response {
    ([next::set(&format!("{CONTINUE}{text}"))], Redirect::to(path)).into_response()
}

fn ways(app: &AppState) -> Vec<LoginLink> {
    let mut ways = Vec::new();
    let mut add = |label, id, path| ways.push(LoginLink { label, id, path });
    add("action-log-in", "log-in", "/login/card");
    if app.settings().cards.web_eid {
        add("start.web-eid", "log-in-web-eid", "/login/web-eid");
    }
    add("action-log-in-password", "log-in-password", "/login/password");
    if app.settings().login.approval_login {
        add("action-log-in-approval", "log-in-approval", "/login/approval");
    }
    ways
}

/// The label and the value of each attribute that the party would learn.
async fn facts(
    me: &LoggedIn,
    request: &Request,
    party: &Party,
) -> Result<Vec<(String, String)>, Problem> {
    let asked = request.attributes(party);
    let claims = attributes::release(&mut me.read(), party, me.person.id, &asked).await?;
    let page = me.page();
    let mut facts = Vec::new();
    for attribute in asked {
        let claim = claims.get(attribute.claims()[0]);
        let mut value = claim.map(|claim| claim_text(&page, claim)).unwrap_or_default();
        if value.is_empty() {
            value = page.t("record.none");
        }
        facts.push((page.of("attribute", attribute.name()), value));
    }
    Ok(facts)
}

/// A claim is a text, an address with a `formatted` text, or a list of affiliations.
fn claim_text(page: &Page, claim: &Value) -> String {
    match claim.get("formatted").unwrap_or(claim) {
        Value::String(text) => text.clone(),
        Value::Array(kinds) => {
            let kinds = kinds.iter().filter_map(Value::as_str);
            let names: Vec<String> = kinds.map(|kind| page.of("affiliation", kind)).collect();
            names.join(", ")
        }
        _ => String::new(),
    }
}

/// Stores the person's consent, and sends the party its code.
pub async fn agree(Id(text): Id<String>, posted: Result<Posted<Agreement>, Problem>) -> Answer {
    let again = || go_to(&format!("{CONTINUE}{text}"));
    let (me, agreement) = match posted {
        Ok(Posted(me, agreement)) => (me, agreement),
        Err(Problem::NotLoggedIn) if pages::is_own(&format!("/{text}")) => {
            return again();
        }
        Err(problem) => return Err(problem),
    };
    me.require_ready().await?;
    let (mut change, locked) = me.begin_locked().await?;
    let Some((request, party)) = Request::resume(&mut change, &text).await? else {
        return Ok(ran_out(me.page()));
    };
    let required_step = sso::required_step(&mut change, &request, &party, &me.session).await?;
    if !matches!(required_step, None | Some(RequiredStep::Consent)) {
        return again();
    }
    let asked = request.attributes(&party);
    if consent::names(&asked) != agreement.shown {
        // The party's attributes were changed while the page was open.
        return again();
    }
    consent::give(&mut change, locked, party.id, &asked).await?;
    grant(&me, change, locked, &request, &party).await
}

async fn grant(
    me: &LoggedIn,
    mut change: Change,
    locked: LockedPerson,
    request: &Request,
    party: &Party,
) -> Answer {
    let code = sso::grant(&mut change, locked, request, party, &me.session).await?;
    change.commit().await?;
    Ok(go_back(&me.app, me.page(), &request.back, &[("code", &code.expose())]))
}

/// Tells the party that the person declined.
pub async fn cancel(Id(text): Id<String>, Sent(anybody, _): Sent) -> Answer {
    Ok(match Request::resume(&mut anybody.app.read(), &text).await? {
        Some((request, _)) => {
            go_back(&anybody.app, anybody.page, &request.back, &[("error", "access_denied")])
        }
        None => ran_out(anybody.page),
    })
}

/// Every answer names the issuer (RFC 9207).
fn go_back(app: &AppState, page: Page, back: &Back, answer: &[(&'static str, &str)]) -> Response {
    let issuer = app.settings().issuer.url.to_string();
    let answer = [answer, &[("iss", &issuer)]].concat();
    let response = if back.is_form_post {
        render(&Return { page: page.once(), address: &back.uri, fields: back.fields(&answer) })
    } else {
        Redirect::to(&back.address(&answer)).into_response()
    };
    ([next::clear()], response).into_response()
}
