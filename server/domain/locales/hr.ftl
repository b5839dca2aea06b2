# This file is model-translated from en.ftl and has not been reviewed by a native speaker.

language-name = Hrvatski
service-name = Prijava mobitelom
skip = Prijeđite na glavni sadržaj
footer = O ovoj usluzi
menu = Vaše stranice
    .phones = Mobiteli
    .account = Račun
    .activity = Moje aktivnosti
    .data = Moji podaci
error-prefix = Pogreška:
error-summary = Došlo je do problema
progress = Korak { $step } od 4
code-trouble = Moj kod ne radi
contact = Trebate pomoć? Obratite se ustanovi { $issuer }: { $contact }
optional = (nije obvezno)
format =
    .day = %-d. %-m. %Y.
    .time = %-d. %-m. %Y. u %-H:%M

action-log-in = Prijavite se osobnom iskaznicom
action-log-in-password = Prijavite se lozinkom i kodom
action-log-in-approval = Primite zahtjev na mobitel, bez skeniranja
action-log-in-scan = Prijavite se aplikacijom
action-type-code = Ovdje upišite 6 znamenki iz aplikacije
action-other-way = Prijavite se na drugi način
action-log-in-again = Pokušajte se ponovno prijaviti
action-log-out = Odjavite se
action-home = Idite na početnu stranicu
action-help = Potražite pomoć za aplikaciju
action-phones = Idite na svoje mobitele
action-account = Idite na svoj račun
action-data = Idite na svoje podatke
action-forgot = Ne sjećam se lozinke
action-lost = Moj je mobitel izgubljen
action-new-link = Zatražite novu poveznicu
action-keep = Zadržite ovaj mobitel
action-register = Registrirajte se
action-continue = Nastavite
action-cancel = Odustanite
action-start-again = Počnite ispočetka
action-resend = Zatražite novi kod
action-renew = Zatražite novi QR kod

level =
    { $level ->
        [low] Niska
        [high] Visoka
       *[substantial] Značajna
    }
protection =
    { $protection ->
        [biometrics] Otisak prsta ili lice
        [online_pin] PIN, uz provjeru na mreži
       *[pin] PIN
    }

start = Mobitel dodajete samo jednom, s pomoću osobne iskaznice. Nakon toga u usluge se prijavljujete kodom s mobitela. Dodavanje traje oko 5 minuta.
    .title = Dokažite svoj identitet mobitelom
    .ready = Što vam je potrebno
    .card = vaša osobna iskaznica
    .reader = čitač kartica i računalo na koje ćete ga priključiti
    .pin = PIN iskaznice za prijavu
    .phone = vaš mobitel
    .web-eid = Ili se prijavite s pomoću proširenja Web eID
    .lacking = Nešto od toga nemam
    .returning = Jeste li već dodali mobitel?
    .lost = Odmah onemogućite njegove kodove. Za to vam ne treba osobna iskaznica.

install =
    Ova je poveznica namijenjena aplikaciji { $issuer } i ne radi u pregledniku.

    Instalirajte aplikaciju { $issuer } na mobitel. Zatim je otvorite i njome skenirajte QR kod na portalu.

    Ako vam je ovu poveznicu poslao netko drugi, nemojte je upotrijebiti.
    .title = Otvorite ovu poveznicu u aplikaciji

web-app =
    Na iPhoneu dodirnite Dijeli, a zatim „Dodaj na početni zaslon”. Na Androidu dodirnite „Dodajte na početni zaslon”.

    Otvorite aplikaciju s početnog zaslona.
    .open = Usmjerite kameru mobitela prema ovom QR kodu ili otvorite
    .picture = QR kod koji vodi do aplikacije
store-android = Preuzmite aplikaciju za Android
store-ios = Preuzmite aplikaciju za iPhone

help = Ako ovdje ne pronađete odgovor, obratite se ustanovi { $issuer }: { $contact }
    .title = Pomoć
help-card = Potrebna vam je osobna iskaznica s čipom na kojoj je uključena prijava. U uredu koji izdaje osobne iskaznice zatražite takvu iskaznicu ili uključivanje prijave na onoj koju imate.
    .title = Nemam osobnu iskaznicu ili na njoj nije uključena prijava
help-reader =
    Priključite čitač kartica i instalirajte program koji nudi izdavatelj iskaznice. Umetnite iskaznicu prije nego što otvorite preglednik.

    Čitač vam treba samo povremeno, primjerice za dodavanje mobitela, pa ga možete i posuditi.
    .title = Nemam čitač kartica
help-pin = Samo ured koji je izdao iskaznicu može je deblokirati ili vam dati novi PIN. Ako iskaznica ima dva PIN-a, upotrijebite onaj za prijavu, a ne onaj za potpisivanje.
    .title = Ne znam PIN iskaznice
help-app =
    Potreban vam je mobitel kojim se služite samo vi, s aplikacijom { $issuer }. Druge aplikacije za kodove ne mogu pročitati QR kod.

    Ako zaboravite PIN aplikacije, deaktivirajte mobitel u aplikaciji ili ga izbrišite ovdje. Zatim ga ponovno dodajte.
    .title = Nemam mobitel ili aplikaciju
help-mail =
    Poruka može stići tek za nekoliko minuta. Pogledajte i u mapu neželjene pošte. Vrijedi samo kod iz najnovije poruke.

    Ako je adresa pogrešna, promijenite je na stranici „Račun”.
    .title = Poruka e-pošte nije stigla
help-code =
    Svaki kod vrijedi samo jednom, i to najdulje 30 sekundi. Pričekajte sljedeći i odmah ga upišite.

    Nakon 5 pogrešnih kodova u toj usluzi morate pričekati 15 minuta. Ostale usluge i dalje rade. Čekanje možete prekinuti u aplikaciji ili na stranici „Moje aktivnosti”.
    .title = Kod iz aplikacije ne radi
help-password =
    Lozinkom i kodom iz aplikacije možete se ovdje prijaviti bez osobne iskaznice. Prvu lozinku birate na stranici „Račun”, nakon prijave iskaznicom.

    Ako je zaboravite, možemo vam poslati poveznicu. Lozinku nikada ne šaljemo e-poštom i nikada ne tražimo da nam je otkrijete.
    .title = Nemam lozinku ili je se ne sjećam
help-lost = Nemojte čekati, čak ni ako samo sumnjate da se mobitelom može služiti netko drugi. Bez osobne iskaznice možete ga suspendirati (privremeno onemogućiti njegove kodove) lozinkom ili putem poveznice koju vam pošaljemo e-poštom. S iskaznicom ga možete izbrisati.
    .title = Izgubili ste mobitel?

practice = Kako { $issuer } omogućuje prijavu mobitelom, koliko dugo ona vrijedi i što trebaju znati korisnici i pružatelji usluga.
    .title = Kako ova usluga radi
practice-who = Samo fizička osoba koja se prijavi važećom osobnom iskaznicom i čije je podatke provjerila i odobrila službena osoba registracijskog ureda.
    .title = Tko može dodati mobitel
practice-issue =
    Zahtjev podnosite na ovom portalu i pritom izjavljujete da je mobitel isključivo u vašem posjedu i pod vašim nadzorom. Šaljemo vam kod na potvrđenu adresu e-pošte. Zatim aplikacijom { $issuer } skenirate QR kod i upisujete prvi kod iz aplikacije.

    Tajni ključ iz kojeg aplikacija stvara kodove šifriran je pri prijenosu i u našoj evidenciji. Na mobitelu je zaštićen PIN-om, otiskom prsta ili prepoznavanjem lica.
    .title = Kako se mobitel dodaje
practice-use = Aplikacija prikazuje kod od 6 znamenki, koji se mijenja svakih 30 sekundi i vrijedi samo jednom. Svaki mobitel ima razinu sigurnosti: nisku, značajnu ili visoku. Ta razina nikada nije viša od razine prijave tijekom koje je mobitel dodan ili mu je razina povišena.
    .title = Kako se upotrebljava
practice-end =
    Mobitel trajno prestaje raditi kada ga izbrišete ili uklonite u aplikaciji te kada se poništi pripadajuća osobna iskaznica. Suspendiran je dok je suspendirana iskaznica te kada se prijavi gubitak.

    { $days ->
        [0] Kada iskaznica istekne ili bude zamijenjena, prestaje raditi i mobitel.
        [one] Kada iskaznica istekne ili bude zamijenjena, imate { $days } dan da se prijavite novom iskaznicom i zadržite svoje mobitele.
        [few] Kada iskaznica istekne ili bude zamijenjena, imate { $days } dana da se prijavite novom iskaznicom i zadržite svoje mobitele.
       *[other] Kada iskaznica istekne ili bude zamijenjena, imate { $days } dana da se prijavite novom iskaznicom i zadržite svoje mobitele.
    }
    .title = Kada se suspendira ili prestaje vrijediti
practice-holders = PIN aplikacije i lozinku čuvajte u tajnosti. Kod upisujte samo u uslugu koju ste sami otvorili. Čitajte poruke e-pošte koje vam šaljemo o vašim mobitelima. Ako izgubite mobitel, odmah ga suspendirajte ili izbrišite.
    .title = Vaše obveze
practice-parties = Usluga svaki kod šalje na provjeru ustanovi { $issuer } i sama procjenjuje je li razina sigurnosti mobitela dovoljna. Kod pokazuje da je netko trenutak prije mogao otključati mobitel. Ne pokazuje kojoj je usluzi ili transakciji bio namijenjen. To pokazuje odobrenje u aplikaciji: mobitel potpisuje naziv usluge i tekst koji je prikazao.
    .title = Što trebaju znati pružatelji usluga
practice-records =
    { $months ->
        [one] Vodimo evidenciju o svakom mobitelu. Prijave, promjene i upotreba kodova bilježe se u dnevnik, koji se čuva { $months } mjesec.
        [few] Vodimo evidenciju o svakom mobitelu. Prijave, promjene i upotreba kodova bilježe se u dnevnik, koji se čuva { $months } mjeseca.
       *[other] Vodimo evidenciju o svakom mobitelu. Prijave, promjene i upotreba kodova bilježe se u dnevnik, koji se čuva { $months } mjeseci.
    }

    Na ovom portalu možete pregledati i preuzeti svoje podatke te zatražiti njihov ispravak ili brisanje.
    .title = Evidencija i vaši podaci

terms = Prije nego što nastavite, pročitajte i prihvatite ove uvjete.
    .title = Uvjeti korištenja
    .changed = Uvjeti su se promijenili. Prije nego što nastavite, pročitajte ih i prihvatite.
    .accept = Prihvaćam uvjete
    .decline = I bez prihvaćanja možete izbrisati mobitel ili zatražiti brisanje svojih podataka
    .accepted = Ovaj ste tekst prihvatili dana { $time }.
terms-wording =
    1. { $issuer } omogućuje vam prijavu mobitelom. Usluge prihvaćaju njegove kodove kao dokaz vašeg identiteta.
    2. Za to upotrebljavajte samo aplikaciju { $issuer }, i to samo na mobitelu koji je isključivo u vašem posjedu i pod vašim nadzorom.
    3. PIN aplikacije čuvajte u tajnosti. Kod upisujte samo u uslugu koju ste sami otvorili i nikada ga nikome ne otkrivajte.
    4. Ako je mobitel izgubljen ili ukraden ili bi se njime mogao služiti netko drugi, odmah ga suspendirajte ili izbrišite na ovom portalu.
    5. { $issuer } čuva vaše registracijske podatke, evidenciju vaših mobitela te dnevnik prijava i upotrebe kodova. Upotrebljava ih za pružanje ove usluge, njezinu zaštitu i reviziju.
    6. Uslugom se možete prestati služiti u bilo kojem trenutku tako da izbrišete svoje mobitele.

login-not-finished =
    Ova je prijava trajala predugo, već je iskorištena ili je započeta u drugom pregledniku. Pokušajte ponovno.

    Ako se ova stranica ponovi, provjerite prihvaća li vaš preglednik kolačiće s ove stranice.
    .title = Prijavu nije bilo moguće dovršiti
login-step-over = Nakon lozinke imate 10 minuta za upis koda, a taj se korak može iskoristiti samo jednom.
    .title = Ponovno upišite lozinku
logged-out = Ako je iskaznica u čitaču, izvadite je. Ako se računalom služe i drugi, zatvorite i preglednik.
    .title = Odjavili ste se
    .untold = U ovim ste uslugama možda još prijavljeni
    .retried = sada je nismo mogli obavijestiti, pa ćemo pokušavati i dalje.
    .not-offered = ne dopušta nam da vas odjavimo.
    .advice = Otvorite svaku od njih i ondje se odjavite.
    .log-in = Prijavite se ponovno ili kao druga osoba
login = Odaberite način prijave.
    .title = Prijavite se na portal { $issuer }
login-scan =
    Otvorite aplikaciju { $issuer } na mobitelu.

    Odaberite „Skenirajte za prijavu” i usmjerite kameru prema ovom QR kodu.

    Provjerite što aplikacija prikazuje i otključajte je.
    .title = Aplikacijom
    .picture = QR kod za aplikaciju. Mijenja se svakih nekoliko sekundi.
    .link = Otvorite aplikaciju na ovom mobitelu
    .no-script = Za QR kod potreban je JavaScript. Upotrijebite poveznicu ili u nastavku odaberite „Umjesto toga upišite kod”.
    .type = Umjesto toga upišite kod
    .how = U aplikaciji odaberite „Skenirajte za prijavu”, a zatim „Upišite kod”. Upišite ova slova:
    .private = Nikome ne otkrivajte ovaj kod. Nikada ne upisujte kod koji vam je dao netko drugi.
    .named = Zahtjev nije poslan, pa skenirajte ovaj QR kod. Za zahtjev su potrebni vaše korisničko ime, mobitel koji radi i preglednik u kojem ste se već prijavljivali. Nakon tri zahtjeva bez prijave taj ih preglednik više ne šalje.
    .ran-out = QR kod je istekao.
    .other-ways = Drugi načini prijave
second-factor = Usluga { $party } traži da ovu prijavu potvrdite svojim mobitelom.
    .title = Potvrdite mobitelom
    .unsent = Zahtjev se sada ne može poslati na vaš mobitel, pa skenirajte ovaj QR kod.
second-factor-named = Prijavljujete se kao { $name }. Upotrijebite svoj mobitel.
    .title = Potvrdite mobitelom
second-factor-no-phone = Nemate mobitel kojim možete potvrditi prijavu u uslugu { $party }. Prijavite se osobnom iskaznicom na portal { $issuer } i dodajte mobitel. Zatim ponovno otvorite uslugu { $party }.
    .title = Potrebna vam je aplikacija { $issuer }
phone-code = Otvorite aplikaciju { $issuer } na mobitelu i upišite 6 znamenki koje prikazuje.
    .title = Upišite kod iz aplikacije
    .button = Nastavite
phone-code-stopped = Za uslugu { $party } upisano je previše pogrešnih kodova. I dalje se možete prijaviti skeniranjem QR koda.
    .title = Kodovi su za ovu uslugu privremeno zaustavljeni
phone-code-unfit = Usluga { $party } traži mobitel više razine sigurnosti. Prijavite se osobnom iskaznicom na portal { $issuer } i provjerite možete li povisiti razinu svojeg mobitela.
    .title = Ovim se mobitelom ne može potvrditi prijava
phone-code-no-phone = Vaš je mobitel suspendiran ili izbrisan nakon početka ove prijave. Prijavite se osobnom iskaznicom na portal { $issuer } kako biste vidjeli razlog.
    .title = Trenutačno ne radi nijedan vaš mobitel
scanned = Vaš je mobitel skenirao kod. Provjerite što aplikacija prikazuje i otključajte je.
    .title = Nastavite u aplikaciji
login-approved = Odobrili ste ovu prijavu u aplikaciji.
    .title = Prijava je u tijeku
service = Prijavljujete se u uslugu { $party }
    .back = Vratite se u uslugu { $party }

password-login = U sljedećem koraku zatražit ćemo kod iz aplikacije na vašem mobitelu.
    .title = Prijavite se lozinkom
    .username = Korisničko ime ili OIB
    .password = Lozinka
    .button = Nastavite
login-code = Otvorite aplikaciju { $issuer } na mobitelu i upišite 6 znamenki koje prikazuje.
    .title = Upišite kod iz aplikacije
    .button = Prijavite se
mistake-username = Upišite korisničko ime ili OIB
mistake-password = Upišite lozinku
mistake-credentials = Provjerite korisničko ime i lozinku. Nakon 5 neuspjelih pokušaja pričekajte 15 minuta prije sljedećega
mistake-control = Uklonite prijelom retka ili drugi poseban znak koji je zalijepljen s tekstom
mistake-code =
    .malformed = Upišite svih 6 znamenki prikazanih u aplikaciji
    .wrong_code = To nije kod prikazan u aplikaciji. Upišite kod koji aplikacija sada prikazuje
    .expired = Taj je kod upravo istekao. Upišite kod koji aplikacija sada prikazuje
    .replayed = Taj je kod već iskorišten. Pričekajte sljedeći pa ga upišite
    .suspended = Taj kod ne vrijedi. Jedan je vaš mobitel suspendiran, pa upišite kod s drugoga ili se prijavite osobnom iskaznicom
code-throttled =
    { $minutes ->
        [one] Previše je puta upisan pogrešan kod. Pokušajte ponovno za { $minutes } minutu.
        [few] Previše je puta upisan pogrešan kod. Pokušajte ponovno za { $minutes } minute.
       *[other] Previše je puta upisan pogrešan kod. Pokušajte ponovno za { $minutes } minuta.
    }

    Možete prekinuti čekanje u aplikaciji ili se prijaviti osobnom iskaznicom.
    .title = Morate pričekati
code-blocked = Ovdje je u vaše ime upisano previše pogrešnih kodova. Vratite brojač na nulu u aplikaciji ili se prijavite osobnom iskaznicom i učinite to na stranici „Moje aktivnosti”.
    .title = Vaši su kodovi ovdje blokirani
code-no-phone =
    { $why ->
        [no_phone] Niste dodali mobitel ili ste ga izbrisali. Prijavite se osobnom iskaznicom i dodajte ga.
        [suspended] Ustanova { $issuer } suspendirala je vaš račun. Obratite joj se kako biste doznali što možete učiniti.
        [locked] Vaš je račun zaključan. Prijavite se osobnom iskaznicom kako biste vidjeli razlog.
        [deleted] Vaš je račun izbrisan. Želite li se vratiti, prijavite se osobnom iskaznicom i ponovno se registrirajte.
       *[phone_suspended] Vaš je mobitel suspendiran, pa njegovi kodovi ne vrijede. Prijavite se osobnom iskaznicom kako biste vidjeli razlog i ponovno ga osposobili.
    }
    .title = Ne možete se prijaviti kodom

approval-login = Poslat ćemo zahtjev na vaš mobitel i prikazati broj koji trebate upisati u aplikaciju. To je moguće u pregledniku u kojem ste se već prijavljivali.
    .title = Upišite korisničko ime ili OIB
    .button = Nastavite
approval-text =
    Prijava u uslugu { $party }
    Preglednik: { $browser }
    Time se u tom pregledniku otvaraju i sve druge usluge portala { $issuer }.
    .of-party = Prijava u uslugu { $party }
    .second-factor =
        Prijava u uslugu { $party }
        Odakle: { $browser }
    .disclosure = Usluga će primiti: { $facts }
number = U roku od 2 minute otvorite aplikaciju { $issuer } na mobitelu. Pročitajte što traži, otključajte je i upišite ovaj broj.
    .title = Upišite ovaj broj u aplikaciju
    .button = Odobreno je
    .early = Aplikacija to još nije odobrila.
    .trouble = Aplikacija ništa ne prikazuje
    .advice = Provjerite je li mobitel povezan s internetom. Zatim počnite ispočetka ili odaberite drugi način prijave.
approval-over = Niste prijavljeni. Zahtjev je odbijen, broj je bio pogrešan ili je vrijeme isteklo. Možete pokušati ponovno.
    .title = Prijava nije odobrena

web-eid = Umetnite iskaznicu u čitač. Web eID zatim će zatražiti PIN iskaznice za prijavu.
    .title = Prijavite se s pomoću proširenja Web eID
    .no-script = Za Web eID potreban je JavaScript, koji je u ovom pregledniku isključen.
    .missing = Web eID ne odgovara. Instalirajte njegovu aplikaciju i proširenje za preglednik ili se prijavite bez njega.
    .failed = Prijava iskaznicom nije uspjela. Provjerite je li iskaznica u čitaču i pokušajte ponovno.
    .without = Prijavite se bez proširenja Web eID
web-eid-refused = Niste prijavljeni. Provjerite je li adresa u pregledniku naša, a zatim pokušajte ponovno.
    .title = Nismo mogli prihvatiti odgovor vaše iskaznice

-choose-again = Zatvorite sve prozore preglednika jer on pamti vaš odabir. Zatim ga otvorite i ponovno se prijavite.
-not-your-fault = To nije vaša pogreška i s vašim je PIN-om sve u redu.

card-no_certificate =
    Provjerite je li iskaznica u čitaču i je li instaliran program za iskaznicu.

    { -choose-again } Kada zatraži da odaberete „certifikat”, odaberite onaj sa svojim imenom.
    .title = Nismo pronašli vašu iskaznicu
card-unreadable =
    Podaci koje je iskaznica poslala oštećeni su ili ih ne možemo pročitati.

    Zatražite provjeru u uredu koji je izdao iskaznicu.
    .title = Ne možemo pročitati vašu iskaznicu
card-weak_signature =
    Zaštićena je metodom koja više nije sigurna.

    Zatražite njezinu obnovu u uredu koji ju je izdao.
    .title = Vaša je iskaznica prestara da bi bila sigurna
card-weak_key =
    Njezina je zaštita preslaba ili tu vrstu zaštite ne prihvaćamo.

    Zatražite novu iskaznicu u uredu koji je izdao ovu.
    .title = Vaša iskaznica nije dovoljno sigurna
card-untrusted =
    Potječe od izdavatelja „{ $authority }”, čije iskaznice ne prihvaćamo.

    Ako vam je preglednik ponudio izbor, možda niste odabrali osobnu iskaznicu. { -choose-again }

    U suprotnom pitajte ustanovu { $issuer } koje iskaznice prihvaća.
    .title = Ova se iskaznica ovdje ne prihvaća
card-bad_authority =
    Ne možemo se pouzdati u izdavatelja „{ $authority }”, koji jamči za vašu iskaznicu. { -not-your-fault }

    Obavijestite ustanovu { $issuer } o ovoj stranici.
    .title = Izdavatelja vaše iskaznice nije moguće prihvatiti
card-revoked =
    Ured koji ju je izdao poništio ju je za prijavu dana { $date } To se događa kada se iskaznica zamijeni ili kada se prijavi njezin gubitak ili krađa.

    Upotrijebite svoju najnoviju iskaznicu ili u tom uredu zatražite novu.
    .title = Vaša je iskaznica poništena
card-on_hold =
    Ured koji ju je izdao suspendirao ju je dana { $date }

    U tom uredu zatražite ukidanje suspenzije, a zatim se ponovno prijavite.
    .title = Vaša je iskaznica suspendirana
card-expired =
    Za prijavu je prestala vrijediti dana { $date } To može biti prije datuma otisnutog na iskaznici.

    Zatražite obnovu u uredu koji je izdao iskaznicu, a zatim se ponovno prijavite.
    .title = Vaša je iskaznica istekla za prijavu
card-not_yet_valid = Za prijavu vrijedi od { $date } Tada se ponovno prijavite.
    .title = Vaša iskaznica još ne vrijedi
card-for_signing =
    Preglednik vam je ponudio dva „certifikata” s vaše iskaznice. Odabrali ste onaj za potpisivanje dokumenata.

    { -choose-again } Odaberite drugi, koji se često zove „Authentication” ili „Identification”.
    .title = Odabrali ste potpisivanje, a ne prijavu
card-card_authentication =
    Ono što ste odabrali na popisu u pregledniku služi za otvaranje vrata i ne govori tko ste.

    { -choose-again } Odaberite „PIV Authentication”.
    .title = Odabrali ste propusnicu za vrata
card-wrong_policy =
    Prihvaćamo neke iskaznice njezina izdavatelja, ali ne i ovu vrstu.

    { -choose-again } Na popisu odaberite svoju osobnu iskaznicu ili pitajte ustanovu { $issuer } koje iskaznice prihvaća.
    .title = Ova se vrsta iskaznice ovdje ne prihvaća
card-other_country =
    Na njoj je osobni broj iz druge države ({ $country }), za koju izdavatelj iskaznice ovdje ne može jamčiti.

    Pitajte ustanovu { $issuer } koje iskaznice prihvaća.
    .title = Ova se iskaznica ovdje ne prihvaća
card-not_for_login =
    Ono što ste odabrali na popisu u pregledniku ima drugu namjenu.

    { -choose-again } Odaberite „Authentication” ili „Identification”.
    .title = Ono što ste odabrali ne služi za prijavu
card-unknown_extension =
    Sadržava ograničenje koje ne prepoznajemo. { -not-your-fault }

    Obavijestite ustanovu { $issuer } o ovoj stranici.
    .title = Vaša se iskaznica ovdje ne može upotrijebiti
card-not_a_person =
    Ono što ste odabrali na popisu u pregledniku pripada organizaciji ili uređaju.

    { -choose-again } Odaberite svoju osobnu iskaznicu.
    .title = Ova iskaznica ne glasi na osobu
card-no_number =
    Na njoj nismo pronašli OIB koji bismo mogli upotrijebiti.

    { -choose-again } Na popisu odaberite svoju osobnu iskaznicu ili pitajte ustanovu { $issuer } koje iskaznice prihvaća.
    .title = Iz ove se iskaznice ne vidi tko ste
card-status_unknown =
    Od izdavatelja „{ $authority }” nemamo najnovije podatke o tome koje iskaznice još vrijede. { -not-your-fault }

    Pokušajte ponovno poslije. Mobiteli koje ste već dodali i dalje rade.
    .title = Trenutačno ne možemo provjeriti vašu iskaznicu
card-not_registered =
    Vaša iskaznica radi, ali broj { $number } nije u registru ustanove { $issuer }.

    { $open ->
        [true] Možete se registrirati ovdje. Tada ćemo pohraniti ime, prezime i broj s vaše iskaznice, a o vašem će zahtjevu odlučiti registracijski ured.
       *[false] Zatražite registraciju u registracijskom uredu ustanove { $issuer }. Ponesite osobnu iskaznicu ili putovnicu.
    }
    .title = Još niste registrirani
card-barred =
    { $why ->
        [suspended] Vaša iskaznica radi, ali ustanova { $issuer } suspendirala je vaš račun. Dok suspenzija traje, vaši mobiteli ne rade. Obratite se službi za podršku ustanove { $issuer }.
        [locked] Vaša iskaznica radi, ali vaš je račun zaključan jer je završio vaš rad ili školovanje u ustanovi { $issuer }. Obratite se službi za podršku ustanove { $issuer }.
       *[deleted] Vaša iskaznica radi, ali vaš je račun u ustanovi { $issuer } izbrisan. Želite li se vratiti, morate se ponovno registrirati.
    }
    .title = Ne možete se prijaviti

sso-login = Usluga { $party } traži da { $issuer } potvrdi vaš identitet.
    .title = Prijavite se u uslugu { $party }
sso-again = Usluga { $party } prije ulaska traži novu prijavu.
    .title = Ponovno se prijavite za uslugu { $party }
sso-level = Usluga { $party } traži razinu sigurnosti „{ $least }”, koju aplikacija i lozinka ne dosežu. Prijavite se osobnom iskaznicom.
    .title = Za ovu je uslugu potrebna vaša osobna iskaznica
sso-stronger = Usluga { $party } traži prijavu razine sigurnosti „{ $least }”, a vaša trenutačna prijava ima nižu razinu. Jedan od vaših mobitela ima tu razinu, pa upotrijebite taj mobitel ili osobnu iskaznicu.
    .title = Usluga { $party } traži sigurniju prijavu
sso-card-too-low = Usluga { $party } traži prijavu razine sigurnosti „{ $least }”. Prijavili ste se iskaznicom, ali ona ovdje ima nižu razinu. Ako imate drugu osobnu iskaznicu, pokušajte s njom. Ako nemate, pitajte uslugu { $party } kako se njome možete služiti na drugi način.
    .title = Ovom se iskaznicom ne možete prijaviti u uslugu { $party }
sso-not-admitted = Dostupna je samo nekim osobama iz našeg registra. Ako je to pogreška, obratite se svojoj školi, poslodavcu ili registracijskom uredu.
    .title = Ne možete se prijaviti u uslugu { $party }
sso-not-approved = Registracijski ured najprije mora odobriti vaš zahtjev. Javit ćemo vam kada odluči.
    .title = Još se ne možete prijaviti u uslugu { $party }
sso-consent =
    Usluga { $party } prepoznavat će vas po broju koji ne dobiva nijedna druga usluga te će doznati kako ste se i kada prijavili.

    Zapamtit ćemo vaš odgovor. Možete ga povući pod Moje aktivnosti.
    .title = Želite li se prijaviti u uslugu { $party }?
    .also = Primit će i ove podatke
    .button = Pristanite i prijavite se
    .no = Ne, ne želim se prijaviti
    .somebody-else = Odgovorom „Ne” povlačite i raniji pristanak. Za prijavu kao druga osoba najprije se odjavite.
sso-return = Vraćamo vas u uslugu.
    .title = Povratak
sso-invalid = Njezin zahtjev ima pogrešku u parametru „{ $parameter }” ili više ne smije upotrebljavati { $issuer }. Ništa nije promijenjeno. Javite to toj usluzi.
    .title = Usluga koja vas je ovamo poslala nije ispravno postavljena
sso-ran-out = Dovršena je ili je istekla. Ako u usluzi niste prijavljeni, ondje počnite ispočetka.
    .title = Ova je prijava završena
sso-done = Ovdje ne trebate više ništa učiniti. U uslugu { $party } vratite se gumbom preglednika „Naprijed”.
    .title = Prijavili ste se u uslugu { $party }
    .again = Nije uspjelo: ponovno me pošaljite u uslugu { $party }
sso-logout = Usluga traži vašu odjavu s portala { $issuer }. Obavijestit ćemo i ostale usluge u koje ste se prijavili u ovom pregledniku te vam pokazati one koje ne možemo obavijestiti.
    .title = Želite li se odjaviti s portala { $issuer }?
    .button = Odjavite se
    .stay = Ostanite prijavljeni
attribute =
    .subject = Vaš broj koji ne dobiva nijedna druga usluga
    .national_id = OIB
    .username = Korisničko ime
    .name = Ime i prezime
    .email = Adresa e-pošte
    .born = Datum rođenja
    .address = Kućna adresa
    .affiliation = Jeste li student, zaposlenik ili gost
    .unit = Vaša škola ili odjel
relayed =
    .accepted = Kod je prihvaćen.
    .prompt = Upišite kod iz aplikacije:
    .wrong = Ime, lozinka ili kod nisu ispravni.
    .empty = Ništa nije upisano.
    .malformed = Kod ima 6 znamenki.
    .replayed = Taj je kod već upotrijebljen. Pričekajte sljedeći.
    .expired = Taj je kod istekao. Upišite trenutačni.
    .throttled = Previše pogrešnih kodova. Pričekajte ili prekinite čekanje u aplikaciji.
    .blocked = Previše pogrešnih kodova. Vratite brojač na nulu u aplikaciji ili na portalu.
    .level_too_low = Ova usluga ne prihvaća ovaj mobitel. Obratite se njezinoj podršci.
    .password_expired = Vaša je lozinka istekla. Promijenite je na portalu.
    .challenge = Vrijeme za upis koda je isteklo. Počnite ispočetka.
    .approve = Otvorite aplikaciju, ondje upišite { $number }, a zatim ovdje pritisnite Enter. Ili upišite kod iz aplikacije:
    .not_approved = Zahtjev nije odobren. Počnite ispočetka.
    .not_utf8 = Lozinka nije poslana u kodiranju UTF-8.
    .not_pap = Prihvaća se samo ime s lozinkom poslanom protokolom PAP.

phones = Ako je mobitel izgubljen ili se njime može služiti netko drugi, odmah ga izbrišite.
    .title = Vaši mobiteli
    .none = Još niste dodali nijedan mobitel.
    .since = Dodan
    .used = Posljednja upotreba
    .rename = Promijenite naziv
    .replace = Zamijenite novim mobitelom
    .found = Imam ovaj mobitel
    .protection = Način otključavanja
    .keys = Zaštita
    .software-keys = Samo u aplikaciji, bez sigurnosnog čipa mobitela
    .assurance = Razina sigurnosti
    .level = Povisite razinu sigurnosti
    .ending = Prestaje raditi dana { $end } jer prestaje vrijediti osobna iskaznica kojom je dodan. Želite li ga zadržati, prije toga se prijavite novom iskaznicom.
    .add = Dodajte mobitel
    .add-another = Dodajte još jedan mobitel
activated = Njegovim se kodovima sada možete prijavljivati u usluge. Svaki kod vrijedi samo jednom, stoga pričekajte sljedeći.
    .title = Mobitel „{ $phone }” je spreman
suspended =
    { $why ->
        [card_on_hold] Njegovi kodovi ne vrijede dok je suspendirana osobna iskaznica kojom je dodan. Zatražite ukidanje suspenzije u uredu koji ju je izdao.
        [card_untrusted] Njegovi kodovi ne vrijede jer se osobna iskaznica kojom je dodan ovdje više ne prihvaća. Obratite se ustanovi { $issuer }.
        [lost] Njegovi kodovi ne vrijede jer je prijavljen gubitak ili zlouporaba nekog od vaših mobitela. Izbrišite ga ili potvrdite da ga imate.
        [copied] Njegovi kodovi ne vrijede jer je upotrijebljena kopija njegove aplikacije. Izbrišite ga i ponovno dodajte mobitel.
       *[staff] Njegovi kodovi ne vrijede jer ga je suspendirala ustanova { $issuer }. Obratite joj se kako biste doznali razlog.
    }
unfinished = Možete nastaviti gdje ste stali.
    .title = Niste dovršili dodavanje mobitela
    .button = Nastavite
new-card = Neki su mobiteli dodani prijašnjom iskaznicom. Prenesite ih na ovu kako biste se njima i dalje mogli služiti.
    .title = Prijavili ste se novom iskaznicom
    .button = Odaberite koje mobitele zadržavate
carry-over =
    Označite svaki mobitel koji još imate i kojim se možete služiti samo vi.

    Oni koje ne označite odmah će prestati raditi.
    .title = Koje mobitele želite zadržati?
    .button = Zadržite ove mobitele
    .none = Označite barem jedan mobitel. Ako ne želite zadržati nijedan, vratite se i izbrišite ih
carried-over = U aplikaciji ne trebate ništa učiniti.
    .title = Vaši su mobiteli preneseni na novu iskaznicu
carry-over-refused = Ponovno smo provjerili vašu iskaznicu i nismo je mogli prihvatiti. Ništa nije promijenjeno. Ponovno se prijavite kako biste vidjeli razlog.
    .title = Vašu iskaznicu više nije bilo moguće prihvatiti
not-approved =
    { $why ->
        [filed] Provjerava ga registracijski ured ustanove { $issuer }. Javit ćemo vam kada odluči. Tada ćete moći dodati mobitel.
        [approved] Vaš je zahtjev odobren, ali najprije treba potvrditi vašu adresu e-pošte.
        [returned] Registracijski ured vratio vam je zahtjev na doradu. Ispravite sljedeće pa ga ponovno pošaljite:
        [rejected] Registracijski ured odbio je vaš zahtjev iz sljedećeg razloga:
       *[none] Registracijski ured ustanove { $issuer } najprije mora provjeriti tko ste. Pripremite osobnu iskaznicu ili putovnicu.
    }
    .title =
        { $why ->
            [filed] Zaprimili smo vaš zahtjev
           *[other] Još ne možete dodati mobitel
        }
    .apply = Zatražite korištenje mobitela
    .sent = Što ste poslali
cannot-activate = Vaš zahtjev najprije mora biti odobren, a adresa e-pošte potvrđena. Na popisu svojih mobitela vidjet ćete što nedostaje.
    .title = Još ne možete dodati mobitel
apply = Registracijski ured ustanove { $issuer } uspoređuje ove podatke s ispravom na ime { $name }. Može vas pozvati da je donesete na uvid.
    .title = Zatražite korištenje mobitela
    .unit = Vaša škola ili odjel
    .button = Pošaljite zahtjev
    .of-organisation = Djelujem u ime organizacije
done-application = Možete ga pratiti ili povući na stranici „Moji podaci”.
    .title = Vaš je zahtjev poslan
field =
    .born = Datum rođenja
    .address = Adresa stanovanja
    .document-kind = Vrsta isprave
    .id-card = Osobna iskaznica
    .passport = Putovnica
    .document = Broj isprave
    .of-organisation = Osoba djeluje u ime organizacije
    .organisation = Naziv organizacije
    .organisation-status = Pravni oblik organizacije
    .organisation-number = OIB organizacije
    .organisation-address = Adresa organizacije
    .proof-exists = Predočeni dokaz da organizacija postoji
    .proof-belongs = Predočeni dokaz da joj osoba pripada
    .proof-represents = Predočeni dokaz da je osoba smije zastupati
    .id = OIB
    .given-name = Ime
    .family-name = Prezime
    .email = Adresa e-pošte
    .username = Korisničko ime
    .unit = Jedinica
    .last-day = Posljednji dan
    .name = Naziv
    .parent = Nadređena jedinica
    .min_level = Najniža razina
    .rate = Broj zahtjeva u sekundi po čvoru
    .addresses = Adrese s kojih pristupa
    .certificates = Klijentski certifikati
    .affiliations = Dopuštene povezanosti
    .attributes = Podaci koje prima
    .of-oidc = OpenID Connect
    .redirect_uris = Adrese za povratak
    .logout_uris = Adrese nakon odjave
    .public = Klijent nema tajnu, kao u aplikaciji ili pregledniku
    .skip_consent = Ne tražiti pristanak osoba
    .pkce_optional = Prihvatiti klijenta koji ne šalje ni PKCE ni nonce
    .of-relayed = RADIUS i privacyIDEA
    .radius = Što šalje putem RADIUS-a
    .second_factor = Sama imenuje osobu i traži samo njezin mobitel
    .entra_tenant = Identifikator klijenta (tenant) za Microsoft Entra (neobavezno)
    .entra_app = Identifikator aplikacije za Microsoft Entra (neobavezno)
    .radius_replies = Atributi u odgovoru putem RADIUS-a (neobavezno)
    .directory_password = Njezine lozinke provjeravati u imeniku LDAP
    .privacyidea = Što šalje njezin dodatak za privacyIDEA
    .realm = Područje (realm) koje dodaje korisničkim imenima (neobavezno)
    .own_usernames = Prepoznavati osobe i po korisničkim imenima koja su same odabrale
    .keyless = Taj dodatak prepoznati samo po adresama ili certifikatima
    .backchannel_logout_uri = Adresa za obavijesti o odjavi
    .shared-email = Potvrđujem da obje osobe upotrebljavaju ovu adresu e-pošte
# Each follows the label of its field and a colon.
wrong =
    .empty = ispunite ovo polje
    .long = skratite unos
    .pick = odaberite stavku s popisa
    .email = upišite adresu u obliku ime@example.org
    .username = izostavite razmake
    .columns = u svaki redak upišite naslov, znak jednakosti i jedno od navedenih polja
    .date = upišite postojeći datum, primjerice 1985-01-31
    .born = upišite datum između 1900. godine i današnjeg dana
    .id = upišite broj u obliku HR-12345678903 ili, ako je iz ove države, samo broj
    .number = provjerite broj jer mu duljina ili kontrolna znamenka nije ispravna
    .exists = ta je osoba već u registru, možda u drugoj jedinici
    .clash = ovaj podatak ili OIB osobe već označava nekoga drugog
    .own-email = osoba je potvrdila ovu adresu, pa je može promijeniti samo ona ili služba za podršku
    .affiliated = ovaj podatak ovisi o temeljnoj povezanosti, stoga promijenite nju
    .deleted = osoba je izbrisana i najprije treba vratiti njezin račun
    .too-many = već je dosegnut najveći dopušteni broj
    .grace = odaberite današnji ili kasniji dan, u roku od { $days } dana od prestanka posljednje povezanosti
    .own = nitko ne može dodijeliti ovlasti sebi
    .term = odaberite dan u roku od { $days } dana od danas
    .outlasts = odaberite dan na koji vaša ovlast još vrijedi
    .unit-name = upotrijebite barem jedno slovo ili znamenku i izostavite kosu crtu
    .unit-exists = ondje već postoji jedinica tog naziva
    .circular = jedinica ne može biti unutar same sebe
    .no-file = odaberite datoteku koja nije prazna
    .large = odaberite datoteku od najviše { $most } MiB ili ovu podijelite
    .source = upišite jedan redak od najviše 64 znaka
    .unknown-source = upišite ldap ili naziv uvezenog popisa, ili ostavite prazno
    .shared-email = ovu adresu ima i druga osoba; promijenite je ili označite kućicu u nastavku
affiliation =
    .employee = Zaposlenik/ica
    .associate = Suradnik/ica
    .student = Student/ica ili učenik/ica
    .guest = Gost/gošća
    .listed = Na popisu iz izvora podataka
    .until = do { $date }

no-room = Već imate najveći broj mobitela koji { $issuer } dopušta. Zamijenite jedan od njih ili najprije jedan izbrišite.
    .title = Ne možete dodati još jedan mobitel
no-password = Lozinkom i kodom iz aplikacije možete se ovdje prijaviti bez osobne iskaznice. Za suspenziju izgubljenog mobitela dovoljna je sama lozinka.
    .title = Pripremite se za dan kada ne budete imali čitač kartica

rename = Odaberite naziv po kojem ćete ga razlikovati od svojih ostalih mobitela.
    .title = Kako želite nazvati ovaj mobitel?
    .button = Spremite naziv
    .malformed = Upišite naziv koji ima od 1 do 64 znaka
done-name = Njegovi kodovi vrijede kao i prije.
    .title = Mobitel ima novi naziv
raise =
    Njegova razina sigurnosti promijenit će se iz „{ $from }” u „{ $to }”. Tada će veći broj usluga prihvaćati njegove kodove kao dokaz vašeg identiteta.

    Učinite to samo ako imate taj mobitel i nitko se drugi ne može njime služiti.
    .title = Želite li povisiti razinu mobitela „{ $phone }”?
    .button = Povisite razinu
level-out-of-reach = Način na koji ste se prijavili ne dopušta višu razinu sigurnosti za ovaj mobitel ili je { $issuer } ne dodjeljuje. Mobitel radi kao i prije.
    .title = Razinu ovog mobitela nije moguće povisiti
done-level = U aplikaciji ne trebate ništa učiniti.
    .title = Razina mobitela je povišena
found = Nastavite samo ako vam je mobitel u rukama, ako ste ga sami dodali i ako nitko drugi nije mogao doznati kako se aplikacija otključava.
    .title = Imate li mobitel „{ $phone }”?
    .button = Da, neka njegovi kodovi ponovno vrijede
    .delete = Ne, želim ga izbrisati
done-found = Usluge ponovno prihvaćaju njegove kodove, osim ako je na popisu ispod naveden drugi razlog za suspenziju.
    .title = Mobitel se više ne smatra izgubljenim

confirm-delete =
    Njegovi će kodovi odmah prestati vrijediti.

    To se ne može poništiti, ali mobitel možete ponovno dodati s pomoću osobne iskaznice.
    .title = Želite li izbrisati mobitel „{ $phone }”?
    .button = Izbrišite mobitel „{ $phone }”
delete-old =
    U usluge se sada možete prijavljivati kodovima s novog mobitela.

    Vaš stari mobitel „{ $phone }” i dalje je među vašim mobitelima. Izbrišite ga ako se njime više nećete služiti, a svakako prije nego što ga prodate ili poklonite.
    .title = Vaš je novi mobitel spreman. Želite li izbrisati stari?
    .button = Izbrišite mobitel „{ $phone }”
own-phone-deleted = Njegovi kodovi više ne vrijede. Prijavili ste se jednim od njih, pa ste sada odjavljeni.
    .title = Mobitel je izbrisan
phone-replaced = Stari je mobitel izbrisan. Prijavili ste se jednim od njegovih kodova, pa ste sada odjavljeni.
    .title = Vaš je novi mobitel spreman
deleted =
    { $others ->
        [0] Njegovi kodovi više ne vrijede. Dodajte drugi mobitel kako biste ponovno dobivali kodove.
        [one] Njegovi kodovi više ne vrijede. Imate još { $others } mobitel, koji radi kao i prije.
        [few] Njegovi kodovi više ne vrijede. Vaši ostali mobiteli rade kao i prije.
       *[other] Njegovi kodovi više ne vrijede. Vaši ostali mobiteli rade kao i prije.
    }
    .title = Mobitel „{ $phone }” je izbrisan
deleted-others-suspended = Njegovi kodovi više ne vrijede. Jedan od vaših ostalih mobitela je suspendiran: na popisu mobitela pogledajte zašto i kako ga ponovno osposobiti.
    .title = Mobitel „{ $phone }” je izbrisan

activate =
    Instalirajte aplikaciju { $issuer } na mobitel koji želite dodati i držite ga pri ruci.

    U sljedećem koraku poslat ćemo kod na adresu { $email }.
    .title = Instalirajte aplikaciju na mobitel
    .replacing = Za mobitel „{ $phone }” ništa se ne mijenja dok ne završite. Zatim ćemo vas pitati želite li ga izbrisati.
    .replacing-at-limit = Za mobitel „{ $phone }” ništa se ne mijenja dok ne završite. Zatim će biti izbrisan jer ne možete imati veći broj mobitela.
    .declaration-title = Vaša izjava
    .declaration = Ovaj je mobitel isključivo u mojem posjedu i pod mojim nadzorom. Ako se to promijeni, odmah ću ga ovdje izbrisati.
    .button = Potvrdite i zatražite kod
too-many-activations = U posljednjih sat vremena mnogo ste puta započeli dodavanje mobitela. Ništa nije promijenjeno. Pričekajte sat vremena pa pokušajte ponovno.
    .title = Previše pokušaja

email-code =
    { $delivery ->
        [sent] Kod od 6 znamenki nalazi se u poruci poslanoj na adresu { $email }. Vrijedi 10 minuta.
        [failed] Na adresu { $email } nije stigao kod.
       *[other] Kod od 6 znamenki stići će u poruci na adresu { $email }. Vrijedi 10 minuta.
    }
    .title = Upišite kod iz poruke e-pošte
    .malformed = Upišite svih 6 znamenki iz poruke e-pošte
    .wrong =
        { $tries ->
            [one] To nije kod iz najnovije poruke e-pošte. Imate još { $tries } pokušaj
            [few] To nije kod iz najnovije poruke e-pošte. Imate još { $tries } pokušaja
           *[other] To nije kod iz najnovije poruke e-pošte. Imate još { $tries } pokušaja
        }
delivery-queued = Naš poslužitelj e-pošte sporo odgovara. Poruka može stići tek za nekoliko minuta.
    .title = Poruka e-pošte još se šalje
delivery-delayed = Naš poslužitelj e-pošte trenutačno ne prima poruke. Pokušavat ćemo sve dok kod vrijedi, stoga ostavite ovu stranicu otvorenom.
    .title = Još nismo uspjeli poslati poruku e-pošte
delivery-failed = Poslužitelj e-pošte ju je odbio. U nastavku zatražite novi kod. Ako ni to ne uspije, provjerite svoju adresu na stranici „Račun”.
    .title = Nismo uspjeli poslati poruku e-pošte

scan =
    Otvorite aplikaciju { $issuer } na mobitelu.

    Usmjerite mobitel prema QR kodu.

    Odaberite kako ćete otključavati aplikaciju, primjerice PIN-om.
    .title = Skenirajte ovaj QR kod aplikacijom
    .picture = QR kod za aplikaciju
    .done = QR kod je skeniran
    .private = QR kod vrijedi 10 minuta, i to za jedan mobitel. Nemojte ga nikome pokazivati ni slati.
    .link = Ne mogu skenirati: želim otvoriti poveznicu u aplikaciji na ovom uređaju
    .trouble = QR kod ne radi
    .advice = Na iPhoneu ga skenirajte iz same aplikacije, a ne aplikacijom za fotografiranje. Mobitel mora biti povezan s internetom.

first-code = Mobitel pod nazivom „{ $phone }” skenirao je QR kod. Ako je to vaš mobitel, upišite 6 znamenki koje prikazuje.
    .title = Upišite kod iz aplikacije
    .button = Dodajte ovaj mobitel
    .malformed = Upišite svih 6 znamenki prikazanih u aplikaciji
    .late = Taj je kod upravo istekao. Upišite kod koji aplikacija sada prikazuje
    .wrong =
        { $tries ->
            [one] To nije kod prikazan u aplikaciji. Imate još { $tries } pokušaj
            [few] To nije kod prikazan u aplikaciji. Imate još { $tries } pokušaja
           *[other] To nije kod prikazan u aplikaciji. Imate još { $tries } pokušaja
        }
    .advice = Kod vrijedi 30 sekundi, stoga pričekajte sljedeći i odmah ga upišite. Ako ovdje navedeni mobitel nije vaš ili vaš ne prikazuje kod, zatražite novi QR kod.

activation-done = Dodali ste mobitel „{ $phone }”. Ovdje ne trebate više ništa učiniti.
    .title = Ovaj je korak dovršen
activation-elsewhere = Započeli ste u drugom pregledniku ili prije posljednje prijave. Mobitel nije dodan. Počnite ovdje ispočetka.
    .title = Ne možete dovršiti dodavanje tog mobitela
expired-mail = Vrijedio je 10 minuta. Mobitel nije dodan.
    .title = Kod iz poruke e-pošte je istekao
expired-qr = Vrijedio je 10 minuta. Mobitel nije dodan.
    .title = Ovaj je QR kod istekao
cancelled-superseded = Ponovno ste počeli dodavati mobitel, možda u drugoj kartici preglednika. Nastavite ondje. Ovdje mobitel nije dodan.
    .title = Počeli ste ispočetka
cancelled-too_many_tries = Pogrešan kod upisan je 5 puta, pa smo prekinuli dodavanje. Mobitel nije dodan.
    .title = Previše pogrešnih kodova
cancelled-claimed_twice =
    Možda je QR kod vidio još netko, pa smo ga poništili. Nijedan mobitel nije dodan i neće vrijediti kodovi ni s jednog od njih.

    Počnite ispočetka na mjestu gdje nitko ne može vidjeti vaš zaslon.
    .title = Dva su mobitela skenirala QR kod
cancelled-card_refused = U posljednjem smo koraku ponovno provjerili vašu iskaznicu i nismo je mogli prihvatiti. Mobitel nije dodan. Odjavite se i ponovno prijavite kako biste vidjeli razlog.
    .title = Vašu iskaznicu više nije bilo moguće prihvatiti
cancelled-not_approved = Vaša se registracija promijenila dok ste dodavali mobitel. Mobitel nije dodan. Obratite se registracijskom uredu ustanove { $issuer }.
    .title = Vaš zahtjev više nije odobren
cancelled-abandoned = Nije dovršeno na vrijeme. Mobitel nije dodan.
    .title = Dodavanje mobitela trajalo je predugo
cancelled-signed_off = Mobitel je deaktiviran u aplikaciji prije nego što je upisan prvi kod. Mobitel nije dodan.
    .title = Dodavanje mobitela prekinuto je
cancelled-too_many_phones = U tom ste trenutku već imali najveći broj mobitela koji { $issuer } dopušta. Mobitel nije dodan. Zamijenite jedan od postojećih ili najprije jedan izbrišite.
    .title = Ne možete dodati još jedan mobitel
cancelled-wrong_pins = Novi PIN aplikacije deset je puta bio pogrešan. Mobitel nije dodan.
    .title = Previše pogrešnih PIN-ova
cancelled-copied = Upotrijebljene su dvije kopije aplikacije, pa smo dodavanje prekinuli. Mobitel nije dodan.
    .title = Dodavanje mobitela prekinuto je
cancelled-loss_reported = U međuvremenu je prijavljen gubitak ili zlouporaba vašeg mobitela. Mobitel nije dodan.
    .title = Dodavanje mobitela prekinuto je

-if-misused = Ako bi netko mogao znati vašu lozinku, prijavite se i odaberite novu na stranici „Račun”. Ako se netko služio vašom osobnom iskaznicom ili je ona nestala, zatražite njezinu blokadu u uredu koji ju je izdao.

lost = Odmah onemogućite njegove kodove, čak i ako samo sumnjate da se njime može služiti netko drugi.
    .title = Izgubili ste mobitel?
    .without-card = Bez osobne iskaznice
    .suspend = Možete suspendirati sve svoje mobitele. Da bi neki od njih ponovno radio, trebat će vam osobna iskaznica ili pomoć registracijskog ureda.
    .by-mail = Zatražite poveznicu e-poštom
    .by-password = Upotrijebite lozinku
    .with-card = S osobnom iskaznicom ili drugim vašim mobitelom
    .delete = Prijavite se i izbrišite izgubljeni mobitel. Vaši ostali mobiteli i dalje će raditi.
lost-password = Kodovi svih vaših mobitela odmah će prestati vrijediti. Da bi neki mobitel ponovno radio, trebat će vam osobna iskaznica ili pomoć registracijskog ureda.
    .title = Suspendirajte svoje mobitele
    .username = Korisničko ime ili OIB
    .password = Lozinka
    .button = Suspendirajte svoje mobitele
lost-mail = Poslat ćemo vam poveznicu na adresu e-pošte koju imamo u evidenciji. Putem nje možete suspendirati svoje mobitele.
    .title = Upišite korisničko ime ili OIB
    .button = Zatražite poveznicu
link-mailed =
    Ako to korisničko ime ili OIB imamo u evidenciji, zajedno s potvrđenom adresom, poruka će vam uskoro stići. Pogledajte i u mapu neželjene pošte.

    Još ništa nije promijenjeno. Ako poruka ne stigne, provjerite što ste upisali ili se obratite ustanovi { $issuer }.
    .title = Provjerite e-poštu
link-unusable = Već je iskorištena, istekla je ili nije kopirana u cijelosti. Ovime ništa nije promijenjeno.
    .title = Ova poveznica ne radi
not-me =
    Učinite to ako je mobitel izgubljen ili ako je netko drugi nešto učinio u vaše ime. Kodovi svih vaših mobitela odmah će prestati vrijediti.

    Da bi neki mobitel ponovno radio, trebat će vam osobna iskaznica ili pomoć registracijskog ureda.

    { -if-misused }
    .title = Želite li suspendirati svoje mobitele?
    .button = Suspendirajte svoje mobitele
    .keep = Ne, sve je u redu
phones-suspended =
    Nijedna usluga više ne prihvaća njihove kodove.

    Kada budete mogli, prijavite se osobnom iskaznicom. Izbrišite mobitel koji je nestao i potvrdite koje još imate. Može vam pomoći i registracijski ured ustanove { $issuer }.

    { -if-misused }
    .title = Vaši su mobiteli suspendirani
no-phone-to-suspend =
    Na vašem računu nema mobitela, pa nijedna usluga ne prihvaća kod u vaše ime. Ako je netko upravo dodavao mobitel, to smo prekinuli.

    { -if-misused }
    .title = Nemate mobitel koji bi se mogao suspendirati
misuse =
    Ako bi se vašim mobitelom mogao služiti netko drugi, odmah ga suspendirajte.

    { -if-misused }

    Na stranici „Moje aktivnosti” možete odjaviti svaki preglednik koji ne prepoznajete.
    .title = Je li netko drugi nešto učinio u vaše ime?
    .suspend = Suspendirajte svoje mobitele

account = Kako se ovdje prijavljujete i na koju vam adresu pišemo.
    .title = Račun
    .no-username = Nemate ga. Možete upotrijebiti svoj OIB, { $number }.
    .choose-username = Odaberite korisničko ime
    .password = Lozinka
    .password-set = Odabrana dana { $time }.
    .password-ends = Morate je promijeniti do { $time }.
    .choose-password = Odaberite lozinku
    .change-password = Promijenite lozinku
    .unconfirmed = { $email } (nije potvrđena, pa na nju ništa ne šaljemo)
    .change-email = Promijenite adresu e-pošte
    .confirm-email = Potvrdite adresu e-pošte
    .language = Jezik
    .language-hint = Odaberite ga na vrhu stranice. Na tom vam jeziku pišemo i poruke e-pošte.
    .password-ended = Istekla je, pa odaberite novu.
too-often = U posljednjih sat vremena to ste zatražili više puta. Ništa nije promijenjeno. Pričekajte sat vremena pa pokušajte ponovno.
    .title = Previše pokušaja

new-username =
    Pri prijavi na ovaj portal možete ga upisati umjesto OIB-a. Poslije ga ne možete promijeniti.

    Upotrijebite od 3 do 40 znakova, a prvi mora biti slovo. Dopuštena su slova od a do z (bez č, ć, đ, š i ž), točke, crtice, donje crte i najviše 4 znamenke.
    .title = Odaberite korisničko ime
    .button = Spremite korisničko ime
    .malformed = Upotrijebite od 3 do 40 znakova, a prvi mora biti slovo. Dopuštena su slova od a do z (bez č, ć, đ, š i ž), točke, crtice, donje crte i najviše 4 znamenke
    .taken = To ime nije slobodno. Odaberite drugo
done-username = Sada ga možete upisati umjesto OIB-a.
    .title = Vaše je korisničko ime spremljeno

set-password =
    { $why ->
        [expired] Vaša je lozinka istekla. Prije nego što nastavite, odaberite novu.
       *[wish] Odaberite lozinku koju ne upotrebljavate nigdje drugdje. Prijavljivat ćete se njome i kodom iz aplikacije.
    }
    .title = Odaberite lozinku
    .password = Nova lozinka
    .repeat = Ponovite istu lozinku
    .button = Spremite lozinku
rule =
    .length =
        { $most ->
            [one] od { $least } do { $most } znaka
            [few] od { $least } do { $most } znaka
           *[other] od { $least } do { $most } znakova
        }
    .kinds = veliko slovo, malo slovo i znamenka
    .special = znak kao što je ! ili ?
    .words = bez uobičajenih riječi i bez dijelova vašeg imena, prezimena, OIB-a ili godine rođenja
    .history =
        { $history ->
            [1] različita od vaše sadašnje lozinke
            [one] različita od vaše posljednje { $history } lozinke
            [few] različita od vaše posljednje { $history } lozinke
           *[other] različita od vaših posljednjih { $history } lozinki
        }
flaw =
    .too_short =
        { $least ->
            [one] Upotrijebite najmanje { $least } znak
            [few] Upotrijebite najmanje { $least } znaka
           *[other] Upotrijebite najmanje { $least } znakova
        }
    .too_long =
        { $most ->
            [one] Upotrijebite najviše { $most } znak
            [few] Upotrijebite najviše { $most } znaka
           *[other] Upotrijebite najviše { $most } znakova
        }
    .no_digit = Dodajte znamenku
    .no_capital = Dodajte veliko slovo
    .no_small_letter = Dodajte malo slovo
    .no_special = Dodajte znak kao što je ! ili ?
    .common = Tu je lozinku previše lako pogoditi. Izostavite uobičajene riječi te nizove susjednih tipki ili znamenki
    .personal = Izostavite svoje ime, prezime, korisničko ime, OIB i godinu rođenja
    .used_before = Tu ste lozinku već upotrebljavali. Odaberite drugu
    .too_soon =
        { $days ->
            [one] Lozinku ste odabrali prije manje od { $days } dana. Želite li je već sada promijeniti, prijavite se osobnom iskaznicom
            [few] Lozinku ste odabrali prije manje od { $days } dana. Želite li je već sada promijeniti, prijavite se osobnom iskaznicom
           *[other] Lozinku ste odabrali prije manje od { $days } dana. Želite li je već sada promijeniti, prijavite se osobnom iskaznicom
        }
    .differs = Upišite istu lozinku u oba polja
done-password = Odjavljeni ste u svim ostalim preglednicima u kojima ste bili prijavljeni.
    .title = Vaša je lozinka spremljena

reset = Za odabir nove lozinke potrebni su vam poveznica koju ćemo vam poslati e-poštom i kod iz aplikacije na mobitelu.
    .title = Upišite korisničko ime ili OIB
    .button = Zatražite poveznicu
    .by-card = Ili upotrijebite osobnu iskaznicu
reset-code = Otvorite aplikaciju { $issuer } na mobitelu i upišite 6 znamenki koje prikazuje. Zatim možete odabrati novu lozinku.
    .title = Upišite kod iz aplikacije
    .button = Nastavite
password-reset = Sada se možete njome prijaviti. Odjavljeni ste u svim preglednicima u kojima ste bili prijavljeni.
    .title = Vaša je lozinka spremljena

new-email =
    { $why ->
        [applying] Na tu ćemo vam adresu pisati o vašem zahtjevu. Najprije šaljemo kod kako bismo provjerili je li vaša.
       *[wish] Na tu ćemo adresu poslati kod kako bismo provjerili je li vaša. Dok ne upišete taj kod, ništa se ne mijenja.
    }
    .title = Na koju adresu e-pošte da vam pišemo?
    .button = Zatražite kod
    .malformed = Upišite adresu e-pošte u obliku ime@example.org
address-code =
    { $delivery ->
        [sent] Kod od 6 znamenki nalazi se u poruci poslanoj na adresu { $email }. Vrijedi 10 minuta.
        [failed] Nismo mogli poslati kod: poslužitelj e-pošte odbio je adresu { $email }. Provjerite je i ispravite u nastavku.
       *[other] Poruka na adresu { $email } još nije otišla. Pokušavat ćemo 10 minuta. Upišite kod iz nje kad stigne.
    }
    .title = Upišite kod iz poruke e-pošte
    .button = Potvrdite ovu adresu
    .again = Zatražite novi kod ili ispravite adresu
address-code-ended = Već je iskorišten, istekao je ili je 5 puta pogrešno upisan. Na stranici „Račun” možete vidjeti koju adresu imamo u evidenciji.
    .title = Taj se kod više ne može upisati
done-email = Kodove i obavijesti odsad šaljemo na tu adresu.
    .title = Vaša je adresa e-pošte potvrđena
undo =
    Ponovno ćemo vam pisati na adresu na koju ste primili ovu poveznicu.

    Odjavit ćemo sve koji su prijavljeni u vaše ime i suspendirati svaki mobitel dodan nakon promjene. Uklonit ćemo i lozinku ako je odabrana nakon promjene.
    .title = Želite li vratiti prijašnju adresu e-pošte?
    .button = Poništite promjenu
    .keep = Ne, to je moja promjena
undo-unusable = Već je iskorištena, starija je od 7 dana ili nije kopirana u cijelosti. Ovime ništa nije promijenjeno. Adresu možete postaviti s pomoću osobne iskaznice.
    .title = Ova poveznica ne radi
email-restored =
    Ako adresu niste promijenili vi, netko se prijavio vašom osobnom iskaznicom. Zatražite njezinu blokadu u uredu koji ju je izdao.

    Zatim se prijavite, provjerite svoje mobitele i aktivnosti te odaberite novu lozinku.
    .title = Vraćena je vaša prijašnja adresa e-pošte

activity = Provjerite jeste li sve ovo učinili vi.
    .title = Moje aktivnosti
    .not-me = Neke od ovih aktivnosti nisu moje
    .guesses = Pogrešni kodovi
    .wrong =
        { $wrong ->
            [one] U vaše ime upisan je { $wrong } pogrešan kod.
            [few] U vaše ime upisana su { $wrong } pogrešna koda.
           *[other] U vaše ime upisano je { $wrong } pogrešnih kodova.
        }
    .left =
        { $left ->
            [one] Nakon još { $left } pogrešnog koda ova usluga više neće prihvaćati vaše kodove.
            [few] Nakon još { $left } pogrešna koda ova usluga više neće prihvaćati vaše kodove.
           *[other] Nakon još { $left } pogrešnih kodova ova usluga više neće prihvaćati vaše kodove.
        }
    .waiting =
        { $minutes ->
            [one] Ova usluga neće prihvaćati vaše kodove još { $minutes } minutu.
            [few] Ova usluga neće prihvaćati vaše kodove još { $minutes } minute.
           *[other] Ova usluga neće prihvaćati vaše kodove još { $minutes } minuta.
        }
    .blocked = Ova usluga neće prihvaćati vaše kodove dok brojač pogrešnih kodova ne vratite na nulu.
    .refill = Vratite brojač na nulu
    .sessions = Gdje ste prijavljeni
    .own-session = Ovaj preglednik
    .other-session = Drugi preglednik
    .session =
        { $why ->
            [approval] Odobrenjem u aplikaciji, od { $time }, s internetske adrese { $address }.
            [password] Lozinkom i kodom, od { $time }, s internetske adrese { $address }.
           *[card] Osobnom iskaznicom, od { $time }, s internetske adrese { $address }.
        }
    .holds = Zadržani zahtjevi
    .hold = Odgovorili ste „To nisam ja”, pa ne može tražiti vaše odobrenje do { $time }.
    .lift = Dopustite nove zahtjeve
    .consents = Usluge za koje ste pristali na prijavu
    .consent = Od { $time } smije primati: { $facts }.
    .withdraw = Povucite pristanak
    .end-session = Odjavite se u tom pregledniku
    .events = Što se dogodilo
    .from = s adrese { $address }
    .unknown = (naziv više nije poznat)
    .older = Prikažite starije događaje
    .newest = Prikažite najnovije događaje
    .before-wait =
        { $left ->
            [one] Nakon sljedećeg pogrešnog koda u ovoj usluzi morate pričekati.
            [few] Nakon još { $left } pogrešna koda u ovoj usluzi morate pričekati.
           *[other] Nakon još { $left } pogrešnih kodova u ovoj usluzi morate pričekati.
        }
done-refill = Prihvaća vaše kodove bez čekanja i može tražiti vaše odobrenje.
    .title = Ta vam je usluga ponovno dostupna
done-withdrawn = Usluga zadržava podatke koje je primila. Njihovo brisanje zatražite od nje.
    .title = Vaš je pristanak povučen
done-session = Ako se ondje niste prijavili vi, promijenite lozinku i provjerite svoje mobitele.
    .title = Odjavljeni ste u tom pregledniku
event =
    .logged_in =
        { $why ->
            [approval] Prijava na portal odobrenjem na mobitelu „{ $phone }”
            [password] Prijava na portal vašom lozinkom i kodom s mobitela „{ $phone }”
           *[card] Prijava na portal vašom osobnom iskaznicom
        }
    .card_refused = Odbijena je prijava na portal vašom osobnom iskaznicom
    .password_refused =
        { $why ->
            [blocked] Na portalu je odbijena lozinka nakon previše pogrešnih lozinki
           *[wrong] Na portalu je upisana pogrešna lozinka
        }
    .password_set =
        { $why ->
            [reset] Odabrana je nova lozinka, s pomoću poveznice iz poruke e-pošte i koda
           *[other] Odabrana je nova lozinka
        }
    .link_mailed =
        { $why ->
            [reset] Zatražena je poveznica za odabir nove lozinke
           *[other] Zatražena je poveznica za suspenziju vaših mobitela
        }
    .terms_accepted = Prihvaćeni su uvjeti korištenja
    .person_changed = Promijenjeno u vašim podacima: { $fields }
    .email_confirmed = Potvrđena je adresa e-pošte
    .email_restored = Vraćena je vaša prijašnja adresa e-pošte
    .request_filed =
        { $why ->
            [credential] Zatražili ste korištenje mobitela
            [deletion] Zatraženo je brisanje vaših podataka
           *[correction] Zatražen je ispravak vaših podataka
        }
    .request_approved = Registracijski ured odobrio je vaš zahtjev
    .request_returned = Registracijski ured vratio vam je zahtjev na doradu
    .request_rejected = Registracijski ured odbio je vaš zahtjev
    .person_suspended = Suspendiran je vaš račun
    .person_locked = Zaključan je vaš račun
    .person_released = Ukinuta je suspenzija ili zaključavanje vašeg računa
    .person_deleted = Izbrisan je vaš račun
    .person_restored = Vraćen je vaš račun
    .mailbox_replaced = Služba za podršku promijenila je vašu adresu e-pošte
    .activation_begun = Započeto je dodavanje mobitela
    .phone_activated = Dodan je mobitel „{ $phone }”
    .phone_renamed = Promijenjen je naziv mobitela „{ $phone }”
    .level_raised = Povišena je razina mobitela „{ $phone }”
    .protection_changed = Promijenjen je način otključavanja aplikacije na mobitelu „{ $phone }”
    .phone_carried_over = Mobitel „{ $phone }” prenesen je na novu osobnu iskaznicu
    .loss_reported =
        { $why ->
            [password] Prijavljen je gubitak, s pomoću vaše lozinke
           *[link] Prijavljen je gubitak, s pomoću poveznice iz poruke e-pošte
        }
    .phone_suspended = Suspendiran je mobitel „{ $phone }”
    .suspension_lifted = Ukinuta je suspenzija mobitela „{ $phone }”
    .phone_deleted = Izbrisan je mobitel „{ $phone }”
    .phone_revoked = Mobitel „{ $phone }” prestao je raditi jer osobna iskaznica kojom je dodan više ne vrijedi ili je PIN deset puta bio pogrešan
    .code_accepted = Usluga { $party } prihvatila je kod s mobitela „{ $phone }”
    .code_refused =
        { $why ->
            [wrong_code] Usluga { $party } odbila je pogrešan kod
            [replayed] Usluga { $party } odbila je već iskorišten kod
            [expired] Usluga { $party } odbila je kod koji je istekao
            [level_too_low] Usluga { $party } odbila je kod jer zahtijeva višu razinu sigurnosti
            [not_admitted] Usluga { $party } odbila je kod jer je dostupna samo nekim osobama
            [no_credential] Usluga { $party } odbila je kod jer nijedan vaš mobitel nije radio
            [malformed] Usluga { $party } odbila je kod koji se nije sastojao od 6 znamenki
           *[throttled] Usluga { $party } odbila je kod nakon previše pogrešnih kodova
        }
    .allowance_refilled = Brojač pogrešnih kodova za uslugu { $party } vraćen je na nulu
    .approval_asked = Usluga { $party } zatražila je vaše odobrenje
    .approval_given = Zahtjev usluge { $party } odobren je na mobitelu „{ $phone }”
    .approval_ended =
        { $why ->
            [not_me] Zahtjev usluge { $party } odbijen je uz odgovor „To nisam ja”
            [wrong_number] Zahtjev usluge { $party } završen je nakon tri pogrešna broja
            [cancelled] Usluga { $party } povukla je svoj zahtjev
            [expired] Zahtjev usluge { $party } je istekao
           *[declined] Zahtjev usluge { $party } je odbijen
        }
    .consent_given = Pristali ste na prijavu u uslugu { $party }
    .consent_withdrawn = Odbili ste ili povukli pristanak za uslugu { $party }
    .signed_on = Prijava u uslugu { $party }
    .approval_scanned = Mobitel „{ $phone }” skenirao je prijavu u uslugu { $party }
own-field =
    .given_name = ime i prezime
    .family_name = ime i prezime
    .email = adresa e-pošte
    .email_confirmed = adresa e-pošte
    .born = datum rođenja
    .address = adresa stanovanja
    .document = identifikacijska isprava
    .username = korisničko ime
    .username_source = korisničko ime
    .organisation = organizacija
    .unit = škola ili odjel
    .affiliations = rad ili školovanje

data = Ovo su podaci koje { $issuer } ima o vama. Datoteka za preuzimanje sadržava i sve što se u našem dnevniku odnosi na vas.
    .title = Moji podaci
    .download = Preuzmite sve svoje podatke
    .correct = Zatražite ispravak
    .requests = Zahtjevi
    .request-kind =
        { $why ->
            [correction] Ispravak
            [deletion] Brisanje vaših podataka
           *[credential] Zahtjev za korištenje mobitela
        }
    .request-state =
        { $why ->
            [approved] Odobren dana { $time }.
            [withdrawn] Povukli ste ga dana { $time }.
            [returned] Vraćen vam je na doradu dana { $time }, iz sljedećeg razloga:
            [rejected] Odbijen dana { $time }, iz sljedećeg razloga:
            [lapsed] Prestao je vrijediti kada je vaš račun izbrisan.
           *[filed] Poslan dana { $time }. Čeka odluku registracijskog ureda.
        }
    .withdraw = Povucite ovaj zahtjev
    .cards = Osobne iskaznice kojima ste se prijavljivali
    .card = Osobna iskaznica koja za prijavu vrijedi do { $date }
    .phones = Mobiteli koje ste dodali
    .phone =
        { $why ->
            [deleted] Mobitel „{ $phone }”, dodan dana { $date }, poslije izbrisan
            [revoked] Mobitel „{ $phone }”, dodan dana { $date }, poslije prestao raditi
           *[active] Mobitel „{ $phone }”, dodan dana { $date }
        }
    .terms = Tekst koji ste prihvatili dana { $time }
    .leaving = Prestanak korištenja ove usluge
    .delete = Zatražite brisanje svojih podataka
record =
    .given-name = Ime
    .family-name = Prezime
    .number = OIB
    .born = Datum rođenja
    .address = Adresa stanovanja
    .document = Identifikacijska isprava
    .id-card = Osobna iskaznica { $number }
    .passport = Putovnica { $number }
    .email = Adresa e-pošte
    .username = Korisničko ime
    .organisation = Organizacija
    .proofs = Dokazi o organizaciji
    .none = Nema
correction = Navedite što je pogrešno i što je točno, primjerice svoju novu adresu stanovanja. Registracijski ured može zatražiti dokaz. Ako odbije zahtjev, javit će vam razlog.
    .title = Što trebamo ispraviti?
    .button = Pošaljite zahtjev
    .empty = Navedite što treba ispraviti
    .long =
        { $most ->
            [one] Upotrijebite najviše { $most } znak
            [few] Upotrijebite najviše { $most } znaka
           *[other] Upotrijebite najviše { $most } znakova
        }
deletion =
    Kada registracijski ured provede brisanje, svi će vaši mobiteli prestati raditi. Nećete se moći prijaviti ovdje, a kodom iz aplikacije ni u jednu uslugu.

    Neke zapise moramo čuvati određeno vrijeme, a dnevnik ostaje, ali bez vaših osobnih podataka. Poželite li se vratiti, morat ćete se ponovno registrirati.

    Ne morate navesti razlog. Do brisanja sve radi kao i prije, a zahtjev možete povući.
    .title = Želite li zatražiti brisanje svojih podataka?
    .button = Zatražite brisanje
request-filed = O njemu će odlučiti registracijski ured ustanove { $issuer }. Možete ga pratiti ili povući na stranici „Moji podaci”.
    .title = Vaš je zahtjev poslan
request-waiting = Već imate zahtjev ove vrste o kojem još nije odlučeno. Želite li poslati novi, najprije povucite postojeći na stranici „Moji podaci”.
    .title = Prijašnji zahtjev još čeka odluku
done-withdrawal = Registracijski ured neće postupati po njemu.
    .title = Vaš je zahtjev povučen

problem-not-found = Provjerite adresu. Ako ste otvorili staru poveznicu, sadržaj na koji je vodila možda više ne postoji.
    .title = Stranica nije pronađena
problem-unreadable = Preglednik je poslao nešto što ova stranica ne može obraditi. Ništa nije promijenjeno. Vratite se i pokušajte ponovno.
    .title = Nismo mogli pročitati taj zahtjev
problem-not-logged-in =
    { $why ->
        [idle] Radi vaše sigurnosti odjavili smo vas nakon 15 minuta neaktivnosti.
        [age] Odjavili smo vas jer je od vaše prijave prošlo 12 sati.
        [logged_out] Odjavili ste ovaj preglednik, ovdje ili na stranici „Moje aktivnosti” u drugom pregledniku.
        [password_set] Odjavili smo vas jer je za vaš račun odabrana nova lozinka.
        [email_restored] Odjavili smo vas jer je poništena promjena vaše adrese e-pošte.
        [suspended] Odjavili smo vas jer je ustanova { $issuer } suspendirala vaš račun.
        [locked] Odjavili smo vas jer je vaš račun zaključan.
        [deleted] Odjavili smo vas jer je vaš račun izbrisan.
        [phone_deleted] Odjavili smo vas jer je izbrisan mobitel kojim ste se prijavili.
        [phone_suspended] Odjavili smo vas jer je suspendiran mobitel kojim ste se prijavili.
        [phone_revoked] Odjavili smo vas jer je mobitel kojim ste se prijavili prestao raditi. Razlog smo vam poslali e-poštom.
        [card] Odjavili smo vas jer se osobna iskaznica kojom ste se prijavili više ne prihvaća.
        [none] Prijavite se kako biste vidjeli ovu stranicu.
       *[unknown] Vaša je prijašnja prijava završena. Za nastavak se ponovno prijavite.
    }
    .title = Niste prijavljeni
problem-log-in-again =
    { $why ->
        [approval] Prijavili ste se samo aplikacijom. Za ovu su radnju potrebni osobna iskaznica ili lozinka i kod. Nakon prijave vratit ćemo vas ovamo.
       *[old] Od vaše je prijave prošlo neko vrijeme, a za ovu radnju moramo biti sigurni da ste to i dalje vi. Nakon prijave vratit ćemo vas ovamo.
    }
    .title = Za nastavak se ponovno prijavite
problem-needs-card = Za ovu je radnju potrebna prijava osobnom iskaznicom u posljednjih nekoliko minuta. Ništa nije promijenjeno. Nakon prijave vratit ćemo vas ovamo.
    .title = Za nastavak se prijavite osobnom iskaznicom
problem-foreign-form = Poslan je s druge internetske stranice ili je otvoren prije vaše posljednje prijave. Ništa nije promijenjeno.
    .title = Ovaj se obrazac ne može upotrijebiti
problem-too-fast = Iz vašeg je preglednika ili s vaše mreže stiglo previše zahtjeva. Ništa nije promijenjeno. Pričekajte minutu i pokušajte ponovno.
    .title = Pričekajte minutu
problem-sent-earlier = Poslali ste ga tijekom ranije prijave, pa ne možemo prikazati rezultat. Prije nego što ga ponovno ispunite, provjerite je li proveden.
    .title = Ovaj ste obrazac već poslali
problem-still-running = Ovaj ste obrazac već poslali. Za minutu ponovno učitajte ovu stranicu kako biste vidjeli rezultat. Ako ga ne bude, provjerite je li obrazac proveden prije nego što ga ponovno ispunite.
    .title = Još radimo na tome

problem-unavailable = To nije vaša pogreška. Pokušajte ponovno za nekoliko minuta i tada provjerite je li vaš posljednji korak proveden.
    .title = Usluga trenutačno nije dostupna

problem-reference = Oznaka: { $reference }. Navedite je ako zatražite pomoć.

mail-greeting = Dobar dan, { $name },
mail-not-me =
    Ako to niste bili vi ili ste izgubili mobitel, otvorite ovu poveznicu. Ondje možete suspendirati svoje mobitele i pročitati što još učiniti:
    { $not-me }
mail-signature =
    { $issuer }
    { $url }
    Pomoć: { $contact }

mail-code =
    Vaš kod za dodavanje mobitela:

    { $code }

    Upišite ga na portalu u roku od 10 minuta. Nikome ga ne otkrivajte: mi ga od vas nikada nećemo tražiti.

    Ako ne dodajete mobitel, netko se prijavio u vaše ime. Odmah otvorite { $url }/lost u pregledniku, a ako osobna iskaznica nije kod vas, zatražite da se blokira.
    .subject = Vaš kod za dodavanje mobitela
mail-address-code =
    Vaš kod za potvrdu ove adrese e-pošte:

    { $code }

    Upišite ga na portalu u roku od 10 minuta. Ako ga niste zatražili, netko je pogrešno upisao svoju adresu i ovu poruku možete zanemariti.
    .subject = Vaš kod za potvrdu adrese e-pošte
mail-address-changed =
    Vaša adresa e-pošte promijenjena je u { $email } dana { $time }. Na ovu vam adresu više nećemo pisati.

    Ako to niste učinili vi, zatražite blokadu osobne iskaznice u uredu koji ju je izdao i u roku od 7 dana poništite promjenu ovdje:
    { $link }
    .subject = Vaša je adresa e-pošte promijenjena
mail-address-restored = Promjena vaše adrese e-pošte poništena je dana { $time }. Ponovno vam pišemo na ovu adresu. Zahtjevi, pristanci, korisničko ime i lozinka nastali nakon promjene povučeni su, a mobiteli dodani od tada suspendirani su.
    .subject = Vaša je adresa e-pošte vraćena
mail-address-undone =
    Promjena na ovu adresu e-pošte poništena je dana { $time }, s prijašnje adrese. Više vam ne pišemo ovamo.

    Ako to niste učinili vi, netko drugi čita poštu na prijašnjoj adresi. Zatražite da vam adresu promijeni registracijski ured ustanove { $issuer }. Tu promjenu nitko ne može poništiti.
    .subject = Promjena vaše adrese e-pošte je poništena
mail-username = Vaše je korisničko ime sada „{ $username }”. Pri prijavi na portal možete ga upisati umjesto OIB-a.
    .subject = Imate korisničko ime
mail-username-lost = Korisničkim imenom „{ $username }”, koje ste odabrali, više se ne možete prijaviti. Upotrijebite OIB ili ime koje portal prikazuje na stranici „Račun”.
    .subject = Vaše je korisničko ime promijenjeno
mail-phone-not-restored = Morali smo vratiti stariju kopiju svojih podataka, pa mobitel koji ste nedavno dodali više ne radi. Prijavite se na portal osobnom iskaznicom i ponovno ga dodajte. Ispričavamo se zbog neugodnosti.
    .subject = Ponovno dodajte svoj mobitel
mail-password =
    { $why ->
        [reset] Vaša je lozinka ponovno postavljena dana { $time }, s pomoću poveznice iz poruke e-pošte i koda s vašeg mobitela.
        [password] Vaša je lozinka promijenjena dana { $time }, nakon prijave starom lozinkom i kodom s vašeg mobitela.
       *[card] Za vaš je račun odabrana nova lozinka dana { $time }, nakon prijave vašom osobnom iskaznicom.
    }
    .subject = Imate novu lozinku
mail-password-expiring = Vaša lozinka istječe dana { $end }. Promijenite je na portalu, na stranici „Račun”. U suprotnom ćemo pri sljedećoj prijavi tom lozinkom zatražiti da odaberete novu.
    .subject = Vaša lozinka uskoro istječe
mail-source-blocked = U vaše je ime 5 puta upisana pogrešna lozinka, s adrese { $address }. S te adrese nećemo prihvaćati vašu lozinku do { $until }. Vaša osobna iskaznica i mobiteli rade kao i prije.
    .subject = Pogrešne lozinke upisane u vaše ime
mail-reset =
    Za odabir nove lozinke otvorite ovu poveznicu u roku od sat vremena. Trebat će vam i kod iz aplikacije.
    { $link }

    Ako to niste zatražili, ovu poruku možete zanemariti. Vaša lozinka ostaje ista.
    .subject = Odaberite novu lozinku
mail-no-password =
    Netko je zatražio ponovno postavljanje vaše lozinke, ali vi je još niste odabrali. Za odabir prve lozinke prijavite se osobnom iskaznicom i otvorite stranicu „Račun”.

    Ako to niste zatražili, ovu poruku možete zanemariti.
    .subject = Još nemate lozinku
mail-lost =
    Kako biste suspendirali svoje mobitele, otvorite ovu poveznicu i ondje pritisnite gumb:
    { $link }

    Ako to niste zatražili, ovu poruku možete zanemariti. Vaši mobiteli i dalje rade.
    .subject = Suspendirajte izgubljeni mobitel
mail-request =
    { $why ->
        [credential] Dana { $time } zatražili ste korištenje mobitela za prijavu. Javit ćemo vam kada registracijski ured odluči.
        [deletion] Dana { $time } zatražili ste brisanje svojih podataka. Kada se ono provede, vaši će mobiteli prestati raditi.
       *[correction] Dana { $time } zatražili ste ispravak svojih podataka.
    }

    Zahtjev možete pratiti ili povući na portalu, na stranici „Moji podaci”.
    .subject = Zaprimili smo vaš zahtjev
mail-level = Razina sigurnosti mobitela „{ $phone }” povišena je dana { $time }. Njegove kodove sada prihvaća veći broj usluga.
    .subject = Mobitel „{ $phone }” ima višu razinu
mail-activated =
    Mobitel „{ $phone }” dodan je dana { $time }. Usluge sada prihvaćaju njegove kodove kao dokaz vašeg identiteta.
    .subject = Dodan je mobitel „{ $phone }”
mail-deleted =
    Mobitel „{ $phone }” izbrisan je dana { $time }. Njegovi kodovi više ne vrijede.
    .subject = Izbrisan je mobitel „{ $phone }”
mail-signed-off =
    Mobitel „{ $phone }” deaktiviran je u aplikaciji dana { $time }. Njegovi kodovi više ne vrijede. Kako biste ponovno dobivali kodove, dodajte mobitel na portalu.
    .subject = Deaktiviran je mobitel „{ $phone }”
mail-protection =
    { $why ->
        [biometrics] Za aplikaciju na mobitelu „{ $phone }” dana { $time } postavljeno je otključavanje otiskom prsta ili prepoznavanjem lica.
       *[pin] Za aplikaciju na mobitelu „{ $phone }” dana { $time } postavljen je novi PIN.
    }
    .subject = Promijenjen je način otključavanja aplikacije na mobitelu „{ $phone }”
mail-revoked =
    { $why ->
        [expired] Mobitel „{ $phone }” više ne radi jer je istekla osobna iskaznica kojom je dodan.
        [replaced] Mobitel „{ $phone }” više ne radi jer je zamijenjena osobna iskaznica kojom je dodan.
        [left_behind] Mobitel „{ $phone }” više ne radi jer nije bio označen kada su vaši mobiteli preneseni na novu osobnu iskaznicu dana { $time }.
        [wrong_pins] Mobitel „{ $phone }” više ne radi jer je PIN njegove aplikacije deset puta zaredom bio pogrešan.
       *[revoked] Mobitel „{ $phone }” više ne radi jer je izdavatelj opozvao osobnu iskaznicu kojom je mobitel dodan.
    }

    Želite li se njime opet služiti, prijavite se važećom iskaznicom i ponovno ga dodajte.
    { $why ->
        [wrong_pins] Ako to niste bili vi, mobitel je imao netko drugi.
       *[other] Ako ovo niste očekivali, obratite se uredu koji izdaje vašu osobnu iskaznicu.
    }
    .subject = Mobitel „{ $phone }” prestao je raditi
mail-suspended =
    { $why ->
        [card_on_hold] Mobitel „{ $phone }” suspendiran je jer je suspendirana osobna iskaznica kojom je dodan. Ponovno će raditi kada izdavatelj iskaznice ukine suspenziju ili kada se prijavite novom iskaznicom i prenesete mobitel na nju.
        [card_untrusted] Mobitel „{ $phone }” suspendiran je jer { $issuer } više ne prihvaća osobnu iskaznicu kojom je dodan. Želite li ga zadržati, prijavite se drugom iskaznicom i prenesite mobitel na nju.
        [lost] Mobitel „{ $phone }” suspendiran je dana { $time } jer je prijavljen gubitak ili zlouporaba nekog od vaših mobitela. Kada budete mogli, prijavite se osobnom iskaznicom pa izbrišite mobitel ili potvrdite da ga imate. Može vam pomoći i registracijski ured ustanove { $issuer }.
        [copied] Mobitel „{ $phone }” suspendiran je dana { $time } jer su upotrijebljene dvije kopije njegove aplikacije. To se događa kada se podaci mobitela vrate iz sigurnosne kopije ili kada ih netko kopira. Prijavite se osobnom iskaznicom, izbrišite mobitel i ponovno ga dodajte s novim PIN-om.
       *[staff] Ustanova { $issuer } suspendirala je mobitel „{ $phone }”. Kako bi ponovno radio, obratite se ustanovi { $issuer }.
    }
    .subject = Suspendiran je mobitel „{ $phone }”
mail-restored = Mobitel „{ $phone }” više nije suspendiran. Usluge ponovno prihvaćaju njegove kodove.
    .subject = Mobitel „{ $phone }” ponovno radi
mail-card-expiring =
    Vaša osobna iskaznica prestaje vrijediti za prijavu dana { $expiry } Mobiteli koje ste njome dodali radit će do { $end }.

    Želite li ih zadržati, obnovite iskaznicu, prije tog roka prijavite se njome i odaberite koje mobitele zadržavate.
    .subject = Vaša osobna iskaznica prestaje vrijediti za prijavu dana { $expiry }
mail-carry-over =
    { $why ->
        [expired] Vaša osobna iskaznica prestala je vrijediti za prijavu dana { $expiry }
       *[replaced] Vaša je osobna iskaznica zamijenjena ili obnovljena.
    }

    Mobiteli koje ste njome dodali prestat će raditi dana { $end }. Želite li ih zadržati, prije toga se prijavite novom iskaznicom i odaberite koje mobitele zadržavate.
    .subject = Prijavite se novom osobnom iskaznicom kako biste zadržali svoje mobitele
mail-carried-over =
    Mobitel „{ $phone }” prenesen je na novu osobnu iskaznicu dana { $time }. I dalje radi.

    Ako nemate novu iskaznicu, odmah to javite uredu koji izdaje osobne iskaznice.
    .subject = Mobitel „{ $phone }” prenesen je na vašu novu osobnu iskaznicu
mail-wait =
    U usluzi { $party } u vaše je ime upisano nekoliko pogrešnih kodova. Ta usluga neće prihvaćati vaše kodove do { $until }, osim ako prekinete čekanje u aplikaciji ili na portalu. Ostale usluge rade kao i prije.

    Ako ih niste upisali vi, netko pokušava pogoditi kod. Javite to pružatelju usluge { $party } i promijenite lozinku ako je ondje upotrebljavate.
    .subject = Pogrešni kodovi u usluzi { $party }
mail-allowance =
    { $left ->
        [one] U usluzi { $party } u vaše je ime upisano mnogo pogrešnih kodova. Nakon još { $left } pogrešnog koda ta usluga više uopće neće prihvaćati vaše kodove.
        [few] U usluzi { $party } u vaše je ime upisano mnogo pogrešnih kodova. Nakon još { $left } pogrešna koda ta usluga više uopće neće prihvaćati vaše kodove.
       *[other] U usluzi { $party } u vaše je ime upisano mnogo pogrešnih kodova. Nakon još { $left } pogrešnih kodova ta usluga više uopće neće prihvaćati vaše kodove.
    }

    Vratite brojač na nulu u aplikaciji ili na portalu, na stranici „Moje aktivnosti”. Ako kodove niste upisali vi, javite to i pružatelju usluge { $party }.
    .subject = Mnogo pogrešnih kodova u usluzi { $party }
mail-blocked =
    U usluzi { $party } u vaše je ime upisano toliko pogrešnih kodova da ona više ne prihvaća vaše kodove. Ostale usluge rade kao i prije.

    Za ukidanje blokade vratite brojač na nulu u aplikaciji ili na portalu, na stranici „Moje aktivnosti”.
    .subject = Vaši su kodovi blokirani u usluzi { $party }
mail-blocked-everywhere =
    U više usluga, a posljednji put u usluzi { $party }, u vaše je ime zaredom upisano toliko pogrešnih kodova da nijedna usluga više ne prihvaća vaše kodove.

    Za ukidanje blokade vratite brojač na nulu u aplikaciji ili se prijavite na portal osobnom iskaznicom i otvorite stranicu „Moje aktivnosti”.
    .subject = Vaši su kodovi blokirani u svim uslugama
mail-replayed =
    Kod koji ste neposredno prije upotrijebili drugdje upisan je u usluzi { $party } dana { $time }. Kod je odbijen.

    Ako ste isti kod upisali dvaput, pričekajte sljedeći. Ako niste, netko je vidio vaš kod: provjerite je li stranica na kojoj ste ga upisali bila prava.
    .subject = U usluzi { $party } upisan je već iskorišten kod
mail-held =
    Na zahtjev usluge { $party } odgovorili ste „To nisam ja”. Ništa nije odobreno, a nove zahtjeve ne može vam slati do { $until }. Vaši kodovi vrijede kao i prije.

    Netko možda zna vaše ime ili lozinku za tu uslugu, pa o tome obavijestite uslugu { $party }. Ako ste tako odgovorili greškom, nove zahtjeve dopustite na portalu pod Moje aktivnosti.
    .subject = Zahtjevi usluge { $party } su zadržani
mail-decision =
    { $why ->
        [returned] Registracijski ured vratio vam je zahtjev na doradu. Ispravite sljedeće pa ga ponovno pošaljite na portalu:
        [rejected] Registracijski ured odbio je vaš zahtjev iz sljedećeg razloga:
       *[approved]
            { $kind ->
                [correction] Registracijski ured ispravio je vaše podatke. Možete ih vidjeti na portalu, na stranici „Moji podaci”.
               *[credential] Registracijski ured odobrio je vaš zahtjev. Prijavite se osobnom iskaznicom kako biste dodali mobitel.
            }
    }
    { $reason }
    .subject =
        { $why ->
            [returned] Vaš je zahtjev vraćen na doradu
            [rejected] Vaš je zahtjev odbijen
           *[approved] Vaš je zahtjev odobren
        }
mail-invitation =
    Ustanova { $issuer } poziva vas da dodate svoj mobitel. Njime ćete se zatim moći prijavljivati i potvrđivati da ste to vi.

    Trebaju vam osobna iskaznica i njezin PIN, računalo s čitačem kartica i mobitel. Postupak traje oko 5 minuta. Počnite ovdje:
    { $url }
    .subject = Dodajte svoj mobitel: { $issuer }
mail-reminder =
    Još niste dodali svoj mobitel kod ustanove { $issuer }.

    Trebaju vam osobna iskaznica i njezin PIN, računalo s čitačem kartica i mobitel. Postupak traje oko 5 minuta. Počnite ovdje:
    { $url }
    .subject = Podsjetnik: dodajte svoj mobitel ({ $issuer })
mail-address-replaced =
    Vaša adresa e-pošte u registru ustanove { $issuer } promijenjena je dana { $time }. Na ovu vam adresu više nećemo pisati.

    Ako to niste očekivali, obratite se službi za podršku ustanove { $issuer }.
    .subject = Ustanova je promijenila vašu adresu e-pošte
mail-mailbox =
    Služba za podršku ustanove { $issuer } postavila je ovu adresu kao vašu adresu e-pošte dana { $time }. Kodove i obavijesti odsad šaljemo ovamo.

    Ako to niste zatražili, javite službi za podršku.
    .subject = Odsad vam pišemo na ovu adresu
mail-person-suspended =
    Ustanova { $issuer } suspendirala je vaš račun dana { $time }. Dok se suspenzija ne ukine, ne možete se prijaviti i vaši mobiteli ne rade. Razlog je sljedeći:

    { $reason }
    .subject = Vaš je račun suspendiran
mail-person-locked =
    { $why ->
        [unused] Vaš je račun zaključan dana { $time } jer se dugo nije upotrebljavao. Otključat ćete ga prijavom na portal osobnom iskaznicom.
       *[ended] Vaš je račun zaključan dana { $time } jer je završio vaš rad ili školovanje u ustanovi { $issuer }. Ako se to ne promijeni, bit će izbrisan.
    }

    Dok je zaključan, vaša lozinka i vaši mobiteli ne rade.
    .subject = Vaš je račun zaključan
mail-person-released = Vaš račun više nije suspendiran ni zaključan. Ponovno se možete prijavljivati i služiti svojim mobitelima.
    .subject = Vaš je račun ponovno aktivan
mail-person-deleted =
    { $why ->
        [requested] Vaš je račun na vaš zahtjev izbrisan dana { $time }.
        [misconduct] Vaš je račun izbrisan dana { $time }, nakon suspenzije zbog povrede pravila.
        [unapproved] Vaša je registracija izbrisana dana { $time } jer vam nije odobren nijedan zahtjev.
       *[ended] Vaš je račun izbrisan dana { $time } jer je završio vaš rad ili školovanje u ustanovi { $issuer }.
    }

    Vaši mobiteli više ne rade. Zapise o vama moramo čuvati do { $end }, a zatim ćemo ih trajno ukloniti.
    .subject = Vaš je račun izbrisan
mail-warning =
    { $why ->
        [lock_unused] Dugo niste upotrebljavali svoj račun, pa će biti zaključan dana { $end }. Želite li ga zadržati, prije toga se prijavite na portal ili upotrijebite kod s mobitela.
        [lock_ended] Razdoblje vašeg rada ili školovanja u ustanovi { $issuer } završilo je ili uskoro završava, pa će vaš račun biti zaključan dana { $end }. Ako vam treba i dulje, obratite se ustanovi { $issuer }.
        [delete_unapproved] Registrirali ste se u ustanovi { $issuer }, ali nemate zahtjev koji čeka odluku ili je odobren. Ako ga ne pošaljete na portalu, vaša će registracija biti izbrisana dana { $end }.
       *[delete] Vaš je račun zaključan i bit će izbrisan dana { $end }, zajedno sa svim vašim mobitelima. Ako vam još treba, prije toga se obratite ustanovi { $issuer }.
    }
    .subject =
        { $why ->
            [lock_unused] Vaš će račun biti zaključan
            [lock_ended] Vaš će račun biti zaključan
           *[delete] Vaš će račun biti izbrisan
        }
mail-staff-unused = Dugo se niste prijavili u službeno sučelje, pa će vaš službeni račun biti zaključan dana { $end }. Želite li ga zadržati, prijavite se na { $url }/office prije tog roka.
    .subject = Vaš će službeni račun biti zaključan
