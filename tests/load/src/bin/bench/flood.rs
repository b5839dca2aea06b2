//! Verification beside idle and slow connections, and a flood of bodies that are too long.

use std::cell::Cell;
use std::net::Ipv4Addr;
use std::time::Duration;

use anyhow::{Result, ensure};
use cardpass_load::{Installation, Target};
use futures_util::future::join_all;
use futures_util::{StreamExt, TryStreamExt, stream};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::figures::{Figures, rounded};
use crate::phase::{self, Plan, Shared};

const MEANWHILE: Plan =
    Plan { connections: 32, lasts: Duration::from_secs(15), rate: Some(1000.0) };
const FLOODERS: usize = 16;
const POST: &str = "POST /api/v1/verify HTTP/1.1\r\nHost: 127.0.0.1\r\n";

/// Holds `connections` open to a new server, whose time limits are raised so that it closes none.
pub async fn measure(
    installation: &Installation,
    driver: &Shared,
    connections: u32,
) -> Result<Figures> {
    eprintln!("Holding {connections} idle and slow connections, beside a flood of long bodies");
    let wanted = u64::from(connections) + 1024;
    ensure!(rlimit::increase_nofile_limit(wanted)? >= wanted, "too few files may be open");
    let target = installation.add_party()?;
    let server = installation.serve(
        &["CARDPASS_HEADER_SECONDS", "CARDPASS_BODY_SECONDS"].map(|name| (name, "300".into())),
    )?;
    let long = "a".repeat(63 * 1024);
    let headers = format!("{POST}A: {}", &long[..31 * 1024]);
    let body = format!("{headers}\r\nContent-Length: 65536\r\n\r\n{long}");
    // A fifth of the requests stop just short of a size limit, which about fills the memory budget
    // for long requests.
    let beginnings = [&headers, &body, POST, POST, POST, POST, POST, "", ""];
    let open = async |n: u32| {
        let Some(beginning) = beginnings.get(n as usize % 10) else {
            return anyhow::Ok((
                Some(TcpStream::connect((Ipv4Addr::LOCALHOST, target.port)).await?),
                None,
            ));
        };
        let mut stream = target.shake_hands().await?;
        // The server may refuse a body, and close, before all of it is written.
        stream.write_all(beginning.as_bytes()).await.ok();
        stream.flush().await.ok();
        Ok((None, Some(stream)))
    };
    let held: Vec<_> =
        stream::iter(0..connections).map(open).buffer_unordered(32).try_collect().await?;

    let is_over = Cell::new(false);
    let refused = Cell::new(0_u64);
    let flooders = join_all((0..FLOODERS).map(async |n| {
        while !is_over.get() {
            overflow(&target, n % 2 == 0, &long).await?;
            refused.update(|count| count + 1);
        }
        anyhow::Ok(())
    }));
    let verifying = async {
        let outcome = phase::run(driver, MEANWHILE).await;
        is_over.set(true);
        outcome
    };
    let (flooded, meanwhile) = tokio::join!(flooders, verifying);
    flooded.into_iter().collect::<Result<()>>()?;
    let meanwhile = meanwhile?;
    Ok(vec![
        ("flood_connections", held.len().into()),
        ("flood_open_files", server.open_files()?.into()),
        ("flood_bodies", refused.get().into()),
        ("flood_mib", rounded(server.peak_mib()?, 1)),
        ("flood_accepted_per_s", rounded(meanwhile.rate(), 0)),
        ("flood_p99_ms", rounded(meanwhile.quantile(0.99), 2)),
    ])
}

/// Sends a body of a gigabyte, announced or in chunks, for as long as the server takes it.
async fn overflow(target: &Target, is_announced: bool, part: &str) -> Result<()> {
    let mut stream = target.shake_hands().await?;
    let (framing, part) = if is_announced {
        ("Content-Length: 1073741824", part.to_owned())
    } else {
        ("Transfer-Encoding: chunked", format!("{:x}\r\n{part}\r\n", part.len()))
    };
    stream.write_all(format!("{POST}{framing}\r\n\r\n").as_bytes()).await?;
    let (mut answer, mut request) = tokio::io::split(stream);
    let sending = async { while request.write_all(part.as_bytes()).await.is_ok() {} };
    let mut status = [0; 12];
    tokio::select! {
        read = answer.read_exact(&mut status) => ensure!(read.is_err() || status[9] >= b'4', "it was taken"),
        () = sending => {}
    }
    Ok(())
}
