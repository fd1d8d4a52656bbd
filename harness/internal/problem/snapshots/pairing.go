package snapshots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// singlePrecision is the relative distance between neighbouring numbers of 32 bits.
const singlePrecision = 0x1p-23

// A pairing says which solution belongs to each point.
type pairing struct {
	order []int  // the solution of each point
	by    string // what was compared, for messages
	sure  bool   // the two columns have the same title
}

// pair puts the solutions of a field into the order of the points. It goes by the labels of the runs if both have them,
// or else by the parameters' values if those are the solutions' labels. Otherwise both keep their order.
func (s *dataset) pair(f *field, sources []arrays.Source) error {
	if err := cmp.Or(f.checkFrames(), f.checkEntries()); err != nil {
		return err
	}
	ofPoints := compared(s.labellings, len(s.points))
	ofSolutions := f.labellings()
	found, err := byLabels(ofPoints, ofSolutions)
	if found == nil && err == nil {
		found, err = s.byValues(ofSolutions, sources)
	}
	if found == nil && err == nil {
		found, err = byLabels(withParts(ofPoints...), withParts(ofSolutions...))
	}
	switch {
	case err != nil:
		return sources[0].Errorf("%v", err)
	case found == nil:
		return cmp.Or(arrays.CheckOrder(sources), s.checkPositions(sources[0], ofPoints, ofSolutions))
	case slices.IsSorted(found.order):
		return nil
	}
	s.notice("the solutions are in another order than the points, and are paired with them by %s", found.by)
	each := f.piecesEach()
	var pieces []piece
	for _, i := range found.order {
		pieces = append(pieces, f.pieces[i*each:][:each]...)
	}
	f.pieces = pieces
	return nil
}

// match returns where each of the wanted keys is among the others, or nil if they are not the same ones.
// A key that comes several times, as that of a run does with its frames, is taken in order.
func match(wanted, others []string) (order []int) {
	places := map[string][]int{}
	for i, key := range others {
		places[key] = append(places[key], i)
	}
	for _, key := range wanted {
		if len(places[key]) == 0 {
			return nil
		}
		order = append(order, places[key][0])
		places[key] = places[key][1:]
	}
	return order
}

// byLabels returns the pairing by labels that points and solutions share, or nil.
func byLabels(ofPoints, ofSolutions []labelling) (*pairing, error) {
	var found []pairing
	for _, p := range ofPoints {
		for _, u := range ofSolutions {
			order := match(p.keys, u.keys)
			switch {
			case order == nil || p.counts() && u.counts(): // Two counts agree whatever the runs are.
			case p.isAutomatic() && u.carrier == inFileName: // The files may have been listed to suit the points.
			case u.isAutomatic():
				return nil, fmt.Errorf("%s counts the rows, and %s has the same numbers in another order; head the count "+
					`"run" if it numbers the runs, or remove it if the solutions are in the order of the points`, u.place, p.place)
			default:
				found = append(found, pairing{order, p.place + " and " + u.place, p.title != "" && p.title == u.title})
			}
		}
	}
	if slices.ContainsFunc(found, func(p pairing) bool { return p.sure }) {
		found = slices.DeleteFunc(found, func(p pairing) bool { return !p.sure })
	}
	if len(found) == 0 {
		return nil, nil
	}
	for _, other := range found[1:] {
		if !slices.Equal(other.order, found[0].order) {
			return nil, fmt.Errorf("the order of the solutions is one by %s, and another by %s; remove the labels that are wrong",
				found[0].by, other.by)
		}
	}
	return &found[0], nil
}

// byValues returns the pairing by labels such as u_Re400, whose numbers are values of parameters, or nil.
func (s *dataset) byValues(ofSolutions []labelling, sources []arrays.Source) (*pairing, error) {
	for _, u := range ofSolutions {
		if u.numbers == nil || u.carrier == inIndex {
			continue
		}
		wanted := make([]string, len(s.points))
		others := make([]string, len(s.points))
		var names []string
		var doubt error
		for k := range u.numbers[0] {
			values := column(u.numbers, k)
			parameters, rounded := s.parametersWith(values)
			if parameters == nil {
				continue
			}
			if len(parameters) > 1 && !slices.Equal(rounded, values) {
				doubt = fmt.Errorf("%s have the values of parameter %s in another order than the points, or else those of %s; "+
					"put the points into the order of the solutions", u.place, s.name(parameters[0]), s.name(parameters[1]))
			}
			names = append(names, s.name(parameters[0]))
			for i := range values {
				wanted[i] += fmt.Sprint(rounded[i], " ")
				others[i] += fmt.Sprint(values[i], " ")
			}
		}
		order := match(wanted, others)
		switch {
		case doubt != nil:
			return nil, doubt
		case names == nil || order == nil:
		case u.carrier == inFileName && !areDistinct(others) && arrays.CheckOrder(sources) != nil:
			// Files with the same values would be taken in an order that is not to be trusted.
		case u.counts() && !slices.IsSorted(order):
			s.notice("parameter %s has the numbers in %s in another order, and they are paired by their positions; "+
				`if it numbers the runs, head it "run"`, names[0], u.place)
		default:
			return &pairing{order: order, by: fmt.Sprintf("the values of parameter %s in %s", input.List(names), u.place)}, nil
		}
	}
	return nil, nil
}

func column(rows [][]float64, j int) (values []float64) {
	for _, row := range rows {
		values = append(values, row[j])
	}
	return values
}

// parametersWith returns the parameters that have the given values in some order, once they are rounded as those are.
// One that has them in the same order comes first. It also returns the rounded values of the first.
func (s *dataset) parametersWith(values []float64) (parameters []int, rounded []float64) {
	unit := 1.0
	for _, v := range values {
		if input.Finite(v) {
			_, last := arrays.LastDigit(v)
			unit = min(unit, last)
		}
	}
	sorted := slices.Sorted(slices.Values(values))
	for j := range s.points[0] {
		own := column(s.points, j)
		if !roundTo(own, sorted, unit) {
			continue
		}
		if parameters == nil || slices.Equal(own, values) {
			parameters = slices.Insert(parameters, 0, j)
			rounded = own
		} else {
			parameters = append(parameters, j)
		}
	}
	return parameters, rounded
}

// roundTo replaces each value by the one of its rank among the sorted ones, and reports whether all were within half a unit.
// Whole numbers must be met exactly, since a count of the runs may lie near a parameter by chance.
func roundTo(values, sorted []float64, unit float64) bool {
	if unit == 1 {
		unit = 0
	}
	for rank, i := range ascending(values) {
		if !(math.Abs(values[i]-sorted[rank]) <= unit/2+singlePrecision*math.Abs(values[i])) {
			return false
		}
		values[i] = sorted[rank]
	}
	return true
}

// ascending returns the positions of the values, from the least to the largest.
func ascending(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return order
}

// checkPositions is for points and solutions that are paired by their positions. It refuses labels that say otherwise,
// and gives a notice for those that may.
func (s *dataset) checkPositions(source arrays.Source, ofPoints, ofSolutions []labelling) error {
	passing := func(l labelling) bool { return l.carrier == inPassing }
	ofPoints = slices.DeleteFunc(slices.Clone(ofPoints), passing)
	ofSolutions = slices.DeleteFunc(slices.Clone(ofSolutions), passing)
	var doubt string
	for _, p := range ofPoints {
		for _, u := range ofSolutions {
			if slices.ContainsFunc(withParts(p), labelling.counts) && slices.ContainsFunc(withParts(u), labelling.counts) {
				continue
			}
			lacking, shared := closest(p, u)
			areIndices := u.carrier == inIndex && !p.counts() && !u.counts() && (p.title == u.title || len(ofPoints) == 1)
			// A table from which failed runs were dropped is often counted afresh.
			recounted := (p.isAutomatic() || u.isAutomatic()) && !p.isShuffled() && !u.isShuffled()
			if lacking != "" && !recounted && (areIndices || 2*shared > len(p.keys)) {
				return source.Errorf("the runs differ: %s has %q, which is missing from %s; "+
					"give points and solutions the same labels, or remove those of one to pair them in their order",
					p.place, input.Shorten(lacking), u.place)
			}
			doubt = fmt.Sprintf("%s and %s do not agree", p.place, u.place)
		}
	}
	if len(ofPoints) == 0 || len(ofSolutions) == 0 {
		for _, l := range slices.Concat(ofPoints, ofSolutions) {
			if l.carrier != inFileName && l.isShuffled() {
				doubt = fmt.Sprintf("the numbers in %s do not ascend, and there are none to compare them with", l.place)
			}
		}
	}
	if doubt != "" {
		s.notice("%s, so the solutions are taken to be in the order of the points", doubt)
	}
	return nil
}

// closest is compare for the whole labels or for those of their parts that come closest without being the same.
func closest(ofPoints, ofSolutions labelling) (lacking string, shared int) {
	lacking, shared = compare(ofPoints, ofSolutions)
	for _, p := range withParts(ofPoints) {
		for _, u := range withParts(ofSolutions) {
			if label, count := compare(p, u); count > shared && count < len(p.keys) {
				lacking = label
				shared = count
			}
		}
	}
	return lacking, shared
}

// compare returns the first label of the points that the solutions lack, and how many they share.
func compare(ofPoints, ofSolutions labelling) (lacking string, shared int) {
	left := map[string]int{}
	for _, key := range ofSolutions.keys {
		left[key]++
	}
	for i, key := range ofPoints.keys {
		if left[key] > 0 {
			left[key]--
			shared++
		} else if shared == i {
			lacking = ofPoints.labels[i]
		}
	}
	return lacking, shared
}
