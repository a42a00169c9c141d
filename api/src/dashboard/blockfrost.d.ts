// For the type checker: the parts of Blockfrost's answers that the explorer's pages read.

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
  deposit: string;
  treasury_donation: Lovelace;
  size: number;
  invalid_before: string | null;
  invalid_hereafter: string | null;
  redeemer_count: number;
  valid_contract: boolean;
  redacted_by?: string;
  superseded_by?: string;
  settles?: string;
}

type Metadata = { label: string; json_metadata: unknown }[];

interface Moved {
  inputs: ListedOutput[];
  outputs: ListedOutput[];
}

/** A row of a list of transactions. */
interface Touch {
  tx_hash: string;
  block_height: number;
}

/** Each list of them has only some of the last three fields. */
interface Redeemer {
  purpose: "spend" | "mint" | "cert" | "reward" | "vote" | "propose";
  tx_index: number;
  unit_mem: string;
  unit_steps: string;
  tx_hash?: string;
  script_hash?: string;
  fee?: Lovelace;
}

interface Waiting {
  tx: { hash: string; fees: Lovelace; size: number; output_amount: Amounts; valid_contract: boolean };
  inputs: {
    address?: string;
    tx_hash: string;
    output_index: number;
    collateral: boolean;
    reference: boolean;
  }[];
  outputs: ListedOutput[];
  redeemers: Redeemer[];
}

interface Address {
  amount: Amounts;
  stake_address: string | null;
  script: boolean;
}

interface Account {
  registered: boolean;
  controlled_amount: Lovelace;
  withdrawable_amount: Lovelace;
  rewards_sum: Lovelace;
  withdrawals_sum: Lovelace;
  pool_id: string | null;
  drep_id: string | null;
}

interface Reward {
  epoch: number;
  amount: Lovelace;
  pool_id: string;
  type: "member" | "leader" | "pool_deposit_refund";
}

interface Delegation {
  tx_hash: string;
  active_epoch: number;
  pool_id: string;
}

interface Asset {
  fingerprint: string;
  quantity: string;
  initial_mint_tx_hash: string;
  mint_or_burn_count: number;
  onchain_metadata: unknown;
  onchain_metadata_standard: string | null;
}

interface Mint {
  tx_hash: string;
  action: "minted" | "burned";
  amount: string;
}

interface Script {
  type: string;
  serialised_size: number | null;
}

interface PoolSize {
  pool_id: string;
  hex: string;
  active_stake: Lovelace;
  live_stake: Lovelace;
  live_saturation: number;
  blocks_minted: number;
  declared_pledge: Lovelace;
  margin_cost: number;
  fixed_cost: Lovelace;
}

interface PoolDetails extends PoolSize {
  vrf_key: string;
  reward_account: string;
  owners: string[];
  blocks_epoch: number;
  live_delegators: number;
  active_size: number;
  live_pledge: Lovelace;
}

interface PoolMetadata {
  url?: string;
}

interface Relay {
  ipv4: string | null;
  ipv6: string | null;
  dns: string | null;
  dns_srv: string | null;
  port: number;
}

interface PoolEpoch {
  epoch: number;
  blocks: number;
  active_stake: Lovelace;
  rewards: Lovelace;
  fees: Lovelace;
}

interface EpochTotals {
  epoch: number;
  block_count: number;
  tx_count: number;
  fees: Lovelace;
  active_stake: Lovelace;
}

interface ProtocolParameters {
  epoch: number;
  nonce: string;
  protocol_major_ver: number;
  protocol_minor_ver: number;
  min_fee_a: number;
  min_fee_b: number;
  coins_per_utxo_size: Lovelace;
  max_tx_size: number;
  max_block_size: number;
  max_tx_ex_mem: string;
  max_tx_ex_steps: string;
  key_deposit: Lovelace;
  pool_deposit: Lovelace;
  n_opt: number;
  min_pool_cost: Lovelace;
  rho: number;
  tau: number;
}
