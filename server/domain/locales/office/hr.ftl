
# This file is model-translated from en.ftl and has not been reviewed by a native speaker.

office = Osoblje se ovdje prijavljuje osobnom iskaznicom.
    .title = Službeno sučelje
    .people = Osobe
    .import = Uvoz
    .review = Provjera ovlasti
    .parties = Usluge
    .search = Pretraga
    .log = Dnevnik
office-denied =
    { $why ->
        [level_too_low] Vaša iskaznica radi, ali za službeno sučelje potrebna je iskaznica više razine sigurnosti.
        [unused] Vaš je službeni račun zaključan jer se dugo nije upotrebljavao. Može ga otključati administrator.
        [barred] Vaš je osobni račun suspendiran ili je prestao vrijediti, pa ne možete upotrebljavati svoj službeni račun.
       *[no_rights] Vaša iskaznica radi, ali nemate nijednu ulogu u službenom sučelju. Zatražite je od administratora.
    }
    .title = Ne možete pristupiti službenom sučelju
office-logged-out = Prije nego što napustite radno mjesto, izvadite iskaznicu iz čitača.
    .title = Odjavili ste se iz službenog sučelja
action-person = Idite na stranicu osobe
action-back = Vratite se

problem-not-in-office =
    { $why ->
        [idle] Odjavili smo vas nakon 15 minuta neaktivnosti.
        [age] Odjavili smo vas jer je od vaše prijave prošlo 10 sati.
        [logged_out] Odjavili ste se.
        [no_rights] Odjavili smo vas jer je prestala vaša posljednja uloga.
        [barred] Odjavili smo vas jer je vaš račun suspendiran ili zaključan.
        [card] Odjavili smo vas jer se vaša osobna iskaznica više ne prihvaća.
        [none] Prijavite se kako biste vidjeli ovu stranicu.
       *[unknown] Vaša je prijašnja prijava završena. Za nastavak se ponovno prijavite.
    }
    .title = Niste prijavljeni u službeno sučelje
problem-no-power = To ne dopušta nijedna od vaših uloga. Ništa nije promijenjeno.
    .title = To nije dio vaše uloge
problem-own-record = Ovdje nitko ne odlučuje o sebi niti mijenja vlastite podatke. Zamolite drugu ovlaštenu osobu. Ništa nije promijenjeno.
    .title = Ovo je zapis o vama
problem-higher-staff = Ova osoba ima ovlast izvan vaših jedinica, pa to može učiniti samo osoblje više jedinice. Ništa nije promijenjeno.
    .title = Obratite se osoblju više jedinice
problem-weak-cipher = Za službeno sučelje potrebna je veza s 256-bitnim šifriranjem, a vaš preglednik ili posrednički poslužitelj odabrao je slabije. Obratite se osobi koja ih održava.
    .title = Ova veza nije dovoljno sigurna
changed-meanwhile = Netko je drugi ovo promijenio dok vam je obrazac bio otvoren. Vaše promjene nisu spremljene. Počnite ispočetka kako biste vidjeli tu promjenu.
    .title = Zapis je u međuvremenu promijenjen
not-now = Status osobe to ne dopušta ili se promijenio otkako ste otvorili stranicu. Ništa nije promijenjeno.
    .title = To trenutačno nije moguće
unknown-source = Nijedan izvor tog naziva nije naveo nijednu osobu. Upišite ldap ili naziv uvezenog popisa.
shared-email = Istu adresu e-pošte ima i druga osoba. Kodove i poveznice poslane na nju primaju obje.
no-mail = Ova osoba nema adresu e-pošte, pa je o odluci ne možemo obavijestiti. Obavijestite je sami.
yes = Da
no = Ne

done-saved = Promjena je zabilježena u revizijskom dnevniku, pod vašim računom.
    .title = Spremljeno
done-suspended = Dok se suspenzija ne ukine, osoba se ne može prijaviti i njezini mobiteli ne rade.
    .title = Osoba { $name } je suspendirana
done-lifted = U nastavku provjerite postoji li za ovu osobu još koja prepreka.
    .title = Ukinuto
done-refilled = Sve usluge ponovno prihvaćaju kodove i lozinku ove osobe.
    .title = Brojač pogrešnih kodova za osobu { $name } vraćen je na nulu
done-phone = Njegovi kodovi više ne vrijede.
    .title = Mobitel je izbrisan
done-filed = Čeka na red za odluku službene osobe.
    .title = Zahtjev je podnesen
done-decided = Nalazi se u revizijskom dnevniku, pod vašim računom.
    .title = Odluka je zabilježena

role =
    .data-entry = Unos podataka
    .ra-officer = Službena osoba registracijskog ureda
    .help-desk = Služba za podršku
    .administrator = Administrator
    .auditor = Revizor
standing =
    .active = Aktivan
    .suspended = Suspendiran
    .locked = Zaključan
    .deleted = Izbrisan
request =
    .credential = Korištenje mobitela
    .correction = Ispravak
    .deletion = Brisanje
    .filed = Čeka odluku
    .withdrawn = Povučen
    .approved = Odobren
    .returned = Vraćen na doradu
    .rejected = Odbijen
    .lapsed = Prestao vrijediti
    .none = Nema zahtjeva
column =
    .name = Ime
    .number = OIB
    .unit = Jedinica
    .standing = Status
    .kind = Vrsta
    .last-day = Posljednji dan
    .sponsor = Odgovorna osoba
    .source = Izvor
    .action = Radnja
    .filed = Podnesen
    .reason = Razlog
    .level = Razina
    .used = Posljednja upotreba
    .client_id = Oznaka
    .keys = Ključevi
    .time = Vrijeme
    .lifted = Ukinuta
    .event = Događaj
    .by = Tko
    .details = Pojedinosti
    .role = Uloga
    .seen = Posljednja prijava ili otvaranje
    .checked = Posljednja provjera
    .kept = Zadržano
    .ended = Ukinuto
    .place = Gdje
    .column = Stupac
    .with_phone = S mobitelom
    .approved = S odobrenjem, bez poziva
    .waiting = Zahtjev čeka odluku
    .registered = Samo registrirani
    .barred = Suspendirani ili zaključani
    .total = Ukupno
    .invited = S pozivom, bez mobitela
    .is-invited = Poziv poslan
    .request = Zahtjev
    .phone = Mobitel
    .person = Osoba
    .address = IP adresa
    .decided = Odlučeno
    .field = Polje
    .old = Stara vrijednost
    .new = Nova vrijednost
    .approved-data = Mijenja odobrene podatke
filter =
    .any = Sve
    .button = Prikažite
    .unit = Jedinica
    .source = Izvor
    .source-hint = Ostavite prazno za sve osobe. Ili upišite ldap, naziv uvezenog popisa ili SCIM izvora.
    .phone = Mobitel
    .request = Zahtjev
    .invited = Poziv
    .standing = Status
    .person = OIB ili korisničko ime osobe
    .actor = Tko
    .party = Usluga
    .kind = Događaj
    .first-day = Prvi dan
    .last-day = Posljednji dan
has-phone =
    .yes = Ima mobitel
    .no = Nema mobitel
    .lost = Prijavljen gubitak
is-invited =
    .true = Poziv poslan
    .false = Poziv nije poslan

search = Upišite dijelove imena i prezimena, OIB-a, korisničkog imena ili adrese e-pošte. Velika slova i dijakritički znakovi ne utječu na pretragu. Za svaku pronađenu osobu bilježi se da ste vidjeli njezine podatke.
    .title = Pronađite osobu
    .button = Pretražite
    .found = Pronađene osobe
    .nobody = U vašim jedinicama nitko ne odgovara upitu.
    .more = Ima još rezultata. Dodajte riječ ili upišite OIB.
    .rights = Vaše uloge
people = Da biste vidjeli tko još nije dodao mobitel, odaberite „Nema mobitel” i „Odobren”. Za svaku prikazanu osobu bilježi se da ste vidjeli njezine podatke.
    .title = Osobe
    .invite = Pozovite osobe e-poštom
    .lift = Ukinite ograničenje za više osoba
    .next = Još osoba
add-person = Podatke koje još nemate možete izostaviti, osim OIB-a, imena i prezimena. Ako osoba ima samo ime ili samo prezime, drugo polje ostavite praznim.
    .title = Dodajte osobu
    .button = Dodajte osobu
edit-person = Ako polje ostavite praznim, taj se podatak briše. Novu adresu e-pošte mora potvrditi sama osoba ili službena osoba.
    .title = Promijenite zapis o osobi { $name }
    .button = Spremite
affiliate = Za sve osim zaposlenih treba navesti posljednji dan i odgovornu osobu. Ako u ovoj jedinici već postoji ručno unesena povezanost ove vrste, bit će zamijenjena.
    .title = Dodajte povezanost za osobu { $name }
    .kind = Vrsta
    .sponsor = Odgovorna osoba
    .primary = Ovo je temeljna povezanost i njezina je jedinica nadležna za osobu
    .button = Spremite povezanost
unaffiliate =
    { $why ->
        [locks] Osoba { $name } više se neće voditi kao „{ $kind }” u jedinici { $unit }. To joj je posljednja povezanost, pa će njezin račun biti zaključan { $time }, a mobiteli će prestati raditi.
       *[stays] Osoba { $name } više se neće voditi kao „{ $kind }” u jedinici { $unit }. Odbijat će je usluge koje zahtijevaju tu povezanost.
    }
    .title = Želite li prekinuti ovu povezanost osobe { $name }?
    .button = Prekinite povezanost
suspend = Osoba će odmah biti odjavljena, a njezini mobiteli neće raditi dok se suspenzija ne ukine.
    .title = Želite li suspendirati osobu { $name }?
    .reason = Razlog, koji osoba može vidjeti
    .misconduct = Suspenzija je zbog povrede pravila i uzima se u obzir za brisanje
    .silent = Osobi se ne šalje poruka e-pošte
    .button = Suspendirajte
mailbox = Na ovu adresu šaljemo kodove i poveznice za novu lozinku. Uvjerite se da razgovarate upravo s tom osobom. Obavijest šaljemo na obje adrese.
    .title = Promijenite adresu e-pošte osobe { $name }
    .email = Nova adresa e-pošte
    .check = Kako ste provjerili tko to traži?
    .button = Promijenite adresu e-pošte
extend = Račun vrijedi do kraja tog dana, koji mora biti u roku od { $days } dana od prestanka posljednje povezanosti.
    .title = Do kada osoba { $name } treba zadržati račun?
    .button = Produljite prijelazno razdoblje
delete-person = Mobiteli, lozinka i odobrenje ove osobe trajno prestaju vrijediti. Zapisi o njoj čuvaju se određeni broj mjeseci, a zatim se trajno uklanjaju.
    .title = Želite li izbrisati osobu { $name } zbog povrede pravila?
    .button = Izbrišite zbog povrede pravila
delete-their-phone = Njegovi će kodovi odmah prestati vrijediti, a { $name } će primiti poruku e-pošte. To se ne može poništiti.
    .title = Želite li izbrisati mobitel „{ $phone }”?
    .button = Izbrišite mobitel „{ $phone }”

person =
    .title = Osoba
    .findings = Zašto nije uspjelo?
    .no-findings = Za ovu osobu nema prepreka ni nedavnih neuspjelih pokušaja.
    .approve = Odobrite: potvrđujem da je ovaj zapis provjeren
    .file = Podnesite zahtjev
    .edit = Promijenite zapis
    .lift-suspension = Ukinite suspenziju
    .lift-lock = Otključajte račun
    .lift-loss = Mobiteli nisu izgubljeni
    .refill = Ukinite sve blokade
    .restore = Vratite račun
    .next = Sljedeći korak
    .step =
        { $why ->
            [lock_unused] Zaključavanje dana { $time }, ako se račun dotad ne upotrijebi
            [lock_ended] Zaključavanje dana { $time }, nakon prestanka posljednje povezanosti
            [unlock] Račun će uskoro biti otključan
            [erase] Trajno uklanjanje zapisa dana { $time }
           *[delete] Brisanje dana { $time }
        }
    .affiliations = Povezanosti s ustanovom
    .primary = Temeljna
    .end = Prekinite je odmah
    .affiliate = Dodajte ili promijenite povezanost
    .requests = Zahtjevi
    .software-keys = Ključevi u softveru
    .phones = Mobiteli
    .suspensions = Suspenzije
    .misconduct = Povreda pravila
    .mails = Najnovije poruke e-pošte
    .events = Događaji
    .viewers = Tko je vidio podatke ove osobe?
    .step-due =
        { $why ->
            [lock_unused] Račun će uskoro biti zaključan, ako se ne upotrijebi
            [lock_ended] Račun će uskoro biti zaključan, nakon prestanka posljednje povezanosti
            [unlock] Račun će uskoro biti otključan
            [erase] Zapisi će uskoro biti trajno uklonjeni
           *[delete] Račun će uskoro biti izbrisan
        }
finding =
    .deleted =
        { $why ->
            [requested] Račun je izbrisan dana { $time }, na zahtjev osobe.
            [misconduct] Račun je izbrisan dana { $time }, zbog povrede pravila.
            [unapproved] Račun je izbrisan dana { $time } jer nije dobio odobrenje.
           *[ended] Račun je izbrisan dana { $time }, nakon prestanka posljednje povezanosti.
        }
    .suspended = Osoblje je suspendiralo ovu osobu dana { $time }, pa se njezine prijave i kodovi odbijaju. Razlog: { $about }
    .locked =
        { $why ->
            [unused] Račun je zaključan jer se nije upotrebljavao. Otključava ga prijava osobnom iskaznicom. Možete i provjeriti tko vam se obraća, pa ga otključati ovdje.
           *[ended] Račun je zaključan jer je prestala posljednja povezanost. Potrebna je nova povezanost ili dulje prijelazno razdoblje.
        }
    .held = Osoba je na zahtjev usluge { $about } odgovorila „To nisam ja”, pa ta usluga ne može ponovno pitati do { $time }. Tu blokadu možete ukinuti.
    .not_approved =
        { $why ->
            [filed] Osoba još ne može dodati mobitel: njezin zahtjev čeka odluku službene osobe.
            [returned] Osoba ne može dodati mobitel: zahtjev joj je vraćen na doradu i mora ga ponovno poslati.
            [rejected] Osoba ne može dodati mobitel: njezin je zahtjev odbijen.
           *[none] Osoba ne može dodati mobitel: nema zahtjeva. Može ga poslati na portalu.
        }
    .no_phone = Osoba nema aktivan mobitel, pa se svaki kod odbija. Mobitel može dodati na portalu, s pomoću osobne iskaznice.
    .no_mailbox =
        { $why ->
            [unconfirmed] Adresa e-pošte nije potvrđena, pa osoba ne prima kodove. Može je potvrditi na stranici „Račun”, nakon prijave iskaznicom.
           *[none] Osoba nema adresu e-pošte, pa ne prima kodove.
        }
    .mail =
        { $why ->
            [delayed] Poruka e-pošte od { $time } još nije poslana i slanje se ponavlja: { $about }.
           *[failed] Poruku e-pošte od { $time } nije bilo moguće isporučiti: { $about }. Ako adresa više ne radi, zamijenite je.
        }
    .phone_suspended =
        { $why ->
            [card_on_hold] Mobitel „{ $about }” suspendiran je jer je suspendirana osobna iskaznica kojom je dodan. Tu suspenziju može ukinuti samo izdavatelj iskaznice.
            [card_untrusted] Mobitel „{ $about }” suspendiran je jer se osobna iskaznica kojom je dodan ovdje više ne prihvaća. Osoba ga može prenijeti na drugu iskaznicu.
            [copied] Mobitel „{ $about }” suspendiran je jer su upotrijebljene dvije kopije njegove aplikacije. To nitko ne može ukinuti. Osoba ga mora izbrisati i ponovno dodati.
           *[lost] Mobitel „{ $about }” suspendiran je jer je prijavljen gubitak nekog od mobitela.
        }
    .password_blocked = Nakon 5 pogrešnih lozinki s te se adrese do { $time } ne prihvaća nijedna. Pitajte je li ih upisala ta osoba, a zatim ukinite blokade.
    .guesses =
        { $why ->
            [blocked] Usluga { $about } više ne prihvaća kodove jer je upisano previše pogrešnih. Pitajte osobu je li ih ona upisala, a zatim ukinite blokade.
           *[throttled] Usluga { $about } ne prihvaća kodove do { $time } jer je upisano nekoliko pogrešnih. Ukidanjem blokada čekanje se prekida.
        }
actor =
    .person = Osoba
    .visitor = Posjetitelj
    .phone = Aplikacija
    .party = Usluga
    .staff = Osoblje
    .operator = Operater
    .source = Izvor podataka
    .system = Poslužitelj
    .key = API ključ
posting =
    .queued = Šalje se
    .delayed = Kasni
    .sent = Poslana
    .failed = Nije isporučena
    .mail-code = Kod za dodavanje mobitela
    .mail-address-code = Kod za potvrdu adrese
    .mail-address-changed = Adresa promijenjena
    .mail-address-restored = Adresa vraćena
    .mail-address-undone = Promjena adrese poništena
    .mail-address-replaced = Adresa zamijenjena
    .mail-mailbox = Nova adresa e-pošte
    .mail-username-lost = Korisničko ime izgubljeno
    .mail-phone-not-restored = Mobitel izgubljen pri vraćanju kopije
    .mail-blocked-everywhere = Kodovi blokirani u svim uslugama
    .mail-username = Korisničko ime odabrano
    .mail-password = Nova lozinka
    .mail-password-expiring = Lozinka istječe
    .mail-source-blocked = Pogrešne lozinke
    .mail-reset = Poveznica za novu lozinku
    .mail-no-password = Nema lozinke za ponovno postavljanje
    .mail-lost = Poveznica za suspenziju mobitela
    .mail-request = Zahtjev zaprimljen
    .mail-decision = Odluka o zahtjevu
    .mail-level = Razina povišena
    .mail-activated = Mobitel dodan
    .mail-deleted = Mobitel izbrisan
    .mail-signed-off = Mobitel deaktiviran
    .mail-protection = Novi način otključavanja aplikacije
    .mail-revoked = Mobitel prestao raditi
    .mail-suspended = Mobitel suspendiran
    .mail-restored = Mobitel ponovno radi
    .mail-card-expiring = Iskaznica istječe
    .mail-carry-over = Potrebna nova iskaznica
    .mail-carried-over = Mobitel prenesen na novu iskaznicu
    .mail-held = Zahtjevi zaustavljeni
    .mail-wait = Pogrešni kodovi
    .mail-allowance = Mnogo pogrešnih kodova
    .mail-blocked = Kodovi blokirani
    .mail-replayed = Upisan već iskorišten kod
    .mail-person-suspended = Račun suspendiran
    .mail-person-locked = Račun zaključan
    .mail-person-released = Račun ponovno aktivan
    .mail-person-deleted = Račun izbrisan
    .mail-warning = Upozorenje o zaključavanju ili brisanju
    .mail-staff-unused = Službeni račun bit će zaključan
    .mail-invitation = Poziv
    .mail-reminder = Podsjetnik na poziv
happened =
    .person_added = Osoba dodana u registar
    .affiliation_changed = Povezanost promijenjena
    .value_left_out = Izostavljena vrijednost iz izvora
    .blocks_ended = Blokade ukinute
    .user_linked = Povezano iz izvora
    .user_replaced = Promijenjeno iz izvora
    .user_unlinked = Odvojeno iz izvora
    .person_changed = Zapis promijenjen
    .person_suspended = Račun suspendiran
    .person_locked = Račun zaključan
    .person_released = Ukinuta suspenzija ili zaključavanje
    .person_warned = Upozorenje o zaključavanju ili brisanju
    .person_deleted = Račun izbrisan
    .person_restored = Račun vraćen
    .person_traced = Osoba utvrđena na temelju događaja
    .grace_extended = Prijelazno razdoblje produljeno
    .mailbox_replaced = Adresa e-pošte zamijenjena
    .request_filed = Zahtjev podnesen
    .request_approved = Zahtjev odobren
    .request_returned = Zahtjev vraćen na doradu
    .request_rejected = Zahtjev odbijen
    .request_withdrawn = Zahtjev povučen
    .email_code_sent = Kod poslan na novu adresu
    .email_code_wrong = Pogrešan kod za novu adresu
    .email_confirmed = Adresa potvrđena
    .email_restored = Adresa vraćena
    .password_set = Lozinka odabrana
    .password_removed = Lozinka uklonjena
    .password_accepted = Lozinka prihvaćena
    .password_refused = Lozinka odbijena
    .source_blocked = Blokiran unos lozinke s internetske adrese
    .link_mailed = Poveznica poslana
    .loss_reported = Gubitak prijavljen
    .card_accepted = Iskaznica prihvaćena
    .card_refused = Iskaznica odbijena
    .card_ending = Upozorenje da iskaznica prestaje vrijediti
    .logged_in = Prijava
    .login_refused = Prijava nije dovršena
    .logged_out = Odjava
    .sessions_ended = Aktivne prijave prekinute
    .terms_accepted = Uvjeti prihvaćeni
    .activation_begun = Dodavanje mobitela započeto
    .code_resent = Kod ponovno poslan
    .activation_code_wrong = Pogrešan kod pri dodavanju mobitela
    .qr_code_offered = QR kod prikazan
    .activation_claimed = QR kod skeniran
    .activation_cancelled = Dodavanje mobitela prekinuto
    .phone_activated = Mobitel dodan
    .phone_renamed = Naziv mobitela promijenjen
    .level_raised = Razina povišena
    .phone_refused = Zahtjev aplikacije odbijen
    .protection_changed = Novi način otključavanja aplikacije
    .phone_deleted = Mobitel izbrisan
    .pin_wrong = Pogrešan PIN u aplikaciji
    .phone_revoked = Mobitel prestao vrijediti s iskaznicom ili nakon pogrešnih PIN-ova
    .phone_suspended = Mobitel suspendiran
    .suspension_lifted = Suspenzija mobitela ukinuta
    .phone_carried_over = Mobitel prenesen na novu iskaznicu
    .code_accepted = Kod prihvaćen
    .code_refused = Kod odbijen
    .answer_repeated = Odgovor ponovljen
    .refusals_counted = Odbijeno mnogo kodova
    .wait_begun = Čekanje započeto
    .allowance_spent = Dosegnut najveći broj pogrešnih kodova
    .allowance_refilled = Brojač pogrešnih kodova vraćen na nulu
    .approval_asked = Zatraženo odobrenje
    .approval_refused = Odobrenje nije zatraženo
    .approval_given = Odobreno u aplikaciji
    .approval_ended = Zahtjev za odobrenje završen
    .number_wrong = Pogrešan broj za odobrenje
    .hold_begun = Zahtjevi zadržani
    .hold_lifted = Zadržavanje ukinuto
    .push_address_set = Adresa za obavijesti promijenjena
    .consent_given = Pristanak dan
    .consent_withdrawn = Pristanak povučen
    .signed_on = Prijava u uslugu
    .tokens_issued = Tokeni izdani
    .grant_refused = Autorizacijski kod odbijen
    .approval_scanned = Prijava skenirana
    .logout_sent = Usluga obaviještena o odjavi
    .logout_failed = Uslugu nije bilo moguće obavijestiti o odjavi
    .initialised = Instalacija stvorena
    .authority_trusted = Izdavatelj iskaznica prihvaćen
    .authority_removed = Izdavatelj iskaznica uklonjen
    .crl_loaded = Popis opozvanih učitan
    .people_listed = Osobe ispisane
    .person_invited = Poziv poslan
    .person_erased = Podaci trajno uklonjeni
    .source_checked = Uvoz provjeren
    .source_applied = Uvoz spremljen
    .source_added = SCIM izvor dodan
    .source_changed = SCIM izvor promijenjen
    .source_key_replaced = SCIM ključ zamijenjen
    .source_removed = SCIM izvor uklonjen
    .directory_read = Imenik pročitan
    .sync_failed = Usklađivanje nije uspjelo
    .unit_added = Jedinica dodana
    .unit_changed = Jedinica promijenjena
    .unit_removed = Jedinica uklonjena
    .right_granted = Ovlast dodijeljena
    .right_ended = Ovlast ukinuta
    .rights_reviewed = Ovlasti provjerene
    .staff_logged_in = Prijava osoblja
    .staff_logged_out = Odjava osoblja
    .staff_refused = Osoblje odbijeno
    .staff_unlocked = Službeni račun otključan
    .staff_listed = Popis osoblja prikazan
    .staff_erased = Službeni račun uklonjen
    .api_key_added = API ključ izrađen
    .api_key_replaced = API ključ zamijenjen
    .api_key_removed = API ključ uklonjen
    .api_key_refused = API ključ odbijen
    .record_viewed = Podaci pregledani
    .party_added = Usluga dodana
    .party_changed = Usluga promijenjena
    .party_disabled = Usluga onemogućena
    .party_enabled = Usluga omogućena
    .party_key_issued = Ključ usluge izrađen
    .call_refused = Poziv usluge odbijen
    .signing_key_made = Potpisni ključ izrađen
    .phone_synced = Aplikacija se javila
    .name_refused = Korisničko ime odbijeno
    .scan_refused = Skeniranje odbijeno
    .sign_on_refused = Prijava u uslugu odbijena
    .log_exported = Dnevnik izvezen
    .log_searched = Dnevnik pretražen
    .log_pruned = Stari događaji uklonjeni
    .master_key_replaced = Glavni ključ zamijenjen
    .data_resealed = Podaci ponovno šifrirani
    .backup_made = Sigurnosna kopija izrađena
    .backup_restored = Sigurnosna kopija vraćena
    .database_moved = Baza premještena
    .clock_returned = Sat se vratio

queue = Najstariji su zahtjevi na vrhu. Želite li zahtjev vratiti na doradu ili odbiti, otvorite ga.
    .title = Zahtjevi
    .empty = Nijedan zahtjev ne čeka odluku.
    .in-register = U registru piše: { $value }
    .missing = Za odobrenje nedostaje: { $fields }
    .tick = Potvrđujem da su podaci osobe { $name } provjereni
    .button = Odobrite označene zahtjeve
    .all = Potvrđujem da su svi na ovoj stranici provjereni: odobrite ih
    .next = Noviji zahtjevi
    .approved = Broj odobrenih zahtjeva: { $count }
    .left = Broj zahtjeva koji nisu odobreni jer su u međuvremenu riješeni ili promijenjeni: { $count }
    .waiting = Broj zahtjeva koji čekaju: { $count }.
    .first = Najstariji zahtjevi
decide =
    { $why ->
        [deletion] Račun i mobiteli ove osobe odmah se brišu. Zapisi o njoj čuvaju se određeni broj mjeseci, a zatim se trajno uklanjaju.
        [correction] Najprije unesite ispravak na stranici osobe. Odobrenjem joj javljate da je ispravak proveden.
       *[credential] Ovi se podaci upisuju u registar, adresa e-pošte smatra se potvrđenom, a osoba može dodavati mobitele.
    }
    .approve = Odobrite
    .button =
        { $why ->
            [deletion] Izbrišite osobu { $name }
            [correction] Ispravak je proveden
           *[credential] Odobrite: potvrđujem da su ovi podaci provjereni
        }
    .refuse = Vratite na doradu ili odbijte
    .reason = Razlog, koji se priopćuje osobi
    .return = Vratite zahtjev na doradu
    .reject = Odbijte zahtjev
not-decided =
    { $why ->
        [changed] Podaci osobe promijenili su se otkako ste otvorili stranicu. Ponovno ih provjerite.
        [barred] Račun ove osobe suspendiran je, zaključan ili izbrisan.
        [incomplete] Nedostaju podaci potrebni za odobrenje. Dodajte ih u zapis ili vratite zahtjev na doradu.
       *[decided] O zahtjevu je već odlučila druga službena osoba ili ga je povukla osoba na koju se odnosi.
    }
    .title = Vaša odluka nije zabilježena
decided =
    .title = Riješeni zahtjevi
    .requests = Riješeni zahtjevi, od najnovijeg
    .empty = Nijedan zahtjev još nije riješen.
    .next = Starije odluke
bulk =
    { $why ->
        [file] Zahtjev za korištenje mobitela podnosi se za svaku osobu koja ga nema. Najprije ćete vidjeti koliko ih je.
        [approve] Odobrava se svaki zahtjev za korištenje mobitela koji čeka, ako su mu podaci potpuni. Najprije ćete vidjeti koliko ih je.
        [return] Svaki zahtjev za korištenje mobitela koji čeka vraća se na doradu, a osobi se javlja razlog. Najprije ćete vidjeti koliko ih je.
        [reject] Odbija se svaki zahtjev za korištenje mobitela koji čeka, a osobi se javlja razlog. Najprije ćete vidjeti koliko ih je.
        [invite] Poziv e-poštom dobiva svaka osoba koja ima odobrenje, a nema mobitel. Najprije ćete vidjeti koliko ih je.
       *[lift] Ograničenje se ukida svima koji ga imaju. Najprije ćete vidjeti koliko ih je.
    }
    .title =
        { $why ->
            [file] Podnesite zahtjeve za sve koji ih nemaju
            [approve] Odobrite sve zahtjeve
            [return] Vratite sve zahtjeve na doradu
            [reject] Odbijte sve zahtjeve
            [invite] Pozovite osobe e-poštom
           *[lift] Ukinite ograničenje za više osoba
        }
    .unit = Jedinica, sa svima unutar nje
    .source = Izvor
    .self-declared = Odobrite i podatke koje su osobe same unijele: potvrđujem da su provjereni
    .silent = Ne šaljite e-poštu jer slijedi poziv
    .reason = Razlog, koji se priopćuje svakoj osobi
    .reminders = Broj tjednih podsjetnika, dok ne dodaju mobitel
    .again = Pozovite i one koji su već pozvani
    .what = Što se ukida
    .suspension = Suspenzije koje je odredilo osoblje
    .lock = Zaključavanja nekorištenih računa
    .loss = Prijave izgubljenih mobitela
    .button = Prebrojite
bulk-outcome =
    .would =
        { $why ->
            [file] Zahtjevi za podnošenje: { $count }
            [approve] Zahtjevi za odobravanje: { $count }
            [return] Zahtjevi za vraćanje na doradu: { $count }
            [reject] Zahtjevi za odbijanje: { $count }
            [invite] Osobe koje će biti pozvane: { $count }
           *[lift] Osobe kojima bi se ukinulo: { $count }
        }
    .done =
        { $why ->
            [file] Podneseni zahtjevi: { $count }
            [approve] Odobreni zahtjevi: { $count }
            [return] Zahtjevi vraćeni na doradu: { $count }
            [reject] Odbijeni zahtjevi: { $count }
            [invite] Pozvane osobe: { $count }
           *[lift] Osobe kojima je ukinuto: { $count }
        }
    .button =
        { $why ->
            [file] Podnesite ih
            [approve] Odobrite ih
            [return] Vratite ih na doradu
            [reject] Odbijte ih
            [invite] Pozovite ih
           *[lift] Ukinite im ograničenje
        }
    .unchanged = Još ništa nije promijenjeno.
    .patience = Za veći broj osoba to može potrajati. Nastavit će se i ako zatvorite ovu stranicu.
    .backlog = Poruke e-pošte koje čekaju na red: { $mails }. Šalje ih se { $pace } u minuti, kako nijedan kod ne bi kasnio.
    .without-email = Osobe koje neće dobiti poruku jer nemaju adresu e-pošte: { $left }
bulk-left =
    .incomplete = Izostavljeno jer nedostaju podaci: { $left }. Nedostaje: { $fields }
    .self_declared = Izostavljeno jer su osobe same unijele podatke: { $left }
    .barred = Izostavljeno jer su osobe suspendirane, zaključane ili izbrisane: { $left }
    .no_email = Izostavljeno jer osobe nemaju adresu e-pošte: { $left }
    .misconduct = Izostavljeno jer se suspenzija zbog povrede pravila ukida na stranici osobe: { $left }
    .ended = Izostavljeno jer je potrebna nova povezanost ili dulje prijelazno razdoblje: { $left }
    .out_of_reach = Izostavljeno jer ste to vi ili osoblje više jedinice: { $left }
    .changed = Izostavljeno zbog promjene nakon prebrojavanja: { $left }
    .shared_email = Izostavljeno jer druga osoba ima istu adresu e-pošte. O svakom zahtjevu odlučite zasebno: { $left }

import =
    Odaberite datoteku u formatu CSV ili Excel, veličine do { $most } MiB. Mora imati redak zaglavlja sa stupcima id, given_name i family_name, a ako te podatke imate, i sa stupcima email, born, address, document, username, unit, affiliation, end date i sponsor.

    Promjene ćete vidjeti prije nego što se ijedna provede.
    .title = Uvezite osobe iz datoteke
    .file = Datoteka
    .unit = Jedinica na koju se datoteka odnosi
    .file-requests = Podnesite zahtjev za korištenje mobitela za sve koji ga nemaju
    .complete = Datoteka je potpuna: osobe koje su bile u prijašnjim datotekama, a u ovoj ih nema, otišle su i računi će im biti zaključani
    .seldom = Ako je potrebno za ovu datoteku
    .source = Naziv popisa, ako ih vodite više, primjerice studenti
    .date-order = Kako čitati datum 01/02/1985
    .any-order = Kao ostale datume u datoteci
    .day-first = 1. veljače 1985.
    .month-first = 2. siječnja 1985.
    .sheet = Naziv radnog lista, ako su podaci na više njih
    .encoding = Kodna stranica CSV datoteke čija se slova pogrešno prikazuju, primjerice windows-1250
    .columns = Postavke stupaca
    .columns-example = Navedite što stupac sadrži, svaki u svojem retku: OIB=id
    .columns-fields = Iza znaka jednakosti dolazi jedno od ovoga: { $fields }. Posljednje izostavlja stupac.
    .button = Provjerite datoteku
    .sample = Preuzmite oglednu datoteku
imported =
    .would = Ovo bi bio učinak uvoza.
    .refused = Ništa nije uvezeno
    .problems-found = Ispravite datoteku i ponovno je učitajte. Broj pronađenih problema: { $count }.
    .problems = Problemi
    .checked = Datoteka je provjerena, ali još nije uvezena
    .done = Datoteka je uvezena
    .added = Dodano
    .changed = Promijenjeno
    .closed = Odlaze, račun će biti zaključan
    .unchanged = Bez promjene
    .skipped = Preskočeno: izbrisane osobe, vi ili osoblje više jedinice
    .kept_usernames = Zadržavaju korisničko ime iz drugog izvora
    .kept_emails = Zadržavaju adresu e-pošte koju su potvrdili
    .requests = Podneseni zahtjevi
    .new-units = Nove jedinice
    .changes = Promjene
    .close-anyway = Potvrđujem da je provjereno da je toliko osoba otišlo
    .patience = Uvoz velike datoteke može potrajati. Nastavit će se i ako zatvorite ovu stranicu.
    .button = Uvezite datoteku
    .another = Učitajte drugu datoteku
    .extent = Od { $first } do { $last }, ukupno { $count }. Najprije su navedene osobe koje odlaze ili se mijenjaju.
    .previous = Prethodna stranica
    .next = Sljedeća stranica
    .csv = Preuzmite sve promjene u formatu CSV
    .switched_off = Isključeno
    .overwrites_approved = Osobe kojima se mijenjaju odobreni podaci
overwrites-approved = Za neke osobe datoteka sadrži podatke drukčije od onih koje je provjerila i odobrila službena osoba. One su navedene prve. Ako je datoteka zastarjela, ispravite je prije uvoza.
    .title = Datoteka bi promijenila odobrene podatke
changed-field =
    .given_name = ime
    .family_name = prezime
    .email = adresa e-pošte
    .email_confirmed = potvrda adrese e-pošte
    .born = datum rođenja
    .address = adresa stanovanja
    .document = osobna isprava
    .username = korisničko ime
    .username_source = izvor korisničkog imena
    .organisation = organizacija
    .unit = jedinica
    .affiliations = povezanosti
place =
    { $row ->
        [0] { $name }
       *[other] redak { $row }
    }
place-file = datoteka
left-out =
    .columns = izostavljeni stupci: { $titles }
    .rows =
        { $count ->
            [1] redak { $rows } ne sadrži osobu, pa je izostavljen
           *[other] retci { $rows } ne sadrže osobe, pa su izostavljeni
        }
    .encoding = tekst je pročitan kao { $name }
    .sheets = pročitan je samo radni list "{ $name }"
cause =
    .verbatim = { $text }
    .empty = prazno je
    .too-long = dulje je od najvećeg broja znakova ({ $most })
    .control = sadrži prijelom retka ili drugi kontrolni znak
    .email = adresa e-pošte ima oblik ime@example.org
    .username = korisničko ime ne smije imati razmake
    .no-date = to nije datum; napišite postojeći dan kao 1985-01-31 ili 31.1.1985.
    .born = datum rođenja mora biti između 1900. i danas
    .document = ispravu napišite kao id-card:BROJ ili passport:BROJ
    .national-id = identifikacijski broj sastoji se od države i broja, primjerice HR-12345678903
    .check-digit = kontrolna znamenka ne odgovara ostalima, pa je neki znak pogrešno upisan
    .number-form =
        { $country ->
            [IT] broj države { $country } ima 16 slova i znamenki
           *[other] broj države { $country } ima 11 znamenki
        }
    .short-number = broj je prekratak, a s nulama na početku kontrolna znamenka ne odgovara
    .no-id = prazno je, a svaka osoba mora imati OIB ili drugi identifikacijski broj
    .one-of = mora biti jedno od ovoga: { $names }
    .unit-name = naziv jedinice mora imati slovo ili znamenku i ne smije imati kosu crtu
    .unknown-unit = ovdje nema jedinice "{ $name }"
    .ambiguous-unit = "{ $name }" odgovara većem broju jedinica; navedite i nadređenu, primjerice "{ $example }"
    .too-many-units = jedinice mogu imati najviše { $depth } razina, a može ih biti najviše { $most }
    .elsewhere = { $id } pripada jedinici izvan ove
    .nameless = osoba mora imati ime, prezime ili oboje
    .partial-name = za novu osobu potrebna su oba stupca; ako ima samo ime ili samo prezime, drugu ćeliju ostavite praznom
    .clash = "{ $name }" već označava drugu osobu, kao njezino korisničko ime ili OIB
    .too-many-affiliations = osoba može imati najviše 100 povezanosti
    .same-person = { place } sadrži istu osobu
    .same-username = označava i osobu koju sadrži { place }
    .other-value = { place } sadrži istu osobu s drugom vrijednošću
    .many-rows = osoba koju sadrži { place } ima više od { $most } redaka
    .damaged = slova su oštećena; navedite kodnu stranicu datoteke ili je ponovno spremite kao CSV UTF-8
    .question-mark = umjesto slova stoji upitnik; ponovno spremite datoteku kao CSV UTF-8
    .sign-for-letter = umjesto slova stoji drugi znak; navedite kodnu stranicu datoteke ili je ponovno spremite kao CSV UTF-8
    .no-name = to nije ime; je li u pogrešnom stupcu?
    .several-addresses = sadrži više adresa; ostavite jednu
    .formula = to je formula; umjesto nje zalijepite vrijednosti
    .formula-without-result = formula nema spremljen rezultat; umjesto nje zalijepite vrijednosti
    .formula-of-zero = formula daje 0, kao kad upućuje na praznu ćeliju ili nije izračunata; upišite vrijednost ili ispraznite ćeliju
    .spreadsheet-error = to je pogreška proračunske tablice, a ne vrijednost
    .rounded = proračunska ga je tablica zaokružila, pa su znamenke izgubljene; oblikujte stupac kao tekst i ponovno upišite brojeve
    .date-order = to nije datum u redoslijedu { $order }
    .ambiguous-date = može značiti { $one } ili { $other }; napišite ga tako ili odaberite kako se čitaju datumi
    .ambiguous-year = godina može biti { $one } ili { $other }; napišite je u cijelosti
    .utc = vrijeme je u UTC-u, pa dan nije jednoznačan; napišite samo datum
    .long-ago = to je predavno; ako nema kraja, ostavite prazno
    .document-type = vrsta isprave može biti id-card (osobna iskaznica) ili passport (putovnica)
    .other-document-type = isprava je druge vrste nego što piše u njezinu stupcu ili retku
    .no-document-type = nije navedena poznata vrsta; napišite id-card:BROJ ili passport:BROJ, ili dodajte stupac za vrstu isprave
    .no-document-number = nedostaje broj isprave
    .stray-text = to je tekst među osobama; stavite ga u stupac ili uklonite redak
    .shifted = ima više ćelija nego zaglavlje, pa su stupci možda pomaknuti; vrijednost koja sadrži razdjelnik stavite u navodnike
    .cut-off = datoteka je ovdje prekinuta: retku nedostaju ćelije i kraj retka; ponovno kopirajte datoteku ili, ako je redak potpun, završite ga
    .in-one-cell = cijeli je redak u jednoj ćeliji ili u jednom paru navodnika; podijelite ga u stupce (u Excelu: Podaci, Tekst u stupce) i ponovno spremite datoteku
    .nobody = ispod zaglavlja nema nijedne osobe
    .no-header = nema zaglavlja: jedan od prvih redaka mora imenovati stupce, primjerice OIB, Ime, Prezime, E-pošta; za druge naslove navedite postavke stupaca, primjerice "NASLOV=id"
    .no-id-column = u zaglavlju nema stupca OIB (ili id); ako ima drugi naslov, navedite postavku stupca "NASLOV=id"
    .no-such-column = nijedan stupac nema naslov "{ $title }"
    .no-address-column = pridružuje se adresi, a datoteka nema stupac s adresom
    .whole-name = puno ime nije moguće pouzdano podijeliti; upotrijebite stupce Ime i Prezime ili ga izostavite postavkom stupca "{ $title }=none"
    .document-expiry = to je možda datum isteka isprave; { column-remedy }
    .address-part = to možda nije dio adrese stanovanja; { column-remedy }
    .resembles = nalikuje na { $like }; { column-remedy }
    .two-columns = i stupac { $other } sadrži { $field }; uklonite jedan od njih ili mu naslov počnite znakom # da bi bio izostavljen
    .several-sheets = podaci su na više radnih listova; navedite koji treba pročitati: { $sheets }
    .no-such-sheet = nema radnog lista "{ $name }", nego samo { $sheets }
    .large-file = veća je od dopuštenih { $most } MiB; podijelite je
    .many-file-rows = ima više od dopuštenih { $most } redaka; podijelite je
    .far-right = nalazi se iza posljednjeg dopuštenog stupca ({ $most }); ispraznite tu ćeliju
    .long-cell = dulje je od najvećeg broja znakova ({ $most })
    .long-row = redak je dulji od dopuštenog 1 MiB; je li neki navodnik ostao otvoren?
    .open-quote = navodnik otvara ovu ćeliju, a nijedan je ne zatvara, pa obuhvaća i sve što slijedi
    .unpacked = raspakirana radna knjiga prevelika je: granica je { $limit }; spremite radni list kao CSV
    .format = to je { file-format }; spremite je kao Excelovu radnu knjigu (.xlsx) bez lozinke ili kao CSV
    .damaged-workbook = radna je knjiga oštećena ({ $text }); otvorite je i ponovno spremite
    .unknown-encoding = nema kodne stranice "{ $name }"; upotrijebite naziv kao što je utf-8 ili windows-1250
    .undecodable = sadrži bajtove koji nisu tekst u kodnoj stranici { $name }; navedite kodnu stranicu ili je spremite kao CSV UTF-8
    .binary = nije ni tekst ni radna knjiga, ili je u UTF-16 bez oznake redoslijeda bajtova; navedite kodnu stranicu ili je spremite kao CSV UTF-8 ili .xlsx
column-remedy = da bi se pročitao, navedite postavku stupca "{ $title }={ $field }", a da bi se izostavio, "{ $title }=none"
file-format =
    { $format ->
        [opendocument] datoteka formata OpenDocument
        [xlsb] binarna radna knjiga (.xlsb)
        [zip] zip arhiva bez radne knjige
        [xls] stara radna knjiga .xls ili radna knjiga s lozinkom
        [pdf] PDF datoteka
       *[markup] mrežna stranica ili XML
    }
alert = Operater poslužitelja više će doznati naredbom „cardpass check”.
    .title = Nešto treba provjeriti
    .sync_failed = Usklađivanje s imenikom nije uspjelo dana { $time }. Dok ne proradi, ne zaključavaju se računi osoba koje odu.
    .sync_stopped = Usklađivanje s imenikom zaustavljeno je dana { $time } jer bi zaključalo račune prevelikog broja osoba.
    .sync_skipped = Usklađivanje s imenikom dana { $time } preskočilo je neispravne zapise: { $count }.
    .mass_switch_off = Izvor { $about } od { $time } isključio je mnogo osoba: { $count }.
    .crl_file_gone = Datoteka s popisom opozvanih iskaznica ne može se pročitati od { $time }.
    .mail_given_up = Poruke e-pošte koje u posljednjih 7 dana nisu isporučene: { $count }. Posljednja je od { $time }.
    .clock_leapt = Sat poslužitelja skočio je s { $time }. Zasad se nitko ne zaključava ni ne briše, a imenik se ne usklađuje.
too-many-closed = Provjerite je li datoteka potpuna i odnosi li se na pravu jedinicu. Ovakvu je može uvesti samo administrator. Ništa nije promijenjeno.
    .title = Datoteka bi zaključala račune prevelikog broja osoba
import-cut-off = Tijekom uvoza promijenio se registar ili je došlo do pogreške u bazi podataka. Broj dotad spremljenih osoba: { $count }. Ponovno učitajte datoteku kako biste spremili ostale.
    .title = Uvoz je prekinut
upload-gone = Provjerena datoteka čuva se 30 minuta i može se uvesti samo jednom. Ponovno je učitajte.
    .title = Datoteka više nije dostupna

staff = Uloga vrijedi u svojoj jedinici i u svim jedinicama unutar nje. Osoblje se prijavljuje vlastitim osobnim iskaznicama, s kojih se preuzimaju ime i prezime.
    .title = Osoblje
    .rights = Ovlasti
    .end = Ukinite ovu ovlast
    .unlock = Otključajte račun
    .keys = Ključevi API-ja za upravljanje
grant = Ovlast kojoj je određen posljednji dan prestaje sama, najkasnije nakon { $days } dana. Ako ovlast ponovno dodijelite, za nju vrijedi novi posljednji dan.
    .title = Dodijelite ovlast
    .role = Uloga
    .last-day = Posljednji dan, ako je ovlast privremena
    .button = Dodijelite ovlast
grant-everywhere =
    { $why ->
        [administrator] Moći će vidjeti i mijenjati svaku osobu, dodjeljivati sve ovlasti i upravljati svim uslugama.
        [auditor] Moći će vidjeti podatke svake osobe i cijeli dnevnik.
        [ra-officer] Moći će vidjeti i mijenjati podatke svake osobe te svakoga odobriti.
        [help-desk] Moći će svakoga suspendirati, izbrisati svaki mobitel i promijeniti svaku adresu e-pošte.
       *[data-entry] Moći će vidjeti i mijenjati podatke svake osobe.
    }
    .title = Želite li osobi { $name } dati ulogu „{ $role }” u svim jedinicama?
    .button = Dodijelite u svim jedinicama
end-right =
    { $why ->
        [last] Osoba { $name } odmah gubi ulogu „{ $role }” u jedinici { $unit }, a time i svaki pristup vašim jedinicama.
       *[one] Osoba { $name } odmah gubi ulogu „{ $role }” u jedinici { $unit }, a ostale uloge zadržava.
    }
    .title = Želite li ukinuti ovu ovlast osobe { $name }?
    .button = Ukinite ovlast
confirm-review = Svaka od ovih osoba odmah gubi navedenu ulogu. Tko nema drugu ulogu, više ne može ući u službeno sučelje.
    .title = Želite li ukinuti ove ovlasti?
    .button = Ukinite ih i zabilježite provjeru
remove-key = Svi programi koji ga upotrebljavaju odmah prestaju raditi. Novi ključ može izraditi samo operater poslužitelja.
    .title = Želite li ukloniti ključ { $name }?
    .button = Uklonite ključ
review = Jednom godišnje i nakon preustroja za svaku ovlast provjerite je li još potrebna. One koje ne označite ostaju nepromijenjene. Vaše ovlasti provjerava netko drugi.
    .title = Provjera ovlasti
    .rights = Ovlasti
    .due = Treba provjeriti
    .due-title = Vrijeme je za provjeru ovlasti
    .keep = Zadržite
    .end = Ukinite
    .button = Zabilježite provjeru
    .reviews = Prijašnje provjere
units = Osobe i ovlasti osoblja raspoređene su po jedinicama, kao što su regije i škole ili fakulteti.
    .title = Jedinice
add-unit = U datotekama i naredbama može se navesti zajedno s nadređenim jedinicama, primjerice Zagreb / Prva škola.
    .title = Dodajte jedinicu
    .button = Dodajte jedinicu
change-unit = Nakon premještanja treba provjeriti ovlasti na koje ono utječe. U datotekama i imenicima u kojima se jedinica navodi mora se upotrebljavati njezin novi naziv.
    .title = Preimenujte ili premjestite jedinicu
    .button = Spremite
remove-unit = Ukloniti se može samo prazna jedinica.
    .title = Želite li ukloniti jedinicu „{ $unit }”?
    .button = Uklonite jedinicu
unit-in-use = U njoj postoje druge jedinice, osobe, povezanosti, izvori, API ključevi ili ovlasti osoblja. Ništa nije promijenjeno.
    .title = Jedinica nije prazna
statistics = Ako je broj osoba u nekoj skupini unutar jedinice manji od { $least }, ta se skupina ne prikazuje i ne ulazi ni u jedan zbroj, kako se njezina veličina ne bi mogla izračunati. Crtica znači da nema podataka za prikaz.
    .title = Statistika
    .csv = Preuzmite sve jedinice u formatu CSV
    .parts = Po jedinicama

parties = Ove usluge ovdje provjeravaju kodove, traže odobrenja ili prijavljuju osobe.
    .title = Usluge
    .parties = Usluge i njihovi ključevi
    .disabled = Onemogućena
    .enable = Omogućite
    .until = do { $time }
    .refused-call = Poziv s adrese { $address } odbijen je { $time }.
key-kind =
    .api = API i klijentska tajna
    .radius = Tajna za RADIUS
    .privacyidea = Adresa za privacyIDEA
factors =
    .off = Ništa: isključeno je
    .code = Samo kod
    .password-and-code = Lozinku i odmah iza nje kod
    .challenge = Lozinku, a kod na upit
    .approval = Lozinku, a zatim odobrenje na mobitelu ili kod
add-party = Osobe njezin naziv vide u obavijestima i odobrenjima. Ključevi se prikazuju samo jednom, na sljedećoj stranici.
    .title = Dodajte uslugu
    .button = Dodajte uslugu
change-party = Promjena se primjenjuje unutar jedne sekunde, a ključevi ostaju isti.
    .title = Promijenite uslugu
    .button = Spremite
party-hint =
    .addresses = Jedna adresa ili raspon u svakom retku, primjerice 10.0.0.0/28. Ako ih nema, smije pristupati odasvud.
    .certificates = Svaki u obliku PEM ili kao njegov SHA-256. Ako ih nema, certifikat nije potreban.
    .affiliations = Bilo što od: employee, associate, student, guest. Ako ih nema, dostupna je svima.
    .attributes = Bilo što od: national_id, username, name, email, born, address, affiliation, unit.
    .redirect_uris = Jedna u svakom retku, točno kako je klijent šalje. Ako ih nema, OpenID Connect je isključen.
    .logout_uris = Jedna u svakom retku.
    .radius_replies = Jedan u svakom retku, primjerice Class=OU={"{"}affiliation{"}"} ili Filter-Id={"{"}unit{"}"}.
    .backchannel_logout_uri = Adresa na kojoj klijent prima pozadinsku odjavu (OpenID Connect back-channel logout). Bez nje ne doznaje za odjavu ni za izbrisani mobitel.
party-wrong =
    .exists = taj naziv već ima druga usluga ili sam izdavatelj
    .choice = upotrijebite samo riječi iz upute
    .number = upišite cijeli broj veći od 0
    .address = upišite adrese ili raspone, primjerice 10.0.0.0/28
    .certificate = upišite certifikate u obliku PEM ili njihov heksadecimalni SHA-256
    .uri = upišite potpune https adrese bez znakova # i *
    .needs-addresses = upišite i adrese s kojih pristupa
    .needs-origin = odaberite i što dodatak šalje te upišite adrese ili certifikate
    .needs-pkce = klijent bez tajne mora upotrebljavati PKCE
    .cannot-show = RADIUS i klijent bez tajne ne mogu ga predočiti
    .reply = svaki napišite kao u uputi, uz Class, Filter-Id, Fortinet-Group-Name, PaloAlto-User-Group ili Mikrotik-Group
    .entra-id = upišite identifikator kako ga prikazuje Microsoft Entra
    .needs-entra = upišite oba identifikatora i označite da traži samo mobitel
    .needs-secret = klijentu bez tajne ne može se vjerovati kad imenuje osobu
    .needs-password = odaberite i način na koji šalje lozinku
    .needs-directory = imenik LDAP nije postavljen
    .web-uri = mora biti jedna potpuna https adresa, bez # i *
new-keys = Predajte ih sada, sigurnim putem. Više se neće prikazati.
    .title = Novi ključevi za uslugu { $party }
    .client_id = Oznaka klijenta
    .key = Ključ za API i klijentska tajna
    .radius_secret = Tajna za RADIUS
    .privacyidea_url = Adresa za njezin dodatak za privacyIDEA
rotate-keys = Usluga { $party } dobiva nove ključeve, a stari uz njih vrijede još toliko sati. Upišite 0 ako je neki možda ukraden.
    .title = Koliko još sati vrijede stari ključevi?
    .button = Zamijenite ključeve
    .wrong = Upišite broj sati od 0 do { $most }
not-rotated = Ključevi ili pravila promijenili su se otkako je obrazac otvoren, možda kad ste ga prvi put poslali. Najnoviji ključevi i dalje vrijede. Ako ih niste spremili, ponovno zamijenite ključeve.
    .title = Ključevi nisu ponovno zamijenjeni
disable-party = Unutar jedne sekunde bit će svugdje odbijena, a njezini pristupni tokeni prestaju vrijediti. Možete je ponovno omogućiti.
    .title = Želite li onemogućiti uslugu { $party }?
    .button = Onemogućite
log = Najnoviji su događaji na vrhu. Bilježi se i svaka pretraga dnevnika.
    .title = Revizijski dnevnik
    .events = Događaji
    .csv = Preuzmite sve pronađene događaje u formatu CSV
    .none = Nijedan događaj ne odgovara upitu.
    .none-yet = Nijedan dosad pretraženi događaj ne odgovara upitu. Postoje i stariji.
    .unknown-person = U vašim jedinicama nitko nema taj broj ni korisničko ime.
unknown =
    .person = Trajno uklonjena osoba
    .party = nepoznata usluga
    .phone = nepoznat mobitel
    .staff = uklonjeni službeni račun
    .unit = uklonjena jedinica
    .text = (uklonjeno)
logged =
    .initialised = Instalacija je stvorena.
    .authority_trusted = Prihvaćaju se iskaznice izdavatelja { $name }.
    .authority_removed = Više se ne prihvaćaju iskaznice izdavatelja { $name }.
    .crl_loaded = Učitan je popis opozvanih iskaznica.
    .person_added = Osoba je registrirana, iz izvora { $source }.
    .person_changed = Izvor { $source } promijenio je: { $fields }.
    .affiliation_changed = Izvor { $source } dodao je, promijenio ili prekinuo povezanost.
    .people_listed = Osobe su ispisane naredbom.
    .request_approved = Odobren je zahtjev: { $kind }.
    .request_filed = Podnesen je zahtjev: { $kind }.
    .request_withdrawn = Zahtjev je povučen.
    .request_returned = Zahtjev je vraćen na doradu: { $kind }.
    .request_rejected = Odbijen je zahtjev: { $kind }.
    .person_invited = Osoba je pozvana da doda mobitel.
    .person_suspended = Osoba je suspendirana. Razlog: { $text }
    .person_locked = Račun je zaključan.
    .person_released = Ukinuta je suspenzija ili zaključavanje.
    .person_warned = Osoba je upozorena na zaključavanje ili brisanje.
    .person_deleted = Račun je izbrisan.
    .person_restored = Izbrisani je račun vraćen.
    .person_erased = Podaci osobe trajno su uklonjeni.
    .grace_extended = Prijelazno razdoblje produljeno je do { $until }.
    .mailbox_replaced = Služba za podršku promijenila je adresu e-pošte. Način provjere osobe: { $text }
    .source_checked = Popis iz izvora { $source } provjeren je, ali nije spremljen.
    .source_applied = Uvezen je popis iz izvora { $source }.
    .source_added = Dodan je SCIM izvor { $source }.
    .source_changed = Promijenjeno je povjerenje u adrese e-pošte iz izvora { $source }.
    .source_key_replaced = SCIM izvor { $source } dobio je novi ključ.
    .source_removed = Uklonjen je SCIM izvor { $source }.
    .user_linked = Izvor { $source } počeo je navoditi osobu.
    .user_replaced = Izvor { $source } poslao je nove podatke o osobi.
    .user_unlinked = Izvor { $source } prestao je navoditi osobu.
    .value_left_out = Izostavljena je vrijednost iz izvora { $source }: { $text }
    .directory_read = Imenik je pročitan.
    .sync_failed = Usklađivanje s imenikom nije uspjelo.
    .unit_added = Dodana je jedinica { $name }.
    .unit_changed = Jedinica { $name } preimenovana je ili premještena.
    .unit_removed = Jedinica je uklonjena.
    .right_granted = Dodijeljena je uloga „{ $role }” u jedinici { $unit }. Nositelj: { $staff }.
    .right_ended = Prestala je uloga „{ $role }” u jedinici { $unit }. Nositelj: { $staff }.
    .rights_reviewed = Provjerene su ovlasti u jedinici { $unit }.
    .staff_logged_in = Član osoblja prijavio se u službeno sučelje.
    .staff_logged_out = Član osoblja odjavio se iz službenog sučelja.
    .staff_refused = Službeno sučelje odbilo je iskaznicu.
    .staff_unlocked = Otključan je službeni račun: { $staff }.
    .staff_listed = Prikazan je popis osoblja.
    .staff_erased = Uklonjen je službeni račun bez uloga.
    .api_key_added = Izrađen je API ključ { $name }.
    .api_key_replaced = Zamijenjen je API ključ { $name }.
    .api_key_removed = Uklonjen je API ključ { $name }.
    .api_key_refused = Odbijen je API ključ { $name }.
    .record_viewed = Pregledani su podaci osobe.
    .email_code_sent = Kod je poslan na novu adresu { $text }.
    .email_code_wrong = Upisan je pogrešan kod za novu adresu e-pošte.
    .email_confirmed = Potvrđena je adresa e-pošte { $text }.
    .email_restored = Poništena je promjena adrese e-pošte.
    .password_set = Odabrana je nova lozinka.
    .password_removed = Lozinka je uklonjena.
    .password_accepted = Upisana je ispravna lozinka.
    .password_refused = Lozinka je odbijena.
    .source_blocked = Nakon pet pogrešnih lozinki IP adresa blokirana je do { $until }.
    .blocks_ended = Ukinute su blokade zbog pogrešnih lozinki.
    .link_mailed = Poveznica je poslana e-poštom.
    .loss_reported = Prijavljen je gubitak mobitela.
    .phone_renamed = Mobitel je preimenovan u „{ $text }”.
    .level_raised = Mobitel „{ $phone }” dobio je višu razinu.
    .party_added = Dodana je usluga { $party }.
    .party_changed = Promijenjena su pravila usluge { $party }.
    .party_disabled = Onemogućena je usluga { $party }.
    .party_enabled = Omogućena je usluga { $party }.
    .party_key_issued = Usluga { $party } dobila je novi ključ.
    .call_refused = Odbijen je poziv usluge { $party }.
    .signing_key_made = Izrađen je ključ za potpisivanje tokena ili potvrda.
    .card_accepted = Osobna je iskaznica prihvaćena.
    .card_refused = Odbijena je prijava osobnom iskaznicom.
    .logged_in = Osoba se prijavila.
    .login_refused = Prijava nije dovršena.
    .logged_out = Osoba se odjavila.
    .terms_accepted = Osoba je prihvatila uvjete.
    .activation_begun = Osoba je počela dodavati mobitel.
    .code_resent = Ponovno je poslan kod za dodavanje mobitela.
    .activation_code_wrong = Pri dodavanju mobitela upisan je pogrešan kod.
    .qr_code_offered = Prikazan je QR kod za dodavanje mobitela.
    .activation_claimed = Mobitel „{ $text }” skenirao je QR kod.
    .activation_cancelled = Dodavanje mobitela je prekinuto.
    .phone_activated = Dodan je mobitel „{ $phone }”.
    .phone_synced = Javila se aplikacija na mobitelu „{ $phone }”.
    .phone_refused = Odbijen je zahtjev aplikacije.
    .protection_changed = Aplikacija na mobitelu „{ $phone }” dobila je novi PIN ili drugi način otključavanja.
    .pin_wrong = U aplikaciju na mobitelu „{ $phone }” upisan je pogrešan PIN.
    .phone_deleted = Izbrisan je mobitel „{ $phone }”.
    .phone_revoked = Mobitel „{ $phone }” prestao je raditi i treba ga ponovno dodati važećom iskaznicom.
    .phone_suspended = Suspendiran je mobitel „{ $phone }”.
    .suspension_lifted = Ukinuta je suspenzija mobitela „{ $phone }”.
    .phone_carried_over = Mobitel „{ $phone }” prenesen je na novu iskaznicu.
    .card_ending = Osoba je upozorena da će mobiteli prestati raditi kad prestane vrijediti iskaznica.
    .sessions_ended = Osoba je odjavljena iz preglednika: { $count }.
    .code_accepted = Usluga { $party } prihvatila je kod s mobitela „{ $phone }”.
    .code_refused = Usluga { $party } odbila je kod.
    .name_refused = Usluga { $party } nije prepoznala korisničko ime jer ne prihvaća imena koja su osobe same odabrale. Ondje treba upisati OIB.
    .answer_repeated = Usluga { $party } ponovila je upit i dobila prvi odgovor.
    .refusals_counted = Broj daljnjih odbijenih ili ponovljenih kodova u usluzi { $party }: { $count }.
    .wait_begun = Nakon pogrešnih kodova usluga { $party } nije prihvaćala nijedan do { $until }.
    .allowance_spent = Nakon previše pogrešnih kodova u usluzi { $party } kodovi su blokirani.
    .allowance_refilled = Pogrešni kodovi u usluzi { $party } više se ne broje.
    .approval_asked = Usluga { $party } zatražila je odobrenje.
    .approval_scanned = Mobitel „{ $phone }” skenirao je prijavu u uslugu { $party }.
    .scan_refused = Aplikacija nije mogla upotrijebiti QR kod ili kratki kod za prijavu.
    .approval_refused = Usluga { $party } nije mogla zatražiti odobrenje.
    .approval_given = Zahtjev usluge { $party } odobren je na mobitelu „{ $phone }”.
    .approval_ended = Zahtjev usluge { $party } završio je bez odobrenja.
    .number_wrong = Upisan je pogrešan broj za zahtjev usluge { $party }.
    .hold_begun = Nakon odgovora „To nisam ja” usluga { $party } nije smjela pitati do { $until }.
    .hold_lifted = Usluga { $party } ponovno smije tražiti odobrenja.
    .push_address_set = Aplikacija na mobitelu „{ $phone }” uključila je ili isključila obavijesti.
    .consent_given = Osoba je dopustila da usluga { $party } dozna tko je.
    .consent_withdrawn = Osoba je povukla pristanak dan usluzi { $party }.
    .signed_on = Osoba se prijavila u uslugu { $party }.
    .sign_on_refused = Odbijena je prijava u uslugu { $party }.
    .tokens_issued = Usluga { $party } dovršila je prijavu.
    .grant_refused = Usluga { $party } nije mogla dovršiti prijavu.
    .logout_sent = Usluga { $party } obaviještena je o odjavi.
    .logout_failed = Uslugu { $party } nije bilo moguće obavijestiti o odjavi.
    .log_exported = Dnevnik je izvezen.
    .log_searched = Dnevnik je pretražen. Broj prikazanih događaja: { $count }.
    .log_pruned = Uklonjeni su stari događaji.
    .person_traced = Osoba je pronađena prema svojoj oznaci u dnevniku.
    .master_key_replaced = Zamijenjen je glavni ključ.
    .data_resealed = Spremljeni podaci šifrirani su novim ključem.
    .backup_made = Izrađena je sigurnosna kopija.
    .backup_restored = Vraćena je sigurnosna kopija.
    .database_moved = Baza podataka premještena je u PostgreSQL.
    .clock_returned = Sat poslužitelja vratio se nakon skoka.
why =
    .deleted = Račun osobe bio je izbrisan.
    .suspended = Osoblje ju je suspendiralo.
    .locked = Račun osobe bio je zaključan.
    .no_phone = Osoba nije imala aktivan mobitel.
    .phone_suspended = Svi su njezini mobiteli bili suspendirani.
    .no_credential = Ondje se nije mogao upotrijebiti nijedan njezin mobitel.
    .not_admitted = Ta je usluga namijenjena samo osobama s određenim povezanostima, primjerice studentima, a ova osoba nema nijednu od njih. S mobitelom je sve u redu.
    .level_too_low = Ta usluga zahtijeva višu razinu od one koju ima njihov mobitel ili prijava.
    .not_approved = Osoba nije imala odobren zahtjev.
    .other_person = Ta je prijava bila namijenjena drugoj osobi.
why-code_refused =
    .wrong_code = Kod je bio pogrešan. Pogrešno je upisan, potječe s izbrisanog mobitela ili sat na mobitelu nije točan: neka osoba otvori aplikaciju dok je mobitel povezan s internetom.
    .expired = Kod je istekao. Osoba treba pričekati novi i odmah ga upisati.
    .replayed = Kod je već bio iskorišten. Svaki vrijedi samo jednom, pa osoba mora pričekati sljedeći.
    .malformed = Kod se nije sastojao od 6 znamenki.
    .throttled = Upisan je tijekom čekanja, nakon nekoliko pogrešnih.
    .blocked = Usluga više nije prihvaćala kodove jer je upisano previše pogrešnih.
why-card_refused =
    .bad_token = Odgovor programa Web eID nije bio valjan.
    .not_registered = Njezin nositelj nije registriran.
    .no_certificate = Preglednik nije poslao certifikat.
    .unreadable = Certifikat nije bilo moguće pročitati.
    .weak_signature = Certifikat je potpisan preslabom metodom.
    .untrusted = Iskaznice tog izdavatelja ovdje se ne prihvaćaju.
    .bad_authority = Certifikat njezina izdavatelja nije prošao provjeru.
    .revoked = Opozvana je. Potrebna je nova iskaznica.
    .on_hold = Suspendirana je. To može ukinuti samo njezin izdavatelj.
    .expired = Certifikat je istekao.
    .not_yet_valid = Certifikat još ne vrijedi.
    .for_signing = Odabran je certifikat za potpisivanje umjesto certifikata za prijavu.
    .not_for_login = Certifikat nije namijenjen prijavi.
    .unknown_extension = Certifikat ima kritično proširenje koje ovdje nije poznato.
    .weak_key = Ključ je preslab.
    .not_a_person = Certifikat nije izdan fizičkoj osobi.
    .card_authentication = Odabran je certifikat same kartice, za koji ne treba PIN.
    .wrong_policy = Ta se vrsta certifikata ovdje ne prihvaća.
    .no_number = Certifikat ne sadrži identifikacijski broj.
    .other_country = Identifikacijski broj pripada državi za koju se tom izdavatelju ne vjeruje.
    .status_unknown = Kod izdavatelja nije bilo moguće provjeriti je li opozvana. Treba pokušati poslije.
    .level_too_low = Za službeno sučelje potrebna je iskaznica više razine.
    .no_rights = Njezin nositelj nema nijednu ulogu.
    .unused = Službeni je račun zaključan jer se nije upotrebljavao.
    .barred = Njezin je nositelj suspendiran, zaključan ili izbrisan.
    .ticket = Prijava je trajala dulje od minute ili je dovršena u drugom pregledniku.
why-login_refused =
    .ticket_expired = Iskaznica je prihvaćena, ali prijava je trajala dulje od minute.
    .other_browser = Iskaznica je prihvaćena, ali preglednik ne sprema kolačiće ili je prijava dovršena u drugom pregledniku.
    .password_expired = Lozinka je istekla. Osoba na portalu mora odabrati novu.
why-password_refused =
    .wrong = Lozinka je bila pogrešna. Osoba može postaviti novu na portalu.
    .directory = To nije bila njezina lozinka iz imenika, a usluga traži upravo nju.
    .no_password = Osoba ovdje nikad nije odabrala lozinku. Može to učiniti nakon prijave osobnom iskaznicom.
    .blocked = Upisana je nakon pet pogrešnih s iste internetske adrese. Blokada prestaje nakon 15 minuta.
    .unknown = Ime nije bilo poznato.
why-activation_code_wrong =
    .first = Bio je to kod iz aplikacije.
    .mailed = Bio je to kod iz poruke e-pošte. Vrijedi samo kod iz najnovije poruke.
why-activation_cancelled =
    .superseded = Osoba je počela ispočetka.
    .too_many_tries = Prekinuto je nakon pet pogrešnih kodova. Osoba može početi ispočetka.
    .claimed_twice = QR kod skenirala su dva mobitela. Možda ga je vidio još netko.
    .card_refused = Iskaznica nije prošla ponovnu provjeru.
    .not_approved = Osoba više nije imala odobrenje ili potvrđenu adresu e-pošte.
    .abandoned = Ostalo je nedovršeno. Osoba može početi ispočetka.
    .signed_off = Uklonila ga je aplikacija.
    .too_many_phones = Osoba već ima najveći dopušteni broj mobitela.
    .loss_reported = U međuvremenu je prijavljen gubitak mobitela.
    .wrong_pins = PIN aplikacije deset je puta bio pogrešan.
    .copied = Upotrijebljene su dvije kopije aplikacije.
why-phone_revoked =
    .wrong_pins = PIN njegove aplikacije deset je puta bio pogrešan.
    .expired = Istekla je iskaznica kojom je dodan.
    .replaced = Zamijenjena je iskaznica kojom je dodan.
    .left_behind = Nije na vrijeme prenesen na novu iskaznicu.
    .other = Opozvana je iskaznica kojom je dodan.
why-phone_refused =
    .not_active = Taj mobitel nije bio aktivan.
    .bad_mac = Aplikacija nije bila otključana ispravnim PIN-om.
    .altered = Potpisala je drukčiji tekst od onoga koji je usluga poslala.
    .old_app = Aplikacija je prestara za tu vrstu odobrenja. Treba je ažurirati.
why-phone_suspended =
    .card_on_hold = Uzrok: suspendirana je iskaznica kojom je dodan.
    .card_untrusted = Uzrok: iskaznica kojom je dodan više se nije prihvaćala.
    .staff = Uzrok: suspenzija koju je odredilo osoblje.
    .locked = Uzrok: zaključavanje računa.
    .lost = Uzrok: prijava gubitka.
    .copied = Uzrok: upotrijebljene su dvije kopije njegove aplikacije.
why-person_locked =
    .ended = Prestala je posljednja povezanost.
    .unused = Nije se upotrebljavao.
why-approval_refused =
    .held = Osoba je toj usluzi odgovorila „To nisam ja”, pa je usluga morala čekati.
    .throttled = Usluga je u kratkom vremenu pitala prečesto.
    .request_id_reused = Usluga je istu oznaku upotrijebila za dva različita zahtjeva.
why-approval_ended =
    .declined = Osoba ga je odbila u aplikaciji.
    .not_me = Osoba je odgovorila „To nisam ja”.
    .wrong_number = Osoba je prečesto upisala pogrešan broj.
    .cancelled = Usluga ga je povukla.
    .expired = Nitko nije odgovorio na vrijeme. Neka osoba otvori aplikaciju dok je mobitel povezan s internetom.
why-scan_refused =
    .ran_out = Istekao je ili je već iskorišten. Treba skenirati onaj koji stranica sada prikazuje.
    .wrong_short_code = Kratki je kod pogrešno upisan ili je istekao.
    .too_many_short_codes = Upisano je previše pogrešnih kratkih kodova. Osoba može skenirati QR kod.
    .disabled = Ta je usluga onemogućena.
why-grant_refused =
    .code_used = Usluga je dvaput poslala isti autorizacijski kod.
    .other_client = Autorizacijski kod poslala je druga usluga, a ne ona koja ga je tražila.
    .code_expired = Usluga je prekasno poslala autorizacijski kod.
    .wrong_redirect_uri = Usluga je navela drukčiju povratnu adresu nego na početku.
    .wrong_code_verifier = Usluga je poslala pogrešnu vrijednost za PKCE.
    .session_ended = Osoba je u međuvremenu odjavljena.
why-call_refused =
    .ended_key = Upotrijebljen je ključ koji je zamijenjen. Usluzi predajte novi ključ.
    .disabled = Usluga je onemogućena.
    .address = Usluga ne smije pristupati s te adrese.
    .certificate = Nije predočen klijentski certifikat usluge.
    .rate = Usluga je premašila dopušteni broj zahtjeva u sekundi.
why-api_key_refused =
    .replaced = Zamijenjen je novijim.
    .expired = Istekao je.
    .address = Ne smije se upotrebljavati s te adrese.
why-right_ended =
    .review = Ukinuta je pri provjeri ovlasti.
    .expired = Prošao je njezin posljednji dan.
    .person_deleted = Njezin je nositelj izbrisan.
why-logged_in =
    .card = Upotrijebljena je osobna iskaznica.
    .password = Upotrijebljeni su lozinka i kod.
    .approval = Upotrijebljena je aplikacija.
    .code = Upotrijebljen je kod, nakon što je osobu naveo drugi sustav.
why-record_viewed =
    .dossier = Prikazana je stranica osobe u službenom sučelju, naredbi ili API-ju.
    .search = Osoba je bila među rezultatima pretrage.
    .list = Osoba je bila na popisu osoba.
    .queue = Osoba je bila na popisu zahtjeva.
    .request = Otvoren je njezin zahtjev.
    .form = Otvoren je obrazac o njoj.
    .dry_run = Osoba je prikazana pri provjeri uvoza.
    .page = Osoba je sama otvorila stranicu „Moji podaci”.
    .download = Osoba ih je sama preuzela.
