//! A login for which an identity provider has named the person, and only their phone is asked for.
//!
//! It opens nothing on the portal. Its session has no cookie, and serves only that party's tokens.

use std::sync::Arc;

use cardpass_protocol::Code;
use cardpass_store::{InternalError, Result};

use super::approval::{self, SpentApproval};
use super::attempt::{Attempt, Named};
use super::session::{self, Client, Method, Session};
use crate::approvals::push::Pusher;
use crate::approvals::{self, Ask, AskRefusal};
use crate::audit::{Actor, Change, LockedPerson};
use crate::credentials::{self, Credential};
use crate::diagnosis;
use crate::ids::{ApprovalId, PersonId};
use crate::people::{self, Handle, language};
use crate::relying_parties::attributes;
use crate::state::{AppState, Connection};
use crate::verification::{Reason, Request, Verdict, Verifier};

/// An attempt whose party has authenticated the name. Only such a name can ring a phone, or spend
/// its guesses.
#[derive(Clone, Copy)]
pub struct Vouched<'a> {
    attempt: &'a Attempt,
    person: PersonId,
}

/// Proof that the phone of the person who was named has answered.
pub struct Proven {
    /// The open change that has stored the session and ended the attempt.
    pub change: Change,
    /// That person's lock.
    pub locked: LockedPerson,
    /// The session for the party's tokens.
    pub session: Session,
}

impl<'a> Vouched<'a> {
    /// `None` unless the attempt has an authenticated name, and that is somebody's.
    pub fn of(attempt: &'a Attempt) -> Option<Self> {
        let named = attempt.terms.named.as_ref().filter(|named| named.is_authenticated)?;
        Some(Self { attempt, person: named.person? })
    }

    /// Why no phone of the person could answer, if none could.
    async fn obstacle(self, conn: &mut Connection) -> Result<Option<&'static str>> {
        let mut phones = credentials::active(conn, self.person).await?;
        phones.retain(|phone| !phone.is_suspended);
        let is_admitted = attributes::is_admitted(conn, &self.attempt.party, self.person).await?;
        if phones.is_empty() || !is_admitted {
            return Ok(Some(approvals::why_no_credential(conn, self.person).await?.name()));
        }
        let has_level = phones.iter().any(|phone| phone.level >= self.attempt.level());
        Ok((!has_level).then_some("level_too_low"))
    }

    /// Sends a request to the person's phones, within the party's limits.
    pub async fn prompt(
        self,
        app: &AppState,
        pusher: &Pusher,
        client: &Client,
    ) -> Result<Result<ApprovalId, AskRefusal>> {
        let mut change = Change::begin(app, Actor::Visitor(client.address)).await?;
        let language = language::of(&mut change, self.person).await?;
        let text = approval::text_for(app, client, Some(self.attempt));
        let text = text.write_plainly(&app.settings().issuer.issuer_name, &language);
        let mut ask = Ask::for_login(self.handle(&mut change).await?, text);
        ask.min_level = Some(self.attempt.level());
        let asked = approvals::ask(&mut change, &self.attempt.party, ask).await?;
        change.commit().await?;
        Ok(asked.map(|asked| {
            pusher.wake(app, &asked);
            asked.approval.id
        }))
    }

    /// Has the verifier check a code of the person's.
    pub async fn finish_by_code(
        self,
        app: &AppState,
        verifier: &Verifier,
        code: Option<Code>,
        client: Client,
    ) -> Result<Result<Proven, Reason>> {
        let request = Request {
            party: Arc::new(self.attempt.party.clone()),
            address: client.address,
            client: None,
            at: app.now(),
            person: self.handle(&mut app.read()).await?,
            code,
            min_level: Some(self.attempt.level()),
            request_id: None,
        };
        let id = match verifier.verify(request).await.or(Err(InternalError::Busy))? {
            Verdict::Accepted { credential, .. } => credential,
            Verdict::Refused(reason) => return Ok(Err(reason)),
        };
        let mut change = Change::begin(app, Actor::Person(self.person, client.address)).await?;
        let locked = change.lock_person(self.person).await?;
        // It may have been deleted or suspended since its code was accepted.
        let Some(phone) = credentials::find_working(&mut change, id, self.person).await? else {
            return Ok(Err(Reason::NoCredential));
        };
        Ok(Ok(prove(change, locked, self.attempt, &phone, Method::Code, client).await?))
    }

    async fn handle(self, conn: &mut Connection) -> Result<Handle> {
        let national_id = people::get(conn, self.person).await?.record.national_id;
        Handle::new(national_id.to_string(), &conn.settings().issuer.country)
            .or(Err(InternalError::Damaged("person")))
    }
}

/// Whether the party has named somebody whose phone cannot answer. If so, it records why. Only
/// after an authenticated name may the page say so, or it would tell who has a phone.
pub async fn lacks_phone(app: &AppState, attempt: &Attempt, client: &Client) -> Result<bool> {
    let Some(named) = attempt.terms.named.as_ref().filter(|named| named.is_authenticated) else {
        return Ok(false);
    };
    let actor = Actor::Visitor(client.address);
    let Some(vouched) = Vouched::of(attempt) else {
        let mut change = Change::begin(app, actor).await?;
        if let Some(claimed) = attempt.party.identify(&mut change, &named.name).await? {
            diagnosis::record_unknown_name(&mut change, attempt.party.id, &claimed.handle).await?;
        }
        change.commit().await?;
        return Ok(true);
    };
    let Some(reason) = vouched.obstacle(&mut app.read()).await? else { return Ok(false) };
    diagnosis::record_sign_on(app, actor, attempt.party.id, vouched.person, reason).await?;
    Ok(true)
}

/// Spends an approval on this attempt. The caller must have checked that this browser began it.
pub async fn finish_by_approval(
    app: &AppState,
    attempt: &Attempt,
    id: ApprovalId,
    client: Client,
) -> Result<Option<Proven>> {
    let Some(Named { person: Some(person), .. }) = attempt.terms.named else { return Ok(None) };
    let mut change = Change::begin(app, Actor::Person(person, client.address)).await?;
    let spent = approval::spend(&mut change, id, attempt.party.id).await?;
    // The browser could have brought the approval of another attempt.
    let fits = |spent: &SpentApproval| {
        spent.phone.person == person && spent.phone.level >= attempt.level()
    };
    let Some(SpentApproval { locked, phone }) = spent.filter(fits) else { return Ok(None) };
    Ok(Some(prove(change, locked, attempt, &phone, Method::Approval, client).await?))
}

async fn prove(
    mut change: Change,
    locked: LockedPerson,
    attempt: &Attempt,
    phone: &Credential,
    method: Method,
    client: Client,
) -> Result<Proven> {
    let session = Session::by_phone(phone, method, client, change.now());
    session::begin_without_cookie(&mut change, locked, &session).await?;
    attempt.end(&mut change).await?;
    Ok(Proven { change, locked, session })
}
