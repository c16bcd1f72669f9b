use regex::Regex;
use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;

use crate::value::Text;

pub(crate) struct Regexp {
    pattern: Text,
    general: Regex,
    /// A field's text is short, so setting a search up costs more than the search. A pattern whose whole automaton
    /// is small needs no set-up: it is one lookup for each byte.
    table: Option<(dense::DFA<Vec<u32>>, StateID)>,
}

const LARGEST_TABLE: usize = 32 << 10;

impl Regexp {
    pub(crate) fn new(pattern: &str) -> Result<Self, String> {
        let general = Regex::new(pattern).map_err(|error| error.to_string())?;
        Ok(Self { pattern: pattern.into(), general, table: table(pattern) })
    }

    pub(super) fn pattern(&self) -> &Text {
        &self.pattern
    }

    #[inline]
    pub(in crate::expr) fn is_match(&self, text: &str) -> bool {
        let Some((table, start)) = &self.table else { return self.general.is_match(text) };
        let mut state = *start;
        for byte in text.bytes() {
            state = table.next_state(state, byte);
            if table.is_special_state(state) && (table.is_match_state(state) || table.is_dead_state(state)) {
                return table.is_match_state(state);
            }
        }
        table.is_match_state(table.next_eoi_state(state))
    }
}

fn table(pattern: &str) -> Option<(dense::DFA<Vec<u32>>, StateID)> {
    let config = dense::Config::new()
        .start_kind(StartKind::Unanchored)
        .accelerate(false)
        .dfa_size_limit(Some(LARGEST_TABLE))
        .determinize_size_limit(Some(LARGEST_TABLE));
    let nfa = regex_automata::nfa::thompson::Config::new().nfa_size_limit(Some(LARGEST_TABLE));
    let table = dense::Builder::new().configure(config).thompson(nfa).build(pattern).ok()?;
    // An empty match inside a character does not count, which only a full search knows.
    if table.has_empty() && pattern.contains(r"\B") {
        return None;
    }
    let start = table.start_state(&start::Config::new().anchored(Anchored::No)).ok()?;
    Some((table, start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_a_full_search() {
        let patterns = [
            "",
            "a",
            "^a+$",
            "^$",
            "b$",
            "^(ab|c)*$",
            "(?i)^[a-c]{2,3}$",
            "(?m)^b$",
            "é.",
            "^[^a]*$",
            r"(?-u:\b)a",
            r"(?-u:\B)",
            r"^\S+ \S+$",
            r"\ba\b",
            r"^\w{1,40}$",
        ];
        let (mut random, mut tables) = (fastrand::Rng::with_seed(1), 0);
        for pattern in patterns {
            let regexp = Regexp::new(pattern).unwrap();
            tables += usize::from(regexp.table.is_some());
            for _ in 0..500 {
                let text: String = (0..random.usize(..5))
                    .filter_map(|_| random.choice(['a', 'b', 'c', 'A', 'é', ' ', '\n']))
                    .collect();
                assert_eq!(regexp.is_match(&text), regexp.general.is_match(&text), "{pattern} on {text:?}");
            }
        }
        assert!((10..patterns.len()).contains(&tables), "{tables} patterns have a table");
    }
}
