// Reading the settings from the URL.
import { page } from "./page.js";

export const BROWSER_ONLY = ["view", "present", "slide"];

export const params = () => new URLSearchParams(location.search);

/** @type {(key: string) => string} The URL's value, else the one in force, else the default. */
export const setting = (key) => params().get(key) || page.inForce[key] || (page.spec?.defaults?.[key] ?? "");

/** @returns {"en" | "ja"} */
export function currentLanguage() {
  const named = params().get("lang")?.toLowerCase();
  if (named === "ja" || named === "en") return named;
  return navigator.language.startsWith("ja") ? "ja" : "en";
}
