//! The two programs' command lines.

pub mod vfdctl;
pub mod vfdd;

/// Runs a program's future on one thread, which is all that either needs.
fn block_on<T, E: From<std::io::Error>>(future: impl Future<Output = Result<T, E>>) -> Result<T, E> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(future)
}
