//go:build mips || mips64 || ppc64 || s390x

package wire

// Arrays are sent as they lie in memory, so a big-endian build must fail here.
var _ = rombenchNeedsALittleEndianProcessor
