//! All the reasons against a certificate, with the holder whom it names.

use super::subject::Holder;
use crate::refusal::Refusal;

/// Every reason against a certificate, and at least one.
#[derive(Debug, Clone)]
pub struct Refusals {
    reasons: Vec<Refusal>,
    holder: Option<Holder>,
}

impl Refusals {
    /// Their names, as the audit log has them.
    pub fn names(&self) -> String {
        self.all().iter().map(Refusal::name).collect::<Vec<_>>().join(",")
    }

    /// Gathers the reasons, which must be sorted. `None` if there are none.
    pub fn of(reasons: Vec<Refusal>, holder: Option<Holder>) -> Option<Self> {
        (!reasons.is_empty()).then_some(Self { reasons, holder })
    }

    /// The reason that the holder should hear.
    pub fn first(&self) -> &Refusal {
        &self.reasons[0]
    }

    /// All of them.
    pub fn all(&self) -> &[Refusal] {
        &self.reasons
    }

    /// Whom the certificate names, if a trusted authority signed it.
    pub fn holder(&self) -> Option<&Holder> {
        self.holder.as_ref()
    }
}

impl From<Refusal> for Refusals {
    fn from(refusal: Refusal) -> Self {
        Self { reasons: vec![refusal], holder: None }
    }
}
