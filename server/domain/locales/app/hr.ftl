
### The web app. Its messages have no attributes, and cannot select by a placeholder.

## The frame

app-back = Natrag
app-done = U redu
app-continue = Nastavite
app-try-again = Pokušajte ponovno
app-language = Jezik
app-open-portal = Otvorite portal
app-install = Dodajte na početni zaslon
app-copied = Kopirano
app-not-copied = Preglednik nije dopustio kopiranje
app-no-script = Aplikaciji je potreban JavaScript. Uključite ga u postavkama preglednika.
app-notification = Čeka vas zahtjev.

## Adding the phone

app-welcome-title = Dodajte ovaj mobitel
app-welcome =
    Na računalu se osobnom iskaznicom prijavite na portal ustanove { $issuer } i odaberite „Dodajte mobitel”.

    Kada se prikaže QR kod, skenirajte ga ovdje.
app-scan = Skenirajte QR kod
app-use-link = Upotrijebite poveznicu
app-scanner-title = Usmjerite kameru prema QR kodu
app-scanner = Držite mobitel tako da cijeli kod stane u okvir.
app-paste-title = Zalijepite poveznicu
app-paste = Na portalu se uz QR kod nalazi poveznica. Kopirajte je i zalijepite ovdje.
app-link = Poveznica
app-bad-link = To nije kod ni poveznica portala { $issuer }. Upotrijebite ono što prikazuje portal ili stranica za prijavu.
app-unknown-issuer = Taj kod nije od ustanove { $issuer }. Upotrijebite aplikaciju ustanove koja ga je prikazala.
app-protection-title = Odaberite kako ćete otključavati aplikaciju
app-protection = Nastavite samo ako upravo sada sami dodajete ovaj mobitel na portalu.
app-phone-name = Naziv ovog mobitela
app-name-iphone = iPhone
app-name-android = Android mobitel
app-name-other = Moj mobitel
app-bad-phone-name = Naziv mobitela mora biti jedan redak do 64 znaka. Vratite se i promijenite ga.
app-by-biometrics = Upotrijebite otisak prsta ili lice
app-biometrics-hint = Zaključavanje samog mobitela. Radi i bez mreže.
app-by-pin = Odaberite PIN
app-pin-hint = Za otključavanje PIN-om svaki je put potrebna mreža.
app-unfinished-title = Dovršite dodavanje ovog mobitela
app-unfinished = Dodavanje mobitela „{ $phone }” prekinuto je. Možete ga dovršiti bez ponovnog skeniranja.
app-finish = Dovršite
app-not-now = Ne sada
app-already-scanned-title = Ovaj je mobitel već skenirao taj kod
app-already-scanned = Otključajte aplikaciju i upišite njezin kod na portalu.
app-link-unusable-title = QR kod više ne vrijedi
app-link-unusable = Istekao je ili je već upotrijebljen. Mobitel nije dodan. Na portalu zatražite novi QR kod.
app-claimed-by-another-title = Drugi je mobitel prvi skenirao QR kod
app-claimed-by-another = Nijedan mobitel nije dodan. Počnite ispočetka na portalu, na mjestu gdje nitko ne vidi vaš zaslon.
app-too-many = Aplikacija ne može primiti više mobitela. Najprije uklonite jedan.

## Browsers that would lose a credential

app-copy-link = Kopirajte poveznicu
app-copy-address = Kopirajte adresu ove stranice
app-install-first-title = Najprije dodajte aplikaciju na početni zaslon
app-install-first =
    1. Dodirnite Dijeli, kvadrat sa strelicom. Možda se nalazi u izborniku preglednika.

    2. Odaberite „Dodaj na početni zaslon”.

    3. S početnog zaslona otvorite { $issuer } i ondje skenirajte QR kod s portala.

    Sam bi preglednik zaboravio ovaj mobitel nakon 7 dana.
app-in-app-browser-title = Otvorite ovu stranicu u svojem pregledniku
app-in-app-browser =
    Sada je otvorena unutar druge aplikacije, koja bi zaboravila ovaj mobitel.

    U izborniku te aplikacije odaberite „Otvori u pregledniku”. Možete i kopirati adresu pa je zalijepiti u Chrome ili Safari.
app-is-private = U privatnom ste prozoru? Najprije pročitajte ovo
app-private-window-title = Izađite iz privatnog prozora
app-private-window =
    Privatni prozor pri zatvaranju sve zaboravlja, pa bi aplikacija prestala raditi.

    Kopirajte adresu i zalijepite je u običan prozor.
app-no-camera-title = Aplikacija ne može upotrijebiti kameru
app-no-camera =
    U postavkama mobitela ili preglednika dopustite ovoj aplikaciji pristup kameri pa pokušajte ponovno.

    Bez kamere upotrijebite poveznicu uz QR kod na portalu.
app-unsupported-title = Ovaj je preglednik prestar za aplikaciju
app-unsupported = Ažurirajte mobitel ili otvorite ovu stranicu u novijem Chromeu, Safariju ili Firefoxu. Pomoć: { $contact }
app-erased-title = Preglednik je izbrisao podatke aplikacije
app-erased =
    To se događa kada mobitelu ponestane prostora ili se preglednik očisti. Ovaj mobitel više ne može prikazivati kodove.

    Prijavite se na portal osobnom iskaznicom, ondje izbrišite mobitel i ponovno ga dodajte.
app-add-again = Ponovno dodajte ovaj mobitel

## Unlocking

app-pin = PIN
app-pin-progress = Upisano znamenki: { $count }
app-erase-digit = Izbrišite zadnju znamenku
app-new-pin-title = Odaberite PIN od 6 znamenki
app-new-pin = Nemojte upotrijebiti PIN iskaznice ni datum rođenja.
app-repeat-pin-title = Ponovno upišite PIN
app-repeat-pin = Zapamtite ga. Nitko vam ga ne može reći.
app-pins-differ = PIN-ovi nisu bili jednaki. Odaberite ga ponovno.
app-obvious-pin = Taj je PIN prelako pogoditi. Odaberite drugi.
app-enter-pin-title = Upišite svoj PIN
app-wrong-pin = Pogrešan PIN. Preostalo pokušaja: { $count }
app-pin-needs-network = Nema veze s ustanovom { $issuer }, a za PIN je potrebna mreža.
app-request-waits = Čeka vas zahtjev. Otključajte aplikaciju da biste ga vidjeli.
app-forgot-pin = Ne sjećam se PIN-a
app-locked-title = Aplikacija je zaključana
app-unlock = Otključajte
app-cannot-unlock = Ne mogu je otključati
app-cancelled = Mobitel nije potvrdio da ste to vi. Ništa nije promijenjeno.
app-no-biometrics = Zaključavanje ovog mobitela ovdje se ne može upotrijebiti. Ništa nije promijenjeno.
app-switch = Prijeđite na „{ $phone }”
app-too-many-pins-title = PIN je deset puta bio pogrešan
app-too-many-pins = Mobitel „{ $phone }” više ne radi. Želite li ga ponovno upotrebljavati, prijavite se na portal osobnom iskaznicom i dodajte ga. Pomoć: { $contact }

## Codes

app-code-title = Vaš kod
app-seconds-left = Vrijedi još { $count } s
app-next-code = Sljedeći kod stiže za { $count } s
app-copy-code = Kopirajte kod
app-lock = Zaključajte aplikaciju
app-pending = Zadnji korak: upišite ovaj kod na portalu.
app-still-pending = Najprije upišite kod iz aplikacije na portalu.
app-ready = Mobitel je spreman. Svaki kod vrijedi jednom, stoga upotrijebite sljedeći.
app-offline = Nema veze s ustanovom { $issuer }. Kodovi i dalje rade, ali zahtjevi ne mogu stići.
app-suspended-title = Ovaj je mobitel suspendiran
app-suspended = Kodove mobitela „{ $phone }” zasad ne prihvaća nijedna usluga. Na portalu i u e-pošti piše zašto i što učiniti. Pomoć: { $contact }
app-unlock-anyway = Ipak prikažite kod
app-ended-title = Ovaj je mobitel izbrisan
app-ended =
    Mobitel „{ $phone }” više ne radi. Izbrisan je na portalu, njegova osobna iskaznica više ne vrijedi ili dodavanje nije dovršeno.

    Želite li ga ponovno upotrebljavati, prijavite se na portal osobnom iskaznicom i dodajte ga.

## Approvals

app-approval-title = { $party } traži vaše odobrenje
app-number = Tri znamenke koje prikazuje { $party }
app-time-left = Preostalo vrijeme: { $time }
app-approve = Odobrite
app-decline = Odbijte
app-not-me = Nisam to ja pokrenuo/la
app-scan-to-log-in = Skenirajte za prijavu
app-type-code = Upišite kod
app-short-code-title = Upišite kod
app-short-code = Na stranici za prijavu odaberite „Umjesto toga upišite kod”. Upišite samo kod koji sami ondje vidite, nikada onaj koji vam je netko dao.
app-short-code-label = Osam slova
app-malformed-short-code = Upišite osam slova koja prikazuje stranica za prijavu.
app-scan-unusable = Taj je kod istekao ili nije namijenjen vama. Upotrijebite onaj koji stranica sada prikazuje.
app-too-many-short-codes = Previše je kodova bilo pogrešno. Skenirajte QR kod ili pričekajte 10 minuta.
app-scanned-warning = Nastavite samo ako ste ovo upravo sami započeli.
app-pin-to-approve = Za odobrenje upišite PIN.
app-level-too-low-title = Za ovu je uslugu potrebna vaša osobna iskaznica
app-level-too-low = Potrebna je viša razina od one koju ima ovaj mobitel. Ništa nije odobreno.
app-not-admitted-title = Ne možete se prijaviti u ovu uslugu
app-not-admitted = Dostupna je samo nekim osobama. Ako je to pogreška, obratite se svojoj školi, poslodavcu ili registracijskom uredu. Pomoć: { $contact }
app-not-added-title = Ovaj mobitel ovdje nije dodan
app-not-added =
    Ako je aplikacija na početnom zaslonu ili u drugom pregledniku, otvorite je ondje. Odaberite „Skenirajte za prijavu”, a zatim „Upišite kod”.

    Ako još nemate aplikaciju, najprije dodajte ovaj mobitel.
app-malformed-number = Upišite tri znamenke koje prikazuje usluga.
app-wrong-number = To nije broj koji prikazuje usluga. Pogledajte ga ponovno.
app-approved-title = Odobreno
app-approved = Možete se vratiti u uslugu { $party }.
app-declined-title = Odbijeno
app-declined = Usluga { $party } obaviještena je da ste odbili.
app-reported-title = Zahtjev je zaustavljen
app-reported = Usluga { $party } neko vam vrijeme ne može slati zahtjeve. Ako netko možda zna vašu lozinku za nju, promijenite je.
app-approval-gone-title = Ovaj je zahtjev završen
app-approval-gone = Istekao je, već je odgovoreno ili je broj triput bio pogrešan. Ako vam još treba, počnite ispočetka u usluzi.
app-turn-on-notifications = Obavještavajte me o zahtjevima
app-no-notifications = Obavijesti nije bilo moguće uključiti. Zahtjevi se i dalje prikazuju dok je aplikacija otvorena.

## Settings

app-settings-title = Postavke
app-change-pin = Promijenite PIN
app-present-pin-title = Upišite sadašnji PIN
app-pin-changed-title = Aplikacija ima novi PIN
app-pin-changed = Od sada upotrebljavajte njega. O promjeni smo vam poslali e-poruku.
app-biometrics-on-title = Aplikacija sada upotrebljava zaključavanje mobitela
app-biometrics-on = PIN više nije potreban. O promjeni smo vam poslali e-poruku.
app-add-another = Skenirajte još jedan QR kod
app-notifications-granted = Obavijesti o zahtjevima uključene su.
app-notifications-default = Obavijesti o zahtjevima isključene su. Možete ih uključiti ispod koda.
app-notifications-denied = Obavijesti su blokirane. Možete ih dopustiti u postavkama mobitela.
app-notifications-unsupported = Ovaj preglednik nema obavijesti. Otvorite aplikaciju kada usluga zatraži odobrenje.
app-allowances-title = Pogrešni kodovi
app-allowances = U ovim su uslugama u vaše ime upisani pogrešni kodovi. Poništite brojanje samo ako ste to bili vi.
app-codes-left = Nakon nekoliko pogrešnih kodova morate pričekati, a blokada slijedi nakon još ovoliko: { $count }
app-codes-wait = Ne prihvaća kodove još { $time }
app-codes-blocked = Blokirano dok ne poništite brojanje
app-refill = To sam bio/la ja: poništite brojanje
app-refilled = Brojanje je poništeno. Sve usluge ponovno prihvaćaju vaše kodove.
app-no-wrong-codes = U vaše ime nije upisan nijedan pogrešan kod.
app-remove = Uklonite ovaj mobitel
app-sign-off-title = Ukloniti mobitel „{ $phone }”?
app-sign-off =
    Njegovi će kodovi odmah prestati raditi.

    Zatim ga možete ponovno dodati na portalu, osobnom iskaznicom, i iznova odabrati način otključavanja.
app-sign-off-button = Uklonite „{ $phone }”
app-keep = Zadržite ga
app-signed-off-title = Mobitel „{ $phone }” je uklonjen
app-signed-off = Njegovi kodovi više ne rade.
app-forgotten-title = Mobitel „{ $phone }” uklonjen je iz aplikacije
app-forgotten = Ako je još na popisu na portalu, izbrišite ga i ondje.

## Failures

app-unreachable = Nije moguće spojiti se s ustanovom { $issuer }. Provjerite mrežu pa pokušajte ponovno.
app-refused = Ustanova { $issuer } to je odbila. Ako se ponovi, uklonite ovaj mobitel i ponovno ga dodajte ili se obratite ustanovi { $issuer }. Pomoć: { $contact }
app-failure-title = Preglednik nije dopustio rad aplikacije
app-failure = Ništa nije izgubljeno. Provjerite ima li mobitel slobodnog prostora i dopušta li preglednik ovoj stranici spremanje podataka. Pomoć: { $contact }
app-update-title = Aplikaciju treba ažurirati
app-update = Spojite se na mrežu pa pokušajte ponovno. Ništa nije izgubljeno.
app-damaged-title = Podaci aplikacije oštećeni su
app-damaged = Ako ponovni pokušaj ne pomogne, počnite ispočetka. Zatim izbrišite ovaj mobitel na portalu i ponovno ga dodajte. Pomoć: { $contact }
app-start-afresh = Izbrišite ih i počnite ispočetka
