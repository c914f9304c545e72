package study

func (s *study) adapt() error                                 { return nil }
func (s *study) optimizeAdaptively() error                    { return nil }
func (s *study) outputsOf(p *point) (a, b map[string]float64) { return }
