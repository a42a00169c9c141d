//! The binary as users run it: real processes, sockets, files and time.

mod blockfrost;
#[cfg(target_os = "linux")]
mod bridges;
mod dashboard;
#[cfg(target_os = "linux")]
mod devnet;
#[cfg(target_os = "linux")]
mod faults;
mod gov;
mod operator;
mod released;
mod repairs;
#[cfg(target_os = "linux")]
mod steering;
#[cfg(target_os = "linux")]
mod voter;
mod walkthroughs;
#[cfg(target_os = "linux")]
mod wire;
