//! The Fluent messages of one locale.

use std::sync::Arc;

use fluent_bundle::FluentResource;
use fluent_bundle::concurrent::FluentBundle;
use fluent_syntax::ast::PatternElement;

use super::Locale;
use super::arguments::Arguments;
use super::numbers::{DecimalMark, NUMBER, number};
use crate::error::guarded;

/// Most messages have no variables, so these are made on demand.
pub(super) type LazyArguments<'a, 'b> = &'a dyn Fn() -> &'a Arguments<'b>;

type Bundle = FluentBundle<Arc<FluentResource>>;

pub(super) struct Catalog {
    resources: Vec<Arc<FluentResource>>,
    short_tag: Option<Locale>,
    // A bundle writes numbers in one fixed way, but the readers of a catalog differ: `de` serves `de-CH` too.
    with_dots: Bundle,
    with_commas: Bundle,
}

/// A message with its variables filled in.
pub(super) struct Written {
    pub(super) text: String,
    /// Whether the text shows the name of a variable that was not given.
    pub(super) has_gap: bool,
}

impl Catalog {
    pub(super) fn new(locale: &Locale, resources: Vec<Arc<FluentResource>>) -> Self {
        Self {
            short_tag: locale.without_implied_script(),
            with_dots: bundle(locale, &resources, DecimalMark::Dot),
            with_commas: bundle(locale, &resources, DecimalMark::Comma),
            resources,
        }
    }

    pub(super) fn resources(&self) -> &[Arc<FluentResource>] {
        &self.resources
    }

    /// What ICU's fallback calls the catalog's locale, if not by its own tag: `zh` for `zh-Hans`.
    pub(super) fn short_tag(&self) -> Option<&Locale> {
        self.short_tag.as_ref()
    }

    pub(super) fn has(&self, id: &str) -> bool {
        self.with_dots.has_message(id)
    }

    pub(super) fn write(&self, id: &str, arguments: LazyArguments<'_, '_>) -> Option<Written> {
        let pattern = self.with_dots.get_message(id)?.value()?;
        if let [PatternElement::TextElement { value }] = pattern.elements[..] {
            return Some(Written { text: value.to_owned(), has_gap: false });
        }
        let Arguments { variables, mark } = arguments();
        let bundle = match mark {
            DecimalMark::Dot => &self.with_dots,
            DecimalMark::Comma => &self.with_commas,
        };
        let mut errors = Vec::new();
        // Fluent panics on a plural of a number that is too large, which a catalog can write as a literal.
        let text = guarded(|| bundle.format_pattern(pattern, Some(variables), &mut errors).into_owned()).ok()?;
        // A selector without its variable is an error too, but then the default variant reads well.
        let has_gap = !errors.is_empty() && text.contains("{$");
        Some(Written { text, has_gap })
    }
}

fn bundle(locale: &Locale, resources: &[Arc<FluentResource>], mark: DecimalMark) -> Bundle {
    let mut bundle = FluentBundle::new_concurrent(vec![locale.id().clone()]);
    bundle.set_use_isolating(false);
    bundle.set_formatter(Some(mark.formatter()));
    // Fails only on a name that is taken, and the bundle is new.
    let _ = bundle.add_function(NUMBER, number);
    for resource in resources {
        bundle.add_resource_overriding(resource.clone());
    }
    bundle
}

pub(super) fn parse(source: &str) -> Result<Arc<FluentResource>, String> {
    // Fluent's parser recurses on braces and on calls, with no limit of its own. Closing ones are not counted,
    // since text can hold them too. No expression goes on past the start of the next message.
    const MOST: usize = 100;
    let mut opened = 0;
    for (index, line) in source.lines().enumerate() {
        let is_id = |id: &str| {
            id.starts_with(char::is_alphabetic)
                && id.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter))
        };
        let starts_message =
            line.strip_prefix('-').unwrap_or(line).split_once('=').is_some_and(|(id, _)| is_id(id.trim_end()));
        opened = line.matches(['{', '(']).count() + if starts_message { 0 } else { opened };
        if opened > MOST {
            return Err(format!("line {}: a message is past the limit of {MOST} opening brackets", index + 1));
        }
    }
    FluentResource::try_new(source.to_owned()).map(Arc::new).map_err(|(_, errors)| {
        let line = |at: usize| source.bytes().take(at).filter(|byte| *byte == b'\n').count() + 1;
        errors.first().map(|error| format!("line {}: {error}", line(error.pos.start))).unwrap_or_default()
    })
}
