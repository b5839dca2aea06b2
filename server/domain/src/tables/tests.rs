//! Compares the list of tables with the schema that the migrations really make.

use std::collections::BTreeSet;

use cardpass_store::settings::StoreSettings;
use cardpass_store::{Store, sql};

use super::duties::{Erase, Expire, SealedColumn, Table};
use super::list::TABLES;

/// A table as SQLite describes it.
struct Created {
    name: String,
    columns: Vec<String>,
    refers_to: Vec<String>,
}

async fn schema() -> Vec<Created> {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("cardpass.db");
    let settings = StoreSettings {
        dir: dir.path().to_owned(),
        database: format!("sqlite:{}", file.display()).parse().unwrap(),
        database_standbys: Vec::new(),
        upgrade_backup: false,
    };
    let (store, transaction) = Store::create(&settings).await.unwrap();
    transaction.commit().await.unwrap();

    let conn = &mut store.read();
    let names = sql("SELECT name FROM sqlite_master
                     WHERE type = 'table' AND name NOT LIKE 'sqlite%'");
    let mut schema = Vec::new();
    for name in names.values::<String>(conn).await.unwrap() {
        let columns = sql("SELECT name FROM pragma_table_info($1)").bind(name.as_str());
        let columns = columns.values(conn).await.unwrap();
        let parents = sql(r#"SELECT "table" FROM pragma_foreign_key_list($1)"#).bind(name.as_str());
        let refers_to = parents.values(conn).await.unwrap();
        schema.push(Created { name, columns, refers_to });
    }
    store.close().await;
    schema
}

fn position(name: &str) -> usize {
    let position = TABLES.iter().position(|table| table.name == name);
    position.unwrap_or_else(|| panic!("the table {name} is missing from TABLES"))
}

fn entry(name: &str) -> &'static Table {
    &TABLES[position(name)]
}

fn is_deleted_from(table: &Table) -> bool {
    table.erase.iter().any(|step| matches!(step, Erase::ById(_) | Erase::ByNationalId(_)))
}

#[tokio::test]
async fn the_list_has_each_table_of_the_schema_once() {
    let schema = schema().await;
    let mut created: Vec<&str> = schema.iter().map(|table| table.name.as_str()).collect();
    let mut listed: Vec<&str> = TABLES.iter().map(|table| table.name).collect();
    created.sort_unstable();
    listed.sort_unstable();
    assert_eq!(listed, created);
}

#[tokio::test]
async fn every_sealed_column_is_reencrypted_or_soon_expires() {
    let mut short_lived = BTreeSet::new();
    for created in schema().await {
        let table = entry(&created.name);
        let mut listed = BTreeSet::new();
        for column in table.reencrypt {
            match *column {
                SealedColumn::Reencrypted { name, update, .. } => {
                    assert!(update.starts_with(&format!("UPDATE {} SET {name} ", table.name)));
                    listed.insert(name);
                }
                SealedColumn::ShortLived(name) => {
                    assert!(!matches!(table.expire, Expire::Never), "{} lasts", table.name);
                    short_lived.insert(table.name);
                    listed.insert(name);
                }
            }
        }
        let columns = created.columns.iter().map(String::as_str);
        let sealed: BTreeSet<&str> = columns.filter(|name| name.starts_with("sealed_")).collect();
        assert_eq!(listed, sealed, "the sealed columns of {}", table.name);
    }
    let expected = [
        "activation",
        "email_change",
        "open_approval",
        "outbox",
        "pass",
        "staff_session",
        "submission",
        "upload",
    ];
    assert_eq!(short_lived, BTreeSet::from(expected));
}

#[tokio::test]
async fn every_table_with_a_person_is_erased_or_says_why_not() {
    let mut without_statement = BTreeSet::new();
    for created in schema().await {
        if !created.columns.iter().any(|column| column == "person") {
            continue;
        }
        let table = entry(&created.name);
        let deletion = format!("DELETE FROM {} WHERE person = $1", table.name);
        let deletes = |step: &Erase| matches!(step, Erase::ById(text) if *text == deletion);
        if table.erase.iter().any(deletes) {
            continue;
        }
        let explains = |step: &Erase| matches!(step, Erase::FromSearchIndex | Erase::NotNeeded(_));
        assert!(table.erase.iter().any(explains), "{} is not erased", table.name);
        without_statement.insert(table.name);
    }
    let expected = ["audit_event", "person_unindexed", "person_word"];
    assert_eq!(without_statement, BTreeSet::from(expected));
}

#[tokio::test]
async fn erasure_deletes_rows_before_those_that_they_refer_to() {
    for created in schema().await {
        if !is_deleted_from(entry(&created.name)) {
            continue;
        }
        for parent in &created.refers_to {
            if is_deleted_from(entry(parent)) {
                let child = &created.name;
                assert!(position(child) < position(parent), "{child} must precede {parent}");
            }
        }
    }
}

#[test]
fn a_table_that_expires_with_another_names_one_that_has_a_function() {
    for table in TABLES {
        if let Expire::With(other) = table.expire {
            assert!(matches!(entry(other).expire, Expire::Alone(_) | Expire::Shared(_)));
        }
    }
}
