//! The `nuel` command.

fn main() -> std::process::ExitCode {
    nuel::__main()
}
