package pagefile

import (
	"errors"
	"io/fs"

	"mqdb/internal/vfs"
	"mqdb/pagefile/internal/wal"
)

// LogReport says what a write-ahead log holds.
type LogReport struct {
	// Committed lists the generations that recovery would apply, which are in Frames frames.
	Committed []uint64
	Frames    int
	// TornBytes is the length of an unfinished last transaction, which recovery drops.
	TornBytes int64
	// Code and Detail describe any damage, and Lost lists the generations in it and after it.
	Code, Detail string
	Lost         []uint64
}

// InspectLog reads a log, and changes nothing. With path "" it is the store's own, which need not exist.
func (p *Pager) InspectLog(path string) (report LogReport, err error) {
	own := path == ""
	if own {
		path = p.logPath()
	}
	file, err := p.fs.Open(path, vfs.Read)
	if own && errors.Is(err, fs.ErrNotExist) {
		_, err = p.fs.Stat(p.path)
		return report, err
	} else if err != nil {
		return report, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return report, err
	}
	log, err := wal.Read(file, info.Size())
	if fault, ok := errors.AsType[*wal.Fault](err); ok {
		report.Code, report.Detail, report.Lost = fault.Code, fault.Detail, fault.Lost
	} else if err != nil {
		return report, err
	} else if report.TornBytes, err = log.Torn(file, info.Size()); err != nil {
		return report, err
	}
	for i := range log.Commits() {
		report.Committed = append(report.Committed, log.Base+1+uint64(i))
	}
	report.Frames = log.Frames()
	if own && report.Code == "" {
		if _, release, err := p.Snapshot(); err == nil {
			release()
		} else if errors.Is(err, ErrNoPassphrase) || errors.Is(err, ErrWrongPassphrase) {
			return LogReport{}, err
		} else if refusal, ok := errors.AsType[*Error](err); ok && errors.Is(err, ErrDamagedLog) {
			report = LogReport{Code: "FOREIGN_LOG", Detail: refusal.Detail, Lost: report.Committed}
		}
	}
	return report, nil
}
