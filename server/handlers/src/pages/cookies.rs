//! The portal's cookies. Only this host can set or read them.

use std::time::Duration;

use axum::http::header::{COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, HeaderName};
use cardpass_domain::token::Token;
use cookie::{Cookie, SameSite};

/// A cookie that holds a [`Token`], by its name.
pub struct TokenCookie(&'static str);

/// The session on the portal.
pub const SESSION: TokenCookie = TokenCookie("__Host-session");

/// The session in the office.
pub const STAFF_SESSION: TokenCookie = TokenCookie("__Host-office");
/// Ties each step of a login to the browser that began it.
pub const BROWSER: TokenCookie = TokenCookie("__Host-browser");

/// Recognises a browser in which somebody has logged in, also after it was closed.
pub const KNOWN_BROWSER: TokenCookie = TokenCookie("__Host-known");

/// Tells a browser's own repeat of a form from a form that another browser sends.
pub const FORMS: TokenCookie = TokenCookie("__Host-forms");

impl TokenCookie {
    /// The token, if the request has the cookie.
    pub fn read(&self, headers: &HeaderMap) -> Option<Token> {
        Token::parse(&read(headers, self.0)?)
    }

    /// The browser's token, which other tabs may be using, or else a new one.
    pub fn read_or_generate(&self, headers: &HeaderMap) -> Token {
        self.read(headers).unwrap_or_else(Token::generate)
    }

    /// The header that stores a token for this long, even if the browser is closed.
    pub fn keep(&self, token: &Token, lifetime: Duration) -> (HeaderName, String) {
        let mut cookie = holding(self.0, token.expose());
        cookie.set_max_age(cookie::time::Duration::try_from(lifetime).ok());
        (SET_COOKIE, cookie.to_string())
    }

    /// The header that stores a token until the browser is closed.
    pub fn set(&self, token: &Token) -> (HeaderName, String) {
        (SET_COOKIE, holding(self.0, token.expose()).to_string())
    }

    /// The header that removes the cookie.
    pub fn clear(&self) -> (HeaderName, String) {
        let mut cookie = holding(self.0, String::new());
        cookie.make_removal();
        (SET_COOKIE, cookie.to_string())
    }
}

/// The value of the cookie with this name.
pub fn read(headers: &HeaderMap, name: &str) -> Option<String> {
    // Another site's cookie with bytes beyond ASCII must not hide ours.
    let lines = headers.get_all(COOKIE).iter();
    let pairs = lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b';'));
    let mut cookies = pairs.filter_map(|pair| Cookie::parse(str::from_utf8(pair).ok()?).ok());
    Some(cookies.find(|cookie| cookie.name() == name)?.value().to_owned())
}

/// A cookie that scripts cannot read. It is `SameSite=Lax`, since the way back from the card port
/// may cross sites.
pub fn holding(name: &'static str, value: String) -> Cookie<'static> {
    let cookie = Cookie::build((name, value)).path("/").secure(true).http_only(true);
    cookie.same_site(SameSite::Lax).build()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn no_other_cookie_hides_ours(other in proptest::collection::vec(0x20_u8.., 0..40)) {
            let token = Token::generate();
            let line = [&other[..], b"; __Host-session=", token.expose().as_bytes()].concat();
            if let Ok(line) = axum::http::HeaderValue::from_bytes(&line) {
                let headers: HeaderMap = [(COOKIE, line)].into_iter().collect();
                prop_assert_eq!(SESSION.read(&headers).unwrap().digest(), token.digest());
                prop_assert!(BROWSER.read(&headers).is_none());
            }
        }
    }
}
