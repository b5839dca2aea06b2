//! The bytes that a Cardpass server and a phone share. `docs/protocol.md` specifies them.

mod answer_key;
mod approval;
mod base64url;
mod code;
mod envelope;
mod grant;
mod level;
mod link;
mod message;
mod online_pin;
mod origin;
mod refusal;
pub mod secret;
pub mod text;

pub use answer_key::{AnswerKey, AnswerSecret, SealError, Sealed};
pub use approval::{
    Approval, Approved, MAX_APPROVAL_TEXT, MAX_APPROVALS, MAX_PUSH_ADDRESS, PushSubscription,
    approval_number, check_approval_text,
};
pub use code::{Code, MalformedCode, STEP_SECONDS, Seed, Step};
pub use envelope::{
    DeviceKey, Envelope, EnvelopeError, Fingerprint, Proof, Signature, Signed, Unsigned,
};
pub use grant::Grant;
pub use level::{Level, UnknownLevel};
pub use link::{Link, LinkError, Ticket, TransferKey};
pub use message::{
    Allowance, Claim, CredentialId, MAX_ALLOWANCES, MalformedCredentialId, Message, Nonce, Report,
    Request, SeedProtection, Standing, Waited,
};
pub use online_pin::{LockedSeed, MAX_PIN_TRIES, PinProof, PinSecret, PinTag};
pub use origin::{Origin, OriginError};
pub use refusal::{Refusal, RefusalKind};

/// The version of the link and of the envelope.
pub const VERSION: u8 = 1;

/// Where a phone posts every envelope, below the issuer's origin.
pub const DEVICE_PATH: &str = "/api/device";

/// The longest envelope, and the longest answer to one, in bytes.
pub const MAX_BODY: usize = 16 * 1024;
