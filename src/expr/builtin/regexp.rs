use foldhash::HashMap;
use regex::Regex;
use regex_automata::Anchored;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::start;

use crate::value::Text;

pub(crate) struct Regexp {
    pattern: Text,
    general: Regex,
    /// A field's text is short, so setting a search up costs more than the search. A pattern whose whole automaton
    /// is small needs no set-up: it is one lookup for each byte.
    table: Option<Table>,
}

/// An automaton whose states are numbered from [`Table::START`]. The two before that are never left.
struct Table {
    next: Vec<[u8; 256]>,
    matches_at_end: Vec<bool>,
}

const LARGEST_TABLE: usize = 32 << 10;

impl Regexp {
    pub(crate) fn new(pattern: &str) -> Result<Self, String> {
        let general = Regex::new(pattern).map_err(|error| error.to_string())?;
        Ok(Self { pattern: pattern.into(), general, table: Table::new(pattern) })
    }

    pub(super) fn pattern(&self) -> &Text {
        &self.pattern
    }

    #[inline]
    pub(in crate::expr) fn is_match(&self, text: &str) -> bool {
        let Some(table) = &self.table else { return self.general.is_match(text) };
        let mut state = Table::START;
        for byte in text.bytes() {
            state = usize::from(table.next[state][usize::from(byte)]);
            if state < Table::START {
                break;
            }
        }
        table.matches_at_end[state]
    }
}

impl Table {
    const FAILED: u8 = 0;
    const MATCHED: u8 = 1;
    const START: usize = 2;

    fn new(pattern: &str) -> Option<Self> {
        let automaton = automaton(pattern)?;
        let mut states = vec![automaton.start_state(&start::Config::new().anchored(Anchored::No)).ok()?];
        let mut numbers = HashMap::from_iter([(states[0], Self::START)]);
        let mut table =
            Self { next: vec![[Self::FAILED; 256], [Self::MATCHED; 256]], matches_at_end: vec![false, true] };
        while let Some(&state) = states.get(table.next.len() - Self::START) {
            let mut row = [Self::FAILED; 256];
            for byte in 0..=u8::MAX {
                let next = automaton.next_state(state, byte);
                if automaton.is_match_state(next) {
                    row[usize::from(byte)] = Self::MATCHED;
                } else if !automaton.is_dead_state(next) {
                    let number = numbers.entry(next).or_insert_with(|| {
                        states.push(next);
                        states.len() - 1 + Self::START
                    });
                    row[usize::from(byte)] = u8::try_from(*number).ok()?;
                }
            }
            table.next.push(row);
            table.matches_at_end.push(automaton.is_match_state(automaton.next_eoi_state(state)));
        }
        Some(table)
    }
}

fn automaton(pattern: &str) -> Option<dense::DFA<Vec<u32>>> {
    let config = dense::Config::new()
        .start_kind(StartKind::Unanchored)
        .accelerate(false)
        .dfa_size_limit(Some(LARGEST_TABLE))
        .determinize_size_limit(Some(LARGEST_TABLE));
    let nfa = regex_automata::nfa::thompson::Config::new().nfa_size_limit(Some(LARGEST_TABLE));
    let automaton = dense::Builder::new().configure(config).thompson(nfa).build(pattern).ok()?;
    // An empty match inside a character does not count, which only a full search knows.
    (!automaton.has_empty() || !pattern.contains(r"\B")).then_some(automaton)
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
