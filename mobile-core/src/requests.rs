//! What a phone asks of its issuer once it has a credential.

use cardpass_protocol::{
    Allowance, CredentialId, Message, Nonce, Report, Request, Seed, Standing, Unsigned, Waited,
};

use crate::async_authenticator::AsyncAuthenticator;
use crate::code::Unlocked;
use crate::error::Error;
use crate::exchange::{Answer, is_valid_name};
use crate::host::{Host, Resource};
use crate::platform::Response;
use crate::stored::{Guard, Record};

/// With this many unanswered requests, the phone first checks that the issuer can be reached.
/// Otherwise a long time offline would fill the list, and push out a request that did arrive.
const UNANSWERED_UNTIL_PROBE: usize = 8;

/// The most fingerprints of unanswered requests that a record keeps.
const MAX_UNANSWERED: usize = 64;

/// Builds the message around a [`Request`]. It is called again if the request is sent again.
pub(crate) type BuildMessage<'a> = &'a dyn Fn(Request, &Record) -> Message;

impl<H: Host> AsyncAuthenticator<H> {
    /// Corrects the clock's offset and asks where the credential stands. One that has
    /// [ended](Standing::Ended) is erased from the phone. Needs no unlocking.
    pub async fn sync(&self, id: CredentialId) -> Result<Standing, Error> {
        let sync = |request, record: &Record| Message::Sync {
            request,
            protection: Some(record.vault.guard.seed_protection()),
        };
        Ok(self.request(id, None, &sync).await?.standing)
    }

    /// A long poll of up to 25 seconds. Says whether the status with this revision is out of date.
    /// Other calls need not wait for it.
    pub async fn wait_for_change(&self, id: CredentialId, revision: &str) -> Result<bool, Error> {
        let record = self.record(id).await?;
        let wait = Message::Wait { credential: id, revision: revision.to_owned() };
        let answer = self.send(&record.issuer, &record.signer, &wait, None).await?;
        Ok(answer.read::<Waited>()?.body.changed)
    }

    /// Ends the credential at its issuer, and then erases it. Needs no unlocking, so it serves a
    /// person who has forgotten the PIN. After a failure nothing is erased, so call it again.
    pub async fn sign_off(&self, id: CredentialId) -> Result<(), Error> {
        let report = self.request(id, None, &|request, _| Message::SignOff(request)).await?;
        if report.standing != Standing::Ended {
            return Err(Error::BadAnswer);
        }
        Ok(())
    }

    /// The parties at which wrong codes were typed, those that take no code first.
    pub async fn allowances(&self, unlocked: &Unlocked) -> Result<Vec<Allowance>, Error> {
        let report =
            self.request_with_mac(unlocked, &|request, _| Message::Allowances(request)).await?;
        validated_allowances(report)
    }

    /// Ends the wait and refills the allowance of wrong codes, at one party or at all. Returns
    /// what [`AsyncAuthenticator::allowances`] would now.
    pub async fn refill(
        &self,
        unlocked: &Unlocked,
        party: Option<&str>,
    ) -> Result<Vec<Allowance>, Error> {
        let refill =
            |request, _: &Record| Message::Refill { request, party: party.map(str::to_owned) };
        let report = self.request_with_mac(unlocked, &refill).await?;
        validated_allowances(report)
    }

    /// Sends a request that needs the MAC. It fails unless the credential is active.
    pub(crate) async fn request_with_mac(
        &self,
        unlocked: &Unlocked,
        build_message: BuildMessage<'_>,
    ) -> Result<Report, Error> {
        let id = unlocked.credential().id;
        let seed = unlocked.seed()?;
        let standing = match self.request(id, Some(&seed), build_message).await {
            Ok(report) if report.standing == Standing::Active => return Ok(report),
            Ok(report) => report.standing,
            Err(Error::Suspended) => self.sync(id).await?,
            Err(error) => return Err(error),
        };
        Err(match standing {
            Standing::Pending => Error::Pending,
            Standing::Ended => Error::Ended,
            Standing::Suspended => Error::Suspended,
            Standing::Active => Error::Unreachable("the standing changed meanwhile".into()),
        })
    }

    /// Sends a request, and stores the time, the standing and the next token from its answer.
    pub(crate) async fn request(
        &self,
        id: CredentialId,
        seed: Option<&Seed>,
        build_message: BuildMessage<'_>,
    ) -> Result<Report, Error> {
        let _lock = self.host.acquire(Resource::Network).await.map_err(Error::from_network)?;
        let unanswered = self.record(id).await?.unanswered.len();
        if unanswered >= UNANSWERED_UNTIL_PROBE
            && let Err(error @ Error::Unreachable(_)) = self.wait_for_change(id, "").await
        {
            return Err(error);
        }
        let mut answer = self.send_with_counter_above(0, id, seed, build_message).await?;
        // Another copy of this phone may have used the counter. The issuer can only tell that from
        // a replayed request if it gets one with a new counter.
        if let Some(counter) = answer.counter_if_replayed() {
            answer = self.send_with_counter_above(counter, id, seed, build_message).await?;
        }
        let Answer { body: report, sent, arrived } = answer.read::<Report>()?;

        let mut stored = self.load().await?;
        let record = stored.record(id)?;
        record.standing = report.standing;
        record.offset = record.offset.with_answer(report.time_ms, &sent, arrived);
        if let Some(token) = &report.token
            && is_valid_name(token)
        {
            record.token = Some(token.clone());
        }
        record.unanswered.clear();
        if let Some(left) = report.pin_tries_left
            && matches!(record.vault.guard, Guard::OnlinePin { .. })
        {
            record.vault.guard.set_tries_left(left);
        }
        if report.standing == Standing::Ended {
            stored.remove(id);
        }
        self.save_and_purge_keys(&mut stored).await?;
        Ok(report)
    }

    /// Saves the counter and the request's fingerprint before it sends. If the answer is lost, the
    /// next request lists that fingerprint, so the issuer does not take this phone for a copy.
    async fn send_with_counter_above(
        &self,
        counter: u32,
        id: CredentialId,
        seed: Option<&Seed>,
        build_message: BuildMessage<'_>,
    ) -> Result<Answer<Response>, Error> {
        let mut stored = self.load().await?;
        stored.update_offsets(&self.now());
        let record = stored.record(id)?;
        record.counter = record.counter.max(counter).saturating_add(1);
        let request = Request {
            credential: id,
            counter: record.counter,
            token: record.token.clone(),
            nonce: Some(Nonce::draw()),
            unanswered: record.unanswered.clone(),
        };
        let message = build_message(request, record);
        let fingerprint = Unsigned::new(&record.issuer, &message, None).fingerprint();
        record.unanswered.push(fingerprint);
        if record.unanswered.len() > MAX_UNANSWERED {
            record.unanswered.remove(0);
        }
        let record = record.clone();
        self.save(&stored).await?;
        drop(stored);
        match self.send(&record.issuer, &record.signer, &message, seed).await {
            Err(error) => Err(self.mark_if_key_lost(error, id, &record.signer.alias).await),
            answer => answer,
        }
    }
}

fn validated_allowances(report: Report) -> Result<Vec<Allowance>, Error> {
    let allowances = report.allowances.ok_or(Error::BadAnswer)?;
    for allowance in &allowances {
        if !is_valid_name(&allowance.party) || !is_valid_name(&allowance.party_name) {
            return Err(Error::BadAnswer);
        }
    }
    Ok(allowances)
}
