//! `POST /api/device`: every signed envelope of a phone. `docs/protocol.md` specifies it.

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::Response;
use axum::routing::post;
use axum::{Extension, Router};
use cardpass_protocol::{
    DEVICE_PATH, Envelope, EnvelopeError, MAX_BODY, Message, Refusal, RefusalKind, Signed,
};

use super::http::{BodyError, Peer, json, read_up_to};
use super::limits::AddressRate;
use crate::activation::{self, ClaimRefusal};
use crate::approval::AnswerRefusal;
use crate::audit::Change;
use crate::credential::CheckInRefusal;
use crate::lifecycle::{self, PhoneRefusal, Wish};
use crate::support::{Instance, Result};
use crate::vocabulary::Actor;

pub fn routes(instance: Instance) -> Router {
    let rate = AddressRate::new(&instance);
    Router::new().route(DEVICE_PATH, post(receive)).with_state((instance, rate))
}

async fn receive(
    State((instance, rate)): State<(Instance, AddressRate)>,
    Extension(Peer(address)): Extension<Peer>,
    request: Request,
) -> Response {
    if !rate.admits(request.extensions()) {
        let message = "too many requests have come from this address; try again in a minute";
        return refuse(StatusCode::TOO_MANY_REQUESTS, RefusalKind::Unavailable, message);
    }
    let body = match read_up_to(request.into_body(), MAX_BODY, &instance).await {
        Ok(body) => body,
        Err(error @ BodyError::Crowded) => {
            return refuse(error.status(), RefusalKind::Unavailable, error);
        }
        Err(error) => return refuse(error.status(), RefusalKind::Malformed, error),
    };
    match Envelope::open(&body, &instance.settings().url) {
        Ok(signed) => {
            answer(&instance, Actor::Phone(address), signed).await.unwrap_or_else(|fault| {
                tracing::error!("a phone was refused: {fault}");
                let message = "the issuer cannot answer now; try again shortly";
                refuse(StatusCode::SERVICE_UNAVAILABLE, RefusalKind::Unavailable, message)
            })
        }
        Err(error) => {
            let (status, kind) = match error {
                EnvelopeError::UnknownVersion(_) => {
                    (StatusCode::BAD_REQUEST, RefusalKind::UnknownVersion)
                }
                EnvelopeError::BadSignature => {
                    (StatusCode::UNAUTHORIZED, RefusalKind::BadSignature)
                }
                _ => (StatusCode::BAD_REQUEST, RefusalKind::Malformed),
            };
            refuse(status, kind, error)
        }
    }
}

async fn answer(instance: &Instance, actor: Actor, signed: Signed) -> Result<Response> {
    let (request, wish) = match signed.message() {
        Message::Claim(claim) => {
            let mut change = Change::begin(instance, actor).await?;
            let grant = activation::claim(&mut change, signed.key(), claim).await?;
            change.commit().await?;
            return Ok(grant.map_or_else(refuse_claim, |grant| json(StatusCode::OK, &grant)));
        }
        Message::Sync { request, protection } => (request, Wish::Sync(*protection)),
        Message::SignOff(request) => (request, Wish::SignOff),
        Message::Protect { request, protection } => (request, Wish::Protect(*protection)),
        Message::Allowances(request) => (request, Wish::Allowances),
        Message::Refill { request, party } => (request, Wish::Refill(party.as_deref())),
        Message::Approvals(request) => (request, Wish::Approvals),
        Message::Approve { request, approved } => (request, Wish::Approve(approved)),
        Message::Decline { request, approval, not_me } => {
            (request, Wish::Decline(approval, *not_me))
        }
        Message::Push { request, address } => (request, Wish::Push(address.as_deref())),
        _ => {
            let message = "this issuer does not take messages of that type";
            return Ok(refuse(StatusCode::BAD_REQUEST, RefusalKind::Malformed, message));
        }
    };
    let mut change = Change::begin(instance, actor).await?;
    let report = lifecycle::serve_phone(&mut change, &signed, request, wish).await?;
    change.commit().await?;
    Ok(report.map_or_else(refuse_wish, |report| json(StatusCode::OK, &report)))
}

fn refuse_claim(refusal: ClaimRefusal) -> Response {
    let (status, kind) = match refusal {
        ClaimRefusal::Text { .. } | ClaimRefusal::AnswerKey(_) => {
            (StatusCode::BAD_REQUEST, RefusalKind::Malformed)
        }
        ClaimRefusal::LinkUnusable => (StatusCode::GONE, RefusalKind::LinkUnusable),
        ClaimRefusal::ClaimedByAnother => (StatusCode::CONFLICT, RefusalKind::ClaimedByAnother),
    };
    refuse(status, kind, refusal)
}

fn refuse_wish(refusal: PhoneRefusal) -> Response {
    use PhoneRefusal::{Answer, CheckIn, PushAddress};
    let (status, kind) = match refusal {
        CheckIn(CheckInRefusal::Unknown) => (StatusCode::NOT_FOUND, RefusalKind::UnknownCredential),
        CheckIn(CheckInRefusal::Replayed) => (StatusCode::CONFLICT, RefusalKind::Replayed),
        CheckIn(CheckInRefusal::NotActive) => (StatusCode::FORBIDDEN, RefusalKind::NotActive),
        CheckIn(CheckInRefusal::BadMac) => (StatusCode::UNAUTHORIZED, RefusalKind::BadMac),
        Answer(AnswerRefusal::Gone) => (StatusCode::GONE, RefusalKind::ApprovalGone),
        Answer(AnswerRefusal::WrongNumber) => (StatusCode::FORBIDDEN, RefusalKind::WrongNumber),
        Answer(AnswerRefusal::Altered) | PushAddress(_) => {
            (StatusCode::BAD_REQUEST, RefusalKind::Malformed)
        }
    };
    refuse(status, kind, refusal)
}

fn refuse(status: StatusCode, error: RefusalKind, message: impl ToString) -> Response {
    json(status, &Refusal { error, message: message.to_string() })
}
