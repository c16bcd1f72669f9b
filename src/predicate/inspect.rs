//! What building a form needs to know of a predicate.

use super::{Builtin, Call, Predicate, Test, Work};
use crate::value::{Kind, Value};

impl Predicate {
    /// The predicate with its arguments read as `kind`, or why it cannot be used on such a field.
    pub(crate) fn read_as(&self, kind: Kind) -> Result<Self, String> {
        let typed = self.map_builtins(&|builtin| builtin.read_as(kind));
        match typed.find(&|test| if let Test::Refused(cause) = test { Some(cause.clone()) } else { None }) {
            Some(cause) => Err(cause),
            None if typed
                .has(&|test| matches!(test, Test::Not(_) | Test::Or(_)) && test.parts().iter().any(Self::warns)) =>
            {
                Err("a warning cannot stand inside `not` or `or`".into())
            }
            None => Ok(typed),
        }
    }

    /// The predicate with each value that it compares with for equality replaced.
    pub(crate) fn map_expected(&self, map: &dyn Fn(&Value) -> Value) -> Self {
        self.map_builtins(&|builtin| {
            Ok(match builtin {
                Builtin::EqualTo(expected) => Builtin::EqualTo(map(expected)),
                Builtin::NotEqualTo(expected) => Builtin::NotEqualTo(map(expected)),
                Builtin::ElementOf(allowed) => Builtin::ElementOf(allowed.iter().map(map).collect()),
                other => other.clone(),
            })
        })
    }

    /// The same tree with each built-in replaced, or refused.
    pub(super) fn map_builtins(&self, map: &dyn Fn(&Builtin) -> Result<Builtin, String>) -> Self {
        match self.test_node() {
            Test::Builtin(builtin) => map(builtin).map_or_else(Test::Refused, Test::Builtin).into(),
            Test::Slow(call) => match &call.work {
                Work::Deferred(inner) => {
                    Test::Slow(call.changed(&|call| call.work = Work::Deferred(inner.map_builtins(map)))).into()
                }
                _ => self.clone(),
            },
            other => other.map_parts(&mut |part| part.map_builtins(map)).into(),
        }
    }

    pub(crate) fn warns(&self) -> bool {
        self.has(&|test| matches!(test, Test::Warning(_)))
    }

    /// Why the predicate must not read a password, if it must not.
    pub(crate) fn leak(&self) -> Option<&'static str> {
        self.find(&|test| if let Test::Slow(call) = test { call.leak() } else { None })
    }

    /// Why the predicate cannot do with `given` values of `kind`, if it cannot.
    pub(crate) fn shortfall(&self, given: usize, kind: Kind) -> Option<String> {
        let is_alone = given == 1 && !matches!(kind, Kind::List | Kind::Any | Kind::OneOf);
        self.find(&|test| match test {
            Test::Slow(call) => call.shortfall(given),
            Test::Builtin(builtin) if is_alone && builtin.compares_several() => Some(format!(
                "`{builtin}` compares several fields or a list's items, and would pass any one {}; \
                 a `+` stands for one row at a time",
                kind.name()
            )),
            _ => None,
        })
    }

    pub(crate) fn for_each_call(&self, visit: &mut dyn FnMut(&Call)) {
        match self.test_node() {
            Test::Slow(call) => visit(call),
            other => other.parts().iter().for_each(|part| part.for_each_call(visit)),
        }
    }

    /// Whether a list's length is all that the predicate needs of it.
    pub(crate) fn reads_only_length(&self) -> bool {
        !self.has(&|test| match test {
            Test::Builtin(builtin) => !builtin.reads_only_length(),
            Test::Custom(..) | Test::Slow(_) | Test::Matching(..) => true,
            // A message function is handed the values too.
            Test::Message(_, wording) => wording.reads_values(),
            _ => false,
        })
    }

    /// The parts that stand directly in a field's `check`.
    pub(crate) fn conjuncts(&self) -> &[Self] {
        if let Test::And(parts) = self.test_node() { parts } else { std::slice::from_ref(self) }
    }

    /// Whether the predicate asks for a value, and so runs on a blank optional field too.
    pub(crate) fn demands_a_value(&self) -> bool {
        match self.bare() {
            Test::Builtin(Builtin::Checked | Builtin::Truthy | Builtin::NotEmpty | Builtin::NotNull) => true,
            Test::Slow(call) => matches!(&call.work, Work::Deferred(inner) if inner.demands_a_value()),
            _ => false,
        }
    }

    /// The built-ins that one value which is not empty must pass, if the predicate is no more than an `and` of them.
    pub(crate) fn plain_builtins(&self) -> Option<Vec<Builtin>> {
        match self.bare() {
            Test::Builtin(builtin) if builtin.compares_several() => None,
            Test::Builtin(Builtin::NotEmpty | Builtin::NotNull) => Some(Vec::new()),
            Test::Builtin(builtin) => Some(vec![builtin.clone()]),
            Test::And(parts) => {
                parts.iter().map(Self::plain_builtins).collect::<Option<Vec<_>>>().map(|parts| parts.concat())
            }
            _ => None,
        }
    }

    /// The test under any wording.
    pub(crate) fn bare(&self) -> &Test {
        match self.test_node() {
            Test::Warning(inner) | Test::Message(inner, _) | Test::Param(inner, ..) => inner.bare(),
            bare => bare,
        }
    }

    fn has(&self, wanted: &dyn Fn(&Test) -> bool) -> bool {
        self.find(&|test| wanted(test).then_some(())).is_some()
    }

    fn find<T>(&self, wanted: &dyn Fn(&Test) -> Option<T>) -> Option<T> {
        let test = self.test_node();
        wanted(test).or_else(|| match test {
            Test::Slow(call) => {
                if let Work::Deferred(inner) = &call.work {
                    inner.find(wanted)
                } else {
                    None
                }
            }
            _ => test.parts().iter().find_map(|part| part.find(wanted)),
        })
    }
}
