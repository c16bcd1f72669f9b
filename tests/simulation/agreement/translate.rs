//! Building the real form from a description.

use std::convert::Infallible;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;

use mannerly::prelude::*;
use mannerly::{Binding, BuildError, Choice, Codec, Condition, Lookup, Normalizer, Predicate, Prose, Search};

use super::description::{self, Bound, Description, Effect, Formula, Function, Options, Shape, Spec, Test};
use super::uploads::without_ids;

/// The form's own converter group, which spells booleans `Y` and `N`, and decimals in cents.
pub(super) const CODEC_GROUP: &str = "till";

const DEBOUNCE: Duration = Duration::from_millis(20);

pub(super) fn form(description: &Description) -> Result<Form, BuildError> {
    Form::builder()
        .root(field(&description.root))
        .validators(description.validators.iter().map(binding))
        .conditions(description.conditions.iter().map(condition))
        .converters(CODEC_GROUP, description.root.subtree().into_iter().filter_map(codec))
        .build()
}

fn field(spec: &Spec) -> Field {
    let mut field = bare_field(spec).normalize(spec.normalization);
    field = match spec.default_from {
        Some(source) => field.default_from(source),
        None => field.default(spec.default.clone()),
    };
    if let Some(bound) = spec.visible_if.as_ref().filter(|_| !spec.is_in_section) {
        field = field.visible_if(binding(bound));
    }
    if spec.quote.is_some() {
        field = field.label(text(spec));
    }
    if spec.required {
        field = field.required();
    }
    if let Some(bound) = &spec.required_if {
        field = field.required_if(binding(bound));
    }
    if spec.nullable {
        field = field.nullable();
    }
    if spec.readonly {
        field = field.readonly();
    }
    if spec.lowercases {
        field = field.before(Normalizer::lowercase());
    }
    if let Some(test) = &spec.check {
        field = field.check(predicate_of(test));
    }
    if let Some(compute) = spec.compute.as_ref().and_then(compute) {
        field = field.compute(compute);
    }
    match spec.options.clone() {
        None => field,
        Some(Options::Fixed(values)) => field.options(values.into_iter().map(labelled)),
        Some(Options::Conditional(bound, values)) => {
            field.options(values.iter().cloned().map(labelled)).option_visible_if(values[0].clone(), binding(&bound))
        }
        Some(Options::Searched(inputs, function, values)) => field.options_by_search(inputs, search(function, values)),
        Some(Options::From(inputs, function, values)) => {
            field.options_from(inputs, host_lookup(function, move |answer| all_but_one(&values, answer)))
        }
    }
}

fn member(spec: &Spec) -> (String, Field) {
    let key = spec.key().to_owned();
    if !spec.is_in_section {
        return (key, field(spec));
    }
    let mut section = Field::section([(format!("note_{key}"), Field::note(text(spec))), (key.clone(), field(spec))]);
    if let Some(bound) = &spec.visible_if {
        section = section.visible_if(binding(bound));
    }
    (format!("section_{key}"), section)
}

fn text(spec: &Spec) -> Prose {
    spec.quote.as_ref().map_or("Words".into(), |quote| Prose::new("About { $it }").with("it", &quote.to_string()))
}

fn bare_field(spec: &Spec) -> Field {
    if let Some(Formula::Inferred(expression)) = &spec.compute {
        return Field::computed(&expression.to_string());
    }
    match spec.shape {
        Shape::String => Field::string(),
        Shape::Text => Field::text(),
        Shape::Password => Field::password(),
        Shape::Boolean => Field::boolean(),
        Shape::Integer => Field::integer(),
        Shape::Decimal => Field::decimal(),
        Shape::Date => Field::date(),
        Shape::Set => Field::string().multiple(),
        Shape::File => Field::file(),
        Shape::Any => Field::any(),
        Shape::OneOf => Field::one_of(spec.inside.iter().map(field)),
        Shape::Object => Field::object(spec.inside.iter().map(member)),
        Shape::List => Field::list(field(&spec.inside[0])),
    }
}

fn labelled(value: Value) -> Choice {
    let label = format!("Option {value}");
    if value == "none".into() { Choice::labelled(value, label).exclusive() } else { Choice::labelled(value, label) }
}

fn binding(bound: &Bound) -> Binding {
    match bound {
        Bound::Are(inputs, test) => are(inputs, predicate_of(test)),
        Bound::Any(branches) => any(branches.iter().map(binding)),
        Bound::All(branches) => all(branches.iter().map(binding)),
        Bound::Holds(expression) => expr(&expression.to_string()),
        Bound::ReportedOn(bound, target) => binding(bound).report_on(target),
    }
}

/// `None` if the bare field has it already.
fn compute(formula: &Formula) -> Option<Compute> {
    Some(match formula {
        Formula::Sum(inputs) => Compute::sum(inputs),
        Formula::Product(inputs) => Compute::product(inputs),
        Formula::Count(input) => Compute::count(input),
        Formula::With(inputs, function) => Compute::with(inputs, host_lookup(*function, |answer| (answer % 5).into())),
        Formula::Value(expression) => Compute::expr(&expression.to_string()),
        Formula::Inferred(_) => return None,
    })
}

fn condition(described: &description::Condition) -> Condition {
    let condition = when(binding(&described.when));
    let targets = [&described.target];
    match described.effect {
        Effect::Hide => condition.hide(targets),
        Effect::Show => condition.show(targets),
        Effect::Disable => condition.disable(targets),
        Effect::Enable => condition.enable(targets),
    }
}

fn codec(spec: &Spec) -> Option<(&str, Codec)> {
    let codec = match spec.shape {
        Shape::Boolean => Codec::table([("Y", true), ("N", false)]).decodes("Y", true).encodes(false, "N"),
        Shape::Decimal => Codec::number(100, "", " ct").decodes("200 ct", 2).encodes(1, "100 ct"),
        _ => return None,
    };
    Some((&spec.pattern, codec))
}

fn predicate_of(test: &Test) -> Predicate {
    match test {
        Test::NotNull => not_null(),
        Test::NotEmpty => not_empty(),
        Test::Empty => empty(),
        Test::Truthy => truthy(),
        Test::Email => email(),
        Test::Unique => unique(),
        Test::AllEqual => all_equal(),
        Test::AllDistinct => all_distinct(),
        Test::EqualTo(value) => equal_to(value.clone()),
        Test::AtMost(bound) => at_most(*bound),
        Test::LengthAtMost(length) => length_at_most(*length),
        Test::Not(inner) => not(predicate_of(inner)),
        Test::Host(function) => host_predicate(*function),
    }
}

fn host_predicate(function: Function) -> Predicate {
    let passes = |answer: u64| !answer.is_multiple_of(4);
    if !function.is_slow {
        return predicate("host", move |input: Value| passes(answer(function, &input)));
    }
    let call = move |input: Value| after_a_while(passes(answer(function, &input)), answer(function, &input));
    predicate_async("host", call).debounce(DEBOUNCE)
}

fn host_lookup(function: Function, result_of: impl Fn(u64) -> Value + Send + Sync + 'static) -> Lookup {
    if !function.is_slow {
        return lookup("host", move |input: Value| result_of(answer(function, &input)));
    }
    let call = move |input: Value| after_a_while(result_of(answer(function, &input)), answer(function, &input));
    lookup_async("host", call).debounce(DEBOUNCE)
}

/// Answers every request with all that it offers for the values.
fn search(function: Function, values: Vec<Value>) -> Lookup {
    let answer_to = move |search: Search| answer(function, &search.values.into());
    if !function.is_slow {
        return lookup("search", move |search| all_but_one(&values, answer_to(search)));
    }
    let call = move |search: Search| after_a_while(all_but_one(&values, answer_to(search.clone())), answer_to(search));
    lookup_async("search", call).debounce(DEBOUNCE)
}

/// The wait depends on the answer, so that calls overtake each other.
async fn after_a_while<T>(result: T, answer: u64) -> Result<T, Infallible> {
    tokio::time::sleep(Duration::from_millis(answer % 50)).await;
    Ok(result)
}

fn all_but_one(values: &[Value], answer: u64) -> Value {
    let mut offered = values.to_vec();
    offered.remove(answer as usize % values.len());
    offered.into()
}

fn answer(function: Function, input: &Value) -> u64 {
    let mut hasher = DefaultHasher::new();
    (function.salt, without_ids(input)).hash(&mut hasher);
    hasher.finish()
}
