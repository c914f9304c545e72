package multilevel

import (
	"cmp"
	"math"
	"slices"
)

// members lists the vertices of each part.
func (k *kway) members() [][]int32 {
	lists := make([][]int32, len(k.load))
	for v, p := range k.part {
		lists[p] = append(lists[p], int32(v))
	}
	return lists
}

// fillEmptyParts gives each empty part a vertex from the heaviest part that
// can spare one.
func (k *kway) fillEmptyParts() {
	if !slices.Contains(k.count, 0) {
		return
	}
	members := k.members()
	for empty := range k.count {
		if k.count[empty] > 0 {
			continue
		}
		donor := -1
		for p, count := range k.count {
			if count > 1 && (donor < 0 || k.load[p] > k.load[donor]) {
				donor = p
			}
		}
		if donor < 0 {
			return
		}
		k.move(members[donor][k.count[donor]-1], int32(empty))
	}
}

// diffuse passes excess load from part to neighboring part, toward the nearest
// with room, so that parts stay in one piece.
func (k *kway) diffuse() {
	const maxRounds = 16
	var boundary []int32
	for range maxRounds {
		if slices.Max(k.load) <= k.limit {
			return
		}
		boundary = k.boundary(boundary)
		borders := make([][]int32, len(k.load))
		for _, v := range boundary {
			borders[k.part[v]] = append(borders[k.part[v]], v)
		}
		order, distance := k.distanceToRoom(borders)
		moved := false
		for _, p := range slices.Backward(order) {
			if k.load[p] <= k.limit {
				continue
			}
			downhill := func(v, to int32) bool {
				return k.part[v] == p && (distance[to] < distance[p] || k.load[to]+k.graph.weight[v] <= k.limit)
			}
			k.queue.clear()
			for _, v := range borders[p] {
				k.offer(v, downhill)
			}
			for k.load[p] > k.limit {
				v, to, _, ok := k.next(downhill)
				if !ok {
					break
				}
				k.move(v, to)
				k.offerNeighbors(v, downhill)
				moved = true
			}
		}
		if !moved {
			return
		}
	}
}

// distanceToRoom returns the parts from which one with room can be reached,
// nearest first, and the number of borders to cross from each.
func (k *kway) distanceToRoom(borders [][]int32) (order []int32, distance []int) {
	unreached := len(k.load)
	distance = make([]int, len(k.load))
	typical := k.graph.total / float64(k.graph.size())
	for p, load := range k.load {
		if load+typical <= k.limit {
			order = append(order, int32(p))
		} else {
			distance[p] = unreached
		}
	}
	for i := 0; i < len(order); i++ {
		for _, v := range borders[order[i]] {
			for _, e := range k.graph.around(v) {
				if p := k.part[e.to]; distance[p] == unreached {
					distance[p] = distance[order[i]] + 1
					order = append(order, p)
				}
			}
		}
	}
	return order, distance
}

// forceBalance relieves the parts that diffusion could not, because the graph
// is disconnected or its vertices are heavy, with little regard for the cut.
func (k *kway) forceBalance() {
	const maxRounds = 32
	for range maxRounds {
		if slices.Max(k.load) <= k.limit {
			return
		}
		members, changed := k.members(), false
		for p := range members {
			if k.load[p] > k.limit && k.shed(members, int32(p)) {
				changed = true
			}
			if k.load[p] > k.limit && k.swap(members, int32(p)) {
				changed = true
			}
		}
		if !changed {
			return
		}
	}
}

// shed moves the most loosely tied vertices of part p to the lightest parts,
// and reports whether any moved.
func (k *kway) shed(members [][]int32, p int32) bool {
	enqueue := func(v int32) {
		if k.part[v] == p && k.graph.weight[v] > 0 && len(k.graph.around(v)) <= hubDegree {
			outside, all := k.ties(v)
			k.queue.set(v, 2*outside-all)
		}
	}
	k.queue.clear()
	for _, v := range members[p] {
		k.queue.set(v, -float64(len(k.graph.edges))) // below any gain, so hubs go last
		enqueue(v)
	}
	before := k.count[p]
	to := k.lightest()
	for k.load[p] > k.limit && k.count[p] > 1 && !k.queue.empty() {
		v := k.queue.pop().vertex
		w := k.graph.weight[v]
		if k.load[to]+w > k.limit {
			to = k.lightest()
		}
		if w == 0 || k.load[to]+w >= k.load[p] {
			continue
		}
		k.move(v, to)
		members[to] = append(members[to], v)
		for _, e := range k.graph.around(v) {
			enqueue(e.to)
		}
	}
	members[p] = slices.DeleteFunc(members[p], func(v int32) bool { return k.part[v] != p })
	return k.count[p] < before
}

func (k *kway) lightest() int32 { return int32(slices.Index(k.load, slices.Min(k.load))) }

// swap trades a heavy vertex of part p for lighter ones of another part, and
// reports whether it found a trade that evens the two loads.
func (k *kway) swap(members [][]int32, p int32) bool {
	const candidates = 256
	order := identity(len(k.load))
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(k.load[a], k.load[b]) })
	var returned []int32
	for _, q := range order[:min(candidates, len(order))] {
		gap := k.load[p] - k.load[q]
		for _, v := range members[p] {
			if k.graph.weight[v] < gap {
				continue // light enough to be shed
			}
			// Shifting half the gap would make the two loads equal.
			miss := k.graph.weight[v] - gap/2
			returned = returned[:0]
			for _, u := range members[q] {
				if w := k.graph.weight[u]; w > 0 && w < 2*miss && miss-w > -gap/2 {
					miss -= w
					returned = append(returned, u)
				}
			}
			if math.Abs(miss) >= 0.49*gap {
				continue
			}
			k.move(v, q)
			for _, u := range returned {
				k.move(u, p)
			}
			members[p] = slices.DeleteFunc(append(members[p], returned...), func(u int32) bool { return k.part[u] != p })
			members[q] = slices.DeleteFunc(append(members[q], v), func(u int32) bool { return k.part[u] != q })
			return true
		}
		if gap <= 0 {
			break
		}
	}
	return false
}
