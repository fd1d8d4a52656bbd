// Package published holds the results that others are ranked among: it reads them from a folder such as the
// project's results/, carries those of the built-in studies, and joins them to a run.
package published

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"embed"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/study"
)

// carried has what Read makes of results/. It is a copy, since a plugin's project builds rombench without that
// folder, and since it can be a quarter of the size. TestAllThatDerivesFromThePublishedRunsIsCurrent renews it.
//
//go:embed carried
var carried embed.FS

func carriedFile(study string) string { return path.Join("carried", study+".json.gz") }

// For returns the results that a study's strategies are to be ranked among, or nil if it has none.
func For(s *study.Study) (*record.Run, error) {
	source := s.Published
	switch {
	case source.Name == "":
		return nil, nil
	case source.Folder != "":
		run, err := record.Load(source.Folder)
		if err != nil {
			return nil, source.Errorf("published must name a folder that a run wrote: %v", err)
		}
		return mark(run), nil
	}
	text, err := unpack(source.Name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, source.Errorf("the built-in study %s has no published results; for a folder of that name, write ./%[1]s",
			source.Name)
	} else if err != nil {
		return nil, err
	}
	return record.Parse(carriedFile(source.Name), text)
}

// unpack returns the text of a study's carried record.
func unpack(study string) ([]byte, error) {
	packed, err := carried.ReadFile(carriedFile(study))
	if err != nil {
		return nil, err
	}
	text, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(text)
}

// mark makes published rows of a run's. Their machine then differs from any other, even from the same one on another day.
func mark(run *record.Run) *record.Run {
	slim(run)
	date := run.Started.Format("2006-01-02 15:04")
	machines := []*machine.Machine{&run.Machine}
	for i := range run.Rows {
		machines = append(machines, &run.Rows[i].Machine)
	}
	for i, source := range run.Sources {
		machines = append(machines, &run.Sources[i].Machine)
		for k := range source.Truths {
			machines = append(machines, &source.Truths[k].Machine)
		}
	}
	for _, m := range machines {
		m.Published = cmp.Or(m.Published, date)
	}
	return run
}

// slim removes what refers to the machine's files, and the pictures, which are most of a record.
func slim(run *record.Run) {
	run.Study.Path = ""
	run.Study.WithDir = ""
	for i := range run.Sources {
		run.Sources[i].Study.Path = ""
		run.Sources[i].Study.WithDir = ""
	}
	for i := range run.Rows {
		row := &run.Rows[i]
		row.Log = ""
		row.Saved = nil
		row.Fields = nil
		row.Frames = nil
		row.Series = nil
		row.Partition = nil
		row.Landscape = nil
	}
}

// Results is a folder laid out as the project's results/. It has the run of one study in itself, and those
// of others in published-STUDY. The rows that people have submitted are in entries/NAME/STUDY.
type Results string

// Runs returns the published run of each study, without the entries. The built-in studies come from steady to nonlinear.
func (dir Results) Runs() ([]*record.Run, error) {
	var runs []*record.Run
	for _, file := range slices.Concat(dir.glob("published-*"), dir.glob(".")) {
		run, err := record.Load(file)
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
	}
	if runs == nil {
		return nil, input.Errorf("there is no published run in %s; go to the top folder of a checkout of rombench", dir)
	}
	order := []string{"suite", "transient", "nonlinear", "paper"}
	slices.SortStableFunc(runs, func(a, b *record.Run) int {
		return slices.Index(order, a.Study.Name) - slices.Index(order, b.Study.Name)
	})
	return runs, nil
}

// glob returns the records in the subfolders that match a pattern.
func (dir Results) glob(pattern string) (files []string) {
	matches, _ := fs.Glob(os.DirFS(string(dir)), path.Join(pattern, record.File)) // the patterns are well formed
	for _, match := range matches {
		files = append(files, filepath.Join(string(dir), match))
	}
	return files
}

// Entries returns the folders of all entries.
func (dir Results) Entries() (folders []string) {
	for _, file := range dir.glob("entries/*/*") {
		folders = append(folders, filepath.Dir(file))
	}
	return folders
}

// Read returns the published run of each study, with the rows of its entries.
func (dir Results) Read() ([]*record.Run, error) {
	runs, err := dir.Runs()
	if err != nil {
		return nil, err
	}
	for _, run := range runs {
		mark(run)
	}
	for _, folder := range dir.Entries() {
		entry, err := record.Load(folder)
		if err != nil {
			return nil, err
		}
		i, err := admit(runs, folder, entry)
		if err != nil {
			return nil, err
		}
		parts := []record.Part{{Dir: entry.Study.Name, Run: runs[i]}, {Dir: entry.Rows[0].Method, Run: mark(entry)}}
		if runs[i], err = record.Join(parts); err != nil {
			return nil, err
		}
	}
	return runs, nil
}
