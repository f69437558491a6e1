//go:build unix

package wasmcache

import (
	"os"
	"syscall"
)

const tempVariable = "TMPDIR"

// nowhere is a path under which no folder can be made, so that the library does without a cache.
func nowhere() string { return os.DevNull }

func candidates() []string {
	var folders []string
	if base, err := os.UserCacheDir(); err == nil {
		folders = append(folders, base+"/interleave")
	}
	var uid []byte
	for n := uint32(os.Geteuid()); n > 0 || uid == nil; n /= 10 {
		uid = append([]byte{'0' + byte(n%10)}, uid...)
	}
	return append(folders, os.TempDir()+"/interleave-"+string(uid))
}

// makePrivate makes the folder if need be, and reports whether no other user
// can write to it or put another in its place.
func makePrivate(folder string) bool {
	if folder[0] != '/' {
		return false
	}
	inMine := false
	for i := 1; i < len(folder); i++ {
		if folder[i] != '/' {
			continue
		}
		if inMine {
			_ = os.Mkdir(folder[:i], 0o700) // a new account has no ~/.cache yet
		}
		info, err := os.Stat(folder[:i])
		if err != nil || !mine(info) && owner(info) != 0 {
			return false
		}
		if info.Mode()&0o022 != 0 && info.Mode()&os.ModeSticky == 0 {
			return false
		}
		inMine = mine(info)
	}
	_ = os.Mkdir(folder, 0o700) // what counts is what is there afterwards
	info, err := os.Lstat(folder)
	return err == nil && info.IsDir() && mine(info) && info.Mode()&0o077 == 0
}

func mine(info os.FileInfo) bool { return owner(info) == os.Geteuid() }

func owner(info os.FileInfo) int {
	if stat, ok := info.Sys().(*syscall.Stat_t); ok {
		return int(stat.Uid)
	}
	return -1
}
