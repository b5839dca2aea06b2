//! RADIUS over UDP, for VPNs and SSH: PAP, with or without a challenge.
//!
//! A packet that no party's address and secret fit gets no reply. Neither does one that cannot be
//! checked now, so that the client tries again, or tries another node.

mod groups;
mod packet;
mod replies;

use cardpass_domain::relying_parties::refused_calls::CallRefusal;
use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroU32;
use std::sync::Arc;

use cardpass_domain::ids::PersonId;
use cardpass_domain::login::direct::{self, DirectLogin, Outcome};
use cardpass_domain::login::origin::Origin;
use cardpass_domain::relying_parties::radius_reply;
use cardpass_system::clock::Time;
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use tokio::net::UdpSocket;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;
use tracing::Instrument;

use crate::party_auth::{Callers, Client, Denial, RadiusClient};
use crate::trace::TraceId;
use packet::{
    ACCESS_ACCEPT, ACCESS_CHALLENGE, ACCESS_REJECT, ACCESS_REQUEST, CALLING_STATION_ID, MAX_PACKET,
    Packet, REPLY_MESSAGE, STATE, STATUS_SERVER, USER_NAME, text_attribute,
};
use replies::{Replies, RequestKey, Seen};

const MAX_AT_ONCE: usize = 2048;

struct Server {
    socket: UdpSocket,
    callers: Arc<Callers>,
    replies: Replies,
    /// Anybody can send packets, so the log gets a line a second at most.
    warnings: DefaultDirectRateLimiter,
}

/// An Access-Request whose Message-Authenticator fits a party's secret.
struct AccessRequest<'a> {
    packet: &'a Packet<'a>,
    sender: &'a RadiusClient,
    address: IpAddr,
    arrived_at: Time,
    message_authenticator: [u8; 16],
}

/// Answers each packet in a task of `tasks`, until `stop` is cancelled.
pub async fn serve(
    socket: UdpSocket,
    callers: Arc<Callers>,
    tasks: TaskTracker,
    stop: CancellationToken,
) {
    let warnings = RateLimiter::direct(Quota::per_second(NonZeroU32::MIN));
    let server = Arc::new(Server { socket, callers, replies: Replies::default(), warnings });
    let slots = Arc::new(Semaphore::new(MAX_AT_ONCE));
    let mut buffer = vec![0; MAX_PACKET];
    while let Some(received) = stop.run_until_cancelled(server.socket.recv_from(&mut buffer)).await
    {
        let Ok((length, from)) = received else { continue };
        let Ok(slot) = slots.clone().try_acquire_owned() else { continue };
        let server = server.clone();
        let datagram = buffer[..length].to_vec();
        let arrived_at = server.callers.app.now();
        let span = tracing::info_span!("radius", trace_id = TraceId::generate().as_str());
        let task = async move {
            server.respond(&datagram, from, arrived_at).await;
            drop(slot);
        };
        tasks.spawn(task.instrument(span));
    }
}

impl Server {
    async fn respond(&self, datagram: &[u8], from: SocketAddr, arrived_at: Time) {
        match self.reply_to(datagram, from.ip().to_canonical(), arrived_at).await {
            Ok(Some(reply)) => _ = self.socket.send_to(&reply, from).await,
            Err(cause) if self.warnings.check().is_ok() => {
                tracing::warn!("a RADIUS packet from {} got no reply: {cause}", from.ip());
            }
            Ok(None) | Err(_) => {}
        }
    }

    async fn reply_to(
        &self,
        datagram: &[u8],
        address: IpAddr,
        arrived_at: Time,
    ) -> Result<Option<Vec<u8>>, Denial> {
        let packet = Packet::parse(datagram)
            .filter(|packet| matches!(packet.code, ACCESS_REQUEST | STATUS_SERVER))
            .ok_or(Denial::Key("it is no Access-Request"))?;
        let known = self.callers.keyless().await?;
        let candidates: Vec<&RadiusClient> = known
            .radius
            .iter()
            .filter(|client| client.party.rules.admits_address(address))
            .collect();
        if candidates.is_empty() {
            return Err(Denial::Key("no party may send RADIUS from there"));
        }
        let message_authenticator =
            packet.message_authenticator().ok_or(Denial::Key("it has no Message-Authenticator"))?;
        let sender = candidates
            .into_iter()
            .find(|client| packet.is_from(&client.secret))
            .ok_or(Denial::Key("its secret is wrong"))?;
        if sender.has_ended {
            self.callers.record(sender.party.id, CallRefusal::EndedKey, address);
            return Err(Denial::Key("its secret has been replaced"));
        }
        if packet.code == STATUS_SERVER {
            return Ok(packet.reply(&sender.secret, ACCESS_ACCEPT, &[]));
        }

        // The authenticator covers the whole packet, so only a retransmission has the same one.
        let key = RequestKey { party: sender.party.id, message_authenticator };
        let pending = match self.replies.see(key, arrived_at)? {
            Seen::New(pending) => pending,
            Seen::Again(reply) => return Ok(reply),
        };
        self.callers.admit(&sender.party, Client { address, certificate: None })?;
        let request =
            AccessRequest { packet: &packet, sender, address, arrived_at, message_authenticator };
        let outcome = self.check(request).await?;
        let message = text_attribute(REPLY_MESSAGE, &outcome.words(&self.callers.app));
        let (code, attributes) = match outcome {
            Outcome::Accepted { person, .. } => (ACCESS_ACCEPT, self.groups(sender, person).await?),
            Outcome::Refused(_) => (ACCESS_REJECT, vec![message]),
            Outcome::Challenge { token, .. } => {
                (ACCESS_CHALLENGE, vec![message, text_attribute(STATE, &token.expose())])
            }
        };
        let reply = packet.reply(&sender.secret, code, &attributes);
        pending.finish(reply.clone());
        Ok(reply)
    }

    async fn groups(
        &self,
        sender: &RadiusClient,
        person: PersonId,
    ) -> Result<Vec<(u8, Vec<u8>)>, Denial> {
        let rules = &sender.party.rules.radius_replies;
        if rules.is_empty() {
            return Ok(Vec::new());
        }
        let replies = radius_reply::fill(&mut self.callers.app.read(), rules, person).await?;
        Ok(replies.iter().filter_map(groups::encode).collect())
    }

    async fn check(&self, request: AccessRequest<'_>) -> Result<Outcome, Denial> {
        let AccessRequest { packet, sender, address, arrived_at, message_authenticator } = request;
        let factors = sender
            .party
            .rules
            .radius
            .ok_or(Denial::Key("this protocol is not open to this party"))?;
        let not_pap = Outcome::Refused("not_pap");
        let Some(name) = packet.text(USER_NAME) else { return Ok(not_pap) };
        let challenge = packet.text(STATE);
        let typed = match packet.password(&sender.secret) {
            Some(typed) => typed,
            None if packet.has_password() => return Ok(Outcome::Refused("not_utf8")),
            // After an approval the person only presses Enter, and some clients then send nothing.
            None if challenge.is_some() => String::new().into(),
            None => return Ok(not_pap),
        };
        let login = DirectLogin {
            party: sender.party.clone(),
            factors,
            address,
            client: packet.text(CALLING_STATION_ID).and_then(Origin::of_client),
            at: arrived_at,
            name,
            secret: &typed,
            challenge,
            // With this, the code counts once even if a retransmission reaches another node.
            request_id: Some(format!("radius {}", hex::encode(message_authenticator))),
        };
        Ok(direct::check(self.callers.services(), login).await?)
    }
}
