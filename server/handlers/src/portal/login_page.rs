//! The page that offers the ways to log in, and the start of a login with the app.

use askama::Template;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_domain::ids::ApprovalId;
use cardpass_domain::login::approval;
use cardpass_domain::login::second_factor;
use cardpass_domain::login::session::Session;

use super::visitor::{Anybody, LoggedIn};
use crate::pages::cookies::{BROWSER, KNOWN_BROWSER};
use crate::pages::login_step::{self, APP_LOGIN, AppLogin};
use crate::pages::{Action, Answer, Page, Problem, go_to, render};

#[derive(Template)]
#[template(path = "login.html")]
struct LoginPage {
    page: Page,
    message: &'static str,
    scan: Scan,
    ways: Vec<Way>,
    /// Whether it offers a request to the phone, and a code, for a name that is known already.
    is_vouched: bool,
}

/// What the page shows of a login by scanning.
pub enum Scan {
    /// Nothing, since no phone can log in here.
    NotOffered,
    /// That its code has run out.
    RanOut,
    /// The QR code, the link and the short code.
    Shown(Codes),
}

/// The three ways into the app.
pub struct Codes {
    /// The page's own path.
    pub address: String,
    /// For the app on the same phone.
    pub link: String,
    /// For typing.
    pub short_code: String,
    /// A message that says why the person sees this page, if they expected another.
    pub note: Option<&'static str>,
}

/// A link to one way of logging in.
struct Way {
    label: &'static str,
    id: &'static str,
    path: &'static str,
}

impl LoginPage {
    fn has_other_ways(&self) -> bool {
        self.is_vouched || !self.ways.is_empty()
    }

    /// Without a QR code, the first way is the page's main button.
    fn has_main_way(&self) -> bool {
        matches!(self.scan, Scan::NotOffered)
    }
}

/// `/login`. On the way to a party, that party's own page decides whether a login is still needed.
pub async fn get(anybody: Anybody) -> Answer {
    if anybody.page.destination.attempt().is_some() {
        return go_to(&anybody.page.destination.or("/"));
    }
    begin(&anybody, false).await
}

/// Leads to the page with a new QR code, or shows it without one. `was_named` says that the person
/// has just typed a name.
pub async fn begin(anybody: &Anybody, was_named: bool) -> Answer {
    let attempt = anybody.page.destination.attempt();
    if let Some(attempt) = attempt.filter(|_| is_second_factor(anybody)) {
        if second_factor::lacks_phone(&anybody.app, attempt, &anybody.client).await? {
            let portal = Action::link("action-home", "/");
            return Ok(anybody.page.clone().notice(
                StatusCode::FORBIDDEN,
                "second-factor-no-phone",
                portal,
            ));
        }
    } else if !offers_scan(anybody).await? {
        return show(anybody, Scan::NotOffered).await;
    }
    let id = approval::begin_scan(&anybody.app, &anybody.client, attempt).await?;
    follow(anybody, id, was_named).await
}

/// Whether the login is for a party that has named the person, and asks only for their phone.
pub fn is_second_factor(anybody: &Anybody) -> bool {
    anybody.page.destination.attempt().is_some_and(|attempt| attempt.terms.named.is_some())
}

async fn offers_scan(anybody: &Anybody) -> Result<bool, Problem> {
    let open = anybody.session().await?;
    Ok(anybody.app.settings().login.approval_login && takes_phones(anybody, open.as_ref()).await?)
}

/// Sends the browser to the page that waits for an approval, which then belongs to it alone.
pub async fn follow(anybody: &Anybody, id: ApprovalId, was_named: bool) -> Answer {
    let session = anybody.session().await?.map(|session| session.id);
    let login = AppLogin { id, at: anybody.app.now(), session, was_named };
    let browser = BROWSER.read_or_generate(&anybody.headers);
    let step = login_step::write(&anybody.app, &browser, &login);
    let address = anybody.page.destination.carry(&format!("{APP_LOGIN}{step}"));
    Ok(([BROWSER.set(&browser)], Redirect::to(&address)).into_response())
}

/// Shows the ways that can reach the level that is needed.
pub async fn show(anybody: &Anybody, scan: Scan) -> Result<Response, Problem> {
    let attempt = anybody.page.destination.attempt();
    if let Some(named) = attempt.and_then(|attempt| attempt.terms.named.as_ref()) {
        // A name that any visitor could have written is not shown as ours.
        let is_vouched = named.is_authenticated;
        let message = if is_vouched { "second-factor-named" } else { "second-factor" };
        let page = anybody.page.clone().with("name", &named.name);
        return Ok(render(&LoginPage { page, message, scan, ways: Vec::new(), is_vouched }));
    }
    let me = anybody.maybe_logged_in().await?;
    let open = me.as_ref().map(|me| &me.session);
    let takes_phones = takes_phones(anybody, open).await?;
    let mut page = me.as_ref().map_or_else(|| anybody.page.clone(), LoggedIn::page);

    let mut message = "login";
    if let Some(attempt) = attempt {
        let fell_short = open.filter(|session| session.level < attempt.level());
        message = match fell_short {
            Some(_) if takes_phones => "sso-stronger",
            Some(session) if session.is_by_card() => "sso-card-too-low",
            _ if !takes_phones => "sso-level",
            _ if open.is_some() => "sso-again",
            _ => "sso-login",
        };
        let least = page.t_with("level", "level", attempt.level().name());
        page = page.with("least", least);
    }
    let status = if message == "sso-card-too-low" { StatusCode::FORBIDDEN } else { StatusCode::OK };
    let ways = ways(anybody, takes_phones);
    Ok((status, render(&LoginPage { page, message, scan, ways, is_vouched: false }))
        .into_response())
}

async fn takes_phones(anybody: &Anybody, open: Option<&Session>) -> Result<bool, Problem> {
    match anybody.page.destination.attempt() {
        Some(attempt) => Ok(attempt.takes_phones(&mut anybody.app.read(), open).await?),
        None => Ok(true),
    }
}

fn ways(anybody: &Anybody, takes_phones: bool) -> Vec<Way> {
    let mut ways = Vec::new();
    let mut add = |label, id, path| ways.push(Way { label, id, path });
    add("action-log-in", "log-in", "/login/card");
    if anybody.app.settings().cards.web_eid {
        add("start.web-eid", "log-in-web-eid", "/login/web-eid");
    }
    if takes_phones {
        add("action-log-in-password", "log-in-password", "/login/password");
    }
    if takes_phones && offers_prompt(anybody) {
        add("action-log-in-approval", "log-in-approval", "/login/approval");
    }
    ways
}

/// Whether a typed name could send a prompt: somebody has logged in with this browser.
pub fn offers_prompt(anybody: &Anybody) -> bool {
    anybody.app.settings().login.approval_login && KNOWN_BROWSER.read(&anybody.headers).is_some()
}
