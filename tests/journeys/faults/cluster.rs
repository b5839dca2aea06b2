//! A PostgreSQL primary that can be killed: with a synchronous standby, or with TLS.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use cardpass_demo::TestCa;
use cardpass_load::free_port;
use sqlx::{Connection, PgConnection};
use tempfile::TempDir;

use crate::database::Database;
use crate::world::{ANA, eventually};

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65_534;

pub struct Cluster {
    servers: [Option<Child>; 2],
    ports: [u16; 2],
    programs: PathBuf,
    is_root: bool,
    dir: TempDir,
}

impl Cluster {
    /// `None` unless the suite runs on PostgreSQL.
    fn make() -> Option<Self> {
        std::env::var_os("TEST_POSTGRES_URL")?;
        let programs = std::env::var_os("PG_BIN");
        assert!(programs.is_some() || std::env::var_os("CI").is_none(), "PG_BIN is not set");
        let programs = programs?.into();
        let dir = TempDir::new_in("/tmp").unwrap();
        let is_root = dir.path().metadata().unwrap().uid() == 0;
        if is_root {
            std::os::unix::fs::chown(&dir, Some(NOBODY), Some(NOBODY)).unwrap();
        }
        let ports = [free_port(), free_port()];
        let cluster = Self { servers: [None, None], ports, programs, is_root, dir };
        cluster.run("initdb", "-D 0 -U postgres -A trust -E UTF8 --locale C --no-sync");
        Some(cluster)
    }

    /// A lone server, with a certificate for `localhost`.
    pub async fn with_tls() -> Option<Self> {
        let mut cluster = Self::make()?;
        let ca = TestCa::new("Database CA").unwrap();
        let names = |params: &mut rcgen::CertificateParams| {
            params.subject_alt_names =
                vec![rcgen::SanType::DnsName("localhost".try_into().unwrap())];
            params.extended_key_usages = vec![rcgen::ExtendedKeyUsagePurpose::ServerAuth];
        };
        let own = ca.card_with(ANA, names).unwrap();
        let files = [
            ("ca.pem", ca.pem()),
            ("0/server.crt", own.certificate.pem()),
            ("0/server.key", own.key.serialize_pem()),
            ("0/postgresql.auto.conf", "ssl = on".into()),
        ];
        for (name, content) in files {
            let path = cluster.dir.path().join(name);
            fs::write(&path, content).unwrap();
            fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).unwrap();
            if cluster.is_root {
                std::os::unix::fs::chown(&path, Some(NOBODY), Some(NOBODY)).unwrap();
            }
        }
        cluster.serve(0, "").await;
        Some(cluster)
    }

    pub fn verified_url(&self) -> String {
        let url = self.url(0).replace("127.0.0.1", "localhost");
        let ca = self.dir.path().join("ca.pem");
        format!("{url}?sslmode=verify-full&sslrootcert={}", ca.display())
    }

    pub async fn start() -> Option<Self> {
        let mut cluster = Self::make()?;
        // A default that would lose commits, which the nodes must override.
        cluster.serve(0, "-c synchronous_standby_names=* -c synchronous_commit=off").await;
        let copy = format!("-D 1 -R -c fast -U postgres -h 127.0.0.1 -p {}", cluster.ports[0]);
        cluster.run("pg_basebackup", &copy);
        cluster.serve(1, "").await;
        let primary = cluster.database(0);
        eventually(async || {
            primary.count("pg_stat_replication WHERE sync_state = 'sync'").await > 0
        })
        .await;
        Some(cluster)
    }

    pub fn primary_url(&self) -> String {
        self.url(0)
    }

    pub fn standby_host(&self) -> String {
        format!("127.0.0.1:{}", self.ports[1])
    }

    pub fn kill_primary(&mut self) {
        self.kill(0);
    }

    pub async fn promote_standby(&self) {
        self.database(1).execute("SELECT pg_promote()::text").await;
    }

    /// Starts the old primary with no standby to wait for, so that it would accept writes.
    pub async fn restart_primary(&mut self) {
        self.serve(0, "").await;
    }

    pub async fn events_on_primary(&self) -> usize {
        self.database(0).count("audit_event").await
    }

    fn url(&self, server: usize) -> String {
        format!("postgres://postgres@127.0.0.1:{}/postgres", self.ports[server])
    }

    fn database(&self, server: usize) -> Database {
        Database::Postgres(self.url(server))
    }

    fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(self.programs.join(program));
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.dir)
            .env("HOME", self.dir.path());
        if self.is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    }

    fn run(&self, program: &str, arguments: &str) {
        let output = self.command(program, arguments).output().unwrap();
        assert!(output.status.success(), "{}", output.stderr.escape_ascii());
    }

    async fn serve(&mut self, server: usize, more: &str) {
        let arguments = format!(
            "-D {server} -h 127.0.0.1 -p {} -c unix_socket_directories= -c shared_buffers=32MB \
             -c dynamic_shared_memory_type=mmap {more}",
            self.ports[server]
        );
        let mut postgres = self.command("postgres", &arguments);
        self.servers[server] = Some(postgres.stderr(Stdio::null()).spawn().unwrap());
        eventually(async || PgConnection::connect(&self.url(server)).await.is_ok()).await;
    }

    /// SIGKILL for the server and all of its processes at once, as in a power cut.
    fn kill(&mut self, server: usize) {
        let Some(mut postmaster) = self.servers[server].take() else { return };
        let signal = |line: String| Command::new("sh").args(["-c", &line]).output().unwrap();
        let id = postmaster.id().to_string();
        signal(format!("kill -STOP {id}"));
        let children = fs::read_dir("/proc").unwrap().filter_map(|entry| {
            let stat = fs::read_to_string(entry.ok()?.path().join("stat")).ok()?;
            let child = stat.split(' ').next()?;
            let parent = stat.rsplit_once(") ")?.1.split(' ').nth(1)?;
            (parent == id).then(|| child.to_owned())
        });
        let children: Vec<_> = children.collect();
        signal(format!("kill -KILL {id} {}", children.join(" ")));
        postmaster.wait().unwrap();
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for server in 0..2 {
            self.kill(server);
        }
    }
}
