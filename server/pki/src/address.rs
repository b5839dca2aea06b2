//! The addresses of lists and responders.

use url::Url;

/// The most addresses that are taken for one list.
pub const MAX_URLS: usize = 3;
const MAX_ADDRESS: usize = 1024;

/// An address that may be fetched. Addresses are logged, so one with a password is refused.
pub fn address(text: &str) -> Result<Url, &'static str> {
    let is_plain = |url: &Url| {
        matches!(url.scheme(), "http" | "https")
            && url.username().is_empty()
            && url.password().is_none()
    };
    let url = Url::parse(text).ok().filter(|url| is_plain(url) && text.len() <= MAX_ADDRESS);
    url.ok_or("a URL must be http or https, of up to 1024 bytes, with no user name or password")
}
