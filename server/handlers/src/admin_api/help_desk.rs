//! What the help desk and an administrator do for one person.

use cardpass_admin::operations::help_desk::{self, Lift};
use cardpass_admin::operations::{lifecycle, people};
use cardpass_domain::lifecycle::NewSuspension;
use cardpass_domain::people::Email;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::caller::Caller;
use super::described;
use super::failure::{Answer, Failure, done, ok};
use super::input::{Body, Path, id};
use super::values::Restriction;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Suspend {
    #[schema(example = "The bank reports misuse")]
    reason: String,
    /// Whether it counts towards a deletion.
    #[serde(default)]
    misconduct: bool,
    /// Send the person no mail.
    #[serde(default)]
    without_notice: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct LiftInput {
    /// By default the first that applies of a suspension, a lock and the report of a loss.
    what: Option<Restriction>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewEmail {
    email: String,
    /// How the person was identified.
    check: String,
}

#[derive(Serialize, ToSchema)]
pub struct ReplacedEmail {
    /// Whether another person has this address.
    email_is_shared: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Extend {
    /// The last day of the grace period.
    #[schema(value_type = String, format = Date)]
    until: Date,
}

/// Suspend a person
///
/// Their logins and phones stop at once.
#[utoipa::path(post, path = "/people/{person}/suspend", request_body = Suspend, responses((status = NO_CONTENT)))]
pub async fn suspend_person(
    caller: Caller,
    Path(person): Path,
    Body(input): Body<Suspend>,
) -> Answer {
    let suspension = NewSuspension {
        reason: &input.reason,
        is_for_misconduct: input.misconduct,
        with_notice: !input.without_notice,
    };
    help_desk::suspend(&caller.0, caller.person(&person).await?, suspension).await?;
    done()
}

/// Lift a suspension, a lock or the report of a loss
#[utoipa::path(post, path = "/people/{person}/lift", request_body = LiftInput, responses((status = OK, body = described::Lifted)))]
pub async fn lift_restriction(
    caller: Caller,
    Path(person): Path,
    Body(input): Body<LiftInput>,
) -> Answer {
    let lift = input.what.map_or(Lift::First, |what| Lift::Only(what.0));
    ok(&help_desk::lift(&caller.0, caller.person(&person).await?, lift).await?)
}

/// End the blocks after wrong codes or passwords
#[utoipa::path(post, path = "/people/{person}/refill", responses((status = OK, body = described::Refilled)))]
pub async fn end_blocks(caller: Caller, Path(person): Path) -> Answer {
    ok(&help_desk::refill(&caller.0, caller.person(&person).await?).await?)
}

/// Replace an e-mail address that the person can no longer read
#[utoipa::path(post, path = "/people/{person}/mailbox", request_body = NewEmail, responses((status = OK, body = ReplacedEmail)))]
pub async fn replace_email(
    caller: Caller,
    Path(person): Path,
    Body(input): Body<NewEmail>,
) -> Answer {
    let address: Email = input.email.parse().map_err(|cause| Failure::invalid("email", cause))?;
    let id = caller.person(&person).await?;
    help_desk::replace_mailbox(&caller.0, id, &address, &input.check, None).await?;
    let email_is_shared = people::is_email_shared(&caller.0, &address, Some(id)).await?;
    ok(&ReplacedEmail { email_is_shared })
}

/// Delete a phone
#[utoipa::path(delete, path = "/people/{person}/phones/{phone}", responses((status = NO_CONTENT)))]
pub async fn delete_phone(caller: Caller, Path((person, phone)): Path<(String, String)>) -> Answer {
    let holder = caller.person(&person).await?;
    help_desk::delete_phone(&caller.0, id("phone", &phone)?, Some(holder)).await?;
    done()
}

/// Extend the grace period after the last affiliation
#[utoipa::path(post, path = "/people/{person}/extend", request_body = Extend, responses((status = NO_CONTENT)))]
pub async fn extend_grace(caller: Caller, Path(person): Path, Body(input): Body<Extend>) -> Answer {
    lifecycle::extend_grace(&caller.0, caller.person(&person).await?, input.until).await?;
    done()
}

/// Delete a person who has been suspended for misconduct long or often enough
#[utoipa::path(post, path = "/people/{person}/delete", responses((status = NO_CONTENT)))]
pub async fn delete_person(caller: Caller, Path(person): Path) -> Answer {
    lifecycle::delete(&caller.0, caller.person(&person).await?).await?;
    done()
}

/// Restore a person who is deleted but not yet erased
#[utoipa::path(post, path = "/people/{person}/restore", responses((status = NO_CONTENT)))]
pub async fn restore_person(caller: Caller, Path(person): Path) -> Answer {
    lifecycle::restore(&caller.0, caller.person(&person).await?).await?;
    done()
}
