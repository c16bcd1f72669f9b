//! A lean client is told a field's options once, and again only when they change.

use std::sync::Arc;

use foldhash::HashMap;

use crate::instance::Update;
use crate::spec::Choice;
use crate::value::Path;

/// The options that the client has.
#[derive(Default)]
pub(super) struct ToldOptions(HashMap<Path, Option<Arc<[Choice]>>>);

impl ToldOptions {
    /// Takes the options that the client has out of the update, and gives the fields that no longer have any.
    pub(super) fn thin(&mut self, update: &mut Update) -> Vec<Path> {
        let mut withdrawn = Vec::new();
        for (path, state) in &mut update.fields {
            let options = state.as_ref().and_then(|state| state.options.clone());
            let told =
                if options.is_some() { self.0.insert(path.clone(), options.clone()) } else { self.0.remove(path) };
            match (state, told) {
                (Some(_), Some(_)) if options.is_none() => withdrawn.push(path.clone()),
                (Some(state), Some(told)) if is_same(&told, &options) => state.options = None,
                _ => {}
            }
        }
        withdrawn.sort_unstable();
        withdrawn
    }

    /// The client's labels are in another locale now, so each list is news the next time.
    pub(super) fn outdate(&mut self) {
        for told in self.0.values_mut() {
            *told = None;
        }
    }
}

fn is_same(told: &Option<Arc<[Choice]>>, now: &Option<Arc<[Choice]>>) -> bool {
    told.as_ref().zip(now.as_ref()).is_some_and(|(told, now)| Arc::ptr_eq(told, now) || told == now)
}
