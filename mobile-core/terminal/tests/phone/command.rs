//! The built command, run in a folder of its own.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Output};

use cardpass_core::CredentialId;
use serde_json::Value;
use tempfile::TempDir;

pub const PIN: &str = "80417935620418";

pub struct Phone(TempDir);

impl Phone {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// Every command gets `--ca ca.pem` while that file exists.
    pub fn trusting(ca: impl AsRef<[u8]>) -> Self {
        let phone = Self::new();
        phone.put("ca.pem", ca);
        phone
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn command(&self, arguments: &[&str], stdin: &str) -> Command {
        self.put("stdin", stdin);
        let mut command = Command::new(env!("CARGO_BIN_EXE_cardpass-phone"));
        command.current_dir(self.0.path()).env("NO_PROXY", "127.0.0.1");
        command.stdin(File::open(self.path("stdin")).unwrap()).args(["--dir", "phone"]);
        if self.path("ca.pem").exists() {
            command.args(["--ca", "ca.pem"]);
        }
        command.args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str], stdin: &str) -> Output {
        self.command(arguments, stdin).output().unwrap()
    }

    /// The standard output of a run with the right PIN, which must succeed.
    pub fn prints(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments, PIN);
        assert!(output.status.success(), "{}", output.stderr.escape_ascii());
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.prints(&[&["--json"], arguments].concat())).unwrap()
    }

    pub fn scan(&self, image_or_link: &str) -> CredentialId {
        serde_json::from_value(self.json(&["scan", image_or_link])["credential"].take()).unwrap()
    }

    #[track_caller]
    pub fn assert_fails(&self, arguments: &[&str], stdin: &str, saying: &str) {
        let output = self.run(arguments, stdin);
        let stderr = str::from_utf8(&output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{stderr}");
        assert!(stderr.starts_with("error: ") && stderr.contains(saying), "{stderr}");
        assert!(output.stdout.is_empty());
    }
}
