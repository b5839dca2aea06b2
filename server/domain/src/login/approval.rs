//! The third way in: the portal asks for an approval like any party, and shows the number.

use std::time::Duration;

use cardpass_protocol::check_approval_text;
use cardpass_store::Result;
use cardpass_system::clock::Time;
use serde::{Deserialize, Serialize};

use super::Login;
use super::session::{Client, Method, Session};
use crate::approvals::push::Pusher;
use crate::approvals::{self, Ask, State};
use crate::audit::{Actor, Change};
use crate::credentials;
use crate::ids::{ApprovalId, PartyId};
use crate::people::{self, Handle, language};
use crate::relying_parties::Party;
use crate::state::{AppState, Connection};

const LASTS: Duration = Duration::from_secs(approvals::DEFAULT_SECONDS as u64);
/// How long after the expiry the browser may still come for its session.
const MARGIN: Duration = Duration::from_mins(1);

/// What the browser that began carries, vouched for. Where nobody could be asked it looks the same,
/// and names an approval that does not exist.
#[derive(Debug, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Begun {
    id: [u8; 8],
    pub number: String,
    expires_at: Time,
}

/// How a login by approval stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Stage {
    Waiting,
    Approved,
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
    let (id, number) = (ApprovalId::generate(), approvals::generate_number());
    let mut begun = Begun { id: id.0.to_be_bytes(), number, expires_at: change.now() + LASTS };
    let Ok(handle) = Handle::new(name.to_owned(), &app.settings().issuer.country) else {
        return Ok(begun);
    };
    let language = match people::named(&mut change, name).await? {
        Some(person) => language::of(&mut change, person).await?,
        None => app.issuer_pages().languages.or_default(None).clone(),
    };
    let whence = [client.browser.clone(), client.address.to_string()]
        .into_iter()
        .filter(|it| !it.is_empty());
    let issuer = app.settings().issuer.issuer_name.as_str();
    let arguments = [
        ("issuer", issuer.into()),
        ("party", service.unwrap_or(issuer).into()),
        ("browser", Vec::from_iter(whence).join(", ").into()),
    ];
    let mut text = language.text("approval-text", &arguments);
    if let Err(cause) = check_approval_text(&text) {
        // A phone that is sent such a text shows no approval at all.
        tracing::warn!("the message approval-text is not used: {cause}");
        text = service.unwrap_or(issuer).to_owned();
    }
    let ask = Ask { person: handle, text, min_level: None, lasts: LASTS };
    let asked = approvals::ask(&mut change, &Party::portal(app.settings()), ask).await?;
    change.commit().await?;
    if let Ok(asked) = asked {
        pusher.wake(app, &asked);
        (begun.id, begun.number) = (asked.approval.id.0.to_be_bytes(), asked.approval.number);
    }
    Ok(begun)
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

    /// How it stands.
    pub async fn stage(&self, conn: &mut Connection) -> Result<Stage> {
        let state = approvals::find(conn, self.id()).await?.map(|it| it.state);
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
        let is_usable =
            self.stage_at(found.as_ref().map(|it| it.state), change.now()) == Stage::Approved;
        let Some((id, mut approval)) =
            found.filter(|_| is_usable).and_then(|it| Some((it.given.as_ref()?.credential, it)))
        else {
            return Ok(None);
        };
        let Some(phone) = credentials::find_working(change, id, approval.person).await? else {
            return Ok(None);
        };
        approval.state = State::Used;
        approval.save(change).await?;
        let session = Session::by_phone(&phone, Method::Approval, client, change.now());
        super::open(change, session).await.map(Some)
    }
}
