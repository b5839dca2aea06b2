//! What follows from showing a card, on the card port or through Web eID.

use std::net::IpAddr;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_domain::AppState;
use cardpass_domain::login::{self, CardLoginRefusal};
use cardpass_domain::people::applicant;
use cardpass_domain::staff::session;
use cardpass_domain::token::Token;
use cardpass_pki::{KeyHolder, Refusal};
use cardpass_store::named;
use cardpass_system::digest::Digest;

use crate::http::query_value;
use crate::pages::{Action, Destination, Page, Problem};

named! {
    /// What a card is shown for.
    pub enum CardPurpose {
        /// A login to the portal.
        Portal = "portal",
        /// A login to the portal, which first adds a holder who is not yet known.
        Request = "request",
        /// A login to the back office.
        Office = "office",
    }
}

/// A card that a browser has presented.
pub struct Presentation<'a> {
    /// What the card is shown for.
    pub purpose: CardPurpose,
    /// `None` if the browser showed no certificate.
    pub key_holder: Option<&'a KeyHolder>,
    /// The digest of the cookie of the browser that began the login.
    pub browser: Digest,
    /// The client's address.
    pub address: IpAddr,
    /// The portal's page at which the login can be begun again.
    pub start: &'static str,
}

impl CardPurpose {
    /// The purpose that a query names, or else the portal.
    pub fn of(query: Option<&str>) -> Self {
        query_value(query, "for").and_then(|name| name.parse().ok()).unwrap_or(Self::Portal)
    }

    /// The query that names this purpose in an address.
    pub fn query(self) -> String {
        if self == Self::Portal { String::new() } else { format!("?for={self}") }
    }
}

impl Presentation<'_> {
    fn start_for(&self, purpose: CardPurpose) -> String {
        format!("{}{}", self.start, purpose.query())
    }
}

/// Redirects to the portal or the office with a ticket, or shows a page that says why not.
pub async fn answer(
    app: &AppState,
    page: Page,
    presentation: Presentation<'_>,
) -> Result<Response, Problem> {
    let Presentation { purpose, key_holder, browser, address, .. } = presentation;
    let verdict = login::validate_card(app, key_holder).await?;
    let retry = presentation.start_for(purpose);

    if purpose == CardPurpose::Office {
        return Ok(match session::present_card(app, verdict, browser, address).await? {
            Ok(ticket) => finish_at(&page, "/office/login/finish", &ticket),
            Err(session::Refusal::Card(refusals)) => explain(page, refusals.first(), retry),
            Err(session::Refusal::Denied(why)) => {
                let home = Action::link("action-home", "/").or("action-log-in-again", retry);
                page.with("why", why).notice(StatusCode::FORBIDDEN, "office-denied", home)
            }
        });
    }

    if purpose == CardPurpose::Request
        && let Ok(card) = &verdict
    {
        applicant::enter(app, card, address).await?;
    }
    let refuse = |page: Page, message: &str, restriction| {
        let may_enter =
            purpose == CardPurpose::Portal && applicant::may_enter(app.settings(), restriction);
        let action = if may_enter {
            let start = presentation.start_for(CardPurpose::Request);
            // A party's login leads to the application by itself.
            let start = match page.destination.attempt() {
                Some(_) => start,
                None => Destination::Page("/apply".into()).carry(&start),
            };
            Action::link("action-register", start)
        } else {
            Action::link("action-log-in-again", retry.clone())
        };
        page.with("open", may_enter).notice(StatusCode::FORBIDDEN, message, action)
    };
    let outcome = login::present_card(app, verdict, browser, address).await?;
    Ok(match &outcome {
        Ok(ticket) => finish_at(&page, "/login/finish", ticket),
        Err(CardLoginRefusal::Card(refusals)) => explain(page, refusals.first(), retry),
        Err(CardLoginRefusal::NotRegistered(id)) => {
            let number = page.own_number(id);
            refuse(page.with("number", number), "card-not_registered", None)
        }
        Err(CardLoginRefusal::Restricted(restriction)) => {
            refuse(page.with("why", restriction.name()), "card-barred", Some(restriction))
        }
    })
}

fn finish_at(page: &Page, path: &str, ticket: &Token) -> Response {
    let address = format!("{}{path}?ticket={}", page.portal, ticket.expose());
    Redirect::to(&page.destination.carry(&address)).into_response()
}

/// A page that says why a card is refused, with a link to `retry`.
pub fn explain(page: Page, reason: &Refusal, retry: String) -> Response {
    let again = Action::link("action-log-in-again", retry);
    let page = match reason {
        Refusal::Untrusted { issuer: name }
        | Refusal::StatusUnknown { issuer: name }
        | Refusal::BadAuthority { authority: name, .. } => page.with("authority", name),
        Refusal::Revoked { on }
        | Refusal::OnHold { on }
        | Refusal::Expired { on }
        | Refusal::NotYetValid { on } => {
            let date = page.day(on);
            page.with("date", date)
        }
        Refusal::OtherCountry { country } => page.with("country", country),
        _ => page,
    };
    page.notice(StatusCode::FORBIDDEN, &format!("card-{}", reason.name()), again)
}
