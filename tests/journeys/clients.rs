//! A relying party's side of OpenID Connect and privacyIDEA's format.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use cardpass_demo::{Browser, Page, Party};
use cardpass_system::digest::sha256;
use jsonwebtoken::jwk::JwkSet;
use jsonwebtoken::{DecodingKey, Validation};
use reqwest::Method;
use serde_json::Value;

use crate::world::{SECOND, World};

pub const BACK: &str = "https://service.invalid/back?own=1";
pub const VERIFIER: &str = "a-verifier-of-forty-three-characters-or-more";

/// A party with all that `rp add` printed.
pub struct Client<'a> {
    pub added: Value,
    pub api: Party,
    pub world: &'a World,
}

impl World {
    /// `rules` are arguments of `rp add`, with spaces between.
    pub async fn client(&self, name: &str, rules: &str) -> Client<'_> {
        let mut arguments = vec!["rp", "add", name, "--redirect-uri", BACK];
        arguments.extend(rules.split_whitespace());
        let added = self.change_parties(&arguments).await;
        let api = Party::new(self.browser().unwrap(), added["key"].as_str().unwrap().into());
        Client { added, api, world: self }
    }

    /// Runs a command and moves the clock by a second, which is how long a node caches the parties.
    pub async fn change_parties(&self, arguments: &[&str]) -> Value {
        let printed = self.command(arguments).await;
        self.clock.advance(SECOND);
        printed
    }

    pub async fn json(&self, address: &str) -> Value {
        json(&self.browser().unwrap().open(address).await.unwrap())
    }

    /// A token's claims, if a key at this address signed it.
    pub async fn claims(&self, token: &str, keys: &str) -> Option<Value> {
        let keys: JwkSet = serde_json::from_value(self.json(keys).await).unwrap();
        let header = jsonwebtoken::decode_header(token).unwrap();
        let key = DecodingKey::from_jwk(keys.find(&header.kid.unwrap())?).unwrap();
        let mut rules = Validation::new(header.alg);
        rules.validate_exp = false;
        rules.validate_aud = false;
        rules.required_spec_claims.clear();
        Some(jsonwebtoken::decode(token, &key, &rules).ok()?.claims)
    }
}

pub fn json(page: &Page) -> Value {
    serde_json::from_slice(&page.body).unwrap_or_else(|_| panic!("{} {}", page.status, page.text()))
}

/// The fields with these changes. An empty value takes a field out.
fn changed<'a>(
    mut fields: Vec<(&'a str, &'a str)>,
    changes: &[(&'a str, &'a str)],
) -> Vec<(&'a str, &'a str)> {
    fields.retain(|(name, _)| changes.iter().all(|(changed, _)| changed != name));
    fields.extend(changes.iter().filter(|(_, value)| !value.is_empty()));
    fields
}

/// Follows redirects until a page is shown, or the browser would leave for the party.
pub async fn follow(browser: &Browser, mut page: Page) -> Page {
    let browser = browser.step_by_step().unwrap();
    while let Some(next) = location(&page).filter(|next| !next.contains(".invalid/")) {
        page = browser.open(page.url.join(next).unwrap().as_str()).await.unwrap();
    }
    page
}

pub async fn go(browser: &Browser, address: &str) -> Page {
    let page = browser.step_by_step().unwrap().open(address).await.unwrap();
    follow(browser, page).await
}

pub async fn press(browser: &Browser, page: &Page, form: &str, typed: &[(&str, &str)]) -> Page {
    let answer = browser.step_by_step().unwrap().submit(page, form, typed).await.unwrap();
    follow(browser, answer).await
}

pub async fn click(browser: &Browser, page: &Page, link: &str) -> Page {
    go(browser, &page.attribute(link, "href").unwrap()).await
}

pub fn location(page: &Page) -> Option<&str> {
    page.headers.get("location").map(|value| value.to_str().unwrap())
}

/// A parameter with which the browser is sent back to the party.
pub fn returned(page: &Page, name: &str) -> String {
    let address = location(page).unwrap_or_else(|| panic!("{}", page.text()));
    let url = url::Url::parse(address).unwrap();
    let parameter = url.query_pairs().find(|(key, _)| key == name);
    let (_, value) = parameter.unwrap_or_else(|| panic!("{url}"));
    value.into()
}

impl Client<'_> {
    pub fn get(&self, name: &str) -> &str {
        self.added[name].as_str().expect(name)
    }

    /// The address of a good request, with these changes.
    pub fn request(&self, changes: &[(&str, &str)]) -> String {
        let challenge = URL_SAFE_NO_PAD.encode(sha256(VERIFIER.as_bytes()));
        let fields = vec![
            ("client_id", self.get("id")),
            ("redirect_uri", BACK),
            ("response_type", "code"),
            ("scope", "openid profile email"),
            ("state", "st&te č"),
            ("nonce", "n-1"),
            ("code_challenge", &challenge),
            ("code_challenge_method", "S256"),
        ];
        let mut query = url::form_urlencoded::Serializer::new(String::new());
        format!("/oidc/authorize?{}", query.extend_pairs(changed(fields, changes)).finish())
    }

    /// The code for a browser that is logged in. It agrees if it is asked.
    pub async fn code(&self, browser: &Browser) -> String {
        let mut page = go(browser, &self.request(&[])).await;
        if page.has("#agree") {
            page = press(browser, &page, "agree", &[]).await;
        }
        returned(&page, "code")
    }

    /// The token endpoint's answer to a good request with these changes.
    pub async fn exchange(&self, code: &str, changes: &[(&str, &str)]) -> Value {
        let fields = vec![
            ("grant_type", "authorization_code"),
            ("code", code),
            ("redirect_uri", BACK),
            ("code_verifier", VERIFIER),
            ("client_id", self.get("id")),
            ("client_secret", self.get("key")),
        ];
        let request = self.world.browser().unwrap().request(Method::POST, "/oidc/token").unwrap();
        let page = Page::load(request.form(&changed(fields, changes))).await.unwrap();
        assert_eq!(page.status == 200, json(&page).get("id_token").is_some());
        json(&page)
    }

    pub async fn tokens(&self, browser: &Browser) -> Value {
        self.exchange(&self.code(browser).await, &[]).await
    }

    /// The claims of the ID token, whose signature must be good.
    pub async fn identity(&self, tokens: &Value) -> Value {
        let id_token = tokens["id_token"].as_str().expect("no token");
        self.world.claims(id_token, "/oidc/keys").await.unwrap()
    }

    pub async fn user_info(&self, tokens: &Value) -> Option<Value> {
        let request = self.world.browser().unwrap().request(Method::GET, "/oidc/userinfo").unwrap();
        let page = Page::load(request.bearer_auth(tokens["access_token"].as_str().unwrap()))
            .await
            .unwrap();
        assert!([200, 401].contains(&page.status.as_u16()));
        (page.status == 200).then(|| json(&page))
    }

    /// What `/validate/check` says.
    pub async fn validate(&self, fields: &[(&str, &str)]) -> Value {
        let address = format!("{}/validate/check", self.get("privacyidea_url"));
        let request = self.world.browser().unwrap().request(Method::POST, &address).unwrap();
        let page = Page::load(request.form(fields)).await.unwrap();
        assert!(!str::from_utf8(&page.body).unwrap().contains("null"));
        json(&page)
    }
}
