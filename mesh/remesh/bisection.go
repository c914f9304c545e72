package remesh

// place is a numbered thing and where it is.
type place struct {
	at   vector
	item int32
}

// orderByBisection puts the places on one side of the median of their longer
// extent in the first half, and then orders each half in the same way.
func orderByBisection(places []place) {
	if len(places) < 3 {
		return
	}
	bounds := box{places[0].at, places[0].at}
	for _, p := range places {
		bounds = bounds.with(p.at)
	}
	axis := vector{x: 1}
	if size := bounds.high.minus(bounds.low); size.y > size.x {
		axis = vector{y: 1}
	}
	half := len(places) / 2
	// Hoare's selection.
	for low, high := 0, len(places)-1; low < high; {
		pivot, i, j := places[half].at.dot(axis), low, high
		for i <= j {
			for places[i].at.dot(axis) < pivot {
				i++
			}
			for places[j].at.dot(axis) > pivot {
				j--
			}
			if i <= j {
				places[i], places[j] = places[j], places[i]
				i, j = i+1, j-1
			}
		}
		if j < half {
			low = i
		}
		if half < i {
			high = j
		}
	}
	orderByBisection(places[:half])
	orderByBisection(places[half:])
}
