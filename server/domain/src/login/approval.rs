//! Logging in by approval: the portal asks for an approval like any party, and shows the number.

use std::time::Duration;

use cardpass_protocol::check_approval_text;
use cardpass_store::Result;
use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

use super::session::{Client, Method, Session};
use super::start::{self, Login};
use crate::approvals::push::Pusher;
use crate::approvals::{self, Ask, LockedApproval, State};
use crate::audit::{Actor, Change};
use crate::credentials;
use crate::i18n::Language;
use crate::ids::{ApprovalId, PartyId};
use crate::people::{self, Handle, language};
use crate::relying_parties::Party;
use crate::state::{AppState, Connection};

const LASTS: Duration = Duration::from_secs(approvals::DEFAULT_SECONDS as u64);
/// How long after the expiry the browser may still come for its session.
const MARGIN: Duration = Duration::from_mins(1);

/// A login that has begun, which its browser carries under a keyed hash. Where nobody could be
/// asked it looks the same, and names an approval that does not exist.
#[derive(Debug, Serialize, Deserialize)]
pub struct Begun {
    id: [u8; 8],
    /// The number that the person is to type into the app.
    pub number: String,
    expires_at: Time,
}

/// How far a login by approval has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// The person has not answered yet.
    Waiting,
    /// The person has approved, and the browser can fetch its session.
    Approved,
    /// It was declined, has run out or has been used.
    Over,
}

/// Asks the phones of whoever `name` is. `service` is the party that the login is for, if any.
pub async fn begin(
    app: &AppState,
    pusher: &Pusher,
    name: &str,
    client: &Client,
    service: Option<&str>,
) -> Result<Begun> {
    let mut change = Change::begin(app, Actor::Visitor(client.address)).await?;
    let id = ApprovalId::generate();
    let number = approvals::generate_number();
    let mut begun = Begun { id: id.0.to_be_bytes(), number, expires_at: change.now() + LASTS };
    let Ok(handle) = Handle::new(name.to_owned(), &app.settings().issuer.country) else {
        return Ok(begun);
    };
    let language = match people::named(&mut change, name).await? {
        Some(person) => language::of(&mut change, person).await?,
        None => app.issuer_pages().languages.or_default(None).clone(),
    };
    let text = text_to_approve(app, &language, client, service);
    let ask = Ask { person: handle, text, min_level: None, lasts: LASTS };
    let asked = approvals::ask(&mut change, &Party::portal(app.settings()), ask).await?;
    change.commit().await?;
    if let Ok(asked) = asked {
        pusher.wake(app, &asked);
        begun.id = asked.approval.id.0.to_be_bytes();
        begun.number = asked.approval.number;
    }
    Ok(begun)
}

/// What the phone shows: which service is being logged in to, and from which browser.
fn text_to_approve(
    app: &AppState,
    language: &Language,
    client: &Client,
    service: Option<&str>,
) -> String {
    let issuer = app.settings().issuer.issuer_name.as_str();
    let party = service.unwrap_or(issuer);
    let browser = if client.browser.is_empty() {
        client.address.to_string()
    } else {
        format!("{}, {}", client.browser, client.address)
    };
    let arguments =
        [("issuer", issuer.into()), ("party", party.into()), ("browser", browser.into())];
    let text = language.text("approval-text", &arguments);
    if let Err(cause) = check_approval_text(&text) {
        // A phone that is sent such a text shows no approval at all.
        tracing::warn!("the message approval-text is not used: {cause}");
        return party.to_owned();
    }
    text
}

impl Begun {
    /// Its approval's id.
    pub fn id(&self) -> ApprovalId {
        ApprovalId(i64::from_be_bytes(self.id))
    }

    /// How long the person still has to approve.
    pub fn time_left(&self, now: Time) -> Duration {
        self.expires_at.since(now)
    }

    /// Whether its browser may still come for a session.
    pub fn is_current(&self, now: Time) -> bool {
        now < self.expires_at + MARGIN
    }

    /// How far it has come.
    pub async fn stage(&self, conn: &mut Connection) -> Result<Stage> {
        let state = approvals::find(conn, self.id()).await?.map(|approval| approval.state);
        Ok(self.stage_at(state, conn.now()))
    }

    fn stage_at(&self, state: Option<State>, now: Time) -> Stage {
        match state {
            Some(State::Approved) if self.is_current(now) => Stage::Approved,
            Some(State::Pending) | None if now < self.expires_at => Stage::Waiting,
            _ => Stage::Over,
        }
    }

    /// Spends the approval on a session. The caller commits the change.
    pub async fn finish(&self, change: &mut Change, client: Client) -> Result<Option<Login>> {
        let found = approvals::lock(change, self.id(), PartyId::PORTAL).await?;
        let Some(LockedApproval { locked, mut approval }) = found else { return Ok(None) };
        if self.stage_at(Some(approval.state), change.now()) != Stage::Approved {
            return Ok(None);
        }
        let Some(given) = &approval.given else { return Ok(None) };
        let Some(phone) =
            credentials::find_working(change, given.credential, approval.person).await?
        else {
            return Ok(None);
        };
        approval.state = State::Used;
        approval.save(change, locked).await?;
        let session = Session::by_phone(&phone, Method::Approval, client, change.now());
        Ok(Some(start::open(change, locked, session).await?))
    }
}
