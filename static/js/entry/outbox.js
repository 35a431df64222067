// Entries that the board has not yet taken, kept on the device across reloads.

// Where storage is blocked or full, an entry lasts as long as the page.
const unstored = new Map();
const nameOf = ({ source, path, key }) => `entry ${source} ${path} ${key}`;

function stored() {
  try {
    const names = Object.keys(localStorage).filter((name) => name.startsWith("entry "));
    return names.map((name) => {
      const [, source, path] = name.split(" ");
      return { ...JSON.parse(localStorage.getItem(name)), source, path };
    });
  } catch {
    return [];
  }
}

/** Of every form and reporter, oldest first, each `{ key, madeAt, body, facility, user, source, path }`. */
export const waiting = () => [...stored(), ...unstored.values()].sort((a, b) => a.madeAt - b.madeAt);

/** The address of the report link that a path belongs to, if any. */
export const linkOf = (path) => path.match(/^\/r\/[^/]+\//)?.[0];

/** A link's own address takes the same posts as its form, which it may or may not show. */
export const formOf = (path) => (path === linkOf(path) ? `${path}report/` : path);

export const isMadeHere = ({ path }) => formOf(path) === formOf(location.pathname);

export function keep(entry) {
  try {
    localStorage.setItem(nameOf(entry), JSON.stringify(entry));
  } catch {
    unstored.set(entry.key, entry);
  }
}

export function drop(key) {
  for (const entry of stored()) if (entry.key === key) localStorage.removeItem(nameOf(entry));
  unstored.delete(key);
  dispatchEvent(new Event("storage")); // The browser tells only other pages.
}
