type Key = 'token' | 'command';

const fallback = new Map<Key, string>();

/** What the page keeps until its tab closes. Where the browser refuses storage, it lasts until a reload. */
export function saveInSession(key: Key, value: string): void {
  fallback.set(key, value);
  try {
    sessionStorage.setItem(`kgsql.${key}`, value);
  } catch {}
}

export function loadFromSession(key: Key): string {
  try {
    return fallback.get(key) ?? sessionStorage.getItem(`kgsql.${key}`) ?? '';
  } catch {
    return '';
  }
}
