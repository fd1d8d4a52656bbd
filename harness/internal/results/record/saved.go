package record

import "path/filepath"

// ModelDir is the subfolder of a run that holds the models which have saved themselves.
const ModelDir = "saved-models"

// Saved tells of the file that a row's model wrote, or of why it could not.
type Saved struct {
	File    string `json:"file,omitempty"` // relative to the run's folder
	Hash    string `json:"sha256,omitempty"`
	Failure string `json:"failure,omitempty"`
}

// Path returns where the file is for a run in a folder. Whatever the record says, that is in its ModelDir.
func (s *Saved) Path(folder string) string {
	return filepath.Join(folder, ModelDir, filepath.Base(s.File))
}
