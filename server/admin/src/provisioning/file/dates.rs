//! Dates in the many ways they are written, and the order of day and month in a column.

use cardpass_system::clock::Time;
use cardpass_system::normalise;
use jiff::Span;
use jiff::civil::{Date, date};

use super::cell::{Cause, is_digits};
use super::options::DateOrder;

const NO_DATE: Cause = Cause::new("cause.no-date");
/// Nobody is taken to be older, where a year has two digits.
const OLDEST: i16 = 110;
/// No affiliation is taken to end later, where a year has two digits.
const FURTHEST: i16 = 50;

/// In English, in Croatian as in a calendar and as in a date, and as a Roman numeral. Three
/// letters of a name are enough, but Windows shortens veljača to vlj.
const MONTHS: [&str; 12] = [
    "january sijecanj sijecnja i",
    "february veljaca veljace vlj ii",
    "march ozujak ozujka iii",
    "april travanj travnja iv",
    "may svibanj svibnja v",
    "june lipanj lipnja vi",
    "july srpanj srpnja vii",
    "august kolovoz kolovoza viii",
    "september rujan rujna ix",
    "october listopad listopada x",
    "november studeni studenoga xi",
    "december prosinac prosinca xii",
];
const FILLERS: &str = "st nd rd th of the godine monday tuesday wednesday thursday friday \
                       saturday sunday ponedjeljak utorak srijeda cetvrtak petak subota nedjelja g";

/// A calendar for each of a file's two columns of dates.
pub struct Calendars {
    /// For the dates of birth.
    pub births: Calendar,
    /// For the last days of affiliations.
    pub ends: Calendar,
}

/// Reads the dates of one column, and learns from them.
pub struct Calendar {
    /// The present time.
    pub now: Time,
    is_of_births: bool,
    year: i16,
    /// The day from which a spreadsheet's serial numbers count.
    day_zero: Date,
    /// The order that the sender has stated.
    stated: Option<DateOrder>,
    /// The order that the column's dates showed in the pass before.
    learnt: Option<DateOrder>,
    /// Whether a date fitted only day-first.
    has_seen_day_first: bool,
    /// Whether a date fitted only month-first.
    has_seen_month_first: bool,
    was_in_doubt: bool,
}

impl Calendars {
    /// Calendars that have seen no date yet. `stated` is the order that the sender has given.
    pub fn new(now: Time, stated: Option<DateOrder>, counts_from_1904: bool) -> Self {
        let of_births = || Calendar::of_births(now, stated, counts_from_1904);
        Self { births: of_births(), ends: Calendar { is_of_births: false, ..of_births() } }
    }

    /// Call it after the last row. It says whether dates that were ambiguous can be read now.
    pub fn settle(&mut self) -> bool {
        let has_settled_births = self.births.settle();
        let has_settled_ends = self.ends.settle();
        has_settled_births || has_settled_ends
    }
}

impl Calendar {
    fn of_births(now: Time, stated: Option<DateOrder>, counts_from_1904: bool) -> Self {
        Self {
            now,
            is_of_births: true,
            year: now.date().parse().map_or(0, Date::year),
            day_zero: if counts_from_1904 { date(1904, 1, 1) } else { date(1899, 12, 30) },
            stated,
            learnt: None,
            has_seen_day_first: false,
            has_seen_month_first: false,
            was_in_doubt: false,
        }
    }

    fn settle(&mut self) -> bool {
        self.learnt = match (self.has_seen_day_first, self.has_seen_month_first) {
            (true, false) => Some(DateOrder::DayFirst),
            (false, true) => Some(DateOrder::MonthFirst),
            _ => None,
        };
        std::mem::take(&mut self.was_in_doubt) && self.learnt.is_some()
    }

    /// The day that a cell gives.
    pub fn read(&mut self, text: &str) -> Result<Date, Cause> {
        let text = without_time(text)?;
        if let Some(days) = serial(text) {
            return self.day_zero.checked_add(Span::new().days(days)).map_err(|_| NO_DATE);
        }
        let Parts { numbers, month } = parts(text).ok_or(NO_DATE)?;
        let numbers: Vec<_> = numbers.iter().map(String::as_str).collect();
        let is_year =
            |text: &str| text.len() == 4 || text.parse().is_ok_and(|number: u8| number > 31);
        match (&numbers[..], month) {
            (&[year, day], Some(month)) if is_year(year) => {
                self.date(year, &month.to_string(), day)
            }
            (&[day, year], Some(month)) => self.date(year, &month.to_string(), day),
            (&[year, month, day], None) if is_year(year) => self.date(year, month, day),
            (&[first, second, year], None) => self.in_order(text, first, second, year),
            (&[all], None) if all.len() == 8 && all[4..6] <= *"12" => {
                self.date(&all[..4], &all[4..6], &all[6..])
            }
            (&[all], None) if all.len() == 8 => {
                self.in_order(text, &all[..2], &all[2..4], &all[4..])
            }
            _ => Err(NO_DATE),
        }
    }

    /// Reads a date that begins with a day and a month, in either order.
    fn in_order(
        &mut self,
        text: &str,
        first: &str,
        second: &str,
        year: &str,
    ) -> Result<Date, Cause> {
        let day_first = self.date(year, second, first);
        let month_first = self.date(year, first, second);
        // Where dates are written with dots, the day comes first.
        let order = match self.stated {
            _ if text.ends_with('.') => Some(DateOrder::DayFirst),
            None if text.contains('.') => Some(DateOrder::DayFirst),
            stated => stated,
        };
        match (order, day_first, month_first) {
            (Some(order @ DateOrder::DayFirst), Err(_), Ok(_))
            | (Some(order @ DateOrder::MonthFirst), Ok(_), Err(_)) => {
                Err(Cause::new("cause.date-order").with("order", order))
            }
            (Some(DateOrder::DayFirst), date, _) | (Some(DateOrder::MonthFirst), _, date) => date,
            (None, Ok(one), Ok(other)) if one == other => Ok(one),
            (None, Ok(one), Ok(other)) => match self.learnt {
                Some(DateOrder::DayFirst) => Ok(one),
                Some(DateOrder::MonthFirst) => Ok(other),
                None => {
                    self.was_in_doubt = true;
                    Err(Cause::new("cause.ambiguous-date").with("one", one).with("other", other))
                }
            },
            (None, day_first, month_first) => {
                self.has_seen_day_first |= day_first.is_ok();
                self.has_seen_month_first |= month_first.is_ok();
                day_first.or(month_first)
            }
        }
    }

    fn date(&self, year: &str, month: &str, day: &str) -> Result<Date, Cause> {
        let year = match (year.len(), year.parse()) {
            (4, Ok(year)) => year,
            (2, Ok(year)) => self.century(year)?,
            _ => return Err(NO_DATE),
        };
        let month = month.parse().or(Err(NO_DATE))?;
        let day = day.parse().or(Err(NO_DATE))?;
        Date::new(year, month, day).map_err(|_| NO_DATE)
    }

    fn century(&self, short: i16) -> Result<i16, Cause> {
        let late = self.year / 100 * 100 + short;
        let early = late - 100;
        if self.is_of_births {
            if late > self.year {
                return Ok(early);
            }
            if self.year - early > OLDEST {
                return Ok(late);
            }
        } else if late - self.year <= FURTHEST {
            return Ok(late);
        }
        Err(Cause::new("cause.ambiguous-year").with("one", early).with("other", late))
    }
}

/// Whether it is written as a day, a month and a year, whichever day that may be.
pub fn is_date(text: &str) -> bool {
    let Some(Parts { numbers, month }) = without_time(text).ok().and_then(parts) else {
        return false;
    };
    let count = numbers.len() + usize::from(month.is_some());
    count == 3 && numbers.iter().all(|number| matches!(number.len(), 1 | 2 | 4))
}

/// A database writes midnight after a date. Another time with a zone may be another day there.
fn without_time(text: &str) -> Result<&str, Cause> {
    let Some((before, after)) = text.split_once(':') else { return Ok(text) };
    let day = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_edge = match &before[day.len()..] {
        "0" | "00" => after.starts_with("00"),
        "23" => after.starts_with("59"),
        hour if hour.len() > 2 || !day.ends_with([' ', 'T']) => return Err(NO_DATE),
        _ => false,
    };
    if !is_edge
        && ["Z", "UTC", "GMT", "+00", "+0000", "+00:00"].iter().any(|zone| after.ends_with(zone))
    {
        return Err(Cause::new("cause.utc"));
    }
    Ok(day.trim_end_matches([' ', 'T', ',']))
}

/// A spreadsheet's count of days. One of four digits would more likely be a year.
fn serial(text: &str) -> Option<i32> {
    let (days, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    if days.len() != 5 || !is_digits(days) || !is_digits(fraction) {
        return None;
    }
    days.parse().ok()
}

/// What a date is written with.
struct Parts {
    numbers: Vec<String>,
    /// The month, counting from 1, if it is written as a name.
    month: Option<usize>,
}

/// `None` if the text has a word that belongs in no date, or names two months.
fn parts(text: &str) -> Option<Parts> {
    let mut numbers = Vec::new();
    let mut month = None;
    for word in normalise::words(text) {
        for part in word.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
            let part = str::from_utf8(part).ok()?;
            let is_among = |names: &str| {
                let is_short_for = |name: &str| part.len() > 2 && name.starts_with(part);
                names.split(' ').any(|name| name == part || is_short_for(name))
            };
            if is_digits(part) {
                numbers.push(part.to_owned());
            } else if let Some(found) = MONTHS.iter().position(|names| is_among(names)) {
                if month.is_some() {
                    return None;
                }
                month = Some(found + 1);
            } else if !is_among(FILLERS) {
                return None;
            }
        }
    }
    Some(Parts { numbers, month })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn births(order: Option<DateOrder>) -> Calendar {
        Calendar::of_births("2026-12-31".parse().unwrap(), order, false)
    }

    #[test]
    fn one_day_has_many_spellings() {
        let spellings = "1.2.1985.|01. 02. 1985|1.2.85|1985/2/1|19850201|31079|31079.0|1-Feb-85|\
            01FEB1985|February 1st, 1985|Friday, 1 February 1985|1. veljače 1985. godine|1. II. 1985.|\
            1.2.1985.g.|1985-02-01T00:00:00.000Z|1.2.1985. 0:00:00|1985-02-01 12:00:00 AM|85-02-01";
        for text in spellings.split('|') {
            assert_eq!(births(None).read(text), Ok(date(1985, 2, 1)), "{text}");
        }
    }

    #[test]
    fn what_could_be_two_days_or_none_is_refused() {
        let texts = "01/02/1985|01021985|1.2.20|1985|010285|Feb 1985|31.2.1985|2.13.1985|1.2.985|\
            1985-01-31T23:00:00Z|1 Feb Mar 1985|soon|1.2.1985 or so|1:2:1985";
        for text in texts.split('|') {
            assert!(births(None).read(text).is_err(), "{text}");
        }
    }

    proptest! {
        #[test]
        fn a_date_reads_back_and_without_an_order_is_never_misread(days in 10_000..42_000_i32) {
            let day = date(1899, 12, 30) + Span::new().days(days);
            let forms = [
                ("%Y-%m-%d|%-d.%-m.%Y.|%d %B %Y|%b %-d, %Y|%a %d-%b-%y|%Y%m%d|%d.%m.%y", None),
                ("%d/%m/%Y|%-d-%-m-%Y %H:%M|%d%m%Y", Some(DateOrder::DayFirst)),
                ("%-m/%-d/%y|%m/%d/%Y", Some(DateOrder::MonthFirst)),
            ];
            prop_assert_eq!(births(None).read(&days.to_string()), Ok(day));
            for (forms, order) in forms {
                for text in forms.split('|').map(|form| day.at(0, 0, 0, 0).strftime(form).to_string()) {
                    prop_assert_eq!(births(order).read(&text), Ok(day), "{}", text);
                    prop_assert_eq!(births(None).read(&text).unwrap_or(day), day, "{}", text);
                }
            }
        }

        #[test]
        fn a_date_comes_only_from_digits(text in "[0-9]{0,9}[-./: Tč١IVa]{0,3}[0-9:. ]{0,9}") {
            let has_digits = text.bytes().filter(u8::is_ascii_digit).count() > 2;
            prop_assert!(births(None).read(&text).is_err() || has_digits);
        }
    }
}
