//! Repairs as people plan and read them, on a chain forged by hand and a real store that follows it.

mod advice;
mod cascades;
mod cases;
mod content;
mod payees;
mod recoveries;

use reparo_governance::{ProposalId, Vote};
use reparo_ledger::{Address, Output, OutputRef, TxBuilder, VerifiedTx};
use reparo_primitives::{Lovelace, TxId};
use reparo_query::repairs::{self, Payee, Plan, ProposalJson, Request};
use reparo_store::View;
use reparo_tests::{
    stored::Stored,
    workbench::{Workbench, blueprint},
};
use tempfile::TempDir;

struct Story {
    bench: Workbench,
    stored: Stored,
    folder: TempDir,
}

impl Story {
    fn new(seed: u8) -> Self {
        Self::on(Workbench::new(&blueprint(seed)))
    }

    fn on(bench: Workbench) -> Self {
        let folder = TempDir::new().unwrap();
        Self { stored: Stored::open(&bench, folder.path()), bench, folder }
    }

    fn view(&mut self) -> View {
        self.stored.view(&self.bench)
    }

    fn address(&self, wallet: &str) -> Address {
        self.bench.wallet(wallet).address.clone()
    }

    fn balance(&self, wallet: &str) -> Lovelace {
        let outputs = self.bench.outputs_at(&self.address(wallet));
        Lovelace::checked_sum(outputs.iter().map(|(_, output)| output.lovelace())).unwrap()
    }

    fn send(&mut self, wallet: &str, build: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>) -> VerifiedTx {
        let tx = self.bench.tx(wallet, build);
        self.bench.include(&tx);
        tx
    }

    fn pay(&mut self, from: &str, to: &str, ada: u64) -> VerifiedTx {
        let to = self.address(to);
        self.send(from, |tx| tx.pay(&to, Lovelace::ada(ada)))
    }

    fn unspent(&self, reference: OutputRef) -> Output {
        self.bench.now().ledger().output(&reference).expect("it is unspent").clone()
    }

    /// By way of its file, as a user's would go.
    fn plan(&mut self, request: Request) -> Plan {
        let (plan, path) = (request.draft(&self.view()).unwrap(), self.folder.path().join("plan.toml"));
        std::fs::write(&path, plan.to_toml()).unwrap();
        assert_eq!(Plan::load(&path).unwrap(), plan);
        plan
    }

    fn propose_plan(&mut self, plan: &Plan) -> ProposalId {
        let repair = plan.repair(&self.view()).unwrap();
        self.bench.propose(&self.bench.proposal(repair))
    }

    fn propose(&mut self, request: Request) -> ProposalId {
        let plan = self.plan(request);
        self.propose_plan(&plan)
    }

    /// Fills the next poll with yes votes, and enters the epoch after it.
    fn pass(&mut self) {
        let poll = self.bench.tip().epoch().0 + 1;
        self.bench.poll(poll, Vote::Yes);
        self.bench.enter(poll + 1);
    }

    fn report(&mut self, id: ProposalId) -> ProposalJson {
        let view = self.view();
        repairs::report(&self.bench.rules, &view, &view.cases().unwrap(), &view.case(id).unwrap().unwrap())
            .unwrap()
    }

    /// Why the node would not quote the request.
    fn refusal(&mut self, request: Request) -> String {
        let view = self.view();
        let preview = request
            .draft(&view)
            .and_then(|plan| repairs::preview(&self.bench.rules, &view, view.state(), plan));
        preview.unwrap_err().to_string()
    }
}

fn output(tx: TxId, index: u16) -> OutputRef {
    OutputRef { tx, index }
}

fn all_to(address: &Address) -> Vec<Payee> {
    vec![Payee { address: address.clone(), amount: None }]
}

fn reassign(targets: &[OutputRef], to: &Address) -> Request {
    Request {
        targets: targets.iter().map(OutputRef::to_string).collect(),
        to: all_to(to),
        ..Request::default()
    }
}

fn replace(tx: TxId) -> Request {
    Request { replace: Some(tx.to_string()), ..Request::default() }
}

fn redact(tx: TxId) -> Request {
    Request { redact: vec![tx.to_string()], ..Request::default() }
}
