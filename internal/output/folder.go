package output

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// A File is content for a slash-separated path inside a Folder.
type File struct {
	Path string
	Data []byte
}

// A Folder is a place for generated files, among which the user may keep their
// own. A record in it lists the generated ones, each with a checksum.
type Folder struct {
	Dir    string
	Record string // the name of the record; "" means DefaultRecord

	// Keep lists sub-folders whose files are not stale, although this run has none for them.
	Keep []string
	// Warn is told of what the user should know, but is no failure.
	Warn func(message string)
}

// DefaultRecord is the name of a Folder's record.
const DefaultRecord = ".interleave-files"

const recordHeading = "# Files that interleave made here. It replaces or removes no others.\n"

// A record maps a path to the checksums that the file may have. There are two
// while a run is replacing it, so that an interrupted run confuses no later one.
type record map[string][]string

func checksum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data))[:16] }

func (f Folder) at(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

func (f Folder) recordPath() string {
	if f.Record == "" {
		return f.at(DefaultRecord)
	}
	return f.at(f.Record)
}

// Exists reports whether a run has written to the folder.
func (f Folder) Exists() bool {
	_, err := os.Stat(f.recordPath())
	return err == nil
}

func (f Folder) readRecord() record {
	made := record{}
	text, _ := os.ReadFile(f.recordPath()) // without a record, no file counts as ours
	for line := range strings.Lines(string(text)) {
		sum, name, ok := strings.Cut(strings.TrimRight(line, "\r\n"), "  ")
		if ok && !strings.HasPrefix(sum, "#") && filepath.IsLocal(filepath.FromSlash(name)) {
			made[name] = append(made[name], sum)
		}
	}
	return made
}

func (f Folder) writeRecord(made record) error {
	if len(made) == 0 {
		_ = os.Remove(f.recordPath()) // an empty record says nothing, whether it goes or not
		return nil
	}
	text := []byte(recordHeading)
	for _, name := range slices.Sorted(maps.Keys(made)) {
		for _, sum := range made[name] {
			text = fmt.Appendf(text, "%s  %s\n", sum, name)
		}
	}
	return WriteFile(f.recordPath(), text)
}

// read returns a file's content, or nil if there is no such file. It follows no
// link inside the folder, since that could lead out of it.
func (f Folder) read(name string) ([]byte, error) {
	if !filepath.IsLocal(filepath.FromSlash(name)) {
		return nil, fmt.Errorf("%q is not a path inside %s", name, f.Dir)
	}
	for part := name; part != "."; part = path.Dir(part) {
		info, err := os.Lstat(f.at(part))
		if err == nil && (part == name && !info.Mode().IsRegular() || part != name && !info.IsDir()) {
			return nil, notOurs(f.at(part))
		}
	}
	data, err := os.ReadFile(f.at(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, writeError(f.at(name), err)
	}
	return data, nil
}

func notOurs(name string) error {
	return fmt.Errorf("%s is in the way, and interleave did not make it; move it, or choose another output", name)
}

// leftovers returns the recorded files that are no longer wanted.
func (f Folder) leftovers(made record, files []File) []string {
	stale := maps.Clone(made)
	for _, file := range files {
		delete(stale, file.Path)
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(stale)), func(name string) bool {
		top, _, _ := strings.Cut(name, "/")
		return slices.Contains(f.Keep, top)
	})
}

// Stale returns the files that Write would add, change or remove.
func (f Folder) Stale(files []File) (stale []string) {
	for _, file := range files {
		if old, err := f.read(file.Path); err != nil || old == nil || !bytes.Equal(old, file.Data) {
			stale = append(stale, f.at(file.Path))
		}
	}
	made := f.readRecord()
	for _, name := range f.leftovers(made, files) {
		if old, err := f.read(name); err == nil && old != nil && slices.Contains(made[name], checksum(old)) {
			stale = append(stale, f.at(name))
		}
	}
	return stale
}

// Write makes the generated files of the folder be exactly these, and returns how
// many it changed. A file of the user's that is in the way is an error that stops
// no other file.
func (f Folder) Write(files []File) (changed int, err error) {
	made := f.readRecord()
	var refusals []error
	var todo []File
	edited := map[string][]byte{}
	for _, file := range files {
		old, err := f.read(file.Path)
		same := old != nil && bytes.Equal(old, file.Data)
		if err == nil && old != nil && !same && made[file.Path] == nil {
			err = notOurs(f.at(file.Path))
		}
		switch sum := checksum(file.Data); {
		case err != nil:
			refusals = append(refusals, err)
		case same:
			made[file.Path] = []string{sum}
		default:
			if old != nil && !slices.Contains(made[file.Path], checksum(old)) {
				edited[file.Path] = old
			}
			todo, made[file.Path] = append(todo, file), append(made[file.Path], sum)
		}
	}
	if err := f.writeRecord(made); err != nil {
		return 0, err
	}
	for _, file := range todo {
		if err := f.replace(file, edited[file.Path]); err != nil {
			return changed, err // the disk is likely full, so the rest would fail too
		}
		made[file.Path] = []string{checksum(file.Data)}
		changed++
	}
	for _, name := range f.leftovers(made, files) {
		if f.remove(name, made[name]) {
			changed++
		}
		delete(made, name)
	}
	return changed, errors.Join(append(refusals, f.writeRecord(made))...)
}

// replace sets aside the user's edit of a generated file, if there is one.
func (f Folder) replace(file File, edited []byte) error {
	for n := 1; edited != nil; n++ {
		backup := fmt.Sprintf("%s.edited-%d", f.at(file.Path), n)
		if _, err := os.Lstat(backup); err == nil {
			continue
		}
		if err := WriteFile(backup, edited); err != nil {
			return err
		}
		f.warn(fmt.Sprintf("%s had been edited; that version is kept as %s", f.at(file.Path), backup))
		break
	}
	return WriteFile(f.at(file.Path), file.Data)
}

// remove removes a stale file, unless the user has changed it since.
func (f Folder) remove(name string, sums []string) bool {
	old, err := f.read(name)
	if err != nil || old == nil {
		return false
	}
	if !slices.Contains(sums, checksum(old)) || os.Remove(f.at(name)) != nil {
		f.warn(f.at(name) + " is no longer generated, but was left in place")
		return false
	}
	for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
		_ = os.Remove(f.at(dir)) // succeeds only once it is empty
	}
	return true
}

func (f Folder) warn(message string) {
	if f.Warn != nil {
		f.Warn(message)
	}
}
