import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { findJava } from './java.js';
import { checkVersion, DEFAULT_VERSION, minJavaFor } from './versions.js';

const CACHE = fileURLToPath(new URL('../../.cache', import.meta.url));

const pomFor = (version: string): string => `<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>kgsql</groupId>
  <artifactId>disposable-neo4j</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
      <version>${version}</version>
    </dependency>
  </dependencies>
</project>
`;

const run = promisify(execFile);

export interface Installation {
  /** The command of a Java that is new enough. */
  readonly java: string;
  /** The folder of Neo4j's jars. */
  readonly jars: string;
  readonly mainClass: string;
}

/** Fetches Neo4j on first use. Throws an error that says what is missing if that version cannot run here. */
export async function installNeo4j(version = DEFAULT_VERSION): Promise<Installation> {
  checkVersion(version);
  const java = await findJava(minJavaFor(version), `Neo4j ${version}`);
  const jars = join(CACHE, `neo4j-${version}`);
  if (!existsSync(jars)) {
    await run('mvn', ['--version'], { shell: process.platform === 'win32' }).catch(() => {
      throw new Error('Neo4j is fetched with Maven, and no working `mvn` is on the PATH. Install Maven 3.');
    });
    console.error(`Fetching Neo4j ${version} from Maven Central into ${jars}. This happens once.`);
    await download(version, jars);
  }
  return { java, jars, mainClass: await mainClassIn(join(jars, `neo4j-${version}.jar`)) };
}

/** Later releases have renamed the class. A jar lists the names of its files uncompressed. */
async function mainClassIn(jar: string): Promise<string> {
  const isRenamed = (await readFile(jar)).includes('org/neo4j/server/Neo4jCommunity.class');
  return `org.neo4j.server.${isRenamed ? 'Neo4jCommunity' : 'CommunityEntryPoint'}`;
}

/** The folder appears whole or not at all, so an interrupted download is never taken for a finished one. */
async function download(version: string, jars: string): Promise<void> {
  await mkdir(CACHE, { recursive: true });
  const folder = await mkdtemp(join(CACHE, 'download-'));
  try {
    await writeFile(join(folder, 'pom.xml'), pomFor(version));
    const goal = ['--batch-mode', '--quiet', 'dependency:copy-dependencies', '-DoutputDirectory=jars'];
    await run('mvn', goal, { cwd: folder, shell: process.platform === 'win32' }).catch((error: { stdout: string }) => {
      throw new Error(`Maven could not fetch Neo4j ${version}:\n${error.stdout.split('\n').slice(0, 3).join('\n')}`);
    });
    await rename(join(folder, 'jars'), jars).catch((error: unknown) => {
      if (!existsSync(jars)) throw error;
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
