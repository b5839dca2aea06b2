-- The SHA-256 of the script that was applied. The program fills it in, for version 1 too.
ALTER TABLE schema_version ADD COLUMN checksum TEXT;

-- The source that gave the user name, or 'self' if the person chose it.
ALTER TABLE person ADD COLUMN username_source TEXT;

-- 1 from the first login on. Only then can the identity be locked as unused.
ALTER TABLE person ADD COLUMN has_logged_in BIGINT NOT NULL DEFAULT 0;
UPDATE person SET has_logged_in = 1
    WHERE id IN (SELECT person FROM card UNION SELECT person FROM terms_acceptance);
UPDATE person SET locked_for = NULL WHERE locked_for = 'unused' AND has_logged_in = 0;

CREATE INDEX affiliation_cut ON affiliation (ends_at) WHERE ending = 'cut';

-- What came of the last sync: why it failed, if it did, and how many entries were wrong.
ALTER TABLE directory_sync ADD COLUMN ended_at BIGINT;
ALTER TABLE directory_sync ADD COLUMN failure TEXT;
ALTER TABLE directory_sync ADD COLUMN wrong_entries BIGINT NOT NULL DEFAULT 0;

-- Which limit counts the try, and whom it concerns, so that a block can be shown and ended.
ALTER TABLE attempt ADD COLUMN what TEXT;
ALTER TABLE attempt ADD COLUMN person BIGINT;
CREATE INDEX attempt_by_person ON attempt (person) WHERE person IS NOT NULL;

-- Wrong codes at this party since the person's last accepted code at any party.
ALTER TABLE guesses ADD COLUMN since_accepted BIGINT NOT NULL DEFAULT 0;

-- 0 once a refill has taken it out of the count of unapproved requests.
ALTER TABLE approval ADD COLUMN is_counted BIGINT NOT NULL DEFAULT 1;

-- From a withdrawal on, the party learns only what a later consent covers.
CREATE TABLE consent_withdrawal (
    person BIGINT NOT NULL REFERENCES person (id),
    party BIGINT NOT NULL REFERENCES relying_party (id),
    PRIMARY KEY (person, party)
) /* clustered */;

-- The details that are nothing but an IP address. Most are, and keeping them apart leaves
-- audit_details small enough to be rewritten after an erasure.
CREATE TABLE audit_address (
    event BIGINT PRIMARY KEY,
    person BIGINT,
    salt BYTEA NOT NULL,
    details TEXT NOT NULL
);
INSERT INTO audit_address (event, person, salt, details)
    SELECT event, person, salt, details FROM audit_details
    WHERE (details LIKE '{"address":%' OR details LIKE '{"staff_address":%')
        AND details NOT LIKE '%","%';
DELETE FROM audit_details WHERE event IN (SELECT event FROM audit_address);
CREATE INDEX audit_address_by_person ON audit_address (person);

-- One row: how many erasures wait for their tables to be rewritten, and when that was last done.
CREATE TABLE table_rewrite (
    erasures BIGINT NOT NULL,
    done_at BIGINT NOT NULL
);
INSERT INTO table_rewrite (erasures, done_at)
    SELECT count(*), 0 FROM audit_event WHERE kind IN ('person_erased', 'staff_erased');

-- One row: the time that a server last noted, and the last leap ahead from such a time.
CREATE TABLE clock (
    noted_at BIGINT,
    leap_from BIGINT,
    leap_to BIGINT,
    -- Until then, no server takes a step that only the passing of time calls for.
    doubted_until BIGINT
);
INSERT INTO clock (noted_at) VALUES (NULL);

-- Of a delta CRL, the number of the full list that it builds on.
ALTER TABLE crl ADD COLUMN base_number BYTEA;
-- If a full list says that it has deltas, the URLs that it names for them, as JSON.
ALTER TABLE crl ADD COLUMN delta_urls TEXT;
-- Since when no list could be taken from it.
ALTER TABLE crl_source ADD COLUMN failing_since BIGINT;

-- Every list is read again, and one card of each issuer is reviewed, for the deltas that they name.
UPDATE crl_source SET due_at = 0;
UPDATE card SET due_at = 1 WHERE id IN (SELECT min(id) FROM card WHERE due_at > 0 GROUP BY signer);

ALTER TABLE outbox ADD COLUMN given_up_at BIGINT;
UPDATE outbox SET given_up_at = queued_at
    WHERE next_try_at IS NULL AND sent_at IS NULL AND error <> 'withdrawn';
CREATE INDEX outbox_given_up ON outbox (given_up_at) WHERE given_up_at IS NOT NULL;

-- Whether the app said that its keys are not in hardware.
ALTER TABLE credential ADD COLUMN has_software_keys BIGINT NOT NULL DEFAULT 0;
-- Wrong online PINs in a row.
ALTER TABLE credential ADD COLUMN wrong_pins BIGINT NOT NULL DEFAULT 0;
-- The number of the last token that the phone was given, and the fingerprint of its request.
ALTER TABLE credential ADD COLUMN token_number BIGINT NOT NULL DEFAULT 0;
ALTER TABLE credential ADD COLUMN last_request BYTEA;

-- Nothing reads these times, and the audit log has them.
ALTER TABLE person DROP COLUMN added_at;
ALTER TABLE relying_party DROP COLUMN added_at;
ALTER TABLE credential DROP COLUMN ended_at;
