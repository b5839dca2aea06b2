//! Marking the cards about which there is new evidence.
//!
//! A marked card is due for review before all others. Its marks are counted, so that a review that
//! is under way can see that it must be done again.

use cardpass_store::{BulkRows, Result, row, sql};
use cardpass_system::digest::Digest;

use crate::ids::CardId;
use crate::state::{AppState, Connection};

const CARDS_AT_ONCE: usize = 2000;

/// Marks these cards, in short transactions.
pub async fn mark(app: &AppState, mut cards: Vec<CardId>) -> Result<()> {
    cards.sort_unstable();
    for chunk in cards.chunks(CARDS_AT_ONCE) {
        let mut conn = app.write().await?;
        let update =
            "UPDATE card SET due_at = 0, marks = marks + 1 FROM given WHERE card.id = given.id";
        let given = BulkRows::new("id", chunk.iter().map(|&id| row![id]));
        given.run(update, &mut conn).await?;
        conn.commit().await?;
    }
    Ok(())
}

/// Marks the card of this issuer that has this serial number.
pub async fn mark_serial(conn: &mut Connection, signer: Digest, serial: &[u8]) -> Result<()> {
    let update = "UPDATE card SET due_at = 0, marks = marks + 1 WHERE signer = $1 AND serial = $2";
    sql(update).bind(signer).bind(serial).run(conn).await?;
    Ok(())
}
