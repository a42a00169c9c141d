//! What an operator is shown and told: warnings, events and health.

mod events;
mod health;
mod printed;
mod warnings;

use std::{
    fs,
    path::{Path, PathBuf},
};

use reparo_files::course::{Clock, Course, STEERING};
use reparo_primitives::Slot;
use reparo_tests::{
    devnet::{Api, LoneNode},
    process::{Finished, reparo, wait_for, wait_until},
    workbench::Workbench,
};
use serde_json::Value;

use crate::faults::stage::Stage;

/// The pools of a bench's chain, under a clock that stands where it is put.
struct Still {
    stage: Stage,
    bench: Workbench,
}

impl Still {
    fn new(bench: &Workbench) -> Self {
        let still = Self { stage: Stage::new(bench), bench: bench.clone() };
        fs::create_dir_all(still.devnet().join(STEERING)).unwrap();
        still.set_clock(bench.slot, true);
        still
    }

    fn devnet(&self) -> PathBuf {
        self.stage.config(0).ancestors().nth(2).unwrap().into()
    }

    fn set_clock(&self, slot: Slot, paused: bool) {
        self.put(Clock::showing(self.bench.rules.clock.start_of(slot), paused));
    }

    fn put(&self, clock: Clock) {
        let mut course = Course::load(&self.devnet()).unwrap().next_turn();
        course.clock = clock;
        course.save(&self.devnet()).unwrap();
    }

    /// Stops the clock there, and waits until the node has seen that.
    fn stop_at(&self, slot: Slot, api: &Api) {
        self.set_clock(slot, true);
        wait_until("the node to follow the clock", || {
            let status = api.status();
            status["paused"] == true && status["clock"]["slot"] == slot.0
        });
    }

    fn run(&self, pool: usize) -> LoneNode {
        let node = LoneNode::run(&self.stage.config(pool));
        node.api.status();
        node
    }

    /// Runs a command whose arguments hold no spaces.
    fn cli(&self, args: &str) -> Finished {
        Finished::run(reparo(self.devnet().parent().unwrap(), args.split_whitespace()))
    }

    /// Gives a pool the keys of one that this chain has never heard of.
    fn make_a_stranger_of(&self, pool: usize) {
        let other = Stage::new(&Workbench::new(&reparo_tests::workbench::blueprint(200)));
        let keys = |config: &Path| config.with_file_name("keys");
        crate::faults::probe::copy_folder(&keys(&other.config(0)), &keys(&self.stage.config(pool)));
    }
}

#[track_caller]
fn await_problem(api: &Api, code: &str, words: &str) -> Value {
    wait_for(&format!("the problem {code}: {words}"), || {
        let is_it = |problem: &&Value| problem["code"] == code && text(&problem["text"]).contains(words);
        list(&api.status()["health"]["problems"]).iter().find(is_it).cloned()
    })
}

#[track_caller]
fn await_no_problem(api: &Api) {
    wait_until("every problem to clear", || {
        list(&api.status()["health"]["problems"]).is_empty()
            && api.get("/api/v0/health")["is_healthy"] == true
    });
}

fn metrics(api: &Api) -> String {
    let agent = ureq::Agent::config_builder().proxy(None).build().new_agent();
    agent.get(format!("{}/metrics", api.url)).call().unwrap().body_mut().read_to_string().unwrap()
}

#[track_caller]
fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}

#[track_caller]
fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

#[track_caller]
fn assert_has(whole: &str, part: &str) {
    assert!(whole.contains(part), "expected {part:?} in:\n{whole}");
}
