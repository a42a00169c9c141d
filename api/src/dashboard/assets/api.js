// Requests to the node that served the page. Paths are relative, so a proxy may mount it under a prefix.

import { sentence } from "./format.js";

const PATIENCE_MILLIS = 10_000;

/** The node answered, and said no. Any other failure means that it did not answer. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * Metadata holds 64-bit integers, which a browser with `JSON.rawJSON` can keep exact for display.
 * @param {string} _key
 * @param {unknown} value
 * @param {{ source?: string }} [context]
 */
function keepDigits(_key, value, context) {
  const isRounded = Number.isInteger(value) && !Number.isSafeInteger(value) && context?.source;
  return isRounded ? Reflect.get(JSON, "rawJSON")(context.source) : value;
}

/**
 * @template T
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<T>}
 */
async function request(path, options) {
  const response = await fetch(path, {
    cache: "no-store",
    signal: AbortSignal.timeout(PATIENCE_MILLIS),
    ...options,
  });
  const body = JSON.parse(
    await response.text(),
    /\/(metadata$|assets\/)/.test(path) ? keepDigits : undefined,
  );
  if (!response.ok) throw new Refusal(response.status, body.message);
  return body;
}

/** @type {<T>(path: string, options?: RequestInit) => Promise<T>} */
export const reparo = (path, options) => request(`reparo/v1/${path}`, options);

/** @type {<T>(path: string) => Promise<T>} */
export const blockfrost = (path) => request(`api/v0/${path}`);

/**
 * @template T
 * @param {Promise<T>} answer
 * @returns {Promise<T | null>} null if the node has no such thing
 */
export const orNull = (answer) =>
  answer.catch((error) => (error instanceof Refusal && error.status === 404 ? null : Promise.reject(error)));

/** @param {unknown} error */
export const explain = (error) =>
  error instanceof Refusal ? sentence(error.message) : "The node did not answer.";
