package pagefile

import (
	"errors"
	"fmt"
	"io/fs"

	"mqdb/internal/crypt"
	"mqdb/internal/vfs"
)

// Encryption says how a [Pager] comes by its key. The zero value serves plain stores alone.
type Encryption struct {
	// Passphrase is called only for a store that is encrypted, or with isNew for one that is about to get a new key.
	Passphrase func(path string, isNew bool) (string, error)
	// Required encrypts a new store, and refuses a plain one.
	Required bool
}

var errPlain = errors.New("the store is not encrypted")

// keyring is a Pager's keys. The first state that it reads settles which one
// the store has, so no passphrase is ever asked for in the middle of a program's work.
type keyring struct {
	settled bool
	// key is nil for a plain store.
	key *crypt.Key
	// made is the Pager's own key for a new file. The store may come to have it even by a commit that fails.
	made *crypt.Key
}

// lockedError is that of a store whose key has yet to be derived.
type lockedError struct{ header crypt.Header }

func (*lockedError) Error() string { return "the store is locked" }

// cipherOf returns the cipher of a file that begins with a page, or nil if the file is plain.
func (p *Pager) cipherOf(first page) (*crypt.Cipher, error) {
	if !isKeyHeader(first) {
		if p.keys.key != nil {
			return nil, errorf(p.name, ErrRekeyed, "a store that is not encrypted has taken its place")
		} else if p.encryption.Required {
			return nil, errorf(p.name, errPlain, "`mqdb rekey` encrypts a store that exists")
		}
		p.keys.settled = true
		return nil, nil
	}
	h, err := decodeKeyHeader(p.name, first)
	if err != nil {
		return nil, err
	}
	for _, key := range []*crypt.Key{p.keys.key, p.keys.made} {
		if key == nil || key.Recipe != h.Recipe {
			continue
		}
		cipher := key.Unlock(h)
		if cipher == nil {
			return nil, errorf(p.name, ErrTampered, "the key header was altered")
		}
		p.keys = keyring{settled: true, key: key, made: p.keys.made}
		return cipher, nil
	}
	if p.keys.settled {
		return nil, errorf(p.name, ErrRekeyed, "open it again with its new passphrase")
	}
	return nil, &lockedError{h}
}

// unlock settles the key of a store that has a header.
func (p *Pager) unlock(h crypt.Header) error {
	passphrase, err := p.ask(false)
	if err != nil {
		return err
	}
	key, err := h.Derive(passphrase)
	if err != nil {
		return fmt.Errorf("%s: %w", p.name, err)
	}
	if key.Unlock(h) == nil {
		return errorf(p.name, ErrWrongPassphrase, "it is not the one that the store was encrypted with")
	}
	p.keys.settled, p.keys.key = true, key
	return nil
}

func (p *Pager) ask(isNew bool) (string, error) {
	if p.encryption.Passphrase == nil {
		return "", errorf(p.name, ErrNoPassphrase, "none was given")
	}
	passphrase, err := p.encryption.Passphrase(p.name, isNew)
	if err != nil {
		return "", fmt.Errorf("%s: %w: %w", p.name, ErrNoPassphrase, err)
	} else if passphrase == "" {
		return "", errorf(p.name, ErrNoPassphrase, "the one given is empty")
	}
	return passphrase, nil
}

// PrepareRekey asks for a new passphrase, and makes the key for [Lock.Rekey]. A snapshot must have been taken before.
func (p *Pager) PrepareRekey() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.makeKey()
}

func (p *Pager) makeKey() error {
	passphrase, err := p.ask(true)
	if err != nil {
		return err
	}
	epoch := uint64(1)
	if p.keys.key != nil {
		epoch += p.keys.key.Epoch
	}
	if p.keys.made, err = crypt.NewKey(passphrase, epoch); err != nil {
		return fmt.Errorf("%s: %w", p.name, err)
	}
	return nil
}

// Rekey has [Lock.Replace] use the key that [Pager.PrepareRekey] made.
func (l *Lock) Rekey() { l.rekeys = true }

// newCipher returns the cipher of the file that is to replace the store, or nil if that is to be plain.
func (l *Lock) newCipher() (*crypt.Cipher, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.keys.key != nil && !l.rekeys {
		return l.keys.key.NewFile()
	} else if !l.rekeys && !l.encryption.Required {
		return nil, nil
	}
	if l.keys.made == nil {
		if err := l.makeKey(); err != nil {
			return nil, err
		}
	}
	return l.keys.made.NewFile()
}

// prepareKey gets the key that a writer will need, so that others do not wait
// for the lock while a person types. What is wrong with the file is left for whoever reads it.
func (p *Pager) prepareKey() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.keys.settled || p.keys.made != nil {
		return nil
	}
	first := make(page, pageSize)
	file, err := p.fs.Open(p.path, vfs.Read)
	if err == nil {
		_, err = identify(p.name, file, first)
		_ = file.Close() // It was only read.
	}
	if err == nil {
		_, err = p.cipherOf(first)
	}
	if locked, ok := errors.AsType[*lockedError](err); ok {
		return p.unlock(locked.header)
	} else if p.encryption.Required && errors.Is(err, fs.ErrNotExist) {
		return p.makeKey()
	}
	return nil
}
