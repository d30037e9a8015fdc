import type { BrowserContextOptions } from 'playwright-core';
import { openPage } from './browser.js';

/** Opens the explorer, and waits for its first answer. */
export async function openExplorer(url: string, options?: BrowserContextOptions) {
  const page = await openPage(url, options);
  const editor = page.getByRole('textbox', { name: 'KGSQL command' });
  const drawing = page.locator('#drawing');
  await page.locator('#results[aria-busy=false]').waitFor();

  const type = async (command: string) => {
    await editor.press('ControlOrMeta+a');
    await editor.press('Delete');
    await page.keyboard.insertText(command);
  };

  /** The text of each element that matches, with its parts set off by single spaces. */
  const texts = async (selector: string) =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());

  return {
    page,
    editor,
    type,
    texts,
    details: page.getByRole('complementary', { name: 'Details' }),
    summary: () => page.locator('#summary').innerText(),
    rows: () => texts('tbody tr:visible'),

    async run(command: string) {
      await type(command);
      await editor.press('ControlOrMeta+Enter');
    },

    // The drawing is a canvas, so these ask Cytoscape, which registers itself on its container.

    /** Each drawn edge by its captions, with an end that is itself an edge in brackets. */
    edges: (): Promise<string[]> =>
      drawing.evaluate((container: any) => {
        const { cy } = container._cyreg;
        const name = (node: any) => (node.hasClass('Statement') ? `[${node.data('caption')}]` : node.data('caption'));
        return cy
          .edges('.tail')
          .map((tail: any) => {
            const label = tail.target();
            return `${name(tail.source())} ${label.data('caption')} ${name(label.outgoers('edge.head').target())}`;
          })
          .sort();
      }),

    /** Where each caption is on the screen. */
    boxes: (): Promise<{ caption: string; x1: number; x2: number; y1: number; y2: number }[]> =>
      drawing.evaluate((container: any) =>
        container._cyreg.cy
          .nodes()
          .map((node: any) => ({ caption: node.data('caption'), ...node.renderedBoundingBox() })),
      ),

    async clickDrawn(caption: string) {
      // A change of size refits the drawing in the next frame.
      await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
      const position = await drawing.evaluate(
        (container: any, caption) =>
          container._cyreg.cy
            .nodes()
            .filter((node: any) => node.data('caption') === caption)
            .renderedPosition(),
        caption,
      );
      await drawing.click({ position });
    },
  };
}
