//! Every message that the CDDL names is one that we read or write, and ours are all valid by it.

use std::{collections::BTreeMap, fs};

use reparo_primitives::{Hash32, Slot};
use reparo_tests::{socket::Tree, vectors};
use reparo_wire::{
    AnnouncedTip, Point, Suite,
    frame::{Channel, MiniProtocol, Role},
    handshake,
    n2c::{self, Reply, Request, VERSIONS, chain_sync, monitor, state_query, submission},
};

/// The part of CDDL that these files use. Each rule is its tokens.
struct Rules(BTreeMap<String, Vec<String>>);

impl Rules {
    fn parse(text: &str) -> Self {
        let code: Vec<&str> = text.lines().map(|line| line.split(';').next().unwrap()).collect();
        let spaced =
            "[]{},*/".chars().fold(code.join(" "), |text, mark| text.replace(mark, &format!(" {mark} ")));
        let tokens: Vec<String> = spaced.split_whitespace().map(|token| token.replace("base.", "")).collect();
        let starts: Vec<usize> = (1..tokens.len()).filter(|at| tokens[*at] == "=").map(|at| at - 1).collect();
        let ends = starts.iter().skip(1).copied().chain([tokens.len()]);
        Self(
            starts
                .iter()
                .zip(ends)
                .map(|(at, end)| (tokens[*at].clone(), tokens[at + 2..end].into()))
                .collect(),
        )
    }

    fn allow(&self, tokens: &[String], tree: &Tree) -> bool {
        split(tokens, "/").into_iter().any(|choice| {
            let inside = choice.get(1..choice.len() - 1).unwrap_or_default();
            match (choice[0].as_str(), tree) {
                ("[", Tree::List(items)) if inside[0] == "*" => {
                    items.iter().all(|item| self.allow(&inside[1..], item))
                }
                ("[", Tree::List(items)) => {
                    let fields = split(inside, ",");
                    fields.len() == items.len()
                        && fields.iter().zip(items).all(|(field, item)| self.allow(field, item))
                }
                ("{", Tree::Map(entries)) => {
                    let [keys, values] = split(&inside[1..], "=>")[..] else { panic!("{inside:?}") };
                    entries.iter().all(|(key, value)| self.allow(keys, key) && self.allow(values, value))
                }
                ("uint", Tree::Number(number)) => (0..1
                    << choice.get(2).map_or(64, |bytes| 8 * bytes.parse::<u32>().unwrap()))
                    .contains(number),
                ("any", _) | ("int" | "integer", Tree::Number(_)) | ("text" | "tstr", Tree::Text(_)) => true,
                ("bool", Tree::Simple(first)) => matches!(first, 0xf4 | 0xf5),
                (name, _) => match name.parse() {
                    Ok(number) => *tree == Tree::Number(number),
                    Err(_) => self.0.get(name).is_some_and(|rule| self.allow(rule, tree)),
                },
            }
        })
    }
}

/// At the marks that are outside all brackets.
fn split<'t>(tokens: &'t [String], mark: &str) -> Vec<&'t [String]> {
    let mut depth = 0;
    let parts = tokens.split(|token| {
        depth += i32::from(token == "[" || token == "{") - i32::from(token == "]" || token == "}");
        depth == 0 && token == mark
    });
    parts.collect()
}

fn check(file: &str, top: &str, protocol: MiniProtocol, requests: &[&str], replies: &[impl Reply]) {
    let Some(root) = vectors::set("n2c-cddl") else { return };
    let rules = Rules::parse(
        &[file, "network.base.cddl"].map(|name| fs::read_to_string(root.join(name)).unwrap()).concat(),
    );
    let decode = |bytes: &[u8]| Request::decode(Channel { protocol, sender: Role::Client }, bytes);
    let requests =
        requests.iter().map(|text| hex::decode(text).unwrap()).inspect(|bytes| drop(decode(bytes).unwrap()));
    let replies =
        replies.iter().map(|reply| reply.encode().1).inspect(|bytes| assert!(decode(bytes).is_err()));
    let messages: Vec<Tree> = requests.chain(replies).map(|bytes| Tree::of(&bytes)).collect();
    for message in &messages {
        assert!(rules.allow(&rules.0[top], message), "{file} has no {message:?}");
    }
    for form in split(&rules.0[top], "/").into_iter().flat_map(|name| split(&rules.0[&name[0]], "/")) {
        assert!(messages.iter().any(|message| rules.allow(form, message)), "we have no {form:?} of {file}");
    }
}

#[test]
fn our_messages_are_the_cddls() {
    let point = Point::Block { slot: Slot(7), hash: Hash32::of(b"") };
    let (tip, fill) =
        (AnnouncedTip { point, height: 1 }, monitor::Fill { txs: 1, bytes: 2, capacity: u32::MAX });

    let offers = [
        (32_791, "82182af4"),
        (32_784, "82182af5"),
        (32_783, "82182af4"),
        (32_784, "8201f4"),
        (32_784, "00"),
    ];
    let answers =
        offers.map(|(version, terms)| VERSIONS.answer(42, &[(version, hex::decode(terms).unwrap())].into()));
    assert!(
        matches!(&answers[1], handshake::Handshake::QueryReply(ours) if ours.keys().map(|number| n2c::version_of(*number)).eq(16..=23))
    );
    check(
        "handshake-node-to-client.cddl",
        "handshakeMessage",
        handshake::PROTOCOL,
        &["8200a119801082182af4"],
        &answers,
    );

    let replies = [
        chain_sync::Reply::Await,
        chain_sync::Reply::RollForward { block: [0x80].into(), tip },
        chain_sync::Reply::RollBackward { point, tip },
        chain_sync::Reply::Intersection { point: Some(point), tip },
        chain_sync::Reply::Intersection { point: None, tip },
    ];
    check(
        "chain-sync.cddl",
        "chainSyncMessage",
        chain_sync::PROTOCOL,
        &["8100", "82048180", "8107"],
        &replies,
    );

    // There a reason is a placeholder.
    let (requests, replies) =
        (["82008206d8184180", "8103"], [submission::Reply::Accept, submission::Reply::Reject(vec![0])]);
    check("local-tx-submission.cddl", "localTxSubmissionMessage", submission::PROTOCOL, &requests, &replies);

    use state_query::Reply::{Acquired, NotOnChain, Result, TooOld};
    let requests = ["820080", "8108", "810a", "82038101", "8105", "820680", "8109", "810b", "8107"];
    let replies = [Acquired, TooOld, NotOnChain, Result(vec![0])];
    check("local-state-query.cddl", "localStateQueryMessage", state_query::PROTOCOL, &requests, &replies);

    let has_tx = format!("820782065820{}", Hash32::of(b""));
    let replies = [
        monitor::Reply::Acquired(Slot(u64::MAX)),
        monitor::Reply::NextTx(None),
        monitor::Reply::NextTx(Some([0x80].into())),
        monitor::Reply::HasTx(true),
        monitor::Reply::Sizes(fill),
        monitor::Reply::Measures(fill),
    ];
    let requests = ["8100", "8101", "8103", "8105", &has_tx, "8109", "810b"];
    check("local-tx-monitor.cddl", "localTxMonitorMessage", monitor::PROTOCOL, &requests, &replies);
}
