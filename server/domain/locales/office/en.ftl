## The back office

office = Staff enter here with their ID card.
    .title = Back office
    .people = People
    .import = Import
    .review = Review
    .parties = Services
    .search = Search
    .log = Log
office-denied =
    { $why ->
        [level_too_low] Your card works, but the back office needs one of a higher security level.
        [unused] Your staff account is locked, because it has not been used for a long time. An administrator can unlock it.
        [barred] Your own account is suspended or has ended, so your staff account cannot be used.
       *[no_rights] Your card works, but you have no role in the back office. Ask an administrator for one.
    }
    .title = You cannot enter the back office
office-logged-out = Take your card out of the reader before you leave your desk.
    .title = You have left the back office
action-person = Go to the person’s page
action-back = Go back

problem-not-in-office =
    { $why ->
        [idle] We logged you out after 15 minutes without activity.
        [age] We logged you out because you logged in 10 hours ago.
        [logged_out] You logged this browser out.
        [no_rights] We logged you out because your last role has ended.
        [barred] We logged you out because your own account was suspended or locked.
        [card] We logged you out because your ID card is no longer accepted.
        [none] Log in to see this page.
       *[unknown] Your earlier login has ended. Log in again to go on.
    }
    .title = You are not logged in to the back office
problem-no-power = None of your roles allows this. Nothing has changed.
    .title = This is not part of your role
problem-own-record = Nobody decides or changes anything of their own here. Ask a colleague. Nothing has changed.
    .title = This is your own record
problem-higher-staff = This person has a staff right beyond your units, so only staff above them can do this. Nothing has changed.
    .title = Ask staff of a higher unit
problem-weak-cipher = The back office needs a connection with a 256-bit cipher, and your browser or a proxy chose a weaker one. Ask whoever looks after them.
    .title = This connection is not strong enough
changed-meanwhile = Somebody else changed this while you had the form open. Nothing of yours was saved. Start again to see their change.
    .title = The entry has changed
not-now = The person’s status does not allow this, or has changed since you opened the page. Nothing has changed.
    .title = This cannot be done now
unknown-source = No source of this name has listed anybody. Enter ldap, or the name of a list that has been imported.
shared-email = Another person has the same e-mail address. Codes and links that go to it reach both.
no-mail = This person has no e-mail address, so no mail can tell them of the decision. Tell them yourself.
yes = Yes
no = No

done-saved = The change is in the audit log, under your account.
    .title = Saved
done-suspended = They cannot log in, and their phones do not work, until this is lifted.
    .title = { $name } is suspended
done-lifted = Check below whether anything else stands in their way.
    .title = The restriction is lifted
done-refilled = Every service takes their codes and their password again.
    .title = No wrong code counts against { $name }
done-phone = Its codes no longer work.
    .title = The phone was deleted
done-filed = It waits in the officers’ queue.
    .title = The request is filed
done-decided = It is in the audit log, under your account.
    .title = The decision is recorded

role =
    .data-entry = Data entry
    .ra-officer = RA officer
    .help-desk = Help desk
    .administrator = Administrator
    .auditor = Auditor
standing =
    .active = Active
    .suspended = Suspended
    .locked = Locked
    .deleted = Deleted
request =
    .credential = Use of a phone
    .correction = Correction
    .deletion = Deletion
    .filed = Waiting
    .withdrawn = Withdrawn
    .approved = Approved
    .returned = Sent back
    .rejected = Refused
    .lapsed = Lapsed
    .none = No request
column =
    .name = Name
    .number = Personal number
    .unit = Unit
    .standing = Status
    .kind = Kind
    .last-day = Last day
    .sponsor = Sponsor
    .source = Source
    .action = Action
    .filed = Filed
    .reason = Reason
    .level = Level
    .used = Last used
    .client_id = Id
    .keys = Keys
    .time = Time
    .lifted = Lifted
    .event = Event
    .by = By
    .details = Details
    .role = Role
    .seen = Last login, or opened
    .checked = Last review
    .kept = Kept
    .ended = Ended
    .place = Where
    .column = Column
    .with_phone = With a phone
    .approved = Approved, not invited
    .waiting = Request waiting
    .registered = Only registered
    .barred = Suspended or locked
    .total = Total
    .invited = Invited, no phone
    .is-invited = Invited
    .request = Request
    .phone = Phone
    .person = Person
    .address = IP address
    .decided = Decided
    .field = Field
    .old = Old value
    .new = New value
    .approved-data = Replaces approved data
filter =
    .any = Any
    .button = Show
    .unit = Unit
    .source = Source
    .source-hint = Leave it empty for everybody. Or enter ldap, or the name of an imported list or a SCIM source.
    .phone = Phone
    .request = Request
    .invited = Invitation
    .standing = Status
    .person = Person’s number or user name
    .actor = By
    .party = Service
    .kind = Event
    .first-day = First day
    .last-day = Last day
has-phone =
    .yes = Has a phone
    .no = Has no phone
    .lost = Reported lost
is-invited =
    .true = Invited
    .false = Not invited

## People

search = Enter parts of a name, a personal number, a user name or an e-mail address. Capitals and accents make no difference. Everybody who is found is logged as seen by you.
    .title = Find a person
    .button = Search
    .found = People found
    .nobody = Nobody in your units matches.
    .more = There are more. Add a word, or enter the number.
    .rights = Your roles
people = To see who has not enrolled, choose “Has no phone” and “Approved”. Everybody who is listed is logged as seen by you.
    .title = People
    .invite = Invite people by e-mail
    .lift = Lift a restriction for many people
    .next = More people
add-person = You can leave out what you do not have yet, except the number and the name. If the person has only one name, leave the other field empty.
    .title = Add a person
    .button = Add the person
edit-person = A field that you leave empty is emptied. A new e-mail address must be confirmed by the person or an officer.
    .title = Change the entry of { $name }
    .button = Save
affiliate = All but employees need a last day and a sponsor. An affiliation of this kind in this unit that was entered by hand is replaced.
    .title = Add an affiliation for { $name }
    .kind = Kind
    .sponsor = Sponsor
    .primary = This is the primary affiliation, whose unit looks after the person
    .button = Save the affiliation
unaffiliate =
    { $why ->
        [locks] { $name } will no longer count as “{ $kind }” in { $unit }. It is their last affiliation, so their account will be locked on { $time }, and their phones will stop working.
       *[stays] { $name } will no longer count as “{ $kind }” in { $unit }. Services that need this affiliation will refuse them.
    }
    .title = End this affiliation of { $name }?
    .button = End the affiliation
suspend = They are logged out at once, and their phones stop working until the suspension is lifted.
    .title = Suspend { $name }?
    .reason = Reason, which the person can see
    .misconduct = It is for misconduct, and counts toward a deletion
    .silent = Send the person no e-mail
    .button = Suspend
mailbox = Codes and links for a new password go to this address. Make sure that you are speaking to the person. We write to the old address and the new one.
    .title = Change the e-mail address of { $name }
    .email = New e-mail address
    .check = How did you check who is asking?
    .button = Change the e-mail address
extend = The account works until the end of that day, at most { $days } days after the last affiliation.
    .title = Until when should { $name } keep their account?
    .button = Extend the grace period
delete-person = Their phones, password and approval end for good. Their records are kept for some months, and then erased.
    .title = Delete { $name } for misconduct?
    .button = Delete for misconduct
delete-their-phone = Its codes will stop working straight away, and { $name } gets an e-mail. This cannot be undone.
    .title = Delete { $phone }?
    .button = Delete { $phone }

person =
    .title = A person
    .findings = Why did it fail?
    .no-findings = Nothing stands in this person’s way, and nothing has failed lately.
    .approve = Approve: I have checked this entry
    .file = File a request
    .edit = Change the entry
    .lift-suspension = Lift the suspension
    .lift-lock = Lift the lock
    .lift-loss = The phones are not lost
    .refill = End all blocks
    .restore = Restore the account
    .next = Next step
    .step =
        { $why ->
            [lock_unused] Will be locked on { $time }, unless it is used
            [lock_ended] Will be locked on { $time }, after the last affiliation
            [unlock] The lock is about to be lifted
            [erase] Will be erased on { $time }
           *[delete] Will be deleted on { $time }
        }
    .affiliations = Affiliations
    .primary = Primary
    .end = End it now
    .affiliate = Add or change an affiliation
    .requests = Requests
    .software-keys = Keys in software
    .phones = Phones
    .suspensions = Suspensions
    .misconduct = Misconduct
    .mails = Latest e-mail
    .events = Events
    .viewers = Who has seen this person’s data?
    .step-due =
        { $why ->
            [lock_unused] Is about to be locked, unless it is used
            [lock_ended] Is about to be locked, after the last affiliation
            [unlock] The lock is about to be lifted
            [erase] Is about to be erased
           *[delete] Is about to be deleted
        }
finding =
    .deleted =
        { $why ->
            [requested] The account was deleted on { $time }, at the person’s request.
            [misconduct] The account was deleted on { $time }, for misconduct.
            [unapproved] The account was deleted on { $time }, since it got no approval.
           *[ended] The account was deleted on { $time }, after its last affiliation.
        }
    .suspended = Staff suspended the person on { $time }, so logins and codes are refused. The reason: { $about }
    .locked =
        { $why ->
            [unused] The account is locked, since it went unused. A login with their ID card lifts the lock. Or check who is asking, and lift it here.
           *[ended] The account is locked, since its last affiliation has ended. It needs a new one, or a longer grace period.
        }
    .held = The person answered a request of { $about } with “Not me”, so that service cannot ask again until { $time }. You can end that block.
    .not_approved =
        { $why ->
            [filed] They cannot add a phone yet: their request is waiting for an officer.
            [returned] They cannot add a phone: their request was sent back, and they must send it again.
            [rejected] They cannot add a phone: their request was refused.
           *[none] They cannot add a phone: they have no request. They can send one on the portal.
        }
    .no_phone = They have no active phone, so every code is refused. They add one on the portal, with their ID card.
    .no_mailbox =
        { $why ->
            [unconfirmed] Their e-mail address is not confirmed, so they get no codes. They can confirm it under Account, after a card login.
           *[none] They have no e-mail address, so they get no codes.
        }
    .mail =
        { $why ->
            [delayed] The e-mail of { $time } has not gone out yet, and is being tried again: { $about }.
           *[failed] The e-mail of { $time } could not be delivered: { $about }. If the address no longer works, change it.
        }
    .phone_suspended =
        { $why ->
            [card_on_hold] { $about } is suspended, since its ID card is on hold. Only the card’s issuer can lift that.
            [card_untrusted] { $about } is suspended, since its ID card is no longer accepted here. They can move it to another card.
            [copied] { $about } is suspended, since two copies of its app have been used. Nobody can lift that. They must delete it and add it again.
           *[lost] { $about } is suspended, since a phone was reported lost.
        }
    .password_blocked = After 5 wrong passwords, none is taken from that address until { $time }. Ask whether they typed them, then end the blocks.
    .guesses =
        { $why ->
            [blocked] { $about } takes no more codes, after too many wrong ones. Ask whether they typed them, then end the blocks.
           *[throttled] { $about } takes no code until { $time }, after several wrong ones. Ending the blocks ends the wait.
        }
actor =
    .person = The person
    .visitor = A visitor
    .phone = The app
    .party = A service
    .staff = Staff
    .operator = An operator
    .source = A source
    .system = The server
    .key = API key
posting =
    .queued = Being sent
    .delayed = Delayed
    .sent = Sent
    .failed = Failed
    .mail-code = Code for adding a phone
    .mail-address-code = Code for confirming an address
    .mail-address-changed = Address changed
    .mail-address-restored = Address brought back
    .mail-address-undone = Change of address undone
    .mail-address-replaced = Address replaced
    .mail-mailbox = Address changed by the help desk
    .mail-username-lost = User name lost
    .mail-phone-not-restored = Phone lost in a restore
    .mail-blocked-everywhere = Codes blocked at every service
    .mail-username = User name chosen
    .mail-password = New password
    .mail-password-expiring = Password expires
    .mail-source-blocked = Wrong passwords
    .mail-reset = Link for a new password
    .mail-no-password = No password to reset
    .mail-lost = Link for suspending phones
    .mail-request = Request received
    .mail-decision = Request decided
    .mail-level = Level raised
    .mail-activated = Phone added
    .mail-deleted = Phone deleted
    .mail-signed-off = Phone signed off
    .mail-protection = App unlocked in a new way
    .mail-revoked = Phone stopped working
    .mail-suspended = Phone suspended
    .mail-restored = Phone works again
    .mail-card-expiring = Card expires
    .mail-carry-over = New card needed
    .mail-carried-over = Phone moved to a new card
    .mail-held = Requests held back
    .mail-wait = Wrong codes
    .mail-allowance = Many wrong codes
    .mail-blocked = Codes blocked
    .mail-replayed = Used code entered
    .mail-person-suspended = Account suspended
    .mail-person-locked = Account locked
    .mail-person-released = Account works again
    .mail-person-deleted = Account deleted
    .mail-warning = Warning of a lock or deletion
    .mail-staff-unused = Staff account will be locked
    .mail-invitation = Invitation
    .mail-reminder = Reminder of the invitation
happened =
    .person_added = Added to the register
    .affiliation_changed = Affiliation changed
    .value_left_out = A value from a source left out
    .blocks_ended = Blocks ended
    .user_linked = Linked by a source
    .user_replaced = Changed by a source
    .user_unlinked = Unlinked by a source
    .person_changed = Entry changed
    .person_suspended = Suspended
    .person_locked = Locked
    .person_released = Suspension or lock lifted
    .person_warned = Warned of a lock or deletion
    .person_deleted = Deleted
    .person_restored = Restored
    .person_traced = Traced from an event
    .grace_extended = Grace period extended
    .mailbox_replaced = E-mail address changed by the help desk
    .request_filed = Request filed
    .request_approved = Request approved
    .request_returned = Request sent back
    .request_rejected = Request refused
    .request_withdrawn = Request withdrawn
    .email_code_sent = Code sent to a new address
    .email_code_wrong = Wrong code for a new address
    .email_confirmed = Address confirmed
    .email_restored = Address brought back
    .password_set = Password chosen
    .password_removed = Password removed
    .password_accepted = Password accepted
    .password_refused = Password refused
    .source_blocked = Passwords blocked from an address
    .link_mailed = Link sent
    .loss_reported = Loss reported
    .card_accepted = Card accepted
    .card_refused = Card refused
    .card_ending = Warned that the card ends
    .logged_in = Logged in
    .login_refused = Login not finished
    .logged_out = Logged out
    .sessions_ended = Sessions ended
    .terms_accepted = Terms accepted
    .activation_begun = Began to add a phone
    .code_resent = Code sent again
    .activation_code_wrong = Wrong code while adding a phone
    .qr_code_offered = QR code shown
    .activation_claimed = QR code scanned
    .activation_cancelled = Adding a phone ended
    .phone_activated = Phone added
    .phone_renamed = Phone renamed
    .level_raised = Level raised
    .phone_refused = Request of the app refused
    .protection_changed = App unlocked in a new way
    .phone_deleted = Phone deleted
    .pin_wrong = Wrong PIN in the app
    .phone_revoked = Phone ended with its card, or after wrong PINs
    .phone_suspended = Phone suspended
    .suspension_lifted = Suspension of a phone lifted
    .phone_carried_over = Phone moved to a new card
    .code_accepted = Code accepted
    .code_refused = Code refused
    .answer_repeated = Answer repeated
    .refusals_counted = Many codes refused
    .wait_begun = Wait begun
    .allowance_spent = Codes blocked
    .allowance_refilled = Count of wrong codes reset
    .approval_asked = Approval asked for
    .approval_refused = Approval not asked for
    .approval_given = Approved in the app
    .approval_ended = Approval ended
    .number_wrong = Wrong number for an approval
    .hold_begun = Requests held back
    .hold_lifted = Hold lifted
    .push_address_set = Push address changed
    .consent_given = Consent given
    .consent_withdrawn = Consent withdrawn
    .signed_on = Logged in to a service
    .tokens_issued = Tokens issued
    .grant_refused = Authorisation code refused
    .approval_scanned = Login scanned
    .logout_sent = Service told of a logout
    .logout_failed = Service could not be told of a logout
    .initialised = Installation created
    .authority_trusted = Card issuer trusted
    .authority_removed = Card issuer removed
    .crl_loaded = Revocation list loaded
    .people_listed = People listed
    .person_invited = Invited
    .person_erased = Erased
    .source_checked = Import checked
    .source_applied = Import stored
    .source_added = SCIM source added
    .source_changed = SCIM source changed
    .source_key_replaced = SCIM key replaced
    .source_removed = SCIM source removed
    .directory_read = Directory read
    .sync_failed = Sync failed
    .unit_added = Unit added
    .unit_changed = Unit changed
    .unit_removed = Unit removed
    .right_granted = Right granted
    .right_ended = Right ended
    .rights_reviewed = Rights reviewed
    .staff_logged_in = Staff logged in
    .staff_logged_out = Staff logged out
    .staff_refused = Staff refused
    .staff_unlocked = Staff account unlocked
    .staff_listed = Staff listed
    .staff_erased = Staff account erased
    .api_key_added = API key made
    .api_key_replaced = API key replaced
    .api_key_removed = API key removed
    .api_key_refused = API key refused
    .record_viewed = Data viewed
    .party_added = Service added
    .party_changed = Service changed
    .party_disabled = Service disabled
    .party_enabled = Service enabled
    .party_key_issued = Service’s key made
    .call_refused = Service’s call refused
    .signing_key_made = Signing key made
    .phone_synced = App in touch
    .name_refused = User name refused
    .scan_refused = Scan refused
    .sign_on_refused = Login to a service refused
    .log_exported = Log exported
    .log_searched = Log searched
    .log_pruned = Old events removed
    .master_key_replaced = Master key replaced
    .data_resealed = Data encrypted again
    .backup_made = Backup made
    .backup_restored = Backup restored
    .database_moved = Database moved
    .clock_returned = Clock came back

## Requests

queue = The oldest come first. Open a request to send it back or refuse it.
    .title = Requests
    .empty = No request is waiting.
    .in-register = The register has: { $value }
    .missing = It cannot be approved without: { $fields }
    .tick = I have checked the data of { $name }
    .button = Approve the ticked requests
    .all = I have checked all on this page: approve them
    .next = Later requests
    .approved = Requests approved: { $count }
    .left = Not approved, since they were decided or changed meanwhile: { $count }
    .waiting = Requests waiting: { $count }.
    .first = Oldest requests
decide =
    { $why ->
        [deletion] The person’s account and phones are deleted at once. Their records are kept for some months, and then erased.
        [correction] First make the correction on the person’s page. Approving tells them that it is done.
       *[credential] This data enters the register, the e-mail address counts as confirmed, and the person can add phones.
    }
    .approve = Approve
    .button =
        { $why ->
            [deletion] Delete { $name }
            [correction] The correction is made
           *[credential] Approve: I have checked this data
        }
    .refuse = Send back or refuse
    .reason = Reason, which the person is told
    .return = Send it back to be put right
    .reject = Refuse it
not-decided =
    { $why ->
        [changed] The person’s data has changed since you opened the page. Check it again.
        [barred] The person is suspended, locked or deleted.
        [incomplete] Data that an approval needs is missing. Add it to the entry, or send the request back.
       *[decided] Another officer has decided it, or the person has taken it back.
    }
    .title = Your decision was not recorded
decided =
    .title = Decided requests
    .requests = Decided requests, the latest first
    .empty = No request has been decided.
    .next = Earlier decisions
bulk =
    { $why ->
        [file] A request to use a phone is filed for everybody who has none. You will see how many first.
        [approve] Every waiting request to use a phone is approved, if its data is complete. You will see how many first.
        [return] Every waiting request to use a phone is sent back, and its person is told why. You will see how many first.
        [reject] Every waiting request to use a phone is refused, and its person is told why. You will see how many first.
        [invite] Everybody who is approved and has no phone gets an invitation by e-mail. You will see how many first.
       *[lift] The restriction is lifted for everybody who has it. You will see how many first.
    }
    .title =
        { $why ->
            [file] File requests for all who have none
            [approve] Approve all requests
            [return] Send all requests back
            [reject] Refuse all requests
            [invite] Invite people by e-mail
           *[lift] Lift a restriction for many people
        }
    .unit = Unit, with all below it
    .source = Source
    .self-declared = Also approve data that people entered themselves: I have checked it
    .silent = Send no e-mail, since an invitation will follow
    .reason = Reason, which each person is told
    .reminders = Weekly reminders, until they add a phone
    .again = Also invite those who were invited before
    .what = What to lift
    .suspension = Suspensions by staff
    .lock = Locks of unused accounts
    .loss = Reports of lost phones
    .button = Count them
bulk-outcome =
    .would =
        { $why ->
            [file] Requests to file: { $count }
            [approve] Requests to approve: { $count }
            [return] Requests to send back: { $count }
            [reject] Requests to refuse: { $count }
            [invite] People to invite: { $count }
           *[lift] People for whom it would be lifted: { $count }
        }
    .done =
        { $why ->
            [file] Requests filed: { $count }
            [approve] Requests approved: { $count }
            [return] Requests sent back: { $count }
            [reject] Requests refused: { $count }
            [invite] People invited: { $count }
           *[lift] People for whom it is lifted: { $count }
        }
    .button =
        { $why ->
            [file] File them
            [approve] Approve them
            [return] Send them back
            [reject] Refuse them
            [invite] Invite them
           *[lift] Lift it for them
        }
    .unchanged = Nothing has changed yet.
    .patience = For many people this takes a while. It goes on if you close this page.
    .backlog = E-mails waiting for their turn: { $mails }. They go out at { $pace } a minute, so that no code is delayed.
    .without-email = People who get no e-mail, since they have no address: { $left }
bulk-left =
    .incomplete = Left out, since data is missing: { $left }. Missing: { $fields }
    .self_declared = Left out, since they entered their data themselves: { $left }
    .barred = Left out, since they are suspended, locked or deleted: { $left }
    .no_email = Left out, since they have no e-mail address: { $left }
    .misconduct = Left out, since a suspension for misconduct is lifted on the person’s page: { $left }
    .ended = Left out, since they need a new affiliation or a longer grace period: { $left }
    .out_of_reach = Left out, since they are yourself or staff of a higher unit: { $left }
    .changed = Left out, since they have changed after they were counted: { $left }
    .shared_email = Left out, since another person has their e-mail address. Decide each in the queue: { $left }

## Import

import =
    Choose a CSV or Excel file of up to { $most } MiB. It needs a row of headers with id, given_name and family_name, and if you have them email, born, address, document, username, unit, affiliation, end date and sponsor.

    You will see the changes before any is made.
    .title = Import people from a file
    .file = File
    .unit = Unit that the file is for
    .file-requests = File a request to use a phone for everybody who has no request yet
    .complete = The file is complete: those whom earlier files listed and this one does not have left, and will be locked
    .seldom = If the file needs it
    .source = Name of the list, where you keep several, such as students
    .date-order = How to read 01/02/1985
    .any-order = As the other dates in the file
    .day-first = 1 February 1985
    .month-first = 2 January 1985
    .sheet = Name of the sheet, where several hold data
    .encoding = Encoding of a CSV file whose letters come out wrong, such as windows-1250
    .columns = Column options
    .columns-example = Say what a column holds, one on each line: Personal no.=id
    .columns-fields = After the equals sign goes one of: { $fields }. The last one leaves the column out.
    .button = Check the file
    .sample = Download a sample file
imported =
    .refused = Nothing was imported
    .problems-found = Correct the file and upload it again. Problems found: { $count }.
    .problems = Problems
    .checked = The file is checked, and not yet imported
    .would = This is what importing it would do.
    .done = The file is imported
    .added = Added
    .changed = Changed
    .closed = Left, and will be locked
    .unchanged = Unchanged
    .skipped = Skipped: deleted, yourself, or staff of a higher unit
    .kept_usernames = People who keep the user name from another source
    .kept_emails = People who keep an e-mail address that they confirmed
    .requests = Requests filed
    .new-units = New units
    .changes = Changes
    .close-anyway = I have checked that so many have left
    .patience = A long file takes a while. The import goes on if you close this page.
    .button = Import the file
    .another = Upload another file
    .extent = { $first } to { $last } of { $count }. People who have left or changed come first.
    .previous = Previous page
    .next = Next page
    .csv = Download all changes as CSV
    .switched_off = Switched off
    .overwrites_approved = People whose approved data is replaced
overwrites-approved = For some people, the file has other data than an officer has checked and approved. They are listed first. If the file is out of date, correct it before you import it.
    .title = The file would replace approved data
changed-field =
    .given_name = given name
    .family_name = family name
    .email = e-mail address
    .email_confirmed = confirmation of the e-mail address
    .born = date of birth
    .address = home address
    .document = identity document
    .username = user name
    .username_source = source of the user name
    .organisation = organisation
    .unit = unit
    .affiliations = affiliations
place =
    { $row ->
        [0] { $name }
       *[other] row { $row }
    }
place-file = the file
left-out =
    .columns = columns left out: { $titles }
    .rows =
        { $count ->
            [1] row { $rows } holds no person, and is left out
           *[other] rows { $rows } hold no people, and are left out
        }
    .encoding = the text was read as { $name }
    .sheets = only the sheet "{ $name }" was read
cause =
    .verbatim = { $text }
    .empty = it is empty
    .too-long = it is longer than { $most } characters
    .control = it holds a line break or another control character
    .email = an e-mail address looks like name@example.org
    .username = a user name has no spaces
    .no-date = it is no date; write an existing day as 1985-01-31 or 31.1.1985.
    .born = the date of birth must lie between 1900 and today
    .document = write the document as id-card:NUMBER or passport:NUMBER
    .national-id = a national id is a country and a number, such as HR-12345678903
    .check-digit = its check digit does not fit the rest, so a character is mistyped
    .number-form =
        { $country ->
            [IT] a number of { $country } has 16 letters and digits
           *[other] a number of { $country } has 11 digits
        }
    .short-number = it is too short, and with zeros before it its check digit does not fit
    .no-id = it is empty, and every person needs a national number
    .one-of = it must be one of: { $names }
    .unit-name = a unit's name needs a letter or a digit, and has no slash
    .unknown-unit = there is no unit "{ $name }" here
    .ambiguous-unit = "{ $name }" fits several units; write the one above it too, as in "{ $example }"
    .too-many-units = units lie at most { $depth } levels deep, and there are at most { $most }
    .elsewhere = { $id } belongs to a unit outside this one
    .nameless = a person needs a given name, a family name or both
    .partial-name = a new person needs both columns; for somebody with only one name, leave a cell blank
    .clash = "{ $name }" already names another person, as their user name or their number
    .too-many-affiliations = a person has at most 100 affiliations
    .same-person = { place } has the same person
    .same-username = it also names the person of { place }
    .other-value = { place } has the same person with another value
    .many-rows = the person of { place } has over { $most } rows
    .damaged = its letters are damaged; name the file's encoding, or save it again as CSV UTF-8
    .question-mark = it has a question mark in place of a letter; save the file again as CSV UTF-8
    .sign-for-letter = it has a sign in place of a letter; name the file's encoding, or save it again as CSV UTF-8
    .no-name = it is no name; is it in the wrong column?
    .several-addresses = it holds several addresses; keep one
    .formula = it is a formula; paste the values in its place
    .formula-without-result = its formula has no saved result; paste the values in its place
    .formula-of-zero = its formula gives 0, as one does that refers to an empty cell or was never worked out; enter the value, or empty the cell
    .spreadsheet-error = it is a spreadsheet's error, not a value
    .rounded = a spreadsheet has rounded it, and digits are lost; format the column as text and enter the numbers again
    .date-order = it is no date in the order { $order }
    .ambiguous-date = it is ambiguous, and may be { $one } or { $other }; write it so, or set the date order to day-first or month-first
    .ambiguous-year = its year is ambiguous, and may be { $one } or { $other }; write it in full
    .utc = its time is in UTC, so the day is ambiguous; write the date alone
    .long-ago = it is too long ago; leave it empty for no end
    .document-type = the type of a document is id-card or passport
    .other-document-type = it is of another type than its column or row says
    .no-document-type = it names no known type; write id-card:NUMBER or passport:NUMBER, or add a column for the document type
    .no-document-number = it lacks the document's number
    .stray-text = it is a text among the people; give it a column, or remove the row
    .shifted = it has more cells than the header, so its columns may have shifted; put quotation marks around a value that holds the delimiter
    .cut-off = the file is cut off here: the row lacks cells and its line end; copy the file again, or end the line if the row is whole
    .in-one-cell = the whole line stands in one cell, or within one pair of quotation marks; split it into columns (in Excel: Data, Text to Columns), and save the file again
    .nobody = it lists nobody below its header
    .no-header = it has no header: a row near the top must name the columns, such as id, given_name, family_name, email, born, address, document; for other titles, set column options (--column) such as "TITLE=id"
    .no-id-column = the header has no column id (or OIB) for the national number; if it has another title, set the column option (--column) "TITLE=id"
    .no-such-column = no column has the title "{ $title }"
    .no-address-column = it is joined to an address, and the file has no column address
    .whole-name = a whole name cannot be split safely; use the columns given_name and family_name, or set the column option (--column) "{ $title }=none" to leave it out
    .document-expiry = it may be when the document expires; { column-remedy }
    .address-part = it may not be a part of the home address; { column-remedy }
    .resembles = it looks like { $like }; { column-remedy }
    .two-columns = column { $other } gives { $field } too; remove one of the two, or begin its title with # to leave it out
    .several-sheets = several sheets hold data; name the sheet to read: { $sheets }
    .no-such-sheet = it has no sheet "{ $name }", only { $sheets }
    .large-file = it is larger than the limit of { $most } MiB; split it
    .many-file-rows = it has more than the limit of { $most } rows; split it
    .far-right = it lies beyond the limit of { $most } columns; empty it
    .long-cell = it is longer than the limit of { $most } characters
    .long-row = it is longer than the limit of 1 MiB for a row; is a quotation mark left open?
    .open-quote = a quotation mark opens this cell and none closes it, so it swallows what follows
    .unpacked = unpacked, the workbook is too large: the limit is { $limit }; save the sheet as CSV
    .format = it is { file-format }; save it as an Excel workbook (.xlsx) without a password, or as CSV
    .damaged-workbook = the workbook is damaged ({ $text }); open it and save it again
    .unknown-encoding = no encoding is called "{ $name }"; use a name such as utf-8 or windows-1250
    .undecodable = it has bytes that are no text in { $name }; name its encoding, or save it as CSV UTF-8
    .binary = it is neither a text nor a workbook, or is UTF-16 without a byte order mark; name its encoding, or save it as CSV UTF-8 or as .xlsx
column-remedy = set the column option (--column) "{ $title }={ $field }" to read it, or "{ $title }=none" to leave it out
file-format =
    { $format ->
        [opendocument] an OpenDocument file
        [xlsb] a binary workbook (.xlsb)
        [zip] a zip archive that holds no workbook
        [xls] an old .xls workbook, or one with a password
        [pdf] a PDF document
       *[markup] a web page or XML
    }
alert = The operator of the server can learn more with the command “cardpass check”.
    .title = Something needs a look
    .sync_failed = The sync from the directory failed on { $time }. Until it works, nobody who leaves is locked.
    .sync_stopped = The sync from the directory stopped on { $time }, because too many people would count as having left.
    .sync_skipped = The sync from the directory on { $time } skipped wrong entries: { $count }.
    .mass_switch_off = The source { $about } has switched off many people since { $time }: { $count }.
    .crl_file_gone = A file with a list of revoked cards could not be read since { $time }.
    .mail_given_up = E-mails that could not be delivered in the last 7 days: { $count }. The latest was on { $time }.
    .clock_leapt = The server’s clock has leapt from { $time }. For now nobody is locked or deleted, and the directory is not synced.
too-many-closed = Check that the file is whole and for the right unit. Only an administrator can import it as it is. Nothing has changed.
    .title = Too many people would be locked
import-cut-off = The register changed, or the database failed, after { $count } people were stored. Upload the file again to store the rest.
    .title = The import has stopped
upload-gone = A checked file waits for 30 minutes, and is imported once. Upload it again.
    .title = The file is no longer here

## Staff, units and statistics

staff = A role holds within its unit and all below it. Staff enter with their own ID card, and their name comes from it.
    .title = Staff
    .rights = Rights
    .end = End this right
    .unlock = Unlock the account
    .keys = Keys of the management API
grant = A right with a last day ends by itself, after { $days } days at most. Granting a right again gives it the new last day.
    .title = Grant a right
    .role = Role
    .last-day = Last day, if it is temporary
    .button = Grant the right
grant-everywhere =
    { $why ->
        [administrator] They will be able to see and change every person, grant every right, and manage all services.
        [auditor] They will be able to see every person’s data and the whole log.
        [ra-officer] They will be able to see and change every person’s data, and approve anybody.
        [help-desk] They will be able to suspend anybody, delete any phone and change any e-mail address.
       *[data-entry] They will be able to see and change every person’s data.
    }
    .title = Give { $name } the role “{ $role }” in all units?
    .button = Grant it in all units
end-right =
    { $why ->
        [last] { $name } loses the role “{ $role }” in { $unit } at once, and with it all access to your units.
       *[one] { $name } loses the role “{ $role }” in { $unit } at once, and keeps their other roles.
    }
    .title = End this right of { $name }?
    .button = End the right
confirm-review = Each of these people loses the role at once. Whoever has no other role can no longer enter the back office.
    .title = End these rights?
    .button = End them, and record the review
remove-key = Every program that uses it stops working at once. Only the operator of the server can make a new one.
    .title = Remove the key { $name }?
    .button = Remove the key
review = Check yearly, and after a reorganisation, whether each right is still needed. Those that you do not mark stay as they are. Somebody else reviews yours.
    .title = Review of rights
    .rights = Rights
    .due = Due
    .due-title = Rights are due for review
    .keep = Keep
    .end = End
    .button = Record the review
    .reviews = Earlier reviews
units = People and staff rights belong to units, such as regions and schools, or faculties.
    .title = Units
add-unit = Files and commands can name it with those above it, as in Zagreb / First school.
    .title = Add a unit
    .button = Add the unit
change-unit = After a move, the rights that it affects are due for review. Files and directories that name the unit must use its new name.
    .title = Rename or move a unit
    .button = Save
remove-unit = Only an empty unit can be removed.
    .title = Remove { $unit }?
    .button = Remove the unit
unit-in-use = It has units, people, affiliations, sources, API keys or staff rights. Nothing has changed.
    .title = The unit is not empty
statistics = A group of fewer than { $least } people in a unit is not shown, and is left out of every sum, so that it cannot be worked out. A dash means that there is nothing to show.
    .title = Statistics
    .csv = Download all units as CSV
    .parts = By unit

## Relying parties

parties = These services check codes, ask for approvals or log people in here.
    .title = Services
    .parties = Services and their keys
    .disabled = Disabled
    .enable = Enable
    .until = until { $time }
    .refused-call = A call from { $address } was refused on { $time }.
key-kind =
    .api = API and client secret
    .radius = RADIUS secret
    .privacyidea = privacyIDEA address
factors =
    .off = Nothing: this is off
    .code = The code alone
    .password-and-code = The password, with the code straight after it
    .challenge = The password, and the code when asked
    .approval = The password, and then an approval on the phone or the code
add-party = People see its name in notices and approvals. Its keys are shown once, on the next page.
    .title = Add a service
    .button = Add the service
change-party = A change applies within a second, and the keys stay as they are.
    .title = Change a service
    .button = Save
party-hint =
    .addresses = One address or range on each line, such as 10.0.0.0/28. With none, it may call from anywhere.
    .certificates = Each in PEM, or as its SHA-256. With none, it needs none.
    .affiliations = Any of: employee, associate, student, guest. With none, it serves everybody.
    .attributes = Any of: national_id, username, name, email, born, address, affiliation, unit.
    .redirect_uris = One on each line, exactly as its client sends it. With none, OpenID Connect is off.
    .logout_uris = One on each line.
    .radius_replies = One on each line, such as Class=OU={"{"}affiliation{"}"} or Filter-Id={"{"}unit{"}"}.
    .backchannel_logout_uri = Where its client takes OpenID Connect back-channel logout. With none, it is not told of a logout or a deleted phone.
party-wrong =
    .exists = another service, or the issuer itself, has this name
    .choice = use only the words in the hint
    .number = enter a whole number above 0
    .address = enter addresses or ranges, such as 10.0.0.0/28
    .certificate = enter certificates in PEM, or their SHA-256 in hexadecimal
    .uri = enter whole https addresses with no # or *
    .needs-addresses = also enter the addresses that it calls from
    .needs-origin = also choose what the plug-in sends, and enter addresses or certificates
    .needs-pkce = a client without a secret must use PKCE
    .cannot-show = RADIUS and a client without a secret cannot show one
    .reply = write each as in the hint, with Class, Filter-Id, Fortinet-Group-Name, PaloAlto-User-Group or Mikrotik-Group
    .entra-id = enter the id as Microsoft Entra shows it
    .needs-entra = enter both ids, and tick that it asks only for the phone
    .needs-secret = a client without a secret cannot be trusted to name a person
    .needs-password = also choose a way in which it sends a password
    .needs-directory = no LDAP directory is set up
    .web-uri = it must be one whole https address, with no # or *
new-keys = Hand these over now, by a safe way. They are not shown again.
    .title = New keys for { $party }
    .client_id = Client id
    .key = API key and client secret
    .radius_secret = RADIUS secret
    .privacyidea_url = Address for its privacyIDEA plug-in
rotate-keys = { $party } gets new keys, and the old ones work beside them for this long. Enter 0 if one may have been stolen.
    .title = For how many hours do the old keys still work?
    .button = Replace the keys
    .wrong = Enter a number of hours from 0 to { $most }
not-rotated = The keys or the rules have changed since this form was opened, perhaps when you first sent it. The newest keys still work. If you did not save them, replace the keys once more.
    .title = The keys were not replaced again
disable-party = It is refused everywhere within a second, and its access tokens stop working. You can enable it again.
    .title = Disable { $party }?
    .button = Disable

## The audit log

log = The newest events come first. Each search is itself logged.
    .title = Audit log
    .events = Events
    .csv = Download all matching events as CSV
    .none = No event matches.
    .none-yet = None of the events searched so far matches. There are older ones.
    .unknown-person = Nobody in your units has this number or user name.
unknown =
    .person = An erased person
    .party = an unknown service
    .phone = an unknown phone
    .staff = an erased staff account
    .unit = a removed unit
    .text = (erased)
logged =
    .initialised = The installation was created.
    .authority_trusted = Cards of { $name } are accepted.
    .authority_removed = Cards of { $name } are no longer accepted.
    .crl_loaded = A list of revoked cards was loaded.
    .person_added = The person was registered, from the source { $source }.
    .person_changed = The source { $source } changed: { $fields }.
    .affiliation_changed = The source { $source } added, changed or ended an affiliation.
    .people_listed = People were listed by a command.
    .request_approved = A request was approved: { $kind }.
    .request_filed = A request was filed: { $kind }.
    .request_withdrawn = A request was withdrawn.
    .request_returned = A request was sent back: { $kind }.
    .request_rejected = A request was refused: { $kind }.
    .person_invited = The person was invited to add a phone.
    .person_suspended = The person was suspended. The reason: { $text }
    .person_locked = The account was locked.
    .person_released = A suspension or a lock was lifted.
    .person_warned = The person was warned of a lock or a deletion.
    .person_deleted = The account was deleted.
    .person_restored = The deleted account was restored.
    .person_erased = The person’s data was erased.
    .grace_extended = The grace period was extended until { $until }.
    .mailbox_replaced = The help desk changed the e-mail address. How it checked who asked: { $text }
    .source_checked = A list from the source { $source } was checked, and not stored.
    .source_applied = A list from the source { $source } was imported.
    .source_added = The SCIM source { $source } was added.
    .source_changed = The trust in the e-mail addresses of the source { $source } was changed.
    .source_key_replaced = The SCIM source { $source } got a new key.
    .source_removed = The SCIM source { $source } was removed.
    .user_linked = The source { $source } began to list the person.
    .user_replaced = The source { $source } sent new data about the person.
    .user_unlinked = The source { $source } stopped listing the person.
    .value_left_out = A value from the source { $source } was left out: { $text }
    .directory_read = The directory was read.
    .sync_failed = The sync from the directory failed.
    .unit_added = The unit { $name } was added.
    .unit_changed = The unit { $name } was renamed or moved.
    .unit_removed = A unit was removed.
    .right_granted = The role “{ $role }” in { $unit } was granted to { $staff }.
    .right_ended = The role “{ $role }” in { $unit } ended for { $staff }.
    .rights_reviewed = Rights in { $unit } were reviewed.
    .staff_logged_in = A member of staff entered the back office.
    .staff_logged_out = A member of staff left the back office.
    .staff_refused = The back office refused a card.
    .staff_unlocked = The staff account of { $staff } was unlocked.
    .staff_listed = The staff were listed.
    .staff_erased = A staff account without roles was erased.
    .api_key_added = The API key { $name } was made.
    .api_key_replaced = The API key { $name } was replaced.
    .api_key_removed = The API key { $name } was removed.
    .api_key_refused = The API key { $name } was refused.
    .record_viewed = The person’s data was viewed.
    .email_code_sent = A code was sent to the new address { $text }.
    .email_code_wrong = A wrong code was typed for a new e-mail address.
    .email_confirmed = The e-mail address { $text } was confirmed.
    .email_restored = A change of the e-mail address was undone.
    .password_set = A new password was chosen.
    .password_removed = The password was removed.
    .password_accepted = The right password was entered.
    .password_refused = A password was refused.
    .source_blocked = After five wrong passwords, an IP address was blocked until { $until }.
    .blocks_ended = The blocks after wrong passwords were ended.
    .link_mailed = A link was sent by e-mail.
    .loss_reported = The person’s phones were reported lost.
    .phone_renamed = A phone was renamed to “{ $text }”.
    .level_raised = The phone “{ $phone }” got a higher level.
    .party_added = The service { $party } was added.
    .party_changed = The rules of the service { $party } were changed.
    .party_disabled = The service { $party } was disabled.
    .party_enabled = The service { $party } was enabled.
    .party_key_issued = The service { $party } got a new key.
    .call_refused = A call of { $party } was refused.
    .signing_key_made = A key for signing tokens or receipts was made.
    .card_accepted = Their ID card was accepted.
    .card_refused = A login with an ID card was refused.
    .logged_in = The person logged in.
    .login_refused = A login did not finish.
    .logged_out = The person logged out.
    .terms_accepted = The person accepted the terms.
    .activation_begun = The person began to add a phone.
    .code_resent = The code for adding a phone was sent again.
    .activation_code_wrong = A wrong code was typed while adding a phone.
    .qr_code_offered = The QR code for adding a phone was shown.
    .activation_claimed = The phone “{ $text }” scanned the QR code.
    .activation_cancelled = Adding a phone ended unfinished.
    .phone_activated = The phone “{ $phone }” was added.
    .phone_synced = The app on “{ $phone }” was in touch.
    .phone_refused = A request of the app was refused.
    .protection_changed = The app on “{ $phone }” got a new PIN, or another way of unlocking.
    .pin_wrong = A wrong PIN was typed in the app on “{ $phone }”.
    .phone_deleted = The phone “{ $phone }” was deleted.
    .phone_revoked = The phone “{ $phone }” stopped working, and must be added again with a valid ID card.
    .phone_suspended = The phone “{ $phone }” was suspended.
    .suspension_lifted = A suspension of the phone “{ $phone }” was lifted.
    .phone_carried_over = The phone “{ $phone }” was moved to a new ID card.
    .card_ending = The person was warned that their phones will stop with their ID card.
    .sessions_ended = The person was logged out of browsers: { $count }.
    .code_accepted = { $party } accepted a code from “{ $phone }”.
    .code_refused = { $party } refused a code.
    .name_refused = { $party } did not know their user name, since it takes no names that people chose themselves. They should enter their personal number there.
    .answer_repeated = { $party } asked again, and got its first answer.
    .refusals_counted = Further codes were refused or repeated at { $party }: { $count }.
    .wait_begun = After wrong codes, { $party } took none until { $until }.
    .allowance_spent = After too many wrong codes at { $party }, codes were blocked.
    .allowance_refilled = Wrong codes at { $party } no longer count.
    .approval_asked = { $party } asked for an approval.
    .approval_scanned = The phone “{ $phone }” scanned a login to { $party }.
    .scan_refused = The app could not use the QR code or short code of a login.
    .approval_refused = { $party } could not ask for an approval.
    .approval_given = A request of { $party } was approved on “{ $phone }”.
    .approval_ended = A request of { $party } ended without an approval.
    .number_wrong = A wrong number was typed for a request of { $party }.
    .hold_begun = After a “Not me”, { $party } could not ask until { $until }.
    .hold_lifted = { $party } may ask for approvals again.
    .push_address_set = The app on “{ $phone }” turned notifications on or off.
    .consent_given = The person let { $party } know who they are.
    .consent_withdrawn = The person withdrew their consent from { $party }.
    .signed_on = The person logged in to { $party }.
    .sign_on_refused = A login to { $party } was refused.
    .tokens_issued = { $party } finished a login.
    .grant_refused = { $party } could not finish a login.
    .logout_sent = { $party } was told of a logout.
    .logout_failed = { $party } could not be told of a logout.
    .log_exported = The log was exported.
    .log_searched = The log was searched. Events shown: { $count }.
    .log_pruned = Old events were removed.
    .person_traced = The person was looked up by their id in the log.
    .master_key_replaced = The master key was replaced.
    .data_resealed = Stored data was encrypted with the new key.
    .backup_made = A backup was made.
    .backup_restored = A backup was restored.
    .database_moved = The database was moved to PostgreSQL.
    .clock_returned = The server’s clock came back after a leap.
why =
    .deleted = Their account was deleted.
    .suspended = Staff had suspended them.
    .locked = Their account was locked.
    .no_phone = They had no active phone.
    .phone_suspended = Each of their phones was suspended.
    .no_credential = None of their phones could be used there.
    .not_admitted = That service serves only people with certain affiliations, such as students, and they have none of those. Their phone is fine.
    .level_too_low = That service needs a higher level than their phone or login has.
    .not_approved = They had no approved request.
    .other_person = That login was for another person.
why-code_refused =
    .wrong_code = It was a wrong code. It was mistyped, came from a deleted phone, or the phone’s clock is off: have them open the app while online.
    .expired = It had run out. They should wait for a new one, and type it straight away.
    .replayed = It had been used. Each works once, so they must wait for the next.
    .malformed = It was not 6 digits.
    .throttled = It came during a wait, after several wrong ones.
    .blocked = That service took no more codes, after too many wrong ones.
why-card_refused =
    .bad_token = The answer of Web eID was invalid.
    .not_registered = Its holder is not registered.
    .no_certificate = The browser sent no certificate.
    .unreadable = Its certificate could not be read.
    .weak_signature = Its certificate is signed by a method that is too weak.
    .untrusted = Cards of its issuer are not accepted here.
    .bad_authority = The certificate of its issuer failed the check.
    .revoked = It is revoked. They need a new card.
    .on_hold = It is on hold. Only its issuer can lift that.
    .expired = Its certificate has expired.
    .not_yet_valid = Its certificate is not valid yet.
    .for_signing = They chose the certificate for signing, in place of the one for logging in.
    .not_for_login = Its certificate is not meant for logging in.
    .unknown_extension = Its certificate has a critical extension that is not known here.
    .weak_key = Its key is too weak.
    .not_a_person = Its certificate is not that of a person.
    .card_authentication = They chose the card’s own certificate, which needs no PIN.
    .wrong_policy = This kind of certificate is not accepted here.
    .no_number = Its certificate has no personal number.
    .other_country = Its personal number is of a country that its issuer is not trusted for.
    .status_unknown = Its issuer could not be asked whether it is revoked. They should try again later.
    .level_too_low = The back office needs a card of a higher level.
    .no_rights = Its holder has no role.
    .unused = The staff account is locked, since it went unused.
    .barred = Its holder is suspended, locked or deleted.
    .ticket = The login took over a minute, or ended in another browser.
why-login_refused =
    .ticket_expired = Their card was accepted, but the login took over a minute.
    .other_browser = Their card was accepted, but the browser keeps no cookies, or the login ended in another browser.
    .password_expired = Their password had expired. They must choose a new one on the portal.
why-password_refused =
    .wrong = It was a wrong password. They can reset it on the portal.
    .directory = It was not their password in the directory, which that service asks for.
    .no_password = They have never chosen a password here. They can, after a login with their ID card.
    .blocked = It came after five wrong ones from that address. That passes after 15 minutes.
    .unknown = The name was unknown.
why-activation_code_wrong =
    .first = It was the code from the app.
    .mailed = It was the code from the e-mail. Only the newest e-mail’s code works.
why-activation_cancelled =
    .superseded = They started again.
    .too_many_tries = It ended after five wrong codes. They can start again.
    .claimed_twice = Two phones scanned the QR code. Somebody else may have seen it.
    .card_refused = Their card no longer passed its check.
    .not_approved = They were no longer approved, or had no confirmed e-mail address.
    .abandoned = It was broken off. They can start again.
    .signed_off = The app removed it.
    .too_many_phones = They have as many phones as they may.
    .loss_reported = Their phones were reported lost meanwhile.
    .wrong_pins = The app’s PIN was wrong ten times.
    .copied = Two copies of the app were used.
why-phone_revoked =
    .wrong_pins = Its app’s PIN was wrong ten times.
    .expired = Its ID card had expired.
    .replaced = Its ID card was replaced.
    .left_behind = It was not moved to their new ID card in time.
    .other = Its ID card was revoked.
why-phone_refused =
    .not_active = That phone was not active.
    .bad_mac = The app had not been unlocked with the right PIN.
    .altered = It had signed another text than the service sent.
    .old_app = The app is too old for this kind of approval. They must update it.
why-phone_suspended =
    .card_on_hold = The cause: its ID card was on hold.
    .card_untrusted = The cause: its ID card was no longer accepted.
    .staff = The cause: a suspension by staff.
    .locked = The cause: the lock of their account.
    .lost = The cause: the report of a loss.
    .copied = The cause: two copies of its app were used.
why-person_locked =
    .ended = Their last affiliation had ended.
    .unused = It had gone unused.
why-approval_refused =
    .held = They had answered “Not me” to that service, so it had to wait.
    .throttled = It had asked them too often in a short time.
    .request_id_reused = The service used the same request id for two different requests.
why-approval_ended =
    .declined = They declined it in the app.
    .not_me = They answered “Not me”.
    .wrong_number = They typed a wrong number too often.
    .cancelled = The service took it back.
    .expired = Nobody answered it in time. Have them open the app while online.
why-scan_refused =
    .ran_out = It had run out or had been used. They should scan the one that the page shows now.
    .wrong_short_code = The short code was mistyped, or had run out.
    .too_many_short_codes = They had typed too many wrong short codes. They can scan the QR code.
    .disabled = That service is disabled.
why-grant_refused =
    .code_used = The service sent the same authorisation code twice.
    .other_client = Another service than the one that asked sent the authorisation code.
    .code_expired = The service sent the authorisation code too late.
    .wrong_redirect_uri = The service named another return address than at the start.
    .wrong_code_verifier = The service sent a wrong PKCE verifier.
    .session_ended = They had been logged out meanwhile.
why-call_refused =
    .ended_key = It used a key that has been replaced. Give the service its new key.
    .disabled = The service is disabled.
    .address = The service may not call from that address.
    .certificate = It did not show the service’s client certificate.
    .rate = The service was over its number of requests a second.
why-api_key_refused =
    .replaced = It had been replaced by a newer one.
    .expired = It had expired.
    .address = It may not be used from that address.
why-right_ended =
    .review = A review ended it.
    .expired = Its last day had passed.
    .person_deleted = Its holder was deleted.
why-logged_in =
    .card = They used their ID card.
    .password = They used their password and a code.
    .approval = They used the app.
    .code = They used a code, after another system had named them.
why-record_viewed =
    .dossier = It was their page in the back office, or its like in a command or the API.
    .search = They were among the results of a search.
    .list = They were in a list of people.
    .queue = They were in a list of requests.
    .request = A request of theirs was opened.
    .form = A form about them was opened.
    .dry_run = They were in the check of an import.
    .page = They opened “My data” themselves.
    .download = They downloaded it themselves.
