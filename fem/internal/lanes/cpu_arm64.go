//go:build !purego

package lanes

// Every arm64 processor has NEON.
func supported() []kernelSet { return []kernelSet{portable, neon} }

// body picks among the two bodies of an assembly routine on blocks.
func body(width int) int { return width / Wide }

// packBody picks among the two bodies of an assembly routine on packs.
func packBody(parts int) int { return parts - 1 }
