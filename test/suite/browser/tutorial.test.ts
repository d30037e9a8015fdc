import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { describeInBrowser, eventually, openPage } from '../../support/browser.js';
import { root, runCli, spawnService } from '../../support/service.js';
import { emptyLocation, locationFlags } from '../../support/stores.js';

const cwd = join(root, 'examples/tutorial');
const blocks = [...readFileSync(join(root, 'docs/tutorial.md'), 'utf8').matchAll(/^```(\w+)\n(.*?)^```/gms)].map(
  ([, language, text]) => ({ language, text }),
);
const squeezed = (text: string) => text.replace(/\s+/g, ' ').trim();

test('the code in the tutorial is that of the example', () => {
  const files = readdirSync(cwd, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\.(csv|ttl|json|ts)$/.test(name),
  );
  const code = files.map((name) => squeezed(readFileSync(join(cwd, name), 'utf8')));
  const excerpts = blocks
    .filter(({ language }) => language !== 'sh' && language !== 'text')
    .map(({ text }) => squeezed(text));
  expect(excerpts).toHaveLength(9);
  expect(excerpts.filter((excerpt) => !code.some((file) => file.includes(excerpt)))).toEqual([]);
});

/** Runs the tutorial's commands, after the first block, on the store under test and on free ports. */
async function followCommands() {
  const store = locationFlags(await emptyLocation());
  const env: Record<string, string> = {};
  let [service, page] = ['', ''];
  for (const [index, { language, text }] of blocks.entries()) {
    for (const line of language === 'sh' && index > 0 ? text.trim().split('\n') : []) {
      const [first, program, ...args] = line.match(/'[^']*'|\S+/g)!.map((word) => word.replace(/^'|'$/g, ''));
      if (first === 'export') env[program.split('=')[0]] = program.split('=')[1];
      else if (program === 'tsx')
        page = await servePage(args, { ...env, PORT: '0', KGSQL_PORT: new URL(service).port });
      else if (args[0] === 'serve') service = (await spawnService([...args.slice(1), ...store], { cwd, env })).url;
      else {
        const { code, stdout, stderr } = await runCli([...args, ...store], { cwd, env });
        expect({ line, code, warnings: stderr.match(/warning.*/gi) }).toEqual({ line, code: 0, warnings: null });
        if (blocks[index + 1].language === 'text') expect(squeezed(stdout)).toBe(squeezed(blocks[index + 1].text));
      }
    }
  }
  return { service, page };
}

async function servePage(args: string[], env: Record<string, string>): Promise<string> {
  const child = spawn(process.execPath, ['--import', 'tsx', ...args], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill());
  const [output] = await once(child.stdout, 'data');
  return /http:[^?]+/.exec(String(output))![0];
}

async function save(page: Page, { project, assignee, ...texts }: Record<string, string>) {
  for (const [name, text] of Object.entries(texts)) await page.locator(`[name=${name}]`).fill(text);
  if (project) await page.locator('[name=project]').selectOption({ label: project });
  if (assignee) await page.locator('[name=assignee]').selectOption(assignee);
  await page.getByRole('button', { name: 'Save' }).click();
}

describeInBrowser('the tutorial', () => {
  test('leads to an application for two users', async () => {
    const { service, page } = await followCommands();
    const [ann, bob] = await Promise.all(['ann', 'bob'].map((user) => openPage(`${page}?user=${user}`, {}, [service])));
    const titles = (own: Page) => eventually(() => own.locator('#tasks td:first-child').allTextContents());
    const problem = (own: Page) => eventually(() => own.locator('#problem').textContent());
    const wheels = (own: Page) => own.getByRole('row', { name: 'True the wheels' });
    await titles(ann).toEqual(['Order spokes', 'True the wheels']);
    await titles(bob).toEqual(['True the wheels', 'Weld the hitch']);

    await save(ann, { title: 'Fit the brakes', project: 'Bicycle', assignee: 'bob' });
    await titles(bob).toEqual(['Fit the brakes', 'True the wheels', 'Weld the hitch']);
    await save(bob, { title: 'Sweep up', project: 'Bicycle', assignee: 'ann' });
    await problem(bob).toMatch(/^You may not add/);

    for (const own of [ann, bob]) await wheels(own).getByRole('button', { name: 'Edit' }).click();
    await save(bob, { hours: '4' });
    await eventually(() => wheels(ann).locator('td').nth(3).textContent()).toBe('4');
    await save(ann, { hours: '2' });
    await problem(ann).toMatch(/Read it again/);
    await wheels(ann).getByRole('button', { name: 'History' }).click();
    const history = async () => (await ann.locator('#history li').allTextContents()).map((line) => line.split(' (')[0]);
    await eventually(history).toEqual(
      expect.arrayContaining(['bob added hours: 4', 'bob deleted hours: 3', 'setup added hours: 3']),
    );

    await ann.getByRole('button', { name: 'Clear' }).click();
    await save(ann, { title: 'x', hours: '99' });
    await eventually(() => ann.locator('[data-field]').allTextContents()).toEqual([
      'Give a title of three letters or more.',
      'A task takes from 1 to 40 hours.',
      '',
    ]);
    if (process.env.TUTORIAL_SCREENSHOT)
      await ann.locator('body').screenshot({ path: process.env.TUTORIAL_SCREENSHOT });
    await save(ann, { title: '<b>Paint</b>', hours: '2' });
    await titles(ann).toEqual(['<b>Paint</b>', 'Fit the brakes', 'Order spokes', 'True the wheels']);
  });
});
