//! The README's demo, and the commands in the docs exactly as they are printed.

use std::{env, fs, path::Path, process::Command};

use reparo_tests::{
    devnet::Devnet,
    process::{Finished, binary, reparo},
    vectors::report,
};

pub fn page(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).unwrap()
}

fn follow(page: &str) {
    follow_on(&Devnet::up(&[]), page);
}

/// Moves the devnet's time on for as long as a command waits for a repair.
const HURRY: &str = r#"hurried() {
  "$@" &
  while [[ $* == *--wait* ]] && kill -0 $! 2>/dev/null; do reparo devnet advance 40slots >&2 || true; done
  wait $!
}
"#;

/// Runs a page's `sh` blocks, in order, in one shell beside the devnet, and returns what they print. It leaves
/// out those that build.
pub fn follow_on(devnet: &Devnet, page: &str) -> Option<String> {
    if let Some(tool) =
        ["jq", "curl"].into_iter().find(|tool| Command::new(tool).arg("--version").output().is_err())
    {
        assert!(env::var_os("CI").is_none(), "{page} needs {tool}");
        report(&format!("skipped {page}: it needs {tool}"));
        return None;
    }
    let text = self::page(page);
    let mut blocks: Vec<&str> =
        text.split("```sh\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
    blocks.retain(|block| !block.starts_with("cargo "));
    assert!(!blocks.is_empty(), "{page} has no commands");

    let path = env::var_os("PATH").unwrap();
    let path =
        env::join_paths([binary().parent().unwrap().to_owned()].into_iter().chain(env::split_paths(&path)));
    let mut shell = Command::new("bash");
    shell
        .args([
            "-exo",
            "pipefail",
            "-c",
            &(HURRY.to_owned()
                + &blocks.concat().replace("reparo repair show", "hurried reparo repair show")),
        ])
        .current_dir(devnet.home());
    shell.env("PATH", path.unwrap()).env("no_proxy", "*");
    Some(Finished::run(shell).success())
}

#[test]
fn the_readme() {
    follow("README.md");
}

#[test]
fn run_a_testnet() {
    follow("docs/devnet.md");
}

#[test]
fn steer_a_devnet() {
    follow("docs/steering.md");
}

#[test]
fn pass_an_action() {
    follow("docs/governance.md");
}

#[test]
fn join_as_a_pool() {
    follow("docs/pools.md");
}

#[test]
fn recover_a_theft() {
    follow("docs/recovery.md");
}

#[test]
fn propose_and_audit_a_repair() {
    follow("docs/repairs.md");
}

#[test]
fn the_demo_repairs_the_ledger_and_leaves_a_chain_that_proves_it() {
    let home = tempfile::tempdir().unwrap();
    let run = |args: &str| Finished::run(reparo(home.path(), args.split(' ')));
    let story = run("devnet up --demo --dir kept --port 0").success();

    let verified = run("verify --dir kept --json").json();
    let epoch = &verified["epochs"][2];
    assert_eq!(epoch["enacted"].as_array().unwrap().len(), 1);
    assert_ne!(epoch["stake"], epoch["unrepaired_stake"]);
    assert!(story.contains(epoch["digest"].as_str().unwrap()), "{story}");
    run("devnet up --demo --dir kept").refused("holds a devnet already");
}
