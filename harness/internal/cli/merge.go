package cli

import (
	"cmp"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/report"
	"github.com/rombench/rombench/harness/internal/row"
)

func mergeCommand() *cobra.Command {
	var out string
	var pool bool
	cmd := &cobra.Command{
		Use: "merge DIR... --out DIR", Short: "Join the shards of a study, or pool the repeats of several runs",
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if out == "" {
				return input.Errorf("merge needs --out DIR, the folder for the joined run")
			}
			parts, err := loadParts(args)
			if err != nil {
				return err
			}
			join := record.Join
			if pool {
				join = record.Pool
			}
			joined, err := join(parts)
			if err = cmp.Or(err, record.Finished(parts)); err != nil {
				return err
			}
			folder, err := storeAnew(cmd, out, joined, parts)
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
func storeAnew(cmd *cobra.Command, out string, joined *record.Run, parts []record.Part) (*output.Folder, error) {
	files := openRowFiles(joined, parts) // before they are set aside, in case the folder is one of the parts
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

// rowFiles holds the logs and the saved models of some rows, open, by their names in a run's folder.
type rowFiles map[string]*os.File

// openRowFiles returns those of the parts' files that the joined run needs, as far as they are there.
func openRowFiles(joined *record.Run, parts []record.Part) rowFiles {
	kept := map[record.Saved]bool{}
	for _, r := range joined.Rows {
		if r.Saved != nil && r.Saved.Failure == "" {
			kept[*r.Saved] = true
		}
	}
	files := rowFiles{}
	for _, part := range parts {
		for _, r := range part.Rows {
			if filepath.Dir(r.Log) == row.LogDir {
				files.open(part.Dir, r.Log)
			}
			if r.Saved != nil && kept[*r.Saved] {
				files.open(part.Dir, r.Saved.Path(""))
			}
		}
	}
	return files
}

func (files rowFiles) open(dir, name string) {
	file, err := input.Open(filepath.Join(dir, name))
	if err != nil {
		return
	}
	if earlier, ok := files[name]; ok {
		_ = earlier.Close()
	}
	files[name] = file
}

func (files rowFiles) close() {
	for _, file := range files {
		_ = file.Close()
	}
}

// store saves a run that was joined from parts.
func store(folder *output.Folder, joined *record.Run, files rowFiles) error {
	for name, file := range files {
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
