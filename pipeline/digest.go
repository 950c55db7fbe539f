package pipeline

import (
	"crypto/sha256"
	"encoding/hex"
	"hash"
	"io"
	"os"

	"github.com/trigpoint/trigpoint/internal/filekind"
)

// runningDigest hashes what is written to it, if anything will use the result.
type runningDigest struct{ hash hash.Hash }

func (r *run) needsDigests() bool { return len(r.options.Report) > 0 || r.keepsReceipts() }

func (r *run) newDigest() runningDigest {
	if r.needsDigests() {
		return runningDigest{sha256.New()}
	}
	return runningDigest{}
}

func (d runningDigest) Write(data []byte) (int, error) {
	if d.hash == nil {
		return len(data), nil
	}
	return d.hash.Write(data)
}

func (d runningDigest) String() string {
	if d.hash == nil {
		return ""
	}
	return hex.EncodeToString(d.hash.Sum(nil))
}

// digest returns the SHA-256 of a file that is read, or "" if it is not needed or cannot be had.
func (r *run) digest(path string) string {
	if _, known := r.digests[path]; !known && r.needsDigests() {
		r.digests[path] = r.digestOf(path)
	}
	return r.digests[path]
}

// digestOf reads the file afresh.
func (r *run) digestOf(path string) string {
	if r.ctx.Err() != nil {
		return ""
	}
	digest, _ := unlessInterrupted(r.ctx, func() (string, error) { return readDigest(path), nil }, nil)
	return digest
}

func isStored(path string) bool {
	info, err := os.Stat(path)
	return path != standardStream && err == nil && filekind.IsStored(info.Mode())
}

func readDigest(path string) string {
	// A pipe would be used up by reading it.
	if !isStored(path) {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	digest := runningDigest{sha256.New()}
	if _, err := io.Copy(digest, file); err != nil {
		return ""
	}
	return digest.String()
}
