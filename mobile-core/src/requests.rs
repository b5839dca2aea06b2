//! What a phone asks of its issuer once it has a credential.

use cardpass_protocol::{
    Allowance, CredentialId, Message, Nonce, Report, Request, Seed, Standing, Unsigned,
};

use crate::exchange::{Answer, is_name};
use crate::stored::{Guard, Record};
use crate::{AsyncAuthenticator, Error, Host, Resource, Response, Unlocked};

/// After so many requests without an answer, the next is sent only once the issuer is in reach. So
/// no time without a network can push the one that it did get out of the phone's list.
const UNANSWERED_UNTIL_PROBE: usize = 8;
const MAX_UNANSWERED: usize = 64;

/// Makes a request's message. A request that is sent again gets a new one.
pub(crate) type Compose<'a> = &'a dyn Fn(Request, &Record) -> Message;

impl<H: Host> AsyncAuthenticator<H> {
    /// Corrects the clock's offset and asks where the credential stands. One that has
    /// [ended](Standing::Ended) is erased from the phone. Needs no unlocking.
    pub async fn sync(&self, id: CredentialId) -> Result<Standing, Error> {
        let sync = |request, record: &Record| Message::Sync {
            request,
            protection: Some(record.vault.guard.seed_protection()),
        };
        Ok(self.ask(id, None, &sync).await?.standing)
    }

    /// Ends the credential at its issuer, and then erases it. Needs no unlocking, so it serves a
    /// person who has forgotten the PIN. After a failure it is still here, and this can be repeated.
    pub async fn sign_off(&self, id: CredentialId) -> Result<(), Error> {
        let report = self.ask(id, None, &|request, _| Message::SignOff(request)).await?;
        (report.standing == Standing::Ended).then_some(()).ok_or(Error::BadAnswer)
    }

    /// The parties at which wrong codes were typed, those that take no code first.
    pub async fn allowances(&self, unlocked: &Unlocked) -> Result<Vec<Allowance>, Error> {
        allowances(self.ask_unlocked(unlocked, &|request, _| Message::Allowances(request)).await?)
    }

    /// Ends the wait and refills the allowance of wrong codes, at one party or at all. Returns
    /// what [`AsyncAuthenticator::allowances`] would now.
    pub async fn refill(
        &self,
        unlocked: &Unlocked,
        party: Option<&str>,
    ) -> Result<Vec<Allowance>, Error> {
        let refill = |request, _: &_| Message::Refill { request, party: party.map(str::to_owned) };
        allowances(self.ask_unlocked(unlocked, &refill).await?)
    }

    /// A request that needs the MAC, and so an active credential.
    pub(crate) async fn ask_unlocked(
        &self,
        unlocked: &Unlocked,
        compose: Compose<'_>,
    ) -> Result<Report, Error> {
        let id = unlocked.credential().id;
        let seed = unlocked.seed()?;
        let standing = match self.ask(id, Some(&seed), compose).await {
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

    /// Sends a request, and takes in the time, the standing and the next token.
    pub(crate) async fn ask(
        &self,
        id: CredentialId,
        seed: Option<&Seed>,
        compose: Compose<'_>,
    ) -> Result<Report, Error> {
        let _lock = self.host.acquire(Resource::Network).await.map_err(Error::of_network)?;
        if self.record(id).await?.unanswered.len() >= UNANSWERED_UNTIL_PROBE
            && let Err(error @ Error::Unreachable(_)) = self.wait_for_change(id, "").await
        {
            return Err(error);
        }
        let mut answer = self.send_above(0, id, seed, compose).await?;
        // The issuer tells a copy of this phone from a replayed request only by a new counter.
        if let Some(counter) = answer.counter_to_pass() {
            answer = self.send_above(counter, id, seed, compose).await?;
        }
        let Answer { body: report, sent, arrived } = answer.read::<Report>()?;

        let mut stored = self.load().await?;
        let record = stored.record(id)?;
        record.standing = report.standing;
        record.offset = record.offset.renew(report.time_ms, &sent, arrived);
        if let Some(token) = report.token.as_ref().filter(|token| is_name(token)) {
            record.token = Some(token.clone());
        }
        record.unanswered.clear();
        if let Some(left) = report.pin_tries_left
            && let guard @ Guard::OnlinePin { .. } = &mut record.vault.guard
        {
            guard.set_tries_left(left);
        }
        if report.standing == Standing::Ended {
            stored.remove(id);
        }
        self.save_and_sweep(&mut stored).await?;
        Ok(report)
    }

    /// Stores the counter and the fingerprint first, so that a lost answer does not look like a copy.
    async fn send_above(
        &self,
        counter: u32,
        id: CredentialId,
        seed: Option<&Seed>,
        compose: Compose<'_>,
    ) -> Result<Answer<Response>, Error> {
        let mut stored = self.load().await?;
        stored.carry_offsets(&self.now());
        let record = stored.record(id)?;
        record.counter = record.counter.max(counter).saturating_add(1);
        let request = Request {
            credential: id,
            counter: record.counter,
            token: record.token.clone(),
            nonce: Some(Nonce::draw()),
            unanswered: record.unanswered.clone(),
        };
        let message = compose(request, record);
        record.unanswered.push(Unsigned::new(&record.issuer, &message, None).fingerprint());
        if record.unanswered.len() > MAX_UNANSWERED {
            record.unanswered.remove(0);
        }
        let record = record.clone();
        self.save(&stored).await?;
        drop(stored);
        match self.send(&record.issuer, &record.signer, &message, seed).await {
            Err(error) => Err(self.note_if_lost(error, id, &record.signer.alias).await),
            answer => answer,
        }
    }
}

fn allowances(report: Report) -> Result<Vec<Allowance>, Error> {
    let is_sound = |all: &Vec<Allowance>| {
        all.iter().all(|each| is_name(&each.party) && is_name(&each.party_name))
    };
    report.allowances.filter(is_sound).ok_or(Error::BadAnswer)
}
