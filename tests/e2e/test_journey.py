"""The whole job through the built binaries, with counterparts that others wrote."""

import pytest
from playwright.sync_api import expect

from harness.authority import HOLDER
from harness.programs import run, tool


def test_from_the_card_to_a_verified_code_and_deletion(issuer, portal, phone, tmp_path):
    portal.log_in()
    link = portal.request_link()
    screenshot = tmp_path / "screen.png"
    portal.page.screenshot(path=screenshot, full_page=True)
    assert run(tool("zbarimg"), "--quiet", "--nodbus", "--raw", screenshot).strip() == link

    credential = phone.scan(screenshot, "Anin telefon č. 2")["credential"]
    portal.confirm(phone.fresh_code())
    expect(portal.page.locator("#activated")).to_contain_text("Anin telefon č. 2 is ready")
    assert "If this was not you" in issuer.mailbox.take("Anin telefon č. 2 was added")

    code = phone.fresh_code()
    status, answer = issuer.party.verify(code)
    assert (status, answer["accepted"], answer["person"]) == (200, True, HOLDER)
    assert (answer["level"], answer["credential"]) == ("substantial", credential)
    assert issuer.party.verify(code) == (403, {"accepted": False, "reason": "replayed"})

    portal.delete_phone()
    assert "no longer work" in issuer.mailbox.take("Anin telefon č. 2 was deleted")
    refused = issuer.party.verify(phone.fresh_code())
    assert refused == (403, {"accepted": False, "reason": "no_credential"})
    assert [each["standing"] for each in phone.sync()] == ["ended"]


@pytest.mark.extended
@pytest.mark.parametrize("engine", ["sqlite"])
def test_a_tilted_jpeg_of_the_screen_activates_a_phone(portal, phone, tmp_path):
    portal.log_in()
    portal.request_link()
    screenshot, photograph = tmp_path / "screen.png", tmp_path / "photograph.jpg"
    portal.page.screenshot(path=screenshot, full_page=True)
    blemishes = ("-resize", "250%", "-rotate", "7", "-blur", "0x1", "-quality", "60")
    run(tool("convert"), screenshot, *blemishes, photograph)

    # The longest name allowed, with nowhere to break it, must not widen a page.
    phone.scan(photograph, "W" * 64)
    portal.confirm(phone.fresh_code())
    assert [each["standing"] for each in phone.sync()] == ["active"]
    portal.delete_phone()
