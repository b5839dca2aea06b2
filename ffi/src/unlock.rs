//! What opens a credential, and what it then gives.

use cardpass_core as mobile;

use crate::error::{CardpassError, catch_panic};
use crate::values::Credential;

/// What the person gives to protect a credential, and later to open it. It cannot be printed.
#[derive(uniffi::Object)]
pub struct Unlock(pub(crate) mobile::Unlock);

#[uniffi::export]
impl Unlock {
    /// A PIN of 6 to 32 digits. It opens a credential with either kind of PIN.
    #[uniffi::constructor]
    pub fn pin(digits: String) -> Result<Self, CardpassError> {
        catch_panic(|| Ok(Self(mobile::Unlock::pin(digits)?)))
    }

    /// A new PIN that only the issuer can check, so that unlocking with it needs a network.
    #[uniffi::constructor]
    pub fn online_pin(digits: String) -> Result<Self, CardpassError> {
        catch_panic(|| Ok(Self(mobile::Unlock::online_pin(digits)?)))
    }

    /// A fingerprint or a face, for which the phone will prompt.
    #[uniffi::constructor]
    pub fn biometrics() -> Self {
        Self(mobile::Unlock::Biometrics)
    }
}

/// A credential whose codes can be shown. Its calls do not block.
#[derive(uniffi::Object)]
pub struct Unlocked(pub(crate) mobile::Unlocked);

#[uniffi::export]
impl Unlocked {
    /// The credential, as it was when it was unlocked.
    pub fn credential(&self) -> Credential {
        self.0.credential().clone().into()
    }

    /// What to put on the screen now. Ask again for each tick of the countdown.
    pub fn code(&self) -> Result<Shown, CardpassError> {
        catch_panic(|| Ok(self.0.code()?.into()))
    }

    /// Wipes the seed from memory. Call it when the app leaves the screen.
    pub fn lock(&self) {
        self.0.lock();
    }
}

/// What the app puts on the screen.
#[derive(uniffi::Enum)]
pub enum Shown {
    /// A code, and how long the issuer will still accept it.
    Code { digits: String, ms_left: u32 },
    /// The present code would run out before it is typed. The next comes in this time.
    Wait { ms: u32 },
}

impl From<mobile::Shown> for Shown {
    fn from(shown: mobile::Shown) -> Self {
        match shown {
            mobile::Shown::Code { code, ms_left } => {
                Self::Code { digits: code.expose().to_owned(), ms_left }
            }
            mobile::Shown::Wait { ms } => Self::Wait { ms },
        }
    }
}
