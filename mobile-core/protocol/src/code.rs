//! One-time codes after RFC 6238: HMAC-SHA-256, 6 digits, 30 seconds.

use std::fmt;
use std::str::FromStr;

use subtle::ConstantTimeEq;
use totp_rs::{Algorithm, Builder};

use crate::secret::{Secret, random};

/// How long one code lasts.
pub const STEP_SECONDS: i64 = 30;

const STEP_MS: i64 = STEP_SECONDS * 1000;

/// The secret from which a credential's codes are made.
#[derive(Debug, Clone)]
pub struct Seed(pub Secret);

impl Seed {
    /// The code of one step. Steps before 1970 have the code of the first.
    pub fn code(&self, step: Step) -> Code {
        let totp = Builder::new()
            .with_algorithm(Algorithm::SHA256)
            .with_digits(6)
            .with_step_duration(1)
            .with_secret(self.0.expose().as_slice())
            .build()
            .expect("6 digits and a 32-byte key are valid parameters");
        let token = totp.generate(u64::try_from(step.0).unwrap_or(0));
        token.to_string().parse().expect("a token has the digits that were asked for")
    }
}

/// The number of whole 30-second periods since 1970.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Step(pub i64);

impl Step {
    /// The step that holds an instant, given in milliseconds since 1970.
    pub fn at(unix_ms: i64) -> Self {
        Self(unix_ms.div_euclid(STEP_MS))
    }

    /// The step before this one.
    pub fn previous(self) -> Self {
        Self(self.0 - 1)
    }

    /// Milliseconds from an instant to the end of its step: 1 to 30,000.
    pub fn ms_left(unix_ms: i64) -> i64 {
        STEP_MS - unix_ms.rem_euclid(STEP_MS)
    }
}

/// Six digits, from the app or from a mail. Compared in constant time.
#[derive(Clone, Copy, Eq)]
pub struct Code([u8; 6]);

/// The text is not 6 digits once white space and hyphens are gone.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("a code has 6 digits")]
pub struct MalformedCode;

impl Code {
    /// A random code. Reducing 128 bits leaves no bias that could be measured.
    pub fn draw() -> Self {
        let number = u128::from_be_bytes(random()) % 1_000_000;
        format!("{number:06}").parse().expect("six digits were written")
    }

    /// The digits, with their leading zeros.
    pub fn expose(&self) -> &str {
        std::str::from_utf8(&self.0).expect("only digits are stored")
    }
}

impl FromStr for Code {
    type Err = MalformedCode;

    fn from_str(typed: &str) -> Result<Self, MalformedCode> {
        let is_hyphen = |c: char| matches!(c, '-' | '\u{2010}'..='\u{2013}');
        let mut rest = typed.chars().filter(|&c| !c.is_whitespace() && !is_hyphen(c));
        let mut digits = [0; 6];
        for digit in &mut digits {
            match rest.next() {
                Some(next) if next.is_ascii_digit() => *digit = next as u8,
                _ => return Err(MalformedCode),
            }
        }
        if rest.next().is_some() {
            return Err(MalformedCode);
        }
        Ok(Self(digits))
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.0.ct_eq(&other.0).into()
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Code(hidden)")
    }
}
