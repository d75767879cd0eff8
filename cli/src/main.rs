//! The `tourcut` command. It lives in this crate's library, so that the Python package can run it too.

#[global_allocator]
static ALLOCATOR: tourcut_cli::Allocator = tourcut_cli::Allocator;

fn main() -> std::process::ExitCode {
    tourcut_cli::run(std::env::args_os()).into()
}
