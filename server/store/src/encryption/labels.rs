//! The strings that are inputs to cryptography.
//!
//! They read like prose, but none may ever change. A changed column label makes stored data
//! unreadable, and a changed hash label gives everybody a new OpenID Connect subject or makes
//! stored hashes useless. The variants may be renamed freely. `known_answers.json` pins each string.

/// Declares an enum in which each variant stands for one fixed string.
macro_rules! labels {
    ($(#[$doc:meta])* pub enum $type:ident { $($(#[$each:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $type { $($(#[$each])* $variant,)* }

        impl $type {
            #[cfg(test)]
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];

            /// The fixed string.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }
    };
}

labels! {
    /// What an encrypted value is. It is part of the value's associated data.
    pub enum ColumnLabel {
        /// The seed and transfer key of an unfinished activation.
        ActivationOffer = "offer",
        /// An approval's text and answer.
        Approval = "approval",
        /// A card's certificate chain.
        CardChain = "card",
        /// The reason that an officer gave for a decision.
        DecisionReason = "reason of a decision",
        /// The answer to a form, while it is kept for a repeat.
        FormAnswer = "form answer",
        /// A mail in the outbox.
        Mail = "mail",
        /// An e-mail address that waits for its confirmation.
        NewEmail = "new address",
        /// The data that a one-time token carries.
        OneTimeToken = "pass",
        /// What a request for a login asks, and its short code.
        OpenApproval = "open approval",
        /// A person's date of birth, address and document.
        Particulars = "person's particulars",
        /// A person's present and earlier password hashes.
        PasswordHashes = "password",
        /// Where a push service reaches a phone.
        PushAddress = "push address",
        /// A relying party's RADIUS secret.
        RadiusSecret = "RADIUS secret",
        /// What a person sent with a request.
        Request = "request",
        /// A SCIM source's copy of a user.
        ScimUser = "SCIM user",
        /// What staff have searched for, while their browser carries it in an address.
        SearchWords = "search words",
        /// A phone's TOTP seed.
        Seed = "seed",
        /// A key that signs ID tokens or receipts.
        SigningKey = "signing key",
        /// The certificate chain behind a staff session.
        StaffCardChain = "staff card",
        /// The reason for a person's suspension.
        SuspensionReason = "reason of a suspension",
        /// A part of an uploaded file.
        Upload = "upload",
    }
}

labels! {
    /// What a keyed hash is for. It is the first input of the hash.
    pub enum HashLabel {
        /// The mailed code of an activation.
        ActivationCode = "activation code",
        /// A party's id of its request for an approval.
        ApprovalRequest = "approval request",
        /// The ticket in an approval's link.
        ApprovalTicket = "approval ticket",
        /// The limit on notices about a blocked password.
        BlockNotices = "block notice",
        /// The code that confirms an e-mail address, and the limit on such codes.
        EmailCode = "address code",
        /// A step of a login, while the browser carries it in an address.
        LoginStep = "login step",
        /// The limit on mailed links.
        MailedLinks = "link",
        /// The `request_uri` of a pushed authorisation request.
        PushedRequest = "pushed request",
        /// The CSRF token of the office's forms.
        OfficeForm = "office form",
        /// The limit on wrong passwords.
        PasswordGuesses = "password",
        /// The token by which a copy of a phone is noticed.
        PhoneToken = "phone token",
        /// The CSRF token of the portal's forms.
        PortalForm = "form",
        /// The version of a person's record on which an officer decides.
        RecordVersion = "stamp",
        /// The limit on recording refusals.
        Refusals = "approval refused",
        /// The limit on filed requests.
        Requests = "request",
        /// The indexed names of a SCIM user.
        ScimUser = "SCIM user",
        /// The short code of a login.
        ShortCode = "short code",
        /// The `sid` claim of an ID token.
        SsoSessionId = "session name",
        /// A logout request while the browser carries it.
        SsoLogout = "sso logout",
        /// A person's OpenID Connect subject at one relying party.
        SsoSubject = "subject",
        /// A form that a browser has sent.
        Submission = "submission",
        /// The key under which a verification's answer is kept for a retry.
        VerificationAnswer = "answer",
        /// A Web eID challenge.
        WebEidChallenge = "web-eid",
        /// The issuer's VAPID key.
        WebPushKey = "web push key",
        /// The limit on wrong short codes.
        WrongShortCodes = "wrong short code",
    }
}

/// Precedes a master key in the hash that gives its name.
pub(super) const MASTER_KEY_NAME: &[u8] = b"cardpass master key";

/// The first line of the statement that an audit checkpoint signs.
pub const CHECKPOINT: &str = "cardpass checkpoint 1";

/// The first line of the statement that the seal of an audit export signs.
pub const EXPORT_SEAL: &str = "cardpass export 1";

/// The associated data of a wrapped data key.
pub(super) fn data_key(purpose: &str, version: u32) -> Vec<u8> {
    format!("data key: {purpose} {version}").into_bytes()
}
