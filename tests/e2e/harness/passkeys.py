"""A phone's own lock: Chromium's virtual authenticator, with WebAuthn's PRF extension."""

from typing import Any

from playwright.sync_api import CDPSession, Page

OPTIONS = {
    "protocol": "ctap2",
    "ctap2Version": "ctap2_1",
    "transport": "internal",
    "hasResidentKey": True,
    "hasUserVerification": True,
    "isUserVerified": True,
    "hasPrf": True,
}
FORWARD = """
const pack = (_, value) =>
  value instanceof ArrayBuffer || ArrayBuffer.isView(value)
    ? { bytes: [...new Uint8Array(value)] }
    : value;
const unpack = (_, value) => (value?.bytes ? new Uint8Array(value.bytes).buffer : value);
"""
IN_THE_APP = (
    FORWARD
    + """
PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable = async () => true;
for (const call of ["create", "get"]) {
  navigator.credentials[call] = async ({ publicKey }) => {
    const answer = JSON.parse(await askThePhone(call, JSON.stringify(publicKey, pack)), unpack);
    return { rawId: answer.rawId, getClientExtensionResults: () => answer.extensions };
  };
}
"""
)
IN_THE_PHONE = (
    "async ([call, options]) => {"
    + FORWARD
    + """
  const made = await navigator.credentials[call]({ publicKey: JSON.parse(options, unpack) });
  return JSON.stringify({ rawId: made.rawId, extensions: made.getClientExtensionResults() }, pack);
}"""
)


class PhoneLock:
    """Belongs to the browser that shows `page`."""

    def __init__(self, page: Page, **options: Any) -> None:  # noqa: ANN401
        self._page = page
        self._session: CDPSession = page.context.new_cdp_session(page)
        self._session.send("WebAuthn.enable")
        added = self._session.send(
            "WebAuthn.addVirtualAuthenticator", {"options": OPTIONS | options}
        )
        self._id = added["authenticatorId"]

    def recognise_owner(self, recognises: bool) -> None:
        wish = {"authenticatorId": self._id, "isUserVerified": recognises}
        self._session.send("WebAuthn.setUserVerified", wish)

    def lend_to(self, page: Page) -> None:
        """Has it answer another browser's prompts.

        A virtual authenticator ends with its browser, and a phone's own lock does not.
        """
        page.context.expose_function(
            "askThePhone", lambda *call: self._page.evaluate(IN_THE_PHONE, list(call))
        )
        page.context.add_init_script(f"{{ {IN_THE_APP} }}")
