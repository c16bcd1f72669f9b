//! Carrying one connection over a WebSocket.

use std::pin::pin;
use std::time::Duration;

use axum::extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade, close_code};
use axum::response::Response;
use tokio::sync::OwnedSemaphorePermit;
use tokio::time::{Instant, Interval, MissedTickBehavior};
use tokio_util::sync::CancellationToken;

use super::Guards;
use super::live_form::Settings;
use crate::protocol::Connection;

/// Most requests are a tenth of this. The default, 128 KiB, would be most of a socket's memory.
const READ_BUFFER: usize = 1024;
/// Closing a socket with unread bytes resets it, so the peer first gets time to read the reason.
const LINGER: Duration = Duration::from_secs(1);

pub(super) fn accept(
    upgrade: WebSocketUpgrade,
    connection: Connection,
    seat: OwnedSemaphorePermit,
    settings: &Settings,
    message_bytes: usize,
) -> Response {
    // A token of its own, so that sockets do not share a lock.
    let (stop, work) = (settings.shutdown.started.child_token(), settings.shutdown.work.token());
    let (guards, connection) = (settings.guards, Box::new(connection));
    let upgrade = upgrade.read_buffer_size(READ_BUFFER).write_buffer_size(0);
    upgrade.max_frame_size(message_bytes).max_message_size(message_bytes).on_upgrade(move |socket| {
        let mut peer = Box::new(Peer::new(socket, guards));
        async move {
            let mut connection = connection;
            let ending = peer.converse(&mut connection, &stop).await;
            // These are boxed to keep every open socket's task small.
            Box::pin(connection.close()).await;
            if let Some(code) = ending {
                Box::pin(peer.close(code)).await;
            }
            drop((seat, work));
        }
    })
}

struct Peer {
    socket: WebSocket,
    pings: Interval,
    /// Whether anything has come since the last ping.
    is_heard: bool,
    pace: Pace,
}

impl Peer {
    fn new(socket: WebSocket, guards: Guards) -> Self {
        let period = guards.ping_interval.clamp(Duration::from_millis(1), Duration::from_secs(86_400));
        let mut pings = tokio::time::interval_at(Instant::now() + period, period);
        pings.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Self { socket, pings, is_heard: true, pace: Pace::new(guards.messages_per_second) }
    }

    /// Gives the code to close with, unless the peer is gone. Nothing is read while a write waits, so a peer that
    /// does not read has one message queued, and its updates merge.
    async fn converse(&mut self, connection: &mut Connection, stop: &CancellationToken) -> Option<u16> {
        let mut stopped = pin!(stop.cancelled());
        loop {
            let outgoing = tokio::select! {
                biased;
                message = connection.next() => Message::text(message),
                () = &mut stopped => break,
                incoming = self.socket.recv() => {
                    self.is_heard = true;
                    match incoming? {
                        Ok(Message::Text(request)) => connection.receive(&request).await,
                        Ok(Message::Binary(_)) => connection.receive_not_text(),
                        // The socket answers these itself, and ends after a close.
                        Ok(Message::Ping(_) | Message::Pong(_) | Message::Close(_)) => {}
                        Err(error) => return close_code_for(&error),
                    }
                    if let Some(until) = self.pace.count() {
                        Box::pin(tokio::time::sleep_until(until)).await;
                    }
                    continue;
                }
                _ = self.pings.tick() => std::mem::take(&mut self.is_heard).then(|| Message::Ping(Default::default()))?,
            };
            self.send(outgoing).await?;
        }
        while !connection.is_idle() {
            let message = connection.next().await;
            self.send(Message::text(message)).await?;
        }
        Some(close_code::AWAY)
    }

    async fn send(&mut self, message: Message) -> Option<()> {
        let patience = self.pings.period();
        let mut sending = pin!(self.socket.send(message));
        // Nearly every write is taken at once, and needs no timer.
        match futures::FutureExt::now_or_never(&mut sending) {
            Some(sent) => sent.ok(),
            None => Box::pin(tokio::time::timeout(patience, sending)).await.ok()?.ok(),
        }
    }

    async fn close(&mut self, code: u16) {
        let farewell = async {
            self.socket.send(Message::Close(Some(CloseFrame { code, reason: Default::default() }))).await.ok()?;
            while self.socket.recv().await.is_some() {}
            // After an error nothing more can be read, not even the peer's own close.
            if code != close_code::AWAY {
                std::future::pending::<()>().await;
            }
            Some(())
        };
        let _ = tokio::time::timeout(LINGER, farewell).await;
    }
}

/// axum hides the kind of its socket's errors, and leaves only their text.
fn close_code_for(error: &axum::Error) -> Option<u16> {
    error.to_string().contains("too long").then_some(close_code::SIZE)
}

/// Lets a second's worth of messages through at once, and spaces out the rest.
struct Pace {
    gap: Duration,
    /// When the messages so far would all have been read, had each taken its gap.
    caught_up: Instant,
}

impl Pace {
    const BURST: Duration = Duration::from_secs(1);

    fn new(per_second: u32) -> Self {
        Self { gap: Self::BURST / per_second.max(1), caught_up: Instant::now() }
    }

    /// Counts a message, and says until when to wait if it was one too many.
    fn count(&mut self) -> Option<Instant> {
        let now = Instant::now();
        self.caught_up = self.caught_up.max(now) + self.gap;
        (self.caught_up > now + Self::BURST).then(|| self.caught_up - Self::BURST)
    }
}
