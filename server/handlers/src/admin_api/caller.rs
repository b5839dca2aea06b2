//! The key behind a request, and the people and units that it names.

use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::request::Parts;
use cardpass_admin::operations::{AdminError, Principal, people, units};
use cardpass_domain::AppState;
use cardpass_domain::ids::{PersonId, UnitId};
use cardpass_domain::people::listing::Filter;
use cardpass_domain::staff::api_key;
use cardpass_pki::NationalId;
use cardpass_store::InternalError;

use super::failure::{Failure, Result};
use crate::http::{Peer, authorization};
use crate::rate_limit::{Rate, Sender};

/// What the handlers share.
#[derive(Clone)]
pub struct Shared {
    pub app: AppState,
    /// Counts the requests that come without a working key.
    pub rate: Rate,
}

/// The key that a request has shown. It is looked up each time, so its removal applies at once.
pub struct Caller(pub Principal);

impl FromRequestParts<Shared> for Caller {
    type Rejection = Failure;

    async fn from_request_parts(head: &mut Parts, shared: &Shared) -> Result<Self> {
        let &Peer(address) = head.extensions.get().ok_or(InternalError::Damaged("connection"))?;
        let cause = match authorization(&head.headers, "bearer") {
            None => "send Authorization: Bearer KEY".to_owned(),
            Some(secret) => match api_key::authenticate(&shared.app, secret, address).await? {
                Ok(key) => return Ok(Self(Principal::key(&shared.app, key, address))),
                Err(refusal) => refusal.to_string(),
            },
        };
        if !shared.rate.admits(Sender::at(address)) {
            let message = "too many requests without a working key have come from this address";
            return Err(Failure::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", message));
        }
        Err(Failure::new(StatusCode::UNAUTHORIZED, "bad_key", cause))
    }
}

impl Caller {
    /// The person with this national id, user name or audit id.
    pub async fn person(&self, typed: &str) -> Result<PersonId> {
        let person = people::resolve(&self.0, typed).await?;
        Ok(person.ok_or(AdminError::NotFound("person"))?.id)
    }

    /// The unit with this id or name, or else the key's own.
    pub async fn unit(&self, typed: Option<&str>) -> Result<UnitId> {
        Ok(units::resolve(&self.0, typed).await?)
    }

    /// The people of a unit whom a source lists.
    pub async fn group(&self, unit: Option<&str>, source: Option<String>) -> Result<Filter> {
        Ok(Filter { unit: Some(self.unit(unit).await?), source, ..Filter::default() })
    }

    /// Reads a national id from `field`. A bare number is one of the issuer's country.
    pub fn national_id(&self, field: &str, typed: &str) -> Result<NationalId> {
        let country = &self.0.app().settings().issuer.country;
        NationalId::parse(typed, country).map_err(|cause| Failure::invalid(field, cause))
    }
}
