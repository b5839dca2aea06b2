//! A message that is worded only once its reader is known.

use std::fmt;
use std::sync::{Arc, LazyLock};

use serde::{Serialize, Serializer};

use super::languages::{Argument, Language, Languages, Value};

static ENGLISH: LazyLock<Arc<Language>> = LazyLock::new(|| {
    let languages = Languages::new(&[], "en").expect("the built-in files are valid");
    languages.or_default(None).clone()
});

/// The id of a Fluent message, with its arguments. It prints and serialises in English.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message {
    id: &'static str,
    arguments: Vec<Argument>,
}

impl Message {
    /// One without arguments.
    pub const fn new(id: &'static str) -> Self {
        Self { id, arguments: Vec::new() }
    }

    /// Adds an argument.
    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.arguments.push((name, value.to_string().into()));
        self
    }

    /// Adds a number by which the message can pick a form.
    pub fn with_count(mut self, name: &'static str, count: usize) -> Self {
        self.arguments.push((name, Value::Count(count.try_into().unwrap_or(u32::MAX))));
        self
    }

    /// Which message it is.
    pub fn id(&self) -> &'static str {
        self.id
    }

    /// Its text in a language.
    pub fn text(&self, language: &Language) -> String {
        language.text(self.id, &self.arguments)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(&ENGLISH))
    }
}

impl Serialize for Message {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}
