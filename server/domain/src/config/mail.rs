//! How mail is sent.

use std::path::PathBuf;

use cardpass_store::settings::{
    InvalidSetting, Password, SecretUrl, is_this_host, optional, parsed, require, within,
};
use lettre::message::Mailbox;
use serde::Deserialize;
use url::Url;

/// How mail is sent.
#[derive(Debug, Clone, Deserialize)]
#[expect(missing_docs, reason = "docs/reference/settings.md describes each")]
pub struct MailSettings {
    pub smtp: SecretUrl,
    #[serde(deserialize_with = "optional")]
    pub smtp_ca: Option<PathBuf>,
    #[serde(deserialize_with = "optional")]
    pub smtp_token_url: Option<Url>,
    pub smtp_client_id: String,
    pub smtp_client_secret: Password,
    pub smtp_scope: String,
    #[serde(deserialize_with = "parsed")]
    pub mail_from: Mailbox,
    pub bulk_mail_per_minute: u32,
}

impl MailSettings {
    /// Refuses values that are out of range or do not go together.
    pub(super) fn check(&self) -> Result<(), InvalidSetting> {
        let smtp = self.smtp.expose();
        let is_smtp = matches!(smtp.scheme(), "smtp" | "smtps") && smtp.has_host();
        require("smtp", is_smtp, "it must be smtp://HOST:PORT or smtps://HOST:PORT")?;
        let has_known_options =
            smtp.query_pairs().all(|(name, value)| name == "tls" && value == "required");
        require("smtp", has_known_options, "its only option is ?tls=required, for STARTTLS")?;
        let cause = "its password would travel unencrypted; use smtps:// or add ?tls=required";
        require("smtp", smtp.password().is_none() || self.is_mail_protected(), cause)?;
        let cause = "it needs smtps:// or ?tls=required in the setting smtp";
        require("smtp_ca", self.smtp_ca.is_none() || self.has_tls(), cause)?;
        within("bulk_mail_per_minute", self.bulk_mail_per_minute, 0..=60_000)?;
        self.check_oauth()
    }

    fn check_oauth(&self) -> Result<(), InvalidSetting> {
        let has_id = !self.smtp_client_id.is_empty();
        let has_secret = !self.smtp_client_secret.expose().is_empty();
        let Some(url) = &self.smtp_token_url else {
            return require("smtp_token_url", !has_id && !has_secret, "it is missing");
        };
        let is_local = url.scheme() == "http" && url.host_str().is_some_and(is_this_host);
        require("smtp_token_url", url.scheme() == "https" || is_local, "it must be an https URL")?;
        require("smtp_client_id", has_id, "it is missing")?;
        require("smtp_client_secret", has_secret, "it is missing")?;
        let cause = "with smtp_token_url it takes no password";
        require("smtp", self.smtp.expose().password().is_none(), cause)?;
        let cause = "its token would travel unencrypted; use smtps:// or add ?tls=required";
        require("smtp", self.is_mail_protected(), cause)
    }

    fn has_tls(&self) -> bool {
        let smtp = self.smtp.expose();
        smtp.scheme() == "smtps" || smtp.query_pairs().next().is_some()
    }

    /// Whether mail is encrypted on its way to the mail server, or stays on this host.
    pub fn is_mail_protected(&self) -> bool {
        self.has_tls() || self.smtp.expose().host_str().is_some_and(is_this_host)
    }
}
