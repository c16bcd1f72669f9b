//! A browser's `datetime-local` has no offset. The script adds its own; without scripts, the person picks one.

use icu_datetime::FixedCalendarDateTimeFormatter;
use icu_datetime::fieldsets::YMD;
use icu_datetime::input::Date;
use maud::{Markup, html};

use crate::Locale;

/// Before a field's path, it names the control that holds the offset.
pub(in crate::web) const OFFSET_PREFIX: &str = "#offset.";

const OFFSETS: [&str; 40] = [
    "-12:00", "-11:00", "-10:00", "-09:30", "-09:00", "-08:00", "-07:00", "-06:00", "-05:00", "-04:00", "-03:30",
    "-03:00", "-02:30", "-02:00", "-01:00", "+00:00", "+01:00", "+02:00", "+03:00", "+03:30", "+04:00", "+04:30",
    "+05:00", "+05:30", "+05:45", "+06:00", "+06:30", "+07:00", "+08:00", "+08:45", "+09:00", "+09:30", "+10:00",
    "+10:30", "+11:00", "+12:00", "+12:45", "+13:00", "+13:45", "+14:00",
];
const UTC: &str = "+00:00";

/// An instant's local part, to the second, and its offset.
pub(super) fn split(instant: &str) -> (&str, &str) {
    let time = instant.find('T').unwrap_or(instant.len());
    let end = instant[time..].find(['Z', '+', '-']).map_or(instant.len(), |at| time + at);
    let (local, offset) = instant.split_at(end);
    (local.split('.').next().unwrap_or(local), if offset.len() > 1 { offset } else { UTC })
}

/// A date or an instant with its month's name. What is neither stays as it is.
pub(super) fn for_people(text: &str, locale: &Locale) -> String {
    let day_in_words = |day: &str| {
        let day: jiff::civil::Date = day.parse().ok()?;
        let day = Date::try_new_gregorian(day.year().into(), day.month() as u8, day.day() as u8).ok()?;
        let formatter = FixedCalendarDateTimeFormatter::try_new((&locale.to_icu()).into(), YMD::long()).ok()?;
        Some(formatter.format(&day).to_string())
    };
    let (local, offset) = split(text);
    let in_words = match local.split_once('T') {
        Some((day, time)) => day_in_words(day).map(|day| format!("{day}, {time} UTC{offset}")),
        None => day_in_words(text),
    };
    in_words.unwrap_or_else(|| text.to_owned())
}

/// The instant that was posted, unless it is the one that the page showed.
pub(in crate::web) fn joined_datetime(local: &str, offset: Option<&str>, shown: &str) -> String {
    let to_the_second = |local: &str| format!("{local}{}", if local.matches(':').count() == 1 { ":00" } else { "" });
    let (shown_local, shown_offset) = split(shown);
    match offset {
        Some(offset) if (to_the_second(local), offset) == (to_the_second(shown_local), shown_offset) => shown.into(),
        Some(offset) if !local.is_empty() => to_the_second(local) + offset,
        _ => local.into(),
    }
}

pub(super) fn offset_options(picked: &str) -> Markup {
    let unusual = (!OFFSETS.contains(&picked)).then_some(picked);
    html! {
        @for offset in OFFSETS.into_iter().chain(unusual) {
            option value=(offset) selected[offset == picked] { "UTC" (offset) }
        }
    }
}
