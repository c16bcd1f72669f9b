use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::FusedIterator;
use std::sync::Arc;

use im::OrdMap;
use im::ordmap::DiffItem;

use super::{ABSENT, Text, Value};

/// Values by key, in the order of their keys, shared by their clones. It holds no absent value.
#[derive(Clone, Default)]
pub struct Map(Arc<Entries>);

/// Most maps are built once and only read, which a sorted vector does in one allocation. A large map that is
/// edited becomes a persistent tree, so that its versions share all but the edited branch.
#[derive(Clone)]
enum Entries {
    Sorted(Vec<(Text, Value)>),
    Tree(OrdMap<Text, Value>),
}

const LARGEST_COPIED: usize = 32;

impl Default for Entries {
    fn default() -> Self {
        Self::Sorted(Vec::new())
    }
}

impl Map {
    /// From entries with rising keys and no absent value.
    pub(crate) fn from_sorted(entries: Vec<(Text, Value)>) -> Self {
        debug_assert!(entries.is_sorted_by(|a, b| a.0 < b.0));
        Self(Arc::new(Entries::Sorted(entries)))
    }

    /// From entries in any order, or else a key that stands twice.
    pub(crate) fn from_distinct(mut entries: Vec<(Text, Value)>) -> Result<Self, Text> {
        entries.sort_by(|a, b| order(&a.0, &b.0));
        if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(pair[0].0.clone());
        }
        entries.retain(|(_, value)| !value.is_absent());
        Ok(Self::from_sorted(entries))
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        match &*self.0 {
            Entries::Sorted(entries) => entries.len(),
            Entries::Tree(tree) => tree.len(),
        }
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value under `key`, or an absent one.
    pub fn get(&self, key: &str) -> &Value {
        match &*self.0 {
            Entries::Sorted(entries) => position(entries, key).ok().map(|at| &entries[at].1),
            Entries::Tree(tree) => tree.get(key),
        }
        .unwrap_or(&ABSENT)
    }

    /// The entries, in the order of their keys.
    pub fn iter(&self) -> MapIter<'_> {
        MapIter(match &*self.0 {
            Entries::Sorted(entries) => Cursor::Sorted(entries.iter()),
            Entries::Tree(tree) => Cursor::Tree(Box::new(tree.iter())),
        })
    }

    /// Puts `value` under `key`, or removes the key if the value is absent. Clones are not affected.
    pub(crate) fn set(&mut self, key: Text, value: Value) {
        self.prepare_for_edits();
        match Arc::make_mut(&mut self.0) {
            Entries::Sorted(entries) => match (position(entries, &key), value) {
                (Ok(at), Value::Absent) => drop(entries.remove(at)),
                (Ok(at), value) => entries[at].1 = value,
                (Err(_), Value::Absent) => {}
                (Err(at), value) => entries.insert(at, (key, value)),
            },
            Entries::Tree(tree) if value.is_absent() => drop(tree.remove(&key)),
            Entries::Tree(tree) => drop(tree.insert(key, value)),
        }
    }

    /// Makes a large map a tree now, so that the versions made from it share their structure with it.
    pub(crate) fn prepare_for_edits(&mut self) {
        if matches!(&*self.0, Entries::Sorted(entries) if entries.len() > LARGEST_COPIED) {
            let tree = self.iter().map(|(key, value)| (key.clone(), value.clone())).collect();
            self.0 = Arc::new(Entries::Tree(tree));
        }
    }

    pub(crate) fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The keys whose values differ. Branches that two trees share are not visited.
    pub(crate) fn differing_keys<'a>(&'a self, other: &'a Self) -> Vec<&'a Text> {
        if let (Entries::Tree(old), Entries::Tree(new)) = (&*self.0, &*other.0) {
            let key = |item| match item {
                DiffItem::Add(key, _) | DiffItem::Remove(key, _) | DiffItem::Update { new: (key, _), .. } => key,
            };
            return old.diff(new).map(key).collect();
        }
        let changed = self.iter().filter(|(key, value)| other.get(key) != *value);
        let added = other.iter().filter(|(key, _)| self.get(key).is_absent());
        changed.chain(added).map(|(key, _)| key).collect()
    }
}

fn position(entries: &[(Text, Value)], key: &str) -> Result<usize, usize> {
    entries.binary_search_by(|(entry, _)| order(entry, key))
}

/// The order of strings. Keys are short and mostly differ early, so a call of `memcmp` would cost more than the loop.
#[inline]
fn order(a: &str, b: &str) -> std::cmp::Ordering {
    a.bytes().cmp(b.bytes())
}

/// Of two entries with one key, the later stays.
impl<K: Into<Text>, V: Into<Value>> FromIterator<(K, V)> for Map {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut entries: Vec<(Text, Value)> =
            entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect();
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries.dedup_by(|later, earlier| {
            let twice = later.0 == earlier.0;
            if twice {
                std::mem::swap(later, earlier);
            }
            twice
        });
        entries.retain(|(_, value)| !value.is_absent());
        Self::from_sorted(entries)
    }
}

impl<'a> IntoIterator for &'a Map {
    type Item = (&'a Text, &'a Value);
    type IntoIter = MapIter<'a>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The entries of a [`Map`], in the order of their keys.
#[derive(Clone)]
#[must_use = "an iterator does nothing unless it is consumed"]
pub struct MapIter<'a>(Cursor<'a>);

#[derive(Clone)]
enum Cursor<'a> {
    Sorted(std::slice::Iter<'a, (Text, Value)>),
    Tree(Box<<&'a OrdMap<Text, Value> as IntoIterator>::IntoIter>),
}

impl<'a> Iterator for MapIter<'a> {
    type Item = (&'a Text, &'a Value);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            Cursor::Sorted(entries) => entries.next().map(|(key, value)| (key, value)),
            Cursor::Tree(entries) => entries.next(),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = match &self.0 {
            Cursor::Sorted(entries) => entries.len(),
            Cursor::Tree(entries) => entries.size_hint().1.unwrap_or(0),
        };
        (left, Some(left))
    }
}

impl ExactSizeIterator for MapIter<'_> {}

impl FusedIterator for MapIter<'_> {}

impl fmt::Debug for MapIter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Self) -> bool {
        self.is_shared_with(other) || self.len() == other.len() && self.iter().eq(other)
    }
}

impl Eq for Map {}

impl Hash for Map {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.iter().for_each(|entry| entry.hash(state));
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}
