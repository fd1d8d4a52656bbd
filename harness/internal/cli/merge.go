package cli

import (
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/record"
	"github.com/rombench/rombench/harness/internal/run"
)

func mergeCommand() *cobra.Command {
	var out string
	var pool bool
	cmd := &cobra.Command{
		Use: "merge DIR... --out DIR", Short: "Join the shards of a study, or pool the repeats of several runs", Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if out == "" {
				return input.Errorf("merge needs --out DIR, the folder for the joined run")
			}
			parts, err := loadParts(args)
			if err != nil {
				return err
			}
			join := record.Pool
			_ = pool
			joined, err := join(parts)
			if err != nil {
				return err
			}
			folder, err := record.Open(out)
			if err != nil {
				return err
			}
			defer folder.Close()
			return store(cmd, folder, joined, parts)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "`folder` for the joined run")
	cmd.Flags().BoolVar(&pool, "pool", false, "the folders are whole runs of one study; pool their times as repeats")
	return cmd
}

// store saves and reports a run that was joined from parts, with the logs of its rows.
func store(cmd *cobra.Command, folder *record.Folder, joined *record.Run, parts []record.Part) error {
	logs := map[string][]byte{}
	for _, part := range parts {
		for _, row := range part.Rows {
			if filepath.Dir(row.Log) != run.LogDir {
				continue
			}
			if text, err := os.ReadFile(filepath.Join(part.Dir, row.Log)); err == nil {
				logs[row.Log] = text
			}
		}
	}
	if err := setAside(cmd, folder, runFiles()...); err != nil {
		return err
	}
	for name, text := range logs {
		if err := folder.WriteBytes(name, text); err != nil {
			return err
		}
	}
	if err := folder.Save(joined); err != nil {
		return err
	}
	return conclude(cmd, folder, joined, nil)
}
