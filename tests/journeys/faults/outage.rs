//! The disk fills, or the database stops, and the same server goes on afterwards.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use cardpass_load::{Member, Reply};

use super::cluster::Cluster;
use super::operation::wrap;
use super::siege::Siege;
use crate::database::Database;
use crate::world::eventually;

/// Fifty codes that have not been sent before all get 503.
async fn assert_nothing_is_accepted(siege: &Siege) {
    let all =
        (19_000..19_050).map(async |n| siege.client(0).await.verify_now(Member(n)).await.unwrap());
    for reply in futures_util::future::join_all(all).await {
        assert_eq!(reply, Reply::Refused("unavailable".into()));
    }
}

#[tokio::test]
async fn on_a_full_disk_nothing_is_accepted_or_damaged_and_service_returns() {
    let mut siege = Siege::start(None, 1).await;
    let data = siege.installation.data.clone();
    // A small disk, which only this process's namespace sees, until its input closes.
    let script =
        "mkdir disk && mount -t tmpfs -o size=48m disk disk && mv cardpass.db disk && echo && cat";
    let mut mount = Command::new("unshare");
    mount.args(["--map-root-user", "--mount", "sh", "-c", script]).current_dir(&data);
    let mut holder = mount.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    if BufReader::new(holder.stdout.take().unwrap()).read_line(&mut String::new()).unwrap() == 0 {
        holder.wait().unwrap();
        assert!(std::env::var_os("CI").is_none(), "user namespaces are not allowed");
        return println!("skipped: it needs user namespaces");
    }
    wrap(
        &mut siege.installation,
        &format!("nsenter --preserve-credentials -U -m -t {}", holder.id()),
    );
    siege.add_setting("database = 'sqlite:disk/cardpass.db'");
    let disk =
        std::path::PathBuf::from(format!("/proc/{}/root{}/disk", holder.id(), data.display()));
    let server = siege.serve(0, &[]);

    for _ in 0..2 {
        siege
            .during(async {
                siege.progress(true).await;
                let before = siege.unanswered.get();
                fs::write(disk.join("filling"), vec![1; 48 << 20]).unwrap_err();
                eventually(async || siege.unanswered.get() > before + 200).await;
            })
            .await;
        // A single code needs less disk space than a batch, and may still fit.
        eventually(async || siege.send_next().await == "unavailable").await;
        assert_nothing_is_accepted(&siege).await;
        siege.await_readiness(503).await;
        fs::remove_file(disk.join("filling")).unwrap();
        siege.during(siege.progress(true)).await;
        siege.await_readiness(200).await;
        siege.send_again(0).await;
    }

    siege.reconcile();
    drop(server);
    for name in ["cardpass.db", "cardpass.db-wal"] {
        fs::copy(disk.join(name), data.join(name)).unwrap();
    }
    assert_eq!(Database::of(None, &data).texts("PRAGMA integrity_check").await, ["ok"]);
    drop(holder.stdin.take());
    holder.wait().unwrap();
}

#[tokio::test]
async fn over_verified_tls_a_stopped_database_accepts_nothing_and_service_returns() {
    let Some(mut cluster) = Cluster::with_tls().await else {
        return println!("skipped: it needs TEST_POSTGRES_URL and PG_BIN, as tests/run sets them");
    };
    let siege = Siege::start(Some(&cluster.verified_url()), 1).await;
    let other_name = cluster.verified_url().replace("localhost", "127.0.0.1");
    let other_ca = cluster.verified_url().replace("sslrootcert", "application_name");
    for url in [other_name, other_ca] {
        let output =
            siege.installation.command(&["serve"]).env("CARDPASS_DATABASE", url).output().unwrap();
        assert!(String::from_utf8(output.stderr).unwrap().contains("invalid peer certificate"));
    }
    let _server = siege.serve(0, &[]);
    siege.command(&["backup", siege.installation.data.join("backup").to_str().unwrap()]).await;
    siege
        .during(async {
            siege.progress(true).await;
            cluster.kill_primary();
            siege.await_readiness(503).await;
        })
        .await;
    assert_nothing_is_accepted(&siege).await;

    cluster.restart_primary().await;
    siege.await_readiness(200).await;
    siege.send_again(0).await;
    siege.during(siege.progress(true)).await;
    siege.reconcile();
}
