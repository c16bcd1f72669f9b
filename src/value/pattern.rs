use std::fmt;
use std::str::FromStr;

use super::{Path, Segment, Text};
use crate::Error;

/// A path with wildcards: `+` matches one level, `#` any number of levels. A final `#` matches leaves only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    text: Text,
    parts: Vec<Part>,
}

/// In order of specificity.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Key(Text),
    OneLevel,
    AnyLevels,
}

/// How far into a pattern a walk has come: a bit for each position that it may be at. Tracking them all at once
/// keeps a pattern with many `#` linear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Progress(u128);

const MOST_PARTS: usize = 127;

impl Progress {
    /// Whether nothing at or below this place can match.
    pub(crate) fn is_dead(self) -> bool {
        self.0 == 0
    }
}

impl Pattern {
    /// `+`
    pub(crate) fn each_item() -> Self {
        Self { text: "+".into(), parts: vec![Part::OneLevel] }
    }

    pub(crate) fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The progress at the root.
    pub(crate) fn start(&self) -> Progress {
        self.skipping_any_levels(1)
    }

    /// The progress one level down, under `key`. Only wildcards match `None`, which stands for every row.
    pub(crate) fn advance(&self, progress: Progress, key: Option<&str>) -> Progress {
        let next = self.open_parts(progress).fold(0, |next, (at, part)| match part {
            Part::AnyLevels => next | 1 << at,
            Part::Key(wanted) if key != Some(wanted) => next,
            Part::Key(_) | Part::OneLevel => next | 2 << at,
        });
        self.skipping_any_levels(next)
    }

    /// Whether the place that `progress` reached matches.
    pub(crate) fn accepts(&self, progress: Progress, is_leaf: bool) -> bool {
        progress.0 >> self.parts.len() & 1 == 1 && (is_leaf || self.parts.last() != Some(&Part::AnyLevels))
    }

    /// The keys that the next level could match by name.
    pub(crate) fn next_keys(&self, progress: Progress) -> impl Iterator<Item = &Text> {
        self.open_parts(progress).filter_map(|(_, part)| if let Part::Key(key) = part { Some(key) } else { None })
    }

    fn open_parts(&self, progress: Progress) -> impl Iterator<Item = (usize, &Part)> {
        self.parts.iter().enumerate().filter(move |(at, _)| progress.0 >> at & 1 == 1)
    }

    fn skipping_any_levels(&self, mut positions: u128) -> Progress {
        for (at, part) in self.parts.iter().enumerate() {
            if *part == Part::AnyLevels && positions >> at & 1 == 1 {
                positions |= 2 << at;
            }
        }
        Progress(positions)
    }
}

impl FromStr for Pattern {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let part = |segment| match segment? {
            Segment::Key(key) => Ok(Part::Key(key.as_ref().into())),
            Segment::OneLevel => Ok(Part::OneLevel),
            Segment::AnyLevels => Ok(Part::AnyLevels),
            Segment::Row(_) => {
                Err(Error::unknown_path(format!("`{text}` names a row by its id; use `+` for every row")))
            }
        };
        let parts: Vec<Part> = Path::split(text).take(MOST_PARTS + 1).map(part).collect::<Result<_, Error>>()?;
        if parts.len() > MOST_PARTS {
            return Err(Error::limit("a pattern", MOST_PARTS, "levels"));
        }
        Ok(Self { text: text.into(), parts })
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}
