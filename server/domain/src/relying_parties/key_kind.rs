//! The kinds of key that a relying party can have.

use cardpass_store::named;

named! {
    /// What a key opens.
    pub enum KeyKind {
        /// The API, and OpenID Connect as the client's secret.
        Api = "api",
        /// RADIUS, as the shared secret.
        Radius = "radius",
        /// The privacyIDEA interface and nothing else, since it is part of a URL that proxies may log.
        Privacyidea = "privacyidea",
    }
}
