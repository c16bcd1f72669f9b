use std::sync::Arc;

use super::{Form, Limits, compile};
use crate::BuildError;
use crate::error::suggestion;
use crate::input::{Codec, Normalization, NormalizationRule};
use crate::message::Messages;
use crate::rule::{Binding, Condition};
use crate::shape::{Field, Inside, NamedType, Step, UnknownFields};
use crate::value::{Part, Pattern, Text};

/// Gathers a form's fields and rules. Nothing is checked until [`build`](Self::build).
///
/// Once a field is declared, a rule on an undeclared one is refused. With none declared, the fields are those that
/// the rules name; they take any value, and other keys are kept, as one field for undo and drafts. Declare a
/// password, or it is cleaned and shown.
#[derive(Clone, Debug)]
#[must_use]
pub struct FormBuilder {
    pub(super) name: Text,
    pub(super) title: Option<Text>,
    pub(super) root: Field,
    pub(super) is_declared: bool,
    pub(super) validators: Vec<Binding>,
    pub(super) conditions: Vec<Condition>,
    pub(super) steps: Vec<Step>,
    pub(super) matches: Vec<(Text, NamedType)>,
    pub(super) converters: Vec<(Text, Vec<(Text, Codec)>)>,
    pub(super) normalization_rules: Vec<NormalizationRule>,
    pub(super) messages: Messages,
    pub(super) limits: Limits,
    fault: Option<BuildError>,
}

impl Default for FormBuilder {
    fn default() -> Self {
        Self {
            name: Text::default(),
            title: None,
            root: Field::object(Vec::<(Text, Field)>::new()),
            is_declared: false,
            validators: Vec::new(),
            conditions: Vec::new(),
            steps: Vec::new(),
            matches: Vec::new(),
            converters: Vec::new(),
            normalization_rules: Vec::new(),
            messages: Messages::new(),
            limits: Limits::default(),
            fault: None,
        }
    }
}

impl FormBuilder {
    /// Names the form. Drafts are bound to the name.
    pub fn name(self, name: impl Into<Text>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The heading of its page: text for people, or a message id.
    pub fn title(self, id_or_text: impl Into<Text>) -> Self {
        Self { title: Some(id_or_text.into()), ..self }
    }

    /// Declares a field. Issues are reported in the order of declaration.
    pub fn field(mut self, key: impl Into<Text>, field: Field) -> Self {
        match &mut self.root.inside {
            Inside::Fields(fields) => fields.push((key.into(), field)),
            _ => self.refuse("fields", "the form's root is not an object"),
        }
        Self { is_declared: true, ..self }
    }

    /// Declares the whole form as one field, in place of any declared so far: an object with a check of its own,
    /// or a list or a map for one-shot checks.
    pub fn root(self, mut root: Field) -> Self {
        root.traits.normalization = root.traits.normalization.or(self.root.traits.normalization);
        root.traits.unknown_fields = root.traits.unknown_fields.or(self.root.traits.unknown_fields);
        Self { root, is_declared: true, ..self }
    }

    /// Changes a field that is declared already, as by a definition file or a schema. `+` stands for a list's items.
    pub fn refine(mut self, path: &str, change: impl FnOnce(Field) -> Field) -> Self {
        match declared(&mut self.root, path) {
            Ok(field) => *field = change(std::mem::replace(field, Field::any())),
            Err(cause) => self.refuse("fields", &cause),
        }
        self
    }

    /// Adds validators. Unlike a field's own checks, they run on absent values too.
    pub fn validators(mut self, validators: impl IntoIterator<Item = Binding>) -> Self {
        self.validators.extend(validators);
        self
    }

    /// Adds conditions.
    pub fn conditions(mut self, conditions: impl IntoIterator<Item = Condition>) -> Self {
        self.conditions.extend(conditions);
        self
    }

    /// Adds steps, in their order.
    pub fn steps(mut self, steps: impl IntoIterator<Item = Step>) -> Self {
        self.steps.extend(steps);
        self
    }

    /// Applies a named type wherever `pattern` matches, inside `any` and map values too.
    /// `+` matches one level and `#` any number of them; a final `#` matches leaves only.
    /// It only checks, so a password type is refused wherever the field is not a password already.
    pub fn matching(mut self, pattern: &str, named_type: NamedType) -> Self {
        self.matches.push((pattern.into(), named_type));
        self
    }

    /// Adds a converter group that clients can choose by name, besides the built-in `json` and `text`.
    /// The most specific pattern wins: a key, then `+`, then `#`, from the left.
    pub fn converters(mut self, name: &str, codecs: impl IntoIterator<Item = (impl Into<Text>, Codec)>) -> Self {
        self.converters
            .push((name.into(), codecs.into_iter().map(|(pattern, codec)| (pattern.into(), codec)).collect()));
        self
    }

    /// Sets how values are cleaned where a field does not say otherwise. The default is strict.
    pub fn normalize(self, mode: Normalization) -> Self {
        Self { root: self.root.normalize(mode), ..self }
    }

    /// Adds a rule of your own to the normalization catalog.
    pub fn normalization_rule(mut self, rule: NormalizationRule) -> Self {
        self.normalization_rules.push(rule);
        self
    }

    /// Sets what becomes of undeclared keys where an object does not say otherwise. By default they are dropped.
    pub fn unknown_fields(self, policy: UnknownFields) -> Self {
        Self { root: self.root.unknown_fields(policy), ..self }
    }

    /// Sets the catalogs for the form's issues, labels and reasons.
    pub fn messages(self, messages: Messages) -> Self {
        Self { messages, ..self }
    }

    /// Changes the limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Checks the form and compiles it.
    ///
    /// # Errors
    /// For a rule on an undeclared field, a bad argument or example, a cycle of conditions or computed fields, or a
    /// rule that would leak a password. The error names the place, and the nearest known name where one is unknown.
    pub fn build(mut self) -> Result<Form, BuildError> {
        match self.fault.take() {
            Some(fault) => Err(fault),
            None => Ok(Form { plan: Arc::new(compile::compile(self)?) }),
        }
    }

    fn refuse(&mut self, place: &str, cause: &str) {
        self.fault.get_or_insert_with(|| BuildError::new(place, cause));
    }
}

fn declared<'a>(root: &'a mut Field, path: &str) -> Result<&'a mut Field, String> {
    let pattern: Pattern = path.parse().map_err(|error: crate::Error| error.to_string())?;
    pattern.parts().iter().try_fold(root, |field, part| match (&mut field.inside, part) {
        (Inside::Items(item), Part::OneLevel) => Ok(&mut **item),
        (Inside::Fields(fields), Part::Key(key)) => match fields.iter().position(|(known, _)| known == key) {
            Some(at) => Ok(&mut fields[at].1),
            None => Err(format!(
                "`{path}` is not a declared field{}",
                suggestion(key, fields.iter().map(|(known, _)| known))
            )),
        },
        _ => Err(format!("`{path}` is not a declared field")),
    })
}
