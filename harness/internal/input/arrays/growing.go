package arrays

import (
	"io"
	"os"
)

// RowsSoFar reads a real .npy file that is written row by row, and may be unfinished.
// If its header promises so many rows, it returns the whole ones from row first on.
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
	if err != nil || a.byColumns || a.text || a.complex {
		return nil
	}
	if len(a.shape) < 2 || a.shape[0] != float64(promised) || a.count == 0 {
		return nil
	}
	n := a.count / promised
	width := int64(n * a.numeric.size)
	at, err := r.Seek(int64(first)*width, io.SeekCurrent)
	if err != nil {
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

// Surplus returns the number of bytes in a real .npy file beyond those that its header promises. Any other file has none.
func Surplus(path string) int64 {
	file, err := os.Open(path)
	if err != nil {
		return 0
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return 0
	}
	r := io.NewSectionReader(file, 0, info.Size())
	a, err := readNPYHeader(r)
	if err != nil || a.text || a.complex {
		return 0
	}
	end, err := r.Seek(int64(a.count)*int64(a.numeric.size), io.SeekCurrent)
	if err != nil {
		return 0
	}
	return max(r.Size()-end, 0)
}
