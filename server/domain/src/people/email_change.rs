//! A person confirms or changes their e-mail address after a card login (M5): a code goes to the
//! new address, and the old one gets a notice with a link that undoes the change.

use std::time::Duration;

use cardpass_protocol::Code;
use cardpass_store::encryption::AssociatedData;
use cardpass_store::encryption::labels::{ColumnLabel, HashLabel};
use cardpass_store::{Result, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::Digest;
use subtle::ConstantTimeEq;

use super::attempts::Limit;
use super::fields::Email;
use super::one_time_token::{self, Purpose};
use super::person::{Confirmer, Person};
use super::update::{self, Entry, Source, UpdateError};
use super::{notice, own_username, password};
use crate::audit::{Change, Event, Kind, LockedPerson};
use crate::credentials::activation::{LIFETIME, MAX_TRIES};
use crate::credentials::suspension::{self, Cause};
use crate::credentials::{self, State};
use crate::login::session::{self, FreshByCard, Session};
use crate::login::session_end::SessionEnd;
use crate::mail::{MailId, Urgency};
use crate::people::update::PeopleLock;
use crate::sso::consent;
use crate::state::Connection;
use crate::token::Token;
use crate::{people, requests};

const CODES: Limit =
    Limit { label: HashLabel::EmailCode, tries: 5, window: Duration::from_hours(1) };

/// An address to which a code has gone.
#[derive(Debug)]
pub struct Unconfirmed {
    /// The address.
    pub address: Email,
    /// How many more wrong codes are taken.
    pub tries_left: u32,
    /// The mail with the code.
    pub mail: Option<MailId>,
    code_tag: Digest,
}

/// Mails a code to the address, in the place of any earlier one. `false` means that the person
/// has asked too often.
pub async fn begin(change: &mut Change, me: &FreshByCard<'_>, address: &Email) -> Result<bool> {
    let locked = change.lock_person(me.person).await?;
    if CODES.admit(change, locked).await?.is_none() {
        return Ok(false);
    }
    let code = Code::draw();
    sql("INSERT INTO email_change (person, session, sealed_address, code_tag, wrong_codes,
                                   expires_at)
         VALUES ($1, $2, $3, $4, 0, $5)
         ON CONFLICT (person) DO UPDATE
         SET session = $2, sealed_address = $3, code_tag = $4, wrong_codes = 0, expires_at = $5")
    .bind(me.person)
    .bind(me.id)
    .bind(change.vault().seal_json(associated_data(me), &address.as_str()))
    .bind(tag(change, me, address, code))
    .bind(change.now() + LIFETIME)
    .run(change)
    .await?;
    let event = Event::new(Kind::EmailCodeSent).about(me.person);
    change.record(event.personal("email", address.as_str()));
    let holder = people::get(change, me.person).await?;
    let code = [("code", code.expose().into())];
    let urgency = Urgency::Code(LIFETIME);
    let mail =
        notice::write_to(change, &holder, address, "mail-address-code", &code, urgency).await?;
    let update = sql("UPDATE email_change SET mail = $2 WHERE person = $1");
    update.bind(me.person).bind(mail).run(change).await?;
    Ok(true)
}

/// The address whose code this session can still type.
pub async fn unconfirmed(conn: &mut Connection, session: &Session) -> Result<Option<Unconfirmed>> {
    let select = sql("SELECT sealed_address, code_tag, wrong_codes, mail FROM email_change
                      WHERE person = $1 AND session = $2 AND expires_at > $3 AND wrong_codes < $4");
    let select = select.bind(session.person).bind(session.id).bind(conn.now()).bind(MAX_TRIES);
    let Some(row) = select.one(conn).await? else { return Ok(None) };
    let sealed_address: Vec<u8> = row.get("sealed_address")?;
    let address: String = conn.vault().unseal_json(associated_data(session), &sealed_address)?;
    let wrong_codes: u32 = row.get("wrong_codes")?;
    Ok(Some(Unconfirmed {
        address: Email(address),
        mail: row.optional("mail")?,
        code_tag: row.get("code_tag")?,
        tries_left: MAX_TRIES - wrong_codes,
    }))
}

/// Takes the code, and says whether the address is now the person's.
pub async fn confirm(
    change: &mut Change,
    people_lock: PeopleLock,
    session: &Session,
    code: Code,
) -> Result<bool> {
    let id = session.person;
    let locked = change.lock_person(id).await?;
    let Some(Unconfirmed { address, code_tag, .. }) = unconfirmed(change, session).await? else {
        return Ok(false);
    };
    if !bool::from(code_tag.ct_eq(&tag(change, session, &address, code))) {
        let count = sql("UPDATE email_change SET wrong_codes = wrong_codes + 1 WHERE person = $1");
        change.record(Event::new(Kind::EmailCodeWrong).about(id));
        count.bind(id).run(change).await?;
        return Ok(false);
    }
    let before = replace(change, people_lock, locked, &address).await?;
    change.record(Event::new(Kind::EmailConfirmed).about(id).personal("email", address.as_str()));
    if let Some(old) = before.confirmed_email().filter(|old| **old != address) {
        let undo = one_time_token::link(change, id, Purpose::UndoEmail, old.as_str()).await?;
        let arguments = [("email", address.as_str().into()), ("link", undo.into())];
        notice::notify(change, &before, "mail-address-changed", &arguments, Urgency::Notice)
            .await?;
    }
    Ok(true)
}

/// Goes back to the address to which this link was sent, ends every session, and withdraws all
/// that was asked for since. `false` means that the link was not valid.
pub async fn undo(change: &mut Change, token: &Token) -> Result<bool> {
    let people_lock = update::lock(change).await?;
    let Some(spent) = one_time_token::spend(change, token, Purpose::UndoEmail).await? else {
        return Ok(false);
    };
    let locked = spent.person;
    let id = locked.id();
    let old = Email(spent.note);
    // Later changes sent their links to addresses that may be the intruder's.
    one_time_token::withdraw(change, locked, &[Purpose::UndoEmail], spent.made_at).await?;
    let displaced = replace(change, people_lock, locked, &old).await?;
    if displaced.confirmed_email() != Some(&old) {
        // Either mailbox may be the intruder's, so this one is told, but gets no link.
        notice::inform(change, &displaced, "mail-address-undone", &[]).await?;
    }
    change.record(Event::new(Kind::EmailRestored).about(id).personal("email", old.as_str()));
    session::end_others(change, locked, None, SessionEnd::EmailRestored).await?;
    withdraw_since(change, people_lock, locked, &displaced, spent.made_at).await?;
    notice::notify_by_id(change, id, "mail-address-restored", &[]).await?;
    Ok(true)
}

/// Takes back what an intruder may have asked for or set up.
async fn withdraw_since(
    change: &mut Change,
    people_lock: PeopleLock,
    locked: LockedPerson,
    person: &Person,
    since: Time,
) -> Result<()> {
    locked.check(person.id)?;
    let id = person.id;
    requests::own::withdraw_since(change, locked, since).await?;
    password::remove_if_since(change, locked, since).await?;
    own_username::remove_if_since(change, people_lock, person, since).await?;
    for given in consent::of(change, id).await? {
        if given.given_at >= since {
            consent::withdraw(change, locked, given.party).await?;
        }
    }
    for phone in credentials::active(change, id).await? {
        if matches!(phone.state, State::Active { since: added } if added >= since) {
            suspension::suspend_phone(change, phone.id, Cause::Lost).await?;
        }
    }
    Ok(())
}

/// Sets the address as one that the person has confirmed. Returns the person as they were.
async fn replace(
    change: &mut Change,
    _people_lock: PeopleLock,
    locked: LockedPerson,
    address: &Email,
) -> Result<Person> {
    let id = locked.id();
    let before = people::get(change, id).await?;
    let entry = Entry { email: Some(address.clone()), ..Entry::of(&before) };
    update::apply(change, entry, &Source::direct()).await.map_err(UpdateError::into_internal)?;
    people::confirm_email(change, locked, Confirmer::Person).await?;
    sql("DELETE FROM email_change WHERE person = $1").bind(id).run(change).await?;
    Ok(before)
}

fn tag(conn: &Connection, session: &Session, address: &Email, code: Code) -> Digest {
    let parts =
        [&session.id.0.to_be_bytes()[..], address.as_str().as_bytes(), code.expose().as_bytes()];
    conn.vault().keyed_hash(HashLabel::EmailCode, &parts)
}

fn associated_data(session: &Session) -> AssociatedData {
    AssociatedData { label: ColumnLabel::NewEmail, row: session.id.0, person: session.person.0 }
}
