package crypt

import "crypto/rand"

// Overhead is what sealing adds: a random nonce of 12 bytes in front, and a tag of 16 behind.
const Overhead = 12 + 16

// Cipher seals and opens the pages of one file. It is safe for concurrent use.
type Cipher struct {
	Header
	key *Key
}

// NewFile returns the cipher of a file that has yet to be written.
func (k *Key) NewFile() (*Cipher, error) {
	var id [8]byte
	if _, err := rand.Read(id[:]); err != nil {
		return nil, err
	}
	c := &Cipher{Header: Header{Recipe: k.Recipe, File: le.Uint64(id[:])}, key: k}
	proof, err := k.aead.Encrypt(nil, c.provenBytes())
	copy(c.proof[:], proof)
	return c, err
}

// Unlock returns the cipher of the file that has a header, or nil if this key did not make the header.
func (k *Key) Unlock(h Header) *Cipher {
	if _, err := k.aead.Decrypt(h.proof[:], h.provenBytes()); err != nil {
		return nil
	}
	return &Cipher{Header: h, key: k}
}

// associatedData is shorter than a proof's, so neither can pass for the other.
func (c *Cipher) associatedData(id uint32) []byte {
	return le.AppendUint64(le.AppendUint64(le.AppendUint32(make([]byte, 0, 20), id), c.Epoch), c.File)
}

// Seal fills sealed, which is [Overhead] longer than the page.
func (c *Cipher) Seal(sealed, page []byte, id uint32) error {
	data, err := c.key.aead.Encrypt(page, c.associatedData(id))
	copy(sealed, data)
	return err
}

// Open fills page, and reports whether sealed is what Seal made for that id. If not, page is left alone.
func (c *Cipher) Open(page, sealed []byte, id uint32) bool {
	data, err := c.key.aead.Decrypt(sealed, c.associatedData(id))
	if err == nil {
		copy(page, data)
	}
	return err == nil
}
