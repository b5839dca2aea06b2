//! Approving what a relying party asks, and being woken for it.

use cardpass_protocol::text::line;
use cardpass_protocol::{
    Approval, Approved, CredentialId, MAX_PUSH_ADDRESS, Message, PushSubscription, Standing,
    Waited, approval_number, check_approval_text,
};

use crate::exchange::is_name;
use crate::{AsyncAuthenticator, Error, Host, Unlocked};

/// What an open app keeps up to date.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Status {
    /// Never [`Standing::Ended`].
    pub standing: Standing,
    /// Newest first.
    pub approvals: Vec<Approval>,
    /// For [`AsyncAuthenticator::wait_for_change`]. An older issuer gives none.
    pub revision: Option<String>,
}

impl<H: Host> AsyncAuthenticator<H> {
    /// What waits to be approved, newest first. Needs no unlocking. A credential that is not
    /// active has none.
    pub async fn approvals(&self, id: CredentialId) -> Result<Vec<Approval>, Error> {
        Ok(self.status(id).await?.approvals)
    }

    /// The approvals together with the standing.
    pub async fn status(&self, id: CredentialId) -> Result<Status, Error> {
        let report = self.ask(id, None, &|request, _| Message::Approvals(request)).await?;
        if report.standing == Standing::Ended {
            return Err(Error::Ended);
        }
        let approvals = report.approvals.filter(|all| all.iter().all(is_sound));
        let approvals = approvals.ok_or(Error::BadAnswer)?;
        Ok(Status { standing: report.standing, approvals, revision: report.revision })
    }

    /// A long poll of up to 25 seconds. Says whether the status with this revision is out of date.
    /// Other calls need not wait for it.
    pub async fn wait_for_change(&self, id: CredentialId, revision: &str) -> Result<bool, Error> {
        let record = self.record(id).await?;
        let wait = Message::Wait { credential: id, revision: revision.to_owned() };
        let answer = self.send(&record.issuer, &record.signer, &wait, None).await?;
        Ok(answer.read::<Waited>()?.body.changed)
    }

    /// Approves with the number that the party shows. The device key signs the party, the text
    /// and the number, so pass the very `approval` that is on the screen. After a failure of the
    /// network this can be repeated.
    pub async fn approve(
        &self,
        unlocked: &Unlocked,
        approval: &Approval,
        number: &str,
    ) -> Result<(), Error> {
        let Approval { id, party, party_name, text, .. } = approval.clone();
        let number = approval_number(number).ok_or(Error::MalformedNumber)?.to_owned();
        let approved = Approved { approval: id, party, party_name, text, number };
        let approve = |request, _: &_| Message::Approve { request, approved: approved.clone() };
        self.ask_unlocked(unlocked, &approve).await.map(drop)
    }

    /// Declines. `not_me` says that the person did not begin it, and has the issuer hold that
    /// party's requests back for a while. Needs no unlocking.
    pub async fn decline(
        &self,
        id: CredentialId,
        approval: &str,
        not_me: bool,
    ) -> Result<(), Error> {
        let decline =
            |request, _: &_| Message::Decline { request, approval: approval.to_owned(), not_me };
        self.ask(id, None, &decline).await.map(drop)
    }

    /// Tells the issuer where a push service reaches this app, or with `None` that none does.
    /// Needs no unlocking.
    pub async fn set_push_address(
        &self,
        id: CredentialId,
        address: Option<&str>,
    ) -> Result<(), Error> {
        let address = address.map(|text| line(text, MAX_PUSH_ADDRESS).map(str::to_owned));
        let address = address.transpose().map_err(Error::PushAddress)?;
        let push =
            |request, _: &_| Message::Push { request, address: address.clone(), web_push: None };
        self.ask(id, None, &push).await.map(drop)
    }

    /// Has the issuer itself wake this app, by Web Push. It takes the place of a push address.
    pub async fn set_web_push(
        &self,
        id: CredentialId,
        subscription: &PushSubscription,
    ) -> Result<(), Error> {
        let web_push = || Some(subscription.clone());
        let push = |request, _: &_| Message::Push { request, address: None, web_push: web_push() };
        self.ask(id, None, &push).await.map(drop)
    }
}

fn is_sound(Approval { id, party, party_name, text, .. }: &Approval) -> bool {
    [id, party, party_name].into_iter().all(|name| is_name(name))
        && check_approval_text(text).is_ok()
}
