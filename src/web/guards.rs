use std::time::Duration;

/// What one [`LiveForm`](super::LiveForm) allows its sockets. The form's own [`Limits`](crate::Limits) apply too.
///
/// ```
/// let mut guards = mannerly::web::Guards::default();
/// guards.connections = 500;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guards {
    /// The sockets that may be open at once, past which the answer is 503: 16,384.
    pub connections: usize,
    /// The messages that are read from one socket in a second: 200. The rest wait, so none is lost.
    pub messages_per_second: u32,
    /// The time between pings: 30 seconds. A peer is dropped if it sends nothing between one and the next, or if
    /// it keeps a write waiting for as long.
    pub ping_interval: Duration,
}

impl Default for Guards {
    fn default() -> Self {
        Self { connections: 16_384, messages_per_second: 200, ping_interval: Duration::from_secs(30) }
    }
}
