package writer

import "os"

// takeOwner does nothing: on Windows a new file takes its folder's permissions.
func takeOwner(*os.File, os.FileInfo) {}
