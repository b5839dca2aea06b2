//! The PIN, and the key that Argon2id derives from it.

use std::fmt;

use argon2::{Argon2, Params};
use cardpass_protocol::secret::{Secret, random};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use crate::crypto_inputs::{PIN_KDF, PIN_KDF_LANES, PIN_KDF_VERSION};
use crate::error::Error;

/// A PIN of 6 to 32 digits, wiped on drop.
pub struct Pin {
    digits: Zeroizing<String>,
    is_online: bool,
}

impl Pin {
    /// Checks the form of a typed PIN. A malformed one costs no try.
    pub fn new(typed: impl Into<String>) -> Result<Self, Error> {
        let typed = Zeroizing::new(typed.into());
        let is_digits = typed.bytes().all(|byte| byte.is_ascii_digit());
        if !is_digits || !(6..=32).contains(&typed.len()) {
            return Err(Error::MalformedPin);
        }
        Ok(Self { digits: typed, is_online: false })
    }

    /// Makes it a PIN that the issuer checks. Only the limit of ten tries then protects the seed,
    /// so a PIN that anybody would try first is refused.
    pub(crate) fn online(self) -> Result<Self, Error> {
        if self.is_obvious() {
            return Err(Error::ObviousPin);
        }
        Ok(Self { is_online: true, ..self })
    }

    pub(crate) fn is_online(&self) -> bool {
        self.is_online
    }

    /// Whether it counts up or down, or repeats up to three digits.
    fn is_obvious(&self) -> bool {
        let digits = self.digits.as_bytes();
        let steps_by =
            |step: u8| digits.windows(2).all(|pair| (pair[0] + step) % 10 == pair[1] % 10);
        let repeats_after = |period: usize| digits[period..] == digits[..digits.len() - period];
        let counts_up = steps_by(1);
        let counts_down = steps_by(9);
        counts_up || counts_down || (1..=3).any(repeats_after)
    }
}

impl fmt::Debug for Pin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pin(hidden)")
    }
}

/// Argon2id's inputs, stored with each credential so that later releases can raise the cost.
#[derive(Clone, Serialize, Deserialize)]
pub struct KdfParams {
    #[serde(with = "hex")]
    salt: [u8; 16],
    memory_kib: u32,
    passes: u32,
}

// Damaged storage must not be able to ask for all of the phone's memory or time.
const MAX_MEMORY_KIB: u32 = 256 * 1024;
const MAX_PASSES: u32 = 16;

impl KdfParams {
    /// A random salt, and OWASP's recommended cost: 19 MiB, two passes, one lane.
    pub fn generate() -> Self {
        Self { salt: random(), memory_kib: 19 * 1024, passes: 2 }
    }

    pub fn derive_key(&self, pin: &Pin) -> Result<Secret, Error> {
        if self.memory_kib > MAX_MEMORY_KIB || self.passes > MAX_PASSES {
            return Err(Error::Damaged);
        }
        let mut key = Zeroizing::new([0; 32]);
        let params = Params::new(self.memory_kib, self.passes, PIN_KDF_LANES, Some(key.len()))
            .map_err(|_| Error::Damaged)?;
        let argon2 = Argon2::new(PIN_KDF, PIN_KDF_VERSION, params);
        argon2
            .hash_password_into(pin.digits.as_bytes(), &self.salt, &mut *key)
            .map_err(|_| Error::Damaged)?;
        Ok(Secret::new(*key))
    }
}
