//! From the journal of an edit to the agenda: what each write means for rules, flags and subscribers.

use std::ops::Range;

use super::Settler;
use crate::engine::Author;
use crate::engine::journal::{Journal, Splice, Was};
use crate::engine::tree::{Entry, Facts, Flags, FrameId, Life, Loc};
use crate::message::Issue;
use crate::plan::{Extent, Is};
use crate::value::Value;

impl Settler<'_> {
    /// Brings a state that was just filled into play.
    pub(in crate::engine) fn start(&mut self, journal: &mut Journal) {
        self.moving_rows(|settler| settler.activate(FrameId::ROOT));
        self.forget_creations(journal);
        journal.partly_hosts = Vec::new();
        self.settle();
    }

    /// Tells the rules what the journal's writes have changed, and runs them.
    #[inline(always)]
    pub(in crate::engine) fn commit(&mut self, journal: &mut Journal, author: Author) {
        if journal.records.iter().any(|record| record.splice().is_some()) {
            self.moving_rows(|settler| settler.commit_splices(journal, author));
            self.forget_creations(journal);
        }
        for record in &journal.records {
            if let Was::Entry(old) = &record.was {
                self.tree.cell_mut(record.at).flags.remove(Flags::JOURNALED);
                match author {
                    Author::Person => self.commit_entry(record.at, old, author),
                    Author::Host => self.commit_hosts_entry(record.at, old, &journal.partly_hosts),
                }
            }
        }
        if author == Author::Host {
            journal.partly_hosts = Vec::new();
        }
        self.settle();
    }

    /// A row that was made and removed again in one edit never came into play.
    fn forget_creations(&mut self, journal: &mut Journal) {
        for created in std::mem::take(&mut journal.created) {
            if self.tree.frame(created.row).life == Life::New {
                self.tree.set_life(created.row, Life::Removed);
            }
        }
    }

    fn commit_splices(&mut self, journal: &Journal, author: Author) {
        let splices = journal.records.iter().filter_map(|record| Some((record.at, record.splice()?)));
        let splices: Vec<(Loc, &Splice)> = splices.collect();
        for row in splices.iter().flat_map(|(_, splice)| &splice.removed) {
            if !self.tree.frame(*row).is_linked {
                self.deactivate(*row);
            }
        }
        let mut lists: Vec<Loc> = splices.iter().map(|(list, _)| *list).collect();
        lists.sort_unstable();
        lists.dedup();
        for list in lists {
            if author == Author::Host {
                self.adopt_rows(list);
            }
            if self.tree.frame(list.frame).is_in_play() {
                // With one splice its own rows are the only new ones; several may have shifted each other's.
                let new = if let [(_, only)] = splices[..] { only.span() } else { 0..self.tree.order(list).len() };
                self.commit_rows(list, new, author);
            }
        }
    }

    fn adopt_rows(&mut self, list: Loc) {
        self.lift_shadows(list);
        // Now, since the old rows may be freed.
        self.silence_departed();
        self.tree.adopt_rows(list);
        // In a disabled list, only the host's rows count for conditions.
        for row in self.tree.children(list).collect::<Vec<_>>() {
            self.notify_readers(row, Extent::Visibility);
            self.refresh(row);
        }
    }

    fn commit_rows(&mut self, list: Loc, new: Range<usize>, author: Author) {
        for index in new {
            let row = self.tree.order(list)[index];
            if !self.tree.frame(row).is_in_play() {
                self.activate(row);
            }
        }
        self.cast_shadows(list);
        self.announce_length(list);
        // Conditions read a disabled list as the host gave it, whatever its rows' own visibility does.
        self.notify_readers(list, if author == Author::Host { Extent::Length } else { Extent::Order });
        self.note_entered(list, author);
        self.note_new_value(list);
        self.refresh(list);
        for field in &self.plan[list.field].details.reported_from_rows {
            self.mark_changed(self.tree.seen_from(list.frame, *field));
        }
        // A row that has lost or gained its own rows may have left or joined its list's clean value.
        let mut inner = list;
        while let Some(outer) = self.tree.parent(inner) {
            if self.plan[inner.field].is(Is::ROW) {
                self.announce_length(outer);
            }
            inner = outer;
        }
    }

    #[inline(always)]
    fn commit_entry(&mut self, at: Loc, old: &Entry, author: Author) {
        let cell = self.tree.cell(at);
        let is_changed = !cell.entry.means_the_same(old);
        if !is_changed && author == Author::Person && cell.entry.entered().is_identical(old.entered()) {
            return;
        }
        if self.tree.frame(at.frame).is_in_play() {
            // What was entered decides which of two dependent options a pick stands for.
            let is_respelt = !is_changed
                && self.plan[at.field].details.options_rule.is_some()
                && !cell.entry.entered().is_identical(old.entered());
            // A search labels the pick of a disabled field too.
            let is_read = cell.is_active() || self.plan[at.field].has_search();
            if (is_changed || is_respelt) && is_read || self.may_have_shifted_issues(at) {
                self.notify_readers(at, Extent::Length);
            }
            self.note_entered(at, author);
            if is_changed {
                self.note_new_value(at);
            } else if is_respelt {
                self.outbox.outdate_model(self.tree, at);
            }
        }
        self.refresh(at);
    }

    fn commit_hosts_entry(&mut self, at: Loc, old: &Entry, partly_hosts: &[(Loc, Entry)]) {
        let is_in_play = self.tree.frame(at.frame).is_in_play();
        let cell = self.tree.cell_mut(at);
        // Conditions read a disabled field as the host gave it.
        let is_read = is_in_play && !cell.is_active() && !cell.entry.means_the_same(&cell.initial);
        let partly = partly_hosts.iter().rfind(|(written, _)| *written == at);
        cell.initial = partly.map_or(&cell.entry, |(_, initial)| initial).clone();
        if is_read {
            self.notify_readers(at, Extent::Visibility);
        }
        // A disabled list's length, too, which a hidden row would not announce.
        if let Some(list) = self.tree.parent(at).filter(|_| is_in_play && self.plan[at.field].is(Is::ROW))
            && !self.tree.cell(list).is_active()
        {
            self.notify_readers(list, Extent::Length);
        }
        self.commit_entry(at, old, Author::Host);
    }

    /// The same clean value may come from items at other positions, and issues name those.
    fn may_have_shifted_issues(&self, at: Loc) -> bool {
        matches!(self.tree.cell(at).entry.entered(), Value::List(_) | Value::Map(_))
            && !self.plan[at.field].is_container()
            && self.tree.cell(Loc::ROOT).facts.contains(Facts::HAS_ISSUES)
    }

    /// What was entered has changed, if only in its spelling.
    #[inline(always)]
    fn note_entered(&mut self, at: Loc, author: Author) {
        self.outbox.revise();
        self.mark_changed(at);
        if author == Author::Person {
            self.outbox.raise_flag(self.tree, at, Flags::EDITED);
        }
    }

    /// The host's issues were about the old value, and about the containers that held it.
    #[inline(always)]
    pub(super) fn note_new_value(&mut self, at: Loc) {
        self.outbox.outdate_model(self.tree, at);
        if !self.host_issues.is_empty() {
            for outer in self.tree.ancestry(at).collect::<Vec<_>>() {
                self.clear_host_issues(outer);
            }
        }
    }

    pub(in crate::engine) fn add_host_issue(&mut self, at: Loc, issue: Issue) {
        self.host_issues.add(self.tree, at, issue);
        self.mark_changed(at);
        self.refresh_findings(at);
    }

    pub(in crate::engine) fn clear_host_issues(&mut self, at: Loc) {
        if self.host_issues.remove(self.tree, at) {
            self.mark_changed(at);
            self.refresh_findings(at);
        }
    }
}
