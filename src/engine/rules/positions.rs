//! A predicate sees a clean value, where items may have been dropped. Its issues go to the positions as entered.

use foldhash::HashMap;

use crate::engine::read::Reader;
use crate::engine::tree::{Facts, Loc};
use crate::input::{Cleaner, Normalization, flattened};
use crate::message::Issue;
use crate::value::{Kind, Path, Segment, Text, Value};

#[derive(Clone)]
enum Place {
    Field(Loc),
    /// Part of a field that is one value.
    Part {
        entered: Value,
        clean: Value,
    },
}

/// What is directly inside a place, by its key or index in the clean value, with its path as entered.
type Contents = HashMap<Text, (Path, Place)>;

impl Reader<'_> {
    pub(super) fn reposition(&self, at: Loc, issues: &mut [Issue]) {
        // Kept for all the issues, or a long list with one in each row would take quadratic time.
        let mut known: HashMap<Path, Contents> = HashMap::default();
        for issue in issues {
            let Some(within) = issue.within() else { continue };
            let (mut path, mut place) = (Path::root(), Some(Place::Field(at)));
            for segment in Path::split(within.as_str()) {
                let Ok(Segment::Key(key)) = segment else { break };
                let contents =
                    place.map(|place| &*known.entry(path.clone()).or_insert_with(|| self.inside(&place, &path)));
                (path, place) = match contents.and_then(|contents| contents.get(&*key)) {
                    Some((path, place)) => (path.clone(), Some(place.clone())),
                    None => (path.key(&key), None),
                };
            }
            issue.set_within(path);
        }
    }

    fn inside(&self, place: &Place, path: &Path) -> Contents {
        let at = match place {
            Place::Field(at) => *at,
            Place::Part { entered, clean } => return parts(entered, clean, path),
        };
        let field = &self.plan[at.field];
        let keyed = |key: Text, inner: Loc| (key.clone(), (path.key(&key), Place::Field(inner)));
        match (field.kind, &self.tree.cell(at).entry.notes) {
            (Kind::Object, _) => {
                self.tree.children(at).map(|inner| keyed(self.plan[inner.field].key.clone(), inner)).collect()
            }
            (Kind::Map, _) => self.tree.children(at).map(|row| keyed(self.tree.key_of(row.frame), row)).collect(),
            (Kind::List, _) => {
                let kept = self
                    .tree
                    .children(at)
                    .enumerate()
                    .filter(|(_, row)| self.tree.cell(*row).facts.contains(Facts::KEPT));
                numbered(kept.map(|(index, row)| (self.tree.row_path(path, row, index), Place::Field(row))))
            }
            (_, Some(notes)) => parts(&notes.decoded, &self.tree.cell(at).entry.value, path),
            _ => Contents::default(),
        }
    }
}

fn parts(entered: &Value, clean: &Value, path: &Path) -> Contents {
    let part = |entered: &Value, clean: &Value| Place::Part { entered: entered.clone(), clean: clean.clone() };
    match (entered, clean) {
        (Value::Map(entries), Value::Map(kept)) => {
            entries.iter().map(|(key, inner)| (key.clone(), (path.key(key), part(inner, kept.get(key))))).collect()
        }
        (Value::List(items), Value::List(kept)) => {
            // An alternative may have a mode of its own, so the one that leaves as many items is taken. If none does,
            // the host's code has moved them, and that cannot be traced back.
            let modes = [Normalization::Strict, Normalization::Lax, Normalization::None];
            let is_list = |value: &Value| value.as_list().is_some();
            let is_flat = !kept.iter().any(is_list);
            let fits = |left: &Vec<(Path, &Value)>| {
                left.len() == kept.len() && !(is_flat && left.iter().any(|(_, item)| is_list(item)))
            };
            let left = modes.into_iter().map(|mode| kept_items(mode, is_flat, items)).find(fits);
            let pairs = left.into_iter().flatten().zip(kept.iter());
            numbered(pairs.map(|((position, item), clean)| (path.join(&position), part(item, clean))))
        }
        _ => Contents::default(),
    }
}

/// The items that cleaning in `mode` leaves, each with its position as entered.
fn kept_items(mode: Normalization, is_flat: bool, items: &[Value]) -> Vec<(Path, &Value)> {
    let mut left = if mode == Normalization::Lax && is_flat {
        flattened(items)
    } else {
        items.iter().enumerate().map(|(index, item)| (Path::root().index(index), item)).collect()
    };
    left.retain(|(_, item)| Cleaner::keeps(mode, item));
    left
}

fn numbered(items: impl Iterator<Item = (Path, Place)>) -> Contents {
    items.enumerate().map(|(index, item)| (index.to_string().into(), item)).collect()
}
