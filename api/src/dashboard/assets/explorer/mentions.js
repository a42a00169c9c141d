// What repairs did, or would do, to a transaction or an address.

import { count } from "../format.js";
import { badge, idLink, notice, stageBadge } from "../views/parts.js";

/**
 * Whether a transaction's metadata must wait until someone asks for it.
 * @param {Mention[]} mentions
 */
export const isContested = (mentions) =>
  mentions.some(({ role }) => role === "redacts" || role === "repeats");

/** @param {Mention} mention */
export function mentionNotice({ proposal, status, role, outputs }) {
  const [isDone, some] = [status === "enacted", count(outputs.length, "output")];
  const deed = {
    proposes: "is this transaction",
    redacts: isDone ? "erases this metadata once it cannot be rolled back" : "asks to erase this metadata",
    erased: "erased this metadata",
    repeats: "redacts content that this metadata may repeat",
    takes: isDone ? `took ${some} from here` : `asks to take ${some} from here`,
    gives: isDone ? `made ${some} here` : `asks to make ${some} here`,
  }[role];
  return notice(
    "warn",
    "repair",
    "Proposal ",
    idLink("proposal", proposal),
    ` ${deed}. `,
    stageBadge(status),
  );
}

/**
 * @param {Output} output
 * @param {Mention[]} mentions
 */
export function repairBadge({ id }, mentions) {
  const own = mentions.filter(({ outputs }) => outputs.includes(id));
  const done = own.find(({ status }) => status === "enacted");
  if (done) return badge(done.role === "gives" ? "Made by a repair" : "Taken by a repair", "warn", "repair");
  return (
    own.some(({ status }) => ["pending", "voting", "approved"].includes(status)) &&
    badge("Contested", "warn", "ballot")
  );
}
