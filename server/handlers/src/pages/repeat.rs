//! Gives a form that is sent again the answer to its first sending: after a double tap, a reload
//! or Back.
//!
//! Each page puts a random id into its forms. A *submission* is that id with the form's address,
//! its fields and the browser's cookie. The first request with it runs to its end even if the
//! browser hangs up, and its answer is stored. Any other waits for that answer.

use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody, to_bytes};
use axum::extract::Request;
use axum::http::header::{CONTENT_TYPE, LOCATION};
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, StatusCode};
use axum::response::{IntoResponse, Redirect, Response};
use cardpass_domain::submissions::{self, Progress, Step};
use cardpass_domain::token::Token;
use cardpass_domain::{AppState, login, staff};
use cardpass_store::encryption::labels::HashLabel;
use cardpass_system::digest::Digest;
use serde::{Deserialize, Serialize};
use tokio::time::{Instant, sleep};

use super::cookies::{FORMS, SESSION, STAFF_SESSION};
use super::page::Answer;
use super::problem::Problem;
use crate::buffers;
use crate::http::{LONG_POLL, query_value, read_body, to_the_end};

/// The hidden field that holds a form's id.
const FIELD: &str = "submission";

/// A longer answer is not kept. Only a form that shows mistakes beside a long list is that long.
const MAX_ANSWER: usize = 256 * 1024;

const PAUSE: Duration = Duration::from_millis(50);

/// Marks the answer to a form that only asks how far something has come. A repeat asks again.
#[derive(Clone, Copy)]
pub struct NotFinal;

/// A form at one path, in one browser.
struct Form {
    app: AppState,
    digest: Digest,
    /// The cookie that tells the browser from others.
    browser: Option<Digest>,
    portal_session: Option<Token>,
    office_session: Option<Token>,
}

/// One sending of a form.
struct Submission {
    /// The id that its page put into it.
    id: String,
    digest: Digest,
}

/// An answer as it is kept.
#[derive(Serialize, Deserialize)]
struct Kept {
    status: u16,
    headers: Vec<(String, String)>,
    body: String,
    /// The id in the form that was answered.
    form_id: String,
    /// For a page, the browser's open sessions when it was shown.
    sessions: Option<Digest>,
}

/// Has `handler` answer a request, unless it repeats a form.
pub async fn answer_once<F>(
    app: &AppState,
    request: Request,
    handler: impl FnOnce(Request) -> F + Send + 'static,
) -> Answer
where
    F: Future<Output = Response> + Send,
{
    let (head, body) = request.into_parts();
    let form = Form::of(app, &head);
    if !is_form(&head) {
        return form.or_earlier_result(handler(Request::from_parts(head, body)).await).await;
    }
    let body = read_body(body, app).await.map_err(|error| Problem::Unreadable(error.status()))?;
    let submission = form.submission(&head, &body);
    let request = Request::from_parts(head, Body::from(body));
    let Some(submission) = submission else { return Ok(handler(request).await) };

    let work = async move {
        match form.claim_or_wait(submission.digest).await? {
            Some(first_answer) => Ok(first_answer),
            None => form.keep(submission, handler(request).await).await,
        }
    };
    to_the_end(buffers::carry(work)).await?
}

fn is_form(head: &Parts) -> bool {
    let media_type = head.headers.get(CONTENT_TYPE).map_or(&[][..], |value| value.as_bytes());
    head.method == Method::POST && media_type.starts_with(b"application/x-www-form-urlencoded")
}

impl Form {
    fn of(app: &AppState, head: &Parts) -> Self {
        let browser = FORMS.read(&head.headers).map(|token| token.digest());
        Self {
            app: app.clone(),
            digest: digest_of_form(app, browser, head.uri.path()),
            browser,
            portal_session: SESSION.read(&head.headers),
            office_session: STAFF_SESSION.read(&head.headers),
        }
    }

    /// The submission in a body, if the form has an id.
    fn submission(&self, head: &Parts, body: &Bytes) -> Option<Submission> {
        let id = query_value(str::from_utf8(body).ok(), FIELD).filter(|id| !id.is_empty())?;
        let query = head.uri.query().unwrap_or_default().as_bytes();
        let digest = hash(&self.app, &[b"sent", &self.digest, query, body]);
        Some(Submission { id: id.to_owned(), digest })
    }

    /// Stands for those of the browser's sessions that have not ended.
    async fn open_sessions(&self) -> Result<Digest, Problem> {
        let mut portal = Digest::default();
        if let Some(token) = &self.portal_session
            && login::session::resume(&self.app, token).await?.is_some()
        {
            portal = token.digest();
        }
        let mut office = Digest::default();
        if let Some(token) = &self.office_session
            && staff::session::resume(&self.app, token).await?.is_some()
        {
            office = token.digest();
        }
        Ok(hash(&self.app, &[b"sessions", &portal, &office]))
    }

    /// The answer to the first sending. `None` if this is the first.
    async fn claim_or_wait(&self, submission: Digest) -> Result<Option<Response>, Problem> {
        let give_up_at = Instant::now() + LONG_POLL;
        while Instant::now() < give_up_at {
            match submissions::progress::<Kept>(&mut self.app.read(), submission).await? {
                Some(Progress::Answered(kept)) => return self.repeat(kept).await.map(Some),
                None if submissions::claim(&self.app, submission).await? => return Ok(None),
                Some(Progress::Running) | None => sleep(PAUSE).await,
            }
        }
        Err(Problem::StillRunning)
    }

    async fn repeat(&self, kept: Kept) -> Answer {
        // Back has led to a page with mistakes, whose own form may have been sent afterwards.
        if kept.status == StatusCode::UNPROCESSABLE_ENTITY
            && let Some(latest) = self.latest_answer().await?
            && kept.body.contains(&latest.form_id)
            && let Some(result) = self.as_result(latest).await
        {
            return Ok(result);
        }
        self.replay(kept).await
    }

    /// A page is shown again only while the session that saw it lasts. A redirect shows nothing,
    /// and may be the one that began or ended the session.
    async fn replay(&self, kept: Kept) -> Answer {
        if let Some(sessions) = kept.sessions
            && sessions != self.open_sessions().await?
        {
            return Err(Problem::SentInEarlierLogin);
        }
        let mut response = Response::builder().status(kept.status);
        for (name, value) in kept.headers {
            response = response.header(name, value);
        }
        response.body(Body::from(kept.body)).or(Err(Problem::Unavailable))
    }

    /// Stores an answer, and hands it on. After a [`Problem`], a repeat is a new try.
    async fn keep(&self, submission: Submission, response: Response) -> Answer {
        let length = response.body().size_hint().upper();
        let is_short = length.is_some_and(|length| length <= MAX_ANSWER as u64);
        let marks = response.extensions();
        if marks.get::<Problem>().is_some() || marks.get::<NotFinal>().is_some() || !is_short {
            report(submissions::release(&self.app, submission.digest).await);
            return Ok(response);
        }
        let (head, body) = response.into_parts();
        let body = to_bytes(body, MAX_ANSWER).await.or(Err(Problem::Unavailable))?;
        let mut kept = Kept {
            status: head.status.as_u16(),
            headers: as_texts(&head.headers),
            body: String::from_utf8_lossy(&body).into_owned(),
            form_id: submission.id,
            sessions: None,
        };
        let next_path = kept.location().and_then(|to| to.split('?').next());
        let next_form = next_path.map(|path| digest_of_form(&self.app, self.browser, path));
        if next_form.is_none() {
            kept.sessions = Some(self.open_sessions().await.unwrap_or_default());
        }
        let step = Step { form: self.digest, next_form };
        report(submissions::answer(&self.app, submission.digest, step, &kept).await);
        Ok(Response::from_parts(head, Body::from(body)))
    }

    /// If a page is gone because this browser has just used its form, this leads to the result.
    async fn or_earlier_result(&self, response: Response) -> Answer {
        let is_gone = match response.extensions().get::<Problem>() {
            Some(&problem) => problem == Problem::NotFound,
            None => response.status() == StatusCode::GONE,
        };
        if is_gone
            && let Some(latest) = self.latest_answer().await?
            && let Some(result) = self.as_result(latest).await
        {
            return Ok(result);
        }
        Ok(response)
    }

    async fn latest_answer(&self) -> Result<Option<Kept>, Problem> {
        if self.browser.is_none() {
            return Ok(None);
        }
        Ok(submissions::latest_result(&mut self.app.read(), self.digest).await?)
    }

    /// What an answer has led to, if its form worked.
    async fn as_result(&self, kept: Kept) -> Option<Response> {
        match kept.location() {
            Some(to) if to.starts_with('/') => Some(Redirect::to(to).into_response()),
            None if kept.status == StatusCode::OK => self.replay(kept).await.ok(),
            // A redirect to a party carries a code, which works only once.
            _ => None,
        }
    }
}

fn digest_of_form(app: &AppState, browser: Option<Digest>, path: &str) -> Digest {
    hash(app, &[b"form", &browser.unwrap_or_default(), path.as_bytes()])
}

fn hash(app: &AppState, parts: &[&[u8]]) -> Digest {
    app.vault().keyed_hash(HashLabel::Submission, parts)
}

impl Kept {
    fn location(&self) -> Option<&str> {
        let found = self.headers.iter().find(|(name, _)| name == LOCATION.as_str());
        found.map(|(_, value)| value.as_str())
    }
}

fn as_texts(headers: &HeaderMap) -> Vec<(String, String)> {
    let mut texts = Vec::new();
    for (name, value) in headers {
        texts.push((name.to_string(), String::from_utf8_lossy(value.as_bytes()).into_owned()));
    }
    texts
}

/// The form has taken effect, so its sender gets the answer even if that could not be stored.
fn report(stored: cardpass_store::Result<()>) {
    if let Err(error) = stored {
        tracing::error!("a form's answer was not kept: {error}");
    }
}
