//! Fitting a predicate to the fields that it tests.

use super::{Built, Compiler};
use crate::expr::{Builtin, Expr, Op};
use crate::plan::{Extent, FieldId, Input, Is};
use crate::predicate::Predicate;
use crate::spec::TypeSpec;
use crate::value::{Kind, Path, Value};
use crate::{BuildError, Error, Status};

impl Compiler<'_> {
    /// The predicate with its arguments read as the type of `inputs`, if it may test them.
    pub(super) fn fit_predicate(&mut self, predicate: &Expr, inputs: &[Input], place: &Path) -> Built<Expr> {
        let kind = self.common_kind(inputs);
        if let Some(cause) = self.shortfall(predicate, inputs.len(), kind) {
            return Err(BuildError::new(place, cause));
        }
        if inputs.iter().any(|input| self.plan[input.field].is(Is::SECRET))
            && let Some(leak) = self.functions.calls_of(predicate).find_map(|call| call.leak())
        {
            return Err(BuildError::new(place, format!("`{predicate}` is refused: {leak}")));
        }
        let key = (predicate.address(), kind);
        let mut typed = match self.typed.get(&key) {
            Some((_, typed)) => typed.clone(),
            None => self.read_as(predicate, kind).map_err(|cause| BuildError::new(place, cause))?,
        };
        self.typed.insert(key, (predicate.clone(), typed.clone()));
        if kind.is_container() {
            typed = self.read_inside_as(&typed, inputs[0].field);
        }
        self.warn_of_arity(&typed, inputs, place);
        self.warn_of_unknown_options(&typed, inputs, place);
        Ok(typed)
    }

    /// How much of the field the predicate needs.
    pub(super) fn extent(&self, field: FieldId, predicate: &Expr) -> Extent {
        let reads_contents = |op: &Op| match op {
            Op::Builtin(builtin) => !builtin.reads_only_length(),
            Op::Custom(_) | Op::Slow(_) | Op::Matching(..) => true,
            // A message function is handed the values too.
            Op::Message(wording) => matches!(wording, crate::expr::Wording::Function(_)),
            _ => false,
        };
        if self.plan[field].kind == Kind::List && !predicate.ops().any(reads_contents) {
            Extent::Length
        } else {
            Extent::Whole
        }
    }

    fn common_kind(&self, inputs: &[Input]) -> Kind {
        let kind = |input: &Input| match &self.plan[input.field] {
            _ if !input.within.is_root() => Kind::Any,
            field if field.is(Is::MULTIPLE) => Kind::List,
            field => field.kind,
        };
        let first = kind(&inputs[0]);
        if inputs.iter().all(|input| kind(input) == first) { first } else { Kind::Any }
    }

    /// Why the predicate cannot do with `given` values of `kind`, if it cannot.
    fn shortfall(&self, predicate: &Expr, given: usize, kind: Kind) -> Option<String> {
        let is_alone = given == 1 && kind != Kind::List && !kind.is_untyped();
        predicate.ops().find_map(|op| match op {
            Op::Slow(slow) => self.functions.call(slow.id)?.shortfall(given),
            Op::Builtin(builtin) if is_alone && builtin.compares_several() => Some(format!(
                "`{builtin}` compares several fields or a list's items, and would pass any one {}; \
                 a `+` stands for one row at a time",
                kind.name()
            )),
            _ => None,
        })
    }

    fn read_as(&mut self, predicate: &Expr, kind: Kind) -> Result<Expr, String> {
        let typed = self.functions.rewrite(predicate, &mut |_, node| match node.op() {
            Op::Builtin(builtin) => builtin.read_as(kind).map_or_else(Expr::refused, |typed| Op::Builtin(typed).into()),
            _ => node,
        });
        for node in typed.nodes() {
            match node.op() {
                Op::Refused(cause) => return Err(cause.to_string()),
                Op::Not | Op::Or if node.warns() => return Err("a warning cannot stand inside `not` or `or`".into()),
                _ => {}
            }
        }
        Ok(typed)
    }

    /// Reads what is inside the values that it compares with as the types of the fields inside a container.
    fn read_inside_as(&mut self, predicate: &Expr, container: FieldId) -> Expr {
        let plan = &self.plan;
        let read = |value: &Value| read_value(plan, container, value);
        self.functions.rewrite(predicate, &mut |_, node| {
            let typed = match node.op() {
                Op::Builtin(Builtin::EqualTo(expected)) => Builtin::EqualTo(read(expected)),
                Op::Builtin(Builtin::NotEqualTo(expected)) => Builtin::NotEqualTo(read(expected)),
                Op::Builtin(Builtin::ElementOf(allowed)) => Builtin::ElementOf(allowed.iter().map(read).collect()),
                _ => return node,
            };
            Op::Builtin(typed).into()
        })
    }

    /// A closure whose tuple does not fit is never called.
    pub(super) fn warn_of_arity(&mut self, rule: &Expr, inputs: &[Input], place: &Path) {
        if let [only] = inputs
            && (only.ranges || matches!(self.common_kind(inputs), Kind::List | Kind::Any | Kind::OneOf))
        {
            return;
        }
        for op in rule.ops() {
            let (Op::Custom(function) | Op::Slow(function) | Op::LookUp(function) | Op::SlowLookUp(function)) = op
            else {
                continue;
            };
            if let Some(arity) = self.functions.arity(function.id).filter(|arity| *arity != inputs.len() || *arity == 1)
            {
                let given = inputs.len();
                let cause = format!(
                    "`{}` takes a tuple of {arity}, and is given {given}, so it is never called",
                    function.name
                );
                self.warnings.push(BuildError::new(place, cause));
            }
        }
    }

    fn warn_of_unknown_options(&mut self, predicate: &Expr, inputs: &[Input], place: &Path) {
        let compared = predicate.ops().flat_map(|op| match op {
            Op::Builtin(Builtin::EqualTo(value) | Builtin::NotEqualTo(value)) => std::slice::from_ref(value),
            Op::Builtin(Builtin::ElementOf(values)) => values,
            _ => &[],
        });
        for value in compared {
            let causes = inputs.iter().filter_map(|input| self.plan.missing_option(input, value));
            self.warnings.extend(causes.map(|cause| BuildError::new(place, cause)));
        }
    }

    /// The type as a predicate, once its examples and its ancestors' have been tried.
    pub(super) fn named_type(&mut self, named: &TypeSpec) -> Built<Expr> {
        Ok(Expr::new(Op::Typed(named.kind), self.stages(named)?))
    }

    fn stages(&mut self, named: &TypeSpec) -> Built<Vec<Expr>> {
        let TypeSpec { name, kind, parent, ancestors, check, good, bad } = named;
        let Some(check) = check else { return Ok(Vec::new()) };
        let refuse = |key: &str, cause: String| BuildError::new(Path::root().key("types").key(name).key(key), cause);
        if *ancestors > TypeSpec::MOST_ANCESTORS {
            let cause = Error::limit("the chain of types", TypeSpec::MOST_ANCESTORS, "parents");
            return Err(refuse("extends", cause.to_string()));
        }
        let mut stages = parent.as_ref().map(|parent| self.stages(parent)).transpose()?.unwrap_or_default();
        let parent = Expr::new(Op::Typed(*kind), stages.clone());
        if let Some(cause) = self.shortfall(check, 1, *kind) {
            return Err(refuse("check", cause));
        }
        stages.push(self.read_as(check, *kind).map_err(|cause| refuse("check", cause))?);
        if check.is_slow() {
            return Err(refuse("check", "a type's check must be immediate, to try its examples".into()));
        }
        let whole = Expr::new(Op::Typed(*kind), stages.clone());
        let functions = self.functions.only(whole.functions());
        let [parent, whole] = [parent, whole].map(|expr| Predicate { expr, functions: functions.clone() });
        let passes = |predicate: &Predicate, example: &Value| predicate.test_now([example]).status() == Status::Valid;
        if let Some((key, _)) = [("good", good), ("bad", bad)].into_iter().find(|(_, examples)| examples.is_empty()) {
            return Err(refuse(key, format!("the type `{name}` needs a `{key}` example")));
        }
        if let Some(example) = good.iter().find(|example| !passes(&whole, example)) {
            return Err(refuse("good", format!("the good example {example} does not pass `{name}`")));
        }
        if let Some(example) = bad.iter().find(|example| passes(&whole, example)) {
            return Err(refuse("bad", format!("the bad example {example} passes `{name}`")));
        }
        if let Some(example) = bad.iter().find(|example| !passes(&parent, example)) {
            let cause = format!("the bad example {example} fails the parent of `{name}` already, so it shows nothing");
            return Err(refuse("bad", cause));
        }
        Ok(stages)
    }
}

fn read_value(plan: &crate::plan::Plan, id: FieldId, value: &Value) -> Value {
    let field = &plan[id];
    let read = |key: &str, value: &Value| match field.item().or(field.member(key)) {
        Some(inner) => read_value(plan, inner, value),
        None if field.is(Is::MULTIPLE) => field.kind_of_one().read(value).unwrap_or(value.clone()),
        None => value.clone(),
    };
    match value {
        Value::List(items) => field.in_order_of_options(items.iter().map(|item| read("", item)).collect()).into(),
        Value::Map(entries) => Value::Map(entries.iter().map(|(key, value)| (key.clone(), read(key, value))).collect()),
        scalar => field.kind.read(scalar).unwrap_or(scalar.clone()),
    }
}
