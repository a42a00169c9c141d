// For the type checker: what views are made of, and the parts of the node's answers that they read.

type Scalar = string | number | boolean | null | undefined;
/**
 * Attributes by name, and four special kinds: `key` identifies an item of a list, `on…` is a listener,
 * `--…` is a CSS variable, and `hold` freezes the children while someone points at or focuses them.
 */
type Props = Record<string, Scalar | ((event: Event) => unknown)>;
type View = { tag: string; props: Props; children: Child[] };
type Child = View | Scalar | Child[];

/** A decimal string, which may not fit a JavaScript number. */
type Lovelace = string;
type Vote = "yes" | "no" | "abstain";
type Stage = "pending" | "voting" | "approved" | "enacted" | "vetoed" | "lapsed" | "stale" | "over_limit";

interface Chain {
  version: string;
  network_magic: number;
  genesis_hash: string;
  start_millis: number;
  slot_millis: number;
  epoch_slots: number;
  poll_slots: number;
  security_param: number;
  repairs_from: number | null;
}

interface Status {
  tip: { slot: number; height: number; hash: string | null };
  epoch: number;
  paused: boolean;
  peers: number;
  name: string;
  pool_id: string | null;
  clock: { slot: number; epoch: number };
  mempool: { txs: number; bytes: number };
  health: { healthy: boolean; problems: Problem[] };
  proposals: { id: string; vote_unset: boolean }[];
  last_event: number;
}

interface Problem {
  code: string;
  grave: boolean;
  text: string;
  remedy: string;
}

interface Announcement {
  seq: number;
  kind: "proposed" | "poll_opened" | "vote_due" | "vote_carried" | "verdict" | "settled" | "taken_back";
  proposal: string;
  time: number;
  text: string;
  takes_back: number | null;
}

interface Standing {
  registration: { retiring: number | null } | null;
}

interface Pool {
  id: string;
  bech32: string;
  name: string | null;
  stake: Lovelace;
  genesis_index: number | null;
}

interface Epoch {
  epoch: number;
  stake: Record<string, Lovelace>;
  unrepaired_stake: Record<string, Lovelace> | null;
  blocks: Record<string, number>;
  enacted: string[];
}

interface Block {
  height: number;
  hash: string;
  previous: string | null;
  slot: number;
  epoch: number;
  pool_id: string;
  settled: boolean;
  tx_count: number;
  erased_count: number;
  votes: { proposal: string; vote: Vote }[];
}

interface WholeBlock extends Block {
  txs: { id: string; erased_by: string | null }[];
}

interface Value {
  lovelace: Lovelace;
  assets: Record<string, string>;
}

interface Output extends Value {
  id: string;
  address: string;
  datum: string | null;
  datum_hash: string | null;
  script_hash: string | null;
  spent_by: string | null;
}

interface Moment {
  epoch: number;
  slot: number;
}

interface Tally {
  blocks: number;
  yes: number;
  no: number;
}

interface Round extends Tally {
  epoch: number;
  needed: number;
  running: boolean;
  void: boolean;
  pools: Record<string, Tally>;
}

interface Cascade {
  replaces: string;
  verdict: "verified" | "mismatch";
  problem: string | null;
  transactions: { id: string; inputs: Output[]; outputs: Output[] }[];
}

interface Recovery {
  recovers: string[];
  verdict: "verified" | "mismatch";
  problem: string | null;
  stolen: Value;
  repaid: Value;
  hops: number;
  path: { id: string; traced: Lovelace; spends: string[] }[];
  losses: { cause: string; reason: string; amount: Value; first: string }[];
}

interface Party {
  address: string;
  name: string | null;
  amounts: string[];
}

interface Change {
  text: string;
  before: string | null;
  after: string | null;
}

interface Warning {
  code: string;
  text: string;
  proposal: string | null;
}

interface Briefing {
  summary: string;
  losers: Party[];
  gainers: Party[];
  changes: Change[];
  warnings: Warning[];
  outlook: { text: string } | null;
}

interface Proposal {
  id: string;
  briefing: Briefing;
  kind: "reassign" | "redact";
  status: Stage;
  settled: boolean;
  stable: boolean;
  proposed: Moment;
  reason: string | null;
  reason_withheld_by: string | null;
  rounds: Round[];
  poll: {
    threshold: string;
    rounds: number;
    expected_blocks: number;
    needed: number;
    opens: Moment;
    closes: Moment;
    applies: Moment;
  };
  cost: { deposit: Lovelace; price: Lovelace; bond: Lovelace; bounty: Lovelace };
  return_address: string;
  refund: Lovelace | null;
  effect: {
    moved: Lovelace;
    hold: boolean;
    before: Output[];
    after: Output[];
    debits: { target: string; taken: Value; script: boolean }[];
    stake: {
      epoch: number;
      forecast: boolean;
      together_with: string[];
      pools: {
        pool_id: string;
        before: Lovelace;
        after: Lovelace;
        blocks_before: number;
        blocks_after: number;
      }[];
    };
    redacts: { tx: string; height: number | null; has_metadata: boolean; erased: boolean }[];
    copies: string[];
  };
  cascade: Cascade | null;
  recovery: Recovery | null;
  weight: { epoch: number; pools: { pool_id: string; targeted: Lovelace; share: number }[] } | null;
  deadline: { propose_before: Moment; weighs_from: number; passed: boolean } | null;
  own: {
    pool_id: string;
    vote: Vote;
    source: "operator" | "rule" | "default";
    rule: number | null;
    counts: boolean;
    carried_in: number | null;
    stake_before: Lovelace;
    stake_after: Lovelace;
  } | null;
}

interface Mention {
  proposal: string;
  status: Stage;
  role: "proposes" | "redacts" | "erased" | "repeats" | "takes" | "gives";
  outputs: string[];
}

interface Match {
  /** The page that shows it. */
  kind: string;
  id: string;
}

interface Certificate {
  kind:
    | "registration"
    | "deregistration"
    | "delegation"
    | "pool_registration"
    | "pool_retirement"
    | "drep_registration"
    | "drep_retirement"
    | "drep_update"
    | "committee_authorization"
    | "committee_resignation";
  account: string | null;
  pool: string | null;
  drep: string | null;
  member: string | null;
  deposit: Lovelace | null;
  epoch: number | null;
}

interface Deeds {
  mint: Record<string, string>;
  certificates: Certificate[];
  withdrawals: Record<string, Lovelace>;
  actions: string[];
  votes: { action: string; vote: Vote }[];
}

type VotingBody = "committee" | "dreps" | "pools";

interface Count {
  body: VotingBody;
  yes: Lovelace;
  no: Lovelace;
  threshold: string | null;
  met: boolean;
}

interface Action {
  id: string;
  kind:
    | "parameter_change"
    | "hard_fork"
    | "treasury_withdrawals"
    | "no_confidence"
    | "update_committee"
    | "new_constitution"
    | "info";
  changes: string[];
  status: "waiting" | "voting" | "ratified" | "enacted" | "expired" | "dropped";
  proposed_in: number;
  expires_after: number;
  ends_in: number | null;
  previous: string | null;
  deposit: Lovelace;
  anchor: { url: string };
  tally: { passing: boolean; bodies: Count[] } | null;
  votes: { body: VotingBody; voter: { hash: string }; vote: Vote }[];
}
