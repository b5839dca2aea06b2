-- The digest of the cookie by which a browser is recognised from one login to the next.
ALTER TABLE session ADD COLUMN browser_digest BYTEA;
-- 1 once its person has logged in again in that browser. It then serves only its own tokens.
ALTER TABLE session ADD COLUMN is_replaced BIGINT NOT NULL DEFAULT 0;
-- The first of the sessions that have replaced each other.
ALTER TABLE session ADD COLUMN first_session BIGINT;
UPDATE session SET browser_digest = token_digest, first_session = id;

-- A browser in which a person has logged in. Only there does their name send a prompt.
CREATE TABLE known_browser (
    person BIGINT NOT NULL REFERENCES person (id),
    digest BYTEA NOT NULL,
    -- The prompts that it has sent since its last login.
    prompts BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (person, digest)
) /* clustered */;
CREATE INDEX known_browser_by_expiry ON known_browser (expires_at);

-- A party's request for a login, while the browser is on its way.
CREATE TABLE login_attempt (
    id BIGINT PRIMARY KEY,
    party BIGINT NOT NULL REFERENCES relying_party (id),
    -- What is needed and where the answer goes, as JSON.
    terms TEXT NOT NULL,
    -- Whether the party has been sent its answer.
    is_answered BIGINT NOT NULL DEFAULT 0,
    expires_at BIGINT NOT NULL
);
CREATE INDEX login_attempt_by_expiry ON login_attempt (expires_at);

-- A party that was given a login, and may have a session of its own from it. The row outlives the
-- portal's session.
CREATE TABLE party_session (
    person BIGINT NOT NULL REFERENCES person (id),
    session BIGINT NOT NULL,
    party BIGINT NOT NULL REFERENCES relying_party (id),
    browser_digest BYTEA NOT NULL,
    card BIGINT NOT NULL,
    -- The phone that logged in, if the card did not.
    credential BIGINT,
    expires_at BIGINT NOT NULL,
    PRIMARY KEY (person, session, party)
) /* clustered */;
CREATE INDEX party_session_by_browser ON party_session (browser_digest);
CREATE INDEX party_session_by_expiry ON party_session (expires_at);

-- A party's session that has ended, until the party has been told.
CREATE TABLE logout_notice (
    id BIGINT PRIMARY KEY,
    person BIGINT NOT NULL REFERENCES person (id),
    session BIGINT NOT NULL,
    party BIGINT NOT NULL REFERENCES relying_party (id),
    -- The logout whose page reports on it, if any.
    logout BIGINT,
    tries BIGINT NOT NULL,
    -- NULL if the party takes no notices.
    next_try_at BIGINT,
    queued_at BIGINT NOT NULL
);
CREATE INDEX logout_notice_due ON logout_notice (next_try_at);
CREATE INDEX logout_notice_by_logout ON logout_notice (logout) WHERE logout IS NOT NULL;

-- A request for an approval that names no person. Whoever scans it gets an approval with its id.
CREATE TABLE open_approval (
    id BIGINT PRIMARY KEY,
    party BIGINT NOT NULL,
    state TEXT NOT NULL,
    short_code_digest BYTEA UNIQUE,
    request_digest BYTEA UNIQUE,
    sealed_content BYTEA NOT NULL,
    expires_at BIGINT NOT NULL,
    kept_until BIGINT NOT NULL
);
CREATE INDEX open_approval_by_end ON open_approval (kept_until);

-- A keyed hash of the party's own id of its request.
ALTER TABLE approval ADD COLUMN request_digest BYTEA;
CREATE UNIQUE INDEX approval_by_request ON approval (request_digest)
    WHERE request_digest IS NOT NULL;
CREATE INDEX approval_pending ON approval (expires_at) WHERE state = 'pending';

-- 1 if the e-mail addresses that it sends count as confirmed.
ALTER TABLE scim_source ADD COLUMN confirms_email BIGINT NOT NULL DEFAULT 0;
CREATE INDEX person_by_email ON person (lower(email)) WHERE email_confirmed_at IS NOT NULL;

-- A key of the management API. Its roles and addresses are JSON.
CREATE TABLE api_key (
    name TEXT PRIMARY KEY,
    roles TEXT NOT NULL,
    unit BIGINT NOT NULL REFERENCES unit (id),
    addresses TEXT NOT NULL,
    issued_at BIGINT NOT NULL,
    ends_at BIGINT
);

CREATE TABLE api_secret (
    digest BYTEA PRIMARY KEY,
    name TEXT NOT NULL REFERENCES api_key (name),
    -- Set once it has been replaced.
    ends_at BIGINT
);

-- A notice of an action in bulk, until its turn comes and it moves to the outbox.
CREATE TABLE paced_mail (
    id BIGINT PRIMARY KEY,
    person BIGINT NOT NULL,
    what TEXT NOT NULL,
    sealed_mail BYTEA NOT NULL,
    queued_at BIGINT NOT NULL
);
CREATE INDEX paced_mail_by_age ON paced_mail (queued_at);
CREATE INDEX paced_mail_by_person ON paced_mail (person);

-- One row: when paced mail has its whole rate again.
CREATE TABLE mail_pace (
    rested_at BIGINT NOT NULL
);
INSERT INTO mail_pace (rested_at) VALUES (0);

CREATE TABLE invitation (
    person BIGINT PRIMARY KEY REFERENCES person (id),
    invited_at BIGINT NOT NULL,
    -- When the next mail is due, if one is to come, and how many reminders follow that one.
    due_at BIGINT,
    is_reminder BIGINT NOT NULL,
    reminders BIGINT NOT NULL
);
CREATE INDEX invitation_due ON invitation (due_at) WHERE due_at IS NOT NULL;

-- A party's latest call that was refused for each reason.
CREATE TABLE refused_call (
    party BIGINT NOT NULL REFERENCES relying_party (id),
    reason TEXT NOT NULL,
    at BIGINT NOT NULL,
    address TEXT NOT NULL,
    PRIMARY KEY (party, reason)
) /* clustered */;

-- The roles that a review kept and ended, as JSON.
ALTER TABLE right_review ADD COLUMN verdicts TEXT NOT NULL DEFAULT '[]';

CREATE INDEX request_decided ON request (decided_at, id) WHERE decided_by IS NOT NULL;

-- A form that a browser has sent, by a keyed hash of all of it, and the answer that it got.
CREATE TABLE submission (
    digest BYTEA PRIMARY KEY,
    -- Null while the first request is at work.
    sealed_answer BYTEA,
    -- A keyed hash of the browser and the form's path, while this is the latest answer there.
    result_of BYTEA,
    expires_at BIGINT NOT NULL
);
CREATE INDEX submission_by_form ON submission (result_of);
CREATE INDEX submission_by_expiry ON submission (expires_at);

-- Why a session on the portal or in the office has ended.
CREATE TABLE ended_session (
    token_digest BYTEA PRIMARY KEY,
    reason TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX ended_session_by_expiry ON ended_session (expires_at);

-- The mail with the code.
ALTER TABLE email_change ADD COLUMN mail BIGINT;
