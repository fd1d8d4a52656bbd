package cli

import (
	"cmp"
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
	logs := readLogs(parts) // before they are set aside, in case the folder is one of the parts
	folder, err := openFor(cmd, out, append(report.Files(), record.File, row.LogDir)...)
	if err != nil {
		return nil, err
	}
	if err := store(folder, joined, logs); err != nil {
		folder.Close()
		return nil, err
	}
	return folder, nil
}

// readLogs returns the logs of the parts' rows, by their names.
func readLogs(parts []record.Part) map[string][]byte {
	logs := map[string][]byte{}
	for _, part := range parts {
		for _, r := range part.Rows {
			if filepath.Dir(r.Log) != row.LogDir {
				continue
			}
			if text, err := os.ReadFile(filepath.Join(part.Dir, r.Log)); err == nil {
				logs[r.Log] = text
			}
		}
	}
	return logs
}

// store saves a run that was joined from parts.
func store(folder *output.Folder, joined *record.Run, logs map[string][]byte) error {
	for name, text := range logs {
		if err := folder.WriteBytes(name, text); err != nil {
			return err
		}
	}
	return record.Save(folder, record.File, joined)
}
