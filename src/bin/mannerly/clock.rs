//! `--now`, which stops the clock that expressions read.

use std::time::SystemTime;

use clap::Args;

#[derive(Args)]
pub(crate) struct Clock {
    /// The time for `today()` and `now()`, such as 2026-06-15T12:00:00Z [default: the system's]
    #[arg(long, value_name = "TIME", value_parser = instant)]
    now: Option<SystemTime>,
}

impl Clock {
    pub(crate) fn reader(&self) -> impl Fn() -> SystemTime + Send + Sync + use<> {
        let now = self.now;
        move || now.unwrap_or_else(SystemTime::now)
    }
}

fn instant(text: &str) -> Result<SystemTime, &'static str> {
    let instant = text.parse::<jiff::Timestamp>().ok().and_then(|instant| instant.try_into().ok());
    instant.ok_or("expected a date and time with an offset, such as 2026-06-15T12:00:00Z")
}
