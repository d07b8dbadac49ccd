//! The `nuel` command.

/// Exact arithmetic makes millions of short-lived numbers.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    nuel::__main()
}
