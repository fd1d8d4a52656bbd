package e2e

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/results/record"
)

var largeBytes = flag.Int("large-bytes", 4<<30, "the size of the files in BenchmarkLargeDataSet")

// largeSide is that of the square grid of a large data set.
const largeSide = 512

// A largeSet is a way to store a large data set, whose states are sums of a few waves.
type largeSet struct {
	name        string
	single      bool    // precision
	samplesLast bool    // so that the states are interleaved
	files       bool    // one for each state
	hdf5        bool    // which takes Python with h5py
	frames      int     // of a trajectory; 0 for steady data
	noise       float64 // relative to a state, and too large to be ignored, so that no small space resolves the data
}

// BenchmarkLargeDataSet runs pod-rbf on 4 GiB of solutions, and reports the peak memory of harness and plugin together.
func BenchmarkLargeDataSet(b *testing.B) {
	binDir()
	for _, set := range []largeSet{
		{name: "rows"},
		{name: "float32", single: true},
		{name: "samples-last", samplesLast: true},
		{name: "files", files: true},
		{name: "hdf5", hdf5: true},
		{name: "trajectories", frames: 32},
		{name: "noise", noise: 1e-3},
	} {
		b.Run(set.name, func(b *testing.B) {
			dir := b.TempDir()
			set.write(b, dir)
			for b.Loop() {
				b.ReportMetric(float64(peakOfRun(b, dir))/(1<<30), "GiB-peak")
			}
		})
	}
}

// peakOfRun runs the study in a folder, which must meet its tolerance, and returns the most memory that it took.
func peakOfRun(b *testing.B, dir string) uint64 {
	group := must(process.NewGroup("rombench", ""))
	defer group.Close()
	out := filepath.Join(b.TempDir(), "out")
	cmd := exec.Command(filepath.Join(binDir(), "rombench"), "run", "study.toml", "--out", out, "--threads", "2")
	var output bytes.Buffer
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), "ROMBENCH_PYTHON="+findPython())
	cmd.Stdout = &output
	cmd.Stderr = &output
	if err := group.Run(b.Context(), cmd, math.MaxUint64); err != nil {
		b.Fatalf("%v\n%s", err, &output)
	}
	if row := must(record.Load(out)).Rows[0]; row.Status != record.OK {
		b.Fatalf("the row is %v: %s", row.Status, row.Message)
	}
	return group.PeakMemory()
}

// write makes the files and the study.
func (s largeSet) write(b *testing.B, dir string) {
	width := 8
	if s.single {
		width = 4
	}
	frames := max(s.frames, 1)
	count := *largeBytes / (width * largeSide * largeSide * frames)
	var points strings.Builder
	for i := range count {
		fmt.Fprintln(&points, largePoint(i))
	}
	keys := `solutions = "u.npy"`
	switch {
	case s.files:
		keys = `solutions = "u_*.npy"`
		for i := range count {
			s.writeStates(b, filepath.Join(dir, fmt.Sprintf("u_%d.npy", i)), i, 1, largeSide, largeSide)
		}
	case s.samplesLast:
		keys += "\norientation = \"columns\""
		s.writeStates(b, filepath.Join(dir, "u.npy"), 0, count, largeSide, largeSide, count)
	case s.frames > 0:
		keys += "\ntimes = ["
		for k := range frames {
			keys += fmt.Sprint(k, ",")
		}
		keys += "]"
		s.writeStates(b, filepath.Join(dir, "u.npy"), 0, count*frames, count, frames, largeSide, largeSide)
	default:
		keys += "\norientation = \"rows\""
		s.writeStates(b, filepath.Join(dir, "u.npy"), 0, count, count, largeSide, largeSide)
	}
	if s.hdf5 {
		keys = strings.Replace(keys, "u.npy", "u.h5", 1)
		convert := exec.Command(findPython(), "-c",
			"import h5py, numpy, os; h5py.File('u.h5', 'w')['u'] = numpy.load('u.npy', mmap_mode='r'); os.remove('u.npy')")
		convert.Dir = dir
		if output, err := convert.CombinedOutput(); err != nil {
			b.Skipf("this needs Python with h5py: %v\n%s", err, output)
		}
	}
	study := "error = \"relative\"\ntolerance = 0.01\nrepeats = 1\n[[problem]]\npoints = \"points.txt\"\n" + keys + "\n"
	for name, text := range map[string]string{"points.txt": points.String(), "study.toml": study + strategy("pod-rbf", "")} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			b.Fatal(err)
		}
	}
}

// largePoint returns the parameter of a solution. They fill [0, 1] evenly.
func largePoint(i int) float64 { return math.Mod(float64(i)*math.Phi, 1) }

// writeStates writes so many states from the first on, as an array of the given shape.
func (s largeSet) writeStates(b *testing.B, path string, first, count int, shape ...int) {
	const waves = 12
	frames := max(s.frames, 1)
	amplitudes := make([][waves]float64, count)
	for i := range amplitudes {
		phase := largePoint((first+i)/frames) + float64((first+i)%frames)/float64(frames)
		for k := range waves {
			amplitudes[i][k] = math.Cos(float64(k)*phase) * math.Pow(0.6, float64(k))
		}
	}
	var sines [largeSide][waves]float64
	for x := range sines {
		for k := range waves {
			sines[x][k] = 2 * math.Sin(math.Pi*float64((k+1)*x)/largeSide)
		}
	}
	file := must(os.Create(path))
	defer file.Close()
	w := bufio.NewWriterSize(file, 1<<20)
	kind := "<f8"
	if s.single {
		kind = "<f4"
	}
	sides := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ")
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s)}\n", kind, sides)
	fmt.Fprintf(w, "\x93NUMPY\x01\x00%c\x00%s", len(header), header)
	random := rand.NewPCG(1, uint64(first))
	for at := range count * largeSide * largeSide {
		state, entry := at/(largeSide*largeSide), at%(largeSide*largeSide)
		if s.samplesLast {
			state, entry = at%count, at/count
		}
		across, up := &sines[entry%largeSide], &sines[entry/largeSide]
		v := s.noise * float64(int64(random.Uint64())) / (1 << 61)
		for k, amplitude := range &amplitudes[state] {
			v += amplitude * across[k] * up[k]
		}
		number := binary.LittleEndian.AppendUint64(w.AvailableBuffer(), math.Float64bits(v))
		if s.single {
			number = binary.LittleEndian.AppendUint32(number[:0], math.Float32bits(float32(v)))
		}
		_, _ = w.Write(number) // Flush returns the first error
	}
	if err := w.Flush(); err != nil {
		b.Fatal(err)
	}
}
