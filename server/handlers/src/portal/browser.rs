//! A name for a browser, by which a person can tell their sessions apart.

use axum::http::HeaderMap;
use axum::http::header::USER_AGENT;

/// A mark in the `User-Agent` header, and the name that it stands for. The order matters, since a
/// browser also sends the marks of those after it.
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

/// Such as "Firefox, Linux". It has only words from the tables, so a client cannot write a message
/// into another person's page.
pub fn describe(headers: &HeaderMap) -> String {
    let agent = headers.get(USER_AGENT).and_then(|agent| agent.to_str().ok()).unwrap_or_default();
    let mut names = Vec::new();
    for table in [&BROWSERS[..], &SYSTEMS[..]] {
        if let Some(&(_, name)) = table.iter().find(|(mark, _)| agent.contains(mark)) {
            names.push(name);
        }
    }
    names.join(", ")
}
