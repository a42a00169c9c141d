fn main() -> std::process::ExitCode {
    reparo::cli::main()
}
