// What kind of browser this is, and whether it would keep a credential.

const MARK = "__Host-app-activated";
const MARK_SECONDS = 400 * 86_400;
const INSIDE_AN_APP =
  /; wv\)|FBAN|FBAV|Instagram|LinkedInApp|Line\/|MicroMessenger|Snapchat|TikTok|musical_ly|GSA\//;

/** @returns {boolean} */
export function isSupported() {
  return "WebAssembly" in window && "locks" in navigator && "timeout" in AbortSignal;
}

/** @returns {boolean} */
export function isInstalled() {
  return navigator.standalone === true || matchMedia("(display-mode: standalone)").matches;
}

/**
 * Why a credential that was added here would be lost, if it would.
 * @returns {Promise<"in-app-browser" | "install-first" | "private-window" | undefined>}
 */
export async function obstacle() {
  // Only the demo can put the app into a frame.
  if (isInstalled() || window.top !== window) return undefined;
  if (INSIDE_AN_APP.test(navigator.userAgent)) return "in-app-browser";
  // Safari keeps its storage apart from the installed app's, and erases it after 7 unused days.
  if (navigator.standalone === false || /iPhone|iPad/.test(navigator.userAgent)) {
    return "install-first";
  }
  return (await isPrivate()) ? "private-window" : undefined;
}

/**
 * No browser says so. Firefox and Safari refuse their file system there. Chrome gives no sign, so
 * the person is asked before they activate.
 * @returns {Promise<boolean>}
 */
async function isPrivate() {
  try {
    await navigator.storage?.getDirectory?.();
  } catch {
    return true;
  }
  return false;
}

/**
 * A cookie outlasts the storage when a browser makes room, and so shows that something was lost.
 * @param {boolean} hasCredential
 * @returns {void}
 */
export function mark(hasCredential) {
  const seconds = hasCredential ? MARK_SECONDS : 0;
  // biome-ignore lint/suspicious/noDocumentCookie: not all browsers have the Cookie Store
  document.cookie = `${MARK}=1; Max-Age=${seconds}; Path=/; Secure; SameSite=Strict`;
}

/** @returns {boolean} */
export function isMarked() {
  return document.cookie.includes(`${MARK}=`);
}

/** @returns {"iphone" | "android" | "other"} */
export function kindOfPhone() {
  if (/iPhone/.test(navigator.userAgent)) return "iphone";
  return /Android/.test(navigator.userAgent) ? "android" : "other";
}
