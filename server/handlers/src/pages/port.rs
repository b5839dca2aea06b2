//! The two ports that serve pages.

/// Which of the two sites a page belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Port {
    /// The setting `url`, for the portal and the office.
    Portal,
    /// The setting `card_url`, which asks for a client certificate.
    Card,
}
