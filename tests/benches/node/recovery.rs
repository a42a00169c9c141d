//! What planning a recovery costs, from the request to the preview, and how that grows.

use reparo_governance::Schedule;
use reparo_ledger::OutputRef;
use reparo_query::repairs::{Request, preview};
use reparo_testnet::devnet::Blueprint;
use reparo_tests::{
    flight,
    stored::Stored,
    workbench::{Workbench, blueprint},
};
use tempfile::TempDir;

use crate::measure::{compare, interleaved, seconds};

pub fn run() {
    type Flight = fn(&mut Workbench, usize) -> OutputRef;
    for (what, flight) in [("hops", flight::hops as Flight), ("outputs", flight::outputs)] {
        let [large, small] = [100_000, 10_000].map(|size| {
            let mut bench = Workbench::new(&Blueprint { policy: Some(Schedule::recovery()), ..blueprint(1) });
            let request = Request {
                recover: vec![flight(&mut bench, size).to_string()],
                hold: true,
                ..Request::default()
            };
            let folder = TempDir::new().unwrap();
            // Closing flushes the indexes, as a running node does every ten seconds.
            Stored::open(&bench, folder.path()).view(&bench);
            let mut stored = Stored::open(&bench, folder.path());
            move || {
                let (view, _kept) = (stored.view(&bench), &folder);
                seconds(|| {
                    preview(&bench.rules, &view, view.state(), request.clone().draft(&view).unwrap()).unwrap()
                })
            }
        });
        let (large, small) = interleaved(3, large, small);
        compare(&format!("planning over 100,000 {what}"), large, "10,000", small, "s");
    }
}
