//! `reparo pool`: a pool's life, from its folder to its retirement.

mod choice;
mod register;
mod retire;
mod rotate;
mod show;
mod submit;

use reparo_client::NodeKind;

use super::folder::Init;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make a new pool's folder: keys, certificate, config, topology, genesis files and an owner's wallet
    #[command(after_help = "Examples:\n  reparo pool init pool4\n  \
                            reparo pool init pool4 --genesis genesis --peers alpha.test,beta.test")]
    Init(Init),
    /// Register the pool and delegate its owner's stake to it, or change its terms
    ///
    /// A term that is left out keeps its registered value. Registering again calls off a retirement.
    #[command(
        after_help = "Example:\n  reparo pool register --config pool4/config.toml --pledge 100000ada --margin 2%"
    )]
    Register(register::Register),
    /// Show the pool's terms, stake and certificate. Exits 1 if its keys do not fit the chain
    #[command(
        after_help = "Examples:\n  reparo pool show --config pool4/config.toml\n  reparo pool show 3fa9"
    )]
    Show(show::Show),
    /// Replace the KES key and its certificate. A running node takes them up in its next slot
    ///
    /// If the cold key is on another machine, use --request, then `reparo pool certify` there, and then
    /// --certificate.
    #[command(after_help = "Examples:\n  reparo pool rotate-kes --node pool2\n  \
                            reparo pool rotate-kes --config pool4/config.toml --request next.vkey")]
    RotateKes(rotate::Rotate),
    /// Issue an operational certificate with the cold key. It needs no node and no network
    #[command(after_help = "Example:\n  \
        reparo pool certify next.vkey --cold-key cold.skey --period 12 --counter 3 --out next.cert")]
    Certify(rotate::Certify),
    /// Retire the pool, which returns its deposit to its reward account
    #[command(after_help = "Example:\n  reparo pool retire --config pool4/config.toml --epoch 9")]
    Retire(retire::Retire),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Init(init) => init.run(NodeKind::Pool),
            Self::Register(register) => register.run(),
            Self::Show(show) => show.run(),
            Self::RotateKes(rotate) => rotate.run(),
            Self::Certify(certify) => certify.run(),
            Self::Retire(retire) => retire.run(),
        }
    }
}
