"""Workbooks that other software wrote, and national numbers as python-stdnum judges them."""

import json
import random
import re
import subprocess
from datetime import date, datetime

import openpyxl
import pytest
import xlsxwriter
from stdnum.ee import ik
from stdnum.hr import oib
from stdnum.it import codicefiscale
from stdnum.lt import asmens

from harness.programs import built, run

HEADER = ["OIB", "Ime", "Prezime", "Datum rođenja", "Jedinica"]
CLEAN = """id,given_name,family_name,born,unit
HR-12345678903,Ana,Kovač,1985-02-01,Law
HR-00000000010,Đuro,Šimić,1990-12-31,Law
"""


@pytest.fixture
def importer(tmp_path):
    """Imports a file from standard input into an empty register."""
    cardpass = (built("cardpass"), "--data", tmp_path / "data")
    run(
        *(*cardpass, "init", "--url", "https://localhost:1", "--card-url", "https://localhost:2"),
        *("--country", "HR", "--smtp", "smtp://127.0.0.1:3", "--mail-from", "id@example.org"),
    )

    def send(content, *more):
        command = [*cardpass, "--json", "person", "import", "-", *more]
        done = subprocess.run(command, input=content, capture_output=True, timeout=60)
        return done.stderr.decode() if done.returncode else json.loads(done.stdout)

    return send


@pytest.mark.parametrize("from_1904", [False, True])
def test_a_workbook_gives_the_same_people_as_a_clean_file(importer, tmp_path, from_1904):
    path = tmp_path / "people.xlsx"
    with xlsxwriter.Workbook(path, {"date_1904": from_1904}) as book:
        book.add_worksheet("Upute").write("A1", "Ispunite drugi list")
        sheet, old = book.add_worksheet("Osobe"), book.add_worksheet("Lani")
        old.write_column("A1", ["OIB", 99999999994])
        old.hide()
        sheet.merge_range("B1:F1", "Popis osoba")
        sheet.write_row("B3", HEADER)
        sheet.write_row("B4", [12345678903, "Ana", "Kovač"])
        sheet.write_datetime("E4", date(1985, 2, 1), book.add_format({"num_format": "mm/dd/yy"}))
        day_zero = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
        sheet.write_row("B5", [10, "Đuro", None, (date(1990, 12, 31) - day_zero).days])
        sheet.write_formula("D5", '=PROPER("šimić")', None, "Šimić")
        sheet.merge_range("F4:F5", "Law")
        sheet.write_row("B7", ["Ukupno", "=COUNTA(C4:C5)"])
        sheet.write_blank("XFD1048576", None, book.add_format({"bold": True}))

    assert importer(path.read_bytes())["added"] == 2
    assert importer(CLEAN.encode())["unchanged"] == 2


def test_doubtful_sheets_and_cells_are_named(importer, tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "people.xlsx"
    for row in HEADER, [12345678903, "Ana", "Kovač", datetime(1985, 2, 1)]:
        book.active.append(row)
    other = book.create_sheet("Gosti")
    for row in HEADER, [], [1234567890123456789, "=A1", "#REF!"]:
        other.append(row)
    book.save(path)
    content = path.read_bytes()

    assert 'several sheets hold data; name the sheet to read: "Sheet", "Gosti"' in importer(content)
    told = importer(content, "--sheet", "gosti")
    assert re.search("row 3, column OIB: .*digits are lost", told)
    assert "row 3, column Ime: its formula has no saved result" in told
    assert re.search("row 3, column Prezime: .*error", told)
    assert importer(content, "--sheet", "Sheet")["added"] == 1


def test_check_digits_agree_with_stdnum(importer):
    dice = random.Random(7064)

    def drawn(pattern):
        kinds = {"9": "0123456789", "A": "ABCDEFGHIJKLMNOPQRSTUVWXYZ"}
        return "".join(dice.choice(kinds.get(c, c)) for c in pattern)

    countries = {
        "HR": ("9999999999", "9", oib),
        "EE": ("3990119999", "9", ik),
        "LT": ("4991219999", "9", asmens),
        "IT": ("AAAAAA99B19A999", "A", codicefiscale),
    }
    valid, wrong = set(), set()
    for country, (stem, last, judge) in countries.items():
        numbers = sorted({drawn(stem) + drawn(last) for _ in range(3000)})
        valid |= {f"{country}-{it}" for it in numbers if judge.is_valid(it)}
        wrong |= {f"{country}-{it}" for it in numbers[:500] if not judge.is_valid(it)}
    assert {it[:2] for it in valid} == set(countries)

    def checked(ids):
        rows = "".join(f"{it},Ana,Specimen\n" for it in sorted(ids))
        return importer(f"id,given_name,family_name\n{rows}".encode(), "--dry-run")

    assert checked(valid)["added"] == len(valid)
    told = checked(wrong)
    assert told.count("check digit does not fit") == 100
    assert f"and {len(wrong) - 100} more" in told
