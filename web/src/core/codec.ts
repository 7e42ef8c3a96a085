// What the module's sealer, opener and detached verifier have in common, and the loop that feeds them.

import type { Bytes } from './options.js';

export interface Codec {
  push(input: Uint8Array): Uint8Array[];
  finish(): Uint8Array[];
  /** Wipes its keys and buffers. */
  free(): void;
}

/** The sender as the module reports it. */
export interface SenderReport {
  kind: 'signed' | 'deniable' | 'anonymous' | 'unproved';
  key: string | null;
  keybaseId: string | null;
  isExpected: boolean;
  /** The comment on the expected key. */
  name: string | null;
  /** The words of a paper key that had to be corrected, such as "word 5". */
  corrected?: string | null;
}

export interface ReadingCodec extends Codec {
  sender(): object | undefined;
  hasOtherContent(): boolean;
}

const SLICE_LENGTH = 1 << 20;

/** The whole output for `input`, or an error and none of it. `onProgress` gets the share that is done. */
export function runCodec(codec: Codec, input: Uint8Array, onProgress?: (share: number) => void): Bytes[] {
  const pieces: Uint8Array[][] = [];
  for (let offset = 0; offset < input.length; offset += SLICE_LENGTH) {
    onProgress?.(offset / input.length);
    pieces.push(codec.push(input.subarray(offset, offset + SLICE_LENGTH)));
  }
  pieces.push(codec.finish());
  return pieces.flat() as Bytes[];
}

export function concat(pieces: Bytes[]): Bytes {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

/** Frees an object of the module as soon as `work` has ended, rather than when it is collected. */
export function using<R extends { free(): void }, T>(resource: R, work: (resource: R) => T): T {
  try {
    return work(resource);
  } finally {
    resource.free();
  }
}
