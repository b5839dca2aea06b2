//! The ways in which a person proves that they may choose a password.

use cardpass_store::named;

named! {
    /// How a person showed that they may choose a password.
    pub enum By {
        /// A card login.
        Card = "card",
        /// A login with the present password and a code.
        Password = "password",
        /// A mailed link and a code.
        Reset = "reset",
    }
}
