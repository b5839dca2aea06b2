// The app's one IndexedDB store. It holds the core's value, and each key under its alias.

const NAME = "cardpass";
const STORE = "values";

/**
 * Each use opens its own connection, since Safari drops those of an app that was in the background.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => IDBRequest<T>} work
 * @returns {Promise<T>} once the transaction is on disk
 */
async function transact(mode, work) {
  const database = await open();
  try {
    const transaction = database.transaction(STORE, mode, { durability: "strict" });
    const request = work(transaction.objectStore(STORE));
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } finally {
    database.close();
  }
}

/** @returns {Promise<IDBDatabase>} */
function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/**
 * @template T
 * @param {string} name
 * @returns {Promise<T | undefined>}
 */
export function get(name) {
  return transact("readonly", (store) => store.get(name));
}

/**
 * @param {string} name
 * @param {unknown} value
 * @returns {Promise<void>}
 */
export async function put(name, value) {
  await transact("readwrite", (store) => store.put(value, name));
}

/**
 * @param {string} name
 * @returns {Promise<void>}
 */
export async function remove(name) {
  await transact("readwrite", (store) => store.delete(name));
}
