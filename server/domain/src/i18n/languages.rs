//! The words of pages and mail, from the Fluent files in `locales/`.

use std::collections::BTreeMap;
use std::sync::Arc;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use fluent_langneg::{NegotiationStrategy, convert_vec_str_to_langids_lossy, negotiate_languages};
use jiff::ZonedDateTime;
use jiff::civil::Date;
use jiff::fmt::strtime;
use unic_langid::LanguageIdentifier;

/// The tag and the text of each language in the binary.
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/locales.rs"));

/// The language that has every message.
const ENGLISH: &str = "en";

/// The most languages of an `Accept-Language` that are looked at.
const MAX_WANTED: usize = 16;

/// The messages of one language. They come out as plain text; templates escape them.
pub struct Language {
    tag: String,
    /// Where a message is looked for: the issuer's own, the built-in ones, and English.
    bundles: Vec<Arc<Bundle>>,
}

type Bundle = FluentBundle<FluentResource>;

/// A Fluent file that the issuer supplies.
pub struct OwnFile {
    /// The language's tag, from the file's name.
    pub tag: String,
    /// The file's text.
    pub source: String,
}

/// The languages of an installation.
pub struct Languages {
    all: Vec<Arc<Language>>,
    default: Arc<Language>,
}

/// The name of a placeholder in a message, and its value.
pub type Argument = (&'static str, Value);

/// What fills a placeholder.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Value {
    /// Shown as it is.
    Text(String),
    /// Can also pick a plural form.
    Count(u32),
    /// Written as the reader's language writes a date and a time.
    Time(ZonedDateTime),
    /// Written as it writes a date.
    Day(Date),
}

impl From<ZonedDateTime> for Value {
    fn from(time: ZonedDateTime) -> Self {
        Self::Time(time)
    }
}

impl From<Date> for Value {
    fn from(day: Date) -> Self {
        Self::Day(day)
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<u32> for Value {
    fn from(count: u32) -> Self {
        Self::Count(count)
    }
}

impl Languages {
    /// The built-in languages, with the issuer's `own` files laid over them or added to them.
    pub fn new(own: &[OwnFile], default: &str) -> Result<Self, String> {
        let own = own.iter().map(|file| (file.tag.as_str(), file.source.as_str()));
        let mut bundles_by_tag = BTreeMap::<&str, Vec<Arc<Bundle>>>::new();
        for (tag, source) in own.chain(BUILT_IN.iter().copied()) {
            let bundle = bundle(tag, source).map_err(|cause| format!("{tag}.ftl: {cause}"))?;
            bundles_by_tag.entry(tag).or_default().push(bundle);
        }
        let english = bundles_by_tag.get(ENGLISH).cloned().unwrap_or_default();
        let mut all = Vec::new();
        for (tag, mut bundles) in bundles_by_tag {
            if !bundles.iter().any(|bundle| bundle.has_message("language-name")) {
                return Err(format!("{tag}.ftl: a new language needs the message language-name"));
            }
            bundles.extend_from_slice(&english);
            all.push(Arc::new(Language { tag: tag.into(), bundles }));
        }
        let Some(default) = all.iter().find(|language| language.tag == default).cloned() else {
            return Err(format!("the setting language is {default:?}, which has no file"));
        };
        Ok(Self { all, default })
    }

    /// Every language, in the order of their tags.
    pub fn all(&self) -> &[Arc<Language>] {
        &self.all
    }

    /// The one with this tag.
    pub fn find(&self, tag: &str) -> Option<&Arc<Language>> {
        self.all.iter().find(|language| language.tag == tag)
    }

    /// The one with this tag, or else the issuer's.
    pub fn or_default(&self, tag: Option<&str>) -> &Arc<Language> {
        tag.and_then(|tag| self.find(tag)).unwrap_or(&self.default)
    }

    /// The best for an `Accept-Language` header, if any fits.
    pub fn accepted(&self, header: &str) -> Option<&Arc<Language>> {
        let wanted = convert_vec_str_to_langids_lossy(wanted_tags(header));
        let offered =
            convert_vec_str_to_langids_lossy(self.all.iter().map(|language| &language.tag));
        let best = negotiate_languages(&wanted, &offered, None, NegotiationStrategy::Lookup);
        let index = offered.iter().position(|tag| best.first() == Some(&tag))?;
        self.all.get(index)
    }
}

/// The tags in an `Accept-Language` header, the most wanted first.
fn wanted_tags(header: &str) -> Vec<&str> {
    let mut weighted = Vec::new();
    for item in header.split(',').take(MAX_WANTED) {
        let (tag, parameter) = item.split_once(';').unwrap_or((item, "q=1"));
        let Some(weight) = parameter.trim().strip_prefix("q=") else { continue };
        let weight: f32 = weight.parse().unwrap_or(0.0);
        if weight > 0.0 {
            weighted.push((tag.trim(), weight));
        }
    }
    weighted.sort_by(|(_, one), (_, other)| other.total_cmp(one));
    weighted.into_iter().map(|(tag, _)| tag).collect()
}

fn bundle(tag: &str, source: &str) -> Result<Arc<Bundle>, String> {
    let resource = FluentResource::try_new(source.to_owned()).map_err(|(_, errors)| {
        let before = errors.first().and_then(|error| source.get(..error.pos.start));
        format!("line {} is not valid Fluent", before.unwrap_or("").split('\n').count())
    })?;
    let locale = tag.parse::<LanguageIdentifier>().ok();
    let locale = locale.filter(|locale| locale.to_string().as_str() == tag);
    let locale = locale.ok_or("its name is no language tag, written as de or pt-BR")?;
    let mut bundle = FluentBundle::new_concurrent(vec![locale]);
    // Isolation marks would end up in mail subjects and in copied codes.
    bundle.set_use_isolating(false);
    bundle.add_resource(resource).map_err(|errors| errors[0].to_string())?;
    Ok(Arc::new(bundle))
}

impl Language {
    /// Its BCP 47 tag.
    pub fn tag(&self) -> &str {
        &self.tag
    }

    /// The tag of the language in which a message is really shown.
    pub fn tag_of(&self, id: &str) -> String {
        let found = self.bundles.iter().find(|bundle| bundle.has_message(id));
        found.map_or_else(|| self.tag.clone(), |bundle| bundle.locales[0].to_string())
    }

    /// Whether a message has this attribute.
    pub fn has(&self, id: &str, attribute: &str) -> bool {
        let mut messages = self.bundles.iter().filter_map(|bundle| bundle.get_message(id));
        messages.any(|message| message.get_attribute(attribute).is_some())
    }

    /// A date, as this language writes it.
    pub fn day(&self, day: Date) -> String {
        strtime::format(self.text("format.day", &[]), day).unwrap_or_else(|_| day.to_string())
    }

    /// A date and a time, as this language writes them. Hardly any reader lives in UTC, so that
    /// zone is named.
    pub fn time(&self, time: &ZonedDateTime) -> String {
        let pattern = self.text("format.time", &[]);
        let written = strtime::format(pattern, time).unwrap_or_else(|_| time.to_string());
        let is_utc = matches!(time.time_zone().iana_name(), Some("UTC" | "Etc/UTC"));
        if is_utc { written + " UTC" } else { written }
    }

    /// A message, or with `id.attribute` one of its attributes, with its placeholders filled.
    /// If the issuer's is missing or cannot be filled, the built-in one is used, and then English.
    pub fn text(&self, id: &str, arguments: &[Argument]) -> String {
        let (name, attribute) = match id.split_once('.') {
            Some((name, attribute)) => (name, Some(attribute)),
            None => (id, None),
        };
        let mut values = FluentArgs::new();
        for (name, value) in arguments {
            match value {
                Value::Text(text) => values.set(*name, text.as_str()),
                Value::Count(count) => values.set(*name, FluentValue::from(count)),
                Value::Time(time) => values.set(*name, self.time(time)),
                Value::Day(day) => values.set(*name, self.day(*day)),
            }
        }
        let text = self.bundles.iter().find_map(|bundle| {
            let message = bundle.get_message(name)?;
            let pattern = match attribute {
                Some(attribute) => message.get_attribute(attribute)?.value(),
                None => message.value()?,
            };
            let mut errors = Vec::new();
            let text = bundle.format_pattern(pattern, Some(&values), &mut errors);
            errors.is_empty().then(|| text.into_owned())
        });
        debug_assert!(text.is_some(), "the message {id} is missing, or lacks an argument");
        text.unwrap_or_else(|| id.to_owned())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn languages() -> Languages {
        let own = [
            ("de", "language-name = D\nskip = Zum Inhalt\nfooter = { $unknown }"),
            ("pt-BR", "language-name = P"),
        ];
        Languages::new(
            &own.map(|(tag, source)| OwnFile { tag: tag.into(), source: source.into() }),
            "de",
        )
        .unwrap()
    }

    #[test]
    fn what_a_language_lacks_or_gets_wrong_comes_from_english() {
        let languages = languages();
        let [german, english] = [None, Some("en")].map(|tag| languages.or_default(tag));
        assert_eq!(german.text("skip", &[]), "Zum Inhalt");
        for id in ["footer", "help.title"] {
            assert_eq!(german.text(id, &[]), english.text(id, &[]));
        }
    }

    #[test]
    fn the_browsers_heaviest_language_that_is_offered_wins() {
        let languages = languages();
        for (header, tag) in [
            ("de-AT,en;q=0.5", Some("de")),
            ("de;q=0.3, EN-gb; q=0.8, fr", Some("en")),
            ("pt", Some("pt-BR")),
            ("de;q=0, fr, *", None),
        ] {
            assert_eq!(languages.accepted(header).map(|language| language.tag()), tag, "{header}");
        }
    }

    #[test]
    fn no_header_hides_a_language_that_it_wants_most() {
        let languages = languages();
        let rest = "([a-z*-]{0,6}(;q=(0|0\\.[0-9]|NaN|.?))?,){0,20}\\PC{0,9}";
        let outcome = proptest::test_runner::TestRunner::default().run(&rest, |rest| {
            let found = languages.accepted(&format!("de;q=99,{rest}"));
            prop_assert_eq!(found.map(|language| language.tag()), Some("de"));
            Ok(())
        });
        outcome.unwrap();
    }
}
