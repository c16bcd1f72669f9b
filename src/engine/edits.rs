//! Edits. Each is a transaction: it is written whole, and only then do rules see it.

use super::history::Direction;
use super::read::View;
use super::tree::{Flags, Loc};
use super::{Author, Engine, State, Writer};
use crate::Error;
use crate::value::Value;

impl Engine<'_> {
    /// A transaction of one `set`, as a keystroke is.
    #[inline]
    pub(crate) fn set_alone(&mut self, path: &str, value: Value, author: Author) -> Result<(), Error> {
        let at = self.write_and_commit(author, |writer| writer.set(path, value, author))?;
        let State { tree, journal, history, .. } = &mut *self.state;
        match author {
            Author::Host => history.protect(tree, journal),
            Author::Person if at != Loc::ROOT && self.plan[at.field].is_container() => {
                history.add_step_of_container(tree, journal, at);
            }
            Author::Person => history.add_step(tree, journal),
        }
        Ok(())
    }

    /// Runs a person's `edit` as one change and one step of undo: rules see all of it or, if it fails, none.
    pub(crate) fn transact<T>(&mut self, edit: impl FnOnce(&mut Writer<'_>) -> Result<T, Error>) -> Result<T, Error> {
        let result = self.write_and_commit(Author::Person, edit)?;
        let State { tree, journal, history, .. } = &mut *self.state;
        history.add_step(tree, journal);
        Ok(result)
    }

    /// Leaves the journal for the history to take.
    #[inline(always)]
    fn write_and_commit<T>(
        &mut self,
        author: Author,
        edit: impl FnOnce(&mut Writer<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let result = edit(&mut self.writer());
        if result.is_ok() {
            self.commit(author);
        } else {
            self.state.journal.roll_back(&mut self.state.tree);
        }
        result
    }

    #[inline(always)]
    fn commit(&mut self, author: Author) {
        let (mut settler, journal) = self.settler();
        settler.commit(journal, author);
    }

    /// Takes the last step back, and says whether there was one.
    pub(crate) fn undo(&mut self) -> bool {
        self.travel(Direction::Undo)
    }

    pub(crate) fn redo(&mut self) -> bool {
        self.travel(Direction::Redo)
    }

    fn travel(&mut self, direction: Direction) -> bool {
        let State { tree, journal, history, .. } = &mut *self.state;
        if !history.revert_step(direction, tree, journal) {
            return false;
        }
        tree.forget_entered_positions(None);
        self.commit(Author::Person);
        let State { tree, journal, history, .. } = &mut *self.state;
        history.keep_inverse(direction, tree, journal);
        true
    }

    /// Returns to the initial values and rows, and clears the flags, the host's errors and the history.
    pub(crate) fn reset(&mut self) {
        self.writer().restore_initial();
        self.commit(Author::Person);
        self.clear_history();
        self.clear_host_issues(Loc::ROOT);
        let State { tree, outbox, jobs, .. } = &mut *self.state;
        for at in tree.descendants(Loc::ROOT) {
            let flags = &mut tree.cell_mut(at).flags;
            if flags.intersects(Flags::TOUCHED | Flags::EDITED) {
                flags.remove(Flags::TOUCHED | Flags::EDITED);
                outbox.mark_changed(tree, at);
            }
        }
        outbox.revise();
        jobs.skip_debounce();
    }

    pub(super) fn clear_history(&mut self) {
        let State { tree, journal, history, .. } = &mut *self.state;
        journal.discard(tree);
        history.clear(tree);
    }

    pub(crate) fn touch(&mut self, at: Loc) {
        self.state.outbox.raise_flag(&mut self.state.tree, at, Flags::TOUCHED);
    }

    /// The model, which shares with the last one each top-level field that has not changed since.
    pub(crate) fn model(&mut self) -> Value {
        let last = self.state.outbox.take_model(&mut self.state.tree);
        let reader = self.inspector().reader();
        let mut model = match last.value {
            Value::Map(mut map) if !last.stale.contains(&Loc::ROOT) => {
                for at in last.stale {
                    map.set(self.plan[at.field].key.clone(), reader.value(at, View::Model));
                }
                map.into()
            }
            _ => reader.contents(Loc::ROOT, View::Model),
        };
        if let Value::Map(map) = &mut model {
            map.prepare_for_edits();
        }
        self.state.outbox.keep_model(model.clone());
        model
    }

    /// Writes what differs between the current model and `new`.
    pub(crate) fn set_model(&mut self, new: &Value) -> Result<(), Error> {
        let old = self.model();
        self.transact(|writer| writer.write_differences(Loc::ROOT, &old, new))
    }
}
