//! What is accepted passes the same form again, and gives the same value.
//!
//! The second pass starts from the submitted value as it would be stored. It must have the same host values, and the
//! only ones that count without being submitted are those of disabled fields that a condition reads. So these are put
//! back. A default that the person had cleared is cleared again.

use mannerly::{Edit, Map, Normalization, Setup, Value};

use super::{Ending, Exemption, Finding, compare};
use crate::agreement::case::clock;
use crate::agreement::description::{Description, Shape, Spec};
use crate::agreement::live::{self, Node, through_json};
use crate::agreement::outcome::Outcome;
use crate::agreement::uploads::files;

pub(super) async fn check(ending: &Ending<'_>) -> Finding {
    let Outcome::Accepted(accepted) = &ending.outcome else { return Finding::NothingToCheck };
    let description = &ending.case.description;
    let mut second = SecondPass { description, edits: Vec::new(), needs_an_instance: false };
    let stored = through_json(accepted);
    let root = Sources { submitted: &stored, host: &ending.case.host, default: &Value::Absent };
    let record = match second.members(&description.root, &ending.top_level(), root) {
        Ok(record) => record,
        Err(reason) => return Finding::Exempt(reason),
    };
    if second.edits.is_empty() && !second.needs_an_instance {
        let again = Outcome::of_check(ending.form().check(record.clone()).files(files())).await;
        if again != ending.outcome {
            return compare(|| format!("a check of {record:?}"), ("first", &ending.outcome), ("again", &again));
        }
    }
    let about = || format!("an instance of {record:?}, then {:?}", second.edits);
    let instance = ending.form().instantiate(Setup::new(record.clone()).clock(clock).files(files())).unwrap();
    if let Err(error) = instance.batch(second.edits.iter().map(|(path, value)| Edit::set(path, value.clone()))) {
        return Finding::Broken(format!("{}: {error}", about()));
    }
    compare(about, ("first", &ending.outcome), ("again", &Outcome::of_submit(&instance).await))
}

struct SecondPass<'a> {
    description: &'a Description,
    /// What the person sets after the record is loaded.
    edits: Vec<(String, Value)>,
    /// Whether a one-shot check would have other host values. It takes the record for the person's, and the defaults
    /// for the host's, even those that the host has replaced.
    needs_an_instance: bool,
}

/// One field's part of three values.
#[derive(Clone, Copy)]
struct Sources<'a> {
    submitted: &'a Value,
    /// What the host gave, or else the default of an object or list around the field.
    host: &'a Value,
    /// What the default of an object around it has for it.
    default: &'a Value,
}

impl SecondPass<'_> {
    /// The field's part of the record.
    fn field(&mut self, node: &Node<'_>, sources: Sources<'_>) -> Result<Value, Exemption> {
        let spec = node.spec;
        if node.is_read_as_given(self.description) {
            let may_differ = !sources.host.is_absent() || self.description.has_a_default_around(spec);
            self.needs_an_instance |= may_differ && !spec.readonly;
            return Ok(sources.host.clone());
        }
        if !node.is_active() {
            return Ok(sources.submitted.clone());
        }
        let default = &spec.default_beneath(sources.default);
        let host = or_else(sources.host, &spec.default);
        if spec.shape == Shape::Object {
            let inside = Sources { submitted: sources.submitted, host, default };
            if sources.submitted.is_absent() && !default.is_absent() && has_lost_its_default(node, sources) {
                return self.clear_object(node, inside);
            }
            // Exemption: the stored value replaces the default around this object, and so clears its part of it. Only a
            // rule inside the object saw that part.
            let loses_a_default = sources.submitted.is_absent() && !sources.default.is_absent() && !node.is_blank();
            if loses_a_default && self.description.has_a_validator_inside(spec) {
                return Err("a validator in an object that is left out reads an outer default");
            }
            let record = self.object(node, inside)?;
            // Exemption: a disabled member's host value, once put back, would displace the rest of the default.
            if sources.submitted.is_absent() && !default.is_absent() && !record.is_absent() {
                return Err("a condition reads the host's value in a default that is left out");
            }
            return Ok(record);
        }
        // A list is cleared by rows that are all dropped, too.
        let is_cleared = node.is_blank() || spec.shape == Shape::List && has_lost_its_default(node, sources);
        if !default.is_absent() && sources.submitted.is_absent() && is_cleared && spec.compute.is_none() {
            if spec.readonly {
                // Exemption: only the host could clear it again, with a blank that was not submitted.
                return Err("the host has cleared a default");
            }
            self.edits.push((node.position.clone(), Value::Absent));
        }
        if spec.shape == Shape::List {
            return self.list(node, sources.submitted, host);
        }
        Ok(sources.submitted.clone())
    }

    fn clear_object(&mut self, node: &Node<'_>, sources: Sources<'_>) -> Result<Value, Exemption> {
        // Exemption: the object's default would come back, and only what was not submitted could replace it again.
        // A disabled member would have that default as its host value, too.
        let has_disabled_input =
            live::flattened(&node.inside).iter().any(|inner| inner.is_read_as_given(self.description));
        if !node.is_blank() || node.spec.readonly || has_disabled_input {
            return Err("an object that is left out has another value than its default");
        }
        let hosts = self.members(node.spec, &node.inside, sources)?;
        self.edits.push((node.position.clone(), Value::Absent));
        Ok(hosts)
    }

    fn object(&mut self, node: &Node<'_>, sources: Sources<'_>) -> Result<Value, Exemption> {
        if !sources.submitted.is_null() {
            return self.members(node.spec, &node.inside, sources);
        }
        // Null has no room for the host's values, so the host gives these and the person sets null over them.
        let earlier_edits = self.edits.len();
        let hosts = self.members(node.spec, &node.inside, Sources { submitted: &Value::Absent, ..sources })?;
        // A person's null clears the defaults, and a stored one does not. They may decide which field is disabled.
        let must_clear = self.edits.len() > earlier_edits && self.description.may_disable_inside(node.spec);
        self.edits.truncate(earlier_edits);
        if hosts.is_absent() && !must_clear {
            return Ok(Value::Null);
        }
        self.edits.push((node.position.clone(), Value::Null));
        Ok(if hosts.is_absent() && node.spec.is_row() { Value::Map(Map::default()) } else { hosts })
    }

    fn members(&mut self, object: &Spec, members: &[Node<'_>], outer: Sources<'_>) -> Result<Value, Exemption> {
        let mut entries = Vec::new();
        for member in members {
            let key = member.spec.key();
            let host = as_kept_by(object, outer.host.get(key));
            let sources = Sources { submitted: outer.submitted.get(key), host, default: outer.default.get(key) };
            let value = self.field(member, sources)?;
            if !value.is_absent() {
                entries.push((key, value));
            }
        }
        if entries.is_empty() {
            return Ok(outer.submitted.clone());
        }
        Ok(Value::Map(entries.into_iter().collect()))
    }

    fn list(&mut self, list: &Node<'_>, submitted: &Value, host: &Value) -> Result<Value, Exemption> {
        let items = submitted.as_list().map_or(&[][..], |items| items);
        // The rows of a list are numbered as they are made, and the host's are made first.
        let host_of = |row: &Node<'_>| as_kept_by(list.spec, host.get(row.row_id.unwrap().to_string()));
        if items.len() == list.inside.len() && !items.is_empty() {
            let mut rows = Vec::new();
            for (row, submitted) in list.inside.iter().zip(items) {
                rows.push(self.field(row, Sources { submitted, host: host_of(row), default: &Value::Absent })?);
            }
            return Ok(rows.into());
        }
        // Exemption: rows were left out, and nothing tells which of the others became which item. That matters only
        // if one of them needs something put back or cleared.
        let earlier_edits = self.edits.len();
        for row in &list.inside {
            let sources = Sources { submitted: &Value::Absent, host: host_of(row), default: &Value::Absent };
            let put_back = self.field(row, sources)?;
            if !put_back.is_absent() || row.is_read_as_given(self.description) {
                return Err("a condition reads the host's value in a list that lost rows");
            }
            if row.spec.shape == Shape::Object && !items.is_empty() && self.edits.len() > earlier_edits {
                return Err("a default is cleared in a list that lost rows");
            }
            self.edits.truncate(earlier_edits);
        }
        Ok(submitted.clone())
    }
}

/// Whether the person, the host or the default of an outer object has put something in place of the container's default.
fn has_lost_its_default(object: &Node<'_>, sources: Sources<'_>) -> bool {
    let is_only_an_outer_default = sources.host == sources.default && object.spec.default.is_absent();
    object.state.dirty || object.state.cleared || !sources.host.is_absent() && !is_only_an_outer_default
}

/// A lax container drops what is empty, and a default then takes its place.
fn as_kept_by<'v>(container: &Spec, value: &'v Value) -> &'v Value {
    let is_empty = match value {
        Value::Map(entries) => entries.is_empty(),
        Value::List(items) => items.is_empty(),
        other => other.is_null(),
    };
    if is_empty && container.normalization == Normalization::Lax { &Value::Absent } else { value }
}

fn or_else<'v>(value: &'v Value, fallback: &'v Value) -> &'v Value {
    if value.is_absent() { fallback } else { value }
}
