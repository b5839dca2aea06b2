//! A plug-in's parameters, which come in the query, a form, a multipart body or JSON.

use std::collections::HashMap;
use std::convert::Infallible;

use axum::body::Bytes;
use axum::http::HeaderMap;
use axum::http::header::CONTENT_TYPE;
use cardpass_system::encoding::checked_form;
use multer::Multipart;
use serde_json::{Map, Value};
use url::form_urlencoded;

/// The body's values override the query's. `None` if the body is not what it claims to be,
/// or a value is not UTF-8.
pub async fn read(
    query: Option<&str>,
    headers: &HeaderMap,
    body: Bytes,
) -> Option<HashMap<String, String>> {
    let query = checked_form(query.unwrap_or_default().as_bytes()).ok()?;
    let mut given: HashMap<_, _> = form_urlencoded::parse(query).into_owned().collect();
    let kind = headers.get(CONTENT_TYPE).and_then(|value| value.to_str().ok()).unwrap_or_default();
    if let Ok(boundary) = multer::parse_boundary(kind) {
        let mut parts =
            Multipart::new(futures_util::stream::iter([Ok::<_, Infallible>(body)]), boundary);
        while let Some(part) = parts.next_field().await.ok()? {
            let name = part.name()?.to_owned();
            given.insert(name, String::from_utf8(part.bytes().await.ok()?.into()).ok()?);
        }
    } else if body.trim_ascii_start().starts_with(b"{") {
        for (name, value) in serde_json::from_slice::<Map<String, Value>>(&body).ok()? {
            match value {
                Value::String(text) => given.insert(name, text),
                Value::Number(number) => given.insert(name, number.to_string()),
                _ => None,
            };
        }
    } else {
        given.extend(form_urlencoded::parse(checked_form(&body).ok()?).into_owned());
    }
    Some(given)
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;
    use proptest::prelude::*;

    use super::*;

    fn read_now(
        query: &str,
        kind: &str,
        body: impl Into<Bytes>,
    ) -> Option<HashMap<String, String>> {
        let headers = [(CONTENT_TYPE, kind.parse().unwrap())].into_iter().collect();
        read(Some(query), &headers, body.into()).now_or_never().unwrap()
    }

    const MULTIPART: &str = "multipart/form-data; boundary=cut";

    proptest! {
        #[test]
        fn every_form_gives_the_same_value(pass in r"\PC{0,20}") {
            let form = serde_urlencoded::to_string([("pass", &pass)]).unwrap();
            let parts = format!("--cut\r\nContent-Disposition: form-data; name=\"pass\"\r\n\r\n{pass}\r\n--cut--\r\n");
            for given in [
                read_now(&form, "application/json", ""),
                read_now("pass=other", "application/x-www-form-urlencoded", form.clone()),
                read_now("", "application/json", serde_json::json!({"pass": pass, "realm": null}).to_string()),
                read_now("", MULTIPART, parts),
            ] {
                prop_assert_eq!(given, Some(HashMap::from([("pass".into(), pass.clone())])));
            }
        }

        #[test]
        fn a_body_that_is_cut_off_gives_nothing(rest in "[^-}]{0,40}") {
            prop_assert_eq!(read_now("", MULTIPART, format!("--cut\r\n{rest}")), None);
            prop_assert_eq!(read_now("", "application/json", format!("{{{rest}")), None);
        }
    }
}
