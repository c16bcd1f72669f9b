use std::sync::Arc;

use serde_json::Value as Json;

use super::{Code, Predicate, Verdict};
use crate::expr::{Expr, found};
use crate::message::Issue;
use crate::value::{Path, Value};

/// A value that satisfies a JSON Schema, of draft 2020-12 unless its `$schema` says otherwise.
///
/// Each violation is a `schema` issue at its place inside the value, with the schema's keyword as `expected`.
/// Nothing is fetched: a schema that refers outside itself is refused when the form is built.
pub fn schema(schema: impl Into<Value>) -> Predicate {
    let validator = match jsonschema::options().with_retriever(NoFetching).build(&to_json(&schema.into())) {
        Ok(validator) => validator,
        Err(error) => return Predicate::of(Expr::refused(format!("`schema` cannot use its schema: {error}"))),
    };
    let judge = move |values: &[Value]| {
        let whole = if let [one] = values { one.clone() } else { Value::List(values.iter().collect()) };
        let json = to_json(&whole);
        let issues = validator.iter_errors(&json).map(|error| {
            let place = error
                .instance_path()
                .as_str()
                .split('/')
                .skip(1)
                .fold(Path::root(), |place, token| place.key(&token.replace("~1", "/").replace("~0", "~")));
            let actual = found(std::slice::from_ref(whole.get(&place)));
            Issue::new("schema")
                .with_param("expected", error.kind().keyword())
                .with_param("actual", actual)
                .inside(&place)
        });
        Verdict::from(issues.collect::<Vec<_>>())
    };
    Predicate::of_code("schema", Code::Predicate(Arc::new(judge), None))
}

/// As the value is serialized, except that a decimal is a number here.
pub(crate) fn to_json(value: &Value) -> Json {
    match value {
        Value::Number(number) if number.is_decimal() => number.as_i64().map_or(number.as_f64().into(), Json::from),
        Value::List(items) => items.iter().map(to_json).collect(),
        Value::Map(entries) => entries.iter().map(|(key, value)| (key.as_str(), to_json(value))).collect(),
        scalar => serde_json::to_value(scalar).unwrap_or_default(),
    }
}

/// Another crate in the build may turn on jsonschema's own retrievers.
struct NoFetching;

impl jsonschema::Retrieve for NoFetching {
    fn retrieve(&self, uri: &jsonschema::Uri<String>) -> Result<Json, crate::BoxError> {
        Err(format!("`{uri}` is outside the schema, and nothing is fetched").into())
    }
}
