//! Mail against a server that is slow, choosy or busy.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use cardpass_demo::Holder;
use futures_util::future::join_all;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

use crate::office::holder;
use crate::world::{ANA, DAY, IVO, MINUTE, World, eventually};

/// The end of a mail's text, as a step of the dialogue.
const END: &str = ".";

/// What the server does at a step.
#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Usual,
    Refusal(&'static str),
    /// It does not answer until the script is replaced.
    Held,
    /// It takes the mail, and says so only when the client goes on.
    Late,
}

/// The answer to a step, such as `RCPT`, for a recipient.
type Script = Box<dyn Fn(&str, &str) -> Answer + Send>;

#[derive(Clone, Default)]
struct Taken {
    greeting: String,
    recipient: String,
    text: String,
}

/// An SMTP server on loopback, without SMTPUTF8.
struct Server {
    script: Mutex<Script>,
    taken: Mutex<Vec<Taken>>,
    held: AtomicUsize,
    open: AtomicUsize,
    most_open: AtomicUsize,
}

impl Server {
    /// Starts one, and has the world send to it under these further settings.
    async fn beside(settings: &str) -> (Arc<Self>, World) {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let smtp = format!("smtp = 'smtp://{}'", listener.local_addr().unwrap());
        let server = Arc::new(Self {
            script: Mutex::new(Box::new(|_, _| Answer::Usual)),
            taken: Mutex::default(),
            held: AtomicUsize::new(0),
            open: AtomicUsize::new(0),
            most_open: AtomicUsize::new(usize::MAX),
        });
        let serving = server.clone();
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                tokio::spawn(serving.clone().admit(BufReader::new(stream)));
            }
        });
        (server, World::with_settings(&format!("{smtp}\n{settings}")).await)
    }

    fn follow(&self, script: impl Fn(&str, &str) -> Answer + Send + 'static) {
        *self.script.lock().unwrap() = Box::new(script);
    }

    fn taken_for(&self, recipient: &str) -> Vec<Taken> {
        let all = self.taken.lock().unwrap();
        all.iter().filter(|mail| mail.recipient == recipient).cloned().collect()
    }

    async fn admit(self: Arc<Self>, mut stream: BufReader<TcpStream>) {
        if self.open.fetch_add(1, Ordering::SeqCst) >= self.most_open.load(Ordering::SeqCst) {
            stream.write_all(b"421 4.7.0 Too many connections\r\n").await.ok();
        } else {
            self.converse(&mut stream).await.ok();
        }
        self.open.fetch_sub(1, Ordering::SeqCst);
    }

    async fn converse(&self, stream: &mut BufReader<TcpStream>) -> std::io::Result<()> {
        let mut mail = Taken::default();
        let mut reply = "220 ready";
        loop {
            stream.write_all(format!("{reply}\r\n").as_bytes()).await?;
            let mut line = String::new();
            while stream.read_line(&mut line).await? > 0
                && reply.starts_with("354")
                && !line.ends_with("\r\n.\r\n")
            {}
            let step = if reply.starts_with("354") { END } else { line.get(..4).unwrap_or("QUIT") };
            match step {
                "QUIT" => return stream.write_all(b"221 bye\r\n").await,
                "EHLO" => mail.greeting = line.trim().to_owned(),
                "RCPT" => mail.recipient = line.split(['<', '>']).nth(1).unwrap().to_owned(),
                END => mail.text = line.clone(),
                _ => {}
            }
            let answer = self.answer(step, &mail.recipient).await;
            reply = match answer {
                Answer::Refusal(refusal) => refusal,
                _ if step == "DATA" => "354 go on",
                _ => "250 ok",
            };
            if step == END && reply == "250 ok" {
                self.taken.lock().unwrap().push(mail.clone());
            }
            if answer == Answer::Late {
                stream.fill_buf().await?;
            }
        }
    }

    async fn answer(&self, step: &str, recipient: &str) -> Answer {
        let ask = || self.script.lock().unwrap()(step, recipient);
        if ask() == Answer::Held {
            self.held.fetch_add(1, Ordering::SeqCst);
            while ask() == Answer::Held {
                tokio::time::sleep(Duration::from_millis(10)).await;
            }
            self.held.fetch_sub(1, Ordering::SeqCst);
        }
        ask()
    }

    fn holds(&self) -> usize {
        self.held.load(Ordering::SeqCst)
    }
}

/// A script that gives `answer` at one step, and the usual answer at all others.
fn at(step: &'static str, answer: Answer) -> impl Fn(&str, &str) -> Answer {
    move |present, _| if present == step { answer } else { Answer::Usual }
}

/// Adds a person and suspends them, which mails them a notice.
async fn send_notice(world: &World, holder: Holder) {
    world.register(holder).await.unwrap();
    world.command(&["person", "suspend", holder.id, "--reason", "Unpaid fees"]).await;
}

/// What has become of a person's mails, as the help desk sees it.
async fn deliveries(world: &World, holder: Holder) -> Vec<String> {
    let shown = world.show(holder).await;
    let mails = shown["mails"].as_array().unwrap().iter();
    mails.map(|mail| mail["delivery"].as_str().unwrap().to_owned()).collect()
}

/// The same for their only mail, once its first try has ended.
async fn after_first_try(world: &World, holder: Holder) -> String {
    eventually(async || deliveries(world, holder).await != ["queued"]).await;
    deliveries(world, holder).await.concat()
}

#[tokio::test]
async fn after_a_time_out_a_code_that_is_refused_for_now_is_tried_again() {
    let (server, world) = Server::beside("").await;
    server.follow(at(END, Answer::Late));
    send_notice(&world, IVO).await;
    let ana = world.visit(ANA).await;
    eventually(async || world.database.count("outbox WHERE failures > 0").await == 1).await;

    server.follow(at(END, Answer::Refusal("451 4.3.0 Try again later")));
    ana.submit(&ana.open("/activate").await, "activate").await;
    assert_eq!(after_first_try(&world, ANA).await, "delayed");

    server.follow(|_, _| Answer::Usual);
    world.clock.advance(MINUTE);
    eventually(async || deliveries(&world, ANA).await == ["sent"]).await;
    assert_eq!(server.taken_for(ANA.email).len(), 1);
}

#[tokio::test]
async fn only_a_refusal_of_the_recipient_ends_a_notice() {
    let (server, world) = Server::beside("").await;
    let mut kept = Vec::new();
    let refusals = [
        ("EHLO", "550 no such user may send from there", "delayed"),
        ("MAIL", "550 5.7.0 Not authenticated", "delayed"),
        ("MAIL", "550 5.1.1 User unknown", "delayed"),
        ("RCPT", "550 not authenticated", "delayed"),
        ("RCPT", "550 5.7.1 Relaying denied", "delayed"),
        ("RCPT", "550 Requested action not taken: mailbox unavailable. Daily limit", "delayed"),
        ("RCPT", "553 5.1.8 Sender address rejected", "delayed"),
        ("RCPT", "550 Sender verify failed: unrouteable address", "delayed"),
        ("RCPT", "552 5.2.2 Mailbox full", "delayed"),
        ("RCPT", "450 4.1.1 User unknown", "delayed"),
        ("DATA", "550 5.4.5 Daily user sending limit exceeded", "delayed"),
        (END, "550 daily limit exceeded", "delayed"),
        ("RCPT", "550 5.1.1 <holder@example.org>: Recipient address rejected", "failed"),
        ("RCPT", "550 No such user here", "failed"),
        (END, "550 5.1.1 The account does not exist", "failed"),
    ];
    for (number, (step, refusal, expected)) in (1..).zip(refusals) {
        let person = holder(number, "Iva", "Specimen");
        server.follow(at(step, Answer::Refusal(refusal)));
        send_notice(&world, person).await;
        assert_eq!(after_first_try(&world, person).await, expected, "{step}: {refusal}");
        if expected == "delayed" {
            kept.push(person);
        }
    }
    assert_eq!(world.database.count("outbox WHERE error LIKE '%@%'").await, 0);

    server.follow(|_, _| Answer::Usual);
    world.clock.advance(MINUTE);
    eventually(async || kept.iter().all(|person| server.taken_for(person.email).len() == 1)).await;
}

#[tokio::test]
async fn twenty_codes_are_under_way_at_once_behind_any_number_of_slow_notices() {
    let (server, world) = Server::beside("").await;
    let mut visits = Vec::new();
    for number in 0..20 {
        let visit = world.visit(holder(number, "Iva", "Specimen")).await;
        visits.push((visit.open("/activate").await, visit));
    }
    let notified: Vec<_> = (20..30).map(|number| holder(number, "Ivo", "Specimen")).collect();
    server.follow(at(END, Answer::Held));
    for &person in &notified {
        send_notice(&world, person).await;
    }

    join_all(visits.iter().map(|(page, visit)| visit.submit(page, "activate"))).await;
    // Eight notices go at once.
    eventually(async || server.holds() >= 20 + 8).await;
    assert_eq!(world.database.count("outbox WHERE urgent = 1 AND failures > 0").await, 0);

    server.follow(|_, _| Answer::Usual);
    world.clock.next_step();
    eventually(async || world.database.count("outbox WHERE sent_at IS NOT NULL").await == 30).await;
}

#[tokio::test]
async fn a_slow_recipient_delays_nobody_else_and_gets_their_notices_in_order() {
    let (server, world) = Server::beside("").await;
    server.follow(
        |step, to| if (step, to) == ("RCPT", IVO.email) { Answer::Held } else { Answer::Usual },
    );
    send_notice(&world, IVO).await;
    world.clock.next_step();
    world.command(&["person", "lift", IVO.id]).await;
    send_notice(&world, ANA).await;

    assert_eq!(after_first_try(&world, ANA).await, "sent");
    assert_eq!(deliveries(&world, IVO).await, ["queued", "queued"]);
    assert_eq!(server.holds(), 1);

    server.follow(|_, _| Answer::Usual);
    eventually(async || deliveries(&world, IVO).await == ["sent", "sent"]).await;
    let tells_why = |mail: &Taken| mail.text.contains("Unpaid fees");
    assert_eq!(
        server.taken_for(IVO.email).iter().map(tells_why).collect::<Vec<_>>(),
        [true, false]
    );
}

#[tokio::test]
async fn a_server_that_takes_two_connections_is_soon_asked_for_no_more() {
    let (server, world) = Server::beside("").await;
    server.most_open.store(2, Ordering::SeqCst);
    server.follow(at(END, Answer::Held));
    let people: Vec<_> = (0..6).map(|number| holder(number, "Iva", "Specimen")).collect();
    for &person in &people[..2] {
        send_notice(&world, person).await;
    }
    eventually(async || server.holds() == 2).await;
    send_notice(&world, people[2]).await;
    assert_eq!(after_first_try(&world, people[2]).await, "delayed");

    for &person in &people[3..] {
        send_notice(&world, person).await;
    }
    server.follow(|_, _| Answer::Usual);
    world.clock.advance(MINUTE / 2);
    eventually(async || world.database.count("outbox WHERE sent_at IS NOT NULL").await == 6).await;
    assert_eq!(world.database.count("outbox WHERE failures > 0").await, 1);
}

#[tokio::test]
async fn mail_greets_with_the_issuers_name_and_has_mime_version_and_domains_in_punycode() {
    let settings = "url = 'https://id.example.org'\nmail_from = 'id@žig.example'";
    let (server, world) = Server::beside(settings).await;
    let ana = Holder { email: "ana@čvor.example", ..ANA };
    send_notice(&world, ana).await;

    assert_eq!(after_first_try(&world, ana).await, "sent");
    let [mail] = &server.taken_for("ana@xn--vor-eqa.example")[..] else {
        panic!("it went elsewhere")
    };
    assert_eq!(mail.greeting, "EHLO id.example.org");
    for header in ["MIME-Version: 1.0", "To: ana@xn--vor-eqa.example"] {
        assert!(mail.text.lines().any(|line| line == header), "{}", mail.text);
    }
}

#[tokio::test]
async fn a_retry_that_was_set_while_the_clock_was_a_year_ahead_is_not_put_off_for_a_year() {
    let (server, world) = Server::beside("").await;
    server.follow(at("MAIL", Answer::Refusal("451 4.3.0 Try again later")));
    send_notice(&world, ANA).await;
    assert_eq!(after_first_try(&world, ANA).await, "delayed");

    server.follow(|_, _| Answer::Usual);
    let next_year = world.node.app.now() + DAY * 365;
    world.database.execute(&format!("UPDATE outbox SET next_try_at = {}", next_year.0)).await;
    eventually(async || deliveries(&world, ANA).await == ["sent"]).await;
}
