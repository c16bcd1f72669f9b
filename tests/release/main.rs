//! What the release wrote and read must mean the same today.
//!
//! `checks/` and `drafts/` hold the inputs. `written/` holds what the release made of them: never edit it, but run
//! `scripts/write-release-fixtures`. If a test here fails, people's files and drafts would break.

mod compare;
mod definitions;
mod drafts;
#[allow(dead_code)]
#[path = "../store/support/redis.rs"]
mod redis;
mod sessions;

fn written(name: &str) -> String {
    std::fs::read_to_string(format!("tests/release/written/{name}")).unwrap()
}
