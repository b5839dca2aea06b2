//! A page's frame and words, and the notices that end a journey.

use std::convert::Infallible;
use std::sync::Arc;

use askama::Template;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use axum::response::{Html, IntoResponse, Redirect, Response};
use cardpass_domain::AppState;
use cardpass_domain::i18n::{Argument, Language};
use cardpass_pki::NationalId;
use cardpass_protocol::secret::random;
use cardpass_system::clock::Time;
use subtle::ConstantTimeEq;

use super::destination::{Destination, is_own};
use super::language;
use super::port::Port;
use super::problem::Problem;
use crate::trace::TraceId;

/// What `layout.html` needs, and the arguments of the page's messages.
#[derive(Clone)]
pub struct Page {
    /// The issuer's name.
    pub issuer: String,
    /// What goes before a path of the portal: its URL on the card port, and nothing on the portal
    /// itself.
    pub portal: String,
    /// The path that shows this page again, if one does.
    pub here: Option<String>,
    /// Where a login from this page leads.
    pub destination: Destination,
    /// Who is logged in, if anybody is.
    pub visitor: Option<Visitor>,
    /// The mistakes in the form that was just sent.
    pub mistakes: Vec<ShownMistake>,
    /// The id that its forms carry, by which a repeat is known.
    pub submission: String,
    /// The message that reports what the last form did.
    pub done: Option<&'static str>,
    /// The language of the page.
    pub language: Arc<Language>,
    app: AppState,
    arguments: Vec<Argument>,
}

/// What is wrong in one field.
#[derive(Clone)]
pub struct ShownMistake {
    /// The field's id.
    pub field: &'static str,
    /// The sentence that says it.
    pub text: String,
}

/// Who is logged in.
#[derive(Clone)]
pub struct Visitor {
    /// Their full name.
    pub name: String,
    /// The token that their forms must carry.
    pub csrf: String,
    /// The label and the path of each item of their menu.
    pub menu: Vec<(&'static str, &'static str)>,
    /// Whether the session is one of the office.
    pub is_staff: bool,
}

/// The button of a notice, and the links beneath it.
pub struct Action {
    label: &'static str,
    target: String,
    /// The `step` of a form to post there; with none, it is a link.
    step: Option<&'static str>,
    /// Lesser links: a label and a target for each.
    others: Vec<(&'static str, String)>,
}

#[derive(Template)]
#[template(path = "notice.html")]
struct Notice<'a> {
    page: Page,
    message: &'a str,
    action: Action,
    /// The request's id, for a person to quote to the help desk.
    reference: Option<TraceId>,
}

impl FromRequestParts<AppState> for Page {
    type Rejection = Infallible;

    async fn from_request_parts(head: &mut Parts, app: &AppState) -> Result<Self, Infallible> {
        Ok(head
            .extensions
            .get()
            .cloned()
            .unwrap_or_else(|| Self::new(app, head, Port::Portal, Destination::Home)))
    }
}

impl Page {
    /// The frame for a request. On the card port it takes its style from the portal, since each
    /// request to the card port asks for the card.
    pub(super) fn new(app: &AppState, head: &Parts, port: Port, destination: Destination) -> Self {
        let settings = app.settings();
        let path = head.uri.path();
        let can_be_shown_again = port == Port::Portal && head.method == Method::GET && is_own(path);
        let portal = match port {
            Port::Portal => String::new(),
            Port::Card => settings.issuer.url.to_string(),
        };
        let mut arguments = vec![("issuer", settings.issuer.issuer_name.clone().into())];
        arguments.push(("contact", settings.contact().into()));
        if let Some(attempt) = destination.attempt() {
            arguments.push(("party", attempt.party.name.clone().into()));
        }
        Self {
            destination,
            issuer: settings.issuer.issuer_name.clone(),
            portal,
            here: can_be_shown_again.then(|| path.to_owned()),
            visitor: None,
            mistakes: Vec::new(),
            submission: hex::encode(random::<16>()),
            done: None,
            language: language::of(app, head, port),
            app: app.clone(),
            arguments,
        }
    }

    /// The address for a link or a form. One to a page of the login carries its destination.
    pub fn link(&self, target: &str) -> String {
        self.destination.link(target)
    }

    /// Whether people can log in by scanning.
    pub fn offers_scan(&self) -> bool {
        self.app.settings().login.approval_login
    }

    /// Where the issuer's apps are to be had: a message and an address for each.
    pub fn stores(&self) -> Vec<(&'static str, String)> {
        let settings = self.app.settings();
        let stores = [
            ("store-android", &settings.apps.android_store),
            ("store-ios", &settings.apps.ios_store),
        ];
        stores.into_iter().filter_map(|(name, to)| Some((name, to.as_ref()?.to_string()))).collect()
    }

    /// The web app's address, unless it is turned off.
    pub fn web_app(&self) -> Option<String> {
        let settings = self.app.settings();
        settings.apps.web_app.then(|| format!("{}/app/", settings.issuer.url))
    }

    /// The tag and the own name of every other language.
    pub fn other_languages(&self) -> Vec<(String, String)> {
        let others = self.app.issuer_pages().languages.all().iter();
        let others = others.filter(|other| other.tag() != self.language.tag());
        others.map(|other| (other.tag().to_owned(), other.text("language-name", &[]))).collect()
    }

    /// Whether the issuer has a logo of its own.
    pub fn has_logo(&self) -> bool {
        self.app.issuer_pages().logo.is_some()
    }

    /// Whether this page is the one at `path`.
    pub fn is_at(&self, path: &str) -> bool {
        self.here.as_deref() == Some(path)
    }

    /// Whether this page lies in the part of the office that begins at `path`.
    pub fn is_below(&self, path: &str) -> bool {
        let part = if path == "/office" { "/office/search" } else { path };
        self.is_in_office() && self.here.as_ref().is_some_and(|here| here.starts_with(part))
    }

    /// A time in the issuer's zone.
    pub fn time(&self, time: &Time) -> String {
        self.language.time(&self.app.settings().issuer.time_zone.at(*time))
    }

    /// The day of a time, in the issuer's zone.
    pub fn day(&self, time: &Time) -> String {
        self.language.day(self.app.settings().issuer.time_zone.at(*time).date())
    }

    /// Whether a time has come.
    pub fn is_past(&self, time: &Time) -> bool {
        *time <= self.app.now()
    }

    /// A national id as its holder knows it: without the issuer's own country.
    pub fn own_number(&self, id: &NationalId) -> String {
        let is_home = id.country().eq_ignore_ascii_case(&self.app.settings().issuer.country);
        if is_home { id.number().to_owned() } else { id.to_string() }
    }

    /// Marks a field with the mistake that a message describes.
    pub fn add_mistake(&mut self, field: &'static str, message: &str) {
        self.mistakes.push(ShownMistake { field, text: self.t(message) });
    }

    /// The first mistake, for a form with one field.
    pub fn mistake(&self) -> Option<&str> {
        self.mistakes.first().map(|mistake| mistake.text.as_str())
    }

    /// The last day of something that ends at this time.
    pub fn last_day(&self, end: &Time) -> String {
        self.language.day(self.app.settings().issuer.time_zone.last_day(*end))
    }

    /// Whether a member of staff is logged in.
    pub fn is_in_office(&self) -> bool {
        self.visitor.as_ref().is_some_and(|visitor| visitor.is_staff)
    }

    /// Reports the one of `messages` that the query names.
    pub fn reporting(mut self, query: Option<&str>, messages: &[&'static str]) -> Self {
        self.done = messages.iter().copied().find(|message| Some(*message) == query);
        self
    }

    /// For a page that cannot be shown again, and so offers no other language.
    pub fn once(self) -> Self {
        Self { here: None, ..self }
    }

    /// Gives the page's messages a text.
    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.arguments.push((name, value.to_string().into()));
        self
    }

    /// Gives them a number, by which they can pick a plural form.
    pub fn with_count(mut self, name: &'static str, count: u32) -> Self {
        self.arguments.push((name, count.into()));
        self
    }

    /// The text of a message, in the page's language.
    pub fn t(&self, message: &str) -> String {
        self.language.text(message, &self.arguments)
    }

    /// A message with one more argument, for an item of a list.
    pub fn t_with(&self, message: &str, name: &'static str, value: &str) -> String {
        self.t_all(message, &[(name, value)])
    }

    /// A message with several more arguments.
    pub fn t_all<const N: usize>(&self, message: &str, more: &[(&'static str, &str); N]) -> String {
        let more = more.map(|(name, value)| (name, value.into()));
        self.language.text(message, &[&self.arguments[..], &more].concat())
    }

    /// The attribute of a message that has this name.
    pub fn of(&self, message: &str, name: &str) -> String {
        self.t(&format!("{message}.{name}"))
    }

    /// The attribute `title` of a message.
    pub fn title(&self, message: &str) -> String {
        self.t(&format!("{message}.title"))
    }

    /// The text of a message, split at its blank lines.
    pub fn paragraphs(&self, message: &str) -> Vec<String> {
        self.t(message).split("\n\n").map(str::to_owned).collect()
    }

    /// The value that the visitor's forms must carry.
    pub fn csrf(&self) -> &str {
        self.visitor.as_ref().map_or("", |visitor| &visitor.csrf)
    }

    /// Refuses a form that does not carry that value.
    pub fn require_token(&self, given: &str) -> Result<(), Problem> {
        let is_equal: bool = given.as_bytes().ct_eq(self.csrf().as_bytes()).into();
        if self.visitor.is_none() || !is_equal {
            return Err(Problem::ForeignForm);
        }
        Ok(())
    }

    /// A page that says what happened, whether anything changed, and what to do.
    pub fn notice(self, status: StatusCode, message: &str, action: Action) -> Response {
        (status, render(&Notice { page: self, message, action, reference: None })).into_response()
    }

    /// A notice that also shows the request's id, by which an operator finds it in the log.
    ///
    /// The refusal of a login or a code is a plain [`Page::notice`], since it must be the same
    /// page for everybody.
    pub fn failure(self, status: StatusCode, message: &str, action: Action) -> Response {
        let notice = Notice { page: self, message, action, reference: TraceId::current() };
        (status, render(&notice)).into_response()
    }
}

impl Action {
    /// A button that leads to `target`.
    pub fn link(label: &'static str, target: impl Into<String>) -> Self {
        Self { label, target: target.into(), step: None, others: Vec::new() }
    }

    /// A button that posts a form with this `step` to `target`.
    pub fn post(label: &'static str, target: impl Into<String>, step: &'static str) -> Self {
        Self { step: Some(step), ..Self::link(label, target) }
    }

    /// Adds a link beneath the button.
    pub fn or(mut self, label: &'static str, target: impl Into<String>) -> Self {
        self.others.push((label, target.into()));
        self
    }
}

/// What a page handler returns.
pub type Answer = Result<Response, Problem>;

/// Redirects the browser to `address`.
pub fn go_to(address: &str) -> Answer {
    Ok(Redirect::to(address).into_response())
}

/// A template as an HTML response.
pub fn render(template: &impl Template) -> Response {
    Html(template.render().expect("writing to a string cannot fail")).into_response()
}
