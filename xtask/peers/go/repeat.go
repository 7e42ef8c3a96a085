package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/keybase/saltpack"
	"github.com/keybase/saltpack/basic"
)

// repeat encrypts or decrypts one input so many times, and prints the seconds that this took.
func repeat(action string, p *parameters, times string, in io.Reader, out io.Writer) error {
	count, countErr := strconv.Atoi(times)
	input, err := io.ReadAll(in)
	if err = errors.Join(err, countErr); err != nil {
		return err
	}
	keyring := newKeyring(p)
	once := func() error {
		_, _, err := saltpack.Open(saltpack.CheckKnownMajorVersion, input, keyring)
		return err
	}
	if action == "write" {
		sender := basic.NewSecretKey(boxKeyPair(p.Writer.SenderSecret))
		recipients := []saltpack.BoxPublicKey{hiddenKey{basic.PublicKey{RawBoxKey: saltpack.RawBoxKey(p.Writer.Recipients[0])}}}
		once = func() error {
			_, err := saltpack.Seal(saltpack.Version2(), input, sender, recipients)
			return err
		}
	}
	start := time.Now()
	for i := 0; i < count && err == nil; i++ {
		err = once()
	}
	if err == nil {
		_, err = fmt.Fprintln(out, time.Since(start).Seconds())
	}
	return err
}
