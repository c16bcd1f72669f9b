//! A one-shot check of what was entered agrees with a submit. What the person left alone is left out of the record,
//! so that the check has to apply the defaults itself.

use mannerly::{Map, Normalization, Value};

use super::{Ending, Exemption, Finding, compare};
use crate::agreement::case::{Case, pattern_of};
use crate::agreement::description::{Description, Shape, Spec, is_within};
use crate::agreement::live::{self, Node, is_blank_text};
use crate::agreement::outcome::Outcome;
use crate::agreement::uploads::files;

pub(super) async fn check(ending: &Ending<'_>) -> Finding {
    let case = ending.case;
    let root = &case.description.root;
    // In a one-shot check the host has given only the defaults and the readonly fields.
    if !is_all_readonly(root, &case.host) {
        return Finding::NothingToCheck;
    }
    let top_level = ending.top_level();
    // Exemption: a one-shot check takes every default for the host's. Here the host's object has replaced one.
    if top_level.iter().any(|node| reads_a_replaced_default(case, node, case.host.get(node.spec.key()))) {
        return Finding::Exempt("a condition reads a disabled field whose default the host has replaced");
    }
    let around = Around { container: root, host: &case.host, default: &Value::Absent, replaces_a_default: false };
    let record = match members(case, &top_level, around) {
        Ok(entries) => Value::Map(entries),
        Err(reason) => return Finding::Exempt(reason),
    };
    let check = ending.form().check(record.clone()).files(files());
    let check = check.converters(case.client.converters).locale(case.client.locale.parse().unwrap());
    let mut once = Outcome::of_check(check).await.without_positions_in(&ending.flattened_lists);
    let mut live = ending.outcome.without_positions_in(&ending.flattened_lists);
    merge_absent_objects(&case.description, &mut live, &mut once);
    compare(|| format!("a check of {record:?}"), ("live", &live), ("once", &once))
}

fn is_all_readonly(spec: &Spec, given: &Value) -> bool {
    if given.is_absent() || spec.readonly {
        return true;
    }
    // An object with only blanks in it is given for its own sake, and it is not readonly.
    let has_a_reason = spec.pattern.is_empty() || spec.inside.iter().any(|member| is_filled(given.get(member.key())));
    spec.shape == Shape::Object
        && has_a_reason
        && spec.inside.iter().all(|member| is_all_readonly(member, given.get(member.key())))
}

fn reads_a_replaced_default(case: &Case, node: &Node<'_>, given: &Value) -> bool {
    if given.is_absent() || node.spec.readonly || node.spec.shape != Shape::Object {
        return false;
    }
    if node.spec.default.is_absent() {
        return node.inside.iter().any(|member| reads_a_replaced_default(case, member, given.get(member.spec.key())));
    }
    live::flattened(&node.inside).iter().any(|inner| !inner.spec.readonly && inner.is_read_as_given(&case.description))
}

fn is_filled(value: &Value) -> bool {
    match value {
        Value::Absent | Value::Null => false,
        Value::Text(text) => !is_blank_text(text),
        Value::List(items) => items.iter().any(is_filled),
        Value::Map(entries) => entries.iter().any(|(_, inner)| is_filled(inner)),
        _ => true,
    }
}

fn holds_blank_text(value: &Value) -> bool {
    match value {
        Value::Text(text) => is_blank_text(text),
        Value::Map(entries) => entries.iter().any(|(_, inner)| holds_blank_text(inner)),
        _ => false,
    }
}

/// What the containers around a field mean for it.
#[derive(Clone, Copy)]
struct Around<'a> {
    container: &'a Spec,
    /// Its part of the host's values.
    host: &'a Value,
    /// Its part of an object's default.
    default: &'a Value,
    /// Whether the record has a value in place of a container's default, and so must spell out what that gave.
    replaces_a_default: bool,
}

/// The field's part of the record.
fn entered(case: &Case, node: &Node<'_>, around: Around<'_>) -> Result<Value, Exemption> {
    let spec = node.spec;
    let is_left_alone = !node.is_edited() && around.host.is_absent() && !around.replaces_a_default;
    if spec.compute.is_some() || is_left_alone && !spec.is_row() {
        return Ok(Value::Absent);
    }
    let default = &spec.default_beneath(around.default);
    // Exemption: a one-shot check refills a default that was cleared.
    if node.is_active() && !default.is_absent() && is_cleared(node, around.container) {
        return Err("a default was cleared");
    }
    // Exemption: a record's readonly fields go through the converters too, and `text` has no spelling for blank text.
    if spec.readonly && case.client.converters == "text" && holds_blank_text(&node.state.value) {
        return Err("the host's blank text has no spelling");
    }
    let replaces_a_default = around.replaces_a_default || !spec.default.is_absent();
    let inside = Around { container: spec, host: around.host, default, replaces_a_default };
    let own = node.entered();
    match spec.shape {
        Shape::Object if own.is_absent() || own.as_map().is_some() => object(case, node, inside),
        // Exemption: the instance keeps the host's values beneath it, and a record has no room for both.
        Shape::Object if !spec.readonly && !around.host.is_absent() => Err("the host's object is mistyped or null now"),
        // Null or a mistyped value has cleared the members, and with them any defaults.
        Shape::Object => members(case, &node.inside, inside).map(|_| own),
        Shape::List if !node.inside.is_empty() => rows(case, node, inside),
        _ => Ok(own),
    }
}

fn members(case: &Case, nodes: &[Node<'_>], outer: Around<'_>) -> Result<Map, Exemption> {
    let mut entries = Vec::new();
    for node in nodes {
        let key = node.spec.key();
        let around = Around { host: outer.host.get(key), default: outer.default.get(key), ..outer };
        entries.push((key, entered(case, node, around)?));
    }
    Ok(entries.into_iter().collect())
}

fn object(case: &Case, node: &Node<'_>, inside: Around<'_>) -> Result<Value, Exemption> {
    let entries = members(case, &node.inside, inside)?;
    let is_given = !node.state.entered.is_absent() || !inside.host.is_absent() && !node.state.cleared;
    if is_given || node.spec.is_row() {
        return Ok(Value::Map(entries));
    }
    if entries.is_empty() && !inside.replaces_a_default {
        return Ok(Value::Absent);
    }
    // Exemption: a record cannot hold a member without giving its object, which meets `required`. Typing can, and
    // no state tells whether a default has given it.
    if node.is_active() && node.state.required && !node.inside.iter().any(holds_an_answer) {
        return Err("a required object holds only blanks and defaults");
    }
    Ok(if entries.is_empty() { Value::Absent } else { Value::Map(entries) })
}

fn rows(case: &Case, list: &Node<'_>, inside: Around<'_>) -> Result<Value, Exemption> {
    // Exemption: a row of a list's default has that as its host value, but a record's rows have no identity.
    let has_default_rows = inside.replaces_a_default && list.is_active();
    if has_default_rows && live::flattened(&list.inside).iter().any(|node| node.is_read_as_given(&case.description)) {
        return Err("a condition reads a disabled field in a row of an edited default");
    }
    let mut items = Vec::new();
    for (index, row) in list.inside.iter().enumerate() {
        let around = Around { host: inside.host.get(index.to_string()), default: &Value::Absent, ..inside };
        items.push(entered(case, row, around)?);
    }
    Ok(items.into())
}

/// Whether what was entered is absent once it is cleaned.
fn is_cleared(node: &Node<'_>, container: &Spec) -> bool {
    let is_faulty = node.state.issues.iter().any(|issue| ["parse", "type", "null", "one_of"].contains(&issue.code()));
    match node.spec.shape {
        // Its members answer for it.
        Shape::Object => false,
        _ if is_faulty => false,
        Shape::List if container.normalization == Normalization::Lax => node.is_blank(),
        Shape::List => node.inside.is_empty() && node.state.entered.is_absent(),
        _ => node.state.value.is_absent(),
    }
}

/// Whether the person has put more than blanks and defaults into an active field in it.
fn holds_an_answer(node: &Node<'_>) -> bool {
    if node.spec.shape == Shape::Object {
        return node.inside.iter().any(holds_an_answer);
    }
    // Blank rows beside a list's default rows add nothing to them.
    let rows: Vec<_> = node.inside.iter().filter(|row| !row.is_blank()).collect();
    let has_default_rows = node.spec.default.as_list().is_some_and(|default| default.len() == rows.len())
        && rows.iter().all(|row| !row.state.dirty);
    node.state.dirty && !node.is_blank() && !(node.spec.shape == Shape::List && has_default_rows)
}

/// Exemption: where a required object is absent, a live instance reports its missing required fields in its place.
/// If it has reported some, the issues in that object are taken from both sides.
fn merge_absent_objects(description: &Description, live: &mut Outcome, once: &mut Outcome) {
    let (Outcome::Refused(live), Outcome::Refused(once)) = (live, once) else { return };
    let fields = description.root.subtree();
    for (object, issue) in once.clone() {
        let pattern = pattern_of(&object);
        let is_object = fields.iter().any(|spec| spec.pattern == pattern && spec.shape == Shape::Object);
        let is_reported_inside =
            live.iter().any(|(path, issue)| *path != object && is_within(path, &object) && issue.code == "required");
        if issue.code == "required" && is_object && is_reported_inside {
            live.retain(|(path, _)| !is_within(path, &object));
            once.retain(|(path, _)| !is_within(path, &object));
        }
    }
}
