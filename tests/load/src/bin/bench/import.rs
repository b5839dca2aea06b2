//! What importing a long file and approving its people cost, verification meanwhile, and a search
//! among them.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Stdio;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use cardpass_domain::ids::UnitId;
use cardpass_domain::people::unit::{Scope, Tree};
use cardpass_domain::people::{check_digit, search};
use cardpass_load::{Crowd, Installation, Member, Process};
use cardpass_pki::NationalId;
use cardpass_protocol::Step;
use cardpass_store::sql;
use cardpass_system::digest::sha256;
use cardpass_system::normalise;

use crate::figures::{Figures, rounded};
use crate::phase::{self, Driver, Outcome, Plan};

/// Enough that nobody needs two codes in one step.
const CROWD: Crowd = Crowd(32_000);
/// It is repeated until the command ends.
const MEANWHILE: Plan = Plan { connections: 32, lasts: Duration::from_secs(2), rate: Some(1000.0) };
const SEARCH_ROUNDS: usize = 5;

const GIVEN: &str = "Ivan Marija Ana Josip Marko Ivana Luka Željko Katarina Tomislav Đurđa Mirjana \
                     Krešimir Snježana Dražen Anđela Nikola Petra Siniša Božena";
const FAMILY: &str = "Horvat Kovačević Babić Marić Jurić Novak Kovačić Knežević Vuković Marković \
                      Petrović Matić Tomić Pavlović Božić Šarić Blažević Grgić Đurić Čović";
const SYLLABLES: &str = "ba če dra đu fi go ha ja kra lu mi no pe ra sta ši to vu zo ža";

/// What a command took.
struct Cost {
    seconds: f64,
    mib: f64,
    meanwhile: Outcome,
}

/// Imports a tenth of `rows` and then `rows`, each into a fresh SQLite installation below `dir`.
pub async fn measure(binary: &Path, dir: &Path, rows: u32) -> Result<Figures> {
    let dir = dir.join(format!("import-{}", std::process::id()));
    let open = |name| Installation::open(binary, &dir.join(name), None);
    let tenth = import(&open("tenth")?, rows / 10).await?;
    let installation = open("all")?;
    let all = import(&installation, rows).await?;
    eprintln!("Searching among {rows} people");
    let searches = search_ms(&installation).await?;
    fs::remove_dir_all(dir)?;
    Ok(vec![
        ("import_rows", rows.into()),
        ("import_tenth_s", rounded(tenth.seconds, 2)),
        ("import_tenth_mib", rounded(tenth.mib, 1)),
        ("import_tenth_p99_ms", rounded(tenth.meanwhile.quantile(0.99), 2)),
        ("import_tenth_max_ms", rounded(tenth.meanwhile.quantile(1.0), 2)),
        ("import_s", rounded(all.seconds, 2)),
        ("import_mib", rounded(all.mib, 1)),
        ("import_p99_ms", rounded(all.meanwhile.quantile(0.99), 2)),
        ("import_max_ms", rounded(all.meanwhile.quantile(1.0), 2)),
        ("import_time_ratio", rounded(all.seconds / tenth.seconds, 1)),
        ("search_p50_ms", rounded(searches[searches.len() / 2], 2)),
        ("search_max_ms", rounded(searches[searches.len() - 1], 2)),
    ])
}

/// Approves the requests of `count` imported people with one command, on a fresh installation.
pub async fn measure_approval(binary: &Path, dir: &Path, count: u32) -> Result<Figures> {
    let dir = dir.join(format!("roll-out-{}", std::process::id()));
    let installation = Installation::open(binary, &dir, None)?;
    let file = prepare(&installation, count).await?;
    installation.run(&["person", "import", &file, "--file-requests"])?;
    eprintln!("Approving {count} requests while codes are verified");
    let cost = while_verifying(&installation, &["request", "approve", "--all"]).await?;

    let app = installation.app().await?;
    let select = sql("SELECT count(*) FROM audit_event WHERE kind = 'request_approved'");
    let approved: Option<u32> = select.value(&mut app.read()).await?;
    app.store().close().await;
    ensure!(approved == Some(count), "{approved:?} of {count} requests were approved");
    fs::remove_dir_all(dir)?;
    Ok(vec![
        ("approve_requests", count.into()),
        ("approve_s", rounded(cost.seconds, 2)),
        ("approve_mib", rounded(cost.mib, 1)),
        ("approve_p99_ms", rounded(cost.meanwhile.quantile(0.99), 2)),
        ("approve_max_ms", rounded(cost.meanwhile.quantile(1.0), 2)),
    ])
}

async fn import(installation: &Installation, rows: u32) -> Result<Cost> {
    eprintln!("Importing {rows} people while codes are verified");
    let file = prepare(installation, rows).await?;
    while_verifying(installation, &["person", "import", &file]).await
}

/// Enrols the crowd, and returns the path of a file with `rows` further people.
async fn prepare(installation: &Installation, rows: u32) -> Result<String> {
    let app = installation.app().await?;
    CROWD.enrol(&app).await?;
    app.store().close().await;
    let file = installation.data.join("people.csv");
    write(&file, rows)?;
    Ok(file.display().to_string())
}

async fn while_verifying(installation: &Installation, arguments: &[&str]) -> Result<Cost> {
    let driver = Driver::new(CROWD, installation.add_party()?, false, Step::at(0));
    let _server = installation.serve(&[])?;

    let mut command = installation.command(arguments);
    let running = std::thread::spawn(move || {
        let start = Instant::now();
        let mib = Process::watch(command.stdout(Stdio::null()))?;
        anyhow::Ok((start.elapsed().as_secs_f64(), mib))
    });
    let mut parts = Vec::new();
    while !running.is_finished() {
        parts.push(phase::run(&driver, MEANWHILE).await?);
    }
    let (seconds, mib) = running.join().expect("it does not panic")?;
    Ok(Cost { seconds, mib, meanwhile: Outcome::joined(parts) })
}

/// The time of each search, in ascending order.
async fn search_ms(installation: &Installation) -> Result<Vec<f64>> {
    let app = installation.app().await?;
    let tree = Tree::load(&mut app.read()).await?;
    let school = tree.get(tree.find(UnitId::ROOT, &unit(0).parse()?)?).context("no unit")?;
    let scopes =
        [("everywhere", Scope::everywhere()), ("in a unit", Scope::of([school.path.clone()]))];
    let one = Row::new(1)?;
    let mut all = Vec::new();
    let rare = name(FAMILY, 5000, "ić");
    for typed in ["horvat", "Ivan Horvat", &rare, "ma", "Nobody", &one.id.number()[..5], &one.email]
    {
        for (place, scope) in &scopes {
            let mut slowest = 0.0_f64;
            for _ in 0..SEARCH_ROUNDS {
                let start = Instant::now();
                let found = search::find(&mut app.read(), typed, scope).await?;
                let ms = start.elapsed().as_secs_f64() * 1000.0;
                let must_find = typed == one.email && *place == "everywhere";
                ensure!(!must_find || found.people.len() == 1, "{typed} was not found");
                slowest = slowest.max(ms);
                all.push(ms);
            }
            eprintln!("  {typed:?} {place}: at most {slowest:.1} ms");
        }
    }
    app.store().close().await;
    all.sort_by(f64::total_cmp);
    Ok(all)
}

fn write(path: &Path, rows: u32) -> Result<()> {
    let taken: HashSet<_> = (0..CROWD.0).map(|number| Member(number).national_id()).collect();
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(
        file,
        "id,given_name,family_name,email,born,address,document,username,unit,affiliation,end_date"
    )?;
    let is_taken =
        |row: &Result<Row>| row.as_ref().is_ok_and(|row| taken.contains(row.id.as_str()));
    for row in (1..).map(Row::new).filter(|row| !is_taken(row)).take(rows as usize) {
        writeln!(file, "{}", row?.line)?;
    }
    Ok(file.flush()?)
}

/// One person of the file. All about them follows from their number.
struct Row {
    id: NationalId,
    email: String,
    line: String,
}

impl Row {
    fn new(number: u32) -> Result<Self> {
        let hash = sha256(&number.to_be_bytes());
        let dice = |at: usize| u32::from_be_bytes(hash.as_chunks().0[at]);
        // A rank's share falls as 1/rank, as the shares of real names do.
        let rank = |at, names: f64| names.powf(f64::from(dice(at)) / 2_f64.powi(32)) as usize - 1;
        let given = name(GIVEN, rank(0, 3000.0), "n");
        let family = name(FAMILY, rank(1, 100_000.0), "ić");

        let stem = u64::from(number) * 6_180_339_887 % 10_000_000_000;
        let mut ids =
            (0..10).filter_map(|last| NationalId::new("HR", &format!("{stem:010}{last}")).ok());
        let id = ids.find(|id| check_digit::check(id).is_ok()).context("no digit fits")?;
        let username = format!("{}{number}", normalise::for_search(&family));
        let email = format!("{}.{username}@example.org", normalise::for_search(&given));
        let born = format!("{}.{}.{}.", 1 + dice(2) % 28, 1 + dice(3) % 12, 1950 + dice(4) % 58);
        let address = format!(
            "Ulica {} {}, Zagreb",
            name(FAMILY, dice(5) as usize % 900, "a"),
            1 + number % 90
        );
        let affiliation = match dice(6) % 20 {
            0 => "guest,2099-01-31",
            1 => "associate,2099-06-30",
            2..7 => "employee,",
            _ => "student,2099-09-30",
        };
        let document = 100_000_000 + number;
        let unit = unit(dice(7) % 200);
        let line = format!(
            "{},{given},{family},{email},{born},\"{address}\",id-card:{document},{username},{unit},{affiliation}",
            id.number()
        );
        Ok(Self { id, email, line })
    }
}

/// One of the `common` names, or after those a made-up one.
fn name(common: &str, rank: usize, ending: &str) -> String {
    if let Some(name) = common.split(' ').nth(rank) {
        return name.to_owned();
    }
    // The rank is written as a number whose digits are syllables, lowest first.
    let syllables: Vec<_> = SYLLABLES.split(' ').collect();
    let mut word = String::new();
    let mut rest = rank;
    loop {
        word += syllables[rest % syllables.len()];
        rest /= syllables.len();
        if rest == 0 {
            break;
        }
    }
    let mut letters = word.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).chain(ending.chars()).collect()
}

fn unit(number: u32) -> String {
    format!("Region {} / School {number}", number % 20)
}
