package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// surface returns some columns of a run's surface.csv.
func (o outcome) surface(names ...string) (map[string][]float64, error) {
	path := filepath.Join(o.folder, "surface.csv")
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) < 2 {
		return nil, fmt.Errorf("%s has no points", path)
	}
	columns := map[string][]float64{}
	for _, name := range names {
		at := slices.Index(rows[0], name)
		if at < 0 {
			return nil, fmt.Errorf("%s has no column %s", path, name)
		}
		for _, row := range rows[1:] {
			value, err := strconv.ParseFloat(row[at], 64)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			columns[name] = append(columns[name], value)
		}
	}
	return columns, nil
}
