//! Approving what a relying party asks, and being woken for it.

use cardpass_protocol::text::line;
use cardpass_protocol::{
    Approval, Approved, CredentialId, MAX_PUSH_ADDRESS, Message, Standing, approval_number,
    check_approval_text,
};

use crate::exchange::is_name;
use crate::{Authenticator, Error, Unlocked};

impl Authenticator {
    /// What waits to be approved, newest first. Needs no unlocking. A credential that is not
    /// active has none.
    pub fn approvals(&self, id: CredentialId) -> Result<Vec<Approval>, Error> {
        let report = self.ask(id, None, |request, _| Message::Approvals(request))?;
        if report.standing == Standing::Ended {
            return Err(Error::Ended);
        }
        report.approvals.filter(|all| all.iter().all(is_sound)).ok_or(Error::BadAnswer)
    }

    /// Approves with the number that the party shows. The device key signs the party, the text
    /// and the number, so pass the very `approval` that is on the screen. After a failure of the
    /// network this can be repeated.
    pub fn approve(
        &self,
        unlocked: &Unlocked,
        approval: &Approval,
        number: &str,
    ) -> Result<(), Error> {
        let Approval { id, party, party_name, text, .. } = approval.clone();
        let number = approval_number(number).ok_or(Error::MalformedNumber)?.to_owned();
        let approved = Approved { approval: id, party, party_name, text, number };
        self.ask_unlocked(unlocked, |request| Message::Approve { request, approved }).map(drop)
    }

    /// Declines. `not_me` says that the person did not begin it, and has the issuer hold that
    /// party's requests back for a while. Needs no unlocking.
    pub fn decline(&self, id: CredentialId, approval: &str, not_me: bool) -> Result<(), Error> {
        let approval = approval.to_owned();
        self.ask(id, None, |request, _| Message::Decline { request, approval, not_me }).map(drop)
    }

    /// Tells the issuer where a push service reaches this app, or with `None` that none does.
    /// Needs no unlocking.
    pub fn set_push_address(&self, id: CredentialId, address: Option<&str>) -> Result<(), Error> {
        let address = address.map(|it| line(it, MAX_PUSH_ADDRESS).map(str::to_owned));
        let address = address.transpose().map_err(Error::PushAddress)?;
        self.ask(id, None, |request, _| Message::Push { request, address }).map(drop)
    }
}

fn is_sound(Approval { id, party, party_name, text, .. }: &Approval) -> bool {
    [id, party, party_name].into_iter().all(|it| is_name(it)) && check_approval_text(text).is_ok()
}
