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

use crate::pages::{Action, Page, Problem};

named! {
    /// What a card is shown for.
    pub enum Errand {
        Portal = "portal",
        /// The same, and a holder who is not in the register enters it.
        Request = "request",
        Office = "office",
    }
}

/// One showing of a card.
pub struct Showing<'a> {
    pub errand: Errand,
    pub held: Option<&'a KeyHolder>,
    /// The digest of the cookie of the browser that began.
    pub browser: Digest,
    pub address: IpAddr,
    /// The portal's page from which it can be begun again.
    pub again: &'static str,
}

impl Errand {
    /// The one that a query names.
    pub fn of(query: Option<&str>) -> Self {
        let named = query
            .unwrap_or_default()
            .split('&')
            .find_map(|it| it.strip_prefix("for=")?.parse().ok());
        named.unwrap_or(Self::Portal)
    }

    /// What an address needs in order to keep it.
    pub fn query(self) -> String {
        if self == Self::Portal { String::new() } else { format!("?for={self}") }
    }
}

/// On to the portal or the office with a ticket, or a page that says why there is none.
pub async fn answer(app: &AppState, page: Page, showing: Showing<'_>) -> Result<Response, Problem> {
    let (verdict, who) =
        (login::validate_card(app, showing.held).await?, (showing.browser, showing.address));
    let again = format!("{}{}", showing.again, showing.errand.query());
    let finish = |path: &str, ticket: Token| {
        Redirect::to(&format!("{}{path}?ticket={}", page.portal, ticket.expose())).into_response()
    };
    if showing.errand == Errand::Office {
        return Ok(match session::present_card(app, verdict, who.0, who.1).await? {
            Ok(ticket) => finish("/office/login/finish", ticket),
            Err(session::Refusal::Card(refusals)) => explain(page, refusals.first(), again),
            Err(session::Refusal::Denied(why)) => {
                let home = Action::link("action-home", "/").or("action-log-in-again", again);
                page.with("why", why).notice(StatusCode::FORBIDDEN, "office-denied", home)
            }
        });
    }
    if let (Errand::Request, Ok(card)) = (showing.errand, &verdict) {
        applicant::enter(app, card, showing.address).await?;
    }
    let (page, message, status) = match login::present_card(app, verdict, who.0, who.1).await? {
        Ok(ticket) => return Ok(finish("/login/finish", ticket)),
        Err(CardLoginRefusal::Card(refusals)) => return Ok(explain(page, refusals.first(), again)),
        Err(CardLoginRefusal::NotRegistered(id)) => {
            (page.with("number", id), "card-not_registered", None)
        }
        Err(CardLoginRefusal::Barred(it)) => (page.with("why", it.name()), "card-barred", Some(it)),
    };
    let may_enter =
        showing.errand == Errand::Portal && applicant::may_enter(app.settings(), status.as_ref());
    let action = match may_enter {
        true => {
            Action::link("action-register", format!("{}{}", showing.again, Errand::Request.query()))
        }
        false => Action::link("action-log-in-again", again),
    };
    Ok(page.with("open", may_enter).notice(StatusCode::FORBIDDEN, message, action))
}

/// A page that says why a card is refused.
pub fn explain(page: Page, reason: &Refusal, again: String) -> Response {
    let again = Action::link("action-log-in-again", again);
    let page = match reason {
        Refusal::Untrusted { issuer: name }
        | Refusal::StatusUnknown { issuer: name }
        | Refusal::BadAuthority { authority: name, .. } => page.with("authority", name),
        Refusal::Revoked { on }
        | Refusal::OnHold { on }
        | Refusal::Expired { on }
        | Refusal::NotYetValid { on } => page.with("date", on.date()),
        Refusal::OtherCountry { country } => page.with("country", country),
        _ => page,
    };
    page.notice(StatusCode::FORBIDDEN, &format!("card-{}", reason.name()), again)
}
