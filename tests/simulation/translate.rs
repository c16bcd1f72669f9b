//! Building the real form from a description.

use std::time::Duration;

use futures::TryFutureExt;
use mannerly::prelude::*;
use mannerly::{Binding, Cache, Lookup, Predicate, Verdict};
use serde::Serialize;

use crate::description::{Bound, Description, Effect, Formula, Function, Options, Policy, Shape, Test};
use crate::service::{self, DEBOUNCE, Service, TIME_TO_LIVE};

/// Longer than any schedule, so that a call fails only when the schedule says so.
const TIMEOUT: Duration = Duration::from_secs(3600);

pub(crate) fn form(description: &Description, service: &Service) -> Form {
    let translator = Translator { description, service };
    let validators = description.validators.iter().map(|validator| {
        translator
            .paths(&validator.report_on)
            .into_iter()
            .fold(translator.binding(&validator.bound), Binding::report_on)
    });
    let conditions = description.conditions.iter().map(|condition| {
        condition.effects.iter().fold(when(translator.binding(&condition.when)), |built, (effect, target)| {
            let target = translator.paths(&[*target]);
            match effect {
                Effect::Hide => built.hide(target),
                Effect::Show => built.show(target),
                Effect::Disable => built.disable(target),
                Effect::Enable => built.enable(target),
            }
        })
    });
    let steps = description.steps.iter().enumerate();
    let builder = Form::builder()
        .root(translator.field(0))
        .validators(validators)
        .conditions(conditions)
        .steps(steps.map(|(number, fields)| Step::new(&number.to_string(), translator.paths(fields))))
        .limits(description.limits);
    builder.build().unwrap_or_else(|error| panic!("{error}\n{description}"))
}

struct Translator<'a> {
    description: &'a Description,
    service: &'a Service,
}

impl Translator<'_> {
    fn paths(&self, fields: &[usize]) -> Vec<&str> {
        fields.iter().map(|field| self.description.specs[*field].pattern.as_str()).collect()
    }

    fn field(&self, number: usize) -> Field {
        let (specs, spec) = (&self.description.specs, &self.description.specs[number]);
        let mut field = match spec.shape {
            Shape::String => Field::string(),
            Shape::Integer => Field::integer(),
            Shape::Object => Field::object(spec.inside.iter().map(|at| (specs[*at].key.as_str(), self.field(*at)))),
            Shape::List => Field::list(self.field(spec.inside[0])),
            Shape::Map => Field::map(self.field(spec.inside[0])),
        };
        field = if spec.required { field.required() } else { field };
        field = if spec.nullable { field.nullable() } else { field };
        field = if spec.readonly { field.readonly() } else { field };
        field = spec.required_if.iter().fold(field, |field, bound| field.required_if(self.binding(bound)));
        field = spec.checks.iter().fold(field, |field, check| field.check(self.predicate(check)));
        field = spec.compute.iter().fold(field, |field, formula| field.compute(self.compute(formula)));
        let shape = spec.shape;
        field = spec.options.iter().fold(field, |field, options| match options {
            Options::Fixed(choices) => field.options(choices.clone()),
            Options::From(inputs, function) => field.options_from(
                self.paths(inputs),
                self.lookup(*function, move |answer| service::choices(shape, answer)),
            ),
        });
        field.default(spec.default.clone())
    }

    fn compute(&self, formula: &Formula) -> Compute {
        match formula {
            Formula::Sum(inputs) => Compute::sum(self.paths(inputs)),
            Formula::Product(inputs) => Compute::product(self.paths(inputs)),
            Formula::Count(input) => Compute::count(&self.description.specs[*input].pattern),
            Formula::With(inputs, function) => {
                Compute::with(self.paths(inputs), self.lookup(*function, service::computed))
            }
        }
    }

    fn binding(&self, bound: &Bound) -> Binding {
        match bound {
            Bound::Are(inputs, test) => are(self.paths(inputs), self.predicate(test)),
            Bound::Any(branches) => any(branches.iter().map(|branch| self.binding(branch))),
            Bound::All(branches) => all(branches.iter().map(|branch| self.binding(branch))),
        }
    }

    fn predicate(&self, test: &Test) -> Predicate {
        match test {
            Test::Host(function, odds) => self.host_predicate(*function, *odds),
            Test::NotEmpty => not_empty(),
            Test::AtMost(length) => length_at_most(*length),
            Test::OneOf(choices) => element_of(choices.clone()),
            Test::AllEqual => all_equal(),
            Test::Not(inner) => not(self.predicate(inner)),
            Test::Warning(inner) => self.predicate(inner).warning(),
            Test::And(parts) => parts.iter().map(|part| self.predicate(part)).reduce(Predicate::and).unwrap(),
            Test::Or(parts) => parts.iter().map(|part| self.predicate(part)).reduce(Predicate::or).unwrap(),
        }
    }

    fn host_predicate(&self, function: Function, odds: u64) -> Predicate {
        let verdict = move |answer: u64| match answer % odds {
            0 => Verdict::from(Issue::new("host").with_param("answer", answer)),
            _ => true.into(),
        };
        let Some(policy) = function.slow else {
            return predicate("host", move |input: Value| verdict(at_once(function, &input)));
        };
        let service = self.service.clone();
        let slow = predicate_async("host", move |input: Value| service.call(function, &input).map_ok(verdict));
        slow.debounce(debounce(policy)).cache(cache(policy)).timeout(TIMEOUT)
    }

    fn lookup<R: Serialize>(
        &self,
        function: Function,
        read: impl Fn(u64) -> R + Copy + Send + Sync + 'static,
    ) -> Lookup {
        let Some(policy) = function.slow else {
            return lookup("host", move |input: Value| read(at_once(function, &input)));
        };
        let service = self.service.clone();
        let slow = lookup_async("host", move |input: Value| service.call(function, &input).map_ok(read));
        slow.debounce(debounce(policy)).cache(cache(policy)).timeout(TIMEOUT)
    }
}

fn at_once(function: Function, input: &Value) -> u64 {
    service::answer(service::question(function, input), 0)
}

fn debounce(policy: Policy) -> Duration {
    if policy.debounces { DEBOUNCE } else { Duration::ZERO }
}

fn cache(policy: Policy) -> Cache {
    let cache = if policy.is_cached { Cache::per_instance() } else { Cache::off() };
    if policy.expires { cache.ttl(TIME_TO_LIVE) } else { cache }
}
