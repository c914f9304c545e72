package multilevel

// queue is a binary heap of vertices with the largest gain on top. Among equal
// gains the latest comes first, so that a run of moves follows one front and
// can cross a plateau.
type queue struct {
	heap  []entry
	place []int32 // one more than each vertex's index in heap; 0 if absent
	clock uint32
}

type entry struct {
	gain   float64
	vertex int32
	time   uint32
}

func (a entry) before(b entry) bool {
	return a.gain > b.gain || a.gain == b.gain && a.time > b.time
}

func newQueue(vertices int) queue { return queue{place: make([]int32, vertices)} }

func (q *queue) empty() bool { return len(q.heap) == 0 }

func (q *queue) top() entry { return q.heap[0] }

func (q *queue) clear() {
	for _, e := range q.heap {
		q.place[e.vertex] = 0
	}
	q.heap, q.clock = q.heap[:0], 0
}

// set inserts a vertex or changes its gain.
func (q *queue) set(v int32, gain float64) {
	i := int(q.place[v]) - 1
	if i < 0 {
		i = len(q.heap)
		q.heap = append(q.heap, entry{})
	}
	q.clock++
	q.settle(i, entry{gain, v, q.clock})
}

// remove takes a vertex out, if it is there.
func (q *queue) remove(v int32) {
	i := int(q.place[v]) - 1
	if i < 0 {
		return
	}
	q.place[v] = 0
	last := q.heap[len(q.heap)-1]
	q.heap = q.heap[:len(q.heap)-1]
	if i < len(q.heap) {
		q.settle(i, last)
	}
}

func (q *queue) pop() entry {
	e := q.top()
	q.remove(e.vertex)
	return e
}

// settle moves the hole at i to where e belongs, and puts e there.
func (q *queue) settle(i int, e entry) {
	for i > 0 && e.before(q.heap[(i-1)/2]) {
		q.put(i, q.heap[(i-1)/2])
		i = (i - 1) / 2
	}
	for child := 2*i + 1; child < len(q.heap); child = 2*i + 1 {
		if child+1 < len(q.heap) && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(e) {
			break
		}
		q.put(i, q.heap[child])
		i = child
	}
	q.put(i, e)
}

func (q *queue) put(i int, e entry) {
	q.heap[i] = e
	q.place[e.vertex] = int32(i + 1)
}
