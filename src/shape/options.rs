//! A field's options, and files.

use super::{Compute, Field};
use crate::expr::Expr;
use crate::predicate::Lookup;
use crate::rule::Binding;
use crate::spec::{Choice, Options};
use crate::value::{Text, Value};

/// # Options
impl Field {
    /// Allows only these choices. Anything else is an `element_of` issue.
    #[must_use]
    pub fn options(self, choices: impl IntoIterator<Item = impl Into<Choice>>) -> Self {
        self.with_options(Options::Fixed(choices.into_iter().map(Into::into).collect()))
    }

    /// Allows only the choices that `lookup` gives for other fields, as a list of values or of [`Choice`]s.
    /// A pick that is no longer offered stays entered, and is an `element_of` issue.
    #[must_use]
    pub fn options_from(self, paths: impl IntoIterator<Item = impl AsRef<str>>, lookup: impl Into<Lookup>) -> Self {
        let Compute { expr, functions } = Compute::with(paths, lookup);
        self.using(functions).with_options(Options::From(expr))
    }

    /// For options that are too many to list. `lookup` takes a [`Search`](crate::Search), with the values at `paths`.
    /// It finds options for [`Instance::search`](crate::Instance::search), and verifies each pick as a slow check.
    ///
    /// ```
    /// use mannerly::Search;
    /// use mannerly::prelude::*;
    ///
    /// let people = lookup("people", |search: Search| {
    ///     let is_wanted = |(id, name): &(&str, &str)| match &search.query {
    ///         Some(query) => name.contains(query),
    ///         None => search.resolve.contains(&Value::from(*id)),
    ///     };
    ///     let found = [("p1", "Ana Lund"), ("p2", "Cy Holm")].into_iter().filter(is_wanted);
    ///     found.map(|(id, name)| Choice::labelled(id, name)).collect::<Vec<_>>()
    /// });
    /// let form = Form::builder().field("owner", Field::string().options_by_search([""; 0], people)).build()?;
    /// assert!(form.check(serde_json::json!({ "owner": "p9" })).now().is_err());
    /// # Ok::<(), mannerly::BuildError>(())
    /// ```
    #[must_use]
    pub fn options_by_search(
        self,
        paths: impl IntoIterator<Item = impl AsRef<str>>,
        lookup: impl Into<Lookup>,
    ) -> Self {
        let Compute { expr, functions } = Compute::with(paths, lookup.into().searching());
        self.using(functions).with_options(Options::Search(expr))
    }

    /// Offers and allows one of the [`options`](Self::options) only while `binding` holds. Give those first.
    /// A pick that drops off stays entered, and is an `element_of` issue.
    #[must_use]
    pub fn option_visible_if(self, option: impl Into<Value>, binding: Binding) -> Self {
        let option = option.into();
        let choices = if let Some(Options::Fixed(choices)) = &self.spec.options { &choices[..] } else { &[] };
        match choices.iter().position(|choice| choice.value == option) {
            Some(position) => self.option_at_visible_if(position, binding),
            None => {
                let refusal = Expr::refused(format!("{option} is not among the field's fixed options"));
                self.with(|spec| spec.option_conditions.push((usize::MAX, refusal)))
            }
        }
    }

    pub(crate) fn option_at_visible_if(self, position: usize, binding: Binding) -> Self {
        self.using(binding.functions).with(|spec| spec.option_conditions.push((position, binding.expr)))
    }

    /// Makes the value a list: a set of its options, in their order and without repeats, or several files.
    /// `required` refuses `[]`, which otherwise skips the checks. Length checks count the picks.
    ///
    /// ```
    /// use mannerly::prelude::*;
    ///
    /// let form = Form::builder().field("diet", Field::string().options(["nuts", "milk"]).multiple()).build()?;
    /// let valid = form.check(serde_json::json!({ "diet": ["milk", "nuts", "milk"] })).now()?;
    /// assert_eq!(valid.value().get("diet"), &Value::from(["nuts", "milk"]));
    /// # Ok::<(), mannerly::BoxError>(())
    /// ```
    #[must_use]
    pub fn multiple(self) -> Self {
        self.with(|spec| spec.multiple = true)
    }

    fn with_options(self, options: Options) -> Self {
        self.with(|spec| {
            spec.options = Some(options);
            spec.option_conditions.clear();
        })
    }
}

/// # Files
impl Field {
    /// Takes only files whose content is of one of these types: `application/pdf`, `image/*`, or that of an
    /// extension, such as `.docx`.
    #[must_use]
    pub fn accept(self, types: impl IntoIterator<Item = impl Into<Text>>) -> Self {
        self.with(|spec| spec.file.accept.extend(types.into_iter().map(Into::into)))
    }

    /// Sets the size past which a file is refused. The default is 10 MiB.
    #[must_use]
    pub fn max_bytes(self, most: u64) -> Self {
        self.with(|spec| spec.file.max_bytes = Some(most))
    }
}
