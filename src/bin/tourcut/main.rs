//! The `tourcut` command. It lives in the library, so that the Python package can run it too.

#[global_allocator]
static ALLOCATOR: tourcut::cli::Allocator = tourcut::cli::Allocator;

fn main() -> std::process::ExitCode {
    tourcut::cli::run(std::env::args_os()).into()
}
