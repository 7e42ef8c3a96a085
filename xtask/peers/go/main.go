// The Go reference as a peer of `cargo xtask interop`. The protocol is in docs/interop.md.
package main

import (
	"bufio"
	"bytes"
	"crypto/ed25519"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/keybase/saltpack"
	"github.com/keybase/saltpack/basic"
	"github.com/keybase/saltpack/encoding/basex"
	"golang.org/x/crypto/curve25519"
)

const capabilities = `{"formats": ["encrypt", "signcrypt", "sign", "detached", "basex"],
"options": ["armor", "symmetric-keys", "shown-recipients", "hidden-recipients", "anonymous-sender", "post-quantum"]}`

var errNotImplemented = errors.New("not implemented")

type hexBytes []byte

func (h *hexBytes) UnmarshalText(text []byte) (err error) {
	*h, err = hex.DecodeString(string(text))
	return err
}

type symmetricKey struct {
	ID  hexBytes `json:"id"`
	Key hexBytes `json:"key"`
}

type parameters struct {
	Format        string         `json:"format"`
	Armor         bool           `json:"armor"`
	SecretKeys    []hexBytes     `json:"secret_keys"`
	SymmetricKeys []symmetricKey `json:"symmetric_keys"`
	XWingSeeds    []hexBytes     `json:"post_quantum_keys"`
	SignedFile    string         `json:"signed_file"`
	Alphabet      string         `json:"alphabet"`
	BlockBytes    int            `json:"block_bytes"`
	Writer        struct {
		Version       int            `json:"version"`
		SenderSecret  hexBytes       `json:"sender_secret"`
		Recipients    []hexBytes     `json:"recipients"`
		Hidden        []int          `json:"hidden"`
		SymmetricKeys []symmetricKey `json:"symmetric_keys"`
		XWingKeys     []hexBytes     `json:"post_quantum_recipients"`
	} `json:"writer"`
}

func (p *parameters) ResolveKeys(identifiers [][]byte) ([]*saltpack.SymmetricKey, error) {
	keys := make([]*saltpack.SymmetricKey, len(identifiers))
	for i, identifier := range identifiers {
		for _, known := range p.SymmetricKeys {
			if bytes.Equal(known.ID, identifier) {
				keys[i] = (*saltpack.SymmetricKey)(known.Key)
			}
		}
		for _, seed := range p.XWingSeeds {
			if key := decapsulate(identifier, seed); key != nil {
				keys[i] = key
			}
		}
	}
	return keys, nil
}

type hiddenKey struct{ basic.PublicKey }

func (hiddenKey) HideIdentity() bool { return true }

func boxKeyPair(secret []byte) (*[32]byte, *[32]byte) {
	public, err := curve25519.X25519(secret, curve25519.Basepoint)
	if err != nil {
		panic(err)
	}
	return (*[32]byte)(public), (*[32]byte)(secret)
}

func newWriter(p *parameters, out io.Writer) (io.WriteCloser, error) {
	version := saltpack.Version{Major: p.Writer.Version}
	var sender saltpack.BoxSecretKey
	var signer saltpack.SigningSecretKey
	if secret := p.Writer.SenderSecret; secret != nil {
		sender = basic.NewSecretKey(boxKeyPair(secret))
		expanded := ed25519.NewKeyFromSeed(secret)
		signer = basic.NewSigningSecretKey((*[32]byte)(expanded[32:]), (*[64]byte)(expanded))
	}
	var recipients []saltpack.BoxPublicKey
	for i, raw := range p.Writer.Recipients {
		key := basic.PublicKey{RawBoxKey: saltpack.RawBoxKey(raw)}
		if slices.Contains(p.Writer.Hidden, i) {
			recipients = append(recipients, hiddenKey{key})
		} else {
			recipients = append(recipients, key)
		}
	}
	var shared []saltpack.ReceiverSymmetricKey
	for _, key := range p.Writer.SymmetricKeys {
		shared = append(shared, saltpack.ReceiverSymmetricKey{Key: saltpack.SymmetricKey(key.Key), Identifier: key.ID})
	}
	for _, key := range p.Writer.XWingKeys {
		recipient, err := encapsulate(key)
		if err != nil {
			return nil, err
		}
		shared = append(shared, recipient)
	}

	switch creator := (basic.EphemeralKeyCreator{}); {
	case p.Format == "encrypt" && p.Armor:
		return saltpack.NewEncryptArmor62Stream(version, out, sender, recipients, "")
	case p.Format == "encrypt":
		return saltpack.NewEncryptStream(version, out, sender, recipients)
	case p.Format == "signcrypt" && p.Armor:
		return saltpack.NewSigncryptArmor62SealStream(out, creator, signer, recipients, shared, "KEYBASE")
	case p.Format == "signcrypt":
		return saltpack.NewSigncryptSealStream(out, creator, signer, recipients, shared)
	case p.Format == "sign" && p.Armor:
		return saltpack.NewSignArmor62Stream(version, out, signer, "")
	case p.Format == "sign":
		return saltpack.NewSignStream(version, out, signer)
	case p.Format == "detached" && p.Armor:
		return saltpack.NewSignDetachedArmor62Stream(version, out, signer, "")
	case p.Format == "detached":
		return saltpack.NewSignDetachedStream(version, out, signer)
	}
	return nil, errNotImplemented
}

func newKeyring(p *parameters) *basic.Keyring {
	keyring := basic.NewKeyring()
	for _, secret := range p.SecretKeys {
		keyring.ImportBoxKey(boxKeyPair(secret))
	}
	return keyring
}

// The sender is nil for an anonymous one.
func newReader(p *parameters, in io.Reader) (sender saltpack.BasePublicKey, text io.Reader, err error) {
	keyring, known := newKeyring(p), saltpack.CheckKnownMajorVersion
	var info *saltpack.MessageKeyInfo
	switch {
	case p.Format == "encrypt" && p.Armor:
		info, text, _, err = saltpack.NewDearmor62DecryptStream(known, in, keyring)
	case p.Format == "encrypt":
		info, text, err = saltpack.NewDecryptStream(known, in, keyring)
	case p.Format == "signcrypt" && p.Armor:
		sender, text, _, err = saltpack.NewDearmor62SigncryptOpenStream(in, keyring, p)
	case p.Format == "signcrypt":
		sender, text, err = saltpack.NewSigncryptOpenStream(in, keyring, p)
	case p.Format == "sign" && p.Armor:
		sender, text, _, err = saltpack.NewDearmor62VerifyStream(known, in, keyring)
	case p.Format == "sign":
		sender, text, err = saltpack.NewVerifyStream(known, in, keyring)
	case p.Format == "detached":
		sender, err = verifyDetached(p, in, keyring)
		text = &bytes.Buffer{}
	default:
		err = errNotImplemented
	}
	if err == nil && info != nil && !info.SenderIsAnon {
		sender = info.SenderKey
	}
	return sender, text, err
}

func verifyDetached(p *parameters, in io.Reader, keyring *basic.Keyring) (saltpack.SigningPublicKey, error) {
	signature, err := io.ReadAll(in)
	if err != nil {
		return nil, err
	}
	data, err := os.Open(p.SignedFile)
	if err != nil {
		return nil, err
	}
	if !p.Armor {
		return saltpack.VerifyDetachedReader(saltpack.CheckKnownMajorVersion, data, signature, keyring)
	}
	signer, _, err := saltpack.Dearmor62VerifyDetachedReader(saltpack.CheckKnownMajorVersion, data, string(signature), keyring)
	return signer, err
}

func convert(action string, p *parameters, in io.Reader, out io.Writer) error {
	// The library takes each byte of an alphabet for a symbol.
	if p.Alphabet == "" || len(p.Alphabet) != len([]rune(p.Alphabet)) {
		return errNotImplemented
	}
	encoding := basex.NewEncoding(p.Alphabet, p.BlockBytes, "")
	input, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	var output []byte
	if action == "write" {
		output = []byte(encoding.EncodeToString(input))
	} else if output, err = encoding.DecodeString(string(input)); err != nil {
		return err
	}
	_, err = out.Write(output)
	return err
}

func run(action, file string, in io.Reader, out io.Writer) error {
	if action == "capabilities" {
		_, err := fmt.Fprintln(out, capabilities)
		return err
	}
	var p parameters
	text, err := os.ReadFile(file)
	if err = errors.Join(err, json.Unmarshal(text, &p)); err != nil {
		panic(err)
	}
	if len(os.Args) > 3 {
		return repeat(action, &p, os.Args[3], in, out)
	}
	if p.Format == "basex" {
		return convert(action, &p, in, out)
	}
	if action == "write" {
		writer, err := newWriter(&p, out)
		if err != nil {
			return err
		}
		_, err = io.Copy(writer, in)
		return errors.Join(err, writer.Close())
	}
	sender, reader, err := newReader(&p, in)
	if err != nil {
		return err
	}
	if _, err = io.Copy(out, reader); err != nil {
		return err
	}
	if sender == nil {
		fmt.Fprintln(os.Stderr, "sender anonymous")
	} else {
		fmt.Fprintf(os.Stderr, "sender %x\n", sender.ToKID())
	}
	return nil
}

func main() {
	// The library makes many small reads and writes. Buffers show it at its best.
	in, out := bufio.NewReaderSize(os.Stdin, 1<<16), bufio.NewWriterSize(os.Stdout, 1<<16)
	err := run(os.Args[1], os.Args[2], in, out)
	if err = errors.Join(err, out.Flush()); errors.Is(err, errNotImplemented) {
		os.Exit(3)
	} else if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
