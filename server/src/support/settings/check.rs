//! The rules that settings must keep, alone and together.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use cardpass_protocol::text::{MAX_NAME, line};

use super::{Location, Settings, SettingsError};
use crate::support::encoding;

impl Settings {
    pub(super) fn check(&self) -> Result<(), SettingsError> {
        let is_country =
            self.country.len() == 2 && self.country.bytes().all(|b| b.is_ascii_uppercase());
        require("country", is_country, "it must be two letters, such as HR")?;
        require("card_url", self.card_url != self.url, "it needs another port or host than url")?;
        let is_smtp = matches!(self.smtp.expose().scheme(), "smtp" | "smtps")
            && self.smtp.expose().has_host();
        require("smtp", is_smtp, "it must be smtp://HOST:PORT or smtps://HOST:PORT")?;
        let is_known =
            |(name, value): (Cow<'_, str>, Cow<'_, str>)| name == "tls" && value == "required";
        let cause = "its only option is ?tls=required, for STARTTLS";
        require("smtp", self.smtp.expose().query_pairs().all(is_known), cause)?;
        let smtp = self.smtp.expose();
        let cause = "its password would travel unencrypted; use smtps:// or add ?tls=required";
        require("smtp", smtp.password().is_none() || self.is_mail_protected(), cause)?;
        let cause = "it needs smtps:// or ?tls=required in the setting smtp";
        require("smtp_ca", self.smtp_ca.is_none() || self.has_mail_tls(), cause)?;
        let is_database =
            matches!(self.database.expose().scheme(), "sqlite" | "postgres" | "postgresql");
        require("database", is_database, "it must be sqlite:FILE or postgres://USER@HOST/NAME")?;
        let is_text = encoding::checked_form(self.database.expose().as_str().as_bytes()).is_ok();
        require("database", is_text, "its percent-encoded bytes are not UTF-8")?;
        line(&self.issuer_name, MAX_NAME).map_err(|cause| SettingsError::Invalid {
            name: "issuer_name",
            cause: cause.to_string(),
        })?;
        let has_one_server = self.database_standbys.is_empty();
        let cause = "only PostgreSQL has standbys";
        require("database_standbys", has_one_server || self.sqlite_file().is_none(), cause)?;
        let (has_proxies, cause) = (!self.proxies.is_empty(), "it needs the setting proxies");
        require("proxy_certificate", has_proxies || self.proxy_certificate.is_none(), cause)?;
        require("proxy_plain_http", has_proxies || !self.proxy_plain_http, cause)?;
        let has_form = self.proxy_certificate.is_some() || self.proxy_header.is_none();
        require("proxy_header", has_form, "it needs the setting proxy_certificate")?;
        let is_paired = self.android_apps.is_empty() == self.android_certificates.is_empty();
        require("android_apps", is_paired, "it and android_certificates need each other")?;
        let has_words = self.password_refuses_words || self.password_words.is_none();
        require("password_words", has_words, "it needs the setting password_refuses_words")?;
        let has_time =
            self.password_max_days == 0 || self.password_min_days < self.password_max_days;
        require("password_min_days", has_time, "it must be less than password_max_days")?;
        let is_url = !matches!(self.push_webhook, Some(Location::File(_)));
        require("push_webhook", is_url, "it must be an http or https URL")?;
        within("approval_hold_minutes", self.approval_hold_minutes, 1..=10_080)?;
        self.check_keys_and_limits()?;
        self.check_directory()?;
        within("password_min_length", self.password_min_length, 8..=128)?;
        within("password_max_length", self.password_max_length, self.password_min_length..=256)?;
        within("password_history", self.password_history, 0..=24)?;
        within("password_min_days", self.password_min_days, 0..=30)?;
        within("password_max_days", self.password_max_days, 0..=3650)?;
        within("password_warning_days", self.password_warning_days, 1..=90)?;
        within("password_hashers", self.password_hashers, 1..=256)?;
        within("temporary_right_days", self.temporary_right_days, 1..=366)?;
        within("review_months", self.review_months, 1..=60)?;
        within("staff_unused_months", self.staff_unused_months, 0..=120)?;
        within("max_grace_days", self.max_grace_days, 0..=3650)?;
        within("grace_days_employee", self.grace_days_employee, 0..=self.max_grace_days)?;
        within("grace_days_associate", self.grace_days_associate, 0..=self.max_grace_days)?;
        within("grace_days_student", self.grace_days_student, 0..=self.max_grace_days)?;
        within("grace_days_guest", self.grace_days_guest, 0..=self.max_grace_days)?;
        within("deletion_days", self.deletion_days, 0..=3650)?;
        within("erasure_months", self.erasure_months, 0..=120)?;
        within("unused_months", self.unused_months, 0..=120)?;
        within("misconduct_days", self.misconduct_days, 0..=3650)?;
        within("misconduct_suspensions", self.misconduct_suspensions, 1..=100)?;
        within("applicant_days", self.applicant_days, 1..=365)?;
        within("warning_days", self.warning_days, 1..=90)?;
        within("assumed_affiliation_days", self.assumed_affiliation_days, 2..=3650)?;
        within("max_closed_percent", self.max_closed_percent, 0..=100)?;
        within("max_upload_mib", self.max_upload_mib, 1..=256)?;
        within("max_phones", self.max_phones, 1..=20)?;
        within("fresh_login_minutes", self.fresh_login_minutes, 1..=60)?;
        within("crl_refresh_minutes", self.crl_refresh_minutes, 1..=10_080)?;
        within("card_check_hours", self.card_check_hours, 1..=168)?;
        within("carry_over_days", self.carry_over_days, 0..=365)?;
        within("verify_queue", self.verify_queue, 1..=100_000)?;
        within("checkpoint_seconds", self.checkpoint_seconds, 1..=86_400)?;
        within("audit_months", self.audit_months, 1..=1200)?;
        within("grace_seconds", self.grace_seconds, 0..=90)?;
        within("activations_per_hour", self.activations_per_hour, 1..=10_000)
    }

    fn has_mail_tls(&self) -> bool {
        let smtp = self.smtp.expose();
        smtp.scheme() == "smtps" || smtp.query_pairs().next().is_some()
    }

    /// Whether mail is encrypted on its way to the mail server, or stays on this host.
    pub fn is_mail_protected(&self) -> bool {
        self.has_mail_tls() || self.smtp.expose().host_str().is_some_and(super::is_this_host)
    }

    fn check_keys_and_limits(&self) -> Result<(), SettingsError> {
        let has_token = self.pkcs11_module.is_some();
        let is_whole = has_token != self.pkcs11_token.is_empty();
        require("pkcs11_module", is_whole, "it and pkcs11_token need each other")?;
        let has_pin = !self.pkcs11_pin.expose().is_empty();
        require("pkcs11_pin", has_pin == has_token, "it and pkcs11_module need each other")?;
        let has_one_key = !has_token || self.master_key.expose().is_empty();
        require("master_key", has_one_key, "pkcs11_module names another place for the key")?;
        within("max_connections", self.max_connections, 1..=1_000_000)?;
        within("max_header_kib", self.max_header_kib, 8..=256)?;
        within("max_body_kib", self.max_body_kib, 8..=1024)?;
        within("header_seconds", self.header_seconds, 1..=300)?;
        within("body_seconds", self.body_seconds, 1..=300)?;
        within("address_rate", self.address_rate, 1..=100_000_000)
    }

    fn check_directory(&self) -> Result<(), SettingsError> {
        let has_url = self.ldap_url.is_some();
        require(
            "ldap_url",
            !has_url || !self.ldap_base.is_empty(),
            "it needs the setting ldap_base",
        )?;
        let is_idle = self.ldap_sync_minutes == 0;
        require("ldap_sync_minutes", has_url || is_idle, "it needs the setting ldap_url")?;
        let is_filter = ldap3::parse_filter(&self.ldap_filter).is_ok();
        require("ldap_filter", is_filter, "it must be a filter such as (objectClass=person)")?;
        require("ldap_attribute_id", !self.ldap_attribute_id.is_empty(), "it is empty")?;
        within("ldap_page_size", self.ldap_page_size, 1..=10_000)?;
        within("ldap_timeout_seconds", self.ldap_timeout_seconds, 1..=600)?;
        within("ldap_max_entries", self.ldap_max_entries, 1..=5_000_000)?;
        within("ldap_sync_minutes", self.ldap_sync_minutes, 0..=10_080)
    }
}

fn require(name: &'static str, holds: bool, cause: &str) -> Result<(), SettingsError> {
    holds.then_some(()).ok_or_else(|| SettingsError::Invalid { name, cause: cause.to_owned() })
}

fn within(name: &'static str, value: u32, range: RangeInclusive<u32>) -> Result<(), SettingsError> {
    let cause = format!("it must be from {} to {}", range.start(), range.end());
    require(name, range.contains(&value), &cause)
}
