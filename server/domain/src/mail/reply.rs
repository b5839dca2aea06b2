//! What a mail server's refusal means.
//!
//! Servers answer 550 to a missing login and to a spent quota too. So a refusal is final only if
//! it says that the recipient is unknown. After any other, the mail is tried again.

use std::error::Error;
use std::fmt;

use lettre::transport::smtp;

/// The enhanced status codes (RFC 3463, RFC 7505) of a mailbox that is unknown, malformed, moved or
/// disabled, or whose domain takes no mail.
const OF_THE_RECIPIENT: [&str; 6] = ["5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10", "5.2.1"];
/// How servers without such codes say the same.
const UNKNOWN_MAILBOX: [&str; 11] = [
    "no such mailbox",
    "no such user",
    "no such recipient",
    "no mailbox",
    "unknown user",
    "user unknown",
    "unknown recipient",
    "recipient unknown",
    "invalid recipient",
    "mailbox not found",
    "unrouteable address",
];

/// A negative reply. It prints without its words, which may repeat the address.
pub struct Reply {
    code: u16,
    text: String,
}

impl Reply {
    /// The reply in an error, if the server gave one.
    pub fn of(error: &smtp::Error) -> Option<Self> {
        let text = error.source().map(ToString::to_string).unwrap_or_default();
        Some(Self { code: error.status()?.into(), text })
    }

    /// Whether it says that the recipient's mailbox cannot take mail, now or later.
    pub fn refuses_recipient(&self) -> bool {
        let text = self.text.to_lowercase();
        let names_recipient = match self.enhanced_code() {
            Some(code) => OF_THE_RECIPIENT.contains(&code),
            None => UNKNOWN_MAILBOX.iter().any(|words| text.contains(words)),
        };
        // Some servers check the sender only once they know the recipient.
        let names_sender = text.split_whitespace().any(|word| word == "sender");
        self.code >= 500 && names_recipient && !names_sender
    }

    fn enhanced_code(&self) -> Option<&str> {
        let word = self.text.split_whitespace().next()?;
        let is_number = |part: &str| {
            (1..=3).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
        };
        let is_code = word.split('.').count() == 3 && word.split('.').all(is_number);
        is_code.then_some(word)
    }
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.enhanced_code() {
            Some(enhanced) => write!(f, "{} {enhanced}", self.code),
            None => write!(f, "{}", self.code),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn a_reply_prints_only_its_codes(text in "([45]\\.[0-9]\\.[0-9]{1,4} ?)?\\PC{0,40}") {
            let printed = Reply { code: 550, text }.to_string();
            prop_assert!(printed.bytes().all(|byte| byte.is_ascii_digit() || b". ".contains(&byte)));
        }

        #[test]
        fn a_policy_or_a_passing_failure_is_never_final(words in "(no such user)?\\PC{0,40}") {
            let policy = Reply { code: 550, text: format!("5.7.1 {words}") };
            let passing = Reply { code: 450, text: words };
            prop_assert!(!policy.refuses_recipient() && !passing.refuses_recipient());
        }
    }
}
