//! The node socket's bytes against ouroboros-consensus's golden files and ouroboros-network's CDDL.

mod cddl;
mod golden;
