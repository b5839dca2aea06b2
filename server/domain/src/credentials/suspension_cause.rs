//! The causes for which a phone can be suspended.

use cardpass_store::named;

named! {
    /// A cause of suspension.
    pub enum Cause {
        /// The certificate of its card is on hold.
        CardOnHold = "card_on_hold",
        /// The issuer of its card is no longer trusted.
        CardUntrusted = "card_untrusted",
        /// The issuer's staff have suspended its holder.
        Staff = "staff",
        /// Its holder's identity is locked.
        Locked = "locked",
        /// It was reported lost. A card login or the help desk lifts this.
        Lost = "lost",
        /// Two copies of its app have reached the issuer. Nothing lifts this, since nobody can say
        /// which is the holder's.
        Copied = "copied",
    }
}

impl Cause {
    /// Those that end when the credential follows another card.
    pub const OF_THE_CARD: [Self; 2] = [Self::CardOnHold, Self::CardUntrusted];
}
