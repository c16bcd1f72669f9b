//! Writes YAML for people: keys in their order, comments, and on one line whatever fits there.

use std::fmt::{self, Write};

use crate::value::{Text, Value};

const WIDTH: usize = 100;
/// YAML looks no further than 1024 characters for the colon after a key.
const LONGEST_PLAIN_KEY: usize = 1000;

#[derive(Clone)]
pub(super) enum Yaml {
    Scalar(Value),
    List(Vec<Yaml>),
    Mapping(Vec<(Text, Yaml)>),
    /// Stands in a mapping, in place of an entry.
    Comment(String),
}

impl From<Value> for Yaml {
    fn from(value: Value) -> Self {
        match value {
            Value::List(items) => Self::List(items.iter().map(Self::of).collect()),
            Value::Map(entries) => Self::mapping(entries.iter().map(|(key, value)| (key.clone(), Self::of(value)))),
            scalar => Self::Scalar(scalar),
        }
    }
}

impl Yaml {
    pub(super) fn of(value: impl Into<Value>) -> Self {
        Self::from(value.into())
    }

    pub(super) fn mapping(entries: impl IntoIterator<Item = (impl Into<Text>, Self)>) -> Self {
        Self::Mapping(entries.into_iter().map(|(key, value)| (key.into(), value)).collect())
    }

    pub(super) fn entry(key: &str, value: Self) -> Self {
        Self::mapping([(key, value)])
    }

    /// Nothing, the only item, or what `join` makes of the list.
    pub(super) fn one_or(mut items: Vec<Self>, join: impl FnOnce(Self) -> Self) -> Option<Self> {
        if items.len() > 1 { Some(join(Self::List(items))) } else { items.pop() }
    }

    pub(super) fn to_value(&self) -> Value {
        match self {
            Self::Scalar(value) => value.clone(),
            Self::List(items) => Value::List(items.iter().map(Self::to_value).collect()),
            Self::Mapping(entries) => {
                Value::Map(entries.iter().map(|(key, it)| (key.clone(), it.to_value())).collect())
            }
            Self::Comment(_) => Value::Absent,
        }
    }

    /// Writes a list or a mapping a line for each item. `is_begun` if the first line has its indentation already.
    fn write_block(&self, f: &mut fmt::Formatter<'_>, indent: usize, is_begun: bool) -> fmt::Result {
        let margin = |index: usize| if index == 0 && is_begun { 0 } else { indent };
        match self {
            Self::List(items) => items.iter().enumerate().try_for_each(|(index, item)| {
                write!(f, "{:1$}- ", "", margin(index))?;
                match item.on_one_line(indent + 2) {
                    Some(line) => writeln!(f, "{line}"),
                    None => item.write_block(f, indent + 2, true),
                }
            }),
            Self::Mapping(entries) => entries.iter().enumerate().try_for_each(|(index, (key, value))| {
                write!(f, "{:1$}", "", margin(index))?;
                value.write_entry(f, &quoted(key), indent)
            }),
            Self::Scalar(_) | Self::Comment(_) => Ok(()),
        }
    }

    fn write_entry(&self, f: &mut fmt::Formatter<'_>, key: &str, indent: usize) -> fmt::Result {
        if let Self::Comment(note) = self {
            return writeln!(f, "# {}", note.replace(needs_escape, " ").trim_end());
        }
        if key.len() > LONGEST_PLAIN_KEY { write!(f, "? {key}\n{:indent$}:", "") } else { write!(f, "{key}:") }?;
        let is_of_fields = key == "fields" && matches!(self, Self::Mapping(entries) if !entries.is_empty());
        match self.on_one_line(indent + key.len() + 2).filter(|_| !is_of_fields) {
            Some(line) => writeln!(f, " {line}"),
            None => writeln!(f).and_then(|()| self.write_block(f, indent + 2, false)),
        }
    }

    fn on_one_line(&self, column: usize) -> Option<String> {
        let mut line = String::new();
        let room = match self {
            Self::List(items) if !items.is_empty() => WIDTH.saturating_sub(column),
            Self::Mapping(entries) if !entries.is_empty() => WIDTH.saturating_sub(column),
            _ => usize::MAX,
        };
        self.write_flow(&mut line, room).map(|()| line)
    }

    fn write_flow(&self, line: &mut String, room: usize) -> Option<()> {
        match self {
            Self::Scalar(Value::Text(text)) => line.push_str(&quoted(text)),
            Self::Scalar(other) => write!(line, "{other}").ok()?,
            Self::List(items) => {
                line.push('[');
                for (index, item) in items.iter().enumerate() {
                    line.push_str(if index == 0 { "" } else { ", " });
                    item.write_flow(line, room)?;
                }
                line.push(']');
            }
            Self::Mapping(entries) => {
                line.push('{');
                for (index, (key, value)) in entries.iter().enumerate() {
                    write!(line, "{} {}: ", if index == 0 { "" } else { "," }, quoted(key)).ok()?;
                    value.write_flow(line, room).filter(|()| key.as_str() != "fields")?;
                }
                line.push_str(if entries.is_empty() { "}" } else { " }" });
            }
            Self::Comment(_) => return None,
        }
        (line.len() <= room).then_some(())
    }
}

impl fmt::Display for Yaml {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_block(f, 0, false)
    }
}

/// The text with the least quoting under which any YAML reader takes it as text.
fn quoted(text: &str) -> String {
    const RESERVED: &[&str] = &["true", "false", "null", "yes", "no", "on", "off", "y", "n"];
    let is_plain = text.starts_with(|first: char| first.is_alphabetic() || first == '$')
        && text.chars().all(|letter| letter.is_alphanumeric() || " _-./$+()'".contains(letter))
        && !text.ends_with(' ')
        && !RESERVED.iter().any(|word| text.eq_ignore_ascii_case(word));
    if is_plain {
        return text.into();
    }
    if !text.contains(needs_escape) {
        return format!("'{}'", text.replace('\'', "''"));
    }
    let escaped = text.chars().map(|letter| match letter {
        '"' | '\\' | '\n' | '\t' | '\r' => letter.escape_default().to_string(),
        _ if needs_escape(letter) => format!("\\u{:04X}", u32::from(letter)),
        _ => letter.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

fn needs_escape(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}
