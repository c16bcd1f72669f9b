//! The value of a set of options, and that of a file field.

use foldhash::HashSet;

use super::{How, Source, Writer};
use crate::engine::tree::{Loc, Notes};
use crate::expr::mistyped;
use crate::input::{Normalization, flattened};
use crate::message::Issue;
use crate::plan::Is;
use crate::spec::Choice;
use crate::value::{Kind, Value};

impl Writer<'_> {
    /// Each pick is cleaned as a lone one would be. What is no option stays, for the field's check to report.
    pub(super) fn clean_set(&mut self, at: Loc, sent: &Value, notes: &mut Notes, how: How) -> Result<Value, Issue> {
        let field = &self.plan[at.field];
        let kind = field.kind_of_one();
        let mut decoded = sent.clone();
        if how.is_converted {
            let path = || self.tree.path_for_codecs(at);
            decoded = self.session.client.converters.decode_set(kind, path, sent, &self.tree.cell(at).entry.value)?;
        }
        notes.decoded = decoded.clone();
        let Some(entered) = decoded.as_list() else {
            let whole = self.prepare(at, if decoded.is_blank() { Value::Absent } else { decoded }, notes, how);
            let is_allowed = whole.is_absent() || whole.is_null() && field.details.spec.nullable;
            return match &whole {
                // It is what stands in for null.
                Value::List(picks) => Ok(self.arranged(at, picks.iter().map(|pick| (pick, pick)))),
                _ if is_allowed => Ok(whole),
                _ => Err(mistyped(Kind::List, &whole)),
            };
        };
        let is_lax = field.normalization == Normalization::Lax;
        let entered: Vec<&Value> = if is_lax {
            flattened(entered).into_iter().map(|(_, pick)| pick).collect()
        } else {
            entered.iter().collect()
        };
        let mut picks = Vec::new();
        for pick in entered {
            let clean = self.clean(at, notes, |cleaner| cleaner.clean(pick.clone(), kind));
            let clean = self.run_before(at, clean, notes);
            if !(clean.is_blank() || is_lax && clean.is_empty()) {
                picks.push((pick, kind.read(&clean).unwrap_or(clean)));
            }
        }
        let set = self.arranged(at, picks.iter().map(|(entered, clean)| (*entered, clean)));
        Ok(self.unless_dropped(at, set))
    }

    fn arranged<'v>(&self, at: Loc, picks: impl Iterator<Item = (&'v Value, &'v Value)>) -> Value {
        let field = &self.plan[at.field];
        let fixed = field.fixed_options().map_or(&[][..], |choices| choices);
        let mut picks = Choice::arranged(fixed, field.normalization, picks);
        // Such options order the picks as they are read. Until then any order serves that makes one set one value.
        if field.fixed_options().is_none() && !field.has_search() {
            picks.sort_by_cached_key(Value::to_string);
        }
        picks.into()
    }

    /// Of a client's file only the id counts. The host's own are taken as they are, and while they are unchanged.
    pub(super) fn clean_files(&mut self, at: Loc, sent: &Value, how: How) -> Result<Value, Issue> {
        let field = &self.plan[at.field];
        if sent.is_blank() || sent.is_null() {
            let blank = self.unless_dropped(at, if sent.is_null() { Value::Null } else { Value::Absent });
            let is_allowed = blank.is_absent() || field.details.spec.nullable;
            return if is_allowed { Ok(blank) } else { Err(mistyped(Kind::File, sent)) };
        }
        if how.source == Source::Host {
            for file in field.each(sent) {
                self.tree.hosts_files.get_or_insert_default().add(at.field, file);
            }
        }
        let read = |file: &Value| match self.tree.hosts_files.as_ref().and_then(|hosts| hosts.find(at.field, file)) {
            _ if how.may_set_readonly() && field.is(Is::READONLY) => Ok(file.clone()),
            Some(known) => Ok(known.clone()),
            None => field.details.spec.file.value_of(file.get("id").as_str().unwrap_or_default()),
        };
        if !field.is(Is::MULTIPLE) {
            return read(sent);
        }
        let sent = sent.as_list().ok_or_else(|| mistyped(Kind::List, sent))?;
        let mut files = sent.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        let mut seen = HashSet::default();
        files.retain(|file| seen.insert(file.clone()));
        Ok(self.unless_dropped(at, files.into()))
    }
}
