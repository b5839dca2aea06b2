
### The web app. Its messages have no attributes, and cannot select by a placeholder.

## The frame

app-back = Back
app-done = OK
app-continue = Continue
app-try-again = Try again
app-language = Language
app-open-portal = Open the portal
app-install = Add to the home screen
app-copied = Copied
app-not-copied = The browser did not allow copying
app-no-script = The app needs JavaScript. Turn it on in the browser’s settings.
app-notification = A request is waiting for you.

## Adding the phone

app-welcome-title = Add this phone
app-welcome =
    On a computer, log in to the portal of { $issuer } with your ID card, and choose “Add a phone”.

    When it shows a QR code, scan that here.
app-scan = Scan the QR code
app-use-link = Use a link instead
app-scanner-title = Point the camera at the QR code
app-scanner = Hold the phone so that the whole code fits in the frame.
app-paste-title = Paste the link
app-paste = The portal has a link beside its QR code. Copy it, and paste it here.
app-link = Link
app-bad-link = That is no code or link of { $issuer }. Use the one that the portal or the login page shows.
app-unknown-issuer = That code is not from { $issuer }. Use the app of whoever showed it.
app-protection-title = Choose how to unlock the app
app-protection = Go on only if you are adding this phone on the portal yourself, right now.
app-phone-name = Name of this phone
app-name-iphone = iPhone
app-name-android = Android phone
app-name-other = My phone
app-bad-phone-name = The phone’s name must be one line of up to 64 characters. Go back and change it.
app-by-biometrics = Use fingerprint or face
app-biometrics-hint = The phone’s own lock. It works without a network.
app-by-pin = Choose a PIN
app-pin-hint = A PIN needs a network each time that you unlock the app.
app-unfinished-title = Finish adding this phone
app-unfinished = Adding “{ $phone }” was interrupted. You can finish it without scanning again.
app-finish = Finish it
app-not-now = Not now
app-already-scanned-title = This phone has scanned that code already
app-already-scanned = Unlock the app, and type its code into the portal.
app-link-unusable-title = The QR code no longer works
app-link-unusable = It has expired or was used. This phone was not added. Get a new QR code on the portal.
app-claimed-by-another-title = Another phone scanned the QR code first
app-claimed-by-another = Neither phone was added. Start again on the portal, where nobody can see your screen.
app-too-many = This app holds as many phones as it can. Remove one first.

## Browsers that would lose a credential

app-copy-link = Copy the link
app-copy-address = Copy this page’s address
app-install-first-title = Add the app to your home screen first
app-install-first =
    1. Tap Share, the square with an arrow. It may be in the browser’s menu.

    2. Choose “Add to Home Screen”.

    3. Open { $issuer } from your home screen, and scan the portal’s QR code there.

    The browser itself would forget this phone after 7 days.
app-in-app-browser-title = Open this page in your browser
app-in-app-browser =
    It is now open inside another app, which would forget this phone.

    Choose “Open in browser” in that app’s menu. Or copy the address, and paste it into Chrome or Safari.
app-is-private = In a private window? Read this first
app-private-window-title = Leave the private window
app-private-window =
    A private window forgets everything when it closes, so the app would stop working.

    Copy the address, and paste it into an ordinary window.
app-no-camera-title = The app cannot use the camera
app-no-camera =
    Allow the camera for this app in the phone’s or the browser’s settings, then try again.

    Without a camera, use the link beside the portal’s QR code.
app-unsupported-title = This browser is too old for the app
app-unsupported = Update the phone, or open this page in a recent Chrome, Safari or Firefox. Help: { $contact }
app-erased-title = The browser has erased the app’s data
app-erased =
    That happens when a phone is short of space, or its browser is cleaned. This phone cannot show codes any more.

    Log in to the portal with your ID card, delete the phone there, and add it again.
app-add-again = Add this phone again

## Unlocking

app-pin = PIN
app-pin-progress = Digits entered: { $count }
app-erase-digit = Erase the last digit
app-new-pin-title = Choose a PIN of 6 digits
app-new-pin = Do not use your card’s PIN or your date of birth.
app-repeat-pin-title = Enter the PIN again
app-repeat-pin = Remember it. Nobody can look it up for you.
app-pins-differ = The two PINs were not the same. Choose one again.
app-obvious-pin = That PIN is too easy to guess. Choose another.
app-enter-pin-title = Enter your PIN
app-wrong-pin = Wrong PIN. Tries left: { $count }
app-pin-needs-network = { $issuer } cannot be reached, and the PIN needs a network.
app-request-waits = A request is waiting. Unlock the app to see it.
app-forgot-pin = I forgot my PIN
app-locked-title = The app is locked
app-unlock = Unlock
app-cannot-unlock = I cannot unlock it
app-cancelled = The phone did not confirm that it is you. Nothing has changed.
app-no-biometrics = This phone’s own lock cannot be used here. Nothing has changed.
app-switch = Switch to “{ $phone }”
app-too-many-pins-title = The PIN was wrong ten times
app-too-many-pins = “{ $phone }” no longer works. To use this phone again, log in to the portal with your ID card and add it. Help: { $contact }

## Codes

app-code-title = Your code
app-seconds-left = Valid for { $count } s
app-next-code = The next code comes in { $count } s
app-copy-code = Copy the code
app-lock = Lock the app
app-pending = Last step: type this code into the portal.
app-still-pending = Type the app’s code into the portal first.
app-ready = This phone is ready. Each code works once, so use the next one.
app-offline = { $issuer } cannot be reached. Codes still work, but requests cannot arrive.
app-suspended-title = This phone is suspended
app-suspended = No service accepts the codes of “{ $phone }” for now. The portal and your e-mail say why, and what to do. Help: { $contact }
app-unlock-anyway = Show a code anyway
app-ended-title = This phone was deleted
app-ended =
    “{ $phone }” no longer works. It was deleted on the portal, its ID card is no longer valid, or adding it was not finished.

    To use it again, log in to the portal with your ID card and add it.

## Approvals

app-approval-title = { $party } asks you to approve
app-number = The 3 digits that { $party } shows
app-time-left = Time left: { $time }
app-approve = Approve
app-decline = Decline
app-not-me = I did not start this
app-scan-to-log-in = Scan to log in
app-type-code = Type a code
app-short-code-title = Type the code
app-short-code = On the login page, choose “Type a code instead”. Enter only a code that you see there yourself, never one that somebody gives you.
app-short-code-label = The 8 letters
app-malformed-short-code = Enter the 8 letters that the login page shows.
app-scan-unusable = That code has run out, or is not meant for you. Use the one that the page shows now.
app-too-many-short-codes = Too many codes were wrong. Scan the QR code, or wait 10 minutes.
app-scanned-warning = Go on only if you began this yourself, just now.
app-pin-to-approve = Enter your PIN to approve.
app-level-too-low-title = This service needs your ID card
app-level-too-low = It needs a higher level than this phone has. Nothing was approved.
app-not-admitted-title = You cannot log in to this service
app-not-admitted = It is open only to some people. If that is a mistake, ask your school, employer or registration office. Help: { $contact }
app-not-added-title = This phone has not been added here
app-not-added =
    If the app is on your home screen or in another browser, open it there. Choose “Scan to log in”, and then “Type a code”.

    If you have no app yet, add this phone first.
app-malformed-number = Enter the 3 digits that the service shows.
app-wrong-number = That is not the number that the service shows. Look at it again.
app-approved-title = Approved
app-approved = You can go back to { $party }.
app-declined-title = Declined
app-declined = { $party } was told that you said no.
app-reported-title = The request was stopped
app-reported = { $party } cannot send you requests for a while. If somebody may know your password there, change it.
app-approval-gone-title = This request has ended
app-approval-gone = It ran out, was answered already, or the number was wrong three times. If you still need it, start again at the service.
app-turn-on-notifications = Notify me of requests
app-no-notifications = Notifications could not be turned on. Requests still show while the app is open.

## Settings

app-settings-title = Settings
app-change-pin = Change the PIN
app-present-pin-title = Enter your present PIN
app-pin-changed-title = The app has a new PIN
app-pin-changed = Use it from now on. We have sent you an e-mail about the change.
app-biometrics-on-title = The app now uses the phone’s lock
app-biometrics-on = The PIN is no longer needed. We have sent you an e-mail about the change.
app-add-another = Scan another QR code
app-notifications-granted = Notifications of requests are on.
app-notifications-default = Notifications of requests are off. You can turn them on below the code.
app-notifications-denied = Notifications are blocked. You can allow them in the phone’s settings.
app-notifications-unsupported = This browser has no notifications. Open the app when a service asks you to approve.
app-allowances-title = Wrong codes
app-allowances = Wrong codes were typed in your name at these services. Reset the count only if that was you.
app-codes-left = Makes you wait after a few wrong codes, and blocks you after this many more: { $count }
app-codes-wait = Takes no code for { $time }
app-codes-blocked = Blocked until you reset the count
app-refill = That was me: reset the count
app-refilled = The count was reset. Every service takes your codes again.
app-no-wrong-codes = No wrong codes have been typed in your name.
app-remove = Remove this phone
app-sign-off-title = Remove “{ $phone }”?
app-sign-off =
    Its codes will stop working straight away.

    You can then add it again on the portal, with your ID card, and choose anew how to unlock it.
app-sign-off-button = Remove “{ $phone }”
app-keep = Keep it
app-signed-off-title = “{ $phone }” was removed
app-signed-off = Its codes no longer work.
app-forgotten-title = “{ $phone }” was removed from the app
app-forgotten = If the portal still lists it, delete it there too.

## Failures

app-unreachable = { $issuer } could not be reached. Check your network, then try again.
app-refused = { $issuer } has refused this. If it happens again, remove this phone and add it anew, or contact { $issuer }. Help: { $contact }
app-failure-title = The browser did not let the app work
app-failure = Nothing was lost. Check that the phone has free space, and that the browser allows this site to store data. Help: { $contact }
app-update-title = The app needs an update
app-update = Connect to a network, then try again. Nothing is lost.
app-damaged-title = The app’s data is damaged
app-damaged = If trying again does not help, start afresh. Then delete this phone on the portal, and add it again. Help: { $contact }
app-start-afresh = Erase it and start afresh
