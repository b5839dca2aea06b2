//! Why something fails for a person: what blocks them now, and what has failed lately.

use cardpass_domain::approvals::cooldown::Cooldown;
use cardpass_domain::audit::Kind;
use cardpass_domain::credentials::Credential;
use cardpass_domain::credentials::suspension::Cause;
use cardpass_domain::mail::{Delivery, MailStatus};
use cardpass_domain::people::Person;
use cardpass_domain::people::activity::{self, Item};
use cardpass_domain::people::status::Suspension;
use cardpass_domain::requests::{self, Request};
use cardpass_domain::verification::Allowance;
use cardpass_system::clock::{Time, days};
use serde::Serialize;

/// An older failure no longer explains a call to the help desk.
const RECENT_DAYS: u32 = 30;

/// A kind of event that shows a failure, and the kinds that show that it has passed.
struct Failure {
    kind: Kind,
    ended_by: &'static [Kind],
}

const FAILURES: [Failure; 14] = [
    Failure { kind: Kind::ApprovalRefused, ended_by: &[Kind::ApprovalAsked] },
    Failure { kind: Kind::ApprovalEnded, ended_by: &[Kind::ApprovalGiven, Kind::HoldLifted] },
    Failure { kind: Kind::PhoneRefused, ended_by: &[Kind::ApprovalGiven] },
    Failure { kind: Kind::ScanRefused, ended_by: &[Kind::ApprovalScanned] },
    Failure { kind: Kind::SignOnRefused, ended_by: &[Kind::SignedOn] },
    Failure { kind: Kind::GrantRefused, ended_by: &[Kind::TokensIssued] },
    Failure {
        kind: Kind::NameRefused,
        ended_by: &[
            Kind::CodeAccepted,
            Kind::ApprovalAsked,
            Kind::PasswordAccepted,
            Kind::SignedOn,
        ],
    },
    Failure { kind: Kind::CodeRefused, ended_by: &[Kind::CodeAccepted] },
    Failure { kind: Kind::CardRefused, ended_by: &[Kind::CardAccepted] },
    Failure { kind: Kind::LoginRefused, ended_by: &[Kind::LoggedIn, Kind::PasswordSet] },
    Failure { kind: Kind::PasswordRefused, ended_by: &[Kind::PasswordAccepted, Kind::PasswordSet] },
    Failure { kind: Kind::ActivationCancelled, ended_by: &[Kind::PhoneActivated] },
    Failure {
        kind: Kind::ActivationCodeWrong,
        ended_by: &[Kind::PhoneActivated, Kind::QrCodeOffered, Kind::ActivationCancelled],
    },
    Failure { kind: Kind::PhoneRevoked, ended_by: &[Kind::PhoneActivated] },
];

/// Something that stands in the person's way, or did lately.
#[derive(Debug, Clone, Serialize)]
pub struct Finding {
    /// Which kind, as the office's messages name it.
    pub what: &'static str,
    /// The reason within that kind.
    pub why: String,
    /// The phone, party or error that it is about.
    pub about: String,
    /// When it happened, or when it ends.
    pub at: Option<Time>,
}

/// An active phone, and why its codes are refused for now.
#[derive(Debug)]
pub struct PhoneState {
    /// The phone.
    pub phone: Credential,
    /// The causes of its suspension, if it has any.
    pub causes: Vec<Cause>,
}

/// What is stored about a person.
pub(super) struct Facts<'a> {
    pub person: &'a Person,
    pub is_approved: bool,
    pub requests: &'a [Request],
    pub suspensions: &'a [Suspension],
    pub phones: &'a [PhoneState],
    pub mails: &'a [MailStatus],
    pub allowances: &'a [Allowance],
    pub cooldowns: &'a [Cooldown],
    pub password_blocked_until: Option<Time>,
}

impl Finding {
    fn new(what: &'static str) -> Self {
        Self { what, why: String::new(), about: String::new(), at: None }
    }

    fn why(self, why: &str) -> Self {
        Self { why: why.to_owned(), ..self }
    }

    fn about(self, about: &str) -> Self {
        Self { about: about.to_owned(), ..self }
    }

    fn at(self, at: Time) -> Self {
        Self { at: Some(at), ..self }
    }
}

/// What stands in the way now, the gravest first.
pub(super) fn present(facts: &Facts<'_>, now: Time) -> Vec<Finding> {
    let mut found = Vec::new();
    if let Some((why, at)) = facts.person.status.deleted {
        found.push(Finding::new("deleted").why(why.name()).at(at));
    } else {
        add_restrictions(facts, &mut found);
        add_mail_trouble(facts, &mut found);
        add_refused_codes(facts, now, &mut found);
    }
    for cooldown in facts.cooldowns {
        found.push(Finding::new("held").about(&cooldown.party_name).at(cooldown.until));
    }
    if let Some(end) = facts.password_blocked_until {
        found.push(Finding::new("password_blocked").at(end));
    }
    found
}

fn add_restrictions(facts: &Facts<'_>, found: &mut Vec<Finding>) {
    if let Some(suspension) =
        facts.suspensions.iter().find(|suspension| suspension.lifted_at.is_none())
    {
        found.push(Finding::new("suspended").about(&suspension.reason).at(suspension.since));
    }
    if let Some(why) = facts.person.status.locked {
        found.push(Finding::new("locked").why(why.name()));
    }
    if !facts.is_approved {
        let last = facts.requests.iter().find(|request| request.kind == requests::Kind::Credential);
        found.push(
            Finding::new("not_approved").why(last.map_or("none", |request| request.state.name())),
        );
    } else if facts.phones.is_empty() {
        found.push(Finding::new("no_phone"));
    }
}

fn add_mail_trouble(facts: &Facts<'_>, found: &mut Vec<Finding>) {
    if facts.person.confirmed_email().is_none() {
        let why = if facts.person.record.email.is_some() { "unconfirmed" } else { "none" };
        found.push(Finding::new("no_mailbox").why(why));
    }
    let last_tried = facts.mails.iter().find(|mail| mail.delivery != Delivery::Queued);
    if let Some(mail) = last_tried.filter(|mail| mail.delivery != Delivery::Sent) {
        let error = mail.error.as_deref().unwrap_or_default();
        found.push(Finding::new("mail").why(mail.delivery.name()).about(error).at(mail.queued_at));
    }
}

fn add_refused_codes(facts: &Facts<'_>, now: Time, found: &mut Vec<Finding>) {
    for PhoneState { phone, causes } in facts.phones {
        // These two causes are the person's, and have findings of their own.
        for cause in causes.iter().filter(|cause| !matches!(cause, Cause::Staff | Cause::Locked)) {
            found.push(Finding::new("phone_suspended").why(cause.name()).about(&phone.phone.name));
        }
    }
    for allowance in facts.allowances {
        if allowance.left == 0 || !allowance.wait.is_zero() {
            let why = if allowance.left == 0 { "blocked" } else { "throttled" };
            found.push(
                Finding::new("guesses")
                    .why(why)
                    .about(&allowance.party_name)
                    .at(now + allowance.wait),
            );
        }
    }
}

/// The last failure of each kind that no success has followed. For a failure at a relying party,
/// the success must be at the same one, or at none. `events` are newest first.
pub(super) fn recent_failures(events: &[Item], now: Time) -> Vec<Finding> {
    let recent = events.iter().filter(|item| now.since(item.event.at) < days(RECENT_DAYS));
    let mut settled = Vec::new();
    let mut found = Vec::new();
    for item in recent {
        let is_kind = |kind: &Kind| item.event.kind == kind.name();
        for failure in &FAILURES {
            let key = (failure.kind, &item.party);
            let is_settled = |&(kind, party): &(Kind, &Option<String>)| {
                kind == failure.kind
                    && (*party == item.party || party.is_none() || item.party.is_none())
            };
            // A party that takes its own request back has refused nobody.
            let is_failure = is_kind(&failure.kind) && item.why() != "cancelled";
            if is_failure && !settled.iter().any(is_settled) {
                found.push(describe_failure(failure.kind, item));
            }
            if is_kind(&failure.kind) || failure.ended_by.iter().any(is_kind) {
                settled.push(key);
            }
        }
    }
    found
}

fn describe_failure(kind: Kind, item: &Item) -> Finding {
    let about =
        item.party.as_ref().or(item.phone.as_ref()).or(item.event.details.get("explanation"));
    Finding::new(kind.name())
        .why(activity::cause_in(&item.event.data))
        .about(about.map_or("", String::as_str))
        .at(item.event.at)
}
