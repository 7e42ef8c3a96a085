// The view that opens a message: find it, ask for what it needs, and show the result.

import { claimsBanner, isSignature, kindOf, takesKey } from './claims.js';
import { banner, button, byId, element } from './dom.js';
import { Field } from './field.js';
import { JobForm, failureBanner } from './job-form.js';
import type { Choices, Found, NotSigned, Opened, Source } from './jobs.js';
import { output } from './output.js';
import { runJob } from './run-job.js';
import { KEY_LIMIT, MAX_DATA_BYTES, SourceField } from './source-field.js';
import { formatSize, plaintextName, sentence, visible } from './text.js';
import { verdictBanner } from './verdict.js';
import type { Failure } from './worker.js';

/** The choice of whichever message a key fits. */
const FITTING = 'fitting';
const TYPING_PAUSE_MS = 150;
const MAX_OFFERED = 20;
const SIGNATURE_UNUSED = 'This file has a message of its own, so the signature that you gave is not used. To use it, give it again now.';

export class OpenView {
  private readonly message = new SourceField(
    'message',
    'a file',
    {
      bytes: MAX_DATA_BYTES,
      advice: () => 'Use the command: saltpack decrypt -k KEY_FILE -o OUTPUT FILE, or saltpack verify --signer KEY -o OUTPUT FILE',
    },
    (first, second) => this.takeTwo(first, second),
  );
  private readonly signedData = new SourceField('signed-data', 'the signed file', {
    bytes: MAX_DATA_BYTES,
    advice: () => 'Use the command: saltpack verify --signer KEY --signature SIGNATURE FILE',
  });
  private readonly keys = new SourceField('keys', 'a key file', KEY_LIMIT);
  private readonly expected = new SourceField('expected', 'a file of public keys', KEY_LIMIT);
  private readonly passphrase = new Field('passphrase');
  private readonly keyPassphrase = new Field('open-key-passphrase');
  private readonly form = new JobForm(
    'open',
    {
      keys: this.keys,
      passphrase: this.passphrase,
      keyPassphrase: this.keyPassphrase,
      senders: this.expected,
      signers: this.expected,
      signedData: this.signedData,
    },
    () => this.open(),
  );

  private found: Found[] = [];
  private choice: number | typeof FITTING | undefined;
  private surveying = new AbortController();
  /** The latest input, if it is a detached signature or any other file. The next may be its partner. */
  private lone: { signature?: Source; data?: File; wasGivenAsPair?: boolean } = {};

  constructor() {
    byId('message').addEventListener('input', () => void this.survey());
  }

  /** For a file that is dropped beside the fields. */
  takeDropped(event: DragEvent): void {
    const wantsData = this.signedData.isShown && this.signedData.value === undefined && event.dataTransfer?.files.length === 1;
    (wantsData ? this.signedData : this.message).takeDropped(event);
  }

  /** A file and its signature. If the guess is wrong, the survey finds that out. */
  private takeTwo(first: File, second: File): void {
    const rank = (file: File) => (/\.sig(\.txt)?$/i.test(file.name) ? -1 : file.size);
    const [signature, data] = rank(first) <= rank(second) ? [first, second] : [second, first];
    this.message.setValue(signature);
    void this.survey(data);
  }

  private async survey(partner?: File): Promise<void> {
    this.surveying.abort();
    const { signal } = (this.surveying = new AbortController());
    this.list([]);
    const input = this.message.filledValue;
    // A file that went with an earlier signature must not be taken for the one that is meant now.
    this.signedData.clear();
    const { lone } = this;
    this.lone = input instanceof File ? { data: input } : {};
    if (input === undefined) return;
    await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));
    if (signal.aborted) return;
    if (input instanceof File) byId('claims').replaceChildren(element('p', { class: 'hint' }, 'Reading the file…'));
    const outcome = await runJob('survey', { input }, signal);
    if (!outcome) return;

    const found = 'result' in outcome ? outcome.result : [];
    const otherSignature = partner ?? (found.length === 0 && input instanceof File ? lone.signature : undefined);
    if (found.some(({ claims }) => claims?.mode === 'detached-signature')) {
      this.list(found);
      const data = partner ?? lone.data;
      this.lone = data ? {} : { signature: input };
      if (data) this.signedData.setValue(data);
    } else if (otherSignature) {
      this.lone.wasGivenAsPair = partner !== undefined;
      this.message.setValue(otherSignature);
    } else {
      this.list(found);
      if ('failure' in outcome) {
        const advice = input instanceof File && 'If this file has a separate signature, give that too, as a file.';
        byId('claims').replaceChildren(failureBanner(outcome.failure, undefined, advice));
      }
      if (lone.wasGivenAsPair) this.message.showError('Neither file is a signature, so only this one is used.');
      else if (lone.signature && input instanceof File) this.message.showError(SIGNATURE_UNUSED);
    }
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
    const canOpen = choice === FITTING || claims !== undefined;
    byId('claims').replaceChildren(...(chosen ? [claimsBanner(chosen)] : []));
    this.keys.isShown = claims ? takesKey(claims) : canOpen;
    this.keyPassphrase.isShown &&= this.keys.isShown;
    this.passphrase.isShown = claims?.passphrase ?? false;
    this.signedData.isShown = claims?.mode === 'detached-signature';
    this.expected.isShown = canOpen;
    for (const field of [this.keys, this.keyPassphrase, this.passphrase, this.signedData, this.expected]) field.clearError();
    this.form.actions.hidden = !canOpen;
    this.form.submitButton.textContent = claims && isSignature(claims) ? 'Verify' : 'Decrypt';
  }

  private async open(isPicked = this.found.length > 1): Promise<void> {
    const input = this.message.filledValue;
    if (input === undefined || this.choice === undefined) return;
    const [claims, expected] = [this.chosen?.claims, this.expected.filledValue];
    const number = isPicked && this.choice !== FITTING ? this.choice + 1 : undefined;
    let opened: Opened | Choices | NotSigned | undefined;
    if (claims && isSignature(claims) && this.choice !== FITTING) {
      const data = this.signedData.value;
      if (this.signedData.isShown && data === undefined) return this.signedData.showError('Give the file that was signed.');
      const options = expected === undefined ? { anySigner: true } : { signers: expected };
      const explain = (failure: Failure) =>
        failureBanner(failure, data && failure.kind === 'forged' ? 'The signature does not match this file' : undefined);
      opened = await this.form.run('verify', { input, number, data, options }, explain);
    } else {
      const [keys, passphrase] = [this.keys.filledValue, this.passphrase.text];
      if (keys === undefined && passphrase === undefined) {
        if (this.passphrase.isShown) return this.passphrase.showError('Give the passphrase.');
        return this.keys.showError('Give your secret key.');
      }
      const options = { keys, passphrase, keyPassphrase: this.keyPassphrase.text, senders: expected };
      opened = await this.form.run('decrypt', { input, number, options });
    }
    if (opened && 'choices' in opened) this.offer(opened.choices);
    else if (opened && 'notSigned' in opened) this.offerSignedText();
    else if (opened) this.show(opened);
  }

  private offerSignedText(): void {
    const cause = 'It has other content besides a message, and a message signs only the text inside it.';
    const action = button('Show only the signed text', () => void this.open(true));
    this.form.show(banner('bad', 'What you gave is not signed', cause, element('div', { class: 'actions' }, action)));
  }

  private offer(numbers: number[]): void {
    const open = (number: number) => {
      // The first choice is whichever message the key fits.
      byId('choices').querySelectorAll('input')[number]?.click();
      this.form.form.requestSubmit();
    };
    const buttons = numbers.slice(0, MAX_OFFERED).map((number) => button(`Message ${number}, at ${this.found[number - 1]?.place}`, () => open(number)));
    const more = numbers.length > MAX_OFFERED && 'The list above has the others.';
    this.form.show(banner('plain', `Your key opens ${numbers.length} messages`, 'Choose one.', element('div', { class: 'actions' }, ...buttons), more));
  }

  private show(opened: Opened): void {
    const { pieces, sender, number } = opened;
    const found = this.found[number - 1];
    if (!found?.claims) throw new Error('a message has opened that the survey did not find');
    const notes: HTMLElement[] = [];
    if (this.found.length > 1) {
      const note = `This is message ${number} of ${this.found.length}, at ${found.place}. The others are not checked.`;
      notes.push(element('p', { class: 'hint' }, note));
    }
    if (sender.corrected) {
      notes.push(banner('plain', 'Your paper key has a slip', `The page had to correct ${sender.corrected}. Check your copy.`));
    }
    const dataName = this.signedData.file ? `The file “${visible(this.signedData.file.name)}”, of ${formatSize(this.signedData.file.size)},` : 'The text that you gave as the signed file';
    const content = this.signedData.isShown
      ? element('p', {}, `${dataName} is unchanged since that key signed it.`)
      : output('Content', pieces, (isText) => plaintextName(this.message.file?.name, isText));
    this.form.showInstead('Back to the form', verdictBanner(opened, found.claims, content), ...notes);
  }
}
