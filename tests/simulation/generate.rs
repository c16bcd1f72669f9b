//! Random forms, and random values for them.

use fastrand::Rng;
use mannerly::Value;

use crate::description::*;

pub(crate) fn one_in(rng: &mut Rng, odds: u32) -> bool {
    rng.u32(..odds) == 0
}

pub(crate) fn form(seed: u64) -> Description {
    let mut rng = Rng::with_seed(!seed);
    let mut maker = Maker { slow_odds: [2, 2, 4, 1000][rng.usize(..4)], rng, form: Description::default(), made: 0 };
    maker.declare(None, Shape::Object, 0);
    (1..maker.form.specs.len()).for_each(|spec| maker.add_rules(spec));
    (0..maker.rng.usize(..3)).for_each(|_| maker.add_validator());
    (0..maker.rng.usize(..6)).for_each(|_| maker.add_condition());
    let Maker { mut rng, mut form, .. } = maker;
    if one_in(&mut rng, 3) {
        form.steps = form.specs[0].inside.chunks(2).map(<[usize]>::to_vec).collect();
    }
    form.limits.running_checks = [1, 2, 32][rng.usize(..3)];
    form.limits.undo_steps = [2, 4, 100][rng.usize(..3)];
    form.limits.remembered_answers = [1, 32][rng.usize(..2)];
    form.limits.rows = 4;
    form
}

/// Mostly a value that fits the field. One in `odds` of its parts is absent, null or of the wrong type.
pub(crate) fn value(rng: &mut Rng, form: &Description, spec: usize, odds: u32) -> Value {
    let field = &form.specs[spec];
    if one_in(rng, odds) {
        return [Value::Absent, Value::Absent, Value::Null, true.into()][rng.usize(..4)].clone();
    }
    match field.shape {
        Shape::String => ["a", "b", "c", " a ", "", " "][rng.usize(..6)].into(),
        Shape::Integer => rng.i64(0..4).into(),
        Shape::List => Value::List((0..rng.usize(..4)).map(|_| value(rng, form, field.inside[0], odds)).collect()),
        Shape::Map => {
            let keys: Vec<_> = ["x", "y"].into_iter().filter(|_| rng.bool()).collect();
            Value::Map(keys.into_iter().map(|key| (key, value(rng, form, field.inside[0], odds))).collect())
        }
        Shape::Object => {
            let is_left_out = |rng: &mut Rng, member: usize| match form.specs[member].readonly {
                true => rng.bool(),
                false => one_in(rng, 5),
            };
            let given: Vec<_> = field.inside.iter().filter(|member| !is_left_out(rng, **member)).collect();
            let entry = |member: &usize| (form.specs[*member].key.as_str(), value(rng, form, *member, odds));
            Value::Map(given.into_iter().map(entry).collect())
        }
    }
}

struct Maker {
    rng: Rng,
    form: Description,
    slow_odds: u32,
    made: u64,
}

impl Maker {
    fn one_in(&mut self, odds: u32) -> bool {
        one_in(&mut self.rng, odds)
    }

    fn declare(&mut self, parent: Option<usize>, shape: Shape, depth: u32) -> usize {
        let number = self.form.specs.len();
        let mut spec = Spec { shape, parent, ..Spec::default() };
        if let Some(parent) = parent {
            (spec.required, spec.nullable, spec.readonly) = (self.one_in(5), self.one_in(5), self.one_in(14));
            let outer = &self.form.specs[parent];
            let is_row = outer.shape != Shape::Object;
            spec.key = if is_row { "+".into() } else { format!("f{number}") };
            spec.pattern = format!("{}{}{}", outer.pattern, if parent == 0 { "" } else { "." }, spec.key);
            spec.rows = outer.rows.iter().copied().chain(is_row.then_some(number)).collect();
            spec.is_in_map = outer.shape == Shape::Map;
            spec.readonly = outer.readonly || spec.readonly && !is_row;
        }
        self.form.specs.push(spec);
        let count = match shape {
            Shape::Object if depth == 0 => self.rng.usize(2..5),
            Shape::Object => self.rng.usize(1..4),
            Shape::List | Shape::Map => 1,
            _ => 0,
        };
        let mut inside: Vec<usize> = (0..count)
            .map(|_| {
                let may_nest = depth < 3 && shape != Shape::Map && self.form.specs.len() < 9;
                let inner = match self.rng.u32(..12) {
                    0..7 if may_nest && shape == Shape::List => Shape::Object,
                    0..2 if may_nest => Shape::Object,
                    5..8 if may_nest => Shape::List,
                    8 if may_nest => Shape::Map,
                    other => [Shape::String, Shape::Integer][other as usize % 2],
                };
                self.declare(Some(number), inner, depth + 1)
            })
            .collect();
        // So that the order of declaration is not that of dependency.
        self.rng.shuffle(&mut inside);
        (self.form.specs[number].inside, self.form.specs[number].end) = (inside, self.form.specs.len());
        number
    }

    fn add_rules(&mut self, number: usize) {
        let spec = &self.form.specs[number];
        let (shape, is_leaf, is_member) = (spec.shape, spec.is_leaf(), spec.key != "+");
        let (is_in_map, earlier) = (spec.is_in_map, self.readable(number));
        if shape == Shape::Integer && is_member && self.one_in(2) {
            self.form.specs[number].compute = self.formula(&earlier);
        }
        let is_computed = self.form.specs[number].compute.is_some();
        if !is_computed && self.one_in(if is_leaf || shape == Shape::List { 4 } else { 8 }) {
            self.form.specs[number].default = match shape {
                Shape::String => ["a", "a", " a ", ""][self.rng.usize(..4)].into(),
                Shape::Integer => 1.into(),
                Shape::List => Value::from([value(&mut self.rng, &self.form, number + 1, u32::MAX)]),
                _ => value(&mut self.rng, &self.form, number, u32::MAX),
            };
        }
        let mut checks: Vec<Test> = (0..self.rng.usize(..4) / 2).map(|_| self.test(&[number], 8, 0)).collect();
        if self.one_in(10) {
            checks.push(Test::Warning(Box::new(Test::Host(self.function(), 2))));
        }
        if !is_in_map && self.one_in(7) {
            self.form.specs[number].required_if = self.bound(&earlier, &mut Vec::new(), 2, 0);
        } else if self.one_in(20) {
            checks.push(Test::NotEmpty);
        }
        self.form.specs[number].checks = checks;
        if is_leaf && !is_in_map && !is_computed && self.one_in(5) {
            self.form.specs[number].options = Some(match self.some_of(&earlier) {
                Some(inputs) if !self.one_in(3) => Options::From(inputs, self.function()),
                _ => Options::Fixed(crate::service::choices(shape, self.rng.u64(..))),
            });
        }
    }

    /// The fields that a rule on `target` may read.
    fn readable(&self, target: usize) -> Vec<usize> {
        let specs = &self.form.specs;
        (1..specs.len()).filter(|spec| specs[*spec].end <= target && !specs[*spec].is_in_map).collect()
    }

    fn some_of(&mut self, fields: &[usize]) -> Option<Vec<usize>> {
        (0..self.rng.usize(1..3)).map(|_| self.rng.choice(fields).copied()).collect()
    }

    fn formula(&mut self, earlier: &[usize]) -> Option<Formula> {
        let specs = &self.form.specs;
        let numbers: Vec<usize> = earlier.iter().copied().filter(|at| specs[*at].shape == Shape::Integer).collect();
        // A product of sums over nested rows could overflow.
        let small: Vec<usize> =
            numbers.iter().copied().filter(|at| specs[*at].rows.len() < 2 && specs[*at].compute.is_none()).collect();
        Some(match self.rng.u32(..6) {
            0 | 1 => Formula::Sum(self.some_of(&numbers)?),
            2 => Formula::Product(self.some_of(&small)?),
            3 => Formula::Count(*self.rng.choice(earlier)?),
            _ => Formula::With(self.some_of(earlier)?, self.function()),
        })
    }

    fn function(&mut self) -> Function {
        self.made += 1;
        let policy = Policy { debounces: self.one_in(2), is_cached: !self.one_in(4), expires: self.one_in(3) };
        Function { number: self.made, slow: self.one_in(self.slow_odds).then_some(policy) }
    }

    fn test(&mut self, inputs: &[usize], odds: u64, depth: u32) -> Test {
        let shapes: Vec<Shape> = inputs.iter().map(|input| self.form.specs[*input].shape).collect();
        match self.rng.u32(..12) {
            0 if depth < 2 => Test::And(vec![self.test(inputs, odds, depth + 1), self.test(inputs, odds, depth + 1)]),
            1 if depth < 2 => Test::Or(vec![self.test(inputs, 2, depth + 1), self.test(inputs, odds, depth + 1)]),
            2 if odds == 2 => Test::Not(Box::new(Test::Host(self.function(), 2))),
            3..8 if shapes == [Shape::List] => Test::AtMost(self.rng.usize(1..3)),
            3 if shapes == [Shape::String] => Test::AtMost(1),
            3..6 if matches!(shapes[..], [Shape::String | Shape::Integer]) => {
                Test::OneOf(crate::service::choices(shapes[0], self.rng.u64(..)))
            }
            3..6 if shapes.len() == 2 => Test::AllEqual,
            _ => Test::Host(self.function(), odds),
        }
    }

    /// One more field for a rule, which cannot pair the rows of two lists.
    fn join(&mut self, fields: &[usize], used: &mut Vec<usize>) -> Option<usize> {
        let rows = self.form.innermost(used);
        let fits = |field: &&usize| self.form.specs[**field].rows.iter().zip(rows).all(|(a, b)| a == b);
        let fitting: Vec<usize> = fields.iter().filter(fits).copied().collect();
        self.rng.choice(fitting).inspect(|field| used.push(*field))
    }

    fn bound(&mut self, fields: &[usize], used: &mut Vec<usize>, odds: u64, depth: u32) -> Option<Bound> {
        let choice = self.rng.u32(..7);
        if choice < 2 && depth < 2 {
            let branches = (0..2).map(|_| self.bound(fields, used, odds.min(3), depth + 1)).collect::<Option<_>>()?;
            return Some(if choice == 0 { Bound::Any(branches) } else { Bound::All(branches) });
        }
        let inputs: Vec<usize> = (0..1 + choice / 5).map(|_| self.join(fields, used)).collect::<Option<_>>()?;
        let test = self.test(&inputs, odds, 1);
        Some(Bound::Are(inputs, test))
    }

    fn add_validator(&mut self) {
        let (fields, mut used) = (self.readable(usize::MAX), Vec::new());
        let Some(mut bound) = self.bound(&fields, &mut used, 8, 0) else { return };
        if let Bound::Are(_, test) = &mut bound
            && self.one_in(5)
        {
            *test = Test::Warning(Box::new(Test::Host(self.function(), 2)));
        }
        let report_on = (0..self.rng.usize(..5).saturating_sub(2)).filter_map(|_| self.join(&fields, &mut used));
        let validator = Validator { bound, report_on: report_on.collect() };
        self.form.validators.push(validator);
    }

    fn add_condition(&mut self) {
        let count = self.form.specs.len();
        let first = self.rng.usize(2..count);
        let targets = [Some(first), self.one_in(3).then(|| self.rng.usize(first..count))];
        let effects = [Effect::Hide, Effect::Show, Effect::Disable, Effect::Enable];
        let targets = targets.into_iter().flatten().filter(|target| !self.form.specs[*target].is_in_map);
        let effects: Vec<_> = targets.map(|target| (effects[self.rng.usize(..4)], target)).collect();
        if let Some(when) = self.bound(&self.readable(first), &mut Vec::new(), 2, 0).filter(|_| !effects.is_empty()) {
            self.form.conditions.push(Condition { when, effects });
        }
    }
}
