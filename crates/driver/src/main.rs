//! The `photism` program.

fn main() -> std::process::ExitCode {
    photism::main()
}
