//! The node's benchmarks. Each figure is printed beside a baseline from the same run.
//!
//! `cargo bench --bench node -- NAME...` runs only the groups named.

mod boundary;
mod flood;
mod layer;
mod live;
mod measure;
mod paging;
mod recovery;
mod replay;
mod scale;
mod steering;
mod throughput;

/// As in the binary.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const GROUPS: [(&str, fn()); 14] = [
    ("replay", replay::verify_import_and_sync),
    ("instructions", layer::instructions),
    ("proposal", layer::proposal),
    ("enactment", layer::enactment),
    ("recovery", recovery::run),
    ("boundary", boundary::run),
    ("throughput", throughput::run),
    ("flood", flood::run),
    ("paging", paging::run),
    ("simulator", live::simulator),
    ("footprint", live::start_up_and_memory),
    ("steering", steering::run),
    ("scale", scale::run),
    ("mainnet", boundary::at_mainnets_size),
];

fn main() {
    // `cargo test --all-targets` runs this too, unoptimised, and only `cargo bench` passes the flag.
    let (flags, asked): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|arg| arg.starts_with('-'));
    if !flags.iter().any(|flag| flag == "--bench") {
        return;
    }
    let names = GROUPS.map(|(name, _)| name);
    asked
        .iter()
        .for_each(|name| assert!(names.contains(&name.as_str()), "no group {name}; there are {names:?}"));
    for (name, run) in
        GROUPS.iter().filter(|(name, _)| asked.is_empty() || asked.iter().any(|asked| asked == name))
    {
        println!("\n{name}");
        measure::noting_stolen_time(*run);
    }
}
