// Says what has gone wrong and what to do. The library's own words go under Details.

import { banner, details, element } from './dom.js';
import { sentence, visible } from './text.js';
import type { Failure } from './worker.js';

/** Without advice, the library's words are the advice. */
export type Wording = [title: string, advice?: string];

const COPY_AGAIN = 'Copy it again, from BEGIN to the full stop after END, or ask the sender for it as a file.';

const WORDINGS: Record<Failure['kind'], Wording> = {
  malformed: ['This message is damaged, and cannot be opened', COPY_AGAIN],
  unsupported: ['This kind of message is not supported', 'It is damaged, or a later version of saltpack wrote it. Ask the sender.'],
  'no-key': ['No key opens this message', 'Try another key, or ask the sender which one they used.'],
  forged: ['The message was damaged or changed', 'Nothing of it is shown. Ask the sender for another copy.'],
  truncated: ['The message is incomplete', COPY_AGAIN],
  'trailing-data': ['Something follows the end of the message', 'Give the message alone, or ask the sender for another copy.'],
  limit: ['This is too large or too costly to open', 'If you trust where it is from, try the saltpack command.'],
  'wrong-mode': ['The message is not what it says it is', 'Its first line does not fit its content. Ask the sender for another copy.'],
  'wrong-sender': ['The message is not from the key that you expected', 'Do not trust it. If the sender has a new key, get it from them in a way that you trust.'],
  'invalid-input': ['This cannot be done'],
  internal: ['The page has failed, perhaps for lack of memory', 'Close other tabs and try again, or use the saltpack command.'],
};

export function failureBanner({ kind, cause }: Failure, [title, advice]: Wording = WORDINGS[kind]): HTMLElement {
  const words = sentence(visible(cause || 'no cause is known'));
  return banner('bad', title, advice ?? words, advice && details('Details', element('p', { class: 'hint' }, words)));
}
