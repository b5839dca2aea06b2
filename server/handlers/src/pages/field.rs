//! One field of a form.

/// The most of a mistaken answer that is shown again.
const MAX_ECHO: usize = 4000;

/// A field of a [`Question`](super::question::Question), with what has been typed into it.
pub struct Field {
    pub(super) name: &'static str,
    pub(super) kind: &'static str,
    pub(super) autocomplete: &'static str,
    pub(super) value: String,
    pub(super) hints: Vec<String>,
    pub(super) is_optional: bool,
    /// The value and the label of each.
    pub(super) options: Vec<(String, String)>,
}

impl Field {
    fn new(
        name: &'static str,
        kind: &'static str,
        autocomplete: &'static str,
        value: &str,
    ) -> Self {
        let value = value.chars().take(MAX_ECHO).collect();
        Self {
            name,
            kind,
            autocomplete,
            value,
            hints: Vec::new(),
            is_optional: false,
            options: Vec::new(),
        }
    }

    /// One line of text.
    pub fn text(name: &'static str, value: &str) -> Self {
        Self::new(name, "text", "off", value)
    }

    /// A user name or a national id.
    pub fn username(value: &str) -> Self {
        Self::new("username", "text", "username", value)
    }

    /// An e-mail address.
    pub fn email(value: &str) -> Self {
        Self::new("email", "email", "email", value)
    }

    /// Several lines of text.
    pub fn lines(name: &'static str, value: &str) -> Self {
        Self::new(name, "lines", "off", value)
    }

    /// A one-time code.
    pub fn code(value: &str) -> Self {
        Self::new("code", "code", "one-time-code", value)
    }

    /// The current password, which is never sent back to the browser.
    pub fn password() -> Self {
        Self::new("password", "password", "current-password", "")
    }

    /// A password that is being chosen.
    pub fn new_password(name: &'static str) -> Self {
        Self::new(name, "password", "new-password", "")
    }

    /// A value that the form carries unseen.
    pub fn hidden(name: &'static str, value: &str) -> Self {
        Self::new(name, "hidden", "off", value)
    }

    /// A date.
    pub fn day(name: &'static str, value: &str) -> Self {
        Self::new(name, "date", "off", value)
    }

    /// One to pick from, which [`Field::with_options`] fills.
    pub fn list(name: &'static str, value: &str) -> Self {
        Self::new(name, "list", "off", value)
    }

    /// A checkbox, which is ticked unless the value is empty.
    pub fn tick(name: &'static str, value: &str) -> Self {
        Self::new(name, "tick", "off", value)
    }

    /// A file to upload.
    pub fn file(name: &'static str) -> Self {
        Self::new(name, "file", "off", "")
    }

    /// Heads the fields that follow.
    pub fn heading(name: &'static str) -> Self {
        Self::new(name, "heading", "off", "")
    }

    /// Puts fields behind a line that opens them, since few people need them. They are open if
    /// any is filled in.
    pub fn folded(name: &'static str, fields: Vec<Self>) -> Vec<Self> {
        let is_open = fields.iter().any(|field| !field.value.is_empty());
        let mut all = vec![Self::new(name, "fold", "off", if is_open { "open" } else { "" })];
        all.extend(fields);
        all.push(Self::new(name, "end-of-fold", "off", ""));
        all
    }

    /// Says in the label that it may be left empty, if it may.
    pub fn optional(self, is_optional: bool) -> Self {
        Self { is_optional, ..self }
    }

    /// Gives a list its options, each a value and a label.
    pub fn with_options(self, options: impl IntoIterator<Item = (String, String)>) -> Self {
        Self { options: options.into_iter().collect(), ..self }
    }

    /// Adds hints beneath the label.
    pub fn with_hints(self, hints: Vec<String>) -> Self {
        Self { hints, ..self }
    }
}
