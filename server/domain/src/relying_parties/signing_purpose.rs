//! The purposes for which the issuer has signing keys.

use cardpass_store::named;

named! {
    /// What a key signs. No key does both, so neither can pass for the other.
    pub enum Purpose {
        /// RS256, which every OpenID Connect client takes.
        Tokens = "tokens",
        /// ES256. Such a key stays published, since a receipt is kept for years.
        Receipts = "receipts",
    }
}
