// Web Locks, which keep two tabs from working on the storage at once.

// Another tab may have been frozen while it held a lock.
const PATIENCE_MS = 45_000;

/**
 * @param {string} name
 * @param {LockOptions} options
 * @returns {Promise<(() => void) | undefined>} what releases it, if it was granted
 */
function request(name, options) {
  return new Promise((resolve, reject) => {
    /** @type {(lock: Lock | null) => Promise<void> | void} */
    const hold = (lock) => (lock ? new Promise((release) => resolve(release)) : resolve(undefined));
    navigator.locks.request(name, options, hold).catch(reject);
  });
}

/**
 * @param {string} name
 * @returns {Promise<() => void>}
 */
export async function acquire(name) {
  const release = await request(name, { signal: AbortSignal.timeout(PATIENCE_MS) });
  return /** @type {() => void} */ (release);
}

/**
 * @param {string} name
 * @returns {Promise<(() => void) | undefined>}
 */
export function tryAcquire(name) {
  return request(name, { ifAvailable: true });
}
