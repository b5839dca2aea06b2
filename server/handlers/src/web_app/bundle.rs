//! The files of the web app, with the issuer's name, logo and languages.
//!
//! They lie in a folder that is named after their hash. So a page never mixes two versions, and any
//! change of code or settings makes installed apps update themselves.

use std::collections::BTreeMap;
use std::io::Read;
use std::sync::OnceLock;

use askama::Template;
use axum::body::Bytes;
use cardpass_domain::AppState;
use cardpass_domain::approvals::web_push;
use cardpass_domain::config::Settings;
use cardpass_domain::i18n::{APP_MESSAGES, Argument, Language};
use cardpass_system::digest::sha256;
use flate2::Compression;
use flate2::read::GzEncoder;
use serde_json::{Value, json};

/// The path at which the app is served.
pub const PATH: &str = "/app/";

/// The app fills these in. It gets them as `{name}`.
const PLACEHOLDERS: [(&str, &str); 4] =
    [("phone", "{phone}"), ("party", "{party}"), ("count", "{count}"), ("time", "{time}")];

/// The colour of the app's header, which the phone continues behind its status bar.
const THEME_COLOUR: &str = "#12365c";

const JAVASCRIPT: &str = "text/javascript; charset=utf-8";
const HTML: &str = "text/html; charset=utf-8";

/// The files by their paths.
pub struct Bundle(BTreeMap<String, File>);

/// One file of the app.
pub struct File {
    /// Its `Content-Type`.
    pub media_type: &'static str,
    /// Its bytes, uncompressed.
    pub content: Bytes,
    /// Whether its path changes with its content.
    pub is_versioned: bool,
    gzipped: OnceLock<Bytes>,
}

#[derive(Template)]
#[template(path = "app.html")]
struct Page<'a> {
    name: &'a str,
    language: &'a str,
    no_script: String,
    folder: &'a str,
    modules: Vec<&'a str>,
}

impl Bundle {
    /// Gathers the files for this issuer.
    pub fn of(app: &AppState) -> Self {
        let versioned = versioned_files(app);
        let fixed = files_at_fixed_paths(app);
        let digests = versioned.iter().chain(&fixed).flat_map(|(_, file)| sha256(&file.content));
        let digests: Vec<u8> = digests.chain(sha256(page(app, "").as_bytes())).collect();
        let folder = format!("{PATH}{}/", hex::encode(&sha256(&digests)[..8]));
        let page = Bytes::from(page(app, &folder));

        let mut files = BTreeMap::new();
        for (name, file) in
            versioned.into_iter().chain([("index.html", File::new(HTML, page.clone()))])
        {
            files.insert(format!("{folder}{name}"), File { is_versioned: true, ..file });
        }
        files.extend(fixed.map(|(name, file)| (format!("{PATH}{name}"), file)));
        let paths: Vec<&String> = files.keys().collect();
        let release = json!({"folder": folder, "files": paths});
        let worker = format!("const RELEASE = {release};\n{}", cardpass_web::SERVICE_WORKER);
        files.insert(format!("{PATH}service-worker.js"), File::new(JAVASCRIPT, worker));
        files.insert(PATH.to_owned(), File::new(HTML, page));
        Self(files)
    }

    /// The file at this path.
    pub fn find(&self, path: &str) -> Option<&File> {
        self.0.get(path)
    }
}

impl File {
    fn new(media_type: &'static str, content: impl Into<Bytes>) -> Self {
        Self { media_type, content: content.into(), is_versioned: false, gzipped: OnceLock::new() }
    }

    /// The content, compressed at the first call.
    pub fn gzipped(&self) -> Bytes {
        let compress = || {
            let mut gzipped = Vec::new();
            let mut encoder = GzEncoder::new(&self.content[..], Compression::best());
            encoder.read_to_end(&mut gzipped).expect("reading from memory cannot fail");
            gzipped.into()
        };
        self.gzipped.get_or_init(compress).clone()
    }
}

fn versioned_files(app: &AppState) -> Vec<(&'static str, File)> {
    let mut files = Vec::new();
    for &(name, content) in cardpass_web::FILES {
        let media_type = match name.rsplit_once('.') {
            Some((_, "css")) => "text/css; charset=utf-8",
            Some((_, "wasm")) => "application/wasm",
            _ => JAVASCRIPT,
        };
        files.push((name, File::new(media_type, content)));
    }
    let built_in = || ("image/svg+xml", include_bytes!("../../assets/icon.svg").to_vec());
    let (media_type, logo) = app.issuer_pages().logo.clone().unwrap_or_else(built_in);
    files.push(("logo", File::new(media_type, logo)));
    files.push(("issuer.json", File::new("application/json", issuer(app).to_string())));
    files
}

/// A phone would take a new address of these for a new name or icon, and ask its owner about it.
fn files_at_fixed_paths(app: &AppState) -> [(&'static str, File); 2] {
    let icon = app.issuer_pages().app_icon.as_deref().unwrap_or(cardpass_web::ICON);
    [
        ("manifest.json", File::new("application/manifest+json", manifest(app).to_string())),
        ("icon.png", File::new("image/png", icon.to_vec())),
    ]
}

fn page(app: &AppState, folder: &str) -> String {
    let names = cardpass_web::FILES.iter().map(|&(name, _)| name);
    let language = app.issuer_pages().languages.or_default(None);
    let page = Page {
        name: &app.settings().issuer.issuer_name,
        language: language.tag(),
        no_script: language.text("app-no-script", &[]),
        folder,
        modules: names.filter(|name| name.ends_with(".js")).collect(),
    };
    page.render().expect("writing to a string cannot fail")
}

fn issuer(app: &AppState) -> Value {
    let settings = app.settings();
    let languages = &app.issuer_pages().languages;
    let describe = |language: &Language| {
        json!({
            "tag": language.tag(),
            "name": language.text("language-name", &[]),
            "texts": texts(language, settings),
        })
    };
    let described: Vec<Value> = languages.all().iter().map(|language| describe(language)).collect();
    json!({
        "name": settings.issuer.issuer_name,
        "origin": settings.issuer.url,
        "pushKey": web_push::public_key(app),
        "defaultLanguage": languages.or_default(None).tag(),
        "languages": described,
    })
}

fn texts(language: &Language, settings: &Settings) -> BTreeMap<&'static str, String> {
    let mut arguments: Vec<Argument> = vec![
        ("issuer", settings.issuer.issuer_name.as_str().into()),
        ("contact", settings.contact().into()),
    ];
    arguments.extend(PLACEHOLDERS.map(|(name, placeholder)| (name, placeholder.into())));
    let names =
        APP_MESSAGES.lines().filter_map(|line| line.strip_prefix("app-")?.split(' ').next());
    names.map(|name| (name, language.text(&format!("app-{name}"), &arguments))).collect()
}

fn manifest(app: &AppState) -> Value {
    let name = &app.settings().issuer.issuer_name;
    let icon = |purpose| json!({"src": "icon.png", "type": "image/png", "sizes": "512x512", "purpose": purpose});
    json!({
        "id": PATH,
        "name": name,
        "short_name": name,
        "start_url": PATH,
        "scope": PATH,
        "display": "standalone",
        "background_color": THEME_COLOUR,
        "theme_color": THEME_COLOUR,
        "icons": [icon("any"), icon("maskable")],
    })
}
