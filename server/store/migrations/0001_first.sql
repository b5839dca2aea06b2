-- One text serves both engines, with BIGINT, TEXT and BYTEA alone. Times are milliseconds since
-- 1970, ids are random, and a column named sealed_* is under AES-256-GCM.
-- On SQLite, a table marked "clustered" is stored in the order of its primary key.

-- One row. A backup lacks it, so that nothing serves from one before its restore has finished.
CREATE TABLE in_service (
    backed_up_at BIGINT,
    -- What a node last wrote to try whether commits work again.
    ballast BYTEA
);

INSERT INTO in_service (backed_up_at) VALUES (NULL);

CREATE TABLE data_key (
    purpose TEXT NOT NULL,
    version BIGINT NOT NULL,
    -- The name of the master key that wraps it.
    master TEXT NOT NULL,
    wrapped BYTEA NOT NULL,
    stage TEXT NOT NULL,
    PRIMARY KEY (purpose, version)
);

-- A new sealing key under the one before it, for the nodes that are running. No backup has it.
CREATE TABLE key_handover (
    version BIGINT PRIMARY KEY,
    wrapped BYTEA NOT NULL,
    made_at BIGINT NOT NULL
);

CREATE TABLE outbox (
    id BIGINT PRIMARY KEY,
    person BIGINT NOT NULL,
    -- The id of its message.
    what TEXT NOT NULL,
    urgent BIGINT NOT NULL,
    sealed_mail BYTEA,
    queued_at BIGINT NOT NULL,
    give_up_at BIGINT NOT NULL,
    next_try_at BIGINT,
    failures BIGINT NOT NULL DEFAULT 0,
    sent_at BIGINT,
    error TEXT
);
CREATE INDEX outbox_due ON outbox (urgent, next_try_at) WHERE next_try_at IS NOT NULL;
CREATE INDEX outbox_by_age ON outbox (queued_at);
CREATE INDEX outbox_by_person ON outbox (person, queued_at);

CREATE TABLE audit_event (
    id BIGINT PRIMARY KEY,
    at BIGINT NOT NULL,
    kind TEXT NOT NULL,
    actor TEXT NOT NULL,
    person BIGINT,
    data TEXT NOT NULL,
    details_hash BYTEA,
    hash BYTEA NOT NULL,
    -- Of an accepted code, the same credential's one before. It is no part of the chain.
    earlier BIGINT
);
-- Accepted codes are found through `earlier`: an index would cost each a scattered write.
CREATE INDEX audit_event_by_person ON audit_event (person, id)
    WHERE person IS NOT NULL AND kind <> 'code_accepted';

CREATE TABLE audit_details (
    event BIGINT PRIMARY KEY,
    -- With whom it is erased: a person, or a staff account.
    person BIGINT,
    salt BYTEA NOT NULL,
    details TEXT NOT NULL
);
CREATE INDEX audit_details_by_person ON audit_details (person);

CREATE TABLE audit_checkpoint (
    event BIGINT PRIMARY KEY,
    hash BYTEA NOT NULL,
    at BIGINT NOT NULL,
    signature BYTEA NOT NULL,
    -- The latest time of any event up to this one.
    latest BIGINT NOT NULL
);

-- One row: the last event that was pruned, to which the rest of the chain is joined.
CREATE TABLE audit_start (
    event BIGINT PRIMARY KEY,
    hash BYTEA
);
INSERT INTO audit_start (event) VALUES (0);

CREATE TABLE authority (
    id BIGINT PRIMARY KEY,
    fingerprint BYTEA NOT NULL UNIQUE,
    certificate BYTEA NOT NULL,
    -- The trust profile, as JSON.
    profile TEXT NOT NULL
);

-- A "signer" is the hash of a CA's name and key, which all issues of its certificate share.
CREATE TABLE crl_source (
    place TEXT NOT NULL,
    authority BIGINT NOT NULL REFERENCES authority (id),
    signer BYTEA NOT NULL,
    certificate BYTEA NOT NULL,
    -- 1 if a card named it, and 0 if the operator did.
    learned BIGINT NOT NULL,
    due_at BIGINT NOT NULL,
    -- Set while a node is fetching it.
    busy_until BIGINT,
    error TEXT,
    PRIMARY KEY (place, authority, signer)
);

CREATE TABLE crl (
    id BIGINT PRIMARY KEY,
    signer BYTEA NOT NULL,
    place TEXT NOT NULL,
    -- Which of the signer's certificates it speaks for, as JSON.
    scope TEXT NOT NULL,
    digest BYTEA NOT NULL,
    this_update BIGINT NOT NULL,
    next_update BIGINT NOT NULL,
    number BYTEA NOT NULL,
    entries BIGINT NOT NULL,
    parts BIGINT NOT NULL,
    -- Null while it is in force.
    discard_at BIGINT,
    -- 1 once the cards that it is about have been marked.
    swept BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX crl_by_signer ON crl (signer);

-- A list's entries, packed, and spread over its parts by a hash of the serial number.
CREATE TABLE crl_part (
    crl BIGINT NOT NULL,
    part BIGINT NOT NULL,
    entries BYTEA NOT NULL,
    PRIMARY KEY (crl, part)
);

-- The last answer about a certificate, under the hash of its signer and serial number.
CREATE TABLE ocsp_answer (
    certificate BYTEA PRIMARY KEY,
    this_update BIGINT NOT NULL,
    fresh_until BIGINT NOT NULL,
    fetched_at BIGINT NOT NULL,
    revoked_at BIGINT,
    reason BIGINT
) /* clustered */;
CREATE INDEX ocsp_answer_good ON ocsp_answer (fetched_at) WHERE reason IS NULL;

-- Unit 0 is the whole issuer. A path is the ids from below it down to the unit: "/id/id/".
CREATE TABLE unit (
    id BIGINT PRIMARY KEY,
    parent BIGINT REFERENCES unit (id),
    name TEXT NOT NULL,
    path TEXT NOT NULL
);
INSERT INTO unit (id, name, path) VALUES (0, '', '/');

CREATE TABLE person (
    id BIGINT PRIMARY KEY,
    national_id TEXT NOT NULL UNIQUE,
    username TEXT UNIQUE,
    given_name TEXT NOT NULL,
    family_name TEXT NOT NULL,
    email TEXT,
    email_confirmed_at BIGINT,
    sealed_particulars BYTEA NOT NULL,
    added_at BIGINT NOT NULL,
    -- 1 if the person gave the present address themselves, on the portal or to the help desk.
    email_is_own BIGINT NOT NULL DEFAULT 0,
    language TEXT,
    -- 1 if the person picked it, and 0 if their browser did.
    language_is_chosen BIGINT NOT NULL DEFAULT 0,
    unit BIGINT NOT NULL DEFAULT 0 REFERENCES unit (id),
    -- When the last affiliation ends, if all of them do.
    ends_at BIGINT,
    -- The last known use. Accepted codes are looked up in seed, when this has grown old.
    seen_at BIGINT NOT NULL,
    -- Set while a person who entered by their own card has not been approved.
    applied_at BIGINT,
    grace_until BIGINT,
    -- 1 while a row of person_suspension has not been lifted.
    suspended BIGINT NOT NULL DEFAULT 0,
    locked_for TEXT,
    deleted_for TEXT,
    deleted_at BIGINT,
    -- The lock or deletion of which they were last warned, with its date.
    warned_of TEXT,
    warned_at BIGINT
);

-- Each word of a name, without case or diacritics, and the e-mail address.
CREATE TABLE person_word (
    word BYTEA NOT NULL,
    person BIGINT NOT NULL,
    unit BIGINT NOT NULL,
    -- All the words of the name, each after a space.
    words TEXT NOT NULL,
    PRIMARY KEY (word, person)
) /* clustered */;

-- The people whom a long import has stored, until their words follow.
CREATE TABLE person_unindexed (
    person BIGINT PRIMARY KEY,
    since BIGINT NOT NULL
);

CREATE TABLE affiliation (
    person BIGINT NOT NULL REFERENCES person (id),
    id BIGINT NOT NULL,
    source TEXT NOT NULL,
    -- Null where a source lists the person and says no more.
    kind TEXT,
    unit BIGINT NOT NULL REFERENCES unit (id),
    ends_at BIGINT,
    ending TEXT,
    sponsor TEXT,
    is_primary BIGINT NOT NULL,
    PRIMARY KEY (person, id)
) /* clustered */;

CREATE TABLE scim_source (
    id BIGINT PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    unit BIGINT NOT NULL REFERENCES unit (id),
    digest BYTEA NOT NULL UNIQUE
);

-- A source's own copy of a user. The tags are keyed hashes of what it may search by.
CREATE TABLE scim_user (
    id BIGINT PRIMARY KEY,
    source BIGINT NOT NULL REFERENCES scim_source (id),
    person BIGINT NOT NULL REFERENCES person (id),
    name_tag BYTEA NOT NULL,
    external_tag BYTEA,
    email_tag BYTEA,
    sealed_user BYTEA NOT NULL,
    added_at BIGINT NOT NULL,
    changed_at BIGINT NOT NULL,
    UNIQUE (person, source),
    UNIQUE (source, name_tag)
);
CREATE INDEX scim_user_by_age ON scim_user (source, added_at, id);
CREATE INDEX scim_user_by_external_id ON scim_user (source, external_tag, added_at, id);
CREATE INDEX scim_user_by_email ON scim_user (source, email_tag, added_at, id);

-- One row: the last sync from LDAP that a node began by itself.
CREATE TABLE directory_sync (
    begun_at BIGINT NOT NULL,
    is_running BIGINT NOT NULL
);
INSERT INTO directory_sync (begun_at, is_running) VALUES (0, 0);

CREATE TABLE person_suspension (
    id BIGINT PRIMARY KEY,
    person BIGINT NOT NULL REFERENCES person (id),
    is_for_misconduct BIGINT NOT NULL,
    sealed_reason BYTEA NOT NULL,
    since BIGINT NOT NULL,
    lifted_at BIGINT
);
CREATE INDEX person_suspension_by_person ON person_suspension (person);

-- An account for the back office. It needs no entry in the register.
CREATE TABLE staff (
    id BIGINT PRIMARY KEY,
    national_id TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    -- Its last login, or when it was opened or unlocked.
    seen_at BIGINT NOT NULL,
    -- The seen_at for which it was warned of a lock.
    warned_for BIGINT NOT NULL DEFAULT 0,
    -- When it last lost a right.
    left_at BIGINT
);

CREATE TABLE staff_right (
    id BIGINT PRIMARY KEY,
    staff BIGINT NOT NULL REFERENCES staff (id),
    role TEXT NOT NULL,
    unit BIGINT NOT NULL REFERENCES unit (id),
    granted_at BIGINT NOT NULL,
    ends_at BIGINT,
    -- When it was granted or last reviewed. Null after its unit was reorganised.
    checked_at BIGINT,
    UNIQUE (staff, role, unit)
);

CREATE TABLE right_review (
    id BIGINT PRIMARY KEY,
    unit BIGINT NOT NULL,
    at BIGINT NOT NULL,
    reviewer TEXT NOT NULL,
    kept BIGINT NOT NULL,
    removed BIGINT NOT NULL
);

-- While it has a browser_digest it is only a ticket, on its way from the card port.
CREATE TABLE staff_session (
    token_digest BYTEA PRIMARY KEY,
    browser_digest BYTEA,
    staff BIGINT NOT NULL REFERENCES staff (id),
    sealed_chain BYTEA NOT NULL,
    began_at BIGINT NOT NULL,
    seen_at BIGINT NOT NULL
);

-- A file that was checked in the office, until it is imported or runs out.
CREATE TABLE upload (
    id BIGINT NOT NULL,
    part BIGINT NOT NULL,
    staff BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    sealed_part BYTEA NOT NULL,
    PRIMARY KEY (id, part)
);

CREATE TABLE password (
    person BIGINT PRIMARY KEY REFERENCES person (id),
    -- Argon2id of the present one, then of as many earlier ones as the rules need.
    sealed_hashes BYTEA NOT NULL,
    set_at BIGINT NOT NULL,
    warned BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX password_unwarned ON password (set_at) WHERE warned = 0;

-- What a mailed link, or a half-finished login, lets its bearer do.
CREATE TABLE pass (
    digest BYTEA PRIMARY KEY,
    person BIGINT NOT NULL REFERENCES person (id),
    purpose TEXT NOT NULL,
    sealed_note BYTEA NOT NULL,
    made_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX pass_by_person ON pass (person);
CREATE INDEX pass_by_expiry ON pass (expires_at);

-- Recent tries of something that is limited, under a keyed hash of what and whose.
CREATE TABLE attempt (
    id BIGINT PRIMARY KEY,
    tag BYTEA NOT NULL,
    at BIGINT NOT NULL
);
CREATE INDEX attempt_by_tag ON attempt (tag, at);
CREATE INDEX attempt_by_time ON attempt (at);

-- An address to which a code has gone, and which is not yet confirmed.
CREATE TABLE email_change (
    person BIGINT PRIMARY KEY REFERENCES person (id),
    session BIGINT NOT NULL,
    sealed_address BYTEA NOT NULL,
    code_tag BYTEA NOT NULL,
    wrong_codes BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

CREATE TABLE card (
    id BIGINT PRIMARY KEY,
    person BIGINT NOT NULL REFERENCES person (id),
    fingerprint BYTEA NOT NULL,
    authority BIGINT NOT NULL,
    signer BYTEA NOT NULL,
    serial BYTEA NOT NULL,
    expires_at BIGINT NOT NULL,
    sealed_chain BYTEA NOT NULL,
    -- When it is reviewed next: 0 once it is marked, and null while no phone follows it.
    due_at BIGINT,
    marks BIGINT NOT NULL DEFAULT 0,
    -- 1 if no list covers it, so that its responder is asked.
    asked BIGINT NOT NULL DEFAULT 0,
    -- The reason for which it was listed at its last review.
    listed BIGINT,
    replaced_at BIGINT,
    warned_for BIGINT NOT NULL DEFAULT 0,
    UNIQUE (person, fingerprint)
);
CREATE INDEX card_by_serial ON card (signer, serial, id);
CREATE INDEX card_due ON card (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX card_followed ON card (signer, listed) WHERE due_at IS NOT NULL;
CREATE INDEX card_asked ON card (id) WHERE asked = 1;

-- How an issuer stood when its cards were last marked. Without a row, nothing was wrong.
CREATE TABLE card_issuer (
    signer BYTEA PRIMARY KEY,
    standing TEXT NOT NULL
);

CREATE TABLE terms (
    digest BYTEA PRIMARY KEY,
    wording TEXT NOT NULL,
    language TEXT NOT NULL
);

CREATE TABLE terms_acceptance (
    person BIGINT NOT NULL REFERENCES person (id),
    digest BYTEA NOT NULL REFERENCES terms (digest),
    accepted_at BIGINT NOT NULL,
    PRIMARY KEY (person, digest)
) /* clustered */;

CREATE TABLE relying_party (
    id BIGINT PRIMARY KEY,
    name TEXT NOT NULL,
    folded_name TEXT NOT NULL UNIQUE,
    min_level BIGINT NOT NULL,
    rate BIGINT NOT NULL,
    added_at BIGINT NOT NULL,
    disabled_at BIGINT,
    -- The rest of what it may do, as JSON.
    rules TEXT NOT NULL
);

CREATE TABLE party_key (
    digest BYTEA PRIMARY KEY,
    party BIGINT NOT NULL REFERENCES relying_party (id),
    kind TEXT NOT NULL,
    -- Only of a RADIUS secret, which the server must know.
    sealed_key BYTEA,
    added_at BIGINT NOT NULL,
    -- Set once it has been replaced.
    ends_at BIGINT
) /* clustered */;
CREATE INDEX party_key_by_party ON party_key (party);

-- The keys that sign ID tokens and receipts.
CREATE TABLE signing_key (
    id BIGINT PRIMARY KEY,
    purpose TEXT NOT NULL,
    -- As a JSON Web Key.
    public_key TEXT NOT NULL,
    sealed_key BYTEA NOT NULL,
    signs_from BIGINT NOT NULL,
    -- Set once another is to follow it.
    signs_until BIGINT
);

-- The lasting record of a phone (M7).
CREATE TABLE credential (
    id BIGINT PRIMARY KEY,
    person BIGINT NOT NULL REFERENCES person (id),
    state TEXT NOT NULL,
    phone_name TEXT NOT NULL,
    app TEXT NOT NULL,
    protection TEXT NOT NULL,
    device_key BYTEA NOT NULL,
    counter BIGINT NOT NULL DEFAULT 0,
    card BIGINT NOT NULL REFERENCES card (id),
    first_level BIGINT NOT NULL,
    claimed_at BIGINT NOT NULL,
    activated_at BIGINT,
    ended_at BIGINT,
    -- Taken over from its seed's row as that is deleted.
    last_use BIGINT,
    -- Where a push service reaches its app.
    sealed_push_address BYTEA
);
CREATE INDEX credential_by_person ON credential (person);
CREATE INDEX credential_by_card ON credential (card);

-- All that verification reads and writes of an active credential. Deleting the phone deletes it.
CREATE TABLE seed (
    person BIGINT NOT NULL,
    credential BIGINT NOT NULL,
    level BIGINT NOT NULL,
    sealed_seed BYTEA NOT NULL,
    last_step BIGINT NOT NULL,
    watched_party BIGINT,
    -- The audit event of the last code that was accepted.
    last_use BIGINT,
    -- 1 while the credential has a row in suspension.
    suspended BIGINT NOT NULL DEFAULT 0,
    PRIMARY KEY (person, credential)
) /* clustered */;

CREATE TABLE suspension (
    credential BIGINT NOT NULL REFERENCES credential (id),
    cause TEXT NOT NULL,
    since BIGINT NOT NULL,
    PRIMARY KEY (credential, cause)
) /* clustered */;

CREATE TABLE session (
    id BIGINT PRIMARY KEY,
    token_digest BYTEA NOT NULL UNIQUE,
    person BIGINT NOT NULL REFERENCES person (id),
    level BIGINT NOT NULL,
    card BIGINT NOT NULL REFERENCES card (id),
    method TEXT NOT NULL,
    -- The phone that it was made with, if not with the card itself.
    credential BIGINT REFERENCES credential (id),
    address TEXT NOT NULL,
    browser TEXT NOT NULL,
    began_at BIGINT NOT NULL,
    seen_at BIGINT NOT NULL
);
CREATE INDEX session_by_person ON session (person);

CREATE TABLE request (
    id BIGINT PRIMARY KEY,
    person BIGINT NOT NULL REFERENCES person (id),
    kind TEXT NOT NULL,
    state TEXT NOT NULL,
    sealed_data BYTEA NOT NULL,
    filed_at BIGINT NOT NULL,
    decided_at BIGINT,
    decided_by TEXT,
    sealed_reason BYTEA
);
CREATE INDEX request_waiting ON request (filed_at, id) WHERE state = 'filed';
CREATE INDEX request_by_person ON request (person);

CREATE TABLE activation (
    id BIGINT PRIMARY KEY,
    person BIGINT NOT NULL REFERENCES person (id),
    session BIGINT NOT NULL,
    state TEXT NOT NULL,
    began_at BIGINT NOT NULL,
    -- Null once it is confirmed or cancelled.
    expires_at BIGINT,
    wrong_codes BIGINT NOT NULL,
    repeats BIGINT NOT NULL,
    mail BIGINT,
    mailed_code_tag BYTEA,
    ticket_digest BYTEA UNIQUE,
    sealed_offer BYTEA,
    card BIGINT NOT NULL REFERENCES card (id),
    level BIGINT NOT NULL,
    credential BIGINT REFERENCES credential (id),
    replaces BIGINT REFERENCES credential (id)
);
CREATE INDEX activation_by_person ON activation (person, began_at);
-- Erasing a person has the engine look for what still refers to their cards and credentials.
CREATE INDEX activation_by_card ON activation (card);
CREATE INDEX activation_by_credential ON activation (credential);
CREATE INDEX activation_by_replaced ON activation (replaces);
CREATE INDEX activation_unfinished ON activation (expires_at) WHERE expires_at IS NOT NULL;

CREATE TABLE guesses (
    person BIGINT NOT NULL,
    party BIGINT NOT NULL,
    in_a_row BIGINT NOT NULL,
    recent BYTEA NOT NULL,
    waits BIGINT NOT NULL,
    wait_until BIGINT NOT NULL,
    spent BIGINT NOT NULL,
    PRIMARY KEY (person, party)
) /* clustered */;

-- Answers to requests that had a request_id, by the minute in which they were given.
CREATE TABLE answer (
    minute BIGINT NOT NULL,
    tag BYTEA NOT NULL,
    at BIGINT NOT NULL,
    verdict TEXT NOT NULL,
    PRIMARY KEY (minute, tag)
) /* clustered */;

CREATE TABLE approval (
    id BIGINT PRIMARY KEY,
    person BIGINT NOT NULL REFERENCES person (id),
    party BIGINT NOT NULL,
    state TEXT NOT NULL,
    min_level BIGINT NOT NULL,
    -- The party's name, the text, the number, and at last the phone's proof.
    sealed_content BYTEA NOT NULL,
    wrong_numbers BIGINT NOT NULL,
    asked_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX approval_by_person ON approval (person, asked_at);
CREATE INDEX approval_by_expiry ON approval (expires_at);

-- A party whose approvals are held back, since the person declined one as "not me".
CREATE TABLE approval_hold (
    person BIGINT NOT NULL REFERENCES person (id),
    party BIGINT NOT NULL,
    ends_at BIGINT NOT NULL,
    PRIMARY KEY (person, party)
) /* clustered */;

-- What a person lets a party learn by OpenID Connect.
CREATE TABLE consent (
    person BIGINT NOT NULL REFERENCES person (id),
    party BIGINT NOT NULL REFERENCES relying_party (id),
    attributes TEXT NOT NULL,
    given_at BIGINT NOT NULL,
    PRIMARY KEY (person, party)
) /* clustered */;

-- An authorisation code, and then the access token that it was exchanged for.
CREATE TABLE sso_grant (
    code_digest BYTEA PRIMARY KEY,
    token_digest BYTEA UNIQUE,
    person BIGINT NOT NULL REFERENCES person (id),
    party BIGINT NOT NULL,
    -- It counts only while this session is open.
    session BIGINT NOT NULL,
    -- What the party asked for, as JSON.
    terms TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sso_grant_by_person ON sso_grant (person);
CREATE INDEX sso_grant_by_expiry ON sso_grant (expires_at);

CREATE TABLE card_ticket (
    digest BYTEA PRIMARY KEY,
    browser_digest BYTEA NOT NULL,
    person BIGINT NOT NULL REFERENCES person (id),
    card BIGINT NOT NULL REFERENCES card (id),
    level BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- The Web eID challenges that have been answered, until they would have run out.
CREATE TABLE spent_challenge (
    digest BYTEA PRIMARY KEY,
    expires_at BIGINT NOT NULL
);
