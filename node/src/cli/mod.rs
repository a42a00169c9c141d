//! The `reparo` command line. Exit status: 0 done, 1 refused or failed, 2 bad usage.

mod chain;
mod client;
mod devnet;
mod gov;
mod node;
mod operator;
mod output;
mod repair;
mod simulate;
mod verify;
mod wallet;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use reparo_chain::printable;

/// A Cardano-compatible Praos node whose stake pools can vote to repair the ledger.
#[derive(Parser)]
#[command(name = "reparo", version, after_help = "Example:\n  reparo devnet up --demo")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Devnet(devnet::Command),
    #[command(flatten)]
    Node(node::Command),
    #[command(flatten)]
    Repair(repair::Command),
    #[command(flatten)]
    Gov(gov::Command),
    #[command(flatten)]
    Wallet(wallet::Command),
    #[command(flatten)]
    Chain(chain::Command),
    #[command(flatten)]
    Verify(verify::Command),
    #[command(flatten)]
    Simulate(simulate::Command),
    #[command(flatten)]
    Operator(operator::Command),
}

pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Devnet(command) => command.run(),
        Command::Node(command) => command.run(),
        Command::Repair(command) => command.run(),
        Command::Gov(command) => command.run(),
        Command::Wallet(command) => command.run(),
        Command::Chain(command) => command.run(),
        Command::Verify(command) => command.run(),
        Command::Simulate(command) => command.run(),
        Command::Operator(command) => command.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            let lines: Vec<String> = format!("{cause:#}").lines().map(printable).collect();
            output::note(format_args!("error: {}", lines.join("\n")));
            ExitCode::FAILURE
        }
    }
}
