//! What JSON Schema's keywords and types are.

use crate::definition::spot::{Loaded, Spot};
use crate::value::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Draft {
    Seven,
    Of2020,
}

pub(super) const DRAFT_7: &str = "http://json-schema.org/draft-07/schema#";

bitflags::bitflags! {
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(super) struct Types: u8 {
        const NULL = 1;
        const BOOLEAN = 1 << 1;
        const INTEGER = 1 << 2;
        const NUMBER = Self::INTEGER.bits() | 1 << 3;
        const STRING = 1 << 4;
        const ARRAY = 1 << 5;
        const OBJECT = 1 << 6;
    }
}

impl Types {
    /// What the `type` keyword at `spot` allows.
    pub(super) fn named(spot: &Spot<'_>) -> Loaded<Self> {
        const NAMES: &[(&str, Types)] = &[
            ("null", Types::NULL),
            ("boolean", Types::BOOLEAN),
            ("integer", Types::INTEGER),
            ("number", Types::NUMBER),
            ("string", Types::STRING),
            ("array", Types::ARRAY),
            ("object", Types::OBJECT),
        ];
        spot.one_or_more().iter().map(|name| name.choice("type", NAMES)).collect()
    }

    pub(super) fn of(value: &Value) -> Self {
        match value {
            Value::Absent | Value::Null => Self::NULL,
            Value::Bool(_) => Self::BOOLEAN,
            Value::Number(number) if number.is_whole() => Self::INTEGER,
            Value::Number(_) => Self::NUMBER,
            Value::Text(_) | Value::Moment(_) => Self::STRING,
            Value::List(_) => Self::ARRAY,
            Value::Map(_) => Self::OBJECT,
        }
    }
}

/// What stands under a keyword.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Data,
    /// A schema, or a list of them.
    Schemas,
    /// Schemas by name.
    Named,
}

/// What a keyword holds and the types of which it says anything, or `None` if it asserts nothing in this draft.
pub(super) fn assertion(keyword: &str, draft: Draft) -> Option<(Holds, Types)> {
    let is_new = draft == Draft::Of2020;
    Some(match keyword {
        "$ref" | "type" | "enum" | "const" | "format" => (Holds::Data, Types::all()),
        "allOf" | "anyOf" | "oneOf" | "not" | "if" | "then" | "else" => (Holds::Schemas, Types::all()),
        "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" | "multipleOf" => (Holds::Data, Types::NUMBER),
        "minLength" | "maxLength" | "pattern" => (Holds::Data, Types::STRING),
        "contentEncoding" | "contentMediaType" if !is_new => (Holds::Data, Types::STRING),
        "minItems" | "maxItems" | "uniqueItems" => (Holds::Data, Types::ARRAY),
        "minContains" | "maxContains" if is_new => (Holds::Data, Types::ARRAY),
        "items" | "contains" => (Holds::Schemas, Types::ARRAY),
        "additionalItems" if !is_new => (Holds::Schemas, Types::ARRAY),
        "prefixItems" | "unevaluatedItems" if is_new => (Holds::Schemas, Types::ARRAY),
        "required" | "minProperties" | "maxProperties" => (Holds::Data, Types::OBJECT),
        "dependentRequired" if is_new => (Holds::Data, Types::OBJECT),
        "additionalProperties" | "propertyNames" => (Holds::Schemas, Types::OBJECT),
        "unevaluatedProperties" if is_new => (Holds::Schemas, Types::OBJECT),
        "properties" | "patternProperties" | "dependencies" => (Holds::Named, Types::OBJECT),
        "dependentSchemas" if is_new => (Holds::Named, Types::OBJECT),
        _ => return None,
    })
}

/// Keywords that only organize the schema.
pub(super) const STRUCTURAL: &[&str] = &["$schema", "$id", "$anchor", "$comment", "$defs", "definitions"];

/// Keywords that assert nothing, and that a field has a place for.
pub(super) const DESCRIPTIVE: &[&str] = &["title", "description", "default", "readOnly"];
