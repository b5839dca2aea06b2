//! The portal's cookies. Only this host can set or read them.

use axum::http::header::{COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, HeaderName};
use cardpass_domain::AppState;
use cardpass_domain::login::approval::Begun;
use cardpass_domain::token::Token;
use cardpass_store::encryption::labels::HashLabel;
use cookie::{Cookie, SameSite};

/// A cookie that holds a [`Token`], by its name.
pub struct TokenCookie(&'static str);

/// The session on the portal.
pub const SESSION: TokenCookie = TokenCookie("__Host-session");

/// The session in the office.
pub const STAFF_SESSION: TokenCookie = TokenCookie("__Host-office");
/// Ties a card login's ticket to the browser that began it.
pub const BROWSER: TokenCookie = TokenCookie("__Host-browser");

/// Carries a login from the password to the code.
pub const SECOND_STEP: TokenCookie = TokenCookie("__Host-step");

/// Carries a login by approval.
const APPROVAL: &str = "__Host-approval";

/// The login by approval that the browser has begun, if any.
pub fn approval(app: &AppState, headers: &HeaderMap) -> Option<Begun> {
    app.vault().read_authenticated(HashLabel::ApprovalLogin, &read(headers, APPROVAL)?)
}

/// The header that stores a login by approval in the browser.
pub fn set_approval(app: &AppState, begun: &Begun) -> (HeaderName, String) {
    let value = app.vault().authenticate(HashLabel::ApprovalLogin, begun);
    (SET_COOKIE, holding(APPROVAL, value).to_string())
}

impl TokenCookie {
    /// The token, if the request has the cookie.
    pub fn read(&self, headers: &HeaderMap) -> Option<Token> {
        Token::parse(&read(headers, self.0)?)
    }

    /// The header that stores a token.
    pub fn set(&self, token: &Token) -> (HeaderName, String) {
        (SET_COOKIE, holding(self.0, token.expose()).to_string())
    }

    /// The header that removes the cookie.
    pub fn clear(&self) -> (HeaderName, String) {
        clear(self.0)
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

/// The header that removes the cookie with this name.
pub fn clear(name: &'static str) -> (HeaderName, String) {
    let mut cookie = holding(name, String::new());
    cookie.make_removal();
    (SET_COOKIE, cookie.to_string())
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
