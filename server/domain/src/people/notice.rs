//! Mail to a person.

use cardpass_store::Result;

use super::fields::Email;
use super::one_time_token::{self, Purpose};
use super::person::Person;
use super::{language, load};
use crate::audit::Change;
use crate::i18n::Argument;
use crate::ids::PersonId;
use crate::mail::{self, Mail, MailId, Urgency};

/// Queues the mail with this message id for the person's confirmed address, if they have one.
pub async fn notify(
    change: &mut Change,
    person: &Person,
    message: &str,
    arguments: &[Argument],
    urgency: Urgency,
) -> Result<Option<MailId>> {
    let Some(to) = person.confirmed_email() else { return Ok(None) };
    Ok(Some(write_to(change, person, to, message, arguments, urgency).await?))
}

/// Queues a notice that has no "not me" link, for the address in the person's record. That need not
/// be confirmed, since the mail lets its reader do nothing.
pub async fn inform(
    change: &mut Change,
    person: &Person,
    message: &str,
    arguments: &[Argument],
) -> Result<()> {
    let Some(to) = &person.record.email else { return Ok(()) };
    compose(change, person, to, message, arguments, Urgency::Notice, None).await?;
    Ok(())
}

/// Queues a mail in the person's language. The message also gets `$name`, `$issuer`, `$url` and
/// `$time`. A notice ends with a link by which its reader can suspend the person's phones.
pub async fn write_to(
    change: &mut Change,
    person: &Person,
    to: &Email,
    message: &str,
    arguments: &[Argument],
    urgency: Urgency,
) -> Result<MailId> {
    let not_me = match urgency {
        Urgency::Notice => {
            Some(one_time_token::link(change, person.id, Purpose::ReportLoss, "").await?)
        }
        Urgency::Code(_) => None,
    };
    compose(change, person, to, message, arguments, urgency, not_me).await
}

async fn compose(
    change: &mut Change,
    person: &Person,
    to: &Email,
    message: &str,
    arguments: &[Argument],
    urgency: Urgency,
    not_me: Option<String>,
) -> Result<MailId> {
    let mut arguments = arguments.to_vec();
    arguments.extend([
        ("name", person.full_name().into()),
        ("issuer", change.settings().issuer.issuer_name.clone().into()),
        ("contact", change.settings().contact().into()),
        ("url", change.settings().issuer.url.to_string().into()),
        ("time", change.local(change.now()).into()),
    ]);
    let mut parts = vec!["mail-greeting", message, "mail-signature"];
    if let Some(link) = not_me {
        arguments.push(("not-me", link.into()));
        parts.insert(2, "mail-not-me");
    }
    let language = language::of(change, person.id).await?;
    let paragraphs: Vec<_> = parts.iter().map(|id| language.text(id, &arguments)).collect();
    let mail = Mail {
        to: to.as_str().to_owned(),
        subject: language.text(&format!("{message}.subject"), &arguments),
        body: paragraphs.join("\n\n"),
    };
    mail::queue(change, person.id.0, message, &mail, urgency).await
}

/// [`notify`] with a notice, for a person by their id.
pub async fn notify_by_id(
    change: &mut Change,
    id: PersonId,
    message: &str,
    arguments: &[Argument],
) -> Result<()> {
    let person = load::get(change, id).await?;
    notify(change, &person, message, arguments, Urgency::Notice).await?;
    Ok(())
}
