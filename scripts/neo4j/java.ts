import { execFile } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** The folders in which Linux packages, macOS and Windows installers, and SDKMAN! keep one JDK each. */
const JDK_FOLDERS = [
  '/usr/lib/jvm',
  '/Library/Java/JavaVirtualMachines',
  join(homedir(), '.sdkman/candidates/java'),
  ...['Java', 'Eclipse Adoptium', 'Microsoft'].map((vendor) => join(process.env.ProgramFiles ?? '/', vendor)),
];

/** The first `java` of at least that version: in JAVA_HOME, on the PATH, or in one of the usual folders. */
export async function findJava(minVersion: number, neededBy: string): Promise<string> {
  let newest = 0;
  for (const java of candidates()) {
    const version = await versionOf(java);
    if (version >= minVersion) return java;
    newest = Math.max(newest, version);
  }
  const found = newest > 0 ? `the newest one found is Java ${newest}` : 'none was found';
  throw new Error(`${neededBy} needs Java ${minVersion} or later, and ${found}. Install one, or name it in JAVA_HOME.`);
}

function candidates(): string[] {
  const inHome = (home: string): string => join(home, 'bin', 'java');
  const installed = JDK_FOLDERS.filter(existsSync)
    .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
    .flatMap((home) => [home, join(home, 'Contents', 'Home')]);
  const { JAVA_HOME } = process.env;
  return [...(JAVA_HOME ? [inHome(JAVA_HOME)] : []), 'java', ...installed.map(inHome)];
}

/** The major version, or 0 if the command does not run. */
async function versionOf(java: string): Promise<number> {
  try {
    const { stderr } = await promisify(execFile)(java, ['-version']);
    return Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1] ?? 0);
  } catch {
    return 0;
  }
}
