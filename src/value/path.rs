use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use super::Text;
use crate::Error;

/// A place in a form or a value: keys and list indexes joined by dots, as in `guests.0.name`.
///
/// The root is the empty path. `guests.@7.name` names a row by its id. A backslash escapes `.`, `+`, `#`, `@` and
/// `\` in a key; [`Path::key`] does that for you. Every method that takes a path also takes its text.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(Text);

/// One step of a path or a pattern. Digits are a key until a list reads them as an index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Segment<'a> {
    Key(Cow<'a, str>),
    Row(u32),
    /// `+`
    OneLevel,
    /// `#`
    AnyLevels,
}

const SPECIAL: [char; 5] = ['.', '+', '#', '@', '\\'];
/// An empty first key needs a spelling of its own, because the empty text is the root.
const EMPTY_KEY: &str = "\\_";

impl Segment<'_> {
    pub(crate) fn index(&self) -> Option<usize> {
        match self {
            Self::Key(key) if key.bytes().all(|byte| byte.is_ascii_digit()) => key.parse().ok(),
            _ => None,
        }
    }
}

impl Path {
    /// The path of the whole form.
    pub fn root() -> Self {
        Self::default()
    }

    /// This path and then `key`, escaped.
    #[must_use]
    pub fn key(&self, key: &str) -> Self {
        if key.is_empty() && self.is_root() {
            return Self(EMPTY_KEY.into());
        }
        if !key.contains(SPECIAL) {
            return self.then(key);
        }
        let escape = |letter: char| SPECIAL.contains(&letter).then_some('\\').into_iter().chain([letter]);
        self.then(key.chars().flat_map(escape).collect::<String>())
    }

    /// This path and then a position in a list.
    #[must_use]
    pub fn index(&self, index: usize) -> Self {
        self.then(index)
    }

    /// This path and then the row with this id.
    #[must_use]
    pub fn row(&self, id: u32) -> Self {
        self.then(format_args!("@{id}"))
    }

    /// Whether this is the path of the whole form.
    pub fn is_root(&self) -> bool {
        self.0.is_empty()
    }

    /// The path as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The path with `key` in place of its last key, which is `last`.
    #[cfg(feature = "web")]
    pub(crate) fn sibling(&self, last: &str, key: &str) -> Self {
        let outer = self.as_str().strip_suffix(Self::root().key(last).as_str()).unwrap_or_default();
        Self::root().then(format_args!("{outer}{}", Self::root().key(key)))
    }

    pub(crate) fn join(&self, inner: &Self) -> Self {
        match (self.is_root(), inner.is_root()) {
            (_, true) => self.clone(),
            (true, _) => inner.clone(),
            _ => self.then(inner.as_str().strip_prefix(EMPTY_KEY).unwrap_or(inner.as_str())),
        }
    }

    /// This path and then `written`, which is escaped already.
    pub(crate) fn then(&self, written: impl fmt::Display) -> Self {
        Self(if self.is_root() { written.to_string() } else { format!("{self}.{written}") }.into())
    }

    /// The segments of a path or a pattern, without building either.
    pub(crate) fn split(text: &str) -> impl Iterator<Item = Result<Segment<'_>, Error>> {
        let mut rest = (!text.is_empty()).then_some(text);
        std::iter::from_fn(move || {
            let unread = rest?;
            let mut escaped = false;
            let end = unread.bytes().position(|byte| {
                let is_end = byte == b'.' && !escaped;
                escaped = byte == b'\\' && !escaped;
                is_end
            });
            rest = end.map(|end| &unread[end + 1..]);
            let segment = read_segment(&unread[..end.unwrap_or(unread.len())]);
            Some(segment.map_err(|cause| Error::unknown_path(format!("`{text}` is not a path: {cause}"))))
        })
    }
}

fn read_segment(written: &str) -> Result<Segment<'_>, &'static str> {
    match written {
        "+" => return Ok(Segment::OneLevel),
        "#" => return Ok(Segment::AnyLevels),
        EMPTY_KEY => return Ok(Segment::Key("".into())),
        _ => {}
    }
    if let Some(id) = written.strip_prefix('@') {
        let id = id.bytes().all(|byte| byte.is_ascii_digit()).then(|| id.parse().ok()).flatten();
        return id.map(Segment::Row).ok_or("`@` starts a row id; write `\\@` in a key");
    }
    if !written.contains('\\') {
        return Ok(Segment::Key(written.into()));
    }
    let mut letters = written.chars();
    let mut key = String::new();
    while let Some(letter) = letters.next() {
        key.push(match letter {
            '\\' => {
                letters.next().filter(|next| SPECIAL.contains(next)).ok_or("a backslash escapes only . + # @ and \\")?
            }
            plain => plain,
        });
    }
    Ok(Segment::Key(key.into()))
}

impl FromStr for Path {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut written = Vec::new();
        for segment in Self::split(text) {
            written.push(match segment? {
                Segment::Key(key) if key.is_empty() && !written.is_empty() => Self::root(),
                Segment::Key(key) => Self::root().key(&key),
                Segment::Row(id) => Self::root().row(id),
                Segment::OneLevel | Segment::AnyLevels => {
                    return Err(Error::unknown_path(format!("`{text}` is a pattern, where a path is needed")));
                }
            });
        }
        Ok(Self(written.iter().map(Self::as_str).collect::<Vec<_>>().join(".").into()))
    }
}

impl AsRef<str> for Path {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl std::borrow::Borrow<str> for Path {
    fn borrow(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl serde::Serialize for Path {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}
