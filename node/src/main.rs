//! The `reparo` binary. `docs/architecture.md` is the map of the crates behind it.

mod cli;

/// Transactions are decoded on one thread and freed on another, which glibc's allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main()
}
