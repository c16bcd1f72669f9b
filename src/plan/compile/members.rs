//! The members of an object. Those in its sections are its own, and so are the keys of its notes and sections.

use foldhash::{HashMap, HashSet};

use super::fields::Position;
use super::{Built, Compiler};
use crate::BuildError;
use crate::plan::{FieldId, Members};
use crate::spec::{FieldSpec, Inside};
use crate::value::{Kind, Text};

/// What has been declared on one level of the data so far.
#[derive(Default)]
struct Level {
    fields: Vec<FieldId>,
    valueless: Vec<(Text, FieldId)>,
    keys: HashSet<Text>,
    submitted_keys: HashSet<Text>,
}

impl Compiler<'_> {
    pub(super) fn declare_members(
        &mut self,
        object: FieldId,
        declared: Vec<(Text, FieldSpec)>,
        at: &Position<'_>,
    ) -> Built<Members> {
        let mut level = Level::default();
        let inside =
            Position { key: Text::default(), parent: Some(object), section: None, place: at.place.clone(), ..*at };
        self.plan[object].details.layout = self.declare_layout(declared, &inside, &mut level)?;
        let Level { fields, valueless, .. } = level;
        let by_key: HashMap<Text, usize> =
            fields.iter().enumerate().map(|(position, field)| (self.plan[*field].key.clone(), position)).collect();
        let mut sorted = fields.clone();
        sorted.sort_by_key(|field| &self.plan[*field].key);
        Ok(Members { fields, by_key, sorted, valueless })
    }

    /// Declares what stands directly in an object or a section.
    fn declare_layout(
        &mut self,
        declared: Vec<(Text, FieldSpec)>,
        inside: &Position<'_>,
        level: &mut Level,
    ) -> Built<Vec<FieldId>> {
        let mut layout = Vec::new();
        for (key, field) in declared {
            let place = inside.place.key("fields").key(&key);
            if !level.keys.insert(key.clone()) {
                return Err(BuildError::new(place, format!("the field `{key}` is declared twice")));
            }
            let submitted = field.rename.clone().unwrap_or(key.clone());
            if !field.kind.is_valueless() && !level.submitted_keys.insert(submitted.clone()) {
                return Err(BuildError::new(place, format!("two fields would be submitted as `{submitted}`")));
            }
            let at = Position { key, place, ..*inside };
            let id = match field.kind {
                Kind::Section => self.declare_section(field, at, level)?,
                _ => self.declare(field, &at)?,
            };
            if self.plan[id].kind.is_valueless() {
                level.valueless.push((self.plan[id].key.clone(), id));
            } else {
                level.fields.push(id);
            }
            layout.push(id);
        }
        Ok(layout)
    }

    fn declare_section(&mut self, mut section: FieldSpec, at: Position<'_>, level: &mut Level) -> Built<FieldId> {
        let members = match std::mem::take(&mut section.inside) {
            Inside::Fields(members) if !members.is_empty() => members,
            _ => return Err(BuildError::new(&at.place, "a section needs `fields`")),
        };
        let id = self.declare(section, &at)?;
        self.plan[id].details.layout = self.declare_layout(members, &Position { section: Some(id), ..at }, level)?;
        self.plan[id].details.end = FieldId(self.plan.fields.len() as u32);
        self.plan[id].details.section_size = self.plan.with_section_members(id).count() - 1;
        Ok(id)
    }
}
