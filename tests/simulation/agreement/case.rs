//! All that it takes to repeat a schedule.

use std::fmt;
use std::time::{Duration, SystemTime};

use mannerly::{Form, Instance, Normalization, Setup, Value};

use super::actions::{Action, Change};
use super::description::{Description, Pattern, Shape, Spec};

#[derive(Clone)]
pub(super) struct Case {
    pub(super) seed: u64,
    pub(super) description: Description,
    pub(super) client: Client,
    /// The host's initial values.
    pub(super) host: Value,
    pub(super) actions: Vec<Action>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Client {
    pub(super) converters: &'static str,
    pub(super) locale: &'static str,
}

impl Client {
    pub(super) const JSON: Self = Self { converters: "json", locale: "en" };
}

/// The fixed clock: noon on 2026-06-15, which lies between the dates that are entered.
pub(super) fn clock() -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_secs(1_781_524_800)
}

impl Case {
    pub(super) fn setup(&self) -> Setup {
        let setup = Setup::new(self.host.clone()).clock(clock).files(super::uploads::files());
        setup.converters(self.client.converters).locale(self.client.locale.parse().unwrap())
    }

    pub(super) async fn replay(&self, form: &Form) -> Instance {
        let instance = form.instantiate(self.setup()).unwrap();
        for action in &self.actions {
            action.apply(&instance).await;
        }
        instance
    }

    /// The lax lists to which the person has sent nested lists.
    pub(super) fn flattened_lists(&self) -> Vec<Pattern> {
        let fields = self.description.root.subtree();
        let mut lists = Vec::new();
        for change in self.actions.iter().flat_map(Action::changes) {
            let (pattern, value) = match change {
                Change::Set(path, value) => (pattern_of(path), value),
                Change::Insert(list, _, value) => (pattern_of(list) + ".+", value),
                Change::Unset(_) | Change::Remove(_) | Change::Move(..) => continue,
            };
            if let Some(spec) = fields.iter().find(|spec| spec.pattern == pattern) {
                gather_flattened(spec, value, &mut lists);
            }
        }
        lists
    }
}

fn gather_flattened(spec: &Spec, sent: &Value, lists: &mut Vec<Pattern>) {
    match (spec.shape, sent) {
        (Shape::Object, _) => {
            for member in &spec.inside {
                gather_flattened(member, sent.get(member.key()), lists);
            }
        }
        (Shape::List, Value::List(items)) => {
            if spec.normalization == Normalization::Lax && items.iter().any(|item| item.as_list().is_some()) {
                lists.push(spec.pattern.clone());
            }
            for item in items {
                gather_flattened(&spec.inside[0], item, lists);
            }
        }
        _ => {}
    }
}

/// The path with one `+` for each row, also where nested positions such as `2.0` name it.
pub(super) fn pattern_of(path: &str) -> Pattern {
    let mut segments = Vec::new();
    for segment in path.split('.') {
        let is_row = segment.starts_with(|first: char| first == '@' || first.is_ascii_digit());
        if !is_row {
            segments.push(segment);
        } else if segments.last() != Some(&"+") {
            segments.push("+");
        }
    }
    segments.join(".")
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "form:\n{}", self.description)?;
        writeln!(f, "client: {} in {}", self.client.converters, self.client.locale)?;
        write!(f, "host: {:?}\nactions:", self.host)?;
        for action in &self.actions {
            write!(f, "\n  {action:?}")?;
        }
        Ok(())
    }
}
