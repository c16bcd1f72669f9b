use std::sync::Arc;

use super::{BuildWarning, Form, HostSide, sharing, warning};
use crate::BuildError;
use crate::error::suggestion;
use crate::expr::Prose;
use crate::input::{Codec, Normalization, NormalizationRule};
use crate::message::Messages;
use crate::plan::{Compiled, compile};
use crate::predicate::{Code, Functions};
use crate::rule::{Binding, Condition};
use crate::shape::{Field, NamedType};
use crate::spec::{FieldSpec, Inside, Limits, Spec, Step, UnknownFields};
use crate::value::{Kind, Part, Pattern, Text};

/// Gathers a form's fields and rules. Nothing is checked until [`build`](Self::build).
///
/// Once a field is declared, a rule on an undeclared one is refused. With none declared, the fields are those that
/// the rules name; they take any value, and other keys are kept, as one field for undo and drafts. Declare a
/// password, or it is cleaned and shown.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct FormBuilder {
    spec: Spec,
    functions: Functions,
    /// The first mistake that could not be put into the spec.
    fault: Option<BuildError>,
}

impl FormBuilder {
    /// Names the form. Drafts are bound to the name.
    pub fn name(mut self, name: impl Into<Text>) -> Self {
        self.spec.name = name.into();
        self
    }

    /// The heading of its page: text for people, or a message id.
    pub fn title(mut self, id_or_text: impl Into<Prose>) -> Self {
        self.spec.title = Some(id_or_text.into());
        self
    }

    /// Declares a field. Issues are reported in the order of declaration.
    pub fn field(mut self, key: impl Into<Text>, field: Field) -> Self {
        match &mut self.spec.root.inside {
            Inside::Fields(fields) => fields.push((key.into(), field.into_spec(&mut self.functions))),
            _ => self.refuse("fields", "the form's root is not an object"),
        }
        self.spec.is_declared = true;
        self
    }

    /// Declares the whole form as one field, in place of any declared so far: an object with a check of its own,
    /// or a list or a map for one-shot checks.
    pub fn root(mut self, root: Field) -> Self {
        self.spec.set_root(root.into_spec(&mut self.functions));
        self
    }

    /// Changes a field that is declared already, as by a definition file or a schema. `+` stands for a list's items.
    pub fn refine(mut self, path: &str, change: impl FnOnce(Field) -> Field) -> Self {
        match declared(&mut self.spec.root, path) {
            Ok(declared) => {
                let spec = Box::new(std::mem::replace(declared, FieldSpec::open()));
                let mut named = Vec::new();
                spec.list_functions(&mut named);
                let field = Field { spec, functions: self.functions.only(named) };
                *declared = change(field).into_spec(&mut self.functions);
            }
            Err(cause) => self.refuse("fields", &cause),
        }
        self
    }

    /// Adds validators. Unlike a field's own checks, they run on absent values too.
    pub fn validators(mut self, validators: impl IntoIterator<Item = Binding>) -> Self {
        for validator in validators {
            self.spec.validators.push(validator.expr);
            self.functions.adopt(validator.functions);
        }
        self
    }

    /// Adds conditions.
    pub fn conditions(mut self, conditions: impl IntoIterator<Item = Condition>) -> Self {
        for condition in conditions {
            self.spec.conditions.push(condition.spec);
            self.functions.adopt(condition.functions);
        }
        self
    }

    /// Adds steps, in their order.
    pub fn steps(mut self, steps: impl IntoIterator<Item = Step>) -> Self {
        self.spec.steps.extend(steps);
        self
    }

    /// Ends the page with a review of the answers, each with a link to change it. That is not one of the steps.
    pub fn review(mut self) -> Self {
        self.spec.has_review = true;
        self
    }

    /// Applies a named type wherever `pattern` matches, inside `any` and map values too.
    /// `+` matches one level and `#` any number of them; a final `#` matches leaves only.
    /// It only checks, so a password type is refused wherever the field is not a password already.
    pub fn matching(mut self, pattern: &str, named_type: NamedType) -> Self {
        self.spec.matches.push((pattern.into(), named_type.spec));
        self.functions.adopt(named_type.functions);
        self
    }

    /// Adds a converter group that clients can choose by name, besides the built-in `json` and `text`.
    /// The most specific pattern wins: a key, then `+`, then `#`, from the left.
    pub fn converters(mut self, name: &str, codecs: impl IntoIterator<Item = (impl Into<Text>, Codec)>) -> Self {
        let codecs =
            codecs.into_iter().map(|(pattern, codec)| (pattern.into(), self.functions.add(Code::Codec(codec))));
        self.spec.converters.push((name.into(), codecs.collect()));
        self
    }

    /// Sets how values are cleaned where a field does not say otherwise. The default is strict.
    pub fn normalize(mut self, mode: Normalization) -> Self {
        self.spec.root.normalization = Some(mode);
        self
    }

    /// Adds a rule of your own to the normalization catalog.
    pub fn normalization_rule(mut self, rule: NormalizationRule) -> Self {
        self.spec.normalization_rules.push(self.functions.add(Code::NormalizationRule(rule)));
        self
    }

    /// Sets what becomes of undeclared keys where an object does not say otherwise. By default they are dropped.
    pub fn unknown_fields(mut self, policy: UnknownFields) -> Self {
        self.spec.root.unknown_fields = Some(policy);
        self
    }

    /// Sets the catalogs for the form's issues, labels and reasons.
    pub fn messages(mut self, messages: Messages) -> Self {
        self.spec.messages = messages;
        self
    }

    /// Changes the limits.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.spec.limits = limits;
        self
    }

    /// Sets the time zone of `today()` and `now()` by its IANA name, such as `Europe/Oslo`. The default is UTC.
    /// [`Setup::time_zone`](crate::Setup::time_zone) gives one person another.
    pub fn time_zone(mut self, name: &str) -> Self {
        self.spec.time_zone = Some(name.into());
        self
    }

    /// Checks the form and compiles it.
    ///
    /// # Errors
    /// For a rule on an undeclared field, a bad argument, example or expression, a cycle of conditions or computed fields, or a
    /// rule that would leak a password. The error names the place, and the nearest known name where one is unknown.
    pub fn build(self) -> Result<Form, BuildError> {
        self.build_with(BuildError::to_string)
    }

    /// `word` gives the text of a warning.
    pub(crate) fn build_with(self, word: impl Fn(&BuildError) -> String) -> Result<Form, BuildError> {
        let Self { spec, mut functions, fault } = self;
        if let Some(fault) = fault {
            return Err(fault);
        }
        let Compiled { plan, mut warnings } = compile(spec, &mut functions)?;
        let plan = Arc::new(plan);
        let shared_calls = sharing::shared_calls(&plan, &functions)?;
        warnings.extend(warning::defaults_beside_options(&plan, crate::engine::settle_defaults(&plan, &functions)));
        warnings.extend(plan.messages.warnings().into_iter().map(|(place, cause)| BuildError::new(place, cause)));
        let warnings: Vec<_> = warnings.into_iter().map(|fault| BuildWarning { text: word(&fault), fault }).collect();
        for warning in &warnings {
            tracing::warn!(form = %plan.name, "{warning}");
        }
        Ok(Form { plan, host: Arc::new(HostSide { functions, shared_calls, warnings }) })
    }

    fn refuse(&mut self, place: &str, cause: &str) {
        self.fault.get_or_insert_with(|| BuildError::new(place, cause));
    }
}

fn declared<'a>(root: &'a mut FieldSpec, path: &str) -> Result<&'a mut FieldSpec, String> {
    let pattern: Pattern = path.parse().map_err(|error: crate::Error| error.to_string())?;
    pattern.parts().iter().try_fold(root, |field, part| match (&mut field.inside, part) {
        (Inside::Items(item), Part::OneLevel) => Ok(&mut **item),
        (Inside::Fields(fields), Part::Key(key)) => {
            let nearest = suggestion(key, fields.iter().map(|(known, _)| known));
            on_level(fields, key).ok_or_else(|| format!("`{path}` is not a declared field{nearest}"))
        }
        _ => Err(format!("`{path}` is not a declared field")),
    })
}

/// The field of this key among `fields`, or in one of the sections among them.
fn on_level<'a>(fields: &'a mut [(Text, FieldSpec)], key: &str) -> Option<&'a mut FieldSpec> {
    fields.iter_mut().find_map(|(known, field)| {
        if **known == *key {
            return Some(field);
        }
        match &mut field.inside {
            Inside::Fields(inner) if field.kind == Kind::Section => on_level(inner, key),
            _ => None,
        }
    })
}
