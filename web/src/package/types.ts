/** Bytes, or a string that stands for its UTF-8. A lone surrogate is an error. */
export type Data = string | Uint8Array | ArrayBuffer | Blob;

/** The 32 bytes of a key, labelled with its kind. An Ed25519 secret key may also have tweetnacl's 64. */
export type RawKey = { x25519: Uint8Array | ArrayBuffer } | { ed25519: Uint8Array | ArrayBuffer };

/** The text of a key in any format that the `saltpack` command takes, the content of a key file, or a raw key. */
export type Key = string | Uint8Array | ArrayBuffer | RawKey;

/** Any number of keys. One text may also hold several public, secret or shared keys, but not a mix. */
export type Keys = Key | readonly Key[];

export interface WriteOptions {
  /** Write text that survives being pasted, in place of binary. */
  armor?: boolean;
  /** Unlocks a secret key that is protected. */
  keyPassphrase?: string;
}

export interface EncryptOptions extends WriteOptions {
  /** The public keys that can open the message. They are hidden from each other. Post-quantum ones allow no `sender`. */
  recipients?: Keys;
  /** Leave out the keys in a list that saltpack cannot use, as in one person’s list from GitHub. */
  skipUnusable?: boolean;
  /** Your secret key. The recipients learn that you wrote the message, but cannot prove it to others. */
  sender?: Key;
  /** Encrypt to a passphrase, in place of `recipients` and `sender`. To combine them, use `signcrypt`. */
  passphrase?: string;
}

export interface SigncryptOptions extends WriteOptions {
  /** The public keys that can open the message. They are hidden from each other. */
  recipients?: Keys;
  /** Leave out the keys in a list that saltpack cannot use, as in one person’s list from GitHub. */
  skipUnusable?: boolean;
  /** Your secret key, which signs. Without it, the sender is anonymous. */
  sender?: Key;
  /** A passphrase that also opens the message. */
  passphrase?: string;
  /** Shared keys that also open the message, each as `IDENTIFIER:KEY` in hex. */
  sharedKeys?: Keys;
}

export interface SignOptions extends WriteOptions {
  /** Your secret key. */
  signer: Key;
  /** Write only the signature, without the data. */
  detached?: boolean;
}

export interface DecryptOptions {
  /** The secret keys, paper keys and shared keys to try. */
  keys?: Keys;
  /** Refuse a message that is not from one of these public keys. An empty list refuses all. */
  senders?: Keys;
  /** Opens a message to a passphrase. A stranger's message can make that take seconds and 1 GiB. */
  passphrase?: string;
  /** Unlocks a secret key that is protected. */
  keyPassphrase?: string;
}

export type VerifyOptions = VerifyStreamOptions & {
  /** The data that a detached signature is for. */
  signedData?: Data;
};

export type VerifyStreamOptions = {
  /** Accept text around the armor of a signed message. That text is not signed, so use only the result. */
  allowOtherContent?: boolean;
} & ExpectedSigners;

type ExpectedSigners =
  | {
      /** Refuse a message that is not signed by one of these public keys. */
      signers: Keys;
      anySigner?: false;
    }
  | {
      /** Accept every signer. Anyone can make a valid signature, so check `sender` yourself. */
      anySigner: true;
      signers?: undefined;
    };

/** Who wrote a message. */
export type Sender =
  | {
      /** A `signed` message proves its sender to anyone, and a `deniable` one only to its recipients. */
      kind: 'signed' | 'deniable';
      /**
       * The public key, as `kex1…` or `kbx1…`. A deniable message names only the `kbx1…` form, so to
       * recognise a `kex1…` key, pass it in `senders`. It is then reported as `kex1…`.
       */
      key: string;
      /** The key that the message names, in the form that Keybase shows. */
      keybaseId: string;
    }
  | { kind: 'anonymous'; key: null; keybaseId: null };

/** A message that has been authenticated to its end. */
export interface Opened {
  data: Uint8Array<ArrayBuffer>;
  sender: Sender;
  /** Whether the input had more than the message, white space and `>`. Only `data` is authenticated. */
  hasOtherContent: boolean;
  /** `data` as UTF-8, with any byte-order mark. It throws if `data` is not UTF-8. */
  text(): string;
}

/** What a message claims to be. None of it is authenticated. */
export interface Inspection {
  mode: 'encryption' | 'signcryption' | 'attached-signature' | 'detached-signature' | 'draft-2016' | 'sillybox';
  /** The major version. */
  version: number;
  armored: boolean;
  /** The application that the armor names, such as `KEYBASE`. */
  brand: string | null;
  /** The number of recipients. */
  recipients: number;
  /** The keys of the recipients that are not hidden. */
  shownRecipients: string[];
  /** Whether a passphrase opens the message. */
  passphrase: boolean;
  /** Whether every recipient is a post-quantum key. */
  postQuantum: boolean;
  claimedSigner: string | null;
  /** Null for a detached signature. */
  plaintextBytes: number | null;
  /** Whether the message has the shape of a whole one. If not, `fault` says why. */
  complete: boolean;
  fault: string | null;
}

export interface KeyPair {
  /** The text of a key file, which the `saltpack` command also reads. Keep it secret. */
  secretKey: string;
  /** `kex1…` or `age1pq1…`, to give to others. */
  publicKey: string;
}

export interface DecryptStream extends TransformStream<Data, Uint8Array<ArrayBuffer>> {
  /** Settles once the first packet has proved the sender, or the stream has failed. */
  readonly sender: Promise<Sender>;
}

export type VerifyStream = DecryptStream;
