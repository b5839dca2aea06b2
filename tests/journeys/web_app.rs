//! What the issuer does for an app in a browser. `tests/e2e` runs that app itself.

mod copies;
mod online_pin;
mod serving;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use cardpass_core::{
    Authenticator, Config, CredentialId, Error, Issuers, PlatformError, Response, Shown, Standing,
    Transport, Unlock, Unlocked,
};
use tempfile::TempDir;

use crate::visit::Visit;
use crate::world::{ANA, World};

const PIN: &str = "271828";

/// The core as the web app sets it up, with keys in software and an online PIN.
struct App {
    core: Arc<Authenticator>,
    network: Arc<Network>,
    dir: TempDir,
    id: CredentialId,
}

/// The network, which can lose answers and keeps what was sent.
struct Network {
    inner: Arc<dyn Transport>,
    is_down: AtomicBool,
    loses_answers: AtomicBool,
    sent: Mutex<Vec<Vec<u8>>>,
}

impl Transport for Network {
    fn post(&self, url: &str, body: &[u8]) -> Result<Response, PlatformError> {
        if self.is_down.load(Ordering::SeqCst) {
            return Err(PlatformError::Failed("there is no network".into()));
        }
        self.sent.lock().unwrap().push(body.to_vec());
        let answer = self.inner.post(url, body);
        if self.loses_answers.load(Ordering::SeqCst) {
            return Err(PlatformError::Failed("the answer was lost".into()));
        }
        answer
    }
}

impl App {
    fn open(world: &World, dir: TempDir, id: CredentialId) -> Self {
        let ca = world.tls_ca().unwrap();
        let mut platform =
            cardpass_phone::platform(dir.path(), Some(&ca), world.clock.clone()).unwrap();
        let network = Arc::new(Network {
            inner: platform.transport,
            is_down: false.into(),
            loses_answers: false.into(),
            sent: Mutex::default(),
        });
        platform.transport = network.clone();
        let mut config = Config::new("Web app", Issuers::Any);
        config.has_software_keys = true;
        Self { core: Arc::new(Authenticator::new(config, platform)), network, dir, id }
    }

    fn empty(world: &World) -> Self {
        Self::open(world, TempDir::new().unwrap(), CredentialId(0))
    }

    fn lose_answers(&self, loses: bool) {
        self.network.loses_answers.store(loses, Ordering::SeqCst);
    }

    async fn try_without_network(&self, times: usize) {
        self.network.is_down.store(true, Ordering::SeqCst);
        for _ in 0..times {
            self.sync().await.unwrap_err();
        }
        self.network.is_down.store(false, Ordering::SeqCst);
    }

    async fn sync(&self) -> Result<Standing, Error> {
        self.call(|core, id| core.sync(id)).await
    }

    /// It has claimed a QR code, and its first code has not been typed.
    async fn pending(world: &World, visit: &Visit<'_>) -> (Self, String) {
        let page = visit.qr_page().await;
        let link = page.attribute("#activation-link", "href").unwrap();
        let mut app = Self::empty(world);
        let pin = Unlock::online_pin(PIN).unwrap();
        let unlocked = app.call(move |core, _| core.activate(&link, "Browser", &pin)).await;
        app.id = unlocked.unwrap().credential().id;
        (app, page.url.to_string())
    }

    async fn active(world: &World) -> Self {
        Self::activated_in(world, &world.visit(ANA).await).await
    }

    async fn activated_in(world: &World, visit: &Visit<'_>) -> Self {
        world.clock.next_step();
        let (app, address) = Self::pending(world, visit).await;
        let done = visit.fill(&address, "first-code", &[("code", &app.code().await)]).await;
        assert!(done.has("#activated"));
        world.clock.next_step();
        app
    }

    /// The same files and keys in another place.
    fn copy(&self, world: &World) -> Self {
        let dir = TempDir::new().unwrap();
        for file in self.dir.path().read_dir().unwrap().map(Result::unwrap) {
            std::fs::copy(file.path(), dir.path().join(file.file_name())).unwrap();
        }
        Self::open(world, dir, self.id)
    }

    async fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(&Authenticator, CredentialId) -> T + Send + 'static,
    ) -> T {
        let core = self.core.clone();
        let id = self.id;
        tokio::task::spawn_blocking(move || call(&core, id)).await.unwrap()
    }

    async fn unlock(&self, pin: &str) -> Result<Unlocked, Error> {
        let pin = Unlock::pin(pin).unwrap();
        self.call(move |core, id| core.unlock(id, &pin)).await
    }

    async fn code(&self) -> String {
        match self.unlock(PIN).await.unwrap().code().unwrap() {
            Shown::Code { code, .. } => code.expose().to_owned(),
            Shown::Wait { .. } => panic!("the clock stands at the end of a step"),
        }
    }
}
