# A page's heading is the attribute .title of its message. An empty line begins a new paragraph.
# Every message may use { $issuer } and { $contact }. A form's message has a .button, and a label for each field.

## The frame

language-name = English
service-name = Log in with your phone
skip = Skip to the main content
footer = About this service
menu = Your pages
    .phones = Phones
    .account = Account
    .activity = My activity
    .data = My data
error-prefix = Error:
error-summary = There is a problem
progress = Step { $step } of 4
code-trouble = My code does not work
contact = Need help? Contact { $issuer }: { $contact }
optional = (optional)
# Dates and times, as patterns of strftime. Only English has names for the months.
format =
    .day = %-d %B %Y
    .time = %-d %B %Y at %H:%M

action-log-in = Log in with your ID card
action-log-in-password = Log in with your password and a code
action-log-in-approval = Get a request on your phone, without scanning
action-log-in-scan = Log in with the app
action-type-code = Enter the app’s 6 digits here
action-other-way = Log in another way
action-log-in-again = Try to log in again
action-log-out = Log out
action-home = Go to the start page
action-help = Get help with the app
action-phones = Go to your phones
action-account = Go to your account
action-data = Go to your data
action-forgot = I have forgotten my password
action-lost = I have lost my phone
action-new-link = Get a new link
action-keep = Keep this phone
action-register = Register
action-continue = Continue
action-cancel = Cancel
action-start-again = Start again
action-resend = Send a new code
action-renew = Get a new QR code

level =
    { $level ->
        [low] Low
        [high] High
       *[substantial] Substantial
    }
protection =
    { $protection ->
        [biometrics] Fingerprint or face
        [online_pin] PIN, checked online
       *[pin] PIN
    }

## Pages for anybody

start = Set up your phone once with your ID card. After that, you log in to services with a code from the phone. It takes about 5 minutes.
    .title = Use your phone to prove who you are
    .ready = What to have ready
    .card = your ID card
    .reader = a card reader, and a computer to connect it to
    .pin = the card’s PIN for logging in
    .phone = your phone
    .web-eid = Log in with the Web eID extension instead
    .lacking = I do not have one of these
    .returning = Have you added a phone already?
    .lost = Stop its codes now. You do not need your ID card for that.

install =
    This link is for the { $issuer } app, and does nothing in a browser.

    Install the { $issuer } app on your phone. Then open the app, and use it to scan the QR code on the portal.

    If somebody else sent you this link, do not use it.
    .title = Open this link with the app

web-app =
    On an iPhone, tap Share, and then “Add to Home Screen”. On Android, tap “Add to the home screen”.

    Open the app from your home screen.
    .open = Point the phone’s camera at this QR code, or open
    .picture = QR code that leads to the app
store-android = Get the app for Android
store-ios = Get the app for iPhone

help = If you do not find your answer here, contact { $issuer }: { $contact }
    .title = Help
help-card = You need an ID card with a chip that is switched on for logging in. Ask the office that issues ID cards for one, or to switch yours on.
    .title = I have no ID card, or mine is not switched on
help-reader =
    Connect a smart card reader, and install the software that the card’s issuer provides. Put the card in before you open the browser.

    You need the reader only now and then, such as to add a phone, so you can borrow one.
    .title = I have no card reader
help-pin = Only the office that issued the card can unblock it or give you a new PIN. If the card has two PINs, use the one for logging in, not the one for signing.
    .title = I do not know the card’s PIN
help-app =
    You need a phone that only you use, with the { $issuer } app. Other code apps cannot read the QR code.

    If you forget the app’s PIN, remove the phone in the app or delete it here. Then add it again.
    .title = I have no phone, or no app
help-mail =
    The e-mail can take a few minutes. Look in your spam folder too. Only the code in the newest e-mail works.

    If the address is wrong, change it under Account.
    .title = The e-mail has not come
help-code =
    Each code works once, and for at most 30 seconds. Wait for the next one and type it straight away.

    After 5 wrong codes, a service makes you wait 15 minutes. Other services still work. You can end the wait in the app, or under My activity.
    .title = A code from the app does not work
help-password =
    A password lets you log in here without your ID card, together with a code from the app. You choose the first one under Account, after logging in with the card.

    If you forget it, we can send you a link. We never send a password by e-mail, and never ask for one.
    .title = I have no password, or have forgotten it
help-lost = Act at once, even if you only suspect that somebody else can use the phone. Without your ID card, you can suspend it with your password or a link that we e-mail to you. With the card, you can delete it.
    .title = Lost your phone?

practice = How { $issuer } lets people log in with their phones, for how long, and what they and services need to know.
    .title = How this service works
practice-who = Only a person who logs in with a valid ID card, and whose data an officer of the registration office has checked and approved.
    .title = Who can add a phone
practice-issue =
    You apply on this portal, and declare that you alone hold and control the phone. We send a code to your confirmed e-mail address. You then scan a QR code with the { $issuer } app, and type the app’s first code.

    The secret from which the app makes its codes is encrypted on its way and in our records. On the phone it is protected by a PIN, a fingerprint or a face.
    .title = How a phone is added
practice-use = The app shows a code of 6 digits, which changes every 30 seconds and works once. Each phone has a security level: low, substantial or high. It is never above that of the login with which the phone was added or raised.
    .title = How it is used
practice-end =
    A phone stops working for good when you delete it or remove it in the app, and when its ID card is cancelled. It is suspended while the card is on hold, and when it is reported lost.

    { $days ->
        [0] When the card expires or is replaced, the phone stops working too.
        [one] When the card expires or is replaced, you have 1 day to log in with the new card and keep your phones.
       *[other] When the card expires or is replaced, you have { $days } days to log in with the new card and keep your phones.
    }
    .title = When it is suspended or ends
practice-holders = Keep the app’s PIN and your password secret. Type a code only into a service that you have opened yourself. Read the e-mails that we send about your phones. If the phone is lost, suspend or delete it at once.
    .title = What you must do
practice-parties = A service has each code checked by { $issuer }, and judges for itself whether the phone’s security level is enough. A code shows that somebody could unlock the phone a moment ago. It does not show which service or transaction they meant. An approval in the app does: the phone signs the service’s name and the text that it showed.
    .title = What services need to know
practice-records =
    { $months ->
        [one] We keep a record of every phone. Logins, changes and the use of codes are logged, and the log is kept for 1 month.
       *[other] We keep a record of every phone. Logins, changes and the use of codes are logged, and the log is kept for { $months } months.
    }

    You can see and download your data on this portal, and ask for it to be corrected or deleted.
    .title = Records and your data

terms = Read and accept these terms before you go on.
    .title = Terms of use
    .changed = The terms have changed. Read and accept them before you go on.
    .accept = Accept the terms
    .decline = Without accepting, you can still delete a phone or ask for your data to be deleted
    .accepted = You accepted this wording on { $time }.
# This is Markdown. After any change to it, all who accepted it must accept again.
terms-wording =
    1. { $issuer } lets you log in with your phone. Services accept the phone’s codes as proof that it is you.
    2. Use only the { $issuer } app for that, and only on a phone that you alone hold and control.
    3. Keep the app’s PIN secret. Type a code only into a service that you have opened yourself, and never tell one to anybody.
    4. If the phone is lost or stolen, or somebody else may be able to use it, suspend or delete it on this portal at once.
    5. { $issuer } keeps your registration data, a record of your phones, and a log of logins and of the use of codes. It uses them to run this service, to keep it safe and to have it audited.
    6. You can stop using the service at any time by deleting your phones.

## Logging in and out

login-not-finished =
    This login took too long, was used before, or began in another browser. Try again.

    If this page comes back, check that your browser accepts cookies from this site.
    .title = The login could not be finished
login-step-over = You have 10 minutes for the code after your password, and can use that step once.
    .title = Enter your password again
logged-out = If your card is in the reader, take it out. On a shared computer, close the browser too.
    .title = You have logged out
    .untold = You may still be logged in to these services
    .retried = it could not be told just now, and we will keep trying.
    .not-offered = it does not let us log you out.
    .advice = Open each of them, and log out there.
    .log-in = Log in again, or as somebody else
login = Choose how to log in.
    .title = Log in to { $issuer }
login-scan =
    Open the { $issuer } app on your phone.

    Choose “Scan to log in”, and point the camera at this QR code.

    Check what the app shows, and unlock it.
    .title = With the app
    .picture = A QR code for the app. It changes every few seconds.
    .link = Open the app on this phone
    .no-script = The QR code needs JavaScript. Use the link, or choose “Type a code instead” below.
    .type = Type a code instead
    .how = In the app, choose “Scan to log in” and then “Type a code”. Enter these letters:
    .private = Do not tell anybody this code. Never enter a code that somebody else gives you.
    .named = No request was sent, so scan this QR code instead. A request needs your own name, a phone that works, and a browser where you have logged in before. After three requests without a login, that browser sends no more.
    .ran-out = The QR code has run out.
    .other-ways = Other ways to log in
second-factor = { $party } needs you to confirm this login with your own phone.
    .title = Confirm with your phone
    .unsent = No request could be sent to your phone just now, so scan this QR code instead.
second-factor-named = You are logging in as { $name }. Use your own phone.
    .title = Confirm with your phone
second-factor-no-phone = You have no phone that can confirm a login to { $party }. Log in to { $issuer } with your ID card and add a phone. Then start again at { $party }.
    .title = You need the { $issuer } app
phone-code = Open the { $issuer } app on your phone, and enter the 6 digits that it shows.
    .title = Enter the code from the app
    .button = Continue
phone-code-stopped = Too many wrong codes were entered for { $party }. You can still log in by scanning the QR code.
    .title = Codes are paused for this service
phone-code-unfit = { $party } needs a phone of a higher security level. Log in to { $issuer } with your ID card to see whether you can raise yours.
    .title = This phone cannot confirm the login
phone-code-no-phone = Your phone has been suspended or deleted since this login began. Log in to { $issuer } with your ID card to see why.
    .title = None of your phones works at the moment
scanned = Your phone has scanned the code. Check what the app shows, and unlock it.
    .title = Go on in the app
login-approved = You have approved this login in the app.
    .title = Logging you in
service = You are logging in to { $party }
    .back = Go back to { $party }

password-login = Next, we will ask for a code from the app on your phone.
    .title = Log in with your password
    .username = User name or personal number
    .password = Password
    .button = Continue
login-code = Open the { $issuer } app on your phone, and enter the 6 digits that it shows.
    .title = Enter the code from the app
    .button = Log in
mistake-username = Enter your user name or your personal number
mistake-password = Enter your password
mistake-credentials = Check the user name and the password. After 5 wrong tries, wait 15 minutes before the next
mistake-control = Remove the line break or other special sign that was pasted in
mistake-code =
    .malformed = Enter all 6 digits shown in the app
    .wrong_code = That is not the code shown in the app. Enter the code that it shows now
    .expired = That code had just run out. Enter the code that the app shows now
    .replayed = That code has been used. Wait for the next one, and enter that
    .suspended = That code did not work. One of your phones is suspended, so enter the code from another, or log in with your ID card
code-throttled =
    { $minutes ->
        [one] The code was wrong too often. Try again in 1 minute.
       *[other] The code was wrong too often. Try again in { $minutes } minutes.
    }

    You can end the wait in the app, or log in with your ID card.
    .title = You have to wait
code-blocked = Too many wrong codes have been entered here in your name. Reset their count in the app, or log in with your ID card and reset it under My activity.
    .title = Your codes are blocked here
code-no-phone =
    { $why ->
        [no_phone] You have not added a phone, or you have deleted it. Log in with your ID card to add one.
        [suspended] { $issuer } has suspended your account. Contact { $issuer } to find out what you can do.
        [locked] Your account is locked. Log in with your ID card to see why.
        [deleted] Your account has been deleted. To come back, log in with your ID card and register again.
       *[phone_suspended] Your phone is suspended, so its codes do not work. Log in with your ID card to see why, and to make it work again.
    }
    .title = You cannot log in with a code

approval-login = We send a request to your phone, and show a number for you to type into the app. This works in a browser where you have logged in before.
    .title = Enter your user name or personal number
    .button = Continue
# What the phone shows and signs. It must have no empty line.
approval-text =
    Log in to { $party }
    Browser: { $browser }
    This also opens all other services of { $issuer } in that browser.
    .of-party = Log in to { $party }
    .second-factor =
        Log in to { $party }
        From: { $browser }
    .disclosure = It will receive: { $facts }
number = Open the { $issuer } app on your phone within 2 minutes. Read what it asks, unlock it and type this number.
    .title = Type this number into the app
    .button = I have approved it
    .early = The app has not approved this yet.
    .trouble = The app shows nothing
    .advice = Check that the phone is online. Then start again, or choose another way to log in.
approval-over = You are not logged in. The request was declined, the number was wrong, or the time ran out. You can try again.
    .title = The login was not approved

web-eid = Put your card into the reader. Web eID will then ask for the card’s PIN for logging in.
    .title = Log in with Web eID
    .no-script = Web eID needs JavaScript, which is switched off in this browser.
    .missing = Web eID did not answer. Install its app and its browser extension, or log in without it.
    .failed = The card did not log you in. Check that it is in the reader, and try again.
    .without = Log in without Web eID
web-eid-refused = You are not logged in. Check that the address in your browser is ours, then try again.
    .title = We could not accept your card’s answer

-choose-again = Close all windows of the browser, since it remembers your choice. Then open it and log in again.
-not-your-fault = This is not your fault, and nothing is wrong with your PIN.

card-no_certificate =
    Check that the card is in the reader and that the card’s software is installed.

    { -choose-again } When it asks you to choose a “certificate”, pick the one with your name.
    .title = We could not see your card
card-unreadable =
    What the card sent is damaged, or of a kind that we cannot read.

    Ask the office that issued the card to check it.
    .title = We cannot read your card
card-weak_signature =
    It is protected by a method that is no longer safe.

    Ask the office that issued the card to renew it.
    .title = Your card is too old to be safe
card-weak_key =
    Its protection is too weak, or of a kind that we do not accept.

    Ask the office that issued the card for a new card.
    .title = Your card is not safe enough
card-untrusted =
    It comes from “{ $authority }”, whose cards we do not accept.

    If the browser offered you a choice, you may have picked something other than your ID card. { -choose-again }

    Otherwise, ask { $issuer } which cards it accepts.
    .title = This card is not accepted here
card-bad_authority =
    We cannot rely on “{ $authority }”, which vouches for your card. { -not-your-fault }

    Tell { $issuer } about this page.
    .title = Your card’s issuer cannot be accepted
card-revoked =
    The office that issued it cancelled it for logins on { $date }. This happens when a card is replaced, or reported lost or stolen.

    Use your newest card, or ask that office for a new one.
    .title = Your card has been cancelled
card-on_hold =
    The office that issued it put it on hold on { $date }.

    Ask that office to lift the hold, then log in again.
    .title = Your card is on hold
card-expired =
    It stopped working for logins on { $date }. That can be earlier than the date printed on the card.

    Ask the office that issued the card to renew it, then log in again.
    .title = Your card has expired for logins
card-not_yet_valid = It works for logins from { $date }. Log in again then.
    .title = Your card does not work yet
card-for_signing =
    The browser offered you two “certificates” from your card. The one that you picked is for signing documents.

    { -choose-again } Pick the other one, often named “Authentication” or “Identification”.
    .title = You picked signing, not logging in
card-card_authentication =
    What you picked in the browser’s list opens doors, and does not say who you are.

    { -choose-again } Pick “PIV Authentication”.
    .title = You picked the card’s door pass
card-wrong_policy =
    We accept some cards from its issuer, but not this kind.

    { -choose-again } Pick your ID card from the list, or ask { $issuer } which cards it accepts.
    .title = This kind of card is not accepted here
card-other_country =
    Its personal number is from a country ({ $country }) for which we do not accept this card’s issuer.

    Ask { $issuer } which cards it accepts.
    .title = This card is not accepted here
card-not_for_login =
    What you picked in the browser’s list was made for another purpose.

    { -choose-again } Pick “Authentication” or “Identification”.
    .title = What you picked is not for logging in
card-unknown_extension =
    It carries a restriction that we do not understand. { -not-your-fault }

    Tell { $issuer } about this page.
    .title = Your card cannot be used here
card-not_a_person =
    What you picked in the browser’s list belongs to an organisation or a device.

    { -choose-again } Pick your own ID card.
    .title = This is not a person’s card
card-no_number =
    We found no personal number on it that we can use.

    { -choose-again } Pick your ID card from the list, or ask { $issuer } which cards it accepts.
    .title = This card does not say who you are
card-status_unknown =
    We have no up-to-date word from “{ $authority }” on which cards are still valid. { -not-your-fault }

    Try again later. Phones that you have already added keep working.
    .title = We cannot check your card right now
card-not_registered =
    Your card works, but { $number } is not in the register of { $issuer }.

    { $open ->
        [true] You can register here. We then keep the name and the number from your card, and the registration office decides on your request.
       *[false] Ask the registration office of { $issuer } to register you. Take your ID card or passport with you.
    }
    .title = You are not registered yet
card-barred =
    { $why ->
        [suspended] Your card works, but { $issuer } has suspended your account. Your phones do not work meanwhile. Contact the help desk of { $issuer }.
        [locked] Your card works, but your account is locked, because your work or studies at { $issuer } have ended. Contact the help desk of { $issuer }.
       *[deleted] Your card works, but your account at { $issuer } has been deleted. To come back, you must register again.
    }
    .title = You cannot log in

## Logging in to a service

sso-login = { $party } asks { $issuer } to confirm who you are.
    .title = Log in to { $party }
sso-again = { $party } needs a new login before it lets you in.
    .title = Log in again for { $party }
sso-level = { $party } needs the security level “{ $least }”, which the app and a password do not reach. Log in with your ID card.
    .title = This service needs your ID card
sso-stronger = { $party } needs a login of the security level “{ $least }”, and your present one is lower. One of your phones has that level, so use that phone or your ID card.
    .title = { $party } needs a stronger login
sso-card-too-low = { $party } needs a login of the security level “{ $least }”. You have logged in with your card, but it has a lower level here. If you have another ID card, try that one. If not, ask { $party } how else you can use it.
    .title = This card cannot log in to { $party }
sso-not-admitted = It is open only to some of the people in our register. If that is a mistake, ask your school, employer or registration office.
    .title = You cannot log in to { $party }
sso-not-approved = The registration office must approve your request first. We will write to you when it has decided.
    .title = You cannot log in to { $party } yet
sso-consent =
    { $party } will recognise you by a number that no other service gets, and will learn how and when you logged in.

    We remember your answer. You can take it back under My activity.
    .title = Log in to { $party }?
    .also = It will also receive
    .button = Agree and log in
    .no = No, do not log in
    .somebody-else = “No” also takes back any earlier agreement. To log in as somebody else, log out first.
sso-return = You are being sent back to the service.
    .title = Going back
sso-invalid = Its request has a mistake in “{ $parameter }”, or it may no longer use { $issuer }. Nothing has changed. Please tell that service.
    .title = The service that sent you here is not set up correctly
sso-ran-out = It has been finished, or has run out. If the service does not show you as logged in, begin again there.
    .title = This login is over
sso-done = There is nothing more to do here. To return to { $party }, use the browser’s Forward button.
    .title = You have logged in to { $party }
    .again = It did not work: send me to { $party } again
sso-logout = A service asks to log you out of { $issuer }. We also tell the other services that you logged in to in this browser, and show you any that we cannot tell.
    .title = Log out of { $issuer }?
    .button = Log out
    .stay = Stay logged in
attribute =
    .subject = A number for you that no other service gets
    .national_id = Personal number
    .username = User name
    .name = Name
    .email = E-mail address
    .born = Date of birth
    .address = Home address
    .affiliation = Whether you are a student, an employee or a guest
    .unit = Your school or department
# What a VPN's or another client's own prompt shows.
relayed =
    .accepted = The code was accepted.
    .prompt = Enter the code from the app:
    .wrong = The name, password or code is wrong.
    .empty = Nothing was entered.
    .malformed = A code has 6 digits.
    .replayed = That code has been used. Wait for the next one.
    .expired = That code has run out. Enter the current one.
    .throttled = Too many wrong codes. Wait, or end the wait in the app.
    .blocked = Too many wrong codes. Reset the count in the app or on the portal.
    .level_too_low = This service does not accept this phone. Contact its help desk.
    .password_expired = Your password has expired. Change it on the portal.
    .challenge = The time for the code has run out. Begin again.
    .approve = Open the app, type { $number } there, and then press Enter here. Or enter the code from the app:
    .not_approved = The request was not approved. Begin again.
    .not_utf8 = The password was not sent in UTF-8.
    .not_pap = Only a name with a PAP password is taken.

## Phones

phones = If a phone is lost, or somebody else can use it, delete it at once.
    .title = Your phones
    .none = You have not added a phone yet.
    .since = Added
    .used = Last used
    .rename = Rename
    .replace = Replace with a new phone
    .found = I have this phone
    .protection = Unlocked with
    .keys = Protection
    .software-keys = By the app only, without the phone’s security chip
    .assurance = Security level
    .level = Raise its security level
    .ending = It stops working on { $end }, because its ID card is about to expire, has expired or was replaced. To keep it, log in with your new card before then.
    .add = Add a phone
    .add-another = Add another phone
activated = You can now log in to services with its codes. Each code works once, so wait for the next one.
    .title = { $phone } is ready
suspended =
    { $why ->
        [card_on_hold] Its codes do not work while the ID card that it was added with is on hold. Ask the office that issued the card to lift the hold.
        [card_untrusted] Its codes do not work, because the ID card that it was added with is no longer accepted here. Contact { $issuer }.
        [lost] Its codes do not work, because a phone of yours was reported lost or misused. Delete it, or tell us that you have it.
        [copied] Its codes do not work, because a copy of its app has been used. Delete it, and add the phone again.
       *[staff] Its codes do not work, because { $issuer } has suspended it. Contact { $issuer } to find out why.
    }
unfinished = You can go on where you left off.
    .title = You have not finished adding a phone
    .button = Continue
new-card = Some phones were added with an earlier card. Move them to this one to keep using them.
    .title = You have logged in with a new card
    .button = Choose the phones to keep
carry-over =
    Tick each phone that you still have and that only you can use.

    Any that you do not tick will stop working straight away.
    .title = Which phones do you want to keep?
    .button = Keep these phones
    .none = Tick at least one phone. To keep none, go back and delete them
carried-over = There is nothing to do in the app.
    .title = Your phones now belong to your new card
carry-over-refused = We checked your card again, and could not accept it. Nothing has changed. Log in again to see why.
    .title = Your card could no longer be accepted
not-approved =
    { $why ->
        [filed] The registration office of { $issuer } is checking it. We will write to you when it has decided. You can then add your phone.
        [approved] Your request is approved, but your e-mail address must be confirmed first.
        [returned] The registration office has sent your request back. Put this right, and send it again:
        [rejected] The registration office has refused your request. This is its reason:
       *[none] The registration office of { $issuer } must first check who you are. Have your ID card or passport ready.
    }
    .title =
        { $why ->
            [filed] We have your request
           *[other] You cannot add a phone yet
        }
    .apply = Apply to use your phone
    .sent = What you sent
cannot-activate = Your request must be approved first, and your e-mail address confirmed. Go to your phones to see what is missing.
    .title = You cannot add a phone yet
apply = The registration office of { $issuer } will compare what you enter with the ID card or passport of { $name }. It may ask you to bring that document.
    .title = Apply to use your phone
    .unit = Your school or department
    .button = Send the request
    .of-organisation = I act for an organisation
done-application = You can follow it, or take it back, under My data.
    .title = Your request has been sent
field =
    .born = Date of birth
    .address = Home address
    .document-kind = Kind of document
    .id-card = ID card
    .passport = Passport
    .document = Number of the document
    .of-organisation = The person acts for an organisation
    .organisation = Name of the organisation
    .organisation-status = Its legal status
    .organisation-number = Its number
    .organisation-address = Its address
    .proof-exists = Proof seen that it exists
    .proof-belongs = Proof seen that the person belongs to it
    .proof-represents = Proof seen that the person may represent it
    .id = Personal number
    .given-name = Given name
    .family-name = Family name
    .email = E-mail address
    .username = User name
    .unit = Unit
    .last-day = Last day
    .name = Name
    .parent = It lies within
    .min_level = Least level
    .rate = Requests a second at each node
    .addresses = Addresses that it calls from
    .certificates = Client certificates
    .affiliations = Allowed affiliations
    .attributes = Released attributes
    .of-oidc = OpenID Connect
    .redirect_uris = Redirect addresses
    .logout_uris = Addresses after a logout
    .public = Its client has no secret, as in an app or a browser
    .skip_consent = Do not ask people for their consent
    .pkce_optional = Admit a client with neither PKCE nor a nonce
    .of-relayed = RADIUS and privacyIDEA
    .radius = What it sends by RADIUS
    .second_factor = It names the person, and asks only for their phone
    .entra_tenant = Microsoft Entra tenant id (optional)
    .entra_app = Microsoft Entra application id (optional)
    .radius_replies = Attributes of its RADIUS answer (optional)
    .directory_password = Check its passwords with the LDAP directory
    .privacyidea = What its privacyIDEA plug-in sends
    .realm = Realm that it adds to user names (optional)
    .own_usernames = Know people by the user names that they chose themselves
    .keyless = Know that plug-in by its addresses or certificates alone
    .backchannel_logout_uri = Address for logout notices
    .shared-email = I have checked that both people use this e-mail address
# Each follows the label of its field and a colon.
wrong =
    .empty = fill this in
    .long = make this shorter
    .pick = pick one from the list
    .email = enter an address like name@example.org
    .username = leave out the spaces
    .columns = write each line as a title, an equals sign and one of the listed fields
    .date = enter a real date, such as 1985-01-31
    .born = enter a date between 1900 and today
    .id = enter a number such as HR-12345678903, or leave out the country if it is this one
    .number = check it, since its length or its check digit is wrong
    .exists = this person is in the register already, perhaps in another unit
    .clash = this, or the person’s number, already names somebody else
    .own-email = the person confirmed this address, so only they or the help desk can change it
    .affiliated = this follows the primary affiliation, so change that
    .deleted = the person is deleted, and must be restored first
    .too-many = there is no room for one more
    .grace = pick a day from today on, and within { $days } days of the last affiliation’s end
    .own = nobody grants rights to themselves
    .term = pick a day within the next { $days } days
    .outlasts = pick a day on which your own right still holds
    .unit-name = use a letter or a digit, and no slash
    .unit-exists = there is a unit of that name there already
    .circular = a unit cannot lie within itself
    .no-file = choose a file that is not empty
    .large = choose a file of at most { $most } MiB, or split it
    .source = use one line of up to 64 characters
    .unknown-source = enter ldap, or the name of a list that has been imported, or leave it empty
    .shared-email = another person has this address; change it, or tick the box below
affiliation =
    .employee = Employee
    .associate = Associate
    .student = Student
    .guest = Guest
    .listed = Listed by a source
    .until = until { $date }

no-room = You have as many phones as { $issuer } allows. Replace one of them, or delete one first.
    .title = You cannot add another phone
no-password = With a password and a code from the app, you can log in here without your ID card. The password alone lets you suspend a lost phone.
    .title = Be ready for a day without your card reader

rename = Choose a name that helps you tell it from your other phones.
    .title = What do you want to call this phone?
    .button = Save the name
    .malformed = Enter a name of 1 to 64 characters
done-name = Its codes work as before.
    .title = The phone has its new name
raise =
    Its security level will go from “{ $from }” to “{ $to }”. More services will then accept its codes as proof that it is you.

    Do this only if you have the phone, and nobody else can use it.
    .title = Raise the level of { $phone }?
    .button = Raise the level
level-out-of-reach = The way that you logged in does not allow a higher security level for this phone, or { $issuer } gives no higher one. The phone works as before.
    .title = This phone’s level cannot be raised
done-level = There is nothing to do in the app.
    .title = The phone’s level was raised
found = Go on only if the phone is in your hands, you added it yourself, and nobody else can have learnt how to unlock the app.
    .title = Do you have { $phone }?
    .button = Yes, let its codes work again
    .delete = No, delete it
done-found = Services accept its codes again, unless the list below says that it is suspended for another reason.
    .title = The phone no longer counts as lost

confirm-delete =
    Its codes will stop working straight away.

    This cannot be undone, but you can add the phone again with your ID card.
    .title = Delete { $phone }?
    .button = Delete { $phone }
delete-old =
    You can now log in to services with the new phone’s codes.

    Your old phone, { $phone }, is still on your account. Delete it if you no longer use it, and always before you sell it or give it away.
    .title = Your new phone is ready. Delete the old one?
    .button = Delete { $phone }
own-phone-deleted = Its codes no longer work. You had logged in with one of them, so you are now logged out.
    .title = The phone was deleted
phone-replaced = The old phone was deleted. You had logged in with one of its codes, so you are now logged out.
    .title = Your new phone is ready
deleted =
    { $others ->
        [0] Its codes no longer work. Add another phone to get codes again.
        [one] Its codes no longer work. Your other phone works as before.
       *[other] Its codes no longer work. Your other phones work as before.
    }
    .title = { $phone } was deleted

deleted-others-suspended = Its codes no longer work. Another phone of yours is suspended: go to your phones to see why, and to make it work again.
    .title = { $phone } was deleted

## Activation

activate =
    Install the { $issuer } app on the phone that you want to add, and keep the phone at hand.

    Next, we will send a code to { $email }.
    .title = Install the app on your phone
    .replacing = Nothing changes for { $phone } until you have finished. Then we will ask whether to delete it.
    .replacing-at-limit = Nothing changes for { $phone } until you have finished. Then it is deleted, since you cannot have more phones.
    .declaration-title = Your declaration
    .declaration = I alone hold and control this phone. If that changes, I will delete it here at once.
    .button = Confirm and send me the code
too-many-activations = You have started to add a phone many times within the last hour. Nothing has changed. Wait an hour, then try again.
    .title = Too many attempts

email-code =
    { $delivery ->
        [sent] The 6-digit code is in an e-mail to { $email }. It works for 10 minutes.
        [failed] No code has reached { $email }.
       *[other] The 6-digit code will come in an e-mail to { $email }. It works for 10 minutes.
    }
    .title = Enter the code from the e-mail
    .malformed = Enter all 6 digits shown in the e-mail
    .wrong =
        { $tries ->
            [one] That is not the code in the newest e-mail. You have 1 try left
           *[other] That is not the code in the newest e-mail. You have { $tries } tries left
        }
delivery-queued = Our mail server is slow to answer. The e-mail may take a few minutes.
    .title = The e-mail is still being sent
delivery-delayed = Our mail server is not taking mail at the moment. We will keep trying while the code is valid, so keep this page open.
    .title = We could not send the e-mail yet
delivery-failed = The mail server refused it. Ask for a new code below. If that fails too, check your address under Account.
    .title = We could not send the e-mail

scan =
    Open the { $issuer } app on your phone.

    Point it at the QR code.

    Choose how to unlock the app, such as a PIN.
    .title = Scan this QR code with the app
    .picture = QR code for the app
    .done = I have scanned it
    .private = The QR code works for 10 minutes, and for one phone. Do not show it or send it to anybody.
    .link = I cannot scan: open the link in the app on this device
    .trouble = The QR code does not work
    .advice = On an iPhone, scan it from inside the app, not with the phone’s camera app. The phone must be online.

first-code = The phone named “{ $phone }” has scanned the QR code. If that is yours, enter the 6 digits that it shows.
    .title = Enter the code from the app
    .button = Add this phone
    .malformed = Enter all 6 digits shown in the app
    .late = That code had just run out. Enter the code that the app shows now
    .wrong =
        { $tries ->
            [one] That is not the code shown in the app. You have 1 try left
           *[other] That is not the code shown in the app. You have { $tries } tries left
        }
    .advice = A code lasts 30 seconds, so wait for the next one and type it straight away. If the phone named here is not yours, or yours shows no code, get a new QR code.

activation-done = You added { $phone }. There is nothing more to do here.
    .title = This step is done
activation-elsewhere = You began in another browser, or before you last logged in. No phone was added. Start again here.
    .title = You cannot finish adding that phone
expired-mail = It worked for 10 minutes. No phone was added.
    .title = The code in the e-mail has expired
expired-qr = It worked for 10 minutes. No phone was added.
    .title = This QR code has expired
cancelled-superseded = You began to add a phone again, perhaps in another tab. Go on there. No phone was added here.
    .title = You have started again
cancelled-too_many_tries = The code was wrong 5 times, so we stopped adding the phone. No phone was added.
    .title = Too many wrong codes
cancelled-claimed_twice =
    Somebody else may have seen the QR code, so we cancelled it. No phone was added, and neither phone’s codes will work.

    Start again where nobody can see your screen.
    .title = Two phones scanned the QR code
cancelled-card_refused = We checked your card again at the last step, and could not accept it. No phone was added. Log out and log in again to see why.
    .title = Your card could no longer be accepted
cancelled-not_approved = Your registration changed while you were adding the phone. No phone was added. Contact the registration office of { $issuer }.
    .title = Your request is no longer approved
cancelled-abandoned = It was not finished in time. No phone was added.
    .title = Adding the phone took too long
cancelled-signed_off = The phone was removed in the app before its first code was typed. No phone was added.
    .title = Adding the phone was stopped
cancelled-too_many_phones = You had as many phones as { $issuer } allows by then. No phone was added. Replace one of them, or delete one first.
    .title = You cannot add another phone
cancelled-wrong_pins = The app’s new PIN was wrong ten times. No phone was added.
    .title = Too many wrong PINs
cancelled-copied = Two copies of the app were used, so we cancelled it. No phone was added.
    .title = Adding the phone was stopped
cancelled-loss_reported = A phone of yours was reported lost or misused meanwhile. No phone was added.
    .title = Adding the phone was stopped

## A lost phone

-if-misused = If somebody may know your password, log in and choose a new one under Account. If somebody has used your ID card, or it is gone, ask the office that issued it to block it.

lost = Stop its codes now, even if you only suspect that somebody else can use it.
    .title = Lost your phone?
    .without-card = Without your ID card
    .suspend = You can suspend all your phones. To make one work again, you will need your ID card or the registration office.
    .by-mail = Get a link by e-mail
    .by-password = Use my password
    .with-card = With your ID card, or another phone of yours
    .delete = Log in and delete the lost phone. Your other phones keep working.
lost-password = The codes of all your phones will stop working straight away. To make one work again, you will need your ID card or the registration office.
    .title = Suspend your phones
    .username = User name or personal number
    .password = Password
    .button = Suspend my phones
lost-mail = We will send a link to the e-mail address that we have for you. With it, you can suspend your phones.
    .title = Enter your user name or personal number
    .button = Send me the link
link-mailed =
    If we know that name or number, and have a confirmed address for it, an e-mail is on its way. Look in your spam folder too.

    Nothing has changed yet. If no e-mail comes, check what you entered, or contact { $issuer }.
    .title = Check your e-mail
link-unusable = It has been used, has run out, or was not copied whole. Nothing has changed just now.
    .title = This link does not work
not-me =
    Do this if a phone is lost, or if somebody else has acted in your name. The codes of all your phones will stop working straight away.

    To make one work again, you will need your ID card or the registration office.

    { -if-misused }
    .title = Suspend your phones?
    .button = Suspend my phones
    .keep = No, all is well
phones-suspended =
    No service accepts their codes any more.

    When you can, log in with your ID card. Delete any phone that is gone, and tell us which ones you have. The registration office of { $issuer } can help you too.

    { -if-misused }
    .title = Your phones are suspended
no-phone-to-suspend =
    Your account has no phone, so no service accepts a code in your name. If somebody was adding a phone, we have stopped that.

    { -if-misused }
    .title = You have no phone to suspend
misuse =
    If somebody else may be able to use your phone, suspend it now.

    { -if-misused }

    Under My activity, you can log out any browser that you do not know.
    .title = Has somebody else acted in your name?
    .suspend = Suspend my phones

## The account

account = How you log in here, and where we write to you.
    .title = Account
    .no-username = None. You can use your personal number, { $number }.
    .choose-username = Choose a user name
    .password = Password
    .password-set = Chosen on { $time }.
    .password-ends = It must be changed by { $time }.
    .choose-password = Choose a password
    .change-password = Change your password
    .unconfirmed = { $email } (not confirmed, so we send nothing there)
    .change-email = Change your e-mail address
    .confirm-email = Confirm an e-mail address
    .language = Language
    .language-hint = Pick one at the top of the page. We write our e-mails in it too.
    .password-ended = It has expired, so choose a new one.
too-often = You have asked for this several times within the last hour. Nothing has changed. Wait an hour, then try again.
    .title = Too many attempts

new-username =
    You can give it instead of your personal number when you log in to this portal. You cannot change it later.

    Use 3 to 40 characters, beginning with a letter: a to z, dots, hyphens, underscores and at most 4 digits.
    .title = Choose a user name
    .button = Save the user name
    .malformed = Use 3 to 40 characters, beginning with a letter: a to z, dots, hyphens, underscores and at most 4 digits
    .taken = That name is not free. Choose another
done-username = You can now give it instead of your personal number.
    .title = Your user name is saved

set-password =
    { $why ->
        [expired] Your password has expired. Choose a new one before you go on.
       *[wish] Choose one that you use nowhere else. You will log in with it together with a code from the app.
    }
    .title = Choose a password
    .password = New password
    .repeat = The same password again
    .button = Save the password
rule =
    .length = { $least } to { $most } characters
    .kinds = a capital letter, a small letter and a digit
    .special = a sign such as ! or ?
    .words = no common word, and nothing from your name, number or year of birth
    .history =
        { $history ->
            [one] not your present password
           *[other] none of your last { $history } passwords
        }
flaw =
    .too_short = Use at least { $least } characters
    .too_long = Use at most { $most } characters
    .no_digit = Add a digit
    .no_capital = Add a capital letter
    .no_small_letter = Add a small letter
    .no_special = Add a sign such as ! or ?
    .common = That is too easy to guess. Leave out common words and rows of keys or digits
    .personal = Leave out your name, user name, number and year of birth
    .used_before = You have used that password before. Choose another
    .too_soon =
        { $days ->
            [one] Your password is less than a day old. To change it so soon, log in with your ID card
           *[other] Your password is less than { $days } days old. To change it so soon, log in with your ID card
        }
    .differs = Enter the same password in both fields
done-password = Any other browser in which you were logged in has been logged out.
    .title = Your password is saved

reset = To choose a new password, you need a link that we e-mail to you, and a code from the app on your phone.
    .title = Enter your user name or personal number
    .button = Send me the link
    .by-card = Use my ID card instead
reset-code = Open the { $issuer } app on your phone, and enter the 6 digits that it shows. Then you can choose a new password.
    .title = Enter the code from the app
    .button = Continue
password-reset = You can now log in with it. Any browser in which you were logged in has been logged out.
    .title = Your password is saved

new-email =
    { $why ->
        [applying] We will write to you there about your request. First we send a code, to check that the address is yours.
       *[wish] We will send a code there, to check that it is yours. Until you have entered that code, nothing changes.
    }
    .title = Which e-mail address should we use?
    .button = Send me the code
    .malformed = Enter an e-mail address like name@example.org
address-code =
    { $delivery ->
        [sent] The 6-digit code is in an e-mail to { $email }. It works for 10 minutes.
        [failed] We could not send the code: the mail server refused { $email }. Check the address, and correct it below.
       *[other] We could not send the e-mail to { $email } yet. We keep trying for 10 minutes. Enter its code when it comes.
    }
    .title = Enter the code from the e-mail
    .button = Use this address
    .again = Send a new code, or correct the address
address-code-ended = It has been used, has run out, or was wrong 5 times. Your account shows which address we have.
    .title = That code can no longer be entered
done-email = Our codes and notices now go there.
    .title = Your e-mail address is confirmed
undo =
    We will go back to the address that this link was sent to.

    Everybody who is logged in as you will be logged out, any phone that was added since the change will be suspended, and any password that was chosen since will be removed.
    .title = Go back to your earlier e-mail address?
    .button = Undo the change
    .keep = No, the change was mine
undo-unusable = It has been used, is more than 7 days old, or was not copied whole. Nothing has changed just now. You can set your address with your ID card.
    .title = This link does not work
email-restored =
    If you did not make the change, somebody has logged in with your ID card. Ask the office that issued the card to block it.

    Then log in, check your phones and your activity, and choose a new password.
    .title = Your earlier e-mail address is back

## My activity

activity = Check that all of this was you.
    .title = My activity
    .not-me = Something here was not me
    .guesses = Wrong codes
    .wrong =
        { $wrong ->
            [one] 1 wrong code was entered in your name.
           *[other] { $wrong } wrong codes were entered in your name.
        }
    .left = This service stops taking your codes after { $left } more.
    .waiting =
        { $minutes ->
            [one] This service takes no code for you for 1 more minute.
           *[other] This service takes no code for you for { $minutes } more minutes.
        }
    .blocked = This service takes no code for you until you reset the count of wrong codes.
    .refill = Reset the count
    .sessions = Where you are logged in
    .own-session = This browser
    .other-session = Another browser
    .session =
        { $why ->
            [approval] By approving in the app, since { $time }, from the internet address { $address }.
            [password] With your password and a code, since { $time }, from the internet address { $address }.
           *[card] With your ID card, since { $time }, from the internet address { $address }.
        }
    .holds = Requests that are held back
    .hold = You answered “Not me”, so it cannot ask for your approval until { $time }.
    .lift = Let it ask again
    .consents = Services that you have agreed to log in to
    .consent = Since { $time } it may receive: { $facts }.
    .withdraw = Take my agreement back
    .end-session = Log out there
    .events = What has happened
    .from = from { $address }
    .unknown = (no longer known)
    .older = Show earlier events
    .newest = Show the newest events
    .before-wait =
        { $left ->
            [one] The next one makes you wait at this service.
           *[other] After { $left } more, you have to wait at this service.
        }
done-refill = It takes your codes with no wait, and can ask for your approval.
    .title = That service is open to you again
done-withdrawn = It keeps what it has received. To have that deleted, ask the service.
    .title = You have taken back your agreement
done-session = If you did not log in there yourself, change your password and check your phones.
    .title = That browser is logged out
event =
    .logged_in =
        { $why ->
            [approval] You logged in here by approving on { $phone }
            [password] You logged in here with your password and a code from { $phone }
           *[card] You logged in here with your ID card
        }
    .card_refused = A login here with an ID card of yours was refused
    .password_refused =
        { $why ->
            [blocked] A password was refused here, after too many wrong ones
           *[wrong] A wrong password was entered here
        }
    .password_set =
        { $why ->
            [reset] A new password was chosen, with a link from an e-mail and a code
           *[other] A new password was chosen
        }
    .link_mailed =
        { $why ->
            [reset] A link for choosing a new password was asked for
           *[other] A link for suspending your phones was asked for
        }
    .terms_accepted = The terms of use were accepted
    .person_changed = Changed in your data: { $fields }
    .email_confirmed = An e-mail address was confirmed
    .email_restored = Your earlier e-mail address was brought back
    .request_filed =
        { $why ->
            [credential] You applied to use your phone
            [deletion] Deletion of your data was asked for
           *[correction] A correction of your data was asked for
        }
    .request_approved = The registration office approved your request
    .request_returned = The registration office sent your request back
    .request_rejected = The registration office refused your request
    .person_suspended = Your account was suspended
    .person_locked = Your account was locked
    .person_released = A suspension or lock of your account was lifted
    .person_deleted = Your account was deleted
    .person_restored = Your account was brought back
    .mailbox_replaced = The help desk changed your e-mail address
    .activation_begun = Adding a phone was begun
    .phone_activated = { $phone } was added
    .phone_renamed = { $phone } was renamed
    .level_raised = The level of { $phone } was raised
    .protection_changed = The way to unlock the app on { $phone } was changed
    .phone_carried_over = { $phone } was moved to a new ID card
    .loss_reported =
        { $why ->
            [password] A loss was reported, with your password
           *[link] A loss was reported, with a link from an e-mail
        }
    .phone_suspended = { $phone } was suspended
    .suspension_lifted = A suspension of { $phone } was lifted
    .phone_deleted = { $phone } was deleted
    .phone_revoked = { $phone } stopped working, since its ID card is no longer valid or its PIN was wrong ten times
    .code_accepted = { $party } accepted a code from { $phone }
    .code_refused =
        { $why ->
            [wrong_code] { $party } refused a wrong code
            [replayed] { $party } refused a code that had been used
            [expired] { $party } refused a code that had run out
            [level_too_low] { $party } refused a code, since it needs a higher security level
            [not_admitted] { $party } refused a code, since it is open only to some people
            [no_credential] { $party } refused a code, since none of your phones worked
            [malformed] { $party } refused a code that was not 6 digits
           *[throttled] { $party } refused a code, after too many wrong ones
        }
    .allowance_refilled = The count of wrong codes at { $party } was set back
    .approval_asked = { $party } asked for your approval
    .approval_given = A request of { $party } was approved on { $phone }
    .approval_ended =
        { $why ->
            [not_me] A request of { $party } was declined as “Not me”
            [wrong_number] A request of { $party } ended, after three wrong numbers
            [cancelled] { $party } took its request back
            [expired] A request of { $party } ran out
           *[declined] A request of { $party } was declined
        }
    .consent_given = You agreed to log in to { $party }
    .consent_withdrawn = You refused or took back your agreement for { $party }
    .signed_on = Login to { $party }
    .approval_scanned = { $phone } scanned a login of { $party }
own-field =
    .given_name = name
    .family_name = name
    .email = e-mail address
    .email_confirmed = e-mail address
    .born = date of birth
    .address = home address
    .document = identity document
    .username = user name
    .username_source = user name
    .organisation = organisation
    .unit = school or department
    .affiliations = work or studies

## My data

data = This is what { $issuer } holds about you. The download also has everything in our log that concerns you.
    .title = My data
    .download = Download all my data
    .correct = Ask for a correction
    .requests = Requests
    .request-kind =
        { $why ->
            [correction] Correction
            [deletion] Deletion of your data
           *[credential] Request to use your phone
        }
    .request-state =
        { $why ->
            [approved] Approved on { $time }.
            [withdrawn] You took it back on { $time }.
            [returned] Sent back to you on { $time }, for this reason:
            [rejected] Refused on { $time }, for this reason:
            [lapsed] It ended when your account was deleted.
           *[filed] Sent on { $time }. It is waiting for the registration office.
        }
    .withdraw = Take this request back
    .cards = ID cards that you have logged in with
    .card = An ID card that works for logins until { $date }
    .phones = Phones that you have added
    .phone =
        { $why ->
            [deleted] { $phone }, added on { $date }, since deleted
            [revoked] { $phone }, added on { $date }, no longer working
           *[active] { $phone }, added on { $date }
        }
    .terms = The wording that you accepted on { $time }
    .leaving = Leaving this service
    .delete = Ask for my data to be deleted
record =
    .given-name = Given name
    .family-name = Family name
    .number = Personal number
    .born = Date of birth
    .address = Home address
    .document = Identity document
    .id-card = ID card { $number }
    .passport = Passport { $number }
    .email = E-mail address
    .username = User name
    .organisation = Organisation
    .proofs = Proofs about it
    .none = None
correction = Say what is wrong, and what is right, such as your new home address. The registration office may ask for proof. If it refuses, it will tell you why.
    .title = What should we correct?
    .button = Send the request
    .empty = Say what should be corrected
    .long = Use at most { $most } characters
deletion =
    Once the registration office has carried this out, all your phones stop working. You will not be able to log in here, or to any service with a code from the app.

    Some records must be kept for a time, and the log stays without your personal details. To come back, you will have to register again.

    You need give no reason. Until then everything works as before, and you can take the request back.
    .title = Ask for your data to be deleted?
    .button = Ask for deletion
request-filed = The registration office of { $issuer } will decide on it. You can follow it, or take it back, under My data.
    .title = Your request has been sent
request-waiting = You have a request of this kind that has not been decided. To send another, first take that one back under My data.
    .title = An earlier request is still waiting
done-withdrawal = The registration office will not act on it.
    .title = Your request was taken back

## Problems

problem-not-found = Check the address. If you followed an old link, what it led to may be gone.
    .title = Page not found
problem-unreadable = The browser sent something that this page cannot use. Nothing has changed. Go back and try again.
    .title = We could not read that request
problem-not-logged-in =
    { $why ->
        [idle] We logged you out after 15 minutes without activity, to keep you safe.
        [age] We logged you out because you logged in 12 hours ago.
        [logged_out] You logged this browser out, here or under My activity in another one.
        [password_set] We logged you out because a new password was chosen for your account.
        [email_restored] We logged you out because a change of your e-mail address was undone.
        [suspended] We logged you out because { $issuer } suspended your account.
        [locked] We logged you out because your account was locked.
        [deleted] We logged you out because your account was deleted.
        [phone_deleted] We logged you out because the phone that you logged in with was deleted.
        [phone_suspended] We logged you out because the phone that you logged in with was suspended.
        [phone_revoked] We logged you out because the phone that you logged in with has stopped working. We have e-mailed you the reason.
        [card] We logged you out because the ID card that you logged in with is no longer accepted.
        [none] Log in to see this page.
       *[unknown] Your earlier login has ended. Log in again to go on.
    }
    .title = You are not logged in
problem-log-in-again =
    { $why ->
        [approval] You logged in with the app alone. For this, we need your ID card, or your password and a code. We will bring you back here.
       *[old] You logged in a while ago, and for this we need to be sure that it is still you. We will bring you back here.
    }
    .title = Log in again to go on
problem-needs-card = For this, you must have logged in with your ID card in the last few minutes. Nothing has changed. We will bring you back here.
    .title = Log in with your ID card to go on
problem-foreign-form = It came from another site, or from before you last logged in. Nothing has changed.
    .title = This form cannot be used
problem-too-fast = Too many requests have come from your browser or your network. Nothing was changed. Wait a minute, and try again.
    .title = Please wait a minute
problem-sent-earlier = You sent it during an earlier login, so we cannot show its result. Check whether it took effect before you fill it in again.
    .title = You have sent this form already
problem-still-running = You have sent this form already. Reload this page in a minute to see the result. If none comes, check whether the form took effect before you fill it in again.
    .title = We are still working on it

problem-unavailable = This is not your fault. Try again in a few minutes, and check then whether your last step took effect.
    .title = The service is not available right now

# It ends an error page. The reference finds the request in the server's log.
problem-reference = Reference: { $reference }. Quote it if you ask for help.

## Mail. Each also has { $name }, { $url } and { $time }.

mail-greeting = Hello { $name },
# It ends every notice.
mail-not-me =
    If this was not you, or your phone is lost, open this link. It lets you suspend your phones, and says what else to do:
    { $not-me }
mail-signature =
    { $issuer }
    { $url }
    Help: { $contact }

mail-code =
    Your code for adding a phone is:

    { $code }

    Type it into the portal within 10 minutes. Do not tell it to anybody: our staff will never ask you for it.

    If you are not adding a phone, somebody has logged in as you. Go to { $url }/lost at once, and have your ID card blocked if it is not with you.
    .subject = Your code for adding a phone
mail-address-code =
    Your code for confirming this e-mail address is:

    { $code }

    Type it into the portal within 10 minutes. If you did not ask for it, somebody has mistyped their address, and you can ignore this.
    .subject = Your code for confirming your e-mail address
mail-address-changed =
    Your e-mail address was changed to { $email } on { $time }. We will no longer write to this one.

    If you did not do that, ask the office that issued your ID card to block the card, and undo the change here within 7 days:
    { $link }
    .subject = Your e-mail address was changed
mail-address-restored = The change of your e-mail address was undone on { $time }. We write to this one again. Requests, agreements, a user name and a password from after the change are taken back, and phones that were added since are suspended.
    .subject = Your e-mail address is back
mail-address-undone =
    The change to this e-mail address was undone on { $time }, from the earlier address. We no longer write here.

    If you did not do that, somebody else can read your e-mail at the earlier address. Ask the registration office of { $issuer } to change your address. Nobody can undo their change.
    .subject = The change of your e-mail address was undone
mail-username = Your user name is now “{ $username }”. You can give it instead of your personal number when you log in to the portal.
    .subject = You have a user name
mail-username-lost = The user name “{ $username }”, which you chose, no longer logs you in. Use your personal number, or the name that the portal shows under Account.
    .subject = Your user name has changed
mail-phone-not-restored = We had to go back to an earlier copy of our data, so a phone that you added recently no longer works. Log in to the portal with your ID card, and add it again. We are sorry for the trouble.
    .subject = Please add your phone again
mail-password =
    { $why ->
        [reset] Your password was reset on { $time }, with a link from an e-mail and a code from your phone.
        [password] Your password was changed on { $time }, after a login with the old one and a code from your phone.
       *[card] A new password was chosen for you on { $time }, after a login with your ID card.
    }
    .subject = You have a new password
mail-password-expiring = Your password expires on { $end }. Change it under Account on the portal, or we will ask for a new one when you next log in with it.
    .subject = Your password is about to expire
mail-source-blocked = A wrong password was entered 5 times in your name, from the internet address { $address }. We take no password for you from there until { $until }. Your ID card and your phones work as before.
    .subject = Wrong passwords in your name
mail-reset =
    To choose a new password, open this link within an hour. You will need a code from the app too.
    { $link }

    If you did not ask for this, you can ignore it. Your password stays as it is.
    .subject = Choose a new password
mail-no-password =
    Somebody asked to reset your password, but you have never chosen one. To choose your first, log in with your ID card and go to Account.

    If you did not ask for this, you can ignore it.
    .subject = You have no password yet
mail-lost =
    To suspend your phones, open this link and press the button there:
    { $link }

    If you did not ask for this, you can ignore it. Your phones keep working.
    .subject = Suspend your lost phone
mail-request =
    { $why ->
        [credential] On { $time } you applied to use your phone for logging in. We will write to you when the registration office has decided.
        [deletion] On { $time } you asked for your data to be deleted. Once that is carried out, your phones stop working.
       *[correction] On { $time } you asked for your data to be corrected.
    }

    You can follow the request, or take it back, under My data on the portal.
    .subject = We have received your request
mail-level = The security level of the phone “{ $phone }” was raised on { $time }. More services now accept its codes.
    .subject = { $phone } has a higher level
mail-activated =
    The phone “{ $phone }” was added on { $time }. Services now accept its codes as proof that it is you.
    .subject = { $phone } was added
mail-deleted =
    The phone “{ $phone }” was deleted on { $time }. Its codes no longer work.
    .subject = { $phone } was deleted
mail-signed-off =
    The phone “{ $phone }” was removed in its app on { $time }. Its codes no longer work. To get codes again, add a phone on the portal.
    .subject = { $phone } was removed in its app
mail-protection =
    { $why ->
        [biometrics] The app on the phone “{ $phone }” was set to open with a fingerprint or a face on { $time }.
       *[pin] The app on the phone “{ $phone }” was given a new PIN on { $time }.
    }
    .subject = The app on { $phone } is now unlocked in a new way
mail-revoked =
    { $why ->
        [expired] The phone “{ $phone }” no longer works, because the ID card that it was added with has expired.
        [replaced] The phone “{ $phone }” no longer works, because the ID card that it was added with has been replaced.
        [left_behind] The phone “{ $phone }” no longer works, because it was not ticked when your phones were moved to a new ID card on { $time }.
        [wrong_pins] The phone “{ $phone }” no longer works, because its app’s PIN was wrong ten times in a row.
       *[revoked] The phone “{ $phone }” no longer works, because the ID card that it was added with has been cancelled by the office that issued it.
    }

    To use it again, log in with a valid card and add it anew.
    { $why ->
        [wrong_pins] If that was not you, somebody else has had the phone.
       *[other] If you did not expect this, ask the office that issues your ID card.
    }
    .subject = { $phone } has stopped working
mail-suspended =
    { $why ->
        [card_on_hold] The phone “{ $phone }” is suspended, because the ID card that it was added with has been put on hold. It will work again when the card’s issuer lifts the hold, or when you log in with a new card and move the phone to it.
        [card_untrusted] The phone “{ $phone }” is suspended, because { $issuer } no longer accepts the ID card that it was added with. To keep it, log in with another card and move the phone to that.
        [lost] The phone “{ $phone }” was suspended on { $time }, because a phone of yours was reported lost or misused. When you can, log in with your ID card, and delete it or tell us that you have it. The registration office of { $issuer } can help you too.
        [copied] The phone “{ $phone }” was suspended on { $time }, because two copies of its app have been used. That happens when the phone’s data is restored from a backup, or when somebody has copied it. Log in with your ID card, delete the phone, and add it again with a new PIN.
       *[staff] The phone “{ $phone }” has been suspended by { $issuer }. Contact { $issuer } to have it work again.
    }
    .subject = { $phone } is suspended
mail-restored = The phone “{ $phone }” is no longer suspended. Services accept its codes again.
    .subject = { $phone } works again
mail-card-expiring =
    Your ID card stops working for logins on { $expiry }. The phones that you added with it will work until { $end }.

    To keep them, have the card renewed, log in with it before then, and choose the phones to keep.
    .subject = Your ID card stops working for logins on { $expiry }
mail-carry-over =
    { $why ->
        [expired] Your ID card stopped working for logins on { $expiry }.
       *[replaced] Your ID card has been replaced or renewed.
    }

    The phones that you added with it will stop working on { $end }. To keep them, log in with your new card before then, and choose the phones to keep.
    .subject = Log in with your new ID card to keep your phones
mail-carried-over =
    The phone “{ $phone }” was moved to a new ID card on { $time }. It keeps working.

    If you have no new card, tell the office that issues ID cards at once.
    .subject = { $phone } was moved to your new ID card
mail-wait =
    Several wrong codes were entered in your name at { $party }. It will take no code for you until { $until }, unless you end the wait in the app or on the portal. Other services work as before.

    If you did not enter them, somebody is guessing. Tell { $party }, and change any password that you use there.
    .subject = Wrong codes at { $party }
mail-allowance =
    Many wrong codes have been entered in your name at { $party }. After { $left } more, it will take no code for you at all.

    Reset the count in the app, or under My activity on the portal. If you did not enter them, tell { $party } too.
    .subject = Many wrong codes at { $party }
mail-blocked =
    So many wrong codes have been entered in your name at { $party } that it takes no more codes for you. Other services work as before.

    To lift the block, reset the count in the app, or under My activity on the portal.
    .subject = Your codes are blocked at { $party }
mail-blocked-everywhere =
    So many wrong codes in a row have been entered in your name, at several services and last at { $party }, that no service takes codes for you now.

    To lift the block, reset the count in the app, or log in to the portal with your ID card and go to My activity.
    .subject = Your codes are blocked at every service
mail-replayed =
    A code that you had just used elsewhere was entered at { $party } on { $time }. It was refused.

    If you typed the same code twice, wait for the next one. If not, somebody saw your code: check that the page into which you typed it was genuine.
    .subject = A used code was entered at { $party }
mail-held =
    You answered “Not me” to a request of { $party }. Nothing was approved, and it cannot ask you again until { $until }. Your codes work as before.

    Somebody may know your name or password there, so tell { $party }. If the answer was a slip, let it ask again under My activity on the portal.
    .subject = Requests of { $party } are held back
mail-decision =
    { $why ->
        [returned] The registration office has sent your request back. Put this right, and send it again on the portal:
        [rejected] The registration office has refused your request. This is its reason:
       *[approved]
            { $kind ->
                [correction] The registration office has corrected your data. You can see it under My data on the portal.
               *[credential] The registration office has approved your request. Log in with your ID card to add your phone.
            }
    }
    { $reason }
    .subject =
        { $why ->
            [returned] Your request was sent back
            [rejected] Your request was refused
           *[approved] Your request was approved
        }
mail-invitation =
    { $issuer } invites you to add your phone. You can then use it to log in and to confirm that it is you.

    You need your ID card with its PIN, a computer with a card reader, and your phone. It takes about 5 minutes. Start here:
    { $url }
    .subject = Add your phone at { $issuer }
mail-reminder =
    You have not added your phone at { $issuer } yet.

    You need your ID card with its PIN, a computer with a card reader, and your phone. It takes about 5 minutes. Start here:
    { $url }
    .subject = Reminder: add your phone at { $issuer }
mail-address-replaced =
    { $issuer } changed your e-mail address on { $time }. We will no longer write to this one.

    If you did not expect that, contact the help desk of { $issuer }.
    .subject = Your e-mail address was changed for you
mail-mailbox =
    The help desk of { $issuer } made this your e-mail address on { $time }. Codes and notices now come here.

    If you did not ask for that, tell the help desk.
    .subject = We now write to this address
mail-person-suspended =
    { $issuer } suspended your account on { $time }. You cannot log in, and your phones do not work, until that is lifted. This is the reason:

    { $reason }
    .subject = Your account is suspended
mail-person-locked =
    { $why ->
        [unused] Your account was locked on { $time }, because it has not been used for a long time. To lift the lock, log in to the portal with your ID card.
       *[ended] Your account was locked on { $time }, because your work or studies at { $issuer } have ended. Unless that changes, it will be deleted.
    }

    While it is locked, your password and your phones do not work.
    .subject = Your account is locked
mail-person-released = Your account is no longer suspended or locked. You can log in and use your phones again.
    .subject = Your account works again
mail-person-deleted =
    { $why ->
        [requested] As you asked, your account was deleted on { $time }.
        [misconduct] Your account was deleted on { $time }, after a suspension for misconduct.
        [unapproved] Your registration was deleted on { $time }, since no request of yours was approved.
       *[ended] Your account was deleted on { $time }, because your work or studies at { $issuer } have ended.
    }

    Your phones no longer work. We must keep your records until { $end }, and will then erase them.
    .subject = Your account was deleted
mail-warning =
    { $why ->
        [lock_unused] You have not used your account for a long time, so it will be locked on { $end }. To keep it, log in to the portal or use a code from your phone before then.
        [lock_ended] Your work or studies at { $issuer } have ended or are about to, so your account will be locked on { $end }. If you need it for longer, contact { $issuer }.
        [delete_unapproved] You registered with { $issuer }, but no request of yours is waiting or approved. Unless you send one on the portal, your registration will be deleted on { $end }.
       *[delete] Your account is locked, and will be deleted on { $end } with all your phones. If you still need it, contact { $issuer } before then.
    }
    .subject =
        { $why ->
            [lock_unused] Your account will be locked
            [lock_ended] Your account will be locked
           *[delete] Your account will be deleted
        }
mail-staff-unused = You have not entered the back office for a long time, so your staff account will be locked on { $end }. To keep it, log in at { $url }/office before then.
    .subject = Your staff account will be locked
