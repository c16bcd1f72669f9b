use std::time::Duration;

/// How a slow rule's verdicts are remembered. By default each instance keeps its recent ones for as long as it lives.
///
/// ```
/// use std::time::Duration;
/// use mannerly::Cache;
///
/// let for_everyone = Cache::shared().ttl(Duration::from_secs(30));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cache {
    reach: Reach,
    ttl: Option<Duration>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Reach {
    Off,
    #[default]
    Instance,
    Shared,
}

impl Cache {
    /// Each instance remembers its own verdicts.
    pub fn per_instance() -> Self {
        Self::default()
    }

    /// Nothing is remembered: going back to an earlier value asks again.
    pub fn off() -> Self {
        Self { reach: Reach::Off, ttl: None }
    }

    /// Instances of one scope share verdicts, for a minute unless [`ttl`](Self::ttl) says otherwise, and identical
    /// calls in flight merge if their timeouts and retries agree. A form that would share the verdicts on a password is
    /// refused.
    pub fn shared() -> Self {
        Self { reach: Reach::Shared, ttl: Some(Duration::from_secs(60)) }
    }

    /// How long a verdict holds. Expiry alone runs nothing, but a submit checks an expired verdict again.
    #[must_use]
    pub fn ttl(self, ttl: Duration) -> Self {
        Self { ttl: Some(ttl), ..self }
    }

    pub(crate) fn is_off(self) -> bool {
        self.reach == Reach::Off
    }

    pub(crate) fn is_shared(self) -> bool {
        self.reach == Reach::Shared
    }

    pub(crate) fn time_to_live(self) -> Option<Duration> {
        self.ttl
    }
}
