//! What a new password must be like: M16, and those of R7's rules that the issuer has set.

use std::fmt;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use zeroize::Zeroizing;

use crate::config::Settings;
use crate::people::fields::Record;

/// The most characters that are looked at, which is more than any rule allows.
const MAX_TYPED: usize = 1024;
/// A shorter word turns up in good passwords by chance.
const MIN_WORD: usize = 4;
const MIN_NAME: usize = 3;

/// What people put in passwords most, in English and Croatian. `password_words` adds to it.
const COMMON: &str = "password passwort lozinka zaporka sifra qwert asdf yxcv zxcv abcd 1234 2345 \
    4321 0000 1111 admin welcome letmein iloveyou volimte dragon monkey football nogomet sunshine \
    princess master secret login summer winter spring autumn ljeto proljece jesen hrvatska croatia";

/// A password as it was typed, in one Unicode form whatever the keyboard. It cannot be printed.
pub struct Password(Zeroizing<String>);

/// Why a new password was refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Flaw {
    TooShort,
    TooLong,
    NoDigit,
    NoCapital,
    NoSmallLetter,
    NoSpecial,
    Common,
    Personal,
    UsedBefore,
    TooSoon,
}

impl Password {
    /// Nothing is trimmed: a space counts.
    pub fn new(typed: String) -> Self {
        Self(Zeroizing::new(Zeroizing::new(typed).nfkc().take(MAX_TYPED).collect()))
    }

    /// Its text, for hashing.
    pub fn expose(&self) -> &str {
        &self.0
    }

    /// The first rule that it breaks, of those that need no stored password. `words` are the
    /// issuer's own, apart from each other by white space, commas or quotes.
    pub fn flaw(&self, settings: &Settings, holder: &Record, words: &str) -> Option<Flaw> {
        let length = self.0.chars().count();
        let lacks = |is: fn(char) -> bool| !self.0.chars().any(is);
        let form = [
            (Flaw::TooShort, length < settings.passwords.password_min_length as usize),
            (Flaw::TooLong, length > settings.passwords.password_max_length as usize),
            (Flaw::NoDigit, lacks(|c| c.is_ascii_digit())),
            (Flaw::NoCapital, lacks(char::is_uppercase)),
            (Flaw::NoSmallLetter, lacks(char::is_lowercase)),
            (
                Flaw::NoSpecial,
                settings.passwords.password_needs_special && lacks(|c| !c.is_alphanumeric()),
            ),
        ];
        let broken = form.into_iter().find_map(|(flaw, is_broken)| is_broken.then_some(flaw));
        broken.or_else(|| {
            settings.passwords.password_refuses_words.then(|| self.word(holder, words))?
        })
    }

    fn word(&self, holder: &Record, words: &str) -> Option<Flaw> {
        let plain = Zeroizing::new(folded(&self.0));
        // Digits stand in for letters, but no letters for a row of digits.
        let holds = |word: &str, least: usize| match word.bytes().all(|b| b.is_ascii_digit()) {
            _ if word.chars().count() < least => false,
            true => self.0.contains(word),
            false => plain.contains(&folded(word)),
        };
        let born = holder.particulars.born.map(|day| day.year().to_string());
        let own = [
            Some(holder.given_name.as_str()),
            Some(holder.family_name.as_str()),
            Some(holder.national_id.number()),
            holder.username.as_ref().and_then(|name| name.as_str().split('@').next()),
            holder.email.as_ref().and_then(|email| email.as_str().split('@').next()),
            born.as_deref(),
        ];
        let mut own =
            own.into_iter().flatten().flat_map(|it| it.split(|c: char| !c.is_alphanumeric()));
        if own.any(|word| holds(word, MIN_NAME)) {
            return Some(Flaw::Personal);
        }
        let mut common = [COMMON, words].into_iter().flat_map(|list| list.split(is_separator));
        common.any(|word| holds(word, MIN_WORD)).then_some(Flaw::Common)
    }
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || ",;\"".contains(c)
}

/// One spelling for all letter cases, diacritics and the usual stand-ins for letters.
fn folded(text: &str) -> String {
    let letters = text.nfd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase);
    String::from_iter(letters.map(|c| match c {
        '@' | '4' => 'a',
        'đ' => 'd',
        '3' => 'e',
        '1' | '!' | 'l' => 'i',
        '0' => 'o',
        '$' | '5' => 's',
        other => other,
    }))
}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Password(hidden)")
    }
}

impl Flaw {
    /// Its name in the portal's messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::TooShort => "too_short",
            Self::TooLong => "too_long",
            Self::NoDigit => "no_digit",
            Self::NoCapital => "no_capital",
            Self::NoSmallLetter => "no_small_letter",
            Self::NoSpecial => "no_special",
            Self::Common => "common",
            Self::Personal => "personal",
            Self::UsedBefore => "used_before",
            Self::TooSoon => "too_soon",
        }
    }
}
