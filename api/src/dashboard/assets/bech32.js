// Blockfrost names pools and scripts in bech32, and the node's own routes in hex.

const DIGITS = "qpzry9x8gf2tvdw0s3jn54khce6mua7l";
const GENERATOR = [0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3];
const CHECKSUM_DIGITS = 6;

/**
 * @param {number[]} values
 * @param {number} width of each, in bits
 */
const bitsOf = (values, width) => values.map((value) => value.toString(2).padStart(width, "0")).join("");

/**
 * The node wrote the text, so its checksum is not read.
 * @param {string} text
 */
export function toHex(text) {
  const digits = [...text.slice(text.lastIndexOf("1") + 1, -CHECKSUM_DIGITS)];
  const values = digits.map((digit) => DIGITS.indexOf(digit));
  const bytes = bitsOf(values, 5).match(/.{8}/g) ?? [];
  return bytes.map((bits) => parseInt(bits, 2).toString(16).padStart(2, "0")).join("");
}

/**
 * @param {string} prefix
 * @param {string} hex
 */
export function fromHex(prefix, hex) {
  const nibbles = [...hex].map((digit) => parseInt(digit, 16));
  const data = (bitsOf(nibbles, 4).match(/.{1,5}/g) ?? []).map((bits) => parseInt(bits.padEnd(5, "0"), 2));
  const codes = [...prefix].map((letter) => letter.charCodeAt(0));
  const covered = [...codes.map((code) => code >> 5), 0, ...codes.map((code) => code & 31), ...data];
  let remainder = 1;
  for (const value of [...covered, ...Array(CHECKSUM_DIGITS).fill(0)]) {
    const carried = GENERATOR.filter((_, bit) => (remainder >> (25 + bit)) & 1);
    remainder = carried.reduce((all, term) => all ^ term, ((remainder & 0x1ffffff) << 5) ^ value);
  }
  const checksum = [25, 20, 15, 10, 5, 0].map((shift) => ((remainder ^ 1) >> shift) & 31);
  return `${prefix}1${[...data, ...checksum].map((value) => DIGITS[value]).join("")}`;
}
