//! The one store of all schedules, and the files that have been uploaded to it.

use std::collections::BTreeMap;
use std::sync::{LazyLock, Mutex};

use futures::FutureExt;
use mannerly::prelude::*;
use mannerly::store::Files;
use mannerly::store::object_store::memory::InMemory;
use mannerly::{Kind, Setup};

static FILES: LazyLock<Files> = LazyLock::new(|| Files::new(InMemory::new()).unsubmitted_limit(usize::MAX, u64::MAX));
static UPLOADED: Mutex<BTreeMap<(String, &str), Value>> = Mutex::new(BTreeMap::new());

pub(super) fn files() -> Files {
    FILES.clone()
}

/// A file that holds for the field at `pattern` in any form without a name.
pub(super) fn upload(pattern: &str, name: &'static str) -> Value {
    let around = |inner, key| if key == "+" { Field::list(inner) } else { Field::object([(key, inner)]) };
    let receive = || {
        let form = Form::builder().root(pattern.rsplit('.').fold(Field::file(), around)).build().unwrap();
        assert_eq!(form.field(pattern).unwrap().kind(), Kind::File);
        let (setup, body) = (Setup::default(), futures::stream::iter([Ok::<_, std::io::Error>("words")]));
        let received = tokio::task::unconstrained(FILES.receive(&form, &setup, pattern, name, body)).now_or_never();
        Value::from_serde(&received.unwrap().unwrap()).unwrap()
    };
    UPLOADED.lock().unwrap().entry((pattern.into(), name)).or_insert_with(receive).clone()
}

/// Ids are random, so a schedule could not be repeated if the host's functions went by them.
pub(super) fn without_ids(value: &Value) -> Value {
    match value {
        Value::List(items) => Value::List(items.iter().map(without_ids).collect()),
        Value::Map(entries) => {
            let kept = entries.iter().filter(|(key, _)| ***key != *"id");
            Value::Map(kept.map(|(key, inner)| (key.clone(), without_ids(inner))).collect())
        }
        other => other.clone(),
    }
}
