//! The terms of use, and the proof of who accepted which wording when (R9).

use cardpass_store::{Result, Row, sql};
use cardpass_system::clock::Time;
use cardpass_system::digest::{Digest, sha256};

use crate::audit::{Change, Event, Kind};
use crate::i18n::{Document, Language};
use crate::ids::PersonId;
use crate::state::Connection;

/// One wording of the terms. A change to it makes all who accepted it accept again.
#[derive(Debug, Clone)]
pub struct Terms {
    /// The text, in Markdown.
    pub wording: String,
    /// The tag of its language.
    pub language: String,
}

/// The proof that a person accepted a wording.
#[derive(Debug, Clone)]
pub struct Acceptance {
    /// The wording that was accepted.
    pub terms: Terms,
    /// When it was accepted.
    pub at: Time,
}

impl Terms {
    /// The terms in force, for a reader of this language.
    pub fn current(conn: &Connection, language: &Language) -> Self {
        let issuer = ("issuer", conn.settings().issuer.issuer_name.as_str().into());
        let (wording, tag) = match conn.issuer_pages().document(Document::Terms, language) {
            Some((wording, tag)) => (wording.to_owned(), tag.to_owned()),
            None => (language.text("terms-wording", &[issuer]), language.tag_of("terms-wording")),
        };
        Self { wording, language: tag }
    }

    /// The terms in force, in every language.
    pub fn in_force(conn: &Connection) -> Vec<Self> {
        let languages = conn.issuer_pages().languages.all();
        languages.iter().map(|language| Self::current(conn, language)).collect()
    }

    /// The SHA-256 of the wording, which names this version.
    pub fn digest(&self) -> Digest {
        sha256(self.wording.as_bytes())
    }
}

/// Whether the person has accepted the terms in force, in any language.
pub async fn are_accepted(conn: &mut Connection, person: PersonId) -> Result<bool> {
    let in_force: Vec<_> = Terms::in_force(conn).iter().map(Terms::digest).collect();
    let select = sql("SELECT digest FROM terms_acceptance WHERE person = $1");
    let accepted: Vec<Digest> = select.bind(person).values(conn).await?;
    Ok(accepted.iter().any(|digest| in_force.contains(digest)))
}

/// All that a person has accepted, oldest first.
pub async fn acceptances(conn: &mut Connection, person: PersonId) -> Result<Vec<Acceptance>> {
    let select = sql("SELECT t.wording, t.language, a.accepted_at
                      FROM terms_acceptance a JOIN terms t ON t.digest = a.digest
                      WHERE a.person = $1 ORDER BY a.accepted_at");
    let read = |row: Row| {
        let terms = Terms { wording: row.get("wording")?, language: row.get("language")? };
        Ok(Acceptance { terms, at: row.get("accepted_at")? })
    };
    select.bind(person).all(conn).await?.into_iter().map(read).collect()
}

impl Acceptance {
    /// The proof, as it is handed out.
    pub fn to_json(&self) -> serde_json::Value {
        let Terms { wording, language } = &self.terms;
        serde_json::json!({"accepted_at": self.at, "sha256": hex::encode(self.terms.digest()),
            "language": language, "wording": wording})
    }
}

/// Records an acceptance, and keeps the wording that was accepted.
pub async fn accept(change: &mut Change, person: PersonId, terms: &Terms) -> Result<()> {
    let keep = sql("INSERT INTO terms (digest, wording, language) VALUES ($1, $2, $3)
                    ON CONFLICT DO NOTHING");
    keep.bind(terms.digest())
        .bind(terms.wording.as_str())
        .bind(terms.language.as_str())
        .run(change)
        .await?;
    let insert =
        sql("INSERT INTO terms_acceptance (person, digest, accepted_at) VALUES ($1, $2, $3)
                      ON CONFLICT DO NOTHING");
    if insert.bind(person).bind(terms.digest()).bind(change.now()).run(change).await? == 1 {
        let event = Event::new(Kind::TermsAccepted).about(person);
        change.record(event.with("sha256", hex::encode(terms.digest())));
    }
    Ok(())
}
