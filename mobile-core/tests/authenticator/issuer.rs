//! An issuer's side of the protocol, in memory. The command's and the bindings' tests use it too.

use cardpass_core::Response;
use cardpass_protocol::secret::Secret;
use cardpass_protocol::{
    Allowance, Claim, CredentialId, DeviceKey, Envelope, Grant, Level, Link, Message, Origin,
    Refusal, RefusalKind, Report, Seed, Signed, Standing, Step, Ticket, TransferKey,
};
use serde_json::{Value, json};

/// The first instant of a step.
pub const STEP_START_MS: i64 = 1_800_000_000_000;

pub struct Issuer {
    pub origin: Origin,
    pub name: String,
    pub time_ms: i64,
    /// A credential's id is its place here, plus `first_id`.
    pub activations: Vec<Activation>,
    pub first_id: i64,
    pub allowances: Vec<Allowance>,
}

pub struct Activation {
    pub seed: Seed,
    pub transfer_key: TransferKey,
    pub standing: Standing,
    pub device: Option<DeviceKey>,
    pub counter: u32,
    ticket: Ticket,
}

/// A refusal with its HTTP status.
struct Refused {
    status: u16,
    kind: RefusalKind,
}

impl Issuer {
    /// Its clock starts five seconds into a step, where no code is held back.
    pub fn at(origin: &str) -> Self {
        Self {
            origin: origin.parse().unwrap(),
            name: "R&D: <č>".into(),
            time_ms: STEP_START_MS + 5000,
            activations: Vec::new(),
            first_id: 0,
            allowances: Vec::new(),
        }
    }

    /// The link of a new activation.
    pub fn offer(&mut self) -> String {
        let seed = Seed(Secret::draw());
        let transfer_key = TransferKey(Secret::draw());
        let ticket = Ticket::draw();
        let link = Link::seal(self.origin.clone(), ticket.clone(), &seed, &transfer_key);
        let activation = Activation {
            seed,
            transfer_key,
            standing: Standing::Pending,
            device: None,
            counter: 0,
            ticket,
        };
        self.activations.push(activation);
        link.to_string()
    }

    pub fn activation(&mut self, id: CredentialId) -> &mut Activation {
        &mut self.activations[(id.0 - self.first_id) as usize]
    }

    /// The code that it would accept now.
    pub fn code(&mut self, id: CredentialId) -> String {
        let step = Step::at(self.time_ms);
        self.activation(id).seed.code(step).expose().to_owned()
    }

    pub fn answer(&mut self, body: &[u8]) -> Response {
        let signed = Envelope::open(body, &self.origin).unwrap();
        let answer = match signed.message() {
            Message::Claim(claim) => self.claim(signed.key(), claim),
            _ => self.report(&signed),
        };
        match answer {
            Ok(body) => response(200, body),
            Err(Refused { status, kind }) => {
                let refusal = Refusal { error: kind, message: "no".into(), counter: None };
                response(status, json!(refusal))
            }
        }
    }

    fn claim(&mut self, key: &DeviceKey, claim: &Claim) -> Result<Value, Refused> {
        let is_open = |activation: &Activation| {
            activation.ticket == claim.ticket && activation.standing == Standing::Pending
        };
        let at = self.activations.iter().position(is_open);
        let at = at.ok_or(Refused { status: 410, kind: RefusalKind::LinkUnusable })?;
        let activation = &mut self.activations[at];
        if activation.device.get_or_insert_with(|| key.clone()) != key {
            activation.standing = Standing::Ended;
            return Err(Refused { status: 409, kind: RefusalKind::ClaimedByAnother });
        }
        let grant = Grant {
            transfer_key: activation.transfer_key.clone(),
            credential: CredentialId(self.first_id + at as i64),
            time_ms: self.time_ms,
            issuer_name: self.name.clone(),
        };
        Ok(json!(grant.seal(&claim.answer_key, &claim.ticket).unwrap()))
    }

    fn report(&mut self, signed: &Signed) -> Result<Value, Refused> {
        let (request, needs_mac) = match signed.message() {
            Message::Sync { request, .. }
            | Message::Unlock { request, .. }
            | Message::SignOff(request) => (request, false),
            Message::Protect { request, .. }
            | Message::Allowances(request)
            | Message::Refill { request, .. } => (request, true),
            _ => return Err(Refused { status: 400, kind: RefusalKind::Malformed }),
        };
        let found = self.activations.get_mut((request.credential.0 - self.first_id) as usize);
        let found = found.filter(|activation| activation.device.as_ref() == Some(signed.key()));
        let activation =
            found.ok_or(Refused { status: 404, kind: RefusalKind::UnknownCredential })?;
        if request.counter <= activation.counter {
            return Err(Refused { status: 409, kind: RefusalKind::Replayed });
        }
        activation.counter = request.counter;
        if needs_mac && activation.standing != Standing::Active {
            return Err(Refused { status: 403, kind: RefusalKind::NotActive });
        }
        assert_eq!(signed.has_mac_of(&activation.seed), needs_mac);
        match signed.message() {
            Message::SignOff(_) => activation.standing = Standing::Ended,
            Message::Refill { party: Some(party), .. } => {
                self.allowances.retain(|allowance| allowance.party != *party);
            }
            Message::Refill { party: None, .. } => self.allowances.clear(),
            _ => {}
        }
        let mut report = Report::new(activation.standing, Level::Substantial, self.time_ms);
        if let Message::Unlock { request, proof } = signed.message() {
            report.share = proof.share(&activation.seed, request);
            report.pin_tries_left = Some(if report.share.is_some() { 10 } else { 9 });
        }
        report.allowances = needs_mac.then(|| self.allowances.clone());
        Ok(json!(report))
    }
}

fn response(status: u16, body: Value) -> Response {
    Response { status, body: body.to_string().into_bytes() }
}
