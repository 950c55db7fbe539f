//go:build unix

package writer

import (
	"os"
	"syscall"
)

// takeOwner gives a file another's owner and group. Only root may give a file away, but anyone may choose among their own groups.
func takeOwner(file *os.File, of os.FileInfo) {
	if stat, isUnix := of.Sys().(*syscall.Stat_t); isUnix && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
}
