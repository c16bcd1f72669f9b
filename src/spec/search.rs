use serde::Deserialize;

use crate::value::Value;

/// What the lookup of [`Field::options_by_search`](crate::Field::options_by_search) is asked: either to find options
/// for a `query`, or to `resolve` some picks. It answers both with a list of [`Choice`](crate::Choice)s.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Search {
    /// What the person has typed. Only the first 50 options of the answer are shown.
    pub query: Option<String>,
    /// With no query: the picks to verify and label. One that the answer lacks is an `element_of` issue.
    pub resolve: Vec<Value>,
    /// The values of the fields that the options depend on. An absent one is null.
    pub values: Vec<Value>,
}

impl Search {
    /// The most options that a search gives.
    pub(crate) const MOST_FOUND: usize = 50;

    pub(crate) fn for_query(query: &str, values: Vec<Value>) -> Value {
        request("query", query.into(), values)
    }

    pub(crate) fn for_picks(picks: Vec<Value>, values: Vec<Value>) -> Value {
        request("resolve", picks.into(), values)
    }
}

fn request(key: &str, wanted: Value, values: Vec<Value>) -> Value {
    let values = values.into_iter().map(|value| if value.is_absent() { Value::Null } else { value });
    Value::Map([(key, wanted), ("values", Value::List(values.collect()))].into_iter().collect())
}
