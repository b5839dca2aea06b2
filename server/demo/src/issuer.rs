//! An installation in a temporary folder, set up through the real commands.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use cardpass::cli::{self, Console};
use cardpass_domain::config::Settings;
use cardpass_system::clock::Clock;
use cardpass_system::digest::sha256;
use serde_json::Value;
use tempfile::TempDir;

use crate::authority::{Holder, TestCa};
use crate::browser::Browser;
use crate::clock::MovableClock;
use crate::inbox::Inbox;
use crate::node::{Node, Ports};
use crate::party::Party;
use crate::phone::Phone;

const CRL_LIFETIME: Duration = Duration::from_hours(24 * 30);

/// An issuer that trusts one CA and has one node. Dropping it removes its folder.
pub struct Issuer {
    /// Its first server.
    pub node: Node,
    /// The CA whose cards it accepts.
    pub ca: TestCa,
    /// Where its mail arrives.
    pub inbox: Inbox,
    /// The clock of its nodes, its commands and its phones.
    pub clock: Arc<MovableClock>,
    dir: TempDir,
}

impl Issuer {
    /// Runs `init`, with `more` arguments, and `trust add`, and starts a node.
    pub async fn start(clock: MovableClock, more: &[&str]) -> Result<Self> {
        let dir = TempDir::with_prefix("cardpass-")?;
        let data = dir.path().join("data");
        let clock = Arc::new(clock);
        let inbox = Inbox::start().await?;
        let ports = Ports::free()?;
        let url = ports.portal_url()?;
        let card_url = ports.card_url()?;
        let smtp = inbox.url();
        let mut init = vec!["init", "--url", url.as_str(), "--card-url", card_url.as_str()];
        init.extend(["--smtp", &smtp, "--mail-from", "id@example.org", "--country", "HR"]);
        run(&data, &clock, &[&init, more].concat()).await?;

        let node = Node::start(Settings::load(&data)?, &clock, ports).await?;
        let issuer = Self { node, ca: TestCa::new("Specimen ID card CA")?, inbox, clock, dir };
        issuer.trust(&issuer.ca, &[]).await?;
        Ok(issuer)
    }

    /// The data folder.
    pub fn data(&self) -> PathBuf {
        self.dir.path().join("data")
    }

    /// Runs a `cardpass` command with `--json`, and returns what it printed.
    pub async fn run(&self, arguments: &[&str]) -> Result<String> {
        run(&self.data(), &self.clock, arguments).await
    }

    /// Writes a file beside the data folder, and returns its path.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> Result<String> {
        let path = self.dir.path().join(name);
        fs::write(&path, content)?;
        Ok(path.to_str().context("the path is not UTF-8")?.to_owned())
    }

    /// Runs `trust add`, with `more` arguments, for a CA and a new list of its.
    pub async fn trust(&self, ca: &TestCa, more: &[&str]) -> Result<()> {
        let certificate = self.file("ca.pem", ca.pem())?;
        let crl = self.publish_crl(ca, CRL_LIFETIME)?;
        self.trust_file(&certificate, &[&["--crl", &crl], more].concat()).await
    }

    /// Runs `trust add` with `more` arguments. A test CA issues only cards, so any policy will do
    /// unless they name one.
    pub async fn trust_file(&self, certificate: &str, more: &[&str]) -> Result<()> {
        let mut arguments = [&["trust", "add", certificate], more].concat();
        if !more.contains(&"--policy") {
            arguments.push("--any-policy");
        }
        self.run(&arguments).await?;
        Ok(())
    }

    /// Writes a new list of a CA to the file that it always has, and returns the path.
    pub fn publish_crl(&self, ca: &TestCa, lifetime: Duration) -> Result<String> {
        let digest = sha256(ca.pem().as_bytes());
        let prefix: String = digest[..4].iter().map(|byte| format!("{byte:02x}")).collect();
        let name = format!("{prefix}.crl");
        self.file(&name, ca.crl(self.clock.now(), lifetime)?)
    }

    /// Runs `person add` with all the data that an approval needs.
    pub async fn register(&self, holder: Holder) -> Result<()> {
        let mut add = vec!["person", "add", holder.id, "--email", holder.email];
        add.extend(["--given-name", holder.given_name, "--family-name", holder.family_name]);
        add.extend(["--born", "1985-01-01", "--address", "1 Example Street, Zagreb"]);
        add.extend(["--document", "id-card:AB12CD"]);
        self.run(&add).await?;
        Ok(())
    }

    /// Runs `rp add`, with `more` arguments.
    pub async fn add_party(&self, name: &str, more: &[&str]) -> Result<Party> {
        let printed = self.run(&[&["rp", "add", name], more].concat()).await?;
        let added: Value = serde_json::from_str(&printed)?;
        let key = added["key"].as_str().context("no key was printed")?;
        Ok(Party::new(self.browser()?, key.into()))
    }

    /// A new browser for the first node.
    pub fn browser(&self) -> Result<Browser> {
        self.browser_for(&self.node)
    }

    /// A new browser for any node.
    pub fn browser_for(&self, node: &Node) -> Result<Browser> {
        Browser::new(node.url()?, &self.tls_ca()?)
    }

    /// A new phone, on the issuer's clock.
    pub fn phone(&self) -> Result<Phone> {
        Phone::new(&self.tls_ca()?, self.clock.clone())
    }

    /// The CA of the server's TLS certificate, in PEM.
    pub fn tls_ca(&self) -> Result<Vec<u8>> {
        Ok(fs::read(self.data().join("tls/ca.pem"))?)
    }

    /// One more node of this installation, on ports of its own.
    pub async fn another_node(&self) -> Result<Node> {
        Node::start(Settings::load(&self.data())?, &self.clock, Ports::free()?).await
    }

    /// Stops the first node, and starts it from its folder again.
    pub async fn restart(&mut self) -> Result<()> {
        self.node.stop().await;
        let ports = self.node.ports.try_clone()?;
        self.node = Node::start(Settings::load(&self.data())?, &self.clock, ports).await?;
        Ok(())
    }
}

async fn run(data: &Path, clock: &Arc<MovableClock>, arguments: &[&str]) -> Result<String> {
    let data = data.to_str().context("the path is not UTF-8")?;
    let arguments = [&["--data", data, "--json"], arguments].concat();
    let mut out = Vec::new();
    let console =
        Console { input: &mut std::io::empty(), out: &mut out, notes: &mut std::io::sink() };
    Box::pin(cli::run(arguments, clock.clone(), console)).await?;
    Ok(String::from_utf8(out)?)
}
