package wasmcache

import (
	"hash/crc32"
	"io"
	"os"
)

// An entry is a file of compiled code, in the folder of a version of the compiler.
type entry struct{ version, name string }

func (e entry) folder() string { return libraryFolder + separator + e.version }
func (e entry) path() string   { return e.folder() + separator + e.name }

func names(folder string) []string {
	var all []string
	files, _ := os.ReadDir(folder) // a missing folder has none
	for _, file := range files {
		all = append(all, file.Name())
	}
	return all
}

func entries(root string) []entry {
	const nameLength = 64 // a SHA-256 in hexadecimal; files being written have longer names
	var all []entry
	for _, version := range names(root + libraryFolder) {
		for _, name := range names(root + libraryFolder + separator + version) {
			if len(name) == nameLength {
				all = append(all, entry{version, name})
			}
		}
	}
	return all
}

// keep seals a freshly compiled entry and moves it into the cache. The seal is
// a checksum at the end, past where the library stops reading.
func keep(from, cache string, e entry) error {
	code, err := os.ReadFile(from + e.path())
	if err != nil {
		return err
	}
	sum := crc32.NewIEEE()
	_, _ = sum.Write(code) // a hash never fails
	if err := os.MkdirAll(cache+e.folder(), 0o700); err != nil {
		return err
	}
	f, err := os.CreateTemp(cache, "sealed-*.tmp")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(f.Name()) }()
	_, err = f.Write(sum.Sum(code))
	if closeErr := f.Close(); err == nil {
		err = closeErr
	}
	if err != nil {
		return err
	}
	return os.Rename(f.Name(), cache+e.path())
}

// sealed reports whether the file is just as keep wrote it.
func sealed(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil || info.Size() <= crc32.Size || !mine(info) {
		return false
	}
	sum := crc32.NewIEEE()
	if _, err := io.CopyN(sum, f, info.Size()-crc32.Size); err != nil {
		return false
	}
	seal, err := io.ReadAll(f)
	return err == nil && string(seal) == string(sum.Sum(nil))
}
