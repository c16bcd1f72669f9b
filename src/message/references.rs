//! Finding the names that a catalog uses and does not have. Fluent would show a person such a name in braces.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fluent_bundle::FluentResource;
use fluent_syntax::ast::{Attribute, CallArguments, Entry, Expression, InlineExpression, Pattern, PatternElement};

use super::numbers::NUMBER;
use crate::error::suggestion;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Function,
    Term,
    Message,
    Variable,
}

/// Names as a catalog spells them, such as `NUMBER`, `-brand` or `login.title`.
type Names = BTreeSet<(Kind, String)>;

/// A message or a term.
struct Definition<'a> {
    kind: Kind,
    id: &'a str,
    value: Option<&'a Pattern<&'a str>>,
    attributes: &'a [Attribute<&'a str>],
}

/// A sentence for each unknown name in each message or term of one locale.
pub(super) fn unknown_names(resources: &[Arc<FluentResource>]) -> Vec<String> {
    let definitions = definitions(resources);
    let mut known = Names::from([(Kind::Function, NUMBER.to_owned())]);
    for Definition { kind, id, value, attributes } in definitions.values() {
        if value.is_some() {
            known.insert((*kind, kind.spell(id, None)));
        }
        for attribute in *attributes {
            known.insert((*kind, kind.spell(id, Some(attribute.id.name))));
        }
    }

    let mut causes = Vec::new();
    for definition in definitions.values() {
        let user = definition.kind.spell(definition.id, None);
        for (kind, name) in definition.names_used().difference(&known).filter(|(kind, _)| *kind != Kind::Variable) {
            let alike = known.iter().filter(|(other, _)| other == kind).map(|(_, name)| name);
            causes.push(format!("`{user}` uses the unknown {} `{name}`{}", kind.noun(), suggestion(name, alike)));
        }
    }
    causes
}

/// The variables that the messages use, without their `$`.
pub(super) fn variables(resources: &[Arc<FluentResource>]) -> Vec<String> {
    let used = definitions(resources).into_values().flat_map(|definition| definition.names_used());
    used.filter(|(kind, _)| *kind == Kind::Variable).map(|(_, name)| name).collect()
}

/// What a bundle keeps: the last of each id, where a term and a message with one id count as the same.
fn definitions(resources: &[Arc<FluentResource>]) -> BTreeMap<&str, Definition<'_>> {
    let mut definitions = BTreeMap::new();
    for entry in resources.iter().flat_map(|resource| resource.entries()) {
        let definition = match entry {
            Entry::Message(message) => Definition {
                kind: Kind::Message,
                id: message.id.name,
                value: message.value.as_ref(),
                attributes: &message.attributes,
            },
            Entry::Term(term) => Definition {
                kind: Kind::Term,
                id: term.id.name,
                value: Some(&term.value),
                attributes: &term.attributes,
            },
            _ => continue,
        };
        definitions.insert(definition.id, definition);
    }
    definitions
}

impl Definition<'_> {
    fn names_used(&self) -> Names {
        let mut names = Names::new();
        for pattern in self.value.into_iter().chain(self.attributes.iter().map(|attribute| &attribute.value)) {
            gather_in_pattern(pattern, &mut names);
        }
        names
    }
}

impl Kind {
    fn noun(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Term => "term",
            Self::Message => "message",
            Self::Variable => "variable",
        }
    }

    fn spell(self, id: &str, attribute: Option<&str>) -> String {
        let dash = if self == Self::Term { "-" } else { "" };
        match attribute {
            Some(attribute) => format!("{dash}{id}.{attribute}"),
            None => format!("{dash}{id}"),
        }
    }
}

// The depth of this recursion is bounded by the limit on a message's brackets.
fn gather_in_pattern(pattern: &Pattern<&str>, names: &mut Names) {
    for element in &pattern.elements {
        if let PatternElement::Placeable { expression } = element {
            gather_in_expression(expression, names);
        }
    }
}

fn gather_in_expression(expression: &Expression<&str>, names: &mut Names) {
    match expression {
        Expression::Inline(inline) => gather_in_inline(inline, names),
        Expression::Select { selector, variants } => {
            gather_in_inline(selector, names);
            for variant in variants {
                gather_in_pattern(&variant.value, names);
            }
        }
    }
}

fn gather_in_inline(inline: &InlineExpression<&str>, names: &mut Names) {
    let (kind, id, attribute, arguments) = match inline {
        InlineExpression::FunctionReference { id, arguments } => (Kind::Function, id, &None, Some(arguments)),
        InlineExpression::TermReference { id, attribute, arguments } => (Kind::Term, id, attribute, arguments.as_ref()),
        InlineExpression::MessageReference { id, attribute } => (Kind::Message, id, attribute, None),
        InlineExpression::Placeable { expression } => return gather_in_expression(expression, names),
        InlineExpression::VariableReference { id } => (Kind::Variable, id, &None, None),
        InlineExpression::StringLiteral { .. } | InlineExpression::NumberLiteral { .. } => return,
    };
    names.insert((kind, kind.spell(id.name, attribute.as_ref().map(|attribute| attribute.name))));
    if let Some(CallArguments { positional, named }) = arguments {
        for argument in positional.iter().chain(named.iter().map(|argument| &argument.value)) {
            gather_in_inline(argument, names);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::message::Messages;

    fn causes(texts: &[&str]) -> Vec<String> {
        let mut messages = Messages::new();
        for text in texts {
            messages = messages.with("de", text).unwrap();
        }
        messages.warnings().into_iter().map(|(_, cause)| cause).collect()
    }

    #[test]
    fn a_warning_names_the_catalog_the_message_and_the_nearest_known_name() {
        let messages = Messages::new()
            .with("fr", "bye = { -brand }")
            .unwrap()
            .with("de", "-brand = Acme\n-team = Wir\nhello = { -brnad } { NUMBR($n) } { NUMBR($m) }")
            .unwrap();
        let expected = [
            ("messages.de", "`hello` uses the unknown function `NUMBR`; the nearest known name is `NUMBER`"),
            ("messages.de", "`hello` uses the unknown term `-brnad`; the nearest known name is `-brand`"),
            ("messages.fr", "`bye` uses the unknown term `-brand`"),
        ];
        assert_eq!(messages.warnings(), expected.map(|(place, cause)| (place.to_owned(), cause.to_owned())));
    }

    #[test]
    fn an_unknown_name_is_found_wherever_it_stands() {
        let cases = [
            ("a = { DATETIME($n) ->\n *[x] y\n}", "function `DATETIME`"),
            ("a = { $n ->\n *[x] {{ -gone }}\n}", "term `-gone`"),
            ("a = { NUMBER(ROUND($n)) }", "function `ROUND`"),
            ("a = b\n .title = { gone }", "message `gone`"),
            ("-a = { -gone }", "term `-gone`"),
            ("-t = x\na = { -t.gender ->\n *[x] y\n}", "term `-t.gender`"),
        ];
        for (text, unknown) in cases {
            let causes = causes(&[text]);
            assert!(causes.len() == 1 && causes[0].contains(unknown), "{text}: {causes:?}");
        }
    }

    #[test]
    fn the_texts_of_one_locale_count_together() {
        let texts = ["a = { -brand } { NUMBER($n) } { b }\nb = { GONE() }", "-brand = Acme\nb = mended"];
        assert_eq!(causes(&texts), [""; 0]);
    }

    #[test]
    fn a_term_that_a_message_hides_is_unknown() {
        let messages = Messages::new().with("en", "-brand = Acme\nbrand = Brand\na = { -brand }").unwrap();
        assert_eq!(messages.text("a", &Default::default()), "{-brand}");
        assert_eq!(messages.warnings().len(), 1);
    }
}
