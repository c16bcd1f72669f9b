//! Random schemas and records. Both draw on a few keys and values, so that they often meet.

use fastrand::Rng;
use serde_json::{Value as Json, json};

use crate::DRAFT_7;

const KEYS: [&str; 4] = ["a", "b", "c.d", "0"];
const TEXTS: [&str; 9] = ["a", "ab", "abc", "42", "٤٢", "e\u{301}", "a b", "2026-02-28", "a@example.org"];
const PATTERNS: [&str; 7] = ["^a", r"^\d+$", r"^\w+$", r"\s", "^.{2}$", "^(?!ab)", r"^(.)\1"];

pub(crate) struct Generator {
    rng: Rng,
    is_draft_7: bool,
    /// Whether records have blank or padded text and empty containers, and schemas have defaults.
    is_untidy: bool,
}

impl Generator {
    pub(crate) fn new(seed: u64, is_untidy: bool) -> Self {
        Self { rng: Rng::with_seed(seed), is_draft_7: seed.is_multiple_of(2), is_untidy }
    }

    pub(crate) fn schema(&mut self) -> Json {
        let mut root = self.object(2);
        root[self.home()] = json!({ "shared": self.scalar_schema(), "node": self.object(0) });
        root[self.home()]["node"]["properties"]["b"] = self.reference("node");
        if self.is_draft_7 {
            root["$schema"] = DRAFT_7.into();
        }
        root
    }

    /// Mostly of the shape that `schema`, a part of `root`, asks for.
    pub(crate) fn record(&mut self, root: &Json, schema: &Json, depth: usize) -> Json {
        if let Some(target) = schema["$ref"].as_str().and_then(|pointer| root.pointer(&pointer[1..])) {
            return self.record(root, target, depth);
        }
        let least = usize::from(!self.is_untidy);
        match schema["type"].as_str().or(schema["type"][0].as_str()) {
            _ if depth > 4 || depth > 0 && self.one_in(12) => self.scalar(),
            Some("object") => {
                let mut keys = self.keys(least);
                keys.extend(schema["required"].as_array().into_iter().flatten().filter_map(Json::as_str));
                keys.retain(|key| schema["properties"].get(key).is_some() || self.one_in(2));
                keys.extend(KEYS.into_iter().take(least.saturating_sub(keys.len())));
                keys.into_iter().map(|key| (key, self.record(root, &schema["properties"][key], depth + 1))).collect()
            }
            Some("array") => {
                (0..self.rng.usize(least..4)).map(|_| self.record(root, &schema["items"], depth + 1)).collect()
            }
            Some("string") => self.text(),
            Some("integer" | "number") => self.number(),
            Some("boolean") => self.rng.bool().into(),
            _ => self.scalar(),
        }
    }

    fn any_schema(&mut self, depth: usize) -> Json {
        let mut schema = match self.rng.u8(..if depth == 0 { 6 } else { 13 }) {
            0..5 => self.scalar_schema(),
            5 => self.reference("shared"),
            6 | 7 => self.object(depth - 1),
            8 | 9 => self.array(depth - 1),
            10 if self.rng.bool() => self.reference("node"),
            10 => json!({ "$ref": "#" }),
            11 => json!({ self.pick(["anyOf", "oneOf"]): [self.any_schema(depth - 1), { "type": "null" }] }),
            _ => json!({ self.pick(["anyOf", "oneOf", "allOf"]): [self.scalar_schema(), self.scalar_schema()] }),
        };
        if schema["type"].is_string() && self.one_in(6) {
            schema["type"] = json!([schema["type"], self.pick(["null", "null", "string"])]);
            schema["type"].as_array_mut().unwrap().dedup();
        }
        self.maybe(&mut schema, 15, "not", Self::scalar_schema);
        self.maybe(&mut schema, 15, "maxLength", |it| it.rng.u8(1..4).into());
        if self.is_untidy {
            self.maybe(&mut schema, 8, "default", Self::scalar);
        }
        if self.one_in(30) { self.rng.bool().into() } else { schema }
    }

    fn scalar_schema(&mut self) -> Json {
        let kind = self.pick(["string", "string", "integer", "number", "boolean", "enum", "const", "labelled"]);
        let mut schema = json!({ "type": kind });
        match kind {
            "string" => {
                self.maybe(&mut schema, 3, "minLength", |it| it.rng.u8(..3).into());
                self.maybe(&mut schema, 3, "pattern", |it| it.pick(PATTERNS).into());
                self.maybe(&mut schema, 8, "format", |it| it.pick(["date", "email", "ipv4"]).into());
                self.maybe(&mut schema, 6, "enum", |it| json!(TEXTS[..it.rng.usize(1..6)]));
            }
            "integer" | "number" => {
                for bound in ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"] {
                    self.maybe(&mut schema, 6, bound, Self::number);
                }
                self.maybe(&mut schema, 5, "multipleOf", |it| it.pick([0.5, 2.0]).into());
            }
            "enum" => schema = json!({ "enum": [self.text(), self.number(), self.pick([json!(null), json!(true)])] }),
            "const" => schema = json!({ "const": self.scalar() }),
            "labelled" => {
                schema = json!({ "oneOf": [{ "const": self.text(), "title": "One" }, { "const": self.scalar() }] })
            }
            _ => {}
        }
        schema
    }

    fn array(&mut self, depth: usize) -> Json {
        let mut schema = json!({ "type": "array", "items": self.any_schema(depth) });
        self.maybe(&mut schema, 3, "minItems", |it| it.rng.u8(..3).into());
        self.maybe(&mut schema, 4, "maxItems", |it| it.rng.u8(1..3).into());
        self.maybe(&mut schema, 4, "uniqueItems", |it| it.rng.bool().into());
        self.maybe(&mut schema, 8, "contains", Self::scalar_schema);
        self.maybe(&mut schema, 8, "prefixItems", |it| json!([it.scalar_schema()]));
        schema
    }

    fn object(&mut self, depth: usize) -> Json {
        let properties: Json = self.keys(0).into_iter().map(|key| (key, self.any_schema(depth))).collect();
        let mut schema = json!({ "type": "object", "properties": properties });
        self.maybe(&mut schema, 2, "required", |it| json!([it.pick(KEYS)]));
        self.maybe(
            &mut schema,
            4,
            "additionalProperties",
            |it| if it.one_in(2) { false.into() } else { it.any_schema(0) },
        );
        self.maybe(&mut schema, 10, "patternProperties", |it| json!({ "^[ab]$": it.scalar_schema() }));
        self.maybe(&mut schema, 10, "minProperties", |it| it.rng.u8(..3).into());
        self.maybe(&mut schema, 12, "unevaluatedProperties", |_| false.into());
        self.maybe(&mut schema, 10, "anyOf", |it| json!([it.demand(), it.demand()]));
        self.maybe(&mut schema, 8, "allOf", |it| json!([it.object(0)]));
        let dependencies =
            if self.is_draft_7 { ["dependencies"; 2] } else { ["dependentRequired", "dependentSchemas"] };
        self.maybe(
            &mut schema,
            4,
            dependencies[0],
            |it| json!({ it.pick(KEYS): it.keys(0), it.pick(KEYS): it.keys(1) }),
        );
        self.maybe(&mut schema, 8, dependencies[1], |it| json!({ it.pick(KEYS): it.demand() }));
        if self.one_in(2) {
            schema["if"] = self.demand();
            self.maybe(&mut schema, 1, "then", Self::demand);
            self.maybe(&mut schema, 2, "else", Self::demand);
        }
        schema
    }

    fn demand(&mut self) -> Json {
        let (mut schema, key) = (json!({}), self.pick(KEYS));
        self.maybe(&mut schema, 2, "properties", |it| json!({ key: it.scalar_schema() }));
        if !self.one_in(4) {
            schema["required"] = json!([self.pick([key, key, KEYS[0], KEYS[1]])]);
        }
        schema
    }

    fn scalar(&mut self) -> Json {
        let scalars = [self.text(), self.text(), self.number(), self.number(), self.rng.bool().into(), Json::Null];
        self.pick(scalars)
    }

    fn text(&mut self) -> Json {
        if self.is_untidy && self.one_in(3) { self.pick(["", "", " ", " a", "a  b"]) } else { self.pick(TEXTS) }.into()
    }

    fn number(&mut self) -> Json {
        self.pick([json!(-1), json!(0), json!(1), json!(2), json!(4), json!(1.5), json!(0.25)])
    }

    fn keys(&mut self, least: usize) -> Vec<&'static str> {
        let mut keys = KEYS.to_vec();
        self.rng.shuffle(&mut keys);
        keys.truncate(self.rng.usize(least..=KEYS.len()));
        keys
    }

    fn home(&self) -> &'static str {
        if self.is_draft_7 { "definitions" } else { "$defs" }
    }

    fn reference(&self, name: &str) -> Json {
        json!({ "$ref": format!("#/{}/{name}", self.home()) })
    }

    fn maybe(&mut self, schema: &mut Json, odds: u8, keyword: &str, make: impl FnOnce(&mut Self) -> Json) {
        if self.one_in(odds) {
            schema[keyword] = make(self);
        }
    }

    fn one_in(&mut self, odds: u8) -> bool {
        self.rng.u8(..odds) == 0
    }

    fn pick<T, const N: usize>(&mut self, items: [T; N]) -> T {
        self.rng.choice(items).unwrap()
    }
}
