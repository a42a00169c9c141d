//! What `docs/faults.md` promises, on real processes.

mod crashes;
mod damage;
mod erasure;
mod load;
mod partitions;
pub mod probe;
mod soak;
pub mod stage;
mod time;
mod witness;

/// The size of a run that has a long form.
fn size_from_env(name: &str, short: u64) -> u64 {
    std::env::var(name)
        .map_or(short, |text| text.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}
