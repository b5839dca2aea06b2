//! Which users a request asks for, and which of their attributes (RFC 7644, section 3.4).

use cardpass_admin::provisioning::scim::Wanted;
use cardpass_pki::NationalId;
use cardpass_system::encoding::checked_form;
use serde_json::{Value, json};

use super::answer::{Refusal, Result};
use super::edit::prune;
use super::path::{Path, comparison};
use super::{Object, member};

pub const MAX_RESULTS: u32 = 200;

#[derive(Debug)]
pub struct Query {
    filter: Option<String>,
    /// Counts from 1.
    pub start: u32,
    pub count: u32,
    attributes: Vec<String>,
    excluded: Vec<String>,
}

impl Query {
    pub fn of_address(query: &str) -> Result<Self> {
        let not_text = |_| Refusal::bad("invalidSyntax", "the query is not text in UTF-8");
        let pairs = url::form_urlencoded::parse(checked_form(query.as_bytes()).map_err(not_text)?);
        Self::of_search(&pairs.map(|(name, value)| (name.into_owned(), json!(value))).collect())
    }

    pub fn of_search(given: &Object) -> Result<Self> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let number = |name: &str, (least, most): (u32, u32)| {
            let number = member(given, name).map(|it| text(it).parse::<i64>()).transpose();
            let wrong = |_| Refusal::bad("invalidValue", format!("{name} must be a whole number"));
            let fit = |number: i64| number.clamp(least.into(), most.into()) as u32;
            number.map(|it| it.map(fit)).map_err(wrong)
        };
        let names = |name: &str| {
            let joined = member(given, name).map(|it| match it {
                Value::Array(items) => Vec::from_iter(items.iter().map(text)).join(","),
                other => text(other),
            });
            let names = joined.iter().flat_map(|it| it.split(',')).map(str::trim);
            Vec::from_iter(names.filter(|it| !it.is_empty()).map(str::to_owned))
        };
        Ok(Self {
            filter: member(given, "filter").map(text),
            start: number("startIndex", (1, u32::MAX))?.unwrap_or(1),
            count: number("count", (0, MAX_RESULTS))?.unwrap_or(MAX_RESULTS),
            attributes: names("attributes"),
            excluded: names("excludedAttributes"),
        })
    }

    /// `None` if the filter can match nobody. `home` is the country of a bare number.
    pub fn wanted(&self, home: &str) -> Result<Option<Wanted>> {
        let Some(filter) = &self.filter else { return Ok(Some(Wanted::All)) };
        let unsupported = || {
            let detail = "the only filter is ATTRIBUTE eq \"VALUE\", for userName, externalId, \
                          id, emails or the extension's nationalId";
            Refusal::bad("invalidFilter", detail)
        };
        let (name, value) = comparison(filter).ok_or_else(unsupported)?;
        if name.eq_ignore_ascii_case("id") {
            return Ok(value.parse().ok().map(Wanted::Id));
        }
        let path = Path::parse(name).map_err(|_| unsupported())?;
        Ok(match (path.top.name, path.last().name) {
            ("userName", _) => Some(Wanted::UserName(value)),
            ("externalId", _) => Some(Wanted::ExternalId(value)),
            ("emails", "emails" | "value") => Some(Wanted::Email(value)),
            (_, "nationalId") => NationalId::parse(&value, home).ok().map(Wanted::NationalId),
            _ => return Err(unsupported()),
        })
    }

    /// Leaves the attributes that are asked for.
    pub fn trim(&self, resource: &mut Value) {
        let paths = |names: &[String]| Vec::from_iter(names.iter().filter_map(|it| steps(it)));
        let (wanted, excluded) = (paths(&self.attributes), paths(&self.excluded));
        let is_shown = |top: &str, part: &str| {
            let is_named = |(name, within): &(&str, Option<String>)| {
                *name == top && within.as_ref().is_none_or(|it| it.eq_ignore_ascii_case(part))
            };
            (self.attributes.is_empty() || wanted.iter().any(is_named))
                && !excluded.iter().any(is_named)
        };
        for (top, value) in resource.as_object_mut().into_iter().flatten() {
            let items = match value {
                Value::Array(items) => items.as_mut_slice(),
                one => std::slice::from_mut(one),
            };
            for item in items {
                match item {
                    Value::Object(parts) => parts.retain(|part, _| is_shown(top, part)),
                    _ if is_shown(top, "") => {}
                    _ => *item = Value::Null,
                }
            }
        }
        prune(resource);
    }
}

/// The member that a name means, and the part of it.
fn steps(name: &str) -> Option<(&'static str, Option<String>)> {
    let (top, part) = name.split_once('.').map_or((name, None), |(top, part)| (top, Some(part)));
    if top.eq_ignore_ascii_case("meta") {
        return Some(("meta", part.map(str::to_owned)));
    }
    Path::parse(name).ok().map(|it| (it.top.name, it.part.map(|part| part.name.to_owned())))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_page_is_brought_within_its_limits(start: i64, count in -300_i64..300) {
            let query = Query::of_address(&format!("startindex={start}&count={count}")).unwrap();
            prop_assert!(query.start >= 1);
            prop_assert_eq!(i64::from(query.count), count.clamp(0, 200));
        }

        #[test]
        fn a_filter_never_widens_to_everybody(filter in r#"(userName|id|title|| )( eq | pr|"|a){0,4}"#) {
            let query = Query::of_search(json!({"filter": filter}).as_object().unwrap()).unwrap();
            prop_assert!(!matches!(query.wanted("HR"), Ok(Some(Wanted::All))));
        }
    }
}
