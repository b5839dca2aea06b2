//! Reading a request's path, query and body. An unknown field is refused, since a mistyped filter
//! would otherwise match everybody.

use std::fmt::Display;
use std::str::FromStr;

use axum::extract::{self, FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use cardpass_admin::operations::AdminError;
use serde::de::DeserializeOwned;

use super::caller::Shared;
use super::failure::{Failure, Result};
use crate::http::read_body;

/// The parameters in the path, as text.
pub struct Path<T = String>(pub T);

/// The parameters in the query.
pub struct Query<T>(pub T);

/// A JSON object. No body at all counts as an empty object.
pub struct Body<T>(pub T);

impl<T: DeserializeOwned + Send> FromRequestParts<Shared> for Path<T> {
    type Rejection = Failure;

    async fn from_request_parts(head: &mut Parts, shared: &Shared) -> Result<Self> {
        // PostgreSQL takes no NUL in a text, so no name has one.
        let has_nul = head.uri.path().contains("%00");
        match extract::Path::from_request_parts(head, shared).await {
            Ok(extract::Path(parameters)) if !has_nul => Ok(Self(parameters)),
            _ => Err(AdminError::NotFound("path").into()),
        }
    }
}

impl<T: DeserializeOwned> FromRequestParts<Shared> for Query<T> {
    type Rejection = Failure;

    async fn from_request_parts(head: &mut Parts, _: &Shared) -> Result<Self> {
        let query = extract::Query::try_from_uri(&head.uri);
        Ok(Self(query.map_err(|cause| Failure::malformed(cause.body_text()))?.0))
    }
}

impl<T: DeserializeOwned> FromRequest<Shared> for Body<T> {
    type Rejection = Failure;

    async fn from_request(request: Request, shared: &Shared) -> Result<Self> {
        let bytes = read_body(request.into_body(), &shared.app).await?;
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii_start();
        // serde would also take the fields from an array.
        if !text.starts_with(b"{") {
            return Err(Failure::malformed("the body must be a JSON object, at least {}"));
        }
        let body = axum::Json::from_bytes(text);
        Ok(Self(body.map_err(|cause| Failure::malformed(cause.body_text()))?.0))
    }
}

/// Reads the id of a `what`. A text that is no id names nothing.
pub fn id<T: FromStr>(what: &'static str, typed: &str) -> Result<T> {
    Ok(typed.parse().or(Err(AdminError::NotFound(what)))?)
}

/// Applies the rule of a field that may be left out.
pub fn checked<T, E: Display>(
    field: &str,
    typed: Option<String>,
    rule: impl FnOnce(&str) -> std::result::Result<T, E>,
) -> Result<Option<T>> {
    typed.as_deref().map(rule).transpose().map_err(|cause| Failure::invalid(field, cause))
}
