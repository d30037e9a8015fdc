import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';

const DISABLED_FEATURES = [
  // The address bar's menus are web pages, which cost each window over a second though no window is shown.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  // This list replaces Playwright's, so it repeats the features that use the network or upset automation.
  'AimEnabled',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
];
const FLAGS = [
  `--disable-features=${DISABLED_FEATURES.join(',')}`,
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const PATIENCE = 60_000;

const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
  .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);

let browser: Browser;

/** Declares tests that need Chromium. Without it they are skipped loudly, or fail if all tests are required. */
export function describeInBrowser(title: string, declare: () => void): void {
  describe(title, () => {
    if (!executablePath) {
      const message = `${title}: put chromium on the PATH to run these.`;
      it('needs Chromium', ({ skip }) => {
        if (process.env.KGSQL_TEST_REQUIRE_ALL === '1') throw new Error(message);
        process.stderr.write(`SKIPPED ${message}\n`);
        skip(message);
      });
      return;
    }
    beforeAll(async () => {
      browser = await chromium.launch({ executablePath, args: FLAGS });
    });
    afterAll(() => browser?.close());
    declare();
  });
}

/** Opens a page for the current test, which fails if the page throws or asks for anything from an unlisted origin. */
export async function openPage(url: string, options?: BrowserContextOptions, others: string[] = []): Promise<Page> {
  const viewport = { width: 1360, height: 860 };
  const context = await browser.newContext({ viewport, locale: 'en-GB', reducedMotion: 'reduce', ...options });
  const faults: string[] = [];
  context.setDefaultTimeout(PATIENCE);
  context.on('weberror', (fault) => faults.push(fault.error().message));
  context.on('request', (request) => {
    const { protocol, origin } = new URL(request.url());
    if (protocol !== 'data:' && ![new URL(url).origin, ...others].includes(origin))
      faults.push(`Requested ${request.url()}`);
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  const page = await context.newPage();
  await page.goto(url);
  return page;
}

/** As `expect`, but reads again until the page has caught up. */
export function eventually<Value>(read: () => Promise<Value>) {
  return expect.poll(read, { timeout: PATIENCE, interval: 25 });
}
