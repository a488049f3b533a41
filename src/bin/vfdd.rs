//! The daemon.

fn main() -> std::process::ExitCode {
    vfdd::vfdd()
}
