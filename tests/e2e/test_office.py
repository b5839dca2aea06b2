"""A new member of staff works through the back office, whose pages satisfy axe-core at 320 pixels.

Each template is inspected, in English. With TEST_FULL set, so is every route, in each language.
With TEST_SCREENSHOTS set to a folder, this leaves a narrow and a wide picture of each there.
"""

import pytest

from harness.inspection import Checklist, Inspection
from tours import office as office_tour
from tours.office import IS_FULL


@pytest.mark.extended
@pytest.mark.parametrize("engine", ["sqlite"])
@pytest.mark.parametrize("language", ["en", "hr"] if IS_FULL else ["en"])
def test_a_day_in_the_office(installation, authority, chromium, other_chromium, tmp_path, language):
    issuer, checklist = installation, Checklist("office", with_routes=IS_FULL)

    def visitor(page):
        return Inspection(page, issuer, language, checklist)

    office_tour.take(issuer, authority, (chromium, other_chromium), tmp_path, language, visitor)

    print(f"{checklist.pages_checked} pages checked")
    assert checklist.unchecked == set()
