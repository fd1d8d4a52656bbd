package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/published"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/report"
	"github.com/rombench/rombench/harness/internal/row"
)

func mergeCommand() *cobra.Command {
	var out string
	var pool bool
	cmd := &cobra.Command{
		Use: "merge DIR... --out DIR", Short: "Join shards or different people's runs, or pool the repeats of one study",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if out == "" {
				return input.Errorf("merge needs --out DIR, the folder for the joined run")
			}
			parts, err := loadParts(args)
			if err != nil {
				return err
			}
			join := published.Merge
			if pool {
				join = record.Pool
				leavePublishedOut(parts)
			}
			joined, err := join(parts)
			if err = cmp.Or(err, record.Finished(parts)); err != nil {
				return err
			}
			folder, err := storeAnew(cmd, out, joined)
			if err != nil {
				return err
			}
			defer folder.Close()
			return conclude(cmd, folder, joined, nil)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "`folder` for the joined run")
	cmd.Flags().BoolVar(&pool, "pool", false, "the folders are whole runs of one study; pool their times as repeats")
	return cmd
}

// storeAnew saves a run that was joined from parts in the place of whatever run a folder has, and returns the folder open.
func storeAnew(cmd *cobra.Command, out string, joined *record.Run) (*output.Folder, error) {
	files := openRowFiles(joined) // before they are set aside, in case the folder is one of the parts
	defer files.close()
	folder, err := openFor(cmd, out, append(report.Files(), record.File, row.LogDir, record.ModelDir)...)
	if err != nil {
		return nil, err
	}
	if err := store(folder, joined, files); err != nil {
		folder.Close()
		return nil, err
	}
	return folder, nil
}

// rowFiles holds the logs and the saved models of some rows, open, by their names in a run's folder. A missing one is nil.
type rowFiles map[string]*os.File

// openRowFiles returns the files of the rows of a joined run, as far as they are there.
// Where rows from two folders have files of one name, it gives the later row's another.
func openRowFiles(joined *record.Run) rowFiles {
	files := rowFiles{}
	names := map[string]string{} // by path, since rows that differ only in name may share a file
	open := func(dir, name string) string {
		path := filepath.Join(dir, name)
		if names[path] == "" {
			names[path] = files.open(path, name)
		}
		return names[path]
	}
	for i := range joined.Rows {
		r := &joined.Rows[i]
		if filepath.Dir(r.Log) == row.LogDir {
			r.Log = open(r.Folder, r.Log)
		}
		if r.Saved != nil && r.Saved.Failure == "" {
			r.Saved.File = open(r.Folder, r.Saved.Path(""))
		}
	}
	return files
}

// open returns the name that a file will have. One that is missing takes up its name too, so that no other is taken for it.
func (files rowFiles) open(path, name string) string {
	free := name
	for n := 2; files.has(free); n++ {
		free = filepath.Join(filepath.Dir(name), fmt.Sprint(n, "-", filepath.Base(name)))
	}
	files[free] = nil
	if file, err := input.Open(path); err == nil {
		files[free] = file
	}
	return free
}

func (files rowFiles) has(name string) bool {
	_, ok := files[name]
	return ok
}

func (files rowFiles) close() {
	for _, file := range files {
		_ = file.Close()
	}
}

// store saves a run that was joined from parts.
func store(folder *output.Folder, joined *record.Run, files rowFiles) error {
	for name, file := range files {
		if file == nil {
			continue
		}
		err := folder.Write(name, func(w io.Writer) error {
			_, err := file.WriteTo(w)
			return err
		})
		if err != nil {
			return err
		}
	}
	return record.Save(folder, record.File, joined)
}
