package main

// Post-quantum recipients, as docs/formats.md specifies them. The reference library sees only shared keys.

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha512"
	"slices"

	"github.com/cloudflare/circl/kem/xwing"
	"github.com/keybase/saltpack"
	"golang.org/x/crypto/curve25519"
)

const (
	xwingLabel   = "saltpack-xwing\x01"
	xwingTagSize = 16
)

func deriveFrom(secret []byte, purpose byte) []byte {
	mac := hmac.New(sha512.New, []byte(xwingLabel))
	mac.Write(secret)
	mac.Write([]byte{purpose})
	return mac.Sum(nil)[:32]
}

func encapsulate(public []byte) (saltpack.ReceiverSymmetricKey, error) {
	seed := make([]byte, xwing.EncapsulationSeedSize)
	rand.Read(seed)
	secret, ciphertext, err := xwing.Encapsulate(public, seed)
	if err != nil {
		return saltpack.ReceiverSymmetricKey{}, err
	}
	return saltpack.ReceiverSymmetricKey{
		Key:        saltpack.SymmetricKey(deriveFrom(secret, 0)),
		Identifier: slices.Concat([]byte(xwingLabel), ciphertext, deriveFrom(secret, 1)[:xwingTagSize]),
	}, nil
}

// The result is nil if the identifier is someone else's.
func decapsulate(identifier, seed []byte) *saltpack.SymmetricKey {
	rest, hasLabel := bytes.CutPrefix(identifier, []byte(xwingLabel))
	if !hasLabel || len(rest) != xwing.CiphertextSize+xwingTagSize {
		return nil
	}
	ciphertext, tag := rest[:xwing.CiphertextSize], rest[xwing.CiphertextSize:]
	// circl accepts an X25519 result of all zeros, which a point of low order gives with any scalar.
	if _, err := curve25519.X25519(curve25519.Basepoint, ciphertext[len(ciphertext)-32:]); err != nil {
		return nil
	}
	secret := xwing.Decapsulate(ciphertext, seed)
	if !hmac.Equal(tag, deriveFrom(secret, 1)[:xwingTagSize]) {
		return nil
	}
	return (*saltpack.SymmetricKey)(deriveFrom(secret, 0))
}
