//! Finding listed options by their labels, whatever the case and the accents.

use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use crate::message::{Locale, Messages};
use crate::spec::{Choice, Search};

/// The options whose labels have each word of the query, in their own order. If they are too many, those that start
/// with the query go first, and before them one that is just the query.
pub(super) fn matching(choices: &[Choice], query: &str, messages: &Messages, locale: &Locale) -> Arc<[Choice]> {
    let mut query = folded(query.trim());
    // A number with no label is shown with the person's decimal mark.
    if choices.first().is_some_and(|choice| choice.label.is_none() && choice.value.as_number().is_some()) {
        query = query.replace(',', ".");
    }
    let mut found = Vec::new();
    for choice in choices {
        let label = folded(
            &choice.label.as_ref().map_or_else(|| choice.value.to_plain(), |label| messages.text(label, locale)),
        );
        if query.split_whitespace().all(|word| label.contains(word)) {
            found.push((label != query, !label.starts_with(&query), choice));
        }
    }
    if found.len() > Search::MOST_FOUND {
        found.sort_by_key(|(differs, starts_otherwise, _)| (*differs, *starts_otherwise));
    }
    found.into_iter().take(Search::MOST_FOUND).map(|(.., choice)| choice.clone()).collect()
}

fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = String::with_capacity(text.len());
    for letter in text.nfkd().flat_map(char::to_lowercase) {
        match letter {
            // Accents, and the optional vowels of Hebrew and Arabic. In other scripts a mark is part of the spelling.
            '\u{300}'..='\u{36F}' | '\u{591}'..='\u{5BD}' | '\u{64B}'..='\u{65F}' => {}
            // Unicode does not take these apart.
            'ß' => folded.push_str("ss"),
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'ø' => folded.push('o'),
            'ł' => folded.push('l'),
            'đ' | 'ð' => folded.push('d'),
            'ħ' => folded.push('h'),
            'ı' => folded.push('i'),
            'ς' => folded.push('σ'),
            '’' => folded.push('\''),
            other => folded.push(other),
        }
    }
    folded
}
