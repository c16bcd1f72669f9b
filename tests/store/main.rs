//! Shared verdicts, protected upstreams and drafts. Those on Redis start a `redis-server` of their own.

/// Runs each test on the memory store and a paused clock, and on a real Redis.
macro_rules! on_both_stores {
    ($($test:ident),* $(,)?) => {
        mod in_memory {$(
            #[tokio::test(start_paused = true)]
            async fn $test() {
                super::$test(mannerly::store::MemoryStore::default()).await;
            }
        )*}

        #[cfg(feature = "redis")]
        mod on_redis {$(
            #[tokio::test]
            async fn $test() {
                let redis = crate::support::Redis::start();
                super::$test(redis.store()).await;
            }
        )*}
    };
}

mod autosave;
mod changed_forms;
#[cfg(feature = "protocol")]
mod connections;
mod contract;
mod format;
mod identities;
mod outages;
mod patience;
#[cfg(feature = "redis")]
mod redis_faults;
#[cfg(feature = "cli")]
mod servers;
#[cfg(feature = "redis")]
mod sizes;
mod support;
mod upstreams;
mod verdicts;
