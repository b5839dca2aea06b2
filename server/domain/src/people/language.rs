//! The language of a person's mail.

use std::sync::Arc;

use cardpass_store::{Result, sql};

use crate::i18n::Language;
use crate::ids::PersonId;
use crate::state::Connection;

/// A person's language: the one that they chose, or else that of their last login, or else the
/// issuer's.
pub async fn of(conn: &mut Connection, person: PersonId) -> Result<Arc<Language>> {
    let select = sql("SELECT language FROM person WHERE id = $1").bind(person);
    let tag: Option<String> = select.value(conn).await?;
    Ok(conn.issuer_pages().languages.or_default(tag.as_deref()).clone())
}

/// Keeps the person's choice.
pub async fn choose(conn: &mut Connection, person: PersonId, language: &Language) -> Result<()> {
    let update = sql("UPDATE person SET language = $1, language_is_chosen = 1 WHERE id = $2");
    update.bind(language.tag()).bind(person).run(conn).await?;
    Ok(())
}

/// Takes the language of a person's browser, unless they have chosen one. Says whether it did.
pub async fn follow_browser(
    conn: &mut Connection,
    person: PersonId,
    language: &Language,
) -> Result<bool> {
    let update = sql("UPDATE person SET language = $1 WHERE id = $2 AND language_is_chosen = 0");
    Ok(update.bind(language.tag()).bind(person).run(conn).await? == 1)
}
