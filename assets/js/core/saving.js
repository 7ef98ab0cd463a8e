// Fetching a file for the user, with a refusal shown beside the button and not in place of the page.
import { create, download } from "./dom.js";
import { page } from "./page.js";

/** @type {(header: string | null) => string | undefined} The name in a Content-Disposition. */
export function fileName(header) {
  const encoded = header?.match(/filename\*=UTF-8''([^;]+)/i)?.[1];
  return encoded ? decodeURIComponent(encoded) : header?.match(/filename="?([^";]+)/)?.[1];
}

/**
 * @param {HTMLElement} button
 * @param {string} address
 * @param {RequestInit} [options]
 */
export async function saveFrom(button, address, options) {
  if (button.ariaBusy) return;
  button.parentNode.querySelector(".problem")?.remove();
  button.ariaBusy = "true";
  let problem = page.spec.words.offline;
  try {
    const response = await fetch(address, options);
    if (response.ok) {
      const file = URL.createObjectURL(await response.blob());
      download(file, fileName(response.headers.get("Content-Disposition")));
      setTimeout(URL.revokeObjectURL, 60000, file);
      button.closest("details")?.removeAttribute("open");
      return;
    }
    if (response.headers.get("Content-Type")?.startsWith("text/plain")) problem = await response.text();
  } catch {
    // the server is gone, as `problem` says
  } finally {
    button.ariaBusy = null;
  }
  button.parentNode?.append(Object.assign(create("span", problem, "problem"), { role: "alert" }));
}
