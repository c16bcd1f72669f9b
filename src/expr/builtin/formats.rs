//! Tests of what text looks like.

use icu_properties::CodePointSetData;
use icu_properties::props::DefaultIgnorableCodePoint;

/// Whether nothing is drawn for the character, as for a zero-width space or a soft hyphen.
pub(crate) fn is_invisible(letter: char) -> bool {
    !letter.is_ascii() && CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(letter)
}

/// The address that HTML's `<input type=email>` accepts, with letters of any script on both sides of the `@`.
pub(super) fn is_email(text: &str) -> bool {
    const LONGEST_LABEL: usize = 63;
    // Punycode takes quadratic time, and no name in DNS is this long.
    const LONGEST_DOMAIN: usize = 1024;
    let is_local = |letter: char| match letter.is_ascii() {
        true => letter.is_ascii_alphanumeric() || ".!#$%&'*+/=?^_`{|}~-".contains(letter),
        false => !letter.is_whitespace() && !letter.is_control(),
    };
    let is_label = |label: &str| {
        (1..=LONGEST_LABEL).contains(&label.len())
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
            && !label.starts_with('-')
            && !label.ends_with('-')
    };
    let is_domain = |domain: &str| match domain.is_ascii() {
        true => domain.split('.').all(is_label),
        false => {
            domain.len() <= LONGEST_DOMAIN
                && idna::domain_to_ascii_strict(domain).is_ok_and(|ascii| ascii.split('.').all(is_label))
        }
    };
    let Some((local, domain)) = text.split_once('@') else { return false };
    // IDNA would drop invisible characters from the domain, but the text is submitted as it stands.
    !local.is_empty() && local.chars().all(is_local) && is_domain(domain) && !text.contains(is_invisible)
}

pub(super) fn is_url(text: &str) -> bool {
    // The parser mends spaces and stray slashes, but the text is submitted as it stands.
    let is_written_out = text.split_once("://").is_some_and(|(scheme, rest)| {
        ["http", "https"].iter().any(|known| scheme.eq_ignore_ascii_case(known)) && !rest.starts_with('/')
    });
    is_written_out
        && !text.contains(|letter: char| letter.is_whitespace() || letter.is_control() || letter == '\\')
        && !text.contains(is_invisible)
        && url::Url::parse(text).is_ok()
}
