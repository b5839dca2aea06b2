//! Text without its case and diacritics. The search index holds the results, so a change to them
//! needs a migration.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The words of a text. An apostrophe does not split a word, so O'Brien is found as obrien.
pub fn words(text: &str) -> Vec<String> {
    let mut plain = String::with_capacity(text.len());
    let mut push = |c: char| match c {
        'đ' | 'ð' => plain.push('d'),
        'ħ' => plain.push('h'),
        'ı' => plain.push('i'),
        'ł' => plain.push('l'),
        'ø' => plain.push('o'),
        'ς' => plain.push('σ'),
        'æ' => plain.push_str("ae"),
        'œ' => plain.push_str("oe"),
        'ß' => plain.push_str("ss"),
        'þ' => plain.push_str("th"),
        '\'' | '’' | 'ʼ' => {}
        c if c.is_alphanumeric() => plain.push(c),
        _ => plain.push(' '),
    };
    if text.is_ascii() {
        text.chars().for_each(|c| push(c.to_ascii_lowercase()));
    } else {
        text.nfkd().flat_map(char::to_lowercase).filter(|&c| !is_combining_mark(c)).for_each(push);
    }
    plain.split_whitespace().map(str::to_owned).collect()
}

/// The [`words`] of a text, with single spaces between them.
pub fn for_search(text: &str) -> String {
    words(text).join(" ")
}

/// How people write a name where their keyboard lacks its letters: Djuro, Mueller.
pub fn spelt_out(text: &str) -> String {
    let text: String = text.nfc().flat_map(char::to_lowercase).collect();
    text.replace('đ', "dj").replace('ä', "ae").replace('ö', "oe").replace('ü', "ue")
}

/// The one form in which user names are stored and compared: NFKC, in lower case.
pub fn username(text: &str) -> String {
    text.nfkc().collect::<String>().to_lowercase().nfkc().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_diacritics_and_punctuation_make_no_difference() {
        assert_eq!(for_search("  ĐURĐA  Kovač-Šimić "), "durda kovac simic");
        assert_eq!(
            for_search("Łukasz O’Brien Straße Søren İpek"),
            "lukasz obrien strasse soren ipek"
        );
        assert_eq!(for_search("C\u{30c}ović"), for_search("Čović"));
        assert_eq!(for_search("ΟΔΥΣΣΈΑΣ %_"), for_search("Οδυσσεας"));
        assert_eq!(for_search(&spelt_out("Đuro Müller")), "djuro mueller");
    }
}
