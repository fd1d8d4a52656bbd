package arrays

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

const three = "[[4 -1.5 0] [-1 5 0] [0 0 6]]"

var squares = map[string]string{
	"4 -1.5 0\n-1 5 0\n0 0 6":                                          three,
	"# K\n4,-1.5,0\r\n-1,5,0\r\n\r\n0,0,6\r\n":                         three,
	"Stiffness;;\n4;-1,5;0\n-1;5;0\n;;\n0;0;6\n":                       three,
	",0,1,2\n0,4,-1.5,0\n1,-1,5,0\n2,0,0,6\n":                          three,
	"[[ 4.  -1.5  0. ]\n [-1.   5.   0. ]\n [ 0.   0.   6. ]]":         three,
	"1 1 4\n1 2 -1.5\n2 1 -1\n2 2 5\n3 3 6\n":                          three,
	"0 0 4\n0 1 -1.5\n1 0 -1\n1 1 5\n2 2 6\n":                          three,
	"0 0 4\n0 1 -1.5\n1 0 -1\n1 1 5\n2 2 6\n3 3 0\n":                   three,
	"0 0 4\n0 1 -1.5\n1 0 -1\n1 1 5\n2 2 6\n2 2 0":                     three,
	"3 3 5\n1 1 4\n1 2 -1.5\n2 1 -1\n2 2 5\n3 3 6\n":                   three,
	"3 3 6\n2 2 5\n2 1 -1\n1 2 -1.5\n1 1 4\n":                          "!the first line seems to give the size",
	"row,col,value\n1,1,4\n1,2,-1.5\n2,1,-1\n2,2,5\n3,3,6\n":           three,
	"col\trow\tvalue\n1\t1\t4\n2\t1\t-1,5\n1\t2\t-1\n2\t2\t5\n3\t3\t6": three,
	"(0,0) 4\n(0,1) -1.5\n(1,0) -1\n(1,1) 5\n(2,2) 6\n":                three,
	"1.0D0 1.0D0 4D0\n1 2 -1.5\n2 1 -1\n2 2 5 % c\n3 3 6\n":            three,
	"1 1 4\n1 2 -1,5\n2 1 -1\n2 2 5\n3 3 6\n":                          three,
	"value,col,row,note\n4,1,1,a\n-1.5,2,1\n-1,1,2,b\n5,2,2\n6,3,3\n":  three,
	",a,b,c\nA,4,-1.5,0\nB,-1,5,0\nC,0,0,6\n":                          three,
	",1.5,2\n3,4,5\n":           "!f:1: in column 1, a value is missing",
	"#DIV/0!,1,1\n1,1,2.5\n":    "!f:1: in column 1",
	"about 4.5,1\n1.5,2\n3,4\n": "!f:1: this line may be a title or a row",
	"1 1 4\n3 3 0\n":            "[[4 0 0] [0 0 0] [0 0 0]]",
	"2 2 4\n3 3 0\n":            "[[0 0 0] [0 4 0] [0 0 0]]",
	"2 2 4\n3 3 1\n":            "!from 0 or from 1",
	"2 1 0\n1 2 1\n0 1 2\n":     "!triplets or a 3 × 3",
	"1 1 4\n1 2\n":              "!f:2: this line has 2 numbers",
	"1,1,4\n1,,2\n":             "!f:2: in column 2, a value is missing",
	"1 1 4\n1.5 2 1\n":          "!a square matrix is needed",
	"1 1 4\n2 2 nan\n":          "!f:2: entry (2, 2) is NaN",
	"first 1 1 4\n2 2 1\n":      "!f:1: this line may be a title or a row",
	"1 1 4\n2 2 1\u00a0000\n":   "!no-break space",
	"1 1 4.00e+00\n1 2 1.00e-01\n2 1 1.00e-01\n2 2 1.00e-0": "!f:4: the file seems truncated",
	"1 1 4\n99999999999 1 1\n":                              "!a square matrix is needed",
	"1 1 4\n199999999 1 1\n":                                "!the limits are",
	"\x01\x00\x00\x00\x02\x03":                              "!neither text nor",
	"":                                                      "!no line of numbers",
}

func TestSquaresAsText(t *testing.T) {
	for text, want := range squares {
		m, err := holding([]byte(text)).ReadSquare(f, 0)
		expect(t, text, func() string { return fmt.Sprint(m.Dense()) }, err, want)
	}
}

func TestTermsTellEachOtherTheirBaseAndSize(t *testing.T) {
	const middle = "2 2 7\n"
	for _, c := range []struct {
		texts []string
		n     int
		want  string // the first entry of the last term, and its order
	}{
		{[]string{"1 1 1\n", "4 4 1\n", middle}, 0, "{1 1 7} 4"},
		{[]string{"0 0 1\n", "3 3 1\n", middle}, 0, "{2 2 7} 4"},
		{[]string{"4 4 1\n", "1 1 7\n2 1 0\n1 2 0\n2 2 0\n"}, 0, "{0 0 7} 4"},
		{[]string{"0 0 1\n", middle}, 4, "{2 2 7} 4"},
		{[]string{"0 0 1\n4 4 0\n", middle + "4 4 0\n"}, 0, "{2 2 7} 4"},
		{[]string{"0 0 1\n3 3 0\n", "3 3 1\n", middle + "3 3 0\n"}, 0, "{2 2 7} 4"},
		{[]string{"0 0 1\n", "4 4 7\n"}, 4, "{3 3 7} 4"},
		{[]string{middle + "4 4 0\n"}, 4, "{1 1 7} 4"},
		{[]string{"1 1 7\n2 2 1\n3 3 1\n"}, 9, "!from 0 or from 1"},
		{[]string{"1 1 7\n2 2 1\n9 9 1\n"}, 9, "{0 0 7} 9"},
		{[]string{"0 0 1\n", "4 4 1\n", middle}, 4, "!from 0 or from 1"},
		{[]string{string(mtx("matrix coordinate real general\n4 4 0\n")), middle}, 0, "!from 0 or from 1"},
		{[]string{string(mtx("matrix coordinate real general\n4 4 0\n")), "0 4 1\n"}, 0, "!does not match the 4 unknowns"},
		{[]string{"1 1 1\n4 4 0\n", middle + "6 6 0\n"}, 0, "!does not match the 6 unknowns"},
	} {
		var sources []Source
		for _, text := range c.texts {
			sources = append(sources, save(t, []byte(text), ""))
		}
		all, err := new(Files).ReadSquares(sources, c.n)
		expect(t, fmt.Sprint(c.texts), func() string {
			m := all[len(all)-1]
			return fmt.Sprint(m.Entries[0], m.Rows)
		}, err, c.want)
	}
}

func TestVectorsAsText(t *testing.T) {
	const one = "[[1.5 0 2 0]]"
	for text, want := range map[string]string{
		"1.5\n0\n2\n0": one, "1.5 0 2 0": one, "1.5, 0, 2, 0\n": one, "load\n1,5\n0\n2\n0\n": one,
		",0\n0,1.5\n1,0\n2,2\n3,0\n": one,
		"1.5 0 2\n0\n":               one, "4\n1.5\n0\n2\n0\n": one, "1.5 0 2\n0": "!f:2: this line has 1 numbers",
		"1.5 0\n2\n0\n":    "!f:2: this line has 1 numbers",
		"1 1 1.5\n3 1 2\n": one, "0 0 1.5\n0 2 2\n": one, "1 1 1.5\n2 1 0\n3 1 2\n4 1 0\n": one,
		"Vec Object: 1 MPI process\n  type: seq\n1.5\n0.\n2.\n0.\n": one,
		"1 0 0\n1 0 0\n0 1 0\n0 0 1\n":                              "[[1 1 0 0] [0 0 1 0] [0 0 0 1]]",
		"1 1 1.5\n4 2 2\n":                                          "[[1.5 0 0 0] [0 0 0 2]]",
		"1 1.5\n2 0\n3 2\n4 0\n":                                    "!may be an index or a vector",
		"1,0\n1,0\n0,1\n0,1\n":                                      "!may mark decimals or part two columns",
		"0,1,2,3\n1.5,0.0,2.0,0.0\n":                                "!header that pandas writes",
		"1\n2\n3\n":                                                 "!the size is 3 × 1",
		"1 1\n":                                                     "!the size is 1 × 2",
	} {
		d, err := holding([]byte(text)).ReadVectors(f, 4, 10)
		expect(t, text, func() string { return fmt.Sprint(d.Real()) }, err, want)
	}
	d, err := holding([]byte("1 1.5\n2 0\n3 2\n4 0\n")).ReadVectors(f, 4, 1)
	expect(t, "beside its indices", func() string { return fmt.Sprint(d.Real()) }, err, one)
	_, err = holding([]byte("5 1\n2 0\n3 2\n4 0\n")).ReadVectors(f, 4, 1)
	expect(t, "too many", nil, err, "!choose one as in (:,1)")
}

// BenchmarkText reads a million entries at full digits.
func BenchmarkText(b *testing.B) {
	const n, count = 100_000, 1_000_000
	rng := rand.New(rand.NewPCG(1, 2))
	var entries []byte
	for k := range count {
		entries = fmt.Appendf(entries, "%d %d %.16e\n", 1+k*n/count, 1+rng.IntN(n), rng.NormFloat64())
	}
	for name, data := range map[string][]byte{
		"triplets": entries,
		"market":   append(mtx(fmt.Sprintf("matrix coordinate real general\n%d %[1]d %d\n", n, count)), entries...),
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				if _, err := holding(data).ReadSquare(f, 0); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
