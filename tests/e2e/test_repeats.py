"""Every form is tapped twice on a slow line, reloaded, and left by Back.

The tours check that each page shows what was done. This checks that it was done once.
"""

from collections import Counter

import pytest

from harness.double_tap import DoubleTapper
from harness.inspection import routes_for, routes_of
from harness.installation import Installation
from harness.mailbox import open_mailbox
from tours import office as office_tour
from tours import portal as portal_tour

# A relying party's page sends these, and they only lead on to a page of ours.
OTHERS_FORMS = {"/oidc/authorize", "/oidc/logout"}

# For each form, each outcome that the tours bring about: its events by kind, and its mails.
FORMS = {
    "accept-terms": [Counter(terms_accepted=1)],
    "activate": [Counter(activation_begun=1, mails=1)],
    "add-party": [Counter(party_added=1, party_key_issued=1)],
    "add-person": [Counter(person_added=1)],
    "add-unit": [Counter(unit_added=1)],
    "address-code": [Counter(email_confirmed=1, person_changed=1, mails=1)],
    "affiliate": [Counter(affiliation_changed=1, person_changed=1)],
    "agree": [Counter(consent_given=1, signed_on=1)],
    "apply": [Counter(request_filed=1)],
    "approval-login": [Counter(approval_asked=1)],
    "approve": [Counter(request_approved=1, request_filed=1, mails=1)],
    "approve-ticked": [Counter(request_approved=3, mails=3)],
    "approved": [Counter(logged_in=1), Counter()],
    "bulk": [Counter()],
    "cancel": [Counter()],
    "carry-over": [Counter(phone_carried_over=2, mails=2)],
    "change-party": [Counter(party_changed=1)],
    "change-unit": [Counter(unit_changed=1)],
    "confirm-bulk": [Counter(person_invited=3, mails=3), Counter(request_approved=3)],
    "confirm-delete": [Counter(phone_deleted=1, mails=1)],
    "confirm-import": [Counter(person_added=7, request_filed=7, source_applied=1, unit_added=3)],
    "confirm-review": [Counter(right_ended=1, rights_reviewed=1)],
    "correction": [Counter(request_filed=1, mails=1)],
    "delete-old": [Counter(phone_deleted=1, mails=1)],
    "delete-person": [Counter(person_deleted=1, mails=1)],
    "delete-their-phone": [Counter(phone_deleted=1, mails=1)],
    "deletion": [Counter(request_filed=1, mails=1)],
    "disable-party": [Counter(party_disabled=1)],
    "disagree": [Counter(consent_withdrawn=1)],
    "edit-person": [Counter(person_changed=1)],
    "email-code": [Counter(qr_code_offered=1)],
    "enable": [Counter(party_enabled=1)],
    "end-right": [Counter(right_ended=1)],
    "end-session": [Counter(logged_out=1)],
    "extend": [Counter(grace_extended=1)],
    "file": [Counter(request_filed=1)],
    "filter": [Counter()],
    "first-code": [
        Counter(phone_activated=1, mails=1),
    ],
    "found": [Counter(suspension_lifted=1, mails=1)],
    "grant": [Counter(right_granted=1), Counter()],
    "grant-everywhere": [Counter(right_granted=1)],
    "import": [Counter()],
    "language": [Counter()],
    "lift-suspension": [Counter(person_released=1, mails=1)],
    "log-out": [Counter(logged_out=1), Counter(staff_logged_out=1)],
    "login-code": [Counter(code_accepted=1, logged_in=1), Counter(code_refused=1)],
    "lost-mail": [Counter(link_mailed=1, mails=1)],
    "lost-password": [Counter(loss_reported=1, password_accepted=1)],
    "mailbox": [Counter(mailbox_replaced=1, person_changed=1, mails=2)],
    "new-email": [Counter(email_code_sent=1, mails=1)],
    "new-username": [Counter(person_changed=1, mails=1)],
    "not-me": [Counter(loss_reported=1, phone_suspended=2, mails=2)],
    "password-login": [Counter(password_accepted=1)],
    "phone-code": [Counter(code_accepted=1, signed_on=1)],
    "raise": [Counter(level_raised=1, mails=1)],
    "refill": [Counter(allowance_refilled=1, hold_lifted=1), Counter(allowance_refilled=1)],
    "refuse": [Counter(request_returned=1, mails=1)],
    "remove-key": [Counter(api_key_removed=1)],
    "remove-unit": [Counter(unit_removed=1)],
    "rename": [Counter(phone_renamed=1)],
    "renew": [Counter(qr_code_offered=1)],
    "resend": [Counter(code_resent=1, mails=1)],
    "reset": [Counter(link_mailed=1, mails=1)],
    "reset-code": [Counter(code_accepted=1)],
    "restore": [Counter(person_restored=1)],
    "review": [Counter(rights_reviewed=1), Counter()],
    "rotate-keys": [Counter(party_key_issued=1)],
    "search": [Counter()],
    "send-prompt": [Counter(approval_asked=1)],
    "set-password": [
        Counter(password_set=1, sessions_ended=1, mails=1),
        Counter(password_set=1, mails=1),
    ],
    "sso-logout": [Counter(logged_out=1)],
    "suspend": [Counter(person_suspended=1, mails=1)],
    "unaffiliate": [Counter(affiliation_changed=1, person_changed=1)],
    "undo": [
        Counter(
            email_restored=1,
            password_removed=1,
            person_changed=1,
            request_withdrawn=1,
            sessions_ended=1,
            mails=2,
        )
    ],
    "unlock": [Counter(staff_unlocked=1)],
    "web-eid": [Counter(card_accepted=1, logged_in=1)],
    "withdraw": [Counter(consent_withdrawn=1)],
    "withdraw-deletion": [Counter(request_withdrawn=1)],
}


@pytest.mark.slow
@pytest.mark.parametrize("site", ["portal", "office"])
def test_every_form_takes_effect_once(site, tmp_path, authority, clock, chromium, other_chromium):
    sendings = []
    with open_mailbox() as mailbox:
        issuer = Installation(tmp_path, "sqlite", authority, mailbox, clock, site == "office")
        tour = portal_tour if site == "portal" else office_tour

        def visitor(page):
            return DoubleTapper(page, issuer, sendings)

        tour.take(issuer, authority, (chromium, other_chromium), tmp_path, "en", visitor)

    unsent = routes_of(site, "post") - OTHERS_FORMS
    for sending in sendings:
        assert sending.form in FORMS, f"the form {sending.form} is unknown here"
        if sending.has_mistakes:
            assert sending.events.total() <= 1 and sending.mails == 0, sending
            continue
        assert sending.events + Counter(mails=sending.mails) in FORMS[sending.form], sending
        unsent -= routes_for(sending.action, routes_of(site, "post"))
    assert unsent == set()
