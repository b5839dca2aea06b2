//! Many holders behind one address enrol, while as many pages wait for a phone. All settings are
//! the defaults.

use std::cell::Cell;
use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use cardpass_demo::{Browser, Holder, Inbox, MovableClock, Page, Phone, TestCa};
use cardpass_domain::audit::{Actor, Change};
use cardpass_domain::config::Settings;
use cardpass_domain::people::{self, check_digit, update};
use cardpass_domain::requests::decision::{self, Officer};
use cardpass_load::Installation;
use cardpass_system::clock::{Clock, SystemClock, days};
use futures_util::future::try_join_all;
use futures_util::{StreamExt, TryStreamExt, stream};

use crate::figures::{Figures, rounded};

/// How many holders are busy on the portal at one moment.
const AT_ONCE: usize = 16;
const PIN: &str = "271828";

/// What `watch.js` waits between two questions.
const PAUSE: Duration = Duration::from_secs(1);

struct Campus {
    installation: Installation,
    ca: TestCa,
    inbox: Inbox,
}

/// A browser that shows its QR code.
struct Waiting {
    browser: Browser,
    page: Page,
}

/// Fails if any request of a holder or of a waiting page is refused.
pub async fn measure(binary: &Path, data: &Path, count: u32) -> Result<Figures> {
    ensure!(
        rlimit::increase_nofile_limit(u64::MAX)? > u64::from(count) + 256,
        "too few files may be open"
    );
    let folder = data.with_file_name("campus");
    let holders: Vec<_> = (0..2 * count).map(holder).collect();
    let campus = Campus::open(binary, &folder, &holders).await?;
    let server = campus.installation.serve(&[("CARDPASS_SMTP", campus.inbox.url())])?;
    let (idle, busy) = holders.split_at(count as usize);

    eprintln!("Opening {count} pages that wait for a phone");
    let opening = stream::iter(idle).map(|&holder| campus.go_to_qr_code(holder));
    let pages: Vec<_> = opening.buffer_unordered(AT_ONCE).try_collect().await?;
    let polls = Cell::new(0_u32);
    let waiting = try_join_all(pages.iter().map(|page| page.wait(&polls)));

    eprintln!("Enrolling {count} holders from the same address");
    let working = async {
        let began = Instant::now();
        let enrolling = stream::iter(busy).map(|&holder| campus.enrol(holder));
        enrolling.buffer_unordered(AT_ONCE).try_collect::<()>().await?;
        let took = began.elapsed();
        anyhow::Ok((took, campus.flood(&pages[0].browser).await?))
    };
    let (took, flood) = tokio::select! {
        ended = waiting => bail!("a page stopped waiting: {:?}", ended.err()),
        done = working => done?,
    };
    let figures = vec![
        ("campus_holders", count.into()),
        ("campus_enrolment_s", rounded(took.as_secs_f64(), 1)),
        ("campus_polls", polls.get().into()),
        ("campus_mib", rounded(server.peak_mib()?, 1)),
        ("campus_flood_sent", flood.sent.into()),
        ("campus_flood_refused", flood.refused.into()),
    ];
    drop(server);
    std::fs::remove_dir_all(folder)?;
    Ok(figures)
}

struct Flood {
    sent: usize,
    refused: usize,
}

fn holder(n: u32) -> Holder {
    let mut ids = (0..10).map(|check| format!("HR-{:010}{check}", 7_000_000_000 + u64::from(n)));
    let is_valid = |id: &String| id.parse().is_ok_and(|id| check_digit::check(&id).is_ok());
    let id = ids.find(is_valid).expect("one of ten digits is right").leak();
    let email = format!("student{n}@example.org").leak();
    Holder { id, given_name: "Campus", family_name: "Student", email }
}

impl Campus {
    async fn open(binary: &Path, folder: &Path, holders: &[Holder]) -> Result<Self> {
        let installation = Installation::open(binary, folder, None)?;
        let ca = TestCa::new("Campus CA")?;
        let mut people = "id,given_name,family_name,email,born,address,document\n".to_owned();
        for Holder { id, given_name, family_name, email } in holders {
            writeln!(
                people,
                "{id},{given_name},{family_name},{email},2000-01-01,Campus 1,id-card:A1"
            )?;
        }
        let write = |name: &str, content: &[u8]| {
            let path = folder.join(name);
            std::fs::write(&path, content)?;
            anyhow::Ok(path.display().to_string())
        };
        let certificate = write("ca.pem", ca.pem().as_bytes())?;
        let crl = write("ca.crl", ca.crl(SystemClock.now(), days(1))?.as_ref())?;
        installation.run(&["trust", "add", &certificate, "--crl", &crl, "--any-policy"])?;
        installation.run(&["person", "import", &write("people.csv", people.as_bytes())?])?;

        let app = installation.app().await?;
        let mut change = Change::begin(&app, Actor::System).await?;
        let people_lock = update::lock(&mut change).await?;
        for holder in holders {
            let person =
                people::named(&mut change, holder.id).await?.context("nobody was added")?;
            decision::approve_person(&mut change, people_lock, person, Officer::default()).await?;
        }
        change.commit().await?;
        app.store().close().await;
        Ok(Self { installation, ca, inbox: Inbox::start().await? })
    }

    fn browser(&self) -> Result<Browser> {
        let url = Settings::load(&self.installation.data)?.issuer.url.to_string();
        Browser::new(url.parse()?, &self.installation.tls_ca()?)
    }

    async fn go_to_qr_code(&self, holder: Holder) -> Result<Waiting> {
        let browser = self.browser()?.with_card(Some(&self.ca.card(holder)?))?;
        served(browser.open("/").await?)?;
        let terms = served(browser.open("/login/card").await?)?;
        served(browser.submit(&terms, "accept-terms", &[]).await?)?;
        let question = served(browser.open("/activate").await?)?;
        let earlier = self.inbox.count();
        let form = served(browser.submit(&question, "activate", &[]).await?)?;
        let mail = self.inbox.wait_for(earlier, |mail| mail.to == holder.email).await?;
        let code = mail.code().context("the mail has no code")?;
        let page = served(browser.submit(&form, "email-code", &[("code", code)]).await?)?;
        Ok(Waiting { browser, page })
    }

    async fn enrol(&self, holder: Holder) -> Result<()> {
        let Waiting { browser, page } = self.go_to_qr_code(holder).await?;
        let picture = served(browser.open(&format!("{}/qr.png", page.url)).await?)?;
        let phone = Phone::new(&self.installation.tls_ca()?, Arc::new(MovableClock::running()))?;
        phone.scan(picture.body, "Phone", PIN).await?;
        let mut page = served(browser.open(page.url.as_str()).await?)?;
        // The phone shows no code at the very end of a step, and one may arrive too late.
        for _ in 0..30 {
            if let Ok(code) = phone.code(PIN).await {
                page = served(browser.submit(&page, "first-code", &[("code", &code)]).await?)?;
            }
            if page.has("#activated") {
                return Ok(());
            }
            tokio::time::sleep(PAUSE).await;
        }
        bail!("{} was not enrolled: {}", holder.id, page.text())
    }

    /// Asks for the start page without a session, three times the rate. A session goes on working.
    async fn flood(&self, logged_in: &Browser) -> Result<Flood> {
        let sent = 3 * Settings::load(&self.installation.data)?.listener.address_rate as usize;
        let stranger = self.browser()?;
        let asking = stream::iter(0..sent).map(|_| stranger.open("/"));
        let pages: Vec<_> = asking.buffer_unordered(AT_ONCE).try_collect().await?;
        let refused = pages.iter().filter(|page| page.status == 429).count();
        ensure!(refused > 0, "a flood without a session was not limited");
        served(logged_in.open("/phones").await?)?;
        Ok(Flood { sent, refused })
    }
}

impl Waiting {
    /// Asks as `watch.js` does, and ends only with an error.
    async fn wait(&self, polls: &Cell<u32>) -> Result<()> {
        loop {
            polls.update(|count| count + 1);
            let address = format!("{}/stage?shown=offered", self.page.url);
            let stage = served(self.browser.open(&address).await?)?;
            ensure!(stage.body == b"offered", "its QR code has run out");
            tokio::time::sleep(PAUSE).await;
        }
    }
}

/// Fails unless the page was served. That includes a form with a mistake, whose status is 422.
fn served(page: Page) -> Result<Page> {
    ensure!(page.status == 200 || page.status == 422, "{} got status {}", page.url, page.status);
    Ok(page)
}
