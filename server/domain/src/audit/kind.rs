//! The kinds of audit event, and their names in the log.

macro_rules! kinds {
    ($($variant:ident = $name:literal),* $(,)?) => {
        /// What happened. `docs/reference/audit-events.md` describes each.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[expect(missing_docs, reason = "docs/reference/audit-events.md describes each")]
        pub enum Kind {
            $($variant),*
        }

        impl Kind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in the log.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),*
                }
            }
        }
    };
}

kinds! {
    Initialised = "initialised",
    AuthorityTrusted = "authority_trusted",
    AuthorityRemoved = "authority_removed",
    CrlLoaded = "crl_loaded",
    PersonAdded = "person_added",
    PersonChanged = "person_changed",
    AffiliationChanged = "affiliation_changed",
    PeopleListed = "people_listed",
    RequestApproved = "request_approved",
    RequestFiled = "request_filed",
    RequestWithdrawn = "request_withdrawn",
    RequestReturned = "request_returned",
    RequestRejected = "request_rejected",
    PersonInvited = "person_invited",
    PersonSuspended = "person_suspended",
    PersonLocked = "person_locked",
    PersonReleased = "person_released",
    PersonWarned = "person_warned",
    PersonDeleted = "person_deleted",
    PersonRestored = "person_restored",
    PersonErased = "person_erased",
    GraceExtended = "grace_extended",
    MailboxReplaced = "mailbox_replaced",
    SourceChecked = "source_checked",
    SourceApplied = "source_applied",
    SourceAdded = "source_added",
    SourceChanged = "source_changed",
    SourceKeyReplaced = "source_key_replaced",
    SourceRemoved = "source_removed",
    UserLinked = "user_linked",
    UserReplaced = "user_replaced",
    UserUnlinked = "user_unlinked",
    ValueLeftOut = "value_left_out",
    DirectoryRead = "directory_read",
    SyncFailed = "sync_failed",
    UnitAdded = "unit_added",
    UnitChanged = "unit_changed",
    UnitRemoved = "unit_removed",
    RightGranted = "right_granted",
    RightEnded = "right_ended",
    RightsReviewed = "rights_reviewed",
    StaffLoggedIn = "staff_logged_in",
    StaffLoggedOut = "staff_logged_out",
    StaffRefused = "staff_refused",
    StaffUnlocked = "staff_unlocked",
    StaffListed = "staff_listed",
    StaffErased = "staff_erased",
    ApiKeyAdded = "api_key_added",
    ApiKeyReplaced = "api_key_replaced",
    ApiKeyRemoved = "api_key_removed",
    ApiKeyRefused = "api_key_refused",
    RecordViewed = "record_viewed",
    EmailCodeSent = "email_code_sent",
    EmailCodeWrong = "email_code_wrong",
    EmailConfirmed = "email_confirmed",
    EmailRestored = "email_restored",
    PasswordSet = "password_set",
    PasswordRemoved = "password_removed",
    PasswordAccepted = "password_accepted",
    PasswordRefused = "password_refused",
    SourceBlocked = "source_blocked",
    BlocksEnded = "blocks_ended",
    LinkMailed = "link_mailed",
    LossReported = "loss_reported",
    PhoneRenamed = "phone_renamed",
    LevelRaised = "level_raised",
    PartyAdded = "party_added",
    PartyChanged = "party_changed",
    PartyDisabled = "party_disabled",
    PartyEnabled = "party_enabled",
    PartyKeyIssued = "party_key_issued",
    CallRefused = "call_refused",
    SigningKeyMade = "signing_key_made",
    CardAccepted = "card_accepted",
    CardRefused = "card_refused",
    LoggedIn = "logged_in",
    LoginRefused = "login_refused",
    LoggedOut = "logged_out",
    TermsAccepted = "terms_accepted",
    ActivationBegun = "activation_begun",
    CodeResent = "code_resent",
    ActivationCodeWrong = "activation_code_wrong",
    QrCodeOffered = "qr_code_offered",
    ActivationClaimed = "activation_claimed",
    ActivationCancelled = "activation_cancelled",
    PhoneActivated = "phone_activated",
    PhoneSynced = "phone_synced",
    PhoneRefused = "phone_refused",
    ProtectionChanged = "protection_changed",
    PinWrong = "pin_wrong",
    PhoneDeleted = "phone_deleted",
    PhoneRevoked = "phone_revoked",
    PhoneSuspended = "phone_suspended",
    SuspensionLifted = "suspension_lifted",
    PhoneCarriedOver = "phone_carried_over",
    CardEnding = "card_ending",
    SessionsEnded = "sessions_ended",
    CodeAccepted = "code_accepted",
    CodeRefused = "code_refused",
    NameRefused = "name_refused",
    AnswerRepeated = "answer_repeated",
    RefusalsCounted = "refusals_counted",
    WaitBegun = "wait_begun",
    AllowanceSpent = "allowance_spent",
    AllowanceRefilled = "allowance_refilled",
    ApprovalAsked = "approval_asked",
    ApprovalScanned = "approval_scanned",
    ScanRefused = "scan_refused",
    ApprovalRefused = "approval_refused",
    ApprovalGiven = "approval_given",
    ApprovalEnded = "approval_ended",
    NumberWrong = "number_wrong",
    HoldBegun = "hold_begun",
    HoldLifted = "hold_lifted",
    PushAddressSet = "push_address_set",
    ConsentGiven = "consent_given",
    ConsentWithdrawn = "consent_withdrawn",
    SignedOn = "signed_on",
    SignOnRefused = "sign_on_refused",
    TokensIssued = "tokens_issued",
    GrantRefused = "grant_refused",
    LogoutSent = "logout_sent",
    LogoutFailed = "logout_failed",
    LogExported = "log_exported",
    LogSearched = "log_searched",
    LogPruned = "log_pruned",
    PersonTraced = "person_traced",
    MasterKeyReplaced = "master_key_replaced",
    DataResealed = "data_resealed",
    BackupMade = "backup_made",
    BackupRestored = "backup_restored",
    DatabaseMoved = "database_moved",
    ClockReturned = "clock_returned",
}

impl Kind {
    /// The kind with this name, unless a later version has added it.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}
