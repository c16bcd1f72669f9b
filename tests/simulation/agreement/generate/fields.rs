//! Random fields, with all that concerns no other field.

use fastrand::Rng;
use mannerly::{Normalization, Value};

use super::rules::function;
use super::values::{Author, Values};
use super::{chance, pick};
use crate::agreement::description::{Options, Shape, Spec, Test, joined};

const KEYS: [&str; 5] = ["a", "b", "c", "d", "e"];
const MODES: [Normalization; 5] =
    [Normalization::Strict, Normalization::Strict, Normalization::Lax, Normalization::Lax, Normalization::None];
const LEAVES: [Shape; 17] = [
    Shape::String,
    Shape::String,
    Shape::String,
    Shape::String,
    Shape::Text,
    Shape::Password,
    Shape::Boolean,
    Shape::Integer,
    Shape::Integer,
    Shape::Decimal,
    Shape::Decimal,
    Shape::Date,
    Shape::Set,
    Shape::Set,
    Shape::File,
    Shape::Any,
    Shape::OneOf,
];
const DEEPEST_CONTAINER: usize = 3;

pub(super) fn root(rng: &mut Rng) -> Spec {
    let mut root = Spec { shape: Shape::Object, normalization: pick(rng, &MODES), ..Spec::default() };
    root.inside = KEYS[..rng.usize(2..=5)].iter().map(|key| field(rng, &root, key)).collect();
    root
}

/// The options of a field of this shape. Cleaning would change two of the strings.
pub(super) fn choices(shape: Shape) -> Option<Vec<Value>> {
    match shape {
        Shape::String => Some(vec!["x".into(), "y".into(), "10\u{a0}kg".into(), "z ".into()]),
        Shape::Set => Some(vec!["x".into(), "z ".into(), "y".into(), "none".into()]),
        Shape::Integer => Some(vec![1.into(), 2.into(), 1200.into()]),
        Shape::Decimal => Some(vec!["1.250".into(), "2".into(), "0.5".into()]),
        _ => None,
    }
}

fn field(rng: &mut Rng, outer: &Spec, key: &str) -> Spec {
    let mut spec = Spec { pattern: joined(&outer.pattern, key), ..Spec::default() };
    spec.shape = shape(rng, &spec);
    spec.normalization = if chance(rng, 8) { pick(rng, &MODES) } else { outer.normalization };
    spec.readonly = outer.readonly || !spec.is_row() && chance(rng, 7);
    // The host gives no passwords, so a readonly one would always be empty.
    if spec.readonly && spec.shape == Shape::Password {
        spec.shape = Shape::String;
    }
    spec.required = chance(rng, if spec.readonly { 5 } else { 22 });
    spec.nullable = chance(rng, if spec.shape == Shape::Object { 30 } else { 12 });
    spec.lowercases = spec.shape == Shape::String && chance(rng, 20);
    spec.inside = match spec.shape {
        Shape::Object => KEYS[..rng.usize(1..=3)].iter().map(|key| field(rng, &spec, key)).collect(),
        Shape::List => vec![field(rng, &spec, "+")],
        Shape::OneOf => alternatives(rng, &spec),
        _ => Vec::new(),
    };
    spec.is_in_section = !spec.is_row() && chance(rng, 12);
    if spec.shape == Shape::Set || chance(rng, 22) {
        spec.options = choices(spec.shape).map(Options::Fixed);
    }
    if (spec.options.is_none() || spec.shape == Shape::Set) && chance(rng, 25) {
        spec.check = Some(check(rng, spec.shape));
    }
    if is_scalar_column(&spec) && chance(rng, 10) {
        spec.check = Some(Test::Unique);
    }
    if spec.shape != Shape::File && chance(rng, 22) {
        spec.default = Values { rng, author: Author::Form }.sound(&spec);
        if let Some((source, value)) = default_from(spec.shape).filter(|_| chance(rng, 30)) {
            (spec.default_from, spec.default) = (Some(source), value);
        }
    }
    spec
}

pub(super) fn is_scalar_column(spec: &Spec) -> bool {
    spec.pattern.contains('+')
        && !spec.is_container()
        && !matches!(spec.shape, Shape::Set | Shape::File | Shape::Any | Shape::OneOf)
}

/// An expression for a default, and what it gives by the fixed clock.
fn default_from(shape: Shape) -> Option<(&'static str, Value)> {
    match shape {
        Shape::String => Some(("lower('X')", "x".into())),
        Shape::Integer => Some(("years_between('2024-01-01', today())", 2.into())),
        Shape::Decimal => Some(("1 / 2", "0.5".into())),
        Shape::Date => Some(("today() + days(199)", "2026-12-31".into())),
        _ => None,
    }
}

fn shape(rng: &mut Rng, spec: &Spec) -> Shape {
    let depth = spec.pattern.split('.').count();
    match rng.u32(..100) {
        _ if depth > DEEPEST_CONTAINER => pick(rng, &LEAVES),
        0..50 if spec.is_row() => Shape::Object,
        _ if spec.is_row() => pick(rng, &LEAVES),
        0..18 => Shape::Object,
        18..38 => Shape::List,
        _ => pick(rng, &LEAVES),
    }
}

fn alternatives(rng: &mut Rng, one_of: &Spec) -> Vec<Spec> {
    let plain = |shape: Shape| Spec { shape, normalization: one_of.normalization, ..Spec::default() };
    if rng.bool() {
        let first = pick(rng, &[Shape::Integer, Shape::Decimal, Shape::Boolean, Shape::Date]);
        return vec![plain(first), plain(Shape::String)];
    }
    let mut objects = Vec::new();
    for keys in [&KEYS[..1], &KEYS[rng.usize(..2)..2]] {
        let member = |key: &&str| Spec { pattern: key.to_string(), required: chance(rng, 30), ..plain(Shape::String) };
        objects.push(Spec { inside: keys.iter().map(member).collect(), ..plain(Shape::Object) });
    }
    objects
}

fn check(rng: &mut Rng, shape: Shape) -> Test {
    match (shape, rng.u32(..10)) {
        (_, 0) => Test::NotNull,
        (_, 1) => Test::NotEmpty,
        (Shape::String, 2..4) => Test::Email,
        (Shape::String | Shape::Text, 4..8) => Test::LengthAtMost(5),
        (Shape::Integer | Shape::Decimal, 2..8) => Test::AtMost(100),
        (Shape::List | Shape::Set, 2..5) => Test::LengthAtMost(2),
        (Shape::List, 5..8) => Test::Unique,
        _ => Test::Host(function(rng)),
    }
}
