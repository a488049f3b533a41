//! Connections, and the limits on them.

use std::convert::Infallible;
use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rustix::net::sockopt;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

use super::error::ApiError;

const CONNECTIONS: usize = 256;

/// So many more may be being refused. Any others are closed without a word.
const REFUSALS: usize = 64;

const CLOSING_TIME: Duration = Duration::from_secs(1);

/// How long a connection may take over a request's head, or wait before it.
const IDLE_TIME: Duration = Duration::from_secs(10);

const HEAD_BYTES: usize = 32 * 1024;

/// A peer that takes nothing for this long has crashed or lost its network.
const DELIVERY_TIME_MS: u32 = 60_000;

/// What the kernel holds for a slow reader is out of date, so it is kept small.
const SEND_BUFFER_BYTES: usize = 64 * 1024;

/// The wait after a failure to accept, as when the process is out of descriptors.
const ACCEPT_RETRY: Duration = Duration::from_millis(100);

/// To drop this closes every connection.
pub async fn serve(listener: TcpListener, router: Router) -> Infallible {
    let (mut connections, mut refusals) = (JoinSet::new(), JoinSet::new());
    loop {
        tokio::select! {
            biased;
            Some(_) = connections.join_next() => {}
            Some(_) = refusals.join_next() => {}
            accepted = listener.accept() => match accepted {
                Ok((stream, _)) if connections.len() < CONNECTIONS => {
                    connections.spawn(serve_connection(stream, router.clone()));
                }
                Ok((stream, _)) if refusals.len() < REFUSALS => drop(refusals.spawn(refuse(stream))),
                Ok(_) => {}
                Err(_) => tokio::time::sleep(ACCEPT_RETRY).await,
            },
        }
    }
}

async fn serve_connection(mut stream: TcpStream, router: Router) {
    // It works without any of these.
    stream.set_nodelay(true).ok();
    sockopt::set_tcp_user_timeout(&stream, DELIVERY_TIME_MS).ok();
    sockopt::set_socket_send_buffer_size(&stream, SEND_BUFFER_BYTES).ok();
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(IDLE_TIME).max_buf_size(HEAD_BYTES);
    // A client that leaves, or that speaks no HTTP, is no fault of ours.
    http.serve_connection(TokioIo::new(&mut stream), TowerToHyperService::new(router)).await.ok();
    close(stream).await;
}

/// Reads on for a moment, since a client that is still sending would otherwise get a reset in place of its answer.
async fn close(mut stream: TcpStream) {
    stream.shutdown().await.ok();
    tokio::time::timeout(CLOSING_TIME, tokio::io::copy(&mut stream, &mut tokio::io::sink())).await.ok();
}

/// Answers without waiting for the request.
async fn refuse(mut stream: TcpStream) {
    let status = StatusCode::SERVICE_UNAVAILABLE;
    let body = ApiError::new(status, format!("there are {CONNECTIONS} connections, and no more are taken")).to_json();
    let head = format!("HTTP/1.1 {status}\r\nConnection: close\r\nContent-Type: application/json");
    let answer = format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
    stream.write_all(answer.as_bytes()).await.ok();
    close(stream).await;
}
