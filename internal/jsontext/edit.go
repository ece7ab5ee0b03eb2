package jsontext

// AppendSet appends a compact value with part in the place that a path without
// wildcards leads to. Missing objects on the way are made, and an index just past
// the end of an array appends to it. A path that leads nowhere changes nothing.
func (p Path) AppendSet(dst []byte, value, part string) []byte {
	at := 0
	for i := range p.steps {
		next := p.steps[i].enter(value, at)
		if next < 0 {
			return appendCreated(dst, value, at, p.steps[i:], part)
		}
		at = next
	}
	return append(append(append(dst, value[:at]...), part...), value[skipValue(value, at):]...)
}

// appendCreated adds the member that the steps lack to the container at value[at].
func appendCreated(dst []byte, value string, at int, steps []step, part string) []byte {
	length := count(value, at)
	possible := value[at] == steps[0].brackets()[0] && steps[0].extends(length)
	for _, s := range steps[1:] {
		possible = possible && s.extends(0)
	}
	if !possible {
		return append(dst, value...)
	}
	closer := skipValue(value, at) - 1
	dst = append(dst, value[:closer]...)
	if length > 0 {
		dst = append(dst, ',')
	}
	dst = append(dst, steps[0].key...)
	for _, s := range steps[1:] {
		dst = append(append(dst, s.brackets()[0]), s.key...)
	}
	dst = append(dst, part...)
	for i := len(steps) - 1; i > 0; i-- {
		dst = append(dst, steps[i].brackets()[1])
	}
	return append(dst, value[closer:]...)
}

func (t *step) brackets() string {
	if t.kind == byKey {
		return "{}"
	}
	return "[]"
}

// extends reports whether the step names a new last member of a container of that length.
func (t *step) extends(length int) bool { return t.kind != byIndex || t.index == length }

// AppendRemoved appends a compact value less the member that a path without
// wildcards leads to. If the path is the whole value, it appends nothing.
func (p Path) AppendRemoved(dst []byte, value string) []byte {
	if len(p.steps) == 0 {
		return dst
	}
	at := 0
	for i := range p.steps {
		if at = p.steps[i].enter(value, at); at < 0 {
			return append(dst, value...)
		}
	}
	start, end := at-len(p.steps[len(p.steps)-1].key), skipValue(value, at)
	if value[start-1] == ',' {
		start--
	} else if value[end] == ',' {
		end++
	}
	return append(append(dst, value[:start]...), value[end:]...)
}
