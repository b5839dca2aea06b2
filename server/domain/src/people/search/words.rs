//! The words under which a person is found.

use std::collections::BTreeSet;

use cardpass_system::normalise;

use crate::people::fields::Email;
use crate::people::person::Person;

/// What the index holds for one person.
pub struct Words {
    /// The words of their name and their e-mail address. Each gets a row in the index.
    pub all: BTreeSet<String>,
    /// The words of their name, each after a space. Every row carries it, for filtering.
    pub name_line: String,
}

impl Words {
    /// The words for a full name and an e-mail address.
    pub fn new(name: &str, email: Option<&str>) -> Self {
        let mut all: BTreeSet<String> = normalise::words(name).into_iter().collect();
        if !name.is_ascii() {
            all.extend(normalise::words(&normalise::spelt_out(name)));
        }
        let name_words: Vec<&str> = all.iter().map(String::as_str).collect();
        let name_line = format!(" {}", name_words.join(" "));
        all.extend(email.map(email_word));
        Self { all, name_line }
    }

    /// A person's words.
    pub fn of(person: &Person) -> Self {
        Self::new(&person.full_name(), person.record.email.as_ref().map(Email::as_str))
    }
}

/// An e-mail address as a word. The leading `@` keeps it apart from the words of names.
pub fn email_word(address: &str) -> String {
    format!("@{}", address.to_lowercase())
}
