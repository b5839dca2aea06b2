//! A mail as it goes over the wire.

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use cardpass_system::clock::Time;
use lettre::Address;
use lettre::message::header::{ContentType, HeaderName, HeaderValue, MIME_VERSION_1_0};
use lettre::message::{Mailbox, Message};

use super::outbox::{Mail, MailId};
use crate::config::Settings;

/// An encoded word of this many characters fits a line of 76, even if each takes four bytes.
const CHARACTERS_IN_A_WORD: usize = 9;

/// Builds the message. Every try of one mail has the same `Message-ID`.
pub fn compose(mail: Mail, id: MailId, date: Time, settings: &Settings) -> Result<Message> {
    let Mailbox { name, email } = settings.mail.mail_from.clone();
    let sender = in_punycode(email)?;
    let sender_name = name.unwrap_or_else(|| settings.issuer.issuer_name.clone());
    let recipient = in_punycode(mail.to.parse()?)?;
    let automatic = HeaderName::new_from_ascii_str("Auto-Submitted");
    Ok(Message::builder()
        .message_id(Some(format!("<{:x}@{}>", id.0, sender.domain())))
        .date(std::time::UNIX_EPOCH + date.since(Time(0)))
        .from(Mailbox::new(Some(sender_name), sender))
        .to(Mailbox::new(None, recipient))
        .raw_header(subject(mail.subject))
        .raw_header(HeaderValue::new(automatic, "auto-generated".into()))
        .header(MIME_VERSION_1_0)
        .header(ContentType::TEXT_PLAIN)
        .body(mail.body)?)
}

/// The address with its domain in ASCII, which every mail server takes.
fn in_punycode(address: Address) -> Result<Address> {
    if address.domain().is_ascii() {
        return Ok(address);
    }
    let domain = url::Host::parse(address.domain())?;
    Ok(Address::new(address.user(), domain.to_string())?)
}

/// lettre passes on text that looks like an encoded word (RFC 2047), which a reader would decode.
/// Encoding the whole subject keeps it as it was typed.
fn subject(text: String) -> HeaderValue {
    let name = HeaderName::new_from_ascii_str("Subject");
    if !text.contains("=?") {
        return HeaderValue::new(name, text);
    }
    let characters: Vec<char> = text.chars().collect();
    let words: Vec<String> = characters.chunks(CHARACTERS_IN_A_WORD).map(encoded_word).collect();
    HeaderValue::dangerous_new_pre_encoded(name, text, words.join("\r\n "))
}

fn encoded_word(characters: &[char]) -> String {
    let text: String = characters.iter().collect();
    format!("=?utf-8?b?{}?=", STANDARD.encode(text))
}
