// What happens on the devnet, done with the commands that a user would type.

export const MARKUP = '<img src="/planted" onerror="document.title=1"><b>bold</b>';
export const RIGHT_TO_LEFT_OVERRIDE = "\u202e";
export const TERMINAL_ESCAPE = "\u001bc";
export const CONTESTED_TEXT = "a home address that nobody should see unasked";
export const ERASED_TEXT = "a phone number that the pools agree to erase";

/** A thief who delegates to pool1 drains pool3's owner and passes the coins on. A repair asks to undo it all. */
export async function stageTheft(devnet, votes) {
  const pay = (from, to, amount) => devnet.send("wallet", "pay", to, amount, "--wallet", from);
  await devnet.send("wallet", "delegate", "pool1", "--wallet", "user2");
  const transactions = [
    await pay("pool3-owner", "user2", "18000000ada"),
    await pay("user2", "user3", "12000000ada"),
    await pay("user3", "user1", "4500000ada"),
  ];
  const reason = "The key of pool3's owner was stolen. This undoes the theft and all that followed from it.";
  const proposal = await devnet.propose(votes, "--replace", transactions[0], "--hold", "--reason", reason);
  return { transactions, proposal };
}

/** Three messages: one with markup, one whose redaction gets no vote, and one whose redaction wins. */
export async function stageMessages(devnet) {
  const payer = ["--wallet", "pool2-owner"];
  const post = (text) => devnet.send("wallet", "pay", "pool1-owner", "2ada", "--message", text, ...payer);
  const hostile = `${MARKUP}${RIGHT_TO_LEFT_OVERRIDE}${TERMINAL_ESCAPE}`;
  const [marked, contested, erased] = [
    await post(hostile),
    await post(CONTESTED_TEXT),
    await post(ERASED_TEXT),
  ];
  const winning = await devnet.propose(["yes", "yes", "yes"], "--redact", erased, ...payer);
  const losing = await devnet.propose(
    [],
    "--redact",
    contested,
    "--reason",
    hostile,
    "--wallet",
    "pool1-owner",
  );
  return { marked, contested, erased, winning, losing };
}
