//! Audit events as sentences.
//!
//! The message `logged` has an attribute for each kind. If `why-KIND` or else `why` has one for the
//! event's cause, that sentence follows. The attribute `other` stands for any further cause.

use std::collections::BTreeMap;

use cardpass_admin::operations::log::NamedEvent;
use cardpass_admin::operations::people::Finding;
use cardpass_domain::people::activity::{self, Item};

use crate::pages::Page;

type Pairs = BTreeMap<String, String>;

static NOTHING: Pairs = Pairs::new();

/// The personal details of which a sentence quotes the first that the event has.
const QUOTED: [&str; 6] = ["reason", "explanation", "check", "email", "phone_name", "national_id"];

/// What a sentence is made of. A name that is unknown or erased is `None`.
pub struct Facts<'a> {
    kind: &'a str,
    cause: &'a str,
    data: &'a Pairs,
    details: &'a Pairs,
    text: Option<&'a str>,
    party: Option<&'a str>,
    phone: Option<&'a str>,
    staff: Option<&'a str>,
    unit: Option<&'a str>,
}

impl<'a> Facts<'a> {
    fn new(kind: &'a str, data: &'a Pairs, details: &'a Pairs) -> Self {
        let text = QUOTED.iter().find_map(|name| details.get(*name)).map(String::as_str);
        let cause = activity::cause_in(data);
        Self { kind, cause, data, details, text, party: None, phone: None, staff: None, unit: None }
    }

    /// An event on a person's page.
    pub fn of_item(item: &'a Item) -> Self {
        let facts = Self::new(&item.event.kind, &item.event.data, &item.event.details);
        Self { party: item.party.as_deref(), phone: item.phone.as_deref(), ..facts }
    }

    /// An event in the log.
    pub fn of_event(event: &'a NamedEvent) -> Self {
        let details = event.entry.details.as_ref().map_or(&NOTHING, |details| &details.values);
        Self {
            party: event.party.as_deref(),
            phone: event.phone.as_deref(),
            staff: event.staff.as_deref(),
            unit: event.unit.as_deref(),
            ..Self::new(&event.entry.kind, &event.entry.data, details)
        }
    }

    /// The event behind a recent failure.
    pub fn of_finding(finding: &'a Finding) -> Self {
        let about = Some(finding.about.as_str()).filter(|about| !about.is_empty());
        let facts = Self::new(finding.what, &NOTHING, &NOTHING);
        Self { cause: &finding.why, text: about, party: about, phone: about, ..facts }
    }

    /// What happened, and why. A kind from a later version goes by its name.
    pub fn sentence(&self, page: &Page) -> String {
        if !page.language.has("logged", self.kind) {
            return self.kind.to_owned();
        }
        let fact = |name: &str| self.data.get(name).map_or("", String::as_str);
        let or_unknown =
            |name: Option<&str>, what| name.map_or_else(|| page.of("unknown", what), str::to_owned);
        let until = fact("until").parse().map(|until| page.time(&until)).unwrap_or_default();
        let arguments = [
            ("party", &*or_unknown(self.party, "party")),
            ("phone", &or_unknown(self.phone, "phone")),
            ("staff", &or_unknown(self.staff, "staff")),
            ("unit", &or_unknown(self.unit, "unit")),
            ("text", &or_unknown(self.text, "text")),
            ("fields", &worded_list(page, "changed-field", fact("fields"))),
            ("role", &worded_list(page, "role", fact("role"))),
            ("kind", &worded_list(page, "request", fact("kind"))),
            ("source", fact("source")),
            ("name", fact("name")),
            ("count", fact("count")),
            ("until", &until),
        ];
        let mut sentence = page.t_all(&format!("logged.{}", self.kind), &arguments);

        if let Some(why) = self.why(page) {
            sentence += " ";
            sentence += &page.t_all(&why, &arguments);
        }
        sentence
    }

    /// The id of the sentence about its cause, if there is one.
    fn why(&self, page: &Page) -> Option<String> {
        let own = match self.kind {
            "staff_refused" => "why-card_refused".to_owned(),
            "suspension_lifted" | "person_released" => "why-phone_suspended".to_owned(),
            kind => format!("why-{kind}"),
        };
        let candidates = [(own.as_str(), self.cause), (&own, "other"), ("why", self.cause)];
        let found = candidates.into_iter().find(|(id, cause)| page.language.has(id, cause));
        found.map(|(id, cause)| format!("{id}.{cause}"))
    }

    /// The client address, if the event has one.
    pub fn address(&self) -> &str {
        let personal = ["staff_address", "address"].iter().find_map(|name| self.details.get(*name));
        personal.or(self.data.get("address")).map_or("", String::as_str)
    }
}

/// Who has acted: their name, with their sort unless they are staff or a service.
pub fn actor(page: &Page, actor: &str, name: Option<&str>) -> String {
    let sort = actor.split(':').next().unwrap_or_default();
    match (sort, name) {
        ("staff" | "party", Some(name)) => name.to_owned(),
        (_, Some(name)) => format!("{} ({name})", worded(page, "actor", sort)),
        (_, None) => worded(page, "actor", sort),
    }
}

/// The attribute of a message with this name, or the name itself if it has none.
pub fn worded(page: &Page, message: &str, name: &str) -> String {
    if page.language.has(message, name) { page.of(message, name) } else { name.to_owned() }
}

fn worded_list(page: &Page, message: &str, names: &str) -> String {
    let words: Vec<String> = names.split(',').map(|name| worded(page, message, name)).collect();
    words.join(", ")
}
