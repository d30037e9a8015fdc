import { expect, it, onTestFinished, vi } from 'vitest';
import { describeImport, ImportDisplay } from '../../../server/cli/import-display.js';

function shown(isTTY: boolean): string {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  let text = '';
  const display = new ImportDisplay({ isTTY, write: (piece) => (text += piece) });
  display.show({ phase: 'reading', statements: 1, fraction: 0 });
  vi.advanceTimersByTime(1000);
  display.show({ phase: 'reading', statements: 12_000, fraction: 0.5 });
  display.warn('Mind this.');
  return text;
}

it('shows progress on a terminal once an import takes a while, and erases it for a message', () => {
  expect(shown(true)).toBe('\r\x1b[KReading: 12,000 statements (50%)\r\x1b[Kwarning: Mind this.\n');
});

it('writes no progress to a file or a pipe', () => {
  expect(shown(false)).toBe('warning: Mind this.\n');
});

it('accounts for every statement in its report', () => {
  const report = { statements: 20, inserted: 10, replaced: 1, removed: 0, resumedAfter: 5, skipped: 0, unasserted: 0 };
  expect(describeImport(report)).toMatch(/Imported 10 .*\n.*first 5 .*\nAlready .*: 4 .*\nReplaced 1 .*\n$/);
});
