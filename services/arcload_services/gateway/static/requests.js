// Asking the gateway from a script.

/**
 * The JSON of an answer. A refusal becomes an error whose message can be shown.
 * @param {string} address
 * @param {unknown} [body] With one, it is posted.
 * @returns {Promise<any>}
 */
export async function ask(address, body) {
  const posted = {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const answer = await fetch(address, body === undefined ? {} : posted).catch(() => undefined);
  const content = await answer?.json().catch(() => undefined);
  if (answer?.ok && content) return content;
  if (answer?.status === 401)
    throw new Error("You are signed out. Sign in again in another tab, and then try again.");
  throw new Error(content?.detail ?? "Arcload is not answering. Try again in a moment.");
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** @param {unknown} error */
export function messageOf(error) {
  const text = error instanceof Error ? error.message : String(error);
  return text.charAt(0).toUpperCase() + text.slice(1);
}
