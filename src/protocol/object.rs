//! Writing a JSON object. A message is mostly fixed keys, which are copied here where serde would scan each for
//! characters to escape. Every value and every path still goes through serde_json.

use serde::Serialize;

use crate::value::Path;

pub(super) struct Object(Vec<u8>);

impl Object {
    pub(super) fn text(fill: impl FnOnce(&mut Self)) -> String {
        let mut whole = Self(Vec::with_capacity(512));
        whole.object(fill);
        String::from_utf8(whole.0).unwrap_or_default()
    }

    #[inline(always)]
    pub(super) fn add(&mut self, key: &'static str, value: impl Serialize) -> &mut Self {
        self.key(key).value(value);
        self
    }

    #[inline(always)]
    pub(super) fn maybe(&mut self, key: &'static str, value: Option<impl Serialize>) -> &mut Self {
        if let Some(value) = value { self.add(key, value) } else { self }
    }

    /// Adds the entries of a value that serializes as an object with at least one.
    pub(super) fn add_entries_of(&mut self, object: impl Serialize) {
        let start = self.0.len();
        self.serialize(object, b',');
        self.0.remove(self.0.len() - 2);
        self.0.remove(start);
    }

    /// Starts an entry, which [`Self::value`] or [`Self::object`] then ends.
    #[inline(always)]
    pub(super) fn key(&mut self, key: &'static str) -> &mut Self {
        self.0.push(b'"');
        self.0.extend_from_slice(key.as_bytes());
        self.0.extend_from_slice(b"\":");
        self
    }

    /// Starts an entry under a key that is not ours.
    pub(super) fn path(&mut self, path: &Path) -> &mut Self {
        self.serialize(path, b':');
        self
    }

    #[inline(always)]
    pub(super) fn value(&mut self, value: impl Serialize) {
        self.serialize(value, b',');
    }

    #[inline(always)]
    pub(super) fn object(&mut self, fill: impl FnOnce(&mut Self)) {
        let is_inner = !self.0.is_empty();
        self.0.push(b'{');
        fill(self);
        self.0.pop_if(|last| *last == b',');
        self.0.extend_from_slice(if is_inner { b"}," } else { b"}" });
    }

    #[inline(always)]
    fn serialize(&mut self, value: impl Serialize, then: u8) {
        // Every key in a value is a string and the writer is memory, so this cannot fail.
        let _ = serde_json::to_writer(&mut self.0, &value);
        self.0.push(then);
    }
}
