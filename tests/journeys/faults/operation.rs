//! What an operator does while codes are verified.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use cardpass_demo::TestCa;
use cardpass_load::Installation;

use super::siege::Siege;
use crate::database::{self, Database};
use crate::world::eventually;

const SOFTHSM: &str = "/usr/lib/softhsm/libsofthsm2.so";

/// Makes the installation run each command in a shell, with `prefix` in front of it.
pub fn wrap(installation: &mut Installation, prefix: &str) {
    let script = installation.data.with_file_name("wrapped");
    // Written by another process, since a fork beside this one could hold it open for writing.
    let text = format!("#!/bin/sh\nexec {prefix} '{}' \"$@\"\n", installation.binary.display());
    let mut write = Command::new("sh");
    write.args(["-c", r#"printf %s "$1" >"$0""#]).arg(&script).arg(text);
    assert!(write.status().unwrap().success());
    fs::set_permissions(&script, fs::Permissions::from_mode(0o700)).unwrap();
    installation.binary = script;
}

/// Puts the master key on a new token.
async fn move_to_softhsm(siege: &mut Siege) {
    let data = siege.installation.data.clone();
    let dir = siege.installation.data.with_file_name("tokens");
    let config = dir.join("softhsm2.conf");
    fs::create_dir(&dir).unwrap();
    fs::write(&config, format!("directories.tokendir = {}\n", dir.display())).unwrap();
    let mut make = Command::new("softhsm2-util");
    make.args("--init-token --free --label issuer --so-pin 0000 --pin 1357".split(' '));
    assert!(make.env("SOFTHSM2_CONF", &config).output().unwrap().status.success());
    wrap(&mut siege.installation, &format!("env SOFTHSM2_CONF='{}'", config.display()));
    siege.add_setting(&format!(
        "pkcs11_module = '{SOFTHSM}'\npkcs11_token = 'issuer'\npkcs11_pin = '1357'"
    ));
    let failure = |variable, value| {
        let output = siege.installation.command(&["serve"]).env(variable, value).output().unwrap();
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(failure("NO_COLOR", "1").contains("--old-key"));
    siege.command(&["key", "rotate", "--old-key", data.join("master.key").to_str().unwrap()]).await;
    fs::remove_file(data.join("master.key")).unwrap();
    assert!(failure("CARDPASS_PKCS11_PIN", "2468").contains("is not its PIN"));
    assert!(failure("CARDPASS_PKCS11_TOKEN", "other").contains("no token has the label"));
    assert!(failure("CARDPASS_PKCS11_MODULE", "/no/such.so").contains("/no/such.so"));
}

#[tokio::test]
async fn no_right_code_is_refused_through_a_killed_rotation_a_backup_and_a_new_certificate() {
    if !fs::exists(SOFTHSM).unwrap() {
        assert!(std::env::var_os("CI").is_none(), "SoftHSM is missing");
        return println!("skipped: it needs SoftHSM, which tests/run installs");
    }
    let postgres = database::new_on_postgres().await;
    let mut siege = Siege::start(postgres.as_deref(), 2).await;
    move_to_softhsm(&mut siege).await;
    let data = siege.installation.data.clone();
    let database = Database::of(postgres, &data);
    let under = async |version: u8| {
        let first_byte = if database.is_postgres() {
            format!("'\\x0{version}'")
        } else {
            format!("x'0{version}'")
        };
        database
            .count(&format!("seed WHERE substr(sealed_seed, 1, 1) = {first_byte} LIMIT 1"))
            .await
            > 0
    };
    let _nodes = [siege.serve(0, &[]), siege.serve(1, &[])];

    let events = async {
        let mut rotation = siege.installation.command(&["key", "rotate"]).spawn().unwrap();
        eventually(async || under(3).await).await;
        rotation.kill().and_then(|()| rotation.wait()).unwrap();
        assert!(under(2).await, "it was not cut off half-way");
        siege.progress(true).await;
        siege.command(&["key", "rotate"]).await;
        assert_eq!([under(2).await, under(3).await, under(4).await], [false, false, true]);

        siege.command(&["backup", data.join("backup").to_str().unwrap()]).await;

        // Browsers come to trust the new CA first, as in any renewal.
        let ca = TestCa::new("Renewal CA").unwrap();
        let names = |params: &mut rcgen::CertificateParams| {
            params.subject_alt_names = vec![rcgen::SanType::IpAddress([127, 0, 0, 1].into())];
            params.extended_key_usages = vec![rcgen::ExtendedKeyUsagePurpose::ServerAuth];
        };
        let renewed = ca.card_with(crate::world::ANA, names).unwrap();
        fs::write(data.join("tls/server.pem"), renewed.certificate.pem()).unwrap();
        let log = || fs::read_to_string(data.join("serve.log")).unwrap();
        eventually(async || log().contains("in use is kept")).await;
        siege.client(0).await;
        fs::write(data.join("tls/server.key"), renewed.key.serialize_pem()).unwrap();
        fs::write(data.join("tls/ca.pem"), ca.pem()).unwrap();
        eventually(async || log().matches("new TLS certificate is in use").count() == 2).await;
        siege.await_readiness(200).await;
        siege.progress(true).await;
    };
    siege.during(events).await;

    assert_eq!(siege.unanswered.get(), 0);
    println!("{} codes were accepted meanwhile", siege.reconcile());
}
