use foldhash::HashMap;

use crate::plan::FieldId;
use crate::value::Value;

/// The files that the host has given, which need no proof. They are kept by field and not by cell, since a client that
/// sends a whole list may have moved one to another row.
#[derive(Default)]
pub(crate) struct HostsFiles {
    by_value: HashMap<(FieldId, Value), Value>,
    by_id: HashMap<(FieldId, Value), Value>,
}

impl HostsFiles {
    pub(crate) fn add(&mut self, field: FieldId, file: &Value) {
        self.by_value.insert((field, file.clone()), file.clone());
        if !file.get("id").is_absent() {
            self.by_id.insert((field, file.get("id").clone()), file.clone());
        }
    }

    /// The host's own value for a file that a client has sent back.
    pub(crate) fn find(&self, field: FieldId, sent: &Value) -> Option<&Value> {
        self.by_value.get(&(field, sent.clone())).or_else(|| self.by_id.get(&(field, sent.get("id").clone())))
    }
}
