//! Brings the many ways to type a digit, a sign or a space down to one.

use icu_properties::CodePointMapData;
use icu_properties::props::GeneralCategory;

use crate::expr::is_invisible;

/// `text` trimmed and in ASCII lower case, with ASCII digits, signs and single spaces, and none of the invisible
/// marks that come along when text is copied, above all from right-to-left pages.
pub(super) fn fold(text: &str) -> String {
    let plain: String = text.chars().filter(|letter| !is_invisible(*letter)).map(plain).collect();
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn plain(letter: char) -> char {
    const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
    let plain = match letter {
        _ if letter.is_ascii() => letter,
        '！'..='～' => char::from_u32(u32::from(letter) - FULL_WIDTH_OFFSET).unwrap_or(letter),
        // The minus sign, hyphens and dashes, and what a Japanese keyboard gives for the hyphen key.
        '−' | '\u{2010}'..='\u{2013}' | 'ー' => '-',
        // The last is the Arabic thousands separator: like an apostrophe, it can only be grouping.
        '’' | '‘' | 'ʼ' | '\u{066C}' => '\'',
        '\u{060C}' | '、' => ',',
        '。' => '.',
        _ => digit(letter).unwrap_or(letter),
    };
    plain.to_ascii_lowercase()
}

/// Unicode keeps each script's digits in a run from zero to nine, though runs may touch.
fn digit(letter: char) -> Option<char> {
    let categories = CodePointMapData::<GeneralCategory>::new();
    let is_digit = |code: &u32| categories.get32(*code) == GeneralCategory::DecimalNumber;
    let before = (0..=u32::from(letter)).rev().take_while(is_digit).count().checked_sub(1)?;
    char::from_digit(before as u32 % 10, 10)
}
