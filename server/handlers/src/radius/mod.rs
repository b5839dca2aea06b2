//! RADIUS over UDP, for VPNs and SSH: PAP, with or without a challenge.
//!
//! A packet that no party's address and secret fit gets no reply. Neither does one that cannot be
//! judged now, so that the client tries again, or tries another node.

mod packet;
mod replies;

use std::net::SocketAddr;
use std::num::NonZeroU32;
use std::sync::Arc;

use cardpass_domain::login::direct::{self, DirectLogin, Outcome};
use cardpass_domain::login::origin::Origin;
use cardpass_domain::relying_parties::Party;
use cardpass_system::clock::Time;
use governor::{DefaultDirectRateLimiter, Quota, RateLimiter};
use tokio::net::UdpSocket;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::party_auth::{Callers, Client, Denial};
use packet::{
    ACCESS_ACCEPT, ACCESS_CHALLENGE, ACCESS_REJECT, ACCESS_REQUEST, CALLING_STATION_ID, MAX_PACKET,
    Packet, REPLY_MESSAGE, STATE, STATUS_SERVER, USER_NAME,
};
use replies::{Replies, Seen};

const MAX_AT_ONCE: usize = 2048;

struct Door {
    socket: UdpSocket,
    callers: Arc<Callers>,
    replies: Replies,
    /// Anybody can send packets, so the log gets a line a second at most.
    warnings: DefaultDirectRateLimiter,
}

/// Answers until `stop`.
pub async fn serve(
    socket: UdpSocket,
    callers: Arc<Callers>,
    (tasks, stop): (TaskTracker, CancellationToken),
) {
    let warnings = RateLimiter::direct(Quota::per_second(NonZeroU32::MIN));
    let door = Arc::new(Door { socket, callers, replies: Replies::default(), warnings });
    let (places, mut buffer) = (Arc::new(Semaphore::new(MAX_AT_ONCE)), vec![0; MAX_PACKET]);
    while let Some(received) = stop.run_until_cancelled(door.socket.recv_from(&mut buffer)).await {
        let (Ok((length, from)), Ok(place)) = (received, places.clone().try_acquire_owned()) else {
            continue;
        };
        let (door, datagram, at) =
            (door.clone(), buffer[..length].to_vec(), door.callers.app.now());
        tasks.spawn(async move {
            match door.answer(&datagram, from, at).await {
                Ok(Some(reply)) => _ = door.socket.send_to(&reply, from).await,
                Err(cause) if door.warnings.check().is_ok() => {
                    tracing::warn!("a RADIUS packet from {} got no reply: {cause}", from.ip());
                }
                Ok(None) | Err(_) => {}
            }
            drop(place);
        });
    }
}

impl Door {
    async fn answer(
        &self,
        datagram: &[u8],
        from: SocketAddr,
        at: Time,
    ) -> Result<Option<Vec<u8>>, Denial> {
        let packet =
            Packet::parse(datagram).filter(|it| [ACCESS_REQUEST, STATUS_SERVER].contains(&it.code));
        let packet = packet.ok_or(Denial::Key("it is no Access-Request"))?;
        let (address, known) = (from.ip().to_canonical(), self.callers.keyless().await?);
        let there = Vec::from_iter(
            known.radius.iter().filter(|(party, _)| party.rules.admits_address(address)),
        );
        there.first().ok_or(Denial::Key("no party may send RADIUS from there"))?;
        let (_, proof) = packet.proof().ok_or(Denial::Key("it has no Message-Authenticator"))?;
        let (party, secret) = there
            .into_iter()
            .find(|(_, secret)| packet.is_from(secret))
            .ok_or(Denial::Key("its secret is wrong"))?;
        if packet.code == STATUS_SERVER {
            return Ok(packet.reply(secret, ACCESS_ACCEPT, &[]));
        }
        // The proof covers the whole packet, so it is the same in a retransmission alone.
        let turn = match self.replies.see((party.id, proof), at)? {
            Seen::New(turn) => turn,
            Seen::Again(reply) => return Ok(reply),
        };
        let whence = Client { address, certificate: None };
        self.callers.admit(party, whence)?;
        let outcome = self.judge((&packet, secret), (party, whence), (at, proof)).await?;
        let words = outcome.words(&self.callers.app);
        Ok(turn.keep(match outcome {
            Outcome::Accepted(_) => packet.reply(secret, ACCESS_ACCEPT, &[]),
            Outcome::Refused(_) => packet.reply(secret, ACCESS_REJECT, &[(REPLY_MESSAGE, &words)]),
            Outcome::Challenge(token) => packet.reply(
                secret,
                ACCESS_CHALLENGE,
                &[(REPLY_MESSAGE, &words), (STATE, &token.expose())],
            ),
        }))
    }

    async fn judge(
        &self,
        (packet, secret): (&Packet<'_>, &[u8]),
        (party, whence): (&Arc<Party>, Client),
        (at, proof): (Time, [u8; 16]),
    ) -> Result<Outcome, Denial> {
        let factors =
            party.rules.radius.ok_or(Denial::Key("this door is not open to this party"))?;
        let (Some(name), Some(typed)) = (packet.text(USER_NAME), packet.password(secret)) else {
            return Ok(Outcome::Refused("not_pap"));
        };
        // So the code counts once even if a retransmission reaches another node.
        let request_id = Some(format!("radius {}", hex::encode(proof)));
        let (party, address, challenge) = (party.clone(), whence.address, packet.text(STATE));
        let client = packet.text(CALLING_STATION_ID).and_then(Origin::of_client);
        let relayed = DirectLogin {
            party,
            factors,
            address,
            client,
            at,
            name,
            secret: &typed,
            challenge,
            request_id,
        };
        Ok(direct::check(&self.callers.app, &self.callers.verifier, relayed).await?)
    }
}
