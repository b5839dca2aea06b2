//! A mailbox behind a small SMTP server on loopback. It relays nothing.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use mail_parser::MessageParser;
use serde::Serialize;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio_util::task::AbortOnDropHandle;

/// The most bytes read from one connection.
const MAX_CONNECTION: u64 = 16 * 1024 * 1024;
/// How long [`Inbox::wait_for`] waits.
const MAX_WAIT: Duration = Duration::from_secs(30);

/// Receives mail until it is dropped.
pub struct Inbox {
    address: SocketAddr,
    state: Arc<watch::Sender<State>>,
    _accepting: AbortOnDropHandle<()>,
}

#[derive(Default)]
struct State {
    mails: Vec<Mail>,
    mood: Mood,
}

/// How the server treats new mail.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mood {
    /// It takes it.
    #[default]
    Working,
    /// It hangs up.
    Down,
    /// It knows no recipient.
    Refusing,
}

/// A mail as its reader sees it.
#[derive(Debug, Clone, Serialize)]
pub struct Mail {
    /// The recipient's address.
    pub to: String,
    /// The decoded subject.
    pub subject: String,
    /// The decoded text.
    pub body: String,
}

impl Inbox {
    /// Listens on a free port.
    pub async fn start() -> Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let address = listener.local_addr()?;
        let state = Arc::new(watch::Sender::default());
        let shared = state.clone();
        let accepting = tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                tokio::spawn(converse(stream, shared.clone()));
            }
        });
        Ok(Self { address, state, _accepting: AbortOnDropHandle::new(accepting) })
    }

    /// The setting `smtp` that leads here.
    pub fn url(&self) -> String {
        format!("smtp://{}", self.address)
    }

    /// Changes how new mail is treated.
    pub fn set_mood(&self, mood: Mood) {
        self.state.send_modify(|state| state.mood = mood);
    }

    /// All mail, oldest first.
    pub fn mails(&self) -> Vec<Mail> {
        self.state.borrow().mails.clone()
    }

    /// How many mails have come.
    pub fn count(&self) -> usize {
        self.state.borrow().mails.len()
    }

    /// Waits for a mail that is `wanted` among those after the first `skipped`.
    pub async fn wait_for(&self, skipped: usize, wanted: impl Fn(&Mail) -> bool) -> Result<Mail> {
        let find =
            |state: &State| state.mails.iter().skip(skipped).find(|mail| wanted(mail)).cloned();
        let mut changes = self.state.subscribe();
        let arrival = changes.wait_for(|state| find(state).is_some());
        let state =
            tokio::time::timeout(MAX_WAIT, arrival).await.context("the mail did not come")??;
        find(&state).context("the mail is gone")
    }
}

impl Mail {
    /// Its six unbroken digits.
    pub fn code(&self) -> Option<&str> {
        self.body.split(|c: char| !c.is_ascii_digit()).find(|digits| digits.len() == 6)
    }

    fn read(data: &[u8]) -> Option<Self> {
        let message = MessageParser::default().parse(data)?;
        Some(Self {
            to: message.to()?.first()?.address()?.to_owned(),
            subject: message.subject()?.to_owned(),
            body: message.body_text(0)?.replace("\r\n", "\n"),
        })
    }
}

async fn converse(mut stream: TcpStream, state: Arc<watch::Sender<State>>) -> io::Result<()> {
    let (input, mut output) = stream.split();
    let mut lines = BufReader::new(input.take(MAX_CONNECTION)).lines();
    let mut reply = "220 inbox\r\n";
    loop {
        if state.borrow().mood == Mood::Down {
            return Ok(());
        }
        output.write_all(reply.as_bytes()).await?;
        let Some(line) = lines.next_line().await? else { return Ok(()) };
        reply = match line.to_ascii_uppercase().get(..4).unwrap_or_default() {
            "QUIT" => return output.write_all(b"221 bye\r\n").await,
            "RCPT" if state.borrow().mood == Mood::Refusing => "550 no such mailbox\r\n",
            "DATA" => {
                output.write_all(b"354 go on\r\n").await?;
                let mut data = String::new();
                while let Some(line) = lines.next_line().await?.filter(|line| line != ".") {
                    data.extend([line.strip_prefix('.').unwrap_or(&line), "\r\n"]);
                }
                state.send_modify(|state| state.mails.extend(Mail::read(data.as_bytes())));
                "250 taken\r\n"
            }
            _ => "250 ok\r\n",
        };
    }
}
