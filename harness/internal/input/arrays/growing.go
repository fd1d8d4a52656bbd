package arrays

import (
	"io"
	"os"
)

// RowsSoFar reads a real .npy file that is still being written, row by row. If its header promises
// so many rows, and the file ends where a row does, it returns those from row first on.
func RowsSoFar(path string, promised, first int) (rows [][]float64) {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil
	}
	r := io.NewSectionReader(file, 0, info.Size())
	a, err := readNPYHeader(r)
	if err != nil || a.byColumns || a.text || a.complex || len(a.shape) != 2 || a.shape[0] != float64(promised) || a.count == 0 {
		return nil
	}
	n := a.count / promised
	width := int64(n * a.numeric.size)
	at, err := r.Seek(int64(first)*width, io.SeekCurrent)
	if err != nil || (r.Size()-at)%width != 0 {
		return nil
	}
	for range min(int64(promised-first), (r.Size()-at)/width) {
		row, err := a.numeric.values(r, n, false)
		if err != nil {
			break
		}
		rows = append(rows, row.re)
	}
	return rows
}
