package dense

func gemmPortable[T float32 | float64](c, a, b []T, m, k, n, rowStep, innerStep int, alpha T) {
	for i := range m {
		row := c[i*n:][:n]
		l := 0
		for ; l+1 < k; l += 2 {
			f0, f1 := alpha*a[i*rowStep+l*innerStep], alpha*a[i*rowStep+(l+1)*innerStep]
			b0, b1 := b[l*n:][:n], b[(l+1)*n:][:n]
			for j := range row {
				row[j] += f0*b0[j] + f1*b1[j]
			}
		}
		if l < k {
			factor := alpha * a[i*rowStep+l*innerStep]
			for j, v := range b[l*n:][:n] {
				row[j] += factor * v
			}
		}
	}
}

func mulVecPortable[T float32 | float64](y []float64, alpha float64, a []T, x []float64) {
	for i := range y {
		sum := 0.0
		for j, v := range a[i*len(x):][:len(x)] {
			sum += float64(v) * x[j]
		}
		y[i] += alpha * sum
	}
}

func vecMulPortable[T float32 | float64](y []float64, alpha float64, a []T, x []float64) {
	for i, factor := range x {
		factor *= alpha
		for j, v := range a[i*len(y):][:len(y)] {
			y[j] += factor * float64(v)
		}
	}
}
