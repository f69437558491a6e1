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
	code = withoutSourceMap(code)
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

// withoutSourceMap drops the table that serves only for stack traces inside
// Graphviz. The library reads it with a system call for every eight bytes,
// which is most of its start-up time. The file is:
//
//	"WAZEVO" n:1 version:n  n:4 offsets:8n  n:8 code:n  checksum:4  1  n:8 map:16n
//
// One that does not have exactly this shape is returned as it is.
func withoutSourceMap(file []byte) []byte {
	const magic = "WAZEVO"
	if len(file) < len(magic) || string(file[:len(magic)]) != magic {
		return file
	}
	size, at := uint64(len(file)), uint64(len(magic))
	skipList := func(countBytes, itemBytes uint64) {
		var count uint64
		for i := uint64(0); i < countBytes && at+i < size; i++ {
			count |= uint64(file[at+i]) << (8 * i)
		}
		at += countBytes + min(count, size)*itemBytes
	}
	skipList(1, 1)
	skipList(4, 8)
	skipList(8, 1)
	flag := at + crc32.Size
	at = flag + 1
	skipList(8, 16)
	if at != size || file[flag] != 1 {
		return file
	}
	return append(file[:flag:flag], 0)
}
