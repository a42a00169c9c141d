//! Writes each target's seeds into `corpus/`.

use std::{fs, io};

// Instrumented code calls into libFuzzer, so even this program links it.
use libfuzzer_sys as _;

fn main() -> io::Result<()> {
    let of_clients = reparo_fuzz::bridges::seeds().into_iter().chain(reparo_fuzz::socket::seeds());
    for (target, seeds) in reparo_fuzz::seeds::all().into_iter().chain(of_clients) {
        fs::create_dir_all(format!("corpus/{target}"))?;
        for (index, seed) in seeds.iter().enumerate() {
            fs::write(format!("corpus/{target}/seed-{index}"), seed)?;
        }
    }
    Ok(())
}
