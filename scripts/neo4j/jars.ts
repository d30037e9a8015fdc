import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const NEO4J_VERSION = '5.26.30';
const OLDEST_JAVA = 17;
const CACHE = fileURLToPath(new URL('../../.cache', import.meta.url));

const POM = `<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>kgsql</groupId>
  <artifactId>disposable-neo4j</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
      <version>${NEO4J_VERSION}</version>
    </dependency>
  </dependencies>
</project>
`;

const run = promisify(execFile);

/** The folder of Neo4j's jars, fetched on first use. Throws a message for people if Neo4j cannot run here. */
export async function neo4jJars(onDownload?: (notice: string) => void): Promise<string> {
  await requireJava();
  const jars = join(CACHE, `neo4j-${NEO4J_VERSION}`);
  if (existsSync(jars)) return jars;
  await run('mvn', ['--version'], { shell: process.platform === 'win32' }).catch(() => {
    throw new Error('Neo4j is fetched with Maven, and no working `mvn` is on the PATH. Install Maven 3.');
  });
  onDownload?.(`Fetching Neo4j ${NEO4J_VERSION} from Maven Central into ${jars}. This happens once.`);
  await download(jars);
  return jars;
}

async function requireJava(): Promise<void> {
  const need = `Neo4j needs Java ${OLDEST_JAVA} or later`;
  const { stderr } = await run('java', ['-version']).catch(() => {
    throw new Error(`${need}, and no working \`java\` is on the PATH.`);
  });
  const version = Number(/version "(?:1\.)?(\d+)/.exec(stderr)?.[1]);
  if (version < OLDEST_JAVA) throw new Error(`${need}, and the \`java\` on the PATH is version ${version}.`);
}

/** The folder appears whole or not at all, so an interrupted download is never taken for a finished one. */
async function download(jars: string): Promise<void> {
  await mkdir(CACHE, { recursive: true });
  const folder = await mkdtemp(join(CACHE, 'download-'));
  try {
    await writeFile(join(folder, 'pom.xml'), POM);
    const goal = ['--batch-mode', '--quiet', 'dependency:copy-dependencies', '-DoutputDirectory=jars'];
    await run('mvn', goal, { cwd: folder, shell: process.platform === 'win32' }).catch((error: { stdout: string }) => {
      throw new Error(`Maven could not fetch Neo4j:\n${error.stdout.split('\n').slice(0, 3).join('\n')}`);
    });
    await rename(join(folder, 'jars'), jars).catch((error: unknown) => {
      if (!existsSync(jars)) throw error;
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
