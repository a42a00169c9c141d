// Numbers, ids and times as people read them. Amounts stay BigInt, as a supply can pass 2^53 lovelace.

const LOVELACE_PER_ADA = 1_000_000n;
/** Controls but the line feed, and what the node's own logs escape: direction changes and invisible marks. */
const HIDDEN = /(?!\n)[\p{Cc}\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u206f\ufeff\ufff9-\ufffb]/gu;

/**
 * Spells out the characters that could hide or reorder the text around them.
 * @param {string} text
 */
export const visible = (text) =>
  text.replace(HIDDEN, (found) => `\\u{${found.codePointAt(0)?.toString(16)}}`);

/** @param {number | bigint} value */
export const number = (value) => value.toLocaleString("en-US");

/** @param {string} change in decimal */
export const signed = (change) =>
  BigInt(change) < 0n ? `−${number(-BigInt(change))}` : `+${number(BigInt(change))}`;

/**
 * @param {number} amount
 * @param {string} noun
 */
export const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;

/**
 * Exact, to the lovelace.
 * @param {Lovelace | bigint} lovelace not negative
 */
export function ada(lovelace) {
  const amount = BigInt(lovelace);
  const fraction = String(amount % LOVELACE_PER_ADA)
    .padStart(6, "0")
    .replace(/0+$/, "");
  return `${number(amount / LOVELACE_PER_ADA)}${fraction && `.${fraction}`}\u00a0ada`;
}

/**
 * To about three figures, where a glance must do.
 * @param {Lovelace | bigint} lovelace
 */
export function roughAda(lovelace) {
  const whole = BigInt(lovelace) / LOVELACE_PER_ADA;
  if (whole < 100n) return ada((BigInt(lovelace) / 10_000n) * 10_000n);
  return `${whole.toLocaleString("en-US", { notation: "compact", maximumSignificantDigits: 3 })}\u00a0ada`;
}

/** @param {(Lovelace | number)[]} amounts */
export const sum = (amounts) => amounts.reduce((total, amount) => total + BigInt(amount), 0n);

/**
 * From 0 to 100.
 * @param {Lovelace | number | bigint} part
 * @param {Lovelace | number | bigint} whole
 */
export const share = (part, whole) =>
  BigInt(whole) ? Number((BigInt(part) * 100_000n) / BigInt(whole)) / 1000 : 0;

/** @param {number} percentage */
export const percent = (percentage) => `${percentage.toFixed(1)}%`;

/** @param {string} id a hash, or an output's `txid#index` */
export const shortId = (id) => `${id.slice(0, 8)}…${id.includes("#") ? id.slice(id.indexOf("#")) : ""}`;

/**
 * Keeps both ends: the start is the payment key's, and the end is a checksum of it all.
 * @param {string} address
 */
export const shortAddress = (address) =>
  address.length > 26 ? `${address.slice(0, 16)}…${address.slice(-6)}` : address;

/** @param {number} millis */
export function duration(millis) {
  const seconds = Math.max(0, Math.ceil(millis / 1000));
  const [minutes, hours, days] = [60, 3600, 86_400].map((unit) => Math.floor(seconds / unit));
  if (days) return `${days}\u00a0d ${hours % 24}\u00a0h`;
  if (hours) return `${hours}\u00a0h ${minutes % 60}\u00a0min`;
  return minutes ? `${minutes}\u00a0min ${seconds % 60}\u00a0s` : `${seconds}\u00a0s`;
}

/**
 * An asset's name if it is text, and otherwise its hex.
 * @param {string} hex
 */
export function assetName(hex) {
  if (!hex) return "(no name)";
  const bytes = Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  const text = new TextDecoder().decode(bytes);
  return /[\p{C}\ufffd]/u.test(text) ? `0x${hex}` : text;
}

/** @param {string} text a clause or a sentence of the node's */
export const sentence = (text) => `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, "")}.`;
