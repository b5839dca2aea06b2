//! Where a login leads. Each page of the login has it in its address, so every tab has its own.

use std::sync::Arc;

use axum::http::request::Parts;
use cardpass_domain::AppState;
use cardpass_domain::login::attempt::Attempt;

use super::problem::Problem;
use crate::http::query_value;

/// Where the pages of single sign-on lie.
const SSO: &str = "/oidc/";

/// The page that takes a party's request on from wherever it stands.
pub const SSO_CONTINUE: &str = "/oidc/continue";

/// The page that sends the person back to the party without a login.
pub const SSO_CANCEL: &str = "/oidc/cancel";

/// The pages that a person may pass on the way, by the start of their paths.
const ON_THE_WAY: [&str; 9] = [
    "/login",
    "/logout",
    "/language",
    "/reset",
    "/lost",
    "/terms",
    "/help",
    "/practice",
    "/account/email",
];

/// Where a login leads.
#[derive(Clone, Default)]
pub enum Destination {
    /// To the person's phones.
    #[default]
    Home,
    /// To this page of the portal.
    Page(String),
    /// To the party that began this attempt.
    Party(Arc<Attempt>),
}

impl Destination {
    /// The one that a request's address names.
    pub(super) async fn of(app: &AppState, head: &Parts) -> Result<Self, Problem> {
        let query = head.uri.query();
        let Some(id) = query_value(query, "attempt") else {
            let next = query_value(query, "next").filter(|path| is_own(path));
            return Ok(next.map_or(Self::Home, |path| Self::Page(path.to_owned())));
        };
        let id = id.parse().or(Err(Problem::LoginRanOut))?;
        let attempt = Attempt::find(&mut app.read(), id).await?.ok_or(Problem::LoginRanOut)?;
        Ok(Self::Party(Arc::new(attempt)))
    }

    /// The party's attempt, if the login is for one.
    pub fn attempt(&self) -> Option<&Attempt> {
        match self {
            Self::Party(attempt) => Some(attempt),
            Self::Home | Self::Page(_) => None,
        }
    }

    /// Where to go once the person is logged in. `home` is for a login that leads nowhere else.
    pub fn or(&self, home: &str) -> String {
        match self {
            Self::Home => home.to_owned(),
            Self::Page(path) => path.clone(),
            Self::Party(attempt) => self.carry(&attempt.terms.next),
        }
    }

    /// This destination, or else a page of the portal if there is none.
    pub fn or_back_to(&self, path: &str) -> Self {
        match self {
            Self::Home => Self::Page(path.to_owned()),
            other => other.clone(),
        }
    }

    /// An address with this destination added to its query.
    pub fn carry(&self, address: &str) -> String {
        let parameter = match self {
            Self::Home => return address.to_owned(),
            Self::Page(path) => format!("next={path}"),
            Self::Party(attempt) => format!("attempt={}", attempt.id),
        };
        let (address, fragment) = address.split_at(address.find('#').unwrap_or(address.len()));
        let separator = if address.contains('?') { '&' } else { '?' };
        format!("{address}{separator}{parameter}{fragment}")
    }

    /// The address for a link: it carries the destination if it leads to a page on the way, and has
    /// no destination of its own.
    pub fn link(&self, target: &str) -> String {
        let is_on_the_way = ON_THE_WAY.iter().any(|start| target.starts_with(start));
        if is_on_the_way && !target.contains("next=") { self.carry(target) } else { target.into() }
    }

    /// Whether the page at `path` may hand the browser on to a party.
    pub(super) fn may_leave(&self, path: &str) -> bool {
        match self {
            Self::Home => path.starts_with(SSO),
            Self::Page(next) => path.starts_with(SSO) || next.starts_with(SSO),
            Self::Party(_) => true,
        }
    }
}

/// Whether a browser that is sent to this text stays on the portal.
pub fn is_own(path: &str) -> bool {
    let is_plain = path.bytes().all(|b| b.is_ascii_alphanumeric() || b"/-_".contains(&b));
    is_plain && path.starts_with('/') && !path.starts_with("//")
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn no_path_of_our_own_leads_elsewhere(path in "[/\\\\\t]{0,3}[a-z:@.]{0,4}/?[a-z]{0,3}") {
            let portal = url::Url::parse("https://id.example.org/phones").unwrap();
            prop_assert!(!is_own(&path) || portal.join(&path).unwrap().origin() == portal.origin());
        }

        #[test]
        fn a_carried_destination_is_read_back(address in r"/[a-z]{1,3}(\?for=[a-z])?(#[a-z])?", next in "/[a-z_-]{0,4}") {
            let carried = Destination::Page(next.clone()).carry(&address);
            let url = url::Url::parse(&format!("https://id.example.org{carried}")).unwrap();
            prop_assert_eq!(query_value(url.query(), "next"), Some(next.as_str()));
            prop_assert_eq!(url.fragment(), address.split_once('#').map(|(_, fragment)| fragment));
        }
    }
}
