// The library of keys.pub as a peer of `cargo xtask interop`. The protocol is in docs/interop.md.
package main

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/keys-pub/keys"
	"github.com/keys-pub/keys/saltpack"
)

const capabilities = `{
	"formats": ["encrypt", "signcrypt", "sign", "detached"],
	"options": ["armor", "hidden-recipients", "anonymous-sender"]
}`

var errNotImplemented = errors.New("not implemented")

type rawKey [32]byte

func (key *rawKey) UnmarshalText(text []byte) error {
	_, err := hex.Decode(key[:], text)
	return err
}

type parameters struct {
	Format     string    `json:"format"`
	Version    int       `json:"version"`
	Armor      bool      `json:"armor"`
	SecretKeys []*rawKey `json:"secret_keys"`
	SignedFile string    `json:"signed_file"`
	Writer     struct {
		SenderSecret *rawKey   `json:"sender_secret"`
		Recipients   []*rawKey `json:"recipients"`
	} `json:"writer"`
}

func write(p *parameters, text []byte) ([]byte, error) {
	if p.Version != 2 {
		return nil, errNotImplemented
	}
	var sender *keys.X25519Key
	var signer *keys.EdX25519Key
	if secret := (*[32]byte)(p.Writer.SenderSecret); secret != nil {
		sender, signer = keys.NewX25519KeyFromPrivateKey(secret), keys.NewEdX25519KeyFromSeed(secret)
	}
	var recipients []keys.ID
	for _, key := range p.Writer.Recipients {
		recipients = append(recipients, keys.NewX25519PublicKey((*[32]byte)(key)).ID())
	}
	switch p.Format {
	case "encrypt":
		return saltpack.Encrypt(text, p.Armor, sender, recipients...)
	case "signcrypt":
		return saltpack.Signcrypt(text, p.Armor, signer, recipients...)
	case "sign":
		return saltpack.Sign(text, p.Armor, signer)
	default:
		return saltpack.SignDetached(text, p.Armor, signer)
	}
}

// The sender is empty for an anonymous one.
func read(p *parameters, message []byte) (text []byte, sender keys.ID, err error) {
	switch p.Format {
	case "sign":
		return saltpack.Verify(message)
	case "detached":
		sender, err = saltpack.VerifyFileDetached(message, p.SignedFile)
		return nil, sender, err
	}
	var secrets []keys.Key
	for _, key := range p.SecretKeys {
		secrets = append(secrets, keys.NewX25519KeyFromPrivateKey((*[32]byte)(key)))
	}
	text, key, _, err := saltpack.Open(message, saltpack.NewKeyring(secrets...))
	if key != nil {
		sender = key.ID()
	}
	return text, sender, err
}

func run(action, file string) ([]byte, error) {
	if action == "capabilities" {
		return []byte(capabilities), nil
	}
	var p parameters
	saved, fileErr := os.ReadFile(file)
	input, inputErr := io.ReadAll(os.Stdin)
	if err := errors.Join(fileErr, inputErr, json.Unmarshal(saved, &p)); err != nil {
		panic(err)
	}
	if action == "write" {
		return write(&p, input)
	}
	text, sender, err := read(&p, input)
	if err == nil && sender == "" {
		fmt.Fprintln(os.Stderr, "sender anonymous")
	} else if err == nil {
		fmt.Fprintf(os.Stderr, "sender %x\n", sender.Public())
	}
	return text, err
}

func main() {
	output, err := run(os.Args[1], os.Args[2])
	if _, writeErr := os.Stdout.Write(output); writeErr != nil {
		panic(writeErr)
	}
	if errors.Is(err, errNotImplemented) {
		os.Exit(3)
	} else if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
