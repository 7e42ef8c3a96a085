// Makes text from a message, a file name or an error fit to show.

/** Controls, and the characters that override the direction of text. Tabs and line ends stay. */
const MISLEADING = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

export function visible(text: string): string {
  const code = (character: string) => character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return text.replace(MISLEADING, (character) => `<U+${code(character)}>`);
}

export function sentence(cause: string): string {
  return `${cause.charAt(0).toUpperCase()}${cause.slice(1)}.`;
}

export function formatSize(bytes: number): string {
  if (bytes < 1 << 10) return bytes === 1 ? '1 byte' : `${bytes} bytes`;
  const [unit, name] = bytes < 1 << 20 ? [1 << 10, 'KiB'] : [1 << 20, 'MiB'];
  return `${(bytes / unit).toLocaleString('en', { maximumFractionDigits: 1 })} ${name}`;
}

/** A stranger may have named the file, so only letters, digits and plain punctuation are kept. */
function safeFileName(name: string): string {
  const kept = Array.from(name.normalize().replace(/[^\p{L}\p{M}\p{N} ._()&,'+-]/gu, '_').replace(/ +/g, ' '));
  return kept.slice(-100).join('').replace(/^[ .-]+|[ .]+$/g, '') || 'file';
}

/** The name for the plaintext of a message that came in the file `name`, if it did. A browser numbers a second download. */
export function plaintextName(name: string | undefined, isText: boolean): string {
  const original = /^(.+?)(\.encrypted|\.signed)?( ?\(\d+\))?\.saltpack$/is.exec(name ?? '')?.[1];
  return original === undefined ? `message.${isText ? 'txt' : 'bin'}` : safeFileName(original);
}
