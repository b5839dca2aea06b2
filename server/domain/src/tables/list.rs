//! The list of tables, for an assessor to compare with the schema.

use cardpass_store::encryption::data_keys;
use cardpass_store::encryption::labels::ColumnLabel;

use super::duties::{Erase, Expire, Restore, SealedColumn, Table, reencrypted};
use crate::cards::revocation;
use crate::credentials::activation;
use crate::people::{attempts, one_time_token};
use crate::{approvals, login, mail, sso, staff, verification};

/// Every table. Each duty is carried out in this order, so a table from which erasure deletes
/// stands before the tables that it refers to.
#[rustfmt::skip]
pub static TABLES: &[Table] = &[
    //
    // The search index.
    //
    Table {
        name: "person_word",
        erase: &[Erase::FromSearchIndex, Erase::Rewrite],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "person_unindexed",
        erase: &[Erase::NotNeeded("the step for person_word clears this table too")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    //
    // Phones, cards, and what was begun with them.
    //
    Table {
        name: "activation",
        erase: &[Erase::ById("DELETE FROM activation WHERE person = $1")],
        restore: Restore::CancelActivations,
        reencrypt: &[SealedColumn::ShortLived("sealed_offer")],
        expire: Expire::Alone(|app| Box::pin(activation::cancel_abandoned(app))),
    },
    Table {
        name: "session",
        erase: &[Erase::ById("DELETE FROM session WHERE person = $1")],
        restore: Restore::Run("DELETE FROM session"),
        reencrypt: &[],
        expire: Expire::Shared(|conn| Box::pin(login::session::purge_ended(conn))),
    },
    Table {
        name: "ended_session",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Run("DELETE FROM ended_session WHERE expires_at <= $1"),
    },
    Table {
        name: "submission",
        erase: &[],
        restore: Restore::Run("DELETE FROM submission"),
        reencrypt: &[SealedColumn::ShortLived("sealed_answer")],
        expire: Expire::Run("DELETE FROM submission WHERE expires_at <= $1"),
    },
    Table {
        name: "known_browser",
        erase: &[Erase::ById("DELETE FROM known_browser WHERE person = $1")],
        restore: Restore::Run("DELETE FROM known_browser"),
        reencrypt: &[],
        expire: Expire::Run("DELETE FROM known_browser WHERE expires_at <= $1"),
    },
    Table {
        name: "card_ticket",
        erase: &[Erase::ById("DELETE FROM card_ticket WHERE person = $1")],
        restore: Restore::Run("DELETE FROM card_ticket"),
        reencrypt: &[],
        expire: Expire::Shared(|conn| Box::pin(login::purge_expired_tickets(conn))),
    },
    Table {
        name: "spent_challenge",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::With("card_ticket"),
    },
    Table {
        name: "seed",
        erase: &[Erase::ById("DELETE FROM seed WHERE person = $1")],
        restore: Restore::SpendCodes(
            "UPDATE seed SET last_step = $1, watched_party = NULL WHERE last_step < $1",
        ),
        reencrypt: &[
            reencrypted!(
                "seed"."sealed_seed", Seed,
                key: "person", row: "credential", person: "person",
            ),
        ],
        expire: Expire::Never,
    },
    Table {
        name: "suspension",
        erase: &[
            Erase::ById(
                "DELETE FROM suspension
                 WHERE credential IN (SELECT id FROM credential WHERE person = $1)",
            ),
        ],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "credential",
        erase: &[Erase::ById("DELETE FROM credential WHERE person = $1"), Erase::Rewrite],
        restore: Restore::Keep,
        reencrypt: &[
            reencrypted!(
                "credential"."sealed_push_address", PushAddress,
                key: "id", row: "id", person: "person",
            ),
        ],
        expire: Expire::Never,
    },
    Table {
        name: "card",
        erase: &[Erase::ById("DELETE FROM card WHERE person = $1"), Erase::Rewrite],
        restore: Restore::Keep,
        reencrypt: &[
            reencrypted!(
                "card"."sealed_chain", CardChain,
                key: "id", row: "id", person: "person",
            ),
        ],
        expire: Expire::Never,
    },
    //
    // Verification, approvals and single sign-on.
    //
    Table {
        name: "answer",
        erase: &[],
        restore: Restore::Run("DELETE FROM answer"),
        reencrypt: &[],
        expire: Expire::Alone(|app| Box::pin(verification::purge_old_answers(app))),
    },
    Table {
        name: "approval",
        erase: &[Erase::ById("DELETE FROM approval WHERE person = $1")],
        // A party's outcomes stay, so that its repeat asks nobody again. The portal is party 0.
        restore: Restore::Run("DELETE FROM approval WHERE state = 'pending' OR party = 0"),
        reencrypt: &[
            reencrypted!(
                "approval"."sealed_content", Approval,
                key: "id", row: "id", person: "person",
            ),
        ],
        expire: Expire::Alone(|app| Box::pin(approvals::purge_old(app))),
    },
    Table {
        name: "open_approval",
        erase: &[],
        restore: Restore::Run("DELETE FROM open_approval"),
        reencrypt: &[SealedColumn::ShortLived("sealed_content")],
        expire: Expire::Run("DELETE FROM open_approval WHERE kept_until <= $1"),
    },
    Table {
        name: "approval_hold",
        erase: &[Erase::ById("DELETE FROM approval_hold WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::With("approval"),
    },
    Table {
        name: "consent",
        erase: &[Erase::ById("DELETE FROM consent WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "consent_withdrawal",
        erase: &[Erase::ById("DELETE FROM consent_withdrawal WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "attempt",
        erase: &[Erase::ById("DELETE FROM attempt WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Shared(|conn| Box::pin(attempts::purge_old(conn))),
    },
    Table {
        name: "login_attempt",
        erase: &[],
        restore: Restore::Run("DELETE FROM login_attempt"),
        reencrypt: &[],
        expire: Expire::Run("DELETE FROM login_attempt WHERE expires_at <= $1"),
    },
    Table {
        name: "party_session",
        erase: &[Erase::ById("DELETE FROM party_session WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Run("DELETE FROM party_session WHERE expires_at <= $1"),
    },
    Table {
        name: "logout_notice",
        erase: &[Erase::ById("DELETE FROM logout_notice WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Shared(|conn| Box::pin(sso::back_channel::purge_unsendable(conn))),
    },
    Table {
        name: "sso_grant",
        erase: &[Erase::ById("DELETE FROM sso_grant WHERE person = $1")],
        restore: Restore::Run("DELETE FROM sso_grant"),
        reencrypt: &[],
        expire: Expire::Shared(|conn| Box::pin(sso::purge_expired(conn))),
    },
    Table {
        name: "guesses",
        erase: &[Erase::ById("DELETE FROM guesses WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    //
    // A person's other data.
    //
    Table {
        name: "request",
        erase: &[Erase::ById("DELETE FROM request WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[
            reencrypted!(
                "request"."sealed_data", Request,
                key: "id", row: "id", person: "person",
            ),
            reencrypted!(
                "request"."sealed_reason", DecisionReason,
                key: "id", row: "id", person: "person",
            ),
        ],
        expire: Expire::Never,
    },
    Table {
        name: "password",
        erase: &[Erase::ById("DELETE FROM password WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[
            reencrypted!(
                "password"."sealed_hashes", PasswordHashes,
                key: "person", row: "person", person: "person",
            ),
        ],
        expire: Expire::Never,
    },
    Table {
        name: "pass",
        erase: &[Erase::ById("DELETE FROM pass WHERE person = $1")],
        restore: Restore::Run("DELETE FROM pass"),
        reencrypt: &[SealedColumn::ShortLived("sealed_note")],
        expire: Expire::Shared(|conn| Box::pin(one_time_token::purge_expired(conn))),
    },
    Table {
        name: "email_change",
        erase: &[Erase::ById("DELETE FROM email_change WHERE person = $1")],
        restore: Restore::Run("DELETE FROM email_change"),
        reencrypt: &[SealedColumn::ShortLived("sealed_address")],
        expire: Expire::Run("DELETE FROM email_change WHERE expires_at <= $1"),
    },
    Table {
        name: "terms_acceptance",
        erase: &[Erase::ById("DELETE FROM terms_acceptance WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "affiliation",
        erase: &[Erase::ById("DELETE FROM affiliation WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "scim_user",
        erase: &[Erase::ById("DELETE FROM scim_user WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[
            reencrypted!(
                "scim_user"."sealed_user", ScimUser,
                key: "id", row: "id", person: "person",
            ),
        ],
        expire: Expire::Never,
    },
    Table {
        name: "person_suspension",
        erase: &[Erase::ById("DELETE FROM person_suspension WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[
            reencrypted!(
                "person_suspension"."sealed_reason", SuspensionReason,
                key: "id", row: "id", person: "person",
            ),
        ],
        expire: Expire::Never,
    },
    Table {
        name: "invitation",
        erase: &[Erase::ById("DELETE FROM invitation WHERE person = $1")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "paced_mail",
        erase: &[Erase::ById("DELETE FROM paced_mail WHERE person = $1")],
        restore: Restore::Run("DELETE FROM paced_mail"),
        reencrypt: &[
            reencrypted!(
                "paced_mail"."sealed_mail", Mail,
                key: "id", row: "id", person: "person",
            ),
        ],
        expire: Expire::Elsewhere("bulk_mail, which moves each row to the outbox"),
    },
    Table {
        name: "mail_pace",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "outbox",
        erase: &[Erase::ById("DELETE FROM outbox WHERE person = $1"), Erase::Rewrite],
        restore: Restore::Run(
            "UPDATE outbox SET sealed_mail = NULL, next_try_at = NULL, error = 'withdrawn'
             WHERE next_try_at IS NOT NULL",
        ),
        reencrypt: &[SealedColumn::ShortLived("sealed_mail")],
        expire: Expire::Shared(|conn| Box::pin(mail::purge_old(conn))),
    },
    //
    // The audit log.
    //
    Table {
        name: "audit_event",
        erase: &[Erase::NotNeeded("the chain holds only an id, which then leads to nobody")],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Elsewhere("the job that prunes the audit log"),
    },
    Table {
        name: "audit_details",
        erase: &[
            Erase::ById("DELETE FROM audit_details WHERE person = $1"),
            // A card that was refused before its holder was registered.
            Erase::ByNationalId(
                r#"DELETE FROM audit_details
                   WHERE person IS NULL AND details LIKE '%"' || $1 || '"%'"#,
            ),
            // Their staff account, unless it still has a role grant.
            Erase::ByNationalId(
                "DELETE FROM audit_details WHERE person IN (SELECT id FROM staff
                     WHERE national_id = $1 AND id NOT IN (SELECT staff FROM staff_right))",
            ),
            Erase::Rewrite,
        ],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Elsewhere("the job that prunes the audit log"),
    },
    Table {
        name: "audit_address",
        erase: &[
            Erase::ById("DELETE FROM audit_address WHERE person = $1"),
            Erase::ByNationalId(
                "DELETE FROM audit_address WHERE person IN (SELECT id FROM staff
                     WHERE national_id = $1 AND id NOT IN (SELECT staff FROM staff_right))",
            ),
        ],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Elsewhere("the job that prunes the audit log"),
    },
    Table {
        name: "audit_checkpoint",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Elsewhere("the job that prunes the audit log"),
    },
    Table {
        name: "audit_start",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    //
    // People, after all that refers to them.
    //
    Table {
        name: "person",
        erase: &[Erase::ById("DELETE FROM person WHERE id = $1"), Erase::Rewrite],
        restore: Restore::Keep,
        reencrypt: &[
            reencrypted!(
                "person"."sealed_particulars", Particulars,
                key: "id", row: "id", person: "id",
            ),
        ],
        expire: Expire::Elsewhere("the life cycle's calendar, which erases deleted people"),
    },
    //
    // Staff. An account is erased with its person only if it has no role grant.
    //
    Table {
        name: "staff_session",
        erase: &[
            Erase::ByNationalId(
                "DELETE FROM staff_session
                 WHERE staff IN (SELECT id FROM staff WHERE national_id = $1)
                     AND staff NOT IN (SELECT staff FROM staff_right)",
            ),
        ],
        restore: Restore::Run("DELETE FROM staff_session"),
        reencrypt: &[SealedColumn::ShortLived("sealed_chain")],
        expire: Expire::Shared(|conn| Box::pin(staff::session::purge_ended(conn))),
    },
    Table {
        name: "staff",
        erase: &[
            Erase::ByNationalId(
                "DELETE FROM staff
                 WHERE national_id = $1 AND id NOT IN (SELECT staff FROM staff_right)",
            ),
            Erase::Rewrite,
        ],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Elsewhere("staff::upkeep, some time after the last role grant has ended"),
    },
    Table {
        name: "staff_right",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Elsewhere("staff::upkeep, when a temporary role grant ends"),
    },
    Table {
        name: "right_review",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "api_secret",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "api_key",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "upload",
        erase: &[],
        restore: Restore::Run("DELETE FROM upload"),
        reencrypt: &[SealedColumn::ShortLived("sealed_part")],
        expire: Expire::Run(
            "DELETE FROM upload WHERE id IN (SELECT id FROM upload WHERE expires_at <= $1)",
        ),
    },
    //
    // Trusted CAs and their revocation data.
    //
    Table {
        name: "authority",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "card_issuer",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "crl_source",
        erase: &[],
        restore: Restore::Run("UPDATE crl_source SET due_at = 0, busy_until = NULL"),
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "crl",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Alone(|app| Box::pin(revocation::tidy(app))),
    },
    Table {
        name: "crl_part",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::With("crl"),
    },
    Table {
        name: "ocsp_answer",
        erase: &[],
        restore: Restore::Run("DELETE FROM ocsp_answer WHERE reason IS NULL"),
        reencrypt: &[],
        expire: Expire::With("crl"),
    },
    //
    // Relying parties.
    //
    Table {
        name: "relying_party",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "party_key",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[
            reencrypted!(
                "party_key"."sealed_key", RadiusSecret,
                key: "party", row: "party", person: "CAST(0 AS BIGINT)",
            ),
        ],
        expire: Expire::Elsewhere("relying_parties::keys, when it next replaces a key"),
    },
    Table {
        name: "refused_call",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "signing_key",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[
            reencrypted!(
                "signing_key"."sealed_key", SigningKey,
                key: "id", row: "id", person: "CAST(0 AS BIGINT)",
            ),
        ],
        expire: Expire::Never,
    },
    //
    // The issuer's units, terms and sources of people.
    //
    Table {
        name: "unit",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "terms",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "scim_source",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "directory_sync",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    //
    // The installation itself.
    //
    Table {
        name: "data_key",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "key_handover",
        erase: &[],
        restore: Restore::Run("DELETE FROM key_handover"),
        reencrypt: &[],
        expire: Expire::Shared(|conn| {
            let now = conn.now();
            Box::pin(data_keys::purge_handovers(conn, now))
        }),
    },
    Table {
        name: "in_service",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "clock",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "table_rewrite",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
    Table {
        name: "schema_version",
        erase: &[],
        restore: Restore::Keep,
        reencrypt: &[],
        expire: Expire::Never,
    },
];
