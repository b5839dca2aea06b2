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
