//! An operator is told of each step of a proposal: by a webhook, a command, `repair watch`, the log and the metrics.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpListener,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    thread,
};

use reparo_files::config::Notify;
use reparo_tests::{
    devnet::{Devnet, edit_config},
    process::{Running, send},
};
use rustix::process::Signal;
use serde_json::json;

use super::*;
use crate::{
    faults::{probe, stage::bench_at},
    walkthroughs::{follow_on, page},
};

/// A shell would run it, and a terminal obey it.
const REASON: &str = "$(touch${IFS}pwned)\u{1b}[2J";

/// A webhook on loopback.
#[derive(Clone)]
struct Hook {
    url: String,
    refuses: Arc<AtomicBool>,
    taken: Arc<Mutex<Vec<Value>>>,
}

impl Hook {
    fn serve() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/reparo", listener.local_addr().unwrap());
        let hook = Self { url, refuses: Arc::default(), taken: Arc::default() };
        let server = hook.clone();
        thread::spawn(move || listener.incoming().flatten().for_each(|stream| _ = server.answer(&stream)));
        hook
    }

    /// `None` if the node hung up.
    fn answer(&self, mut stream: &std::net::TcpStream) -> Option<()> {
        let mut request = BufReader::new(stream);
        let head: Vec<_> =
            (&mut request).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
        let length =
            head.iter().find_map(|line| line.to_lowercase().strip_prefix("content-length: ")?.parse().ok());
        let event = serde_json::from_reader(request.take(length?)).ok()?;
        let status = match self.refuses.load(Ordering::SeqCst) {
            true => "503 Service Unavailable",
            false => {
                self.taken.lock().unwrap().push(event);
                "204 No Content"
            }
        };
        write!(stream, "HTTP/1.1 {status}\r\nconnection: close\r\ncontent-length: 0\r\n\r\n").ok()
    }

    /// One that comes twice, as it may after a crash, counts once.
    fn events(&self) -> Vec<Value> {
        let mut events = self.taken.lock().unwrap().clone();
        events.dedup_by_key(|event| event["seq"].clone());
        events
    }

    /// Waits for as many further events, and asserts their kinds.
    #[track_caller]
    fn expect(&self, seen: &mut usize, expected: &[&str]) -> Vec<Value> {
        let (from, to) = (*seen, *seen + expected.len());
        let events = wait_for(&format!("{expected:?}"), || Some(self.events().get(from..to)?.to_vec()));
        assert_eq!(kinds(&events), expected, "{events:#?}");
        *seen = to;
        events
    }
}

fn kinds(events: &[Value]) -> Vec<&str> {
    events.iter().map(|event| text(&event["kind"])).collect()
}

fn lines_of(path: &Path) -> Vec<Value> {
    let lines = fs::read_to_string(path).unwrap_or_default();
    let mut events: Vec<Value> = lines.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
    events.dedup_by_key(|event| event["seq"].clone());
    events
}

#[test]
fn an_operator_follows_the_page_on_voting() {
    let (hook, stage) = (Hook::serve(), Stage::new(&bench_at(0, &[50, 30, 20])));
    let manual = page("docs/voting.md");
    let table = manual.split("```toml\n").nth(1).unwrap().split_once("```").unwrap().0;
    let config = fs::read_to_string(stage.config(1)).unwrap()
        + &table.replace("http://127.0.0.1:8080/reparo", &hook.url);
    assert!(config.contains(&hook.url), "{table}");
    fs::write(stage.config(1), config).unwrap();
    let devnet = stage.launch();
    let Some(printed) = follow_on(&devnet, "docs/voting.md") else { return };
    for words in ["Loses  pool1-owner\n", "Gets   pool2-owner\n", "  2,000,000 ada\n", "pool2 now votes yes"]
    {
        assert_has(&printed, words);
    }

    // Three pools fork now and then, so some events may have been taken back.
    let expected = ["proposed", "poll_opened", "vote_carried", "verdict", "settled"];
    let standing = wait_for("the webhook to hear of the settlement", || {
        let (mut events, all) = (hook.events(), hook.events());
        events.retain(|event| {
            event["takes_back"].is_null() && all.iter().all(|later| later["takes_back"] != event["seq"])
        });
        events.retain(|event| event["kind"] != "vote_due");
        let carrier =
            devnet.api(0).find(&format!("/reparo/v1/blocks/{}", events.get(2)?["block"].as_str()?))?;
        (kinds(&events) == expected).then_some((events, carrier))
    });
    let ([proposed, _, carried, verdict, settled], carrier) =
        (&standing.0[..].as_array().unwrap(), &standing.1);
    assert_has(text(&proposed["text"]), "pool1-owner loses 2,000,000 ada; pool2-owner gets 2,000,000 ada.");
    assert_eq!([&proposed["reason"], &proposed["node"]], ["meant for pool2's owner", "pool2"]);
    assert_eq!(
        [&carrier["height"], &carrier["pool_id"]],
        [&carried["height"], &json!(devnet.summary().nodes[1].pool_id)]
    );
    assert_eq!(carrier["votes"], json!([{ "proposal": proposed["proposal"], "vote": "yes" }]));
    // On a busy machine the votes may come too late to win.
    let outcome =
        devnet.api(0).get(&format!("/reparo/v1/proposals/{}", text(&proposed["proposal"])))["status"].take();
    let decided = if outcome == "enacted" { "approved" } else { text(&outcome) };
    assert_eq!([&verdict["status"], &settled["status"]], [decided, text(&outcome)]);
}

#[test]
fn a_rollback_takes_events_back_and_a_restart_loses_none() {
    let (hook, stage, mut seen) = (Hook::serve(), Stage::new(&bench_at(0, &[1])), 0);
    let (copy, folder) = (stage.config(0).with_file_name("copy.jsonl"), stage.config(0).with_file_name(""));
    edit_config(&stage.config(0), |config| {
        let command = ["tee", "-a", copy.to_str().unwrap()].map(String::from).to_vec();
        config.notify = Some(Notify { webhook: Some(hook.url.clone()), command: Some(command) });
    });
    let devnet = stage.launch();
    let api = devnet.api(0);
    devnet.steer("pause");
    let mut watch = reparo(devnet.home(), ["repair", "watch", "--json", "--after", "0"]);
    watch.stdout(fs::File::create(folder.join("watched.jsonl")).unwrap());
    let _watch = Running::start(watch);
    let relay_config = devnet.write_relay("relay", &[devnet.summary().nodes[0].n2n.clone()]);
    drop(LoneNode::run(&relay_config).api.status());

    // To the start of an epoch, and from there to one of its slots.
    let advance_to = |slot: u64| {
        devnet.steer(&format!("advance {}slots", slot - api.status()["clock"]["slot"].as_u64().unwrap()))
    };
    let start = 200 * (api.status()["clock"]["epoch"].as_u64().unwrap() + 1);
    advance_to(start);
    let roll_back_to = |height: u64| devnet.steer(&format!("rollback {}", api.height() - height));
    let propose = || {
        let target = reparo_ledger::OutputRef::genesis(&devnet.summary().wallets[2].address.parse().unwrap());
        let command =
            format!("repair propose --target {target} --to user3 --reason {REASON} --no-wait --json");
        let id = devnet.cli(&command).json()["id"].take();
        devnet.steer("advance 1slot");
        id
    };

    let (before, id) = (api.height(), propose());
    let proposed = hook.expect(&mut seen, &["proposed"]).remove(0);
    assert_eq!([&proposed["proposal"], &proposed["reason"]], [&id, &json!(REASON)]);
    roll_back_to(before);
    assert_eq!(hook.expect(&mut seen, &["taken_back"])[0]["takes_back"], proposed["seq"]);

    hook.refuses.store(true, Ordering::SeqCst);
    let id = propose();
    advance_to(start + 265);
    a_vote_is_due(&devnet, &id);
    send(probe::pid(&devnet, 0), Signal::KILL);
    wait_until("the pool to start again", || probe::log(&folder).matches("is up").count() > 1);
    await_problem(&api, "notify_failing", "it answered 503");
    hook.refuses.store(false, Ordering::SeqCst);
    hook.expect(&mut seen, &["proposed", "poll_opened", "vote_due"]);
    await_no_problem(&api);

    devnet.cli(&format!("vote {} yes", text(&id))).success();
    for _ in 0..2 {
        let before = api.height();
        devnet.steer("advance 1slot");
        assert_eq!(hook.expect(&mut seen, &["vote_carried"])[0]["height"], before + 1);
        roll_back_to(before);
        hook.expect(&mut seen, &["taken_back"]);
    }
    devnet.cli(&format!("vote {} abstain", text(&id))).success();
    for (slot, kind) in [(start + 320, "verdict"), (start + 400, "settled")] {
        advance_to(slot);
        assert_eq!(hook.expect(&mut seen, &[kind])[0]["status"], "lapsed");
        devnet.steer("rollback 1");
        hook.expect(&mut seen, &["taken_back"]);
        devnet.steer("advance 1slot");
        hook.expect(&mut seen, &[kind]);
    }

    let all = api.get("/reparo/v1/events?after=0");
    assert_eq!(list(&all).len(), seen);
    let log = probe::log(&folder);
    list(&all).iter().for_each(|event| assert_has(&log, text(&event["text"])));
    for file in [&copy, &folder.join("watched.jsonl")] {
        wait_until("every event to be in a file", || kinds(&lines_of(file)) == kinds(list(&all)));
        assert_eq!(lines_of(file)[2]["reason"], REASON);
    }
    the_reason_stays_data(&devnet);

    // This one was down throughout.
    let relay = LoneNode::run(&relay_config);
    wait_until("the relay to tell what it missed", || {
        kinds(list(&relay.api.get("/reparo/v1/events"))) == ["proposed", "poll_opened", "verdict", "settled"]
    });
}

fn a_vote_is_due(devnet: &Devnet, id: &Value) {
    let api = devnet.api(0);
    wait_until("the vote to be due", || api.status()["last_event"] == 5);
    wait_until("the status to list it", || api.status()["proposals"][0]["status"] == "voting");
    let open = api.status()["proposals"][0].take();
    assert_eq!([&open["id"], &open["vote_unset"]], [id, &json!(true)]);
    assert_has(
        &devnet.cli("status").success(),
        &format!("is voting, and our vote is unset: {}", text(&open["summary"])),
    );
    for sample in ["reparo_votes_unset 1\n", "{kind=\"vote_due\"} 1\n", "{kind=\"proposed\"} 2\n"] {
        assert_has(&metrics(&api), sample);
    }
}

fn the_reason_stays_data(devnet: &Devnet) {
    let mut watch = reparo(devnet.home(), ["repair", "watch", "--after", "2"]);
    watch.stdout(std::process::Stdio::piped());
    let mut watch = Running::start(watch);
    let line = BufReader::new(watch.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(line.ends_with("The proposer says: $(touch${IFS}pwned)\\u{1b}[2J"), "{line}");
    assert!(reparo_tests::devnet::files_under(devnet.home()).iter().all(|file| !file.ends_with("pwned")));
    // A redaction rewrites only block files.
    for file in ["node.log", "data/events.jsonl"] {
        assert!(!fs::read_to_string(probe::pool_folder(devnet, 0).join(file)).unwrap().contains("pwned"));
    }
}
