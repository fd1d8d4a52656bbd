package record

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/output"
)

// File is the name of the record within a run's folder.
const File = "results.json"

const maxFile = 1 << 30

// Load reads the run in a folder, or the given results.json itself.
func Load(path string) (*Run, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, File)
	}
	text, err := input.ReadText(path, maxFile)
	if err != nil {
		return nil, err
	}
	return Parse(path, []byte(text))
}

// Parse reads the text of a record. Its messages give the path.
func Parse(path string, text []byte) (*Run, error) {
	place := input.Place{File: path}
	var head struct {
		Format int `json:"format"`
	}
	var run Run
	// The format is read first, since a later one need not fit into a Run.
	err := json.Unmarshal(text, &head)
	if err == nil && head.Format == Format {
		err = unmarshal(text, &run)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		place.Line = 1 + bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n"))
	}
	switch {
	case err != nil:
		return nil, place.Errorf("the file is damaged (%v); restore it or run the study again", err)
	case head.Format > Format:
		return nil, place.Errorf("format %d is from a later rombench, and this one reads up to %d; upgrade it",
			head.Format, Format)
	case head.Format != Format:
		return nil, place.Errorf(`there is no "format" number; name a folder that "rombench run" wrote`)
	}
	if err := run.validate(); err != nil {
		return nil, place.Errorf("%v; restore the file or run the study again", err)
	}
	run.upgrade()
	return &run, nil
}

// validate refuses a record that would crash a report, or make it say something false.
func (r *Run) validate() error {
	if !r.Shard.valid() {
		return fmt.Errorf("there is no shard %v", r.Shard)
	}
	for _, p := range r.Problems {
		if !p.validTimes() {
			return fmt.Errorf("problem %q is damaged: its times do not increase, or training_times is not a count of them", p.Name)
		}
	}
	seen := map[[2]string]bool{}
	for i, row := range r.Rows {
		name := [2]string{row.Problem, row.Strategy}
		switch {
		case row.Status.Rank() < 0:
			return fmt.Errorf("row %d has the unknown status %q", i+1, row.Status)
		case r.Problem(row.Problem) == nil:
			return fmt.Errorf("row %d is of problem %q, which is not among the problems", i+1, row.Problem)
		case row.Scored() && (!row.MaxError.Known() || len(row.OfflineSeconds) == 0 || len(row.OnlineSeconds) == 0):
			return fmt.Errorf("row %d lacks its error or its times", i+1)
		case !row.Partition.Valid() || !row.Fields.Valid() || !row.Landscape.Valid():
			return fmt.Errorf("row %d has a partition or a field of the wrong size", i+1)
		case row.Scored() && !row.fitsTimes(r.Problem(row.Problem)):
			return fmt.Errorf("row %d is damaged: its figures over time do not fit the stored times of its problem", i+1)
		case row.Source < min(1, len(r.Sources)) || row.Source > len(r.Sources):
			return fmt.Errorf("row %d is from none of the runs that were merged", i+1)
		case seen[name]:
			return fmt.Errorf("row %d repeats %q on %q", i+1, row.Strategy, row.Problem)
		default:
			seen[name] = true
		}
	}
	return nil
}

// Save writes a record to a folder, as JSON.
func Save[T Run | Estimation](folder *output.Folder, name string, record *T) error {
	data, err := marshal(record)
	if err != nil {
		return err
	}
	return folder.WriteDurably(name, data)
}
