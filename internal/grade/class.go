package grade

import (
	"encoding/csv"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"interleave/internal/export"
	"interleave/internal/words"
)

// Files returns the answers in a folder and its sub-folders, in order of name.
// Hidden files are no answers, and neither is anything in the folder skip. For
// anything but a folder it returns the path itself.
func Files(path, skip string) (files []string) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}
	}
	skipped, _ := os.Stat(skip)
	// The separator makes the walk follow a link to a folder. The visitor returns no error.
	root := path + string(filepath.Separator)
	_ = filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		info, statErr := os.Stat(name)
		hidden := name != root && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "__MACOSX" || os.SameFile(info, skipped))
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case hidden:
		case err != nil || statErr != nil || info.Mode().IsRegular():
			files = append(files, filepath.Clean(name)) // reading it will say what is wrong
		}
		return nil
	})
	return files
}

// Details sets the feedback as indented text.
func (g Grade) Details(indent string) string {
	var out strings.Builder
	for _, paragraph := range g.Feedback {
		if !strings.Contains(paragraph, "\n") {
			out.WriteString(words.Wrap(paragraph, indent))
			continue
		}
		for line := range strings.Lines(paragraph) {
			out.WriteString(strings.TrimRight(indent+words.Printable(line), " ") + "\n")
		}
	}
	return out.String()
}

// Text sets a grade for one student: a line with the result, and the feedback.
func (g Grade) Text() string {
	summary := strings.TrimPrefix(g.Summary, g.File+": ")
	return words.Printable(fmt.Sprintf("%s: %s. %s", g.File, g.Outcome, summary)) + "\n" + g.Details("    ")
}

func tally(grades []Grade) map[Outcome]int {
	counts := map[Outcome]int{Right: 0, Wrong: 0, Unreadable: 0, Undecided: 0}
	for _, g := range grades {
		counts[g.Outcome]++
	}
	return counts
}

// WriteText writes each grade, and for a class the totals.
func WriteText(w io.Writer, grades []Grade) error {
	var out strings.Builder
	for _, g := range grades {
		out.WriteString(g.Text())
	}
	if counts := tally(grades); len(grades) > 1 {
		fmt.Fprintf(&out, "\n%s: %d right, %d wrong, %d unreadable, %d undecided.\n",
			words.Count(len(grades), "answer"), counts[Right], counts[Wrong], counts[Unreadable], counts[Undecided])
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// WriteCSV writes a row for each grade. No cell can run as a formula.
func WriteCSV(w io.Writer, grades []Grade) error {
	rows := [][]string{{"file", "kind", "result", "row", "summary", "feedback"}}
	for _, g := range grades {
		number := ""
		if g.Row > 0 {
			number = strconv.Itoa(g.Row)
		}
		row := []string{words.Printable(g.File), string(g.Kind), string(g.Outcome), number, words.Printable(g.Summary), strings.TrimRight(g.Details(""), "\n")}
		for k, cell := range row {
			row[k] = words.SpreadsheetText(cell)
		}
		rows = append(rows, row)
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// WriteJSON writes the grades of an exercise about the named algorithm.
func WriteJSON(w io.Writer, algorithm string, grades []Grade) error {
	return export.Indented(w, struct {
		Schema    int             `json:"schema"`
		Algorithm string          `json:"algorithm"`
		Answers   []Grade         `json:"answers"`
		Totals    map[Outcome]int `json:"totals"`
	}{export.Schema, algorithm, grades, tally(grades)})
}
