//! Random rules across fields.
//!
//! A rule that decides about a field reads only fields that were drawn before it, so there is never a cycle. Nor
//! does it look across the rows at something whose presence it decides: see [`Across`].

use fastrand::Rng;
use mannerly::Normalization;

use super::expressions::Expressions;
use super::fields::{choices, is_scalar_column};
use super::values::{Author, Values};
use super::{chance, pick};
use crate::agreement::description::{
    Bound, Condition, Description, Effect, Formula, Function, Options, Pattern, Shape, Spec, Test, is_within,
};

const EFFECTS: [Effect; 4] = [Effect::Hide, Effect::Show, Effect::Disable, Effect::Enable];

/// What a rule may read across the rows of a list.
///
/// A rule that decides whether its row, or an object in that, is submitted cannot wait to learn the same of the other
/// rows. It reads them as entered, and may judge otherwise once they are left out. So it is given no such thing.
struct Across<'a> {
    /// For row functions and `unique`.
    fields: Vec<&'a Spec>,
    /// The rows around the rule, for `position`.
    rows: Vec<&'a str>,
}

impl<'a> Across<'a> {
    fn seen_from(target: &Spec, all: &[&'a Spec], earlier: &[&'a Spec]) -> Self {
        let mut across = Self { fields: earlier.to_vec(), rows: Vec::new() };
        let mut around = all.to_vec();
        around.retain(|outer| outer.pattern != target.pattern && is_within(&target.pattern, &outer.pattern));
        for (container, outer) in around.iter().zip(&around[1..]) {
            let is_lax = container.normalization == Normalization::Lax;
            if outer.is_row() && !is_lax {
                across.rows.push(&outer.pattern);
            }
            let may_be_left_out = outer.shape == Shape::Object && (!outer.is_row() || outer.nullable || is_lax);
            if may_be_left_out && outer.pattern.contains('+') {
                across.fields.retain(|field| !is_within(&field.pattern, &outer.pattern));
            }
        }
        across
    }
}

/// Gives the fields their rules.
pub(super) fn around(plain: Spec, rng: &mut Rng) -> Description {
    let mut description = Description { root: plain.clone(), validators: Vec::new(), conditions: Vec::new() };
    let fields = plain.subtree();
    for (position, target) in fields.iter().enumerate().skip(1) {
        let mut earlier = fields[1..position].to_vec();
        earlier.retain(|field| !is_within(&target.pattern, &field.pattern));
        let spec = description.root.nth_mut(position);
        add_function(rng, spec, &earlier);
        let across = Across::seen_from(target, &fields, &earlier);
        add_expression(rng, spec, &earlier, &across);
        add_quote_and_option_condition(rng, spec, &earlier);
        let readable = pairable(rng, &earlier, target);
        let test = |rng: &mut Rng| bound(rng, &readable, &across);
        if readable.is_empty() {
            continue;
        }
        if !spec.required && chance(rng, 14) {
            spec.required_if = Some(test(rng));
        }
        if chance(rng, if target.is_row() { 3 } else { 8 }) {
            spec.visible_if = Some(test(rng));
        }
        if chance(rng, if target.is_row() { 8 } else { 25 }) {
            let when = test(rng);
            description.conditions.push(Condition { when, effect: pick(rng, &EFFECTS), target: spec.pattern.clone() });
        }
    }
    for _ in 0..pick(rng, &[0, 0, 1, 1, 2]) {
        let readable = pairable(rng, &fields[1..], &plain);
        let mut validator = bound(rng, &readable, &Across { fields: fields[1..].to_vec(), rows: Vec::new() });
        if chance(rng, 30) {
            validator = reported_elsewhere(rng, validator, &fields[1..]);
        }
        description.validators.push(validator);
    }
    description
}

pub(super) fn function(rng: &mut Rng) -> Function {
    Function { salt: rng.u8(..), is_slow: chance(rng, 35) }
}

/// Makes some fields computed, and some options dependent.
fn add_function(rng: &mut Rng, spec: &mut Spec, earlier: &[&Spec]) {
    let mut readable = earlier.to_vec();
    readable.retain(|field| !field.holds_a_password());
    if readable.is_empty() {
        return;
    }
    if spec.options.is_some() {
        if chance(rng, 40) {
            let values = choices(spec.shape).unwrap();
            let options = if rng.bool() { Options::From } else { Options::Searched };
            spec.options = Some(options(some_patterns(rng, &readable), function(rng), values));
        }
        return;
    }
    let is_plain_decimal = spec.shape == Shape::Decimal && spec.default.is_absent() && !spec.readonly;
    if is_plain_decimal && !spec.is_row() && chance(rng, 70) {
        spec.compute = Some(formula(rng, &readable));
    }
}

/// Makes some fields the value of an expression.
fn add_expression(rng: &mut Rng, spec: &mut Spec, earlier: &[&Spec], across: &Across<'_>) {
    let is_plain = spec.default.is_absent() && spec.options.is_none() && !spec.readonly && !spec.is_row();
    let percent = if spec.compute.is_some() { 50 } else { 15 };
    if !is_plain || earlier.is_empty() || !chance(rng, percent) {
        return;
    }
    let mut ranged = across.fields.clone();
    ranged.retain(|field| !field.holds_a_password());
    let mut direct = earlier.to_vec();
    direct.retain(|field| !field.holds_a_password() && is_within(&spec.pattern, row_around(field)));
    let mut expressions = Expressions { rng, direct: &direct, ranged: &ranged, rows: across.rows.clone() };
    if let Some(expression) = expressions.of_shape(spec.shape) {
        let is_inferred = spec.shape != Shape::Integer && chance(rng, 30);
        spec.compute = Some(if is_inferred { Formula::Inferred(expression) } else { Formula::Value(expression) });
        spec.lowercases = false;
    }
}

/// Both read the field's own row, and no password.
fn add_quote_and_option_condition(rng: &mut Rng, spec: &mut Spec, earlier: &[&Spec]) {
    let mut direct = earlier.to_vec();
    direct.retain(|field| !field.holds_a_password() && is_within(&spec.pattern, row_around(field)));
    if chance(rng, if spec.is_in_section { 60 } else { 8 }) {
        let shape = pick(rng, &[Shape::String, Shape::Decimal]);
        spec.quote = Expressions { rng, direct: &direct, ranged: &[], rows: Vec::new() }.of_shape(shape);
    }
    if let Some(Options::Fixed(values)) = spec.options.clone()
        && !direct.is_empty()
        && chance(rng, 40)
    {
        let across = Across { fields: Vec::new(), rows: Vec::new() };
        spec.options = Some(Options::Conditional(bound(rng, &direct, &across), values));
    }
}

fn formula(rng: &mut Rng, readable: &[&Spec]) -> Formula {
    let mut numbers = readable.to_vec();
    numbers.retain(|field| matches!(field.shape, Shape::Integer | Shape::Decimal));
    let mut countable = readable.to_vec();
    countable.retain(|field| field.shape == Shape::List || field.pattern.contains('+'));
    match rng.u32(..7) {
        0..2 if !numbers.is_empty() => Formula::Sum(some_patterns(rng, &numbers)),
        2..4 if !numbers.is_empty() => Formula::Product(some_patterns(rng, &numbers)),
        0..6 if !countable.is_empty() => Formula::Count(pick(rng, &countable).pattern.clone()),
        _ => Formula::With(some_patterns(rng, readable), function(rng)),
    }
}

fn bound(rng: &mut Rng, readable: &[&Spec], across: &Across<'_>) -> Bound {
    let branch = |rng: &mut Rng| {
        if rng.bool() {
            return on_one_field(rng, readable, across);
        }
        let mut expressions = Expressions { rng, direct: readable, ranged: &across.fields, rows: across.rows.clone() };
        Bound::Holds(expressions.any_test())
    };
    match rng.u32(..14) {
        0..2 => Bound::Any(vec![branch(rng), branch(rng)]),
        2 => Bound::All(vec![branch(rng), branch(rng)]),
        3 if readable.len() > 1 => on_two_fields(rng, readable),
        _ => branch(rng),
    }
}

/// The validator with a `report_on` that names a field outside all rows.
fn reported_elsewhere(rng: &mut Rng, validator: Bound, fields: &[&Spec]) -> Bound {
    let mut targets = fields.to_vec();
    targets.retain(|field| row_around(field).is_empty());
    Bound::ReportedOn(Box::new(validator), pick(rng, &targets).pattern.clone())
}

fn on_one_field(rng: &mut Rng, readable: &[&Spec], across: &Across<'_>) -> Bound {
    let field = pick(rng, readable);
    let may_range = across.fields.iter().any(|column| column.pattern == field.pattern);
    let test = match (field.shape, rng.u32(..10)) {
        (_, 0..2) => Test::NotNull,
        (_, 2) => Test::NotEmpty,
        (_, 3) => Test::Empty,
        (_, 4) => Test::Truthy,
        (_, 8) if may_range && is_scalar_column(field) => Test::Unique,
        (Shape::String | Shape::Boolean, 5..8) => Test::EqualTo(Values { rng, author: Author::Form }.sound(field)),
        (Shape::Integer | Shape::Decimal, 5..8) => Test::AtMost(2),
        (Shape::List | Shape::Set, 5..8) => Test::LengthAtMost(1),
        _ => Test::Host(function(rng)),
    };
    let test = if chance(rng, 20) { Test::Not(Box::new(test)) } else { test };
    Bound::Are(vec![field.pattern.clone()], test)
}

fn on_two_fields(rng: &mut Rng, readable: &[&Spec]) -> Bound {
    let inputs = rng.choose_multiple(readable, 2).into_iter().map(|field| field.pattern.clone()).collect();
    let host = Test::Host(function(rng));
    Bound::Are(inputs, pick(rng, &[Test::AllEqual, Test::AllDistinct, Test::AllDistinct, host]))
}

fn some_patterns(rng: &mut Rng, fields: &[&Spec]) -> Vec<Pattern> {
    let count = rng.usize(1..=2);
    rng.choose_multiple(fields, count).into_iter().map(|field| field.pattern.clone()).collect()
}

/// Some of the fields that one rule about `target` may read together, since it cannot pair unrelated rows.
fn pairable<'a>(rng: &mut Rng, fields: &[&'a Spec], target: &Spec) -> Vec<&'a Spec> {
    let mut innermost = row_around(target);
    if let Some(field) = rng.choice(fields)
        && is_within(row_around(field), innermost)
    {
        innermost = row_around(field);
    }
    let mut pairable = fields.to_vec();
    pairable.retain(|field| is_within(innermost, row_around(field)));
    pairable
}

/// The pattern of the innermost row that the field is or lies in, or else that of the root.
pub(super) fn row_around(field: &Spec) -> &str {
    field.pattern.rfind('+').map_or("", |plus| &field.pattern[..=plus])
}
