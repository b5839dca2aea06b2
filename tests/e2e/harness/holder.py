"""A holder with an active phone, set up without a browser, for the tests of relying parties."""

from pathlib import Path

from harness.authority import Card
from harness.installation import Installation
from harness.oathtool import oathtool
from harness.phone import Phone
from harness.portal_client import logged_in

USERNAME = "ana"
PASSWORD = "Plavi-Jadran-1954"
SENDING_SECONDS = 5


class Holder(Phone):
    """Has accepted the terms and activated this phone."""

    def __init__(self, directory: Path, issuer: Installation, card: Card) -> None:
        super().__init__(directory, issuer)
        self._card = card
        with logged_in(issuer, card) as portal:
            self.scan(portal.request_link(), "Pixel 8")
            self._seed = self.seed()
            issuer.clock.ensure_code_lasts(SENDING_SECONDS)
            portal.confirm(self.present_code())

    def choose_name_and_password(self) -> None:
        with logged_in(self._issuer, self._card) as portal:
            portal.submit("/account/username", "new-username", username=USERNAME)
            portal.submit("/account/password", "set-password", password=PASSWORD, repeat=PASSWORD)

    def present_code(self) -> str:
        return oathtool(self._seed, self._issuer.clock.now())

    def fresh_code(self) -> str:
        """The next step's code. It comes from `oathtool`, which needs no PIN and so is quicker."""
        self._issuer.clock.next_step()
        return self.present_code()


def mistyped(code: str) -> str:
    return f"{(int(code) + 1) % 1_000_000:06}"
