//! A name for a browser, by which a person can tell their sessions apart.

use axum::http::HeaderMap;
use axum::http::header::USER_AGENT;

/// Each also claims to be those after it.
const BROWSERS: [(&str, &str); 8] = [
    ("Edg", "Edge"),
    ("OPR/", "Opera"),
    ("SamsungBrowser/", "Samsung Internet"),
    ("Firefox/", "Firefox"),
    ("FxiOS/", "Firefox"),
    ("CriOS/", "Chrome"),
    ("Chrome/", "Chrome"),
    ("Safari/", "Safari"),
];
const SYSTEMS: [(&str, &str); 7] = [
    ("Windows", "Windows"),
    ("Android", "Android"),
    ("iPhone", "iPhone"),
    ("iPad", "iPad"),
    ("CrOS", "ChromeOS"),
    ("Mac OS", "Mac"),
    ("Linux", "Linux"),
];

/// It is made of our own words, so a client cannot write a message into another's page.
pub fn describe(headers: &HeaderMap) -> String {
    let agent = headers.get(USER_AGENT).and_then(|agent| agent.to_str().ok()).unwrap_or_default();
    let pick =
        |names: &[(&str, &'static str)]| Some(names.iter().find(|it| agent.contains(it.0))?.1);
    Vec::from_iter([pick(&BROWSERS), pick(&SYSTEMS)].into_iter().flatten()).join(", ")
}
