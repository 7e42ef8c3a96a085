// The view that opens a message: find it, ask for what it needs, and show the result.

import { claimsBanner, isSignature, kindOf, takesKey } from './claims.js';
import { actions, banner, button, byId, element } from './dom.js';
import { failureBanner } from './failure.js';
import { Field } from './field.js';
import { JobForm } from './job-form.js';
import type { Found, Opened, Source } from './jobs.js';
import { KeyListField, SecretKeyField } from './key-fields.js';
import { output } from './output.js';
import { runJob } from './run-job.js';
import { MAX_DATA_BYTES, SourceField } from './source-field.js';
import { selectTab } from './tabs.js';
import { plaintextName, sentence } from './text.js';
import { verdictBanner } from './verdict.js';

/** The choice of whichever message a key fits. */
const FITTING = 'fitting';
const TYPING_PAUSE_MS = 150;
const MAX_OFFERED = 20;

export class OpenView {
  private readonly message = new SourceField('message', 'a file', {
    bytes: MAX_DATA_BYTES,
    advice: () => 'Use the command: saltpack decrypt -k KEY_FILE -o OUTPUT FILE, or saltpack verify --signer KEY -o OUTPUT FILE',
  });
  private readonly keys = new SecretKeyField('keys', 'open-key-passphrase');
  private readonly expected = new KeyListField('expected');
  private readonly passphrase = new Field('passphrase');
  private readonly form = new JobForm(
    'open',
    { keys: this.keys, passphrase: this.passphrase, keyPassphrase: this.keys.passphrase, senders: this.expected, signers: this.expected },
    () => this.open(),
  );

  /** The messages that are now in the field. */
  private found: Found[] = [];
  private choice: number | typeof FITTING | undefined;
  private surveying = new AbortController();

  constructor(private readonly checkFileWith: (signature: Source) => void) {
    this.message.onInput(() => void this.survey());
  }

  private async survey(): Promise<void> {
    this.surveying.abort();
    const { signal } = (this.surveying = new AbortController());
    this.list([]);
    const input = this.message.filledValue;
    if (input === undefined) return;
    await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
    if (signal.aborted) return;
    if (input instanceof File) byId('claims').replaceChildren(element('p', { class: 'hint' }, 'Reading the file…'));
    const outcome = await runJob('survey', { input }, signal);
    if (!outcome) return;
    if ('result' in outcome) return this.list(outcome.result);
    const failure = failureBanner(outcome.failure, outcome.failure.kind === 'invalid-input' ? ['This cannot be opened as a message'] : undefined);
    if (input instanceof File) failure.append(actions(button('It has a separate signature', () => selectTab('check'))));
    byId('claims').replaceChildren(failure);
  }

  /** Among several messages, none is chosen for the user unless their key can decide. */
  private list(found: Found[]): void {
    this.found = found;
    const choices = document.createDocumentFragment();
    const add = (choice: number | typeof FITTING, label: string, hint: string) => {
      const radio = element('input', { type: 'radio', name: 'choice' });
      radio.checked = choice === FITTING;
      radio.addEventListener('input', () => this.choose(choice));
      choices.append(element('label', {}, radio, element('span', {}, label, element('span', { class: 'hint' }, hint))));
    };
    const keyDecides = found.length > 1 && found.some(({ claims, fault }) => claims && !fault && takesKey(claims));
    if (keyDecides) add(FITTING, 'The one that my key opens', 'The others are passed over.');
    if (found.length > 1) {
      found.forEach((message, index) => add(index, `${index + 1}. ${sentence(kindOf(message))}`, `At ${message.place}.`));
    }
    byId('choices').replaceChildren(choices);
    byId('choice').hidden = found.length < 2;
    byId('choice-legend').textContent = `There are ${found.length} messages here. Which do you want to open?`;
    this.choose(keyDecides ? FITTING : found.length === 1 ? 0 : undefined);
  }

  private get chosen(): Found | undefined {
    return typeof this.choice === 'number' ? this.found[this.choice] : undefined;
  }

  private choose(choice: typeof this.choice): void {
    this.choice = choice;
    const { chosen } = this;
    const claims = chosen?.fault ? undefined : (chosen?.claims ?? undefined);
    const isDetached = claims?.mode === 'detached-signature';
    const canOpen = choice === FITTING || (claims !== undefined && !isDetached);
    const lead = isDetached && actions(button('Check a file with it', () => this.checkFileWith(this.message.value ?? ''), 'primary'));
    byId('claims').replaceChildren(...(chosen ? [claimsBanner(chosen, lead)] : []));
    this.keys.isShown = claims ? takesKey(claims) : canOpen;
    this.keys.passphrase.isShown &&= this.keys.isShown;
    this.passphrase.isShown = claims?.passphrase ?? false;
    this.expected.isShown = canOpen;
    for (const field of [this.keys, this.keys.passphrase, this.passphrase, this.expected]) field.clearError();
    this.form.actions.hidden = !canOpen;
    this.form.submitButton.textContent = claims && isSignature(claims) ? 'Verify' : 'Decrypt';
  }

  private async open(): Promise<void> {
    const input = this.message.filledValue;
    if (input === undefined || this.choice === undefined) return;
    const number = this.choice === FITTING ? undefined : this.choice + 1;
    if (this.chosen?.claims?.mode === 'attached-signature') return this.verify(input, undefined, number);
    const [keys, passphrase] = [this.keys.filledValue, this.passphrase.text];
    if (keys === undefined && passphrase === undefined) {
      return this.passphrase.isShown ? this.passphrase.showError('Give the passphrase.') : this.keys.showError('Give your secret key.');
    }
    const options = { keys, passphrase, keyPassphrase: this.keys.passphrase.text, senders: this.expected.values };
    const opened = await this.form.run('decrypt', { input, number: this.found.length > 1 ? number : undefined, options });
    if (opened && 'choices' in opened) this.offer(opened.choices);
    else if (opened) this.show(opened);
  }

  /** Without a `number`, all of the input must be signed. If it is not, the message `offered` can be shown. */
  private async verify(input: Source, number?: number, offered?: number): Promise<void> {
    const signers = this.expected.values;
    const opened = await this.form.run('verify', { input, number, options: signers ? { signers } : { anySigner: true } });
    if (!opened) return;
    if (!('notSigned' in opened)) return this.show(opened);
    const title = input instanceof File ? 'This file is not signed' : 'What you gave is not signed';
    const cause = 'It has other content besides a message, and a message signs only the text inside it. If it has a separate signature, use Check a file.';
    this.form.show(banner('bad', title, cause, actions(button('Show only the signed text', () => void this.verify(input, offered)))));
  }

  private offer(numbers: number[]): void {
    const open = (number: number) => {
      // The first choice is whichever message the key fits.
      byId('choices').querySelectorAll('input')[number]?.click();
      if (!this.form.actions.hidden) this.form.form.requestSubmit();
    };
    const buttons = numbers.slice(0, MAX_OFFERED).map((number) => {
      const found = this.found[number - 1];
      return button(`Message ${number}, at ${found?.place}${found?.fault ? ', which is damaged' : ''}`, () => open(number));
    });
    const more = numbers.length > MAX_OFFERED && 'The list above has the others.';
    this.form.show(banner('plain', `${numbers.length} messages could be for you`, 'Choose one.', actions(...buttons), more));
  }

  private show(opened: Opened): void {
    const { pieces, sender, number } = opened;
    const notes: HTMLElement[] = [];
    if (this.found.length > 1) {
      const note = `This is message ${number} of ${this.found.length}, at ${this.found[number - 1]?.place}. The others are not checked.`;
      notes.push(element('p', { class: 'hint' }, note));
    }
    if (sender.corrected) {
      notes.push(banner('plain', 'Your paper key has a slip', `The page had to correct ${sender.corrected}. Check your copy.`));
    }
    const content = output('Content', pieces, (isText) => plaintextName(this.message.file?.name, isText));
    this.form.showInstead('Back to the form', verdictBanner(opened, content, this.found[number - 1]?.claims), ...notes);
  }
}
