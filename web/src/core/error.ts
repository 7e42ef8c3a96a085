/** The class of a failure. The first seven are those of the project's test vectors. */
export type ErrorKind =
  /** The message, or its armor, has the wrong structure. */
  | 'malformed'
  /** The format name, major version or mode is unknown. */
  | 'unsupported'
  /** No key or passphrase opens the message. */
  | 'no-key'
  /** A MAC, secretbox or signature fails: the message was damaged or changed. */
  | 'forged'
  /** The message ends too early. */
  | 'truncated'
  /** Something follows the end of the message. */
  | 'trailing-data'
  /** The message or a key is past a limit on size or cost. */
  | 'limit'
  /** The message needs another function, such as `verify` in place of `decrypt`. */
  | 'wrong-mode'
  /** The message is not from one of the expected senders or signers. */
  | 'wrong-sender'
  /** An argument is wrong, such as a mistyped key. */
  | 'invalid-input';

/** What every function rejects with. It never holds a key, a passphrase or plaintext. */
export class SaltpackError extends Error {
  override readonly name = 'SaltpackError';
  readonly kind: ErrorKind;
  /** The option at fault, if there is one. The message then starts with its name. */
  readonly option: string | undefined;
  /** @internal Which of the option's several values is at fault, counted from 1. */
  readonly item: number | undefined;
  /** @internal The message, without the option and the item. */
  readonly reason: string;

  constructor(kind: ErrorKind, cause: string, option?: string, item?: number) {
    super([option, item && `item ${item}`, cause].filter(Boolean).join(': '));
    this.kind = kind;
    this.option = option;
    this.item = item;
    this.reason = cause;
  }
}

/** @internal The module throws plain objects, and anything else is left as it is. */
export function asSaltpackError(thrown: unknown): unknown {
  if (thrown instanceof Error) return thrown;
  const { kind, cause, option, item } = thrown as { kind: ErrorKind; cause: string; option?: string; item?: number };
  return new SaltpackError(kind, cause, option, item);
}
