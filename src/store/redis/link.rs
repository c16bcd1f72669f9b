//! One connection to Redis, made again whenever it fails or falls silent.
//!
//! The client's own connection manager would keep a connection that no longer answers, and a refused login.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use futures::FutureExt;
use futures::future::{BoxFuture, Shared};
use redis::aio::MultiplexedConnection;
use redis::{AsyncConnectionConfig, Client, FromRedisValue, RedisResult, ScriptInvocation};

use crate::BoxError;
use crate::error::lock;

/// Callers give up far sooner. This ends what they leave behind.
const LONGEST_SILENCE: Duration = Duration::from_secs(5);

pub(super) struct Link {
    client: Client,
    current: Mutex<Option<Arc<Line>>>,
}

struct Line {
    connection: Shared<BoxFuture<'static, RedisResult<MultiplexedConnection>>>,
    /// Since when a call has gone without any answer coming.
    silent_since: Mutex<Option<Instant>>,
}

impl Link {
    pub(super) fn new(client: Client) -> Self {
        Self { client, current: Mutex::new(None) }
    }

    pub(super) fn address(&self) -> String {
        self.client.get_connection_info().addr().to_string()
    }

    /// Runs a script that may safely run twice.
    pub(super) async fn run<T: FromRedisValue>(&self, script: &ScriptInvocation<'_>) -> Result<T, BoxError> {
        let result = match self.attempt(script).await {
            // A connection that Redis has closed meanwhile shows only when it is used.
            Err(error) if error.is_io_error() && !error.is_timeout() => self.attempt(script).await,
            result => result,
        };
        result.map_err(|error| {
            // A server may quote the command that it refuses, and so the login. Blanking out a short password
            // would show what it is, so all the server's words go.
            let (cause, password) = (error.to_string(), self.client.get_connection_info().redis_settings().password());
            let may_quote = !error.is_io_error() && password.is_some_and(|password| cause.contains(password));
            let cause = if may_quote { error.category() } else { &cause };
            format!("Redis at {}: {cause}", self.address()).into()
        })
    }

    async fn attempt<T: FromRedisValue>(&self, script: &ScriptInvocation<'_>) -> RedisResult<T> {
        let line = self.line();
        lock(&line.silent_since).get_or_insert_with(Instant::now);
        let result = async { script.invoke_async(&mut line.connection.clone().await?).await }.await;
        match &result {
            Ok(_) => *lock(&line.silent_since) = None,
            // Whatever the error: after a failover, the old primary answers but takes no writes.
            Err(_) => drop(lock(&self.current).take_if(|current| Arc::ptr_eq(current, &line))),
        }
        result
    }

    /// The client leaves the choice to rustls, which panics if the build has several providers and none was chosen.
    #[cfg(feature = "redis-tls")]
    fn choose_cryptography(&self) {
        if matches!(self.client.get_connection_info().addr(), redis::ConnectionAddr::TcpTls { .. }) {
            // It fails if the host has chosen, which is as good.
            let _ = rustls::crypto::aws_lc_rs::default_provider().install_default();
        }
    }

    fn line(&self) -> Arc<Line> {
        let mut current = lock(&self.current);
        current.take_if(|line| lock(&line.silent_since).is_some_and(|since| since.elapsed() > LONGEST_SILENCE));
        let connect = || {
            #[cfg(feature = "redis-tls")]
            self.choose_cryptography();
            let client = self.client.clone();
            let config = AsyncConnectionConfig::new()
                .set_connection_timeout(Some(LONGEST_SILENCE))
                .set_response_timeout(Some(LONGEST_SILENCE));
            let connection = async move { client.get_multiplexed_async_connection_with_config(&config).await };
            let connection = connection.boxed().shared();
            // A handshake goes on even if it takes longer than any one caller waits.
            tokio::spawn(connection.clone().map(drop));
            Arc::new(Line { connection, silent_since: Mutex::new(None) })
        };
        current.get_or_insert_with(connect).clone()
    }
}
