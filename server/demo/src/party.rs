//! A relying party's side of the API.

use anyhow::Result;
use reqwest::Method;
use serde_json::{Value, json};

use crate::browser::{Browser, Page};

/// A service that checks codes.
#[derive(Clone)]
pub struct Party {
    /// Its bearer key.
    pub key: String,
    client: Browser,
}

/// What the API said.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Answer {
    /// The HTTP status.
    pub status: u16,
    /// The body, or null if it was empty.
    pub body: Value,
}

impl Party {
    /// A party that reaches its node through `client`.
    pub fn new(client: Browser, key: String) -> Self {
        Self { key, client }
    }

    /// Asks whether a person's code is right.
    pub async fn verify(&self, person: &str, code: &str) -> Result<Answer> {
        self.send(json!({"person": person, "code": code}).to_string()).await
    }

    /// Sends any body.
    pub async fn send(&self, body: impl Into<reqwest::Body>) -> Result<Answer> {
        self.call(Method::POST, "verify", body).await
    }

    /// Asks a person to approve a text.
    pub async fn ask(&self, person: &str, text: &str) -> Result<Answer> {
        let body = json!({"person": person, "text": text});
        self.call(Method::POST, "approvals", body.to_string()).await
    }

    /// Waits for the outcome of what [`Party::ask`] began, for so many seconds at most.
    pub async fn outcome(&self, asked: &Answer, seconds: u32) -> Result<Answer> {
        let path = format!("approvals/{}?wait={seconds}", asked.text("approval"));
        self.call(Method::GET, &path, "").await
    }

    /// Makes any call below `/api/v1/`.
    pub async fn call(
        &self,
        method: Method,
        path: &str,
        body: impl Into<reqwest::Body>,
    ) -> Result<Answer> {
        let request = self.client.request(method, &format!("/api/v1/{path}"))?;
        let request = request.bearer_auth(&self.key).header("content-type", "application/json");
        let page = Page::load(request.body(body)).await?;
        let body =
            if page.body.is_empty() { Value::Null } else { serde_json::from_slice(&page.body)? };
        Ok(Answer { status: page.status.as_u16(), body })
    }
}

impl Answer {
    /// A text member of the body. It is empty if there is none.
    pub fn text(&self, name: &str) -> &str {
        self.body[name].as_str().unwrap_or_default()
    }

    /// `accepted`, or the reason for the refusal.
    pub fn verdict(&self) -> &str {
        match (self.status, self.body["accepted"].as_bool()) {
            (200, Some(true)) => "accepted",
            (200, _) | (_, Some(true)) => "contradictory",
            _ => self.body["reason"].as_str().unwrap_or("unexplained"),
        }
    }
}
