package wasmcache

import "os"

// tempVariable is the first that GetTempPath looks at.
const tempVariable = "TMP"

// nowhere is a path under which no folder can be made, so that the library does without a cache.
func nowhere() string {
	if program, err := os.Executable(); err == nil {
		return program
	}
	return os.DevNull
}

// candidates is only the local application data folder, which Windows keeps
// from other users. The temporary folder may be shared.
func candidates() []string {
	base, err := os.UserCacheDir()
	if err != nil {
		return nil
	}
	return []string{base + `\interleave`}
}

func makePrivate(folder string) bool { return os.MkdirAll(folder, 0o700) == nil }

// mine is true of every file, since each inherits the access rights of the private folder.
func mine(os.FileInfo) bool { return true }
