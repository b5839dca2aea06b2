//! An installation that a built binary makes and serves.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use cardpass_domain::AppState;
use cardpass_domain::config::{self, Settings};
use cardpass_protocol::secret::random;
use cardpass_system::clock::SystemClock;

use crate::client::Target;

/// A data folder, and the binary that works on it.
pub struct Installation {
    /// The data folder.
    pub data: PathBuf,
    /// The program that its commands run.
    pub binary: PathBuf,
}

/// A running `cardpass serve`. Dropping it kills it with SIGKILL.
pub struct Process(Child);

impl Installation {
    /// Runs `init` unless the folder holds an installation. `database` is SQLite by default.
    pub fn open(binary: &Path, data: &Path, database: Option<&str>) -> Result<Self> {
        let installation = Self { binary: binary.to_owned(), data: data.to_owned() };
        if !data.join(config::FILE_NAME).exists() {
            let url = format!("https://127.0.0.1:{}", free_port());
            let card_url = format!("https://127.0.0.1:{}", free_port());
            let smtp = format!("smtp://127.0.0.1:{}", free_port());
            let mut init = vec!["init", "--url", &url, "--card-url", &card_url, "--smtp", &smtp];
            init.extend(["--mail-from", "id@example.org", "--country", "HR"]);
            init.extend(database.into_iter().flat_map(|url| ["--database", url]));
            installation.run(&init)?;
        }
        Ok(installation)
    }

    /// A command on this installation.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.binary);
        command.arg("--data").arg(&self.data).args(arguments);
        command
    }

    /// Runs a command that must succeed, and returns what it printed.
    pub fn run(&self, arguments: &[&str]) -> Result<String> {
        let output = self.command(arguments).output()?;
        let notes = str::from_utf8(&output.stderr)?;
        ensure!(output.status.success(), "cardpass {}: {notes}", arguments.join(" "));
        Ok(String::from_utf8(output.stdout)?)
    }

    /// Opens its database in this process.
    pub async fn app(&self) -> Result<AppState> {
        Ok(AppState::open(Settings::load(&self.data)?, Arc::new(SystemClock)).await?)
    }

    /// Adds a party with a rate limit that no load reaches, and returns what it needs to connect.
    pub fn add_party(&self) -> Result<Target> {
        let name = format!("Load {}", hex::encode(random::<4>()));
        let added: serde_json::Value =
            serde_json::from_str(&self.run(&["rp", "add", &name, "--rate", "10000000"])?)?;
        let key = added["key"].as_str().context("no key was printed")?;
        Target::new(Settings::load(&self.data)?.issuer.url.port(), &self.tls_ca()?, key)
    }

    /// The CA of its TLS certificate, in PEM.
    pub fn tls_ca(&self) -> Result<Vec<u8>> {
        Ok(fs::read(self.data.join("tls/ca.pem"))?)
    }

    /// Starts a node with these environment variables, and returns once it listens. Its log is
    /// added to `serve.log`.
    pub fn serve(&self, environment: &[(&str, String)]) -> Result<Process> {
        let log = self.data.join("serve.log");
        let mut serve = self.command(&["serve"]);
        serve.envs(environment.iter().cloned()).stdout(Stdio::piped());
        serve.stderr(File::options().create(true).append(true).open(&log)?);
        let mut process = Process(serve.spawn()?);
        let mut greeting = BufReader::new(process.0.stdout.take().context("it has no output")?);
        let is_serving = greeting.read_line(&mut String::new())? > 0;
        ensure!(is_serving, "the server did not start: {}", fs::read_to_string(&log)?);
        Ok(process)
    }
}

impl Process {
    /// Runs a command that must succeed, and returns its peak memory in MiB.
    pub fn watch(command: &mut Command) -> Result<f64> {
        let mut process = Self(command.spawn()?);
        let mut peak_mib = f64::NAN;
        loop {
            if let Some(status) = process.0.try_wait()? {
                ensure!(status.success(), "{command:?} failed");
                return Ok(peak_mib);
            }
            peak_mib = process.peak_mib().unwrap_or(peak_mib);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }

    /// The processor time that it has used, in seconds.
    pub fn cpu_seconds(&self) -> Result<f64> {
        const TICKS_A_SECOND: f64 = 100.0;
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.0.id()))?;
        let after_name = stat.rsplit_once(')').context("/proc has an unknown form")?.1;
        let user_and_system = after_name.split_whitespace().skip(11).take(2).map(str::parse::<f64>);
        Ok(user_and_system.sum::<Result<f64, _>>()? / TICKS_A_SECOND)
    }

    /// How many files and sockets it has open.
    pub fn open_files(&self) -> Result<usize> {
        Ok(fs::read_dir(format!("/proc/{}/fd", self.0.id()))?.count())
    }

    /// The most memory that it has had resident, in MiB.
    pub fn peak_mib(&self) -> Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id()))?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
        Ok(peak.context("/proc gives no peak")?.trim().parse::<f64>()? / 1024.0)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.0.kill().is_ok() {
            self.0.wait().ok();
        }
    }
}

/// A port below those that the system hands out, so it stays free while its server restarts.
pub fn free_port() -> u16 {
    loop {
        let port = 10_000 + u16::from_be_bytes(random()) % 22_000;
        if TcpListener::bind((Ipv4Addr::LOCALHOST, port)).is_ok() {
            return port;
        }
    }
}
