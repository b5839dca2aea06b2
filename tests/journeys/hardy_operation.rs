//! Commands through outages, interruptions and failovers.

use std::fs::{self, File};
use std::io::Write;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use cardpass::cli::{self, Console};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use url::Url;

use crate::card_policies::findings;
use crate::database::Database;
use crate::world::{World, eventually};

/// The command in a process of its own, which is killed when this is dropped.
struct Process(Child);

impl Process {
    fn command(world: &World, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cardpass-node"));
        command.arg("--data").arg(world.data()).args(arguments).stdout(Stdio::null());
        command
    }

    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    fn has_ended(&mut self) -> bool {
        self.0.try_wait().unwrap().is_some()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.0.kill().is_ok() {
            self.0.wait().ok();
        }
    }
}

/// A TCP proxy in front of the tests' PostgreSQL, whose connections can be cut.
struct Relay {
    address: SocketAddr,
    is_open: watch::Sender<bool>,
}

impl Relay {
    async fn to(database: &Url) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let relay =
            Self { address: listener.local_addr().unwrap(), is_open: watch::Sender::new(true) };
        let server = host_of(database);
        let is_open = relay.is_open.subscribe();
        tokio::spawn(async move {
            while let Ok((mut client, _)) = listener.accept().await {
                let mut upstream = TcpStream::connect(&server).await.unwrap();
                let mut is_open = is_open.clone();
                tokio::spawn(async move {
                    tokio::select! {
                        biased;
                        _ = is_open.wait_for(|is_open| !is_open) => {}
                        _ = tokio::io::copy_bidirectional(&mut client, &mut upstream) => {}
                    }
                });
            }
        });
        relay
    }

    fn url(&self, database: &Url) -> String {
        database.as_str().replace(&host_of(database), &self.address.to_string())
    }
}

fn host_of(database: &Url) -> String {
    format!("{}:{}", database.host_str().unwrap(), database.port().unwrap_or(5432))
}

fn postgres_url(world: &World) -> Option<Url> {
    let Database::Postgres(url) = &world.database else { return None };
    Some(url.parse().unwrap())
}

/// Makes a command try a standby that offers no TLS. Returns whether the command went on without
/// encryption, or `None` if it never connected.
async fn goes_on_in_the_clear(world: &World, database: &str, standby_host: &str) -> Option<bool> {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = listener.local_addr().unwrap().port();
    world.set(&format!("database = '{database}'\ndatabase_standbys = ['{standby_host}:{port}']"));
    let standby = async {
        let (mut stream, _) = listener.accept().await.unwrap();
        let mut request_for_tls = [0; 8];
        stream.read_exact(&mut request_for_tls).await.unwrap();
        stream.write_all(b"N").await.unwrap();
        stream.read(&mut [0; 8]).await.is_ok_and(|length| length > 0)
    };
    let command = async {
        world.run(&["rp", "list"]).await.ok();
        // The standby may still have to read what it was sent.
        tokio::time::sleep(Duration::from_secs(5)).await;
    };
    tokio::select! {
        is_in_the_clear = standby => Some(is_in_the_clear),
        () = command => None,
    }
}

#[tokio::test]
async fn a_standby_on_another_host_must_prove_its_name_wherever_the_first_server_is() {
    let world = World::start().await;
    let silent = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let on_localhost = format!("postgres://id@{}/id", silent.local_addr().unwrap());
    let on_a_socket = format!("postgres:///id?user=id&host={}", world.data().display());
    for first in [on_localhost, on_a_socket] {
        // 0.0.0.0 counts as another host, and leads to the test's own listener.
        assert_eq!(goes_on_in_the_clear(&world, &first, "0.0.0.0").await, Some(false), "{first}");
        assert_eq!(goes_on_in_the_clear(&world, &first, "127.0.0.1").await, Some(true), "{first}");
    }
}

#[tokio::test]
async fn a_first_server_on_a_socket_fails_over_and_the_check_looks_at_each_standby() {
    let world = World::start().await;
    let Some(url) = postgres_url(&world) else { return println!("skipped: it needs PostgreSQL") };
    let socket = format!("{url}?host={}", world.data().display());
    world.set(&format!("database = '{socket}'\ndatabase_standbys = ['{}']", host_of(&url)));
    assert!(world.run(&["rp", "add", "Bank"]).await.is_ok());
    world.back_up("backup").await;

    let standby = format!("0.0.0.0:{}", Relay::to(&url).await.address.port());
    world.set(&format!("database = '{url}?sslmode=prefer'\ndatabase_standbys = ['{standby}']"));
    assert!(findings(&world).await.iter().any(|message| message.contains("is not verified")));
}

#[tokio::test]
async fn an_export_that_follows_the_log_outlasts_an_outage_and_misses_nothing() {
    let world = World::start().await;
    let export = world.path("export.jsonl");
    let notes = world.path("notes");
    let mut follow = Process::command(&world, &["audit", "export", "--follow"]);
    follow.stdout(File::create(&export).unwrap()).stderr(File::create(&notes).unwrap());
    let mut relay = None;
    if let Some(url) = postgres_url(&world) {
        follow.env("CARDPASS_DATABASE", relay.insert(Relay::to(&url).await).url(&url));
    }
    let set_down = async |is_down: bool| match (&relay, is_down) {
        (Some(relay), _) => _ = relay.is_open.send_replace(!is_down),
        (None, true) => world.database.execute("ALTER TABLE audit_event RENAME TO away").await,
        (None, false) => world.database.execute("ALTER TABLE away RENAME TO audit_event").await,
    };
    let holds = |file: &str, text: &str| fs::read_to_string(file).unwrap().contains(text);
    let _following = Process(follow.spawn().unwrap());
    eventually(async || holds(&export, "\"seal\"")).await;

    set_down(true).await;
    eventually(async || holds(&notes, "the database")).await;
    assert!(holds(&notes, "the export waits"), "{}", fs::read_to_string(&notes).unwrap());
    set_down(false).await;
    world.party("Bank").await;
    eventually(async || holds(&export, "Bank")).await;

    let report = world.command(&["audit", "verify", &export]).await;
    assert_eq!([&report["first"], &report["last"]], [1, world.events().await.len()]);
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let mut names: Vec<_> = entries.map(|name| name.into_string().unwrap()).collect();
    names.sort();
    names
}

/// Starts a backup to `file`, and pauses its process before it has finished.
async fn stalled_backup(world: &World, file: &Path) -> Process {
    let name = file.file_name().unwrap().to_str().unwrap();
    let folder = file.parent().unwrap();
    let has_a_file = |draft: PathBuf| draft.is_file() || draft.join("backup").exists();
    let is_its_own = |own: &String| own.starts_with(name) && has_a_file(folder.join(own));
    let is_begun = || names_in(folder).iter().any(is_its_own);
    for _ in 0..50 {
        let mut command = Process::command(world, &["backup", file.to_str().unwrap()]);
        let mut backup = Process(command.stderr(Stdio::null()).spawn().unwrap());
        while !is_begun() && !backup.has_ended() {
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
        if !backup.has_ended() {
            backup.signal("STOP");
            if !file.exists() {
                return backup;
            }
        }
        if !backup.has_ended() {
            backup.signal("CONT");
        }
        backup.0.wait().unwrap();
        fs::remove_file(file).unwrap();
    }
    panic!("every backup was over too soon");
}

/// A world whose backup takes a while, and an empty folder for it.
async fn with_a_folder() -> (World, PathBuf) {
    let world = World::start().await;
    if !world.database.is_postgres() {
        world.database.execute("CREATE TABLE ballast AS SELECT zeroblob(20000000)").await;
    }
    let folder = PathBuf::from(world.path("backups"));
    fs::create_dir(&folder).unwrap();
    (world, folder)
}

#[tokio::test]
async fn the_next_backup_removes_what_a_killed_one_left_and_spares_one_that_is_at_work() {
    let (world, folder) = with_a_folder().await;
    File::create(folder.join("notes.partial-1")).unwrap().write_all(b"not ours").unwrap();
    let mut at_work = stalled_backup(&world, &folder.join("monday")).await;
    drop(stalled_backup(&world, &folder.join("tuesday")).await);

    world.back_up("backups/wednesday").await;
    at_work.signal("CONT");
    assert!(at_work.0.wait().unwrap().success());
    assert_eq!(names_in(&folder), ["monday", "notes.partial-1", "wednesday"]);
}

#[tokio::test]
async fn a_backup_that_is_interrupted_leaves_no_partial_file() {
    let (world, folder) = with_a_folder().await;
    for signal in ["TERM", "INT"] {
        let mut backup = stalled_backup(&world, &folder.join(signal)).await;
        backup.signal(signal);
        backup.signal("CONT");
        backup.0.wait().unwrap();
        // It may have finished just in time.
        fs::remove_file(folder.join(signal)).ok();
        assert_eq!(names_in(&folder), [""; 0]);
    }
}

#[tokio::test]
async fn a_backup_that_is_whole_says_so_though_the_database_takes_no_write() {
    let mut world = World::start().await;
    world.party("Bank").await;
    world.issuer.node.stop().await;
    let refuse_the_event = if world.database.is_postgres() {
        "ALTER TABLE audit_event ADD CONSTRAINT no_room CHECK (kind <> 'backup_made')"
    } else {
        "CREATE TRIGGER no_room BEFORE INSERT ON audit_event WHEN new.kind = 'backup_made'
             BEGIN SELECT raise(ABORT, 'no_room'); END"
    };
    world.database.execute(refuse_the_event).await;

    let file = world.path("backup");
    let data = world.data().display().to_string();
    let mut out = Vec::new();
    let mut notes = Vec::new();
    let console = Console { input: &mut std::io::empty(), out: &mut out, notes: &mut notes };
    let made =
        Box::pin(cli::run(["--data", &data, "backup", &file], world.clock.clone(), console)).await;
    assert!(made.is_ok(), "{made:?}");
    assert!(String::from_utf8(out).unwrap().starts_with("Wrote"));
    let notes = String::from_utf8(notes).unwrap();
    assert!(notes.contains("the backup is whole") && notes.contains("no_room"), "{notes}");

    world.lose_the_database().await;
    world.command(&["restore", &file, "--accept-revival"]).await;
    assert_eq!(world.command(&["rp", "list"]).await[0]["name"], "Bank");
}
