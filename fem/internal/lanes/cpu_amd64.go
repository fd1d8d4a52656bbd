//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

func supported() []kernelSet {
	sets := []kernelSet{portable}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		sets = append(sets, avx2)
		if cpu.X86.HasAVX512F {
			sets = append(sets, avx512)
		}
	}
	return sets
}

// Each assembly routine holds three bodies, and its first argument picks one.
const (
	bodyNarrow = iota
	bodyAVX2
	bodyAVX512
)

func body(width int) int {
	switch {
	case width == Narrow:
		return bodyNarrow
	case active == avx512:
		return bodyAVX512
	}
	return bodyAVX2
}

// packBody picks among the four bodies of an assembly routine on packs.
func packBody(parts int) int { return 2*int(active-avx2) + parts - 1 }
