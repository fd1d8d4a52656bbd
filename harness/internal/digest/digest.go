// Package digest identifies texts and files by their SHA-256 digests.
package digest

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"sync"
	"time"

	"github.com/rombench/rombench/harness/internal/input"
)

// Of returns a short digest of the parts.
func Of(parts ...string) string {
	h := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(h, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(h.Sum(nil)[:12])
}

// digests holds the digest of each file by its stamp, since problems and strategies share large files.
var digests sync.Map

type stamp struct {
	path          string
	size, changed int64
}

// File returns the SHA-256 digest of a file. It reads the file again only if that may have changed.
func File(path string) (string, error) {
	file, err := input.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	key := stamp{path, info.Size(), info.ModTime().UnixNano()}
	if known, ok := digests.Load(key); ok {
		return known.(string), nil
	}
	// Clocks of file systems tick coarsely, so a fresh file can change again under the same stamp.
	settled := time.Since(info.ModTime()) > 3*time.Second
	h := sha256.New()
	if _, err := file.WriteTo(h); err != nil {
		return "", err
	}
	digest := hex.EncodeToString(h.Sum(nil))
	if settled {
		digests.Store(key, digest)
	}
	return digest, nil
}
