//! Connections, and the limits on them.

use std::convert::Infallible;
use std::time::Duration;

use axum::Router;
use axum::http::StatusCode;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use rustix::net::{SendFlags, sockopt};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;

use super::error::ApiError;

const CONNECTIONS: usize = 256;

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
    let mut connections = JoinSet::new();
    loop {
        tokio::select! {
            biased;
            Some(_) = connections.join_next() => {}
            accepted = listener.accept() => match accepted {
                Ok((stream, _)) if connections.len() >= CONNECTIONS => refuse(&stream),
                Ok((stream, _)) => drop(connections.spawn(serve_connection(stream, router.clone()))),
                Err(_) => tokio::time::sleep(ACCEPT_RETRY).await,
            },
        }
    }
}

async fn serve_connection(stream: TcpStream, router: Router) {
    // It works without any of these.
    stream.set_nodelay(true).ok();
    sockopt::set_tcp_user_timeout(&stream, DELIVERY_TIME_MS).ok();
    sockopt::set_socket_send_buffer_size(&stream, SEND_BUFFER_BYTES).ok();
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(IDLE_TIME).max_buf_size(HEAD_BYTES);
    // A client that leaves, or that speaks no HTTP, is no fault of ours.
    http.serve_connection(TokioIo::new(stream), TowerToHyperService::new(router)).await.ok();
}

/// Answers without waiting for the request.
fn refuse(stream: &TcpStream) {
    let status = StatusCode::SERVICE_UNAVAILABLE;
    let body = ApiError::new(status, format!("there are {CONNECTIONS} connections, and no more are taken")).to_json();
    let head = format!("HTTP/1.1 {status}\r\nConnection: close\r\nContent-Type: application/json");
    let answer = format!("{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len());
    rustix::net::send(stream, answer.as_bytes(), SendFlags::NOSIGNAL).ok();
}
