/** The long-term support release, and the oldest that kgsql runs on. */
export const DEFAULT_VERSION = '5.26.30';

/** Neo4j refuses to start with a setting that it does not know, so each is listed with the release that added it. */
const SETTINGS: readonly (readonly [since: string, name: string, value: string])[] = [
  ['5.26', 'dbms.usage_report.enabled', 'false'],
  ['5.26', 'client.allow_telemetry', 'false'],
  ['2025.06', 'db.query.default_language', 'CYPHER_25'],
  ['2026.03', 'dbms.fleet_manager.enabled', 'false'],
  ['2026.05', 'server.fleet_discovery.enabled', 'false'],
];

export function checkVersion(version: string): void {
  if (!/^\d+\.\d+\.\d+$/.test(version)) {
    throw new Error(`"${version}" is no version of Neo4j. One looks like ${DEFAULT_VERSION} or 2026.08.1.`);
  }
  if (!isAtLeast(version, '5.26')) throw new Error(`kgsql needs Neo4j 5.26 or later, and ${version} is older.`);
}

/** Turns off all that reports to Neo4j's servers or to the local network, and chooses the newest Cypher. */
export function settingsFor(version: string): Record<string, string> {
  const known = SETTINGS.filter(([since]) => isAtLeast(version, since));
  return Object.fromEntries(known.map(([, name, value]) => [name, value]));
}

export function minJavaFor(version: string): number {
  return isAtLeast(version, '2025.01') ? 21 : 17;
}

function isAtLeast(version: string, other: string): boolean {
  return version.localeCompare(other, 'en', { numeric: true }) >= 0;
}
