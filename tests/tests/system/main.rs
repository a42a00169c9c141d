//! The binary as users run it: real processes, sockets, files and time.

mod blockfrost;
mod dashboard;
mod operator;
mod repairs;
mod walkthroughs;
