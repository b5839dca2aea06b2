"""No seed, PIN or API key rests in the database, the log, a QR code or the phone's files."""

import base64

import pytest

import second_app
from harness.oathtool import oathtool
from harness.phone import PIN
from harness.search import leaks

READ_QR_PNG = """async () => {
    const answer = await fetch(document.querySelector("#qr").src);
    return [...new Uint8Array(await answer.arrayBuffer())];
}"""


def show_qr_code(portal):
    """The link, the picture, and every form in which the QR page holds them."""
    link = portal.request_link()
    png = bytes(portal.page.evaluate(READ_QR_PNG))
    data = second_app.decode(link.partition("#")[2])
    return link, png, b"\n".join([portal.page.content().encode(), png, data])


def files(directory):
    return b"\n".join(path.read_bytes() for path in directory.rglob("*") if path.is_file())


def test_the_search_finds_only_what_is_planted(issuer, portal, phone, clock, tmp_path):
    app = second_app.SecondApp(issuer.tls_ca)
    picture = tmp_path / "qr.png"
    portal.log_in()
    link, _, first_qr_code = show_qr_code(portal)
    app.activate(link, "Second phone")
    while_pending = issuer.database.contents()
    clock.next_step()
    portal.confirm(app.code(int(clock.now())))

    _, png, second_qr_code = show_qr_code(portal)
    picture.write_bytes(png)
    phone.scan(picture, "Terminal phone")
    seed = phone.seed()
    code = phone.fresh_code()
    assert oathtool(seed, clock.now()) == code
    portal.confirm(code)
    assert issuer.party.verify(code)[1]["reason"] == "replayed"

    secrets = {
        "the second app's seed": app.seed,
        "the phone's seed": seed,
        "the PIN": PIN.encode(),
        "the API key": issuer.party.key.encode(),
        "the API key's random bytes": second_app.decode(issuer.party.key[-43:]),
    }

    def places():
        return {
            "database": while_pending + issuer.database.contents(),
            "log": issuer.log.read_bytes(),
            "QR codes": first_qr_code + second_qr_code,
            "phone": files(phone.directory),
        }

    assert leaks(secrets, places()) == set()

    issuer.database.plant(base64.b32encode(app.seed))
    with issuer.log.open("a") as log:
        log.write(seed.hex())
    (phone.directory / "planted").write_text(PIN)
    assert leaks(secrets, places()) == {
        ("the second app's seed", "database"),
        ("the phone's seed", "log"),
        ("the PIN", "phone"),
    }


@pytest.mark.parametrize(
    "encode",
    [
        pytest.param(bytes, id="raw"),
        pytest.param(lambda data: str(list(data)).encode(), id="numbers"),
        pytest.param(lambda data: data.hex().encode(), id="hex"),
        base64.b16encode,
        base64.b32encode,
        base64.b64encode,
        base64.urlsafe_b64encode,
    ],
)
def test_the_search_sees_a_secret_inside_an_encoded_value(encode):
    secret = bytes(range(224, 256))
    places = {f"at {offset}": encode(bytes(offset) + secret + b"end") for offset in range(5)}
    found = leaks({"secret": secret, "other": secret[::-1]}, places)
    assert found == {("secret", place) for place in places}
