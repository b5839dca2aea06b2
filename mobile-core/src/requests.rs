//! What a phone asks of its issuer once it has a credential.

use cardpass_protocol::{Allowance, CredentialId, Message, Report, Request, Seed, Standing};

use crate::authenticator::take_turn;
use crate::exchange::is_name;
use crate::stored::Record;
use crate::{Authenticator, Error, Unlocked};

impl Authenticator {
    /// Corrects the clock's offset and asks where the credential stands. One that has
    /// [ended](Standing::Ended) is erased from the phone. Needs no unlocking.
    pub fn sync(&self, id: CredentialId) -> Result<Standing, Error> {
        let sync = |request, record: &Record| Message::Sync {
            request,
            protection: Some(record.vault.protection()),
        };
        Ok(self.ask(id, None, sync)?.standing)
    }

    /// Ends the credential at its issuer, and then erases it. Needs no unlocking, so it serves a
    /// person who has forgotten the PIN. After a failure it is still here, and this can be repeated.
    pub fn sign_off(&self, id: CredentialId) -> Result<(), Error> {
        let report = self.ask(id, None, |request, _| Message::SignOff(request))?;
        (report.standing == Standing::Ended).then_some(()).ok_or(Error::BadAnswer)
    }

    /// The parties at which wrong codes were typed, those that take no code first.
    pub fn allowances(&self, unlocked: &Unlocked) -> Result<Vec<Allowance>, Error> {
        allowances(self.ask_unlocked(unlocked, Message::Allowances)?)
    }

    /// Ends the wait and refills the allowance of wrong codes, at one party or at all. Returns
    /// what [`Authenticator::allowances`] would now.
    pub fn refill(
        &self,
        unlocked: &Unlocked,
        party: Option<&str>,
    ) -> Result<Vec<Allowance>, Error> {
        let party = party.map(str::to_owned);
        allowances(self.ask_unlocked(unlocked, |request| Message::Refill { request, party })?)
    }

    /// A request that needs the MAC, and so an active credential.
    pub(crate) fn ask_unlocked(
        &self,
        unlocked: &Unlocked,
        message: impl FnOnce(Request) -> Message,
    ) -> Result<Report, Error> {
        let (id, seed) = (unlocked.credential().id, unlocked.seed()?);
        let standing = match self.ask(id, Some(&seed), |request, _| message(request)) {
            Ok(report) if report.standing == Standing::Active => return Ok(report),
            Ok(report) => report.standing,
            Err(Error::Suspended) => self.sync(id)?,
            Err(error) => return Err(error),
        };
        Err(match standing {
            Standing::Pending => Error::Pending,
            Standing::Ended => Error::Ended,
            Standing::Suspended => Error::Suspended,
            Standing::Active => Error::Unreachable("the standing changed meanwhile".into()),
        })
    }

    /// Sends a request once its counter is stored, and takes in the time and the standing.
    pub(crate) fn ask(
        &self,
        id: CredentialId,
        seed: Option<&Seed>,
        message: impl FnOnce(Request, &Record) -> Message,
    ) -> Result<Report, Error> {
        let _turn = take_turn(&self.network_turn);
        let record = self.with_stored(|stored| {
            let record = stored.record(id)?;
            record.counter = record.counter.saturating_add(1);
            self.carry_offsets(stored);
            self.save(stored)?;
            stored.record(id).cloned()
        })?;
        let message = message(Request { credential: id, counter: record.counter }, &record);
        let answer = self
            .send::<Report>(&record.issuer, &record.signer, &message, seed)
            .map_err(|error| self.note_if_lost(error, id, &record.signer.alias))?;
        self.with_stored(|stored| {
            let (record, report) = (stored.record(id)?, answer.body);
            record.standing = report.standing;
            record.offset = record.offset.renew(report.time_ms, &answer.sent, answer.arrived);
            if report.standing == Standing::Ended {
                stored.remove(id);
            }
            self.save_and_sweep(stored).map(|()| report)
        })
    }
}

fn allowances(report: Report) -> Result<Vec<Allowance>, Error> {
    let is_sound = |all: &Vec<Allowance>| {
        all.iter().all(|each| is_name(&each.party) && is_name(&each.party_name))
    };
    report.allowances.filter(is_sound).ok_or(Error::BadAnswer)
}
