export function formatNumber(count: number): string {
  return count.toLocaleString('en');
}

export function counted(count: number, noun: string): string {
  return `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** One line of at most `length` characters. */
export function truncated(text: string, length: number): string {
  const characters = [...text.slice(0, 2 * length + 2).replace(/\s/g, ' ')];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}
