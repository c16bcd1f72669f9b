//! From a path to a field, and back.

use super::{Label, Loc, Tree};
use crate::Error;
use crate::error::suggestion;
use crate::plan::{Is, TemplateId};
use crate::value::{Kind, Path, Segment};

impl Tree {
    #[inline]
    pub(crate) fn locate(&self, path: &str) -> Result<Loc, Error> {
        match self.plan.by_path.get(path) {
            Some(field) => Ok(Loc::ROOT.beside(*field)),
            None => self.follow(path).and_then(|(at, within)| {
                if within.is_root() { Ok(at) } else { Err(self.unknown(path, at, within.as_str())) }
            }),
        }
    }

    /// The innermost field on the way of `path`, and what is left of the path there. A missing row is an error.
    pub(crate) fn follow(&self, path: &str) -> Result<(Loc, Path), Error> {
        let mut at = Loc::ROOT;
        let mut within = Path::root();
        for (depth, segment) in Path::split(path).enumerate() {
            let field = &self.plan[at.field];
            match segment? {
                _ if depth > self.plan.limits.depth => {
                    return Err(Error::limit("a path", self.plan.limits.depth, "levels"));
                }
                segment if field.kind == Kind::List => at = self.row_at(at, &segment)?,
                Segment::Key(key) => match field.named(&key).filter(|_| within.is_root()) {
                    Some(member) => at = at.beside(member),
                    None => within = within.key(&key),
                },
                _ => return Err(Error::unknown_path(format!("`{path}` names a row where there is no list"))),
            }
        }
        Ok((at, within))
    }

    /// The field that `path` names, or lies inside of if the field is one value, with what is left of the path.
    pub(crate) fn place(&self, path: &str) -> Result<(Loc, Path), Error> {
        let (at, within) = self.follow(path)?;
        self.require_value(at)?;
        if !within.is_root() && !self.plan[at.field].members().is_empty() && !self.plan.is_inferred {
            return Err(self.unknown(path, at, within.as_str()));
        }
        Ok((at, within))
    }

    /// Refuses a note or a section.
    pub(crate) fn require_value(&self, at: Loc) -> Result<(), Error> {
        let field = &self.plan[at.field];
        if !field.is(Is::VALUELESS) {
            return Ok(());
        }
        Err(Error::unknown_path(format!("`{}` is a {}, which has no value", self.path_by_id(at), field.kind.name())))
    }

    fn row_at(&self, list: Loc, segment: &Segment<'_>) -> Result<Loc, Error> {
        let frame = match segment {
            Segment::Row(id) => self.rows(list).and_then(|rows| rows.by_id.get(id)),
            other => other.index().and_then(|index| self.order(list).get(index)),
        };
        frame.map(|frame| self.row(*frame)).ok_or_else(|| {
            let row = match segment {
                Segment::Row(id) => format!("`@{id}`"),
                Segment::Key(key) => format!("`{key:.40}`"),
                Segment::OneLevel | Segment::AnyLevels => "named by a pattern".into(),
            };
            Error::unknown_path(format!("the list `{}` has no row {row}", self.path_by_id(list)))
        })
    }

    #[cold]
    fn unknown(&self, path: &str, at: Loc, within: &str) -> Error {
        let known = self.plan[at.field].members().iter().map(|member| &self.plan[*member].key);
        Error::unknown_path(format!("the form has no field `{path:.200}`{}", suggestion(within, known)))
    }

    /// The path with rows by id, which holds for as long as the field does.
    pub(crate) fn path_by_id(&self, at: Loc) -> Path {
        self.path_with(at, &|list, row| list.row(self.frame(row.frame).id))
    }

    /// The path with rows by their position, which in a flattened list is the one that they were entered at.
    pub(crate) fn path_by_index(&self, at: Loc) -> Path {
        self.path_with(at, &|list, row| self.row_path(list, row, self.index_of(row)))
    }

    /// The path with one index for each row, however it was entered, so that it matches a codec's pattern.
    pub(crate) fn path_for_codecs(&self, at: Loc) -> Path {
        self.path_with(at, &|list, row| list.index(self.index_of(row)))
    }

    /// Finding it takes time, unless the rows are as they were created.
    fn index_of(&self, row: Loc) -> usize {
        let id = self.frame(row.frame).id as usize;
        let order = self.parent(row).map_or(&[][..], |list| self.order(list));
        // A row that is being made is not in the order yet, and its id is where it will stand.
        let may_have_moved = order.get(id) != Some(&row.frame) && self.frame(row.frame).is_linked;
        let position = if may_have_moved { order.iter().position(|frame| *frame == row.frame) } else { None };
        position.unwrap_or(id)
    }

    /// The path of the row at `index` of the list or map at `list`.
    pub(crate) fn row_path(&self, list: &Path, row: Loc, index: usize) -> Path {
        match self.frame(row.frame).label.as_deref() {
            Some(Label::Key(key)) => list.key(key),
            Some(Label::Entered(position)) => list.join(position),
            None => list.index(index),
        }
    }

    fn path_with(&self, at: Loc, row_path: &dyn Fn(&Path, Loc) -> Path) -> Path {
        let field = &self.plan[at.field];
        let Some(parent) = self.parent(at).filter(|_| field.template != TemplateId::ROOT) else {
            return field.path.clone();
        };
        let outer = self.path_with(parent, row_path);
        match self.frame(at.frame).label.as_deref() {
            _ if !field.is(Is::ROW) => outer.key(&field.key),
            Some(Label::Key(key)) => outer.key(key),
            _ => row_path(&outer, at),
        }
    }
}
