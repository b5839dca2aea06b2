//! What a person does from the app: a new PIN, the end of a wait, signing off.

use cardpass_core::{Allowance, DeviceKeys, Error, Standing, Unlock};
use cardpass_demo::{Page, Party};
use cardpass_domain::audit::{Actor, Change};
use cardpass_domain::credentials::suspension::{self, Cause};
use cardpass_domain::credentials::{self};
use cardpass_phone::SoftwareKeys;
use cardpass_protocol::secret::Secret;
use cardpass_protocol::{
    Envelope, MAX_ALLOWANCES, Message, Nonce, Request, Seed, SeedProtection, Signature, Unsigned,
};
use serde_json::Value;

use crate::visit::{Active, notice};
use crate::world::{ANA, IVO, MINUTE, PIN, World, count, verdict};

impl Active {
    pub async fn guess(&self, party: &Party, times: usize) {
        for _ in 0..times {
            assert_eq!(verdict(party, ANA, &self.wrong_code()).await, "wrong_code");
        }
    }

    async fn allowances(&self) -> Vec<Allowance> {
        let unlocked = self.unlocked.clone();
        self.phone.call(move |app| app.allowances(&unlocked)).await.unwrap()
    }

    async fn refill(&self, party: Option<String>) -> Result<Vec<Allowance>, Error> {
        let unlocked = self.unlocked.clone();
        self.phone.call(move |app| app.refill(&unlocked, party.as_deref())).await
    }

    async fn change_pin(&self, next: &'static str) -> Result<(), Error> {
        let id = self.unlocked.credential().id;
        let current = Unlock::pin(PIN)?;
        self.phone
            .call(move |app| app.change_protection(id, &current, &Unlock::pin(next)?))
            .await?;
        Ok(())
    }

    async fn sign_off(&self) {
        let id = self.unlocked.credential().id;
        self.phone.call(move |app| app.sign_off(id)).await.unwrap();
    }

    /// Sends a message as somebody could who has the phone's device key but not its PIN.
    pub async fn send_locked(
        &self,
        world: &World,
        message: &Message,
        seed: Option<&Seed>,
    ) -> Value {
        let issuer = &world.node.app.settings().issuer.url;
        let mut stored = self.stored();
        let sent = Unsigned::new(issuer, message, None).fingerprint();
        let unanswered = stored["credentials"][0]["unanswered"].as_array_mut().unwrap();
        unanswered.push(serde_json::json!(sent));
        std::fs::write(self.phone.dir().join("credentials.json"), stored.to_string()).unwrap();
        let signer = &stored["credentials"][0]["signer"];
        let public = serde_json::from_value(signer["public"].clone()).unwrap();
        let alias = signer["alias"].as_str().unwrap();
        let body = Envelope::seal(issuer, public, message, seed, |bytes| {
            let der = SoftwareKeys::new(self.phone.dir()).sign(alias, bytes);
            der.map(|der| Signature::from_der(&der).unwrap())
        });
        let request = world.browser().unwrap().request(reqwest::Method::POST, "/api/device");
        let answer = Page::load(request.unwrap().body(body.unwrap())).await.unwrap();
        serde_json::from_slice(&answer.body).unwrap()
    }

    /// A request that continues from the app's own last one, so that the issuer does not take the
    /// sender for a copy of the app.
    pub fn request(&self, counter: u32) -> Request {
        let record = &self.stored()["credentials"][0];
        Request {
            token: record["token"].as_str().map(str::to_owned),
            nonce: Some(Nonce::draw()),
            unanswered: serde_json::from_value(record["unanswered"].clone()).unwrap(),
            ..Request::new(self.unlocked.credential().id, counter)
        }
    }

    fn stored(&self) -> Value {
        let file = std::fs::read(self.phone.dir().join("credentials.json")).unwrap();
        serde_json::from_slice(&file).unwrap()
    }
}

/// Each allowance as the party's name, the tries left and the wait in milliseconds.
fn summary(allowances: &[Allowance]) -> Vec<(&str, u32, u32)> {
    allowances
        .iter()
        .map(|allowance| (allowance.party_name.as_str(), allowance.left, allowance.wait_ms))
        .collect()
}

#[tokio::test]
async fn the_unlocked_app_ends_a_wait_at_one_party_or_at_all_and_only_its_own() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let ivos = world.phone_of(IVO).await;
    let bank = world.party("Bank <č>").await;
    let shop = world.party("A shop").await;
    phone.guess(&shop, 2).await;
    phone.guess(&bank, 5).await;
    world.clock.advance(MINUTE);
    let seen = phone.allowances().await;
    assert_eq!(summary(&seen), [("Bank <č>", 45, 840_000), ("A shop", 48, 0)]);

    assert_eq!(ivos.refill(Some(seen[0].party.clone())).await.unwrap(), []);
    assert_eq!(phone.refill(Some("no party".into())).await.unwrap(), seen);
    assert_eq!(verdict(&bank, ANA, &phone.code()).await, "throttled");

    assert_eq!(phone.refill(Some(seen[0].party.clone())).await.unwrap(), seen[1..]);
    assert_eq!(verdict(&bank, ANA, &phone.code()).await, "accepted");
    assert_eq!(phone.refill(None).await.unwrap(), []);
    let refills = world.events_of("allowance_refilled").await;
    assert_eq!(refills.len(), 2);
    assert!(refills.iter().all(|event| event.actor.starts_with("phone")));
}

#[tokio::test]
async fn the_longest_list_of_allowances_fits_an_answer_and_begins_with_the_waits() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    for number in 0..=MAX_ALLOWANCES {
        let party = world.party(&format!("{}{number:02}", "𝔸".repeat(62))).await;
        phone.guess(&party, if number == MAX_ALLOWANCES { 5 } else { 1 }).await;
    }
    let seen = phone.allowances().await;
    assert_eq!((seen.len(), seen[0].wait_ms), (MAX_ALLOWANCES, 900_000));
}

#[tokio::test]
async fn the_device_key_alone_neither_sees_nor_refills_nor_changes_the_pin() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    phone.guess(&bank, 5).await;
    let other_seed = Seed(Secret::draw());
    for (first, seed) in [(10, None), (20, Some(&other_seed))] {
        let messages: [fn(Request) -> Message; 3] = [
            Message::Allowances,
            |request| Message::Refill { request, party: None },
            |request| Message::Protect { request, protection: SeedProtection::Pin },
        ];
        for (counter, compose) in (first..).zip(messages) {
            let message = compose(phone.request(counter));
            assert_eq!(phone.send_locked(&world, &message, seed).await["error"], "bad_mac");
            assert_eq!(phone.send_locked(&world, &message, seed).await["error"], "replayed");
        }
    }
    assert_eq!(verdict(&bank, ANA, &phone.code()).await, "throttled");
    assert_eq!(world.events_of("phone_refused").await.len(), 6);
}

#[tokio::test]
async fn a_new_pin_keeps_the_codes_and_the_holder_is_told() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;

    phone.change_pin("314159").await.unwrap();

    world.clock.next_step();
    assert_eq!(verdict(&bank, ANA, &phone.phone.code("314159").await.unwrap()).await, "accepted");
    assert!(matches!(phone.phone.unlock(PIN).await, Err(Error::WrongPin { .. })));
    let mail = world.mail_about("The app on Work phone is now unlocked in a new way").await;
    assert!(mail.body.contains("was given a new PIN"), "{}", mail.body);
    assert_eq!(world.events_of("protection_changed").await.len(), 1);
}

#[tokio::test]
async fn a_sync_mends_the_record_of_the_protection() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    for (counter, said) in [(1, SeedProtection::Biometrics), (2, SeedProtection::Biometrics)] {
        let sync = Message::Sync { request: phone.request(counter), protection: Some(said) };
        assert_eq!(phone.send_locked(&world, &sync, None).await["standing"], "active");
    }
    let mut conn = world.node.app.read();
    let found = credentials::find(&mut conn, phone.unlocked.credential().id).await.unwrap();
    assert_eq!(found.unwrap().phone.protection, SeedProtection::Biometrics);
    assert_eq!(world.events_of("protection_changed").await.len(), 1);
}

#[tokio::test]
async fn a_suspended_phone_can_only_sign_off_and_a_deleted_one_erases_itself() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let deleted = ana.activate("Deleted").await;
    let suspended = ana.activate("Suspended").await;
    ana.delete_phone().await;
    let mut change = Change::begin(&world.node.app, Actor::System).await.unwrap();
    let id = suspended.unlocked.credential().id;
    suspension::suspend_phone(&mut change, id, Cause::Staff).await.unwrap();
    change.commit().await.unwrap();

    assert!(matches!(suspended.change_pin("314159").await, Err(Error::Suspended)));
    assert!(matches!(suspended.refill(None).await, Err(Error::Suspended)));
    assert_eq!(suspended.phone.credential().await.unwrap().standing, Standing::Suspended);
    suspended.sign_off().await;
    assert!(matches!(deleted.refill(None).await, Err(Error::Ended)));
    assert!(matches!(deleted.unlocked.code(), Err(Error::Locked)));
    assert_eq!(ana.phones().await, [""; 0]);
}

#[tokio::test]
async fn signing_off_ends_the_codes_once_however_often_it_is_sent() {
    let world = World::start().await;
    let phone = world.phone_of(ANA).await;
    let bank = world.party("Bank").await;
    let code = phone.next_code();
    for counter in [1, 2] {
        let sign_off = Message::SignOff(phone.request(counter));
        assert_eq!(phone.send_locked(&world, &sign_off, None).await["standing"], "ended");
    }
    assert_eq!(verdict(&bank, ANA, &code).await, "no_credential");
    assert_eq!(world.database.count("seed").await, 0);
    assert_eq!(world.events_of("phone_deleted").await.len(), 1);
    assert_eq!(count(&world.subjects().await, "Work phone was removed in its app"), 1);
}

#[tokio::test]
async fn signing_off_before_the_first_code_ends_the_activation_and_the_portal_says_so() {
    let world = World::start().await;
    let ana = world.visit(ANA).await;
    let page = ana.qr_page().await;
    let phone = ana.claim(&page, "Work phone").await;
    assert!(matches!(phone.change_pin("314159").await, Err(Error::Pending)));
    let form = ana.reload(&page).await;
    let code = phone.next_code();

    phone.sign_off().await;

    assert_eq!(notice(&ana.enter(&form, "first-code", &code).await), "cancelled-signed_off");
    assert_eq!(ana.phones().await, [""; 0]);
}
