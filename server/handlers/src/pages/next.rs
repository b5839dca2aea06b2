//! The page to which a login leads. A cookie holds it meanwhile.

use axum::http::header::SET_COOKIE;
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderName};

use super::cookies;

const NEXT: &str = "__Host-next";
/// Where the pages of single sign-on lie.
const SSO: &str = "/oidc/";

/// The cookie that leads to the query's `next`. Without one, a party's request stays in force, so
/// that a second try or another way of logging in still leads back to it.
pub fn note(headers: &HeaderMap, query: Option<&str>) -> Option<[(HeaderName, String); 1]> {
    match in_query(query) {
        Some(path) => Some([set(path)]),
        None => to_party(headers).is_none().then(|| [clear()]),
    }
}

/// The header that stores `path` for half an hour.
pub fn set(path: &str) -> (HeaderName, String) {
    let mut cookie = cookies::holding(NEXT, path.to_owned());
    cookie.set_max_age(cookie::time::Duration::minutes(30));
    (SET_COOKIE, cookie.to_string())
}

/// The header that removes the cookie.
pub fn clear() -> (HeaderName, String) {
    cookies::clear(NEXT)
}

/// The stored path, if it is one of the portal.
pub fn read(headers: &HeaderMap) -> Option<String> {
    cookies::read(headers, NEXT).filter(|path| is_own(path))
}

/// The page, if it is a party's request.
pub fn to_party(headers: &HeaderMap) -> Option<String> {
    read(headers).filter(|path| path.starts_with(SSO))
}

/// Whether a form on this page may end at a party, after the portal's redirects.
pub fn may_leave(head: &Parts) -> bool {
    let paths = [Some(head.uri.path()), in_query(head.uri.query())];
    paths.into_iter().flatten().any(|path| path.starts_with(SSO))
        || to_party(&head.headers).is_some()
}

fn in_query(query: Option<&str>) -> Option<&str> {
    query?.strip_prefix("next=").filter(|path| is_own(path))
}

/// Whether a browser that is sent to this text stays on the portal.
pub fn is_own(path: &str) -> bool {
    let is_plain = path.bytes().all(|b| b.is_ascii_alphanumeric() || b"/-_".contains(&b));
    // A party's request travels in a path, and that in a cookie.
    is_plain && path.len() <= 3800 && path.starts_with('/') && !path.starts_with("//")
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
    }
}
