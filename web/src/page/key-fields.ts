import { element } from './dom.js';
import { Field } from './field.js';
import { addFileZone, describeFile } from './file-controls.js';
import type { Source } from './jobs.js';
import { type SizeLimit, SourceField, refuseSize } from './source-field.js';

const KEY_LIMIT: SizeLimit = { bytes: 16 << 20, advice: () => 'Check that it is the right file.' };

/** A secret key, and its passphrase, whose field is shown only once that key has turned out to need one. */
export class SecretKeyField extends SourceField {
  readonly passphrase: Field;

  constructor(id: string, passphraseId: string) {
    super(id, 'a key file', KEY_LIMIT);
    this.passphrase = new Field(passphraseId);
    this.onInput(() => {
      this.passphrase.clear();
      this.passphrase.isShown = false;
    });
  }
}

/** Public keys, in text and in any number of files. */
export class KeyListField extends Field {
  private files: File[] = [];
  private readonly rows = element('div', { class: 'files' });

  constructor(id: string) {
    super(id);
    this.control.after(this.rows);
    addFileZone(this.box, id, 'a file of public keys', true, (files) => this.setFiles([...this.files, ...files]));
  }

  /** Undefined if the field is empty or hidden. */
  get values(): Source[] | undefined {
    const all = [...(this.text?.trim() ? [this.text] : []), ...this.files];
    return this.isShown && all.length > 0 ? all : undefined;
  }

  override get refusal(): string | undefined {
    return this.isShown ? this.files.map((file) => refuseSize(file, KEY_LIMIT)).find(Boolean) : undefined;
  }

  override nameOf(item: number): string {
    const value = this.values?.[item - 1];
    return value instanceof File ? `in “${value.name}”` : 'in the text';
  }

  override clear(): void {
    this.setFiles([]);
    super.clear();
  }

  private setFiles(files: File[]): void {
    this.files = files;
    const remove = (file: File) => {
      this.setFiles(files.filter((other) => other !== file));
      this.focus();
    };
    this.rows.replaceChildren(...files.map((file) => element('div', { class: 'file' }, ...describeFile(file, () => remove(file)))));
    this.control.dispatchEvent(new Event('input', { bubbles: true }));
  }
}
