// One request for JSON, over a connection that may be very slow.

const LONGEST_SILENCE_MS = 20_000;
// A page cannot watch its upload, so that gets the time which 16 kbit/s would need.
const UPLOAD_MS_PER_BYTE = 0.5;

/**
 * A slow reply may take as long as it needs. Only a silent one is given up.
 * @param {string} address
 * @param {RequestInit & {body?: string}} request
 */
export async function patientFetch(address, request) {
  const stop = new AbortController();
  let timer = setTimeout(
    () => stop.abort(),
    LONGEST_SILENCE_MS + UPLOAD_MS_PER_BYTE * (request.body?.length ?? 0),
  );
  try {
    const response = await fetch(address, { ...request, redirect: "error", signal: stop.signal });
    const reader = /** @type {ReadableStream<Uint8Array>} */ (response.body).getReader();
    const decoder = new TextDecoder();
    let text = "";
    for (;;) {
      clearTimeout(timer);
      timer = setTimeout(() => stop.abort(), LONGEST_SILENCE_MS);
      const { done, value } = await reader.read();
      if (done) return { response, answer: JSON.parse(text) };
      text += decoder.decode(value, { stream: true });
    }
  } finally {
    clearTimeout(timer);
  }
}
