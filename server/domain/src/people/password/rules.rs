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
/// The shortest part of a person's own name or number that is looked for.
const MIN_NAME: usize = 3;

/// What people put in passwords most, in English and Croatian. `password_words` adds to it.
const COMMON: &str = "password passwort lozinka zaporka sifra qwert asdf yxcv zxcv abcd 1234 2345 \
    4321 0000 1111 admin welcome letmein iloveyou volimte dragon monkey football nogomet sunshine \
    princess master secret login summer winter spring autumn ljeto proljece jesen hrvatska croatia";

/// A password as it was typed, in one Unicode form whatever the keyboard. It cannot be printed.
pub struct Password(Zeroizing<String>);

/// Why a new password was refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flaw {
    /// It is shorter than `password_min_length`.
    TooShort,
    /// It is longer than `password_max_length`.
    TooLong,
    /// It has no digit.
    NoDigit,
    /// It has no capital letter.
    NoCapital,
    /// It has no small letter.
    NoSmallLetter,
    /// It has only letters and digits.
    NoSpecial,
    /// It contains a common word.
    Common,
    /// It contains the person's name, number or year of birth.
    Personal,
    /// It is one of the person's recent passwords.
    UsedBefore,
    /// The present password is younger than `password_min_days`.
    TooSoon,
}

impl Password {
    /// Normalises what was typed. Nothing is trimmed, so a space counts.
    pub fn new(typed: String) -> Self {
        let typed = Zeroizing::new(typed);
        Self(Zeroizing::new(typed.nfkc().take(MAX_TYPED).collect()))
    }

    /// Its text, for hashing.
    pub fn expose(&self) -> &str {
        &self.0
    }

    /// The first rule that it breaks, of those that need no stored password. `words` are the
    /// issuer's own forbidden words, separated by white space, commas or quotes.
    pub fn flaw(&self, settings: &Settings, holder: &Record, words: &str) -> Option<Flaw> {
        let rules = &settings.passwords;
        let length = self.0.chars().count();
        let lacks = |is_wanted: fn(char) -> bool| !self.0.chars().any(is_wanted);
        if length < rules.password_min_length as usize {
            Some(Flaw::TooShort)
        } else if length > rules.password_max_length as usize {
            Some(Flaw::TooLong)
        } else if lacks(|c| c.is_ascii_digit()) {
            Some(Flaw::NoDigit)
        } else if lacks(char::is_uppercase) {
            Some(Flaw::NoCapital)
        } else if lacks(char::is_lowercase) {
            Some(Flaw::NoSmallLetter)
        } else if rules.password_needs_special && lacks(|c| !c.is_alphanumeric()) {
            Some(Flaw::NoSpecial)
        } else if rules.password_refuses_words {
            self.forbidden_word(holder, words)
        } else {
            None
        }
    }

    fn forbidden_word(&self, holder: &Record, words: &str) -> Option<Flaw> {
        let normalised = Zeroizing::new(normalise(&self.0));
        let contains = |word: &str, min_length: usize| {
            if word.chars().count() < min_length {
                false
            } else if word.bytes().all(|byte| byte.is_ascii_digit()) {
                // Digits can stand in for letters, but letters cannot stand in for a number.
                self.0.contains(word)
            } else {
                normalised.contains(&normalise(word))
            }
        };
        let birth_year = holder.particulars.born.map(|day| day.year().to_string());
        let personal = [
            Some(holder.given_name.as_str()),
            Some(holder.family_name.as_str()),
            Some(holder.national_id.number()),
            holder.username.as_ref().and_then(|name| name.as_str().split('@').next()),
            holder.email.as_ref().and_then(|email| email.as_str().split('@').next()),
            birth_year.as_deref(),
        ];
        for text in personal.into_iter().flatten() {
            if text.split(|c: char| !c.is_alphanumeric()).any(|word| contains(word, MIN_NAME)) {
                return Some(Flaw::Personal);
            }
        }
        let mut common = [COMMON, words].into_iter().flat_map(|list| list.split(is_separator));
        common.any(|word| contains(word, MIN_WORD)).then_some(Flaw::Common)
    }
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || ",;\"".contains(c)
}

/// One spelling for all letter cases, diacritics and the usual stand-ins for letters.
fn normalise(text: &str) -> String {
    let letters = text.nfd().filter(|&c| !is_combining_mark(c)).flat_map(char::to_lowercase);
    letters.map(plain_letter).collect()
}

fn plain_letter(character: char) -> char {
    match character {
        '@' | '4' => 'a',
        'đ' => 'd',
        '3' => 'e',
        '1' | '!' | 'l' => 'i',
        '0' => 'o',
        '$' | '5' => 's',
        other => other,
    }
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
