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
  synced: boolean;
  peers: number;
  name: string;
  pool_id: string | null;
  clock: { slot: number; epoch: number };
  mempool: { txs: number };
  on_credit_from: number | null;
  deep_forks: { peer: string; shared_blocks: number }[];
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
  losses: { cause: string; reason: string; amount: Value; first: string }[];
}

interface Proposal {
  id: string;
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
    balances: { address: string; loses: Value; gets: Value }[];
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
  overlaps: { proposal: string; outputs: string[]; conflicts: boolean }[];
  weight: { epoch: number; pools: { pool_id: string; targeted: Lovelace; share: number }[] } | null;
  deadline: { propose_before: Moment; weighs_from: number; passed: boolean } | null;
  own: {
    pool_id: string;
    vote: Vote;
    source: "operator" | "rule" | "default";
    rule: number | null;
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
  kind: "block" | "transaction" | "proposal" | "address" | "pool";
  id: string;
}

/** From here on, Blockfrost's shapes. */
type Amounts = { unit: string; quantity: string }[];

interface ListedOutput {
  address: string;
  tx_hash?: string;
  output_index: number;
  amount: Amounts;
  data_hash: string | null;
  inline_datum: string | null;
  reference_script_hash: string | null;
  collateral?: boolean;
  reference?: boolean;
  consumed_by_tx?: string | null;
}

interface Transaction {
  hash: string;
  block_height: number;
  slot: number;
  fees: Lovelace;
  size: number;
  valid_contract: boolean;
  redacted_by?: string;
  superseded_by?: string;
  settles?: string;
}

type Metadata = { label: string; json_metadata: unknown }[];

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
