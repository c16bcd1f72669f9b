//! A reconnect agrees with the live instance. The request is built as `recoveryOf` in the client's `recovery.js` does.

use std::collections::BTreeMap;

use mannerly::Value;
use mannerly::protocol::Connection;
use serde::Serialize;

use super::{Ending, Finding};
use crate::agreement::description::Shape;
use crate::agreement::live::{self, Node};

#[derive(Default, Serialize)]
struct Open<'a> {
    id: u64,
    op: &'a str,
    rows: BTreeMap<&'a str, Vec<u32>>,
    fields: BTreeMap<&'a str, Value>,
    unset: Vec<&'a str>,
    touched: Vec<&'a str>,
}

pub(super) async fn check(ending: &Ending<'_>) -> Finding {
    let nodes = ending.top_level();
    let mut open = Open { id: 1, op: "open", ..Open::default() };
    for node in &nodes {
        gather_edits(node, &mut open);
    }
    for node in live::flattened(&nodes) {
        if node.state.touched {
            open.touched.push(&node.path);
        }
    }
    let request = serde_json::to_string(&open).unwrap();
    let mut connection = Connection::new(ending.form().clone(), ending.case.setup());
    connection.receive(&request).await;
    match connection.instance() {
        Some(reconnected) => ending.compare_with(reconnected, &request).await,
        None => Finding::Broken(format!("{request} is answered with {}", connection.next().await)),
    }
}

fn gather_edits<'a>(node: &'a Node<'_>, open: &mut Open<'a>) {
    if !node.is_edited() {
        return;
    }
    for inner in &node.inside {
        gather_edits(inner, open);
    }
    if node.spec.shape == Shape::List {
        open.rows.insert(&node.path, node.inside.iter().filter_map(|row| row.row_id).collect());
    }
    let has_own_value = node.inside.is_empty() || !node.state.entered.is_absent() || node.state.cleared;
    if !has_own_value {
        return;
    }
    match node.entered() {
        Value::Absent => open.unset.push(&node.path),
        value => _ = open.fields.insert(&node.path, value),
    }
}
