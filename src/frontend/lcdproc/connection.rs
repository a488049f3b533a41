//! Moving one client's bytes. A slow or hostile client holds up only its own task.

use std::fmt::Arguments;
use std::io::{self, Write};
use std::net::SocketAddr;

use futures_util::FutureExt;
use log::warn;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::{Instant, sleep_until, timeout};
use vfdd_text::RateLimiter;

use super::{Session, limits};

const READS_TO_A_COMMIT: usize = 4;

/// The log of all clients together.
#[derive(Clone, Default)]
pub struct Log(RateLimiter);

impl Log {
    pub fn warn(&self, message: Arguments) {
        if self.0.allows(Instant::now().into_std()) {
            warn!("lcdproc: {message}");
        }
    }
}

pub fn refuse(stream: TcpStream, peer: SocketAddr, log: &Log) {
    log.warn(format_args!("{peer} is refused, since {} clients are connected", limits::CLIENTS));
    stream.into_std().and_then(|mut stream| stream.write_all(b"huh? Too many clients\n")).ok();
}

pub async fn serve(mut stream: TcpStream, mut session: Session, log: Log) {
    let outcome = converse(&mut stream, &mut session, &log).await;
    if let Some(error) = outcome.err().filter(|error| error.kind() == io::ErrorKind::TimedOut) {
        log.warn(format_args!("{} is dropped: {error}", session.client()));
    }
}

/// Takes the `count` bytes in `buffer`, and a little more if that was not all, since a commit costs
/// as much for one command as for many.
fn receive_waiting(stream: &TcpStream, session: &mut Session, buffer: &mut [u8], mut count: usize) {
    session.receive(&buffer[..count]);
    for _ in 1..READS_TO_A_COMMIT {
        count = if count == buffer.len() { stream.try_read(buffer).unwrap_or(0) } else { 0 };
        session.receive(&buffer[..count]);
    }
    session.commit();
}

async fn converse(stream: &mut TcpStream, session: &mut Session, log: &Log) -> io::Result<()> {
    let late = |why| io::Error::new(io::ErrorKind::TimedOut, why);
    stream.set_nodelay(true)?;
    let (mut showing, mut keys) = (session.display().showing(), session.display().keys());
    let mut menu_events = session.display().menu_events();
    let hello_by = Instant::now() + limits::HELLO;
    let mut buffer = vec![0; limits::LINE_BYTES];
    while !session.has_left() {
        tokio::select! {
            count = stream.read(&mut buffer) => match count? {
                0 => break,
                count => receive_waiting(stream, session, &mut buffer, count),
            },
            Ok(()) = showing.changed() => session.follow_stage(),
            Ok(()) = menu_events.changed() => session.follow_menu(),
            event = keys.next() => session.key(event),
            () = sleep_until(hello_by), if !session.has_greeted() => return Err(late("it has not said hello")),
        }
        if let Some(complaint) = session.take_complaint() {
            log.warn(format_args!("{}: {complaint}", session.client()));
        }
        let replies = session.take_replies();
        timeout(limits::STALL, stream.write_all(replies.as_bytes()))
            .await
            .map_err(|_| late("it does not read its replies"))??;
        // A client that has sent more meanwhile lets the others go first.
        if stream.readable().now_or_never().is_some() {
            tokio::task::yield_now().await;
        }
    }
    Ok(())
}
